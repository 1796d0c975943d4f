"""Keeping specs true as things change: what moved, and new pins."""
