"""Maintaining specs: finding which results moved, and rewriting the pinned results."""
