"""What the columns of a batch, a point and `--set` replace in a model."""
