"""The `engine` command."""

from engine.commands.program import app, main

__all__ = ["app", "main"]
