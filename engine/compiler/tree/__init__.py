"""The typed tree, and what can be worked out from it."""
