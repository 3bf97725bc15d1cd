"""The name under which a value prints its variable, and its way from operands to results.

A value keeps the name in ``_variable``, which is None for s, and ``_in_variable(name)`` gives a
copy with another. The name is no part of the value: equality ignores it, and the algorithms never
see it. Each public operation passes its result through `named`. A value in s takes on any name,
since constants and text have no other.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

from polymat._support.notes import collecting
from polymat._support.written import record, recording
from polymat.errors import InputTypeError, InvalidInputError
from polymat.fields.base import Field
from polymat.text import parse_polynomials
from polymat.text.tokens import plain_name

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def read_variable(variable: Any, field: Field) -> str | None:
    """Return the name to keep, or refuse one in which a value would not be read back."""
    if not isinstance(variable, str):
        raise InputTypeError(f'variable must be a name such as "z", not {type(variable).__name__}')
    if not _is_readable(variable):
        raise InvalidInputError(f'{variable[:30]!r} cannot name the variable: use one such as "z"')
    if plain_name(variable) in map(plain_name, getattr(field, "names", ())):
        raise InvalidInputError(f"{variable} is a symbol of {field}, so it cannot be the variable")
    return None if variable == "s" else sys.intern(variable)


@lru_cache(maxsize=64)
def _is_readable(name: str) -> bool:
    if not name.isidentifier():
        return False
    try:
        with collecting(), recording():
            return parse_polynomials([f"{name}^2"])[0].degree() == 2
    except InvalidInputError:
        return False


@contextmanager
def written_in(variable: Any) -> Iterator[None]:
    """Refuse text or SymPy input, read in this block, whose only name is another than s or this."""
    with recording() as written:
        yield
    name = written.variable
    if name and isinstance(variable, str) and plain_name(name) not in ("s", plain_name(variable)):
        raise InvalidInputError(f"the input is written in {name}, but the variable is {variable}")
    record(variable, written.label)


def shared_variable(values: Iterable[Any]) -> str | None:
    """Return the name other than s that any of the values has."""
    shared = None
    for value in values:
        name = getattr(value, "_variable", None)
        if isinstance(name, str) and name != shared:
            if shared is not None:
                raise InvalidInputError(
                    f"one operand is in {shared} and another in {name}: give both one variable, "
                    f'as in PolyMatrix(F, variable="{shared}")'
                )
            shared = name
    return shared


def renamed(result: Result, name: str | None) -> Result:
    """Return a value, or a tuple or record of values, in that variable."""
    if isinstance(result, tuple):
        parts = (renamed(part, name) for part in result)
        return cast(Result, getattr(result, "_make", tuple)(parts))
    if getattr(result, "_variable", name) == name:
        return result
    return cast(Result, result._in_variable(name))  # type: ignore[attr-defined]


def named(result: Result, source: Any, *others: Any) -> Result:
    """Return a result in the variable of one of our values and of any other operands."""
    name = shared_variable((source, *others)) if others else source._variable
    return result if name is None else renamed(result, name)


def keeps_variable(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function return its result in the variable of its arguments."""

    @wraps(function)
    def in_variable(*given: Arguments.args, **options: Arguments.kwargs) -> Result:
        name = shared_variable((*given, *options.values()))
        result = function(*given, **options)
        return result if name is None else renamed(result, name)

    return in_variable


def pickled(value: Any, rebuild: Callable[..., Any], *arguments: Any) -> tuple[Any, ...]:
    """Return what ``__reduce__`` does. A value in s is stored as it always was."""
    if value._variable is None:
        return rebuild, arguments
    return rebuild, arguments, (None, {"_variable": value._variable})


def variable_argument(value: Any) -> str:
    """Return the end of a ``repr``, which names a variable other than s."""
    name = getattr(value, "_variable", None)
    return "" if name is None else f", variable={name!r}"
