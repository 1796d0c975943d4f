"""Reports, all from the one result."""
