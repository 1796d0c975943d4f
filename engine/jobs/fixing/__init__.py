"""Turning suggestions into edits of a spec, trying them, and applying them."""
