"""Acceptance limits for the difference between two parties' measurements (Orsay 2024)."""
