"""Evaluation and interpolation modulo a small prime, at the powers 1, r, r², … of one residue."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from flint import fmpz

from polymat.exact.blas.residues import capacity, inverses, powers, reduce, running_products
from polymat.fields import Array

TABLE_POINTS = 256
"""The most points of `tables`, which then take 1 MB."""


def has_points(prime: int, count: int) -> bool:
    """Tell whether `points` serves this many points: sums of that many products are exact."""
    return count + 2 <= prime and count <= capacity(prime)


def _primitive_root(prime: int) -> int:
    exponents = [(prime - 1) // int(factor) for factor, _ in fmpz(prime - 1).factor()]
    return next(x for x in range(2, prime) if all(pow(x, e, prime) != 1 for e in exponents))


class Points:
    """The points x_i = r^i for i < n, where r has an order above n.

    With T_k = (−1)^k·r^(k(k−1)/2), r^(ik) is T_(i+k)/(T_i·T_k): the Vandermonde matrix is a scaled
    Hankel matrix (Bluestein).

    Let M be the monic polynomial that vanishes at the points. By Lagrange, f/M = Σ w_i/(s − x_i)
    with w_i = f(x_i)/M′(x_i). At infinity that is Σ_k s^(−k−1)·Σ_i w_i·r^(ik). So interpolation is
    an evaluation of the w, and then a product with M.
    """

    def __init__(self, prime: int, count: int) -> None:
        self.prime, self.count = prime, count
        nodes = powers(_primitive_root(prime), 2 * count, prime)
        self._twists = twists = running_products(-nodes, prime)
        self._scales = inverses(twists[:count], prime)
        # With F_k = (r − 1)···(r^k − 1), the coefficient of s^(n−k) in M is T_k·F_n/(F_k·F_(n−k))
        # (Gauss), and M′(x_i) is (−1)^(n−1)·F_i·F_(n−1−i)·T_(n−1)/T_(n−1−i).
        factorials = running_products(reduce(nodes[1 : count + 1] - 1, prime), prime)
        below, last = inverses(factorials, prime), self._scales[-1] * (-1) ** (count - 1)
        master = self._product(twists[: count + 1], below, below[::-1], factorials[-1])
        self._master = master[-2::-1]  # from s^1 up
        self._weights = self._product(
            twists[count - 1 :: -1], below[:-1], below[-2::-1], last, self._scales
        )

    def _product(self, first: Array, *factors: Array) -> Array:
        for factor in factors:
            first = reduce(first * factor, self.prime)
        return first

    def vandermonde(self, length: int, start: int, stop: int) -> Array:
        """Return, row by row, the first `length` ≤ n powers of a range of the points."""
        rows = self._scales[start:stop, None]
        return self._product(
            _windows(self._twists, length)[start : start + len(rows)], rows, self._scales[:length]
        )

    def interpolate(self, values: Array) -> Array:
        """Return the coefficients of the polynomials that have these columns of values."""
        sums = self._hankel_product(self._twists, self._product(values, self._weights[:, None]))
        return self._hankel_product(self._master, self._product(sums, self._scales[:, None]))

    def _hankel_product(self, numbers: Array, columns: Array) -> Array:
        """Return the n × n matrix of `_windows` times columns of residues."""
        # All strips of the matrix are parts of one, which is small enough to copy.
        count, width = self.count, min(self.count, 128)
        strip = np.ascontiguousarray(_windows(numbers, width))
        product = np.zeros(columns.shape)
        for start in range(0, count, width):
            rows, part = strip[start : start + count], columns[start : start + width]
            product[: len(rows)] += rows[:, : len(part)] @ part
        return reduce(product, self.prime)


def _windows(numbers: Array, width: int) -> Array:
    """Return a matrix with numbers[i + k] at (i, k), and zeros where that is beyond the end."""
    padded = np.concatenate([numbers, np.zeros(width)])
    return np.ndarray((len(numbers), width), float, padded, strides=padded.strides * 2)


points = lru_cache(maxsize=64)(Points)
"""The `Points` for a prime and a count with `has_points`."""


@lru_cache(maxsize=32)
def tables(prime: int, count: int) -> tuple[Array, Array]:
    """Return the Vandermonde matrix of up to `TABLE_POINTS` points and its inverse, read-only."""
    nodes = Points(prime, count)
    return nodes.vandermonde(count, 0, count), nodes.interpolate(np.eye(count))
