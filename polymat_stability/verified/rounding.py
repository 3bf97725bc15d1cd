"""Rigorous bounds on the rounding errors of NumPy's arithmetic.

The model is IEEE double precision with gradual underflow, and matrix products that add up the
products of entries in any order, fused or not. Results of LAPACK are only ever guesses to check.
Overflow gives infinity or NaN, so each test that uses a bound must be false for those.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from polymat._support.powers_of_two import Array as Array

UNIT = 2.0**-53
"""The largest relative error of one rounding."""

LAST_PLACE = 2 * UNIT
"""The largest relative size of one unit in the last place of a normal double."""

TINY = 2.0**-400
"""More than all underflow in any one sum. Its square is still normal, which keeps BLAS quick."""


def upward(computed: Any) -> Any:
    """Bound a nonnegative quantity from its value in floats.

    It may have been formed from nonnegative numbers by up to 2**30 sums, products and moduli: they
    lose a factor of at most 1 + 2**-22. An underflow must not have been magnified by over 2**600.
    """
    return computed * (1 + 2.0**-20) + TINY


def entry_radii(matrix: Any, relative: float) -> Any:
    """Bound ``relative * abs(matrix)`` for a CSR matrix, whose entries may be far below TINY."""
    # The factor covers the modulus and the products, and the last term their underflow.
    data = relative * abs(matrix.data) * (1 + 16 * UNIT) + 2.0**-1072
    return type(matrix)((data, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)


def _modulus_times(matrix: Any, weights: Array) -> Array:
    """Bound ``|matrix| @ weights``. The second term covers a modulus that underflows."""
    return upward(abs(matrix) @ weights + TINY * weights.sum(axis=0))


def longest_line(matrix: Any, axis: int) -> int:
    """Return the most terms in a sum along an axis. A sparse matrix adds only those it stores."""
    if isinstance(matrix, np.ndarray):
        return int(matrix.shape[axis])
    return int(np.diff((matrix.tocsr() if axis else matrix.tocsc()).indptr).max(initial=0))


def product_rounding(length: Any, *operands: Any) -> Any:
    """Bound the error of a sum of that many products, relative to the sum of their moduli.

    A real inner product of length n errs by at most n·u/(1 − n·u) times that of the moduli. Each
    part of a complex one is a real one of length 2n, and the modulus adds a factor √2.
    """
    return (3 if any(np.iscomplexobj(x) for x in operands) else 1) * (length + 2) * UNIT


@dataclass(frozen=True)
class Ball:
    """A set of matrices X around `mid`.

    The radius is kept as a function: ``spread(v)`` bounds ``|X − mid| @ v`` for any v ≥ 0. So a
    bound on a product of matrices costs only products with vectors.
    """

    mid: Any
    spread: Callable[[Array], Array]

    @staticmethod
    def around(mid: Any, radius: Array | None = None) -> Ball:
        """Return the matrices within an entrywise radius of `mid`, or `mid` alone."""
        if radius is None:
            return Ball(mid, lambda v: np.zeros((mid.shape[0], *v.shape[1:])))
        return Ball(mid, lambda v: _modulus_times(radius, v))

    def magnitude(self, weights: Array) -> Array:
        """Bound ``|X| @ weights``."""
        return upward(_modulus_times(self.mid, weights) + self.spread(weights))

    def radius(self) -> Array:
        """Bound ``|X − mid|`` itself, a few columns at a time to save memory."""
        count = self.mid.shape[1]
        radius, width = np.empty(self.mid.shape), max(count // 8, 64)
        for start in range(0, count, width):
            columns = np.eye(count, min(width, count - start), -start)
            radius[:, start : start + width] = self.spread(columns)
        return radius

    def rows(self, chosen: Array | slice) -> Ball:
        """Return some of the rows."""
        spread = self.spread
        return Ball(self.mid[chosen], lambda v: spread(v)[chosen])

    def above(self, other: Ball) -> Ball:
        """Return the rows of this ball, followed by those of another."""
        first, second = self.spread, other.spread
        return Ball(
            np.vstack([self.mid, other.mid]), lambda v: np.concatenate([first(v), second(v)])
        )

    def times(self, factor: float) -> Ball:
        """Multiply by a real number. Each part is rounded once, and the last term is underflow."""
        mid, spread = factor * self.mid, self.spread
        return Ball(
            mid,
            lambda v: upward(
                abs(factor) * spread(v) + 2 * UNIT * _modulus_times(mid, v) + TINY * v.sum(axis=0)
            ),
        )

    def __sub__(self, other: Ball) -> Ball:
        mid, first, second = self.mid - other.mid, self.spread, other.spread
        # Each real part is rounded once, and a difference does not underflow.
        return Ball(mid, lambda v: upward(first(v) + second(v) + 2 * UNIT * _modulus_times(mid, v)))

    def __matmul__(self, other: Ball) -> Ball:
        length = min(longest_line(self.mid, axis=1), longest_line(other.mid, axis=0))
        rounding = product_rounding(length, self.mid, other.mid)

        def spread(weights: Array) -> Array:
            # XY − fl(ab) = (ab − fl(ab)) + a(Y − b) + (X − a)Y, and the last term is underflow.
            size, radius = _modulus_times(other.mid, weights), other.spread(weights)
            return upward(
                _modulus_times(self.mid, upward(rounding * size + radius))
                + self.spread(upward(size + radius))
                + TINY * weights.sum(axis=0)
            )

        return Ball(self.mid @ other.mid, spread)


def norm_bound(moduli: Array) -> float:
    """Bound the 2-norm of every matrix with entries of at most these moduli."""
    return float(upward(np.maximum(moduli.sum(axis=0), moduli.sum(axis=1)).max()))


def hermitian_part(matrix: Any) -> Any:
    """Return an exactly Hermitian matrix, within 2u times its modulus plus TINY of (X + X*)/2."""
    return (matrix + matrix.conj().T) / 2


def is_contraction(bound: Callable[[Array], Array], size: int) -> bool:
    """Try to prove that a nonnegative matrix N has spectral radius below 1.

    `bound(v)` bounds N v. Any positive v with N v < v is a proof; the Perron vector is one if
    there is any, and a shifted power iteration tends to it.
    """
    weights = np.ones(size)
    for _ in range(12):
        image = bound(weights)
        if (image < weights).all():
            return True
        if not np.isfinite(image).all() or (image >= weights).all():
            return False
        weights = image + weights / 8
    return False
