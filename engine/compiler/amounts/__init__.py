"""Amounts and limits that are formulas, in a spec or outside it."""
