"""Running the methods on a model, for one row or for many."""
