"""How numbers, dates, units and equations are written, and what they mean."""
