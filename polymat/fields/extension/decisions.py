"""What work with symbols takes to be nonzero, and how much of it one call may do."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from polymat import limits
from polymat.errors import LimitError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

RECORDS: ContextVar[tuple[list[Any], ...]] = ContextVar("records", default=())
"""The lists of all open `polymat.record_decisions` blocks."""
_spent: ContextVar[list[int] | None] = ContextVar("spent", default=None)


@contextmanager
def unrecorded() -> Iterator[None]:
    """Record nothing, for a result that does not depend on the divisions that led to it."""
    token = RECORDS.set(())
    try:
        yield
    finally:
        RECORDS.reset(token)


def budgeted(algorithm: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Count all work with symbols inside an algorithm against one limit."""

    @wraps(algorithm)
    def run(*values: Arguments.args, **named: Arguments.kwargs) -> Result:
        if _spent.get() is not None:
            return algorithm(*values, **named)
        token = _spent.set([0])
        try:
            return algorithm(*values, **named)
        finally:
            _spent.reset(token)

    return run


def spend(work: int) -> None:
    """Refuse a step before it is taken, if it brings the call beyond the limit."""
    if (spent := _spent.get()) is not None:
        work = spent[0] = spent[0] + work
    if work > limits.MAX_SYMBOLIC_WORK:
        raise LimitError(
            "the expressions in the symbols have grown too long to go on: put numbers for some "
            "with specialize(), or raise polymat.limits.MAX_SYMBOLIC_WORK"
        )
