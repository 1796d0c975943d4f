"""Validating folders of specs."""
