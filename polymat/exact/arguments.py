"""The arguments that the algorithms share: the orientation, the shifts and the operands."""

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

from polymat.errors import InvalidInputError, ShapeError
from polymat.fields.coercion import require_integers
from polymat.values import AnyPolyArray

Orientation: TypeAlias = Literal["columns", "rows"]
Shifts: TypeAlias = Iterable[int] | None


def read_orientation(by: Orientation) -> Orientation:
    """Return the orientation, or refuse it."""
    if not isinstance(by, str) or by not in ("columns", "rows"):
        raise InvalidInputError(f'by must be "columns" or "rows", not {by!r}')
    return by


def oriented(matrix: AnyPolyArray, by: Orientation) -> AnyPolyArray:
    """Return the exact matrix, transposed for rows. It leads into a column algorithm and back."""
    read_orientation(by)
    exact = matrix.to_exact()
    return exact.T if by == "rows" else exact


def read_shifts(shifts: Shifts, rows: int, by: Orientation) -> list[int]:
    """Return one shift for each row of the oriented matrix, moved so that the least is 0."""
    return _one_for_each(shifts, rows, by, "row" if by == "columns" else "column")


def read_solution_shifts(shifts: Shifts, columns: int, by: Orientation) -> list[int]:
    """Return those of a vector that multiplies the oriented matrix: one for each column."""
    return _one_for_each(shifts, columns, by, "column" if by == "columns" else "row")


def _one_for_each(shifts: Shifts, count: int, by: Orientation, line: str) -> list[int]:
    if shifts is None:
        return [0] * count
    values = require_integers(shifts, "shifts")
    if len(values) != count:
        raise ShapeError(f"by {by}, give one shift for each {line}: {count}, not {len(values)}")
    least = min(values, default=0)
    return [value - least for value in values]


def exact_operands(kind: type[AnyPolyArray], values: Iterable[Any]) -> list[AnyPolyArray]:
    """Return matrices, arrays and texts over one exact field.

    Each becomes exact before they meet, or one float would round the others.
    """
    given = list(values)
    parts = kind._read_together(given)
    if any(part.field.characteristic for part in parts):
        # As they came, texts and arrays may stand for residues.
        return kind._over_one_field(given)
    return kind._over_one_field(part.to_exact() for part in parts)
