"""Statistical routines that several methods share."""
