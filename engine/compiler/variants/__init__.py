"""Points and `--set` that replace more than numbers. Each way of replacing is compiled once."""
