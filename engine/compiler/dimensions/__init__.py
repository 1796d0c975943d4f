"""The unit checker, which turns the syntax tree of one equation into a typed tree."""
