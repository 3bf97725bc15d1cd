"""Turns the library's warnings into the command's own notes."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from polymat import InputWarning
from polymat_stability.cli.arguments import PROGRAM
from polymat_stability.routing.reading import LongCountWarning


@contextmanager
def showing_notices() -> Iterator[list[str]]:
    """Print each `LongCountWarning` at once, and collect each `InputWarning` for the answer.

    Python's filters have no say in either.
    """
    doubts: list[str] = []
    with warnings.catch_warnings():
        for kind in LongCountWarning, InputWarning:
            warnings.simplefilter("always", kind)
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *more: Any, **named: Any) -> None:
            if category is InputWarning:
                doubts.append(str(message))
            elif category is not LongCountWarning:
                usual(message, category, *more, **named)
            elif sys.stderr is not None:
                print(f"{PROGRAM}: note: {message}", file=sys.stderr, flush=True)

        warnings.showwarning = show
        yield doubts
