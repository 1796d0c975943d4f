"""The numbers that a spec lists or reads from tables, and the curves and limits found from them."""
