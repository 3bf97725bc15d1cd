"""Tells whoever asks what a reader knew of its input, but the matrix does not keep."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Written:
    """The name of the variable, and the label that stood before the matrix, as in ``F(s) =``.

    `cancels` tells whether a zero of a quotient cancels one of its poles.
    """

    variable: str | None = None
    label: str | None = None
    cancels: bool = False


_current: ContextVar[Written | None] = ContextVar("written", default=None)


def record(variable: str | None, label: str | None = None) -> None:
    """Hand these names to the innermost `recording`, if there is one."""
    if (written := _current.get()) is not None:
        written.variable, written.label = variable or written.variable, label or written.label


def record_cancellation() -> None:
    """Tell the innermost `recording`, if there is one, that a quotient is not in lowest terms."""
    if (written := _current.get()) is not None:
        written.cancels = True


@contextmanager
def recording() -> Iterator[Written]:
    """Gather the names of what this thread reads."""
    written = Written()
    token = _current.set(written)
    try:
        yield written
    finally:
        _current.reset(token)
