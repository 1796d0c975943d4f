"""Sources of uncertainty, the statements that give them, and their estimates row by row."""
