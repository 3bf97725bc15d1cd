"""The command ``polymat-stability``."""

from polymat_stability.cli.command import main

__all__ = ["main"]
