"""A spec's series of numbers, and the fits and comparisons that are run on them."""
