"""Numbers and small matrices from a stream of choices, which a seed or Hypothesis supplies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from polymat import QQ, QQ_I, Field, GaussianRational, Matrix, PolyMatrix

Item = TypeVar("Item")


@dataclass(frozen=True)
class Chooser:
    """Makes values over a field. Wherever the choice is nearest to 0, the value is the simplest.

    ``integer(low, high)`` includes both ends. A negative `low` is always ``-high``.
    """

    integer: Callable[[int, int], int]
    field: Field

    def one_of(self, options: Sequence[Item]) -> Item:
        """Choose an item."""
        return options[self.integer(0, len(options) - 1) if len(options) > 1 else 0]

    def rarely(self) -> bool:
        """Say yes one time in four."""
        return self.integer(0, 3) == 3

    def shuffled(self, items: Sequence[Item]) -> list[Item]:
        """Choose an order."""
        remaining = list(items)
        return [remaining.pop(self.one_of(range(len(remaining)))) for _ in items]

    def number(self, bound: int) -> Any:
        """Choose an integer, or a Gaussian one, with parts up to the bound."""
        real = self.integer(-bound, bound)
        return GaussianRational(real, self.integer(-bound, bound)) if self.field is QQ_I else real

    def matrix(self, mask: Any, bound: int) -> Matrix:
        """Choose the entries that a Boolean array marks. The others are zero."""
        entries = np.zeros(mask.shape, object)
        entries[mask] = [self.number(bound) for _ in range(np.count_nonzero(mask))]
        return Matrix(entries, self.field)

    def polynomials(self, degrees: Any, bound: int) -> PolyMatrix:
        """Choose entries of at most the degrees in an array, where a negative one means zero."""
        powers = range(degrees.max(initial=0) + 1)
        return PolyMatrix.from_coefficients(self.matrix(degrees >= k, bound) for k in powers)

    def unit_triangular(self, size: int) -> Matrix:
        """Choose an upper triangular matrix with ones on its diagonal."""
        return Matrix.identity(size, QQ) + self.matrix(~np.tri(size, dtype=bool), 2)

    def invertible(self, size: int) -> Matrix:
        """Choose an integer matrix with determinant ±1."""
        product = self.unit_triangular(size).T @ self.unit_triangular(size)
        return product[self.shuffled(range(size)), :]

    def hermitian(self, signs: Sequence[int]) -> Matrix:
        """Choose a Hermitian matrix whose eigenvalues have these signs, by a congruence."""
        middle = Matrix(np.diag([sign * self.integer(1, 3) for sign in signs]))
        change = self.unit_triangular(len(signs))
        return change.H @ middle @ change
