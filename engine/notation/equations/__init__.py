"""The text of an equation, as a syntax tree."""
