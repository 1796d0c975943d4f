"""Published examples, run on the installed package."""
