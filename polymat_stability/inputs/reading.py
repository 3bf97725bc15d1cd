"""The `reading` of a result: what its input was taken to be, as text.

It is written from the matrix that was judged, never from the user's text. It is a note, whose
field `guesses` holds the notes on those choices that could well be wrong.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, Self

from polymat import ParametricMatrix, PolyMatrix, Polynomial
from polymat._support.notes import Note, note

# Beyond these a matrix is named by its size, so that a reading costs next to nothing.
MOST_ROWS = 4
_MOST_COEFFICIENTS = 200
_MOST_CHARACTERS = 400

_REGIONS = {"left": "re < 0", "disc": "|s| < 1"}
_S = re.compile(r"\bs\b")

Terms = Sequence[tuple[str, PolyMatrix]]
"""Matrices, each with the monomial in the symbols that multiplies it."""


@note
def taken_to_be(
    equation: str,
    variable: str,
    symbols: tuple[str, ...],
    region: str,
    label: str | None,
    guesses: tuple[str, ...],
) -> str:
    parts = [equation, f"variable {variable}"]
    if symbols:
        parts.append(f"{'symbols' if len(symbols) > 1 else 'symbol'} {', '.join(symbols)}")
    parts.append(f"region {region}")
    if label:
        parts.append(f"{label} is only a label")
    return "; ".join(parts)


def matrix_reading(
    matrix: PolyMatrix,
    region: object,
    variable: str = "s",
    *,
    meaning: str | None = None,
    label: str | None = None,
    guesses: Iterable[str] = (),
) -> str:
    """Return the reading of a matrix without symbols. `meaning` says what its roots stand for."""
    equation = _equation([("", matrix)], variable)
    if meaning is not None:
        equation = f"{meaning}: {equation}"
    return taken_to_be(equation, variable, (), _region(region, variable), label, tuple(guesses))


def model_reading(
    model: ParametricMatrix,
    region: object,
    guesses: Iterable[str] = (),
    symbols: tuple[str, ...] | None = None,
) -> str:
    """Return the reading of a matrix with any number of symbols."""

    def monomial(powers: Sequence[int]) -> str:
        factors = zip(model.parameters, powers, strict=True)
        return "*".join(_power(name, k) for name, k in factors if k)

    terms = [(monomial(powers), matrix) for powers, matrix in reversed(model.terms)]
    equation, where = _equation(terms, model.variable), _region(region, model.variable)
    guesses = tuple(guesses)
    return taken_to_be(
        equation, model.variable, symbols or model.parameters, where, model.label, guesses
    )


def function_reading(symbols: Sequence[str], region: object, guesses: Iterable[str] = ()) -> str:
    """Return the reading of a function that gives a matrix for each value of its arguments."""
    equation = "det F = 0, for each matrix F that the function returns"
    return taken_to_be(equation, "s", tuple(symbols), _region(region, "s"), None, tuple(guesses))


def guesses_of(reading: str) -> tuple[str, ...]:
    """Return the notes on the choices that could well be wrong."""
    return reading.fields["guesses"] if isinstance(reading, Note) else ()


def symbols_in(reading: str) -> tuple[str, ...]:
    """Return the names of the symbols."""
    return reading.fields["symbols"] if isinstance(reading, Note) else ()


def with_guesses(text: str, reading: str) -> str:
    """Return the text of a result, followed by its reading if that could well be wrong."""
    if not (guesses := guesses_of(reading)):
        return text
    return "\n".join([text, f"reading: {reading}", *(f"note: {guess}" for guess in guesses)])


class HasReading:
    """Gives a tuple a `reading`, which is no item and takes no part in comparisons."""

    _reading = ""

    @property
    def reading(self) -> str:
        """What the input was taken to be: the equation, its variable and symbols, the region."""
        return self._reading

    def _read_as(self, reading: str) -> Self:
        self._reading = reading
        return self


def _region(region: Any, variable: str) -> str:
    return _in_variable(_REGIONS.get(region) or str(region), variable)


def _in_variable(text: str, variable: str) -> str:
    return text if variable == "s" else _S.sub(lambda _: variable, text)


def _equation(terms: Terms, variable: str) -> str:
    size, degree = terms[0][1].shape[0], max(matrix.degree for _, matrix in terms)
    if size <= MOST_ROWS and len(terms) * size**2 * (degree + 1) <= _MOST_COEFFICIENTS:
        entries = [_entry(terms, place, variable) for place in product(range(size), repeat=2)]
        rows = "; ".join(", ".join(entries[k * size : (k + 1) * size]) for k in range(size))
        if len(rows) <= _MOST_CHARACTERS:
            return f"{rows} = 0" if size == 1 else f"det [{rows}] = 0"
    if size == 1:
        return f"p = 0, for a polynomial p of degree {degree}"
    return f"det F = 0, for a {size} x {size} matrix F of degree {degree}"


def _entry(terms: Terms, place: tuple[int, ...], variable: str) -> str:
    """Write the sum of the terms, beginning with the highest power of the variable."""
    entries = [(monomial, matrix[place[0], place[1]]) for monomial, matrix in terms]
    if [monomial for monomial, _ in entries] == [""]:
        return _in_variable(str(entries[0][1]), variable)
    parts = [
        (power, _product(str(Polynomial([number], entry.field)), monomial, _power(variable, power)))
        for monomial, entry in entries
        for power, number in enumerate(entry.coefficients)
        if number
    ]
    parts.sort(key=lambda part: -part[0])
    return " + ".join(text for _, text in parts).replace("+ -", "- ") or "0"


def _power(name: str, exponent: int) -> str:
    return f"{name}^{exponent}" if exponent > 1 else name if exponent else ""


def _product(number: str, *factors: str) -> str:
    if not (rest := "*".join(filter(None, factors))):
        return number
    if number in ("1", "-1"):
        return number[:-1] + rest
    return f"({number})*{rest}" if " " in number else f"{number}*{rest}"
