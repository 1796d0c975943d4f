"""The result of an evaluation: its records, its statements and its JSON."""
