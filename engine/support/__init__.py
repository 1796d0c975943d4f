"""Small parts that every other wing shares."""
