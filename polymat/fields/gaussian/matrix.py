"""Matrices with Gaussian rational entries."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import Any

from flint import fmpq, fmpq_mat

from polymat.fields.gaussian.number import GaussianRational


class GaussianMat:
    """The matrix ``real + i * imag``, with the interface of ``fmpq_mat``."""

    __slots__ = ("imag", "real")

    def __init__(self, real: fmpq_mat, imag: fmpq_mat | None = None) -> None:
        self.real = real
        self.imag = fmpq_mat(real.nrows(), real.ncols()) if imag is None else imag

    @classmethod
    def from_entries(cls, rows: int, columns: int, entries: Sequence[Any]) -> GaussianMat:
        """Build from numbers, row after row."""
        parts = [GaussianRational.of(entry).parts for entry in entries]
        return cls(
            fmpq_mat(rows, columns, [part[0] for part in parts]),
            fmpq_mat(rows, columns, [part[1] for part in parts]),
        )

    def nrows(self) -> int:
        """Return the number of rows."""
        return self.real.nrows()

    def ncols(self) -> int:
        """Return the number of columns."""
        return self.real.ncols()

    def entries(self) -> list[GaussianRational]:
        """Return the entries, row after row."""
        return list(map(GaussianRational, self.real.entries(), self.imag.entries()))

    def __getitem__(self, position: tuple[int, int]) -> GaussianRational:
        return GaussianRational(self.real[position], self.imag[position])

    def __bool__(self) -> bool:
        return bool(self.real) or bool(self.imag)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GaussianMat):
            return NotImplemented
        return self.real == other.real and self.imag == other.imag

    def transpose(self) -> GaussianMat:
        """Return the transpose."""
        return GaussianMat(self.real.transpose(), self.imag.transpose())

    def conjugate(self) -> GaussianMat:
        """Conjugate every entry."""
        return GaussianMat(self.real, -self.imag)

    def __neg__(self) -> GaussianMat:
        return GaussianMat(-self.real, -self.imag)

    def __add__(self, other: GaussianMat) -> GaussianMat:
        return GaussianMat(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: GaussianMat) -> GaussianMat:
        return GaussianMat(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: Any) -> GaussianMat:
        c: Any
        d: Any
        if isinstance(other, GaussianMat):
            c, d = other.real, other.imag
        else:
            c, d = GaussianRational.of(other).parts
        a, b = self.real, self.imag
        if not d:
            return GaussianMat(a * c, b * c)
        return GaussianMat(a * c - b * d, a * d + b * c)

    def _real_form(self) -> fmpq_mat:
        """Replace each entry a + bi by the block [a b; −b a], which keeps sums and products."""
        entries: list[Any] = []
        for real, imag in zip(self.real.tolist(), self.imag.tolist(), strict=True):
            entries += [x for a, b in zip(real, imag, strict=True) for x in (a, b)]
            entries += [x for a, b in zip(real, imag, strict=True) for x in (-b, a)]
        return fmpq_mat(2 * self.nrows(), 2 * self.ncols(), entries)

    def rank(self) -> int:
        """Return the rank."""
        return self._real_form().rank() // 2

    def rref(self) -> tuple[GaussianMat, int]:
        """Return the reduced row echelon form and the rank."""
        # The real form of the echelon form is in echelon form, so by uniqueness it is this one.
        echelon, rank = self._real_form().rref()
        entries = [entry for row in echelon.tolist()[::2] for entry in row]
        shape = self.nrows(), self.ncols()
        parts = fmpq_mat(*shape, entries[::2]), fmpq_mat(*shape, entries[1::2])
        return GaussianMat(*parts), rank // 2

    def solve(self, right: GaussianMat) -> GaussianMat:
        """Solve ``self * X == right``; raise ZeroDivisionError if singular."""
        rows, columns = right.nrows(), right.ncols()
        pairs = zip(right.real.tolist(), (-right.imag).tolist(), strict=True)
        stacked = fmpq_mat(2 * rows, columns, [x for a, b in pairs for x in (*a, *b)])
        solution = self._real_form().solve(stacked).tolist()
        real, negated = (
            fmpq_mat(rows, columns, [x for row in solution[start::2] for x in row])
            for start in (0, 1)
        )
        return GaussianMat(real, -negated)

    def det(self) -> GaussianRational:
        """Return the determinant: det(real + x * imag), interpolated and taken at x = i."""
        size = self.nrows()
        values = [(self.real + self.imag * x).det() for x in range(size + 1)]
        total, binomial = GaussianRational(0), GaussianRational(1)
        for order in range(size + 1):
            terms = ((-1) ** (order - x) * comb(order, x) * values[x] for x in range(order + 1))
            total += binomial * sum(terms, fmpq(0))
            binomial *= GaussianRational(-order, 1) / (order + 1)
        return total
