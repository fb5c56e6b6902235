"""Lets `python -m tropical_exact` run the command line."""

from .cli import main

if __name__ == "__main__":
    main()
