"""The content of a report, which each format then lays out."""
