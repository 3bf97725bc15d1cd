"""Rough times of the slow steps, so that a user can be told before they start.

The constants were measured on one core, and are good to a factor of about three. No answer depends
on them.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from math import comb, gcd, lcm
from typing import Any

import numpy as np

from polymat import PolyMatrix, limits
from polymat_stability.inputs.matrices import fits_dense, least_order

LONG_SECONDS = 10.0
"""A step that takes longer is announced."""

LARGE_SIZE, HOPELESS_SECONDS = 1000, 3600.0
"""From this size on, an exact count that takes longer is out of reach."""

_PRIME_BITS = 62
_SAMPLED_ROWS = 8
# Up to this size the determinant is taken from the entries, which is quick at any usual degree.
_SMALL_SIZE = 8


def nonzero_pattern(matrix: PolyMatrix) -> Any:
    """Return a sparse array that is not zero where an entry of the matrix is not."""
    from scipy.sparse import csr_array

    if not matrix.is_sparse:
        return csr_array(matrix.entry_degrees >= 0)
    terms = (term.astype(bool) for term in matrix.sparse_coefficients())
    return sum(terms, csr_array(matrix.shape, dtype=bool))


class Costs:
    """The seconds that steps would take on a square matrix, each worked out when first needed."""

    def __init__(self, matrix: PolyMatrix) -> None:
        self.matrix = matrix
        self.size, self.degree = matrix.shape[0], matrix.degree

    @cached_property
    def order(self) -> int:
        """That of the companion pencil."""
        return least_order(self.matrix)

    @property
    def fits_dense(self) -> bool:
        """Whether dense coefficients are within the limits."""
        return fits_dense(self.matrix)

    @property
    def pencil_fits(self) -> bool:
        """Whether a dense companion pencil is."""
        return 2 * self.order**2 <= limits.MAX_COEFFICIENTS

    @property
    def is_large_and_sparse(self) -> bool:
        """Whether a dense run is out of proportion for anything but the answer itself."""
        return self.matrix.is_sparse and self.size >= LARGE_SIZE

    @property
    def is_out_of_reach(self) -> bool:
        """Whether the exact count would take hours."""
        return self.size >= LARGE_SIZE and (
            not self.fits_dense or self.determinant > HOPELESS_SECONDS
        )

    @property
    def doubles(self) -> float:
        """Eigenvectors of the pencil in doubles, and their check."""
        return 1e-9 * self.order**3 * (3 if self.matrix.field.is_complex else 1)

    @property
    def balls(self) -> float:
        """Residuals of the pencil in Arb."""
        return 2e-5 * self.order**2 + 5e-8 * self.order**3

    @property
    def one_prime(self) -> float:
        """The determinant modulo a prime, as a characteristic polynomial."""
        if self.size <= _SMALL_SIZE:
            return 0.0
        seconds = 4.5e-7 * self.order**2 + 1.5e-9 * self.order**3
        return seconds * (2 if self.matrix.field.is_complex else 1)

    @cached_property
    def determinant(self) -> float:
        """The exact determinant: modulo enough primes or, in a narrow band, by minors."""
        if self.size <= _SMALL_SIZE:
            return 0.0
        bits = self.size * self._bits_per_row()
        by_primes = (1 + bits / _PRIME_BITS) * self.one_prime
        if by_primes < LONG_SECONDS or (products := self._products_of_minors()) > self.order**2 / 8:
            return by_primes
        return products * self.order * bits * 1e-10

    def _bits_per_row(self) -> float:
        """Return the length of the coprime integers in a row, on average over a few rows."""
        rows = np.linspace(0, self.size - 1, _SAMPLED_ROWS).astype(int)
        lengths = []
        for row in self.matrix[rows, :]:
            if row.field.is_exact and not row.is_sparse:
                numbers = [x for term in row.coefficients for x in term.tolist()[0] if x]
            else:
                numbers = [x for term in row.sparse_coefficients() for x in term.data.tolist()]
            if row.field.is_extension:
                lengths.append(4 * max(map(len, map(str, numbers)), default=0))
                continue
            parts = [Fraction(part) for x in numbers for part in (x.real, x.imag)]
            common = lcm(*(part.denominator for part in parts))
            integers = [abs(part.numerator) * (common // part.denominator) for part in parts]
            lengths.append((sum(integers) // (gcd(*integers) or 1)).bit_length())
        return sum(lengths) / len(lengths)

    def _products_of_minors(self) -> float:
        """Count the products in an expansion along the rows, from the columns that each spans."""
        pattern = nonzero_pattern(self.matrix)
        rows, columns = pattern.nonzero()
        first, last = np.full(self.size, self.size), np.full(self.size, 0)
        np.minimum.at(first, columns, rows)
        np.maximum.at(last, columns, rows)
        begun, ended = (np.bincount(x, minlength=self.size + 1).cumsum() for x in (first, last))
        unfinished = (begun - ended)[: self.size]
        if unfinished.max() > 64:
            return np.inf
        chosen = np.arange(1, self.size + 1) - ended[: self.size]
        lines = zip(
            unfinished.tolist(), chosen.tolist(), np.diff(pattern.indptr).tolist(), strict=True
        )
        return sum(comb(max(n, 0), max(k, 0)) * entries for n, k, entries in lines) / 2


def duration(seconds: float) -> str:
    """Return an estimate in words, with one digit."""
    for unit, length in ("years", 3.15e7), ("days", 86400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"about {float(f'{seconds / length:.0e}'):,.0f} {unit}"
    return f"about {float(f'{seconds:.0e}'):.0f} seconds"
