"""A user's files, read with the place of everything in them: specs and tables."""
