"""The mathematics of the guides. It opens no file and prints nothing."""
