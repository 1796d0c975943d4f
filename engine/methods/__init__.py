"""The mathematics of the guides. This package opens no file and prints nothing."""
