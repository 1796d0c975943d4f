"""What a batch's headers and `--set` replace in a model."""
