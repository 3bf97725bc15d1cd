"""Turns the library's warnings into the command's own notes."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from polymat._support.notes import collecting, diverting
from polymat_stability.cli.arguments import PROGRAM
from polymat_stability.counting.modal_summary import LongCountWarning


def _print_at_once(message: str) -> None:
    print(f"{PROGRAM}: note: {message}", file=sys.stderr, flush=True)


@contextmanager
def showing_notices() -> Iterator[list[str]]:
    """Print each `LongCountWarning` at once, and collect each `InputWarning` for the answer."""
    with diverting(LongCountWarning, _print_at_once), collecting() as notes:
        yield notes
