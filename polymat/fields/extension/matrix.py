"""Raw matrices over any extension field.

For products and elimination a row is packed into one core, with entry j as the coefficient of s^j.
Each row operation is then one call to FLINT.
"""

from __future__ import annotations

from operator import add, sub
from typing import Any, NamedTuple

from polymat.fields.extension.decisions import budgeted, unrecorded
from polymat.fields.extension.element import Core, FieldElement
from polymat.fields.extension.polynomial import ExtensionPoly, joined, split


class _Echelon(NamedTuple):
    """The nonzero packed `rows`, their pivot `columns`, and the signed `minor` on these."""

    rows: list[Core]
    columns: list[int]
    minor: Core
    sign: int


class ExtensionMat:
    """Constant cores, row after row, with the interface of ``fmpq_mat``."""

    __slots__ = ("_columns", "_cores", "_rows", "field")

    def __init__(self, field: Any, rows: int, columns: int, cores: list[Core]) -> None:
        self.field, self._rows, self._columns, self._cores = field, rows, columns, cores

    def _with(self, cores: Any) -> ExtensionMat:
        return ExtensionMat(self.field, self._rows, self._columns, list(cores))

    def _lines(self) -> list[list[Core]]:
        width = self._columns
        return [self._cores[row * width : (row + 1) * width] for row in range(self._rows)]

    def _packed(self) -> list[Core]:
        return [joined(line, self.field.zero) for line in self._lines()]

    def _unpacked(self, rows: list[Core], columns: int) -> ExtensionMat:
        cores = [core for row in rows for core in split(row, columns)]
        return ExtensionMat(self.field, len(rows), columns, cores)

    def nrows(self) -> int:
        """Return the number of rows."""
        return self._rows

    def ncols(self) -> int:
        """Return the number of columns."""
        return self._columns

    def entries(self) -> list[FieldElement]:
        """Return the entries, row after row."""
        return list(map(self.field.wrap, self._cores))

    def __getitem__(self, position: tuple[int, int]) -> FieldElement:
        return self.field.wrap(self._cores[position[0] * self._columns + position[1]])

    def __setitem__(self, position: tuple[int, int], value: Any) -> None:
        self._cores[position[0] * self._columns + position[1]] = self.field.core(value)

    def __bool__(self) -> bool:
        return not all(core.is_zero() for core in self._cores)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ExtensionMat):
            return NotImplemented
        return self._rows == other._rows and self._cores == other._cores

    def transpose(self) -> ExtensionMat:
        """Return the transpose."""
        width = self._columns
        cores = [core for column in range(width) for core in self._cores[column::width]]
        return ExtensionMat(self.field, width, self._rows, cores)

    def conjugate(self) -> ExtensionMat:
        """Conjugate every entry."""
        return self._with(map(self.field.conjugated, self._cores))

    def __neg__(self) -> ExtensionMat:
        return self._with(-core for core in self._cores)

    def __add__(self, other: ExtensionMat) -> ExtensionMat:
        return self._with(map(add, self._cores, other._cores))

    def __sub__(self, other: ExtensionMat) -> ExtensionMat:
        return self._with(map(sub, self._cores, other._cores))

    @budgeted
    def __mul__(self, other: Any) -> ExtensionMat:
        field = self.field
        if not isinstance(other, ExtensionMat):
            factor = field.core(other)
            return self._with(core * factor for core in self._cores)
        if field.symbols:  # a packed row would take on the denominators of all its entries
            columns = other.transpose()._lines()
            cores = [field.inner_product(a, b) for a in self._lines() for b in columns]
            return ExtensionMat(field, self._rows, other._columns, cores)
        packed = other._packed()
        rows = [field.inner_product(line, packed) for line in self._lines()]
        return self._unpacked(rows, other._columns)

    def _eliminate(self, rows: list[Core], columns: int, *, upwards: bool) -> _Echelon:
        """Eliminate without fractions (Bareiss). Done `upwards` too, every pivot is the minor.

        Every entry is a minor of the input, so with symbols no earlier pivot is an assumption.
        """
        field, previous, sign = self.field, self.field.one, 1
        pivots: list[int] = []
        with unrecorded():
            for column in range(columns):
                rank = len(pivots)
                first = 0 if upwards else rank
                leads = {
                    index: rows[index].truncate(column + 1).right_shift(column)
                    for index in range(first, len(rows))
                }
                usable = [x for x in range(rank, len(rows)) if not leads[x].is_zero()]
                if not usable:
                    continue
                chosen = min(usable, key=lambda index: field.length(leads[index]))
                top, pivot = rows[chosen], leads.pop(chosen)
                for index, lead in leads.items():
                    rows[index] = (
                        field.inner_product([pivot, -lead], [rows[index], top]) // previous
                    )
                if chosen != rank:
                    rows[rank], rows[chosen], sign = top, rows[rank], -sign
                previous = pivot
                pivots.append(column)
        return _Echelon(rows[: len(pivots)], pivots, previous, sign)

    @budgeted
    def rank(self) -> int:
        """Return the rank."""
        found = self._eliminate(self._packed(), self._columns, upwards=False)
        self.field.assume_nonzero([self.field.wrap(found.minor)])
        return len(found.rows)

    @budgeted
    def det(self) -> FieldElement:
        """Return the determinant."""
        found = self._eliminate(self._packed(), self._columns, upwards=False)
        return self.field.wrap(found.minor) * (found.sign if len(found.rows) == self._rows else 0)

    @budgeted
    def rref(self) -> tuple[ExtensionMat, int]:
        """Return the reduced row echelon form and the rank."""
        found = self._eliminate(self._packed(), self._columns, upwards=True)
        rows = [row // found.minor for row in found.rows]
        padding = [self.field.zero] * (self._rows - len(rows))
        return self._unpacked(rows + padding, self._columns), len(rows)

    @budgeted
    def solve(self, right: ExtensionMat) -> ExtensionMat:
        """Solve ``self * X == right``; raise ZeroDivisionError if singular."""
        size, pairs = self._rows, zip(self._packed(), right._packed(), strict=True)
        found = self._eliminate([a + b.left_shift(size) for a, b in pairs], size, upwards=True)
        if len(found.rows) < size:
            raise ZeroDivisionError
        return self._unpacked(
            [x.right_shift(size) // found.minor for x in found.rows], right._columns
        )

    @budgeted
    def charpoly(self) -> ExtensionPoly:
        """Return det(s·I − A), without a division (Berkowitz)."""
        field, lines = self.field, self._lines()
        falling = field.one  # the coefficients of a leading block's polynomial, highest first
        for size, line in enumerate(lines):
            vector, terms = [row[size] for row in lines[:size]], [field.one, -line[size]]
            for _ in range(size):
                terms.append(-field.inner_product(line[:size], vector))
                vector = [field.inner_product(row[:size], vector) for row in lines[:size]]
            falling = (falling * joined(terms, field.zero)).truncate(size + 2)
        return ExtensionPoly(field, joined(split(falling, self._rows + 1)[::-1], field.zero))
