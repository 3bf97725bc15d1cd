"""An orthonormal basis for the largest eigenvalues of an operator, by a block Krylov–Schur method.

ARPACK is not used, since SciPy gives only its eigenvectors, which do not span a defective cluster,
and since it needs their number beforehand. Here the search ends at a modulus.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from polymat_stability.guesses import Array

_TOLERANCE = 2e-12
_STEPS_AT_ONCE = 6


class Subspace(NamedTuple):
    """V and Θ with TV ≈ VΘ, and an estimate of the largest modulus among the `rest`."""

    basis: Array
    matrix: Array
    rest: float


class Effort(NamedTuple):
    """The `width` of a block, and how many eigenvalues are `enough` for the search to end."""

    width: int
    enough: int

    @property
    def capacity(self) -> int:
        """The most vectors that are held."""
        return 2 * self.enough + (_STEPS_AT_ONCE + 1) * self.width


def dominant_subspace(
    apply: Callable[[Array], Array], size: int, wanted: float, effort: Effort
) -> Subspace:
    """Look for all eigenvalues above the modulus `wanted`, as far as the effort allows."""
    if size <= effort.capacity:
        triangle, unitary = _sorted_schur(apply(np.eye(size, dtype=complex)))
        count, rest = _converged(triangle, np.zeros(size), wanted)
        return Subspace(unitary[:, :count], triangle[:count, :count], rest)
    space, applied = _Krylov(apply, size, effort), 0
    while True:
        for _ in range(_STEPS_AT_ONCE):
            space.extend()
        applied += _STEPS_AT_ONCE * effort.width
        triangle, unitary, coupling = space.schur_form()
        residuals = np.linalg.norm(coupling, axis=0)
        count, rest = _converged(triangle, residuals, wanted)
        # From afar all eigenvalues look alike, and removing some would gain little.
        rounds = applied // (_STEPS_AT_ONCE * effort.width)
        is_slow = rounds > 1 and residuals[0] > 0.1**rounds * abs(triangle[0, 0])
        is_spent = applied > 3 * effort.capacity or (is_slow and not count)
        if rest <= wanted or count >= effort.enough or is_spent:
            return Subspace(space.combined(unitary[:, :count]), triangle[:count, :count], rest)
        if space.length + (_STEPS_AT_ONCE + 1) * effort.width > effort.capacity:
            space.restart(
                triangle, unitary, coupling, min((count + space.length) // 2, 2 * effort.enough)
            )


def _converged(triangle: Array, residuals: Array, wanted: float) -> tuple[int, float]:
    """Return how many Schur vectors to keep, and the next modulus. Some spare ones do no harm."""
    moduli = abs(triangle.diagonal())
    is_kept = (residuals <= _TOLERANCE * moduli) & (moduli > wanted / 2)
    count = int(np.r_[is_kept, False].argmin())
    return count, float(np.r_[moduli, 0][count])


def _sorted_schur(matrix: Array) -> tuple[Array, Array]:
    """Return a Schur form with falling moduli on its diagonal."""
    from scipy.linalg import lapack, schur

    if not np.isfinite(matrix).all():
        raise np.linalg.LinAlgError("the operator overflows")
    triangle, unitary = schur(matrix, "complex", check_finite=False)
    for place in range(len(matrix)):
        if offset := int(abs(triangle.diagonal()[place:]).argmax()):
            triangle, unitary, _ = lapack.ztrexc(
                triangle, unitary, place + offset + 1, place + 1, overwrite_a=True, overwrite_q=True
            )
    return triangle, unitary


class _Krylov:
    """Orthonormal columns Q, and H with T Q[:, :p] = Q[:, :p + width] H for p = `length`."""

    def __init__(self, apply: Callable[[Array], Array], size: int, effort: Effort) -> None:
        self._apply, self._width, self.length = apply, effort.width, 0
        self._columns = np.empty((size, effort.capacity), complex, order="F")
        self._matrix = np.zeros((effort.capacity,) * 2, complex)
        self._random = np.random.default_rng(0)
        # Two steps remove most of what belongs to infinite eigenvalues.
        start = self._noise()
        for _ in range(2):
            start = apply(np.linalg.qr(start).Q)
        self._append(start, 0)

    def _noise(self) -> Array:
        size = len(self._columns)
        return self._random.uniform(-1, 1, (size, 2 * self._width)).view(complex) / np.sqrt(size)

    def _append(self, block: Array, used: int) -> Array:
        """Add the new directions of a block after the used columns, and return its coordinates."""
        from scipy.linalg import blas, qr

        old, scale = self._columns[:, :used], np.linalg.norm(block)
        coordinates, factor = np.zeros((used, self._width), complex), np.eye(self._width)
        for is_first in True, False:
            if used:
                part = blas.zgemm(1, old, block, trans_a=2)
                block, coordinates = (
                    blas.zgemm(-1, old, part, 1, block),
                    coordinates + part @ factor,
                )
            directions, triangle = qr(block, mode="economic", check_finite=False)
            if is_first and not abs(triangle.diagonal()).min() > 2.0**-50 * scale:
                # The space is invariant, and any new direction will do.
                block = block + (2.0**-52 * scale + 2.0**-300) * self._noise()
                directions, triangle = qr(block, mode="economic", check_finite=False)
            block, factor = directions, triangle @ factor
        self._columns[:, used : used + self._width] = block
        return np.vstack([coordinates, factor])

    def extend(self) -> None:
        """Apply the operator to the last block."""
        start, stop = self.length, self.length + self._width
        image = self._apply(self._columns[:, start:stop])
        self._matrix[: stop + self._width, start:stop] = self._append(image, stop)
        self.length = stop

    def schur_form(self) -> tuple[Array, Array, Array]:
        """Return the sorted Schur form of H, and the coordinates of its residuals."""
        p = self.length
        triangle, unitary = _sorted_schur(self._matrix[:p, :p])
        return triangle, unitary, self._matrix[p : p + self._width, :p] @ unitary

    def combined(self, coordinates: Array) -> Array:
        """Return the vectors with these coordinates."""
        return np.asarray(self._columns[:, : self.length] @ coordinates)

    def restart(self, triangle: Array, unitary: Array, coupling: Array, kept: int) -> None:
        """Keep only the first Schur vectors."""
        p, width = self.length, self._width
        self._columns[:, :kept] = self.combined(unitary[:, :kept])
        self._columns[:, kept : kept + width] = self._columns[:, p : p + width]
        self._matrix[:] = 0
        self._matrix[: kept + width, :kept] = np.vstack([triangle[:kept], coupling])[:, :kept]
        self.length = kept
