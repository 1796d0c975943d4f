"""From checked descriptions and their studies to a model."""
