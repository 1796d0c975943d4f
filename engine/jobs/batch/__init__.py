"""A budget for every sample: one model, evaluated on the rows of a table."""
