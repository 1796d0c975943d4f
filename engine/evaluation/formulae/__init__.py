"""Sensitivity coefficients as formulae: SymPy's derivatives, written in the spec's own syntax.

A formula is an equation between quantities. Each name stands for a value with its unit, and the
outcome is converted to the unit of the coefficient. If nothing is converted on the way to a
measurand, its formulae hold for the numbers as they stand. Importing these modules loads SymPy.
"""
