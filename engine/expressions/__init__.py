"""Equations: their syntax, their units, and the graph that evaluates and differentiates them."""
