"""The reports, which are all made from the same result."""
