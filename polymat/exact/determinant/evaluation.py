"""det A and adj(A)·B from their values at many points, modulo one small prime or many.

Both are polynomials in the entries, so they commute with evaluation and with reduction: no point
and no prime is unlucky. Their numbers are fixed in advance. Each result is, up to its sign, a
maximal minor of [A | b] for a column b of B. So its degree is at most the sum of the degrees of its
rows, and of its columns. A coefficient is at most its maximum on the unit circle, where an entry is
at most the sum of the absolute values of its coefficients, and Hadamard's inequality applies.
"""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt, prod

import numpy as np
from flint import fmpq_poly, fmpz

from polymat._support.progress import track
from polymat.exact.blas import residues
from polymat.exact.blas.elimination import cramer
from polymat.exact.blas.points import has_points, points
from polymat.exact.blas.product import height
from polymat.exact.blas.remainders import LongIntegers, combine_polynomials, primes_for
from polymat.exact.determinant.costs import Workload
from polymat.exact.modular.integers import integer_rows, integer_stack
from polymat.fields import Array, Raw
from polymat.limits import check_memory
from polymat.values import PolyArray, int64

# The numbers of all matrices that are eliminated together.
_BATCH = 2**21


class System:
    """An exact matrix [A | B] with a square A that is not empty, and what it costs to solve."""

    def __init__(self, matrix: PolyArray) -> None:
        self._matrix, field, size = matrix, matrix.field, matrix.shape[0]
        self._int64 = matrix.raw_int64(convert=False)
        self._scale = fmpz(1)
        self._rows: list[list[Raw]] = []
        degrees = self._grouped(np.maximum(matrix.entry_degrees, 0))
        order = min(
            int(degrees.max(axis=1).sum()), sum(sorted(degrees.max(axis=0).tolist())[-size:])
        )
        bits = field.characteristic.bit_length()
        if not bits:
            spread = ((matrix.degree + 1) ** 2 * size).bit_length() / 2 - 1
            bits = int(self._clear_denominators() + size * spread)
        sides = matrix.shape[1] - size
        self.work = Workload(size, sides, matrix.degree, order, bits, field.characteristic > 0)

    def _grouped(self, table: Array) -> Array:
        """Return a table about the entries, with its columns for B replaced by their maximum."""
        size = len(table)
        if table.shape[1] <= size + 1:
            return table
        return np.hstack([table[:, :size], table[:, size:].max(axis=1, keepdims=True)])

    def _clear_denominators(self) -> int:
        """Make each row over QQ integral, and return the sum of their heights in bits."""
        if self._int64 is not None:
            return self._matrix.shape[0] * height(self._int64).bit_length()
        self._rows, scales = integer_rows(self._matrix)
        self._scale = prod(scales, start=self._scale)
        return sum(max(entry.height_bits() for entry in row) for row in self._rows)

    def evaluate(self, budget: float) -> list[Raw] | None:
        """Return det A and the entries of adj(A)·B, unless that is impossible or costs more."""
        field, count = self._matrix.field, self.work.order + 1
        terms, prime = max(count, self.work.size), field.characteristic
        if field.is_complex or (prime and not has_points(prime, terms)):
            return None
        reading = (self._int64 is None) * int64.READ_COST * (1 if prime else 2)
        if (
            self.work.evaluation() + reading * prod(self._matrix.shape) * (self.work.degree + 1)
            > budget
        ):
            return None
        # A batch has at least 16 points, and elimination makes two copies of it.
        batch = 3 * 8 * min(count, 16) * prod(self._matrix.shape)
        check_memory(batch, f"exact work on a matrix of {self.work.size} rows")
        if prime and (stack := self._matrix.raw_int64()) is not None:
            image = self._image(residues.to_residues(stack, prime - 1, prime), prime)
            return int64.to_polynomials(field, image.astype(np.int64))
        image_of, norms = self._integers()
        squares = self._grouped(norms * norms)
        columns = sorted(squares.sum(axis=0).tolist())[-self.work.size :]
        bound = isqrt(min(prod(squares.sum(axis=1).tolist()), prod(columns))) + 1
        moduli = primes_for(bound, terms, terms + 1)
        if moduli is None:
            return None
        images = [self._image(image_of(prime), prime) for prime in track(moduli, "primes")]
        return [fmpq_poly(x, self._scale) for x in combine_polynomials(images, moduli)]

    def _integers(self) -> tuple[Callable[[int], Array], Array]:
        """Return the way to the residues, and the 1-norm of each entry's coefficients."""
        if (stack := self._int64) is not None:
            top = height(stack)
            norms = np.abs(stack).sum(
                axis=0, dtype=np.int64 if top * len(stack) < 2**63 else object
            )
            return lambda prime: residues.to_residues(stack, top, prime), norms.astype(object)
        long = integer_stack(self._rows, self.work.degree + 1)
        return LongIntegers(long).residues, np.abs(long).sum(axis=0)

    def _image(self, stack: Array, prime: int) -> Array:
        """Return the coefficients of the results modulo a prime, one result in each column."""
        (rows, columns), count = self._matrix.shape, self.work.order + 1
        nodes, flat = points(prime, count), stack.reshape(len(stack), rows * columns).T
        batches = -(-count * max(flat.shape) // _BATCH)
        step, values = max(-(-count // batches), 16), []
        for start in track(range(0, count, step), "points"):
            systems = residues.reduce(
                flat @ nodes.vandermonde(len(stack), start, start + step).T, prime
            )
            values.append(cramer(systems.reshape(rows, columns, -1), prime))
        return nodes.interpolate(np.hstack(values).T)


def by_single_values(matrix: PolyArray, order: int) -> Raw:
    """Return a determinant of degree at most `order` < p over GF(p), by Newton's interpolation.

    FLINT finds each value, so the prime may be too long for doubles.
    """
    field = matrix.field
    known, vanishing = field.polynomial([]), field.polynomial([1])
    for point in track(range(order + 1), "points"):
        known += vanishing * ((matrix(point).raw.det() - known(point)) / vanishing(point))
        vanishing *= field.polynomial([-point, 1])
    return known
