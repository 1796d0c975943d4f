"""The one grammar of every text that holds a quantity, from an equation to a table's cell."""
