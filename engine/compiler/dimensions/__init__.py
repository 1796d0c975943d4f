"""The unit checker: from a syntax tree to steps of the graph, with the units converted."""
