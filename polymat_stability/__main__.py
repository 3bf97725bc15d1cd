"""Runs the command as ``python -m polymat_stability``."""

import sys

from polymat_stability.cli import main

if __name__ == "__main__":
    sys.exit(main())
