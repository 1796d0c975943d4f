"""Runs the `engine` command from a checkout: python cli.py evaluate hildebrand-method-1"""

from engine.commands import main

if __name__ == "__main__":
    main()
