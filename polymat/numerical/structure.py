"""Rank, eigenvalues, minimal indices and kernels of any polynomial matrix, to a tolerance."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polymat._support.powers_of_two import times_powers_of_two
from polymat.errors import InvalidInputError, NonFiniteError
from polymat.fields import Array
from polymat.fields.coercion import require_count
from polymat.numerical.balancing import float_stack, require_normal_range
from polymat.numerical.kronecker import Kronecker, kronecker_structure, linearise, minimal_basis
from polymat.numerical.tolerances import reasons
from polymat.numerical.tolerances.decisions import Judge
from polymat.numerical.tolerances.rank import Scaled, rank_of, scale_with_care
from polymat.numerical.tolerances.scaling import unit_columns
from polymat.values import PolyArray


class Eigenstructure(NamedTuple):
    """The structure of a polynomial matrix of any shape and rank.

    The number of eigenvalues and the sums of the three tuples add up to grade × rank.

    Attributes
    ----------
    rank : int
    eigenvalues : ndarray
        The finite points at which the rank drops, with multiplicity, sorted by real part.
    infinite_multiplicities, right_indices, left_indices : tuple of int
        The lengths of the Jordan chains at infinity, and the minimal indices, ascending.
    largest_dropped, smallest_kept : float
        As in `Decisions`. For an exact result they are 0 and infinity.
    """

    rank: int
    eigenvalues: Array
    infinite_multiplicities: tuple[int, ...]
    right_indices: tuple[int, ...]
    left_indices: tuple[int, ...]
    largest_dropped: float
    smallest_kept: float


def scaled_matrix(matrix: PolyArray, judge: Judge) -> Scaled:
    """Return the coefficients in the scaling to which the tolerance applies."""
    require_normal_range(matrix)
    return scale_with_care(float_stack(matrix), judge, is_exact=matrix.field.is_exact)


def read_grade(matrix: PolyArray, grade: int | None) -> int:
    """Return the grade, which by default is the degree."""
    if grade is not None and require_count(grade, "the grade") < matrix.degree:
        raise InvalidInputError(f"the grade must be at least the degree, {matrix.degree}")
    return max(matrix.degree, 0) if grade is None else int(grade)


def structure_of(scaled: Scaled, grade: int, judge: Judge) -> Eigenstructure:
    """Return the structure of scaled coefficients."""
    stack = scaled.stack
    rank, found = _best_reading(stack, judge)
    # A higher grade lengthens each of `rank` chains, those of length 0 included.
    chains = [0] * (rank - len(found.infinite)) + found.infinite
    chains = [length + grade - max(len(stack) - 1, 1) for length in chains]
    return Eigenstructure(
        rank,
        finite_eigenvalues(found.regular, scaled.variable),
        tuple(length for length in chains if length > 0),
        tuple(found.right),
        tuple(found.left),
        *judge.decisions[:2],
    )


def _best_reading(stack: Array, judge: Judge) -> tuple[int, Kronecker]:
    """Reduce the matrix, and if that is not clear, its transpose: noise grows otherwise there."""
    rows, columns = stack.shape[1:]
    expected, readings = rank_of(stack, Judge(judge.tol)), []
    for transposed in (rows > columns, rows <= columns):
        attempt, side = Judge(judge.tol), stack.mT if transposed else stack
        found = kronecker_structure(linearise(side.mT).mT, side.shape[2] - expected, attempt)
        rank, lift = side.shape[2] - len(found.right), max(len(stack) - 2, 0)
        if min(found.left, default=lift) < lift or rank != expected:
            attempt.mark_unclear(reasons.ranks_differ(expected))
        found = found._replace(left=[max(index - lift, 0) for index in found.left])
        if transposed:
            found = found._replace(right=found.left, left=found.right)
        # Each reading is that of a matrix within the tolerance. Noise only ever hides structure.
        readings.append(((not attempt.is_clear, rank, -found.regular.shape[1]), found, attempt))
        if attempt.is_clear:
            break
    (_, rank, _), found, attempt = min(readings, key=lambda reading: reading[0])
    judge.adopt(attempt)
    return rank, found


def finite_eigenvalues(pencil: Array, variable: int) -> Array:
    """Return the sorted eigenvalues of a square pencil, times ``2**variable``."""
    from scipy.linalg import eigvals

    with np.errstate(all="ignore"):
        values = eigvals(*pencil).astype(complex) if pencil.size else np.zeros(0, complex)
    # What QZ finds infinite is so to any tolerance that doubles can resolve.
    values = times_powers_of_two(values[np.isfinite(values)], variable)
    if not np.isfinite(values).all():
        raise NonFiniteError("an eigenvalue is too large for a double: scale s first")
    return np.sort(values)


def kernel_of(scaled: Scaled, judge: Judge) -> Array:
    """Return the coefficients of a minimal basis of the right kernel, in columns of norm 1."""
    return unscaled_columns(scaled_kernel(scaled.stack, judge), scaled.columns, scaled.variable)


def scaled_kernel(stack: Array, judge: Judge) -> Array:
    """Return the same for coefficients that are scaled already, in their units."""
    columns, attempt = stack.shape[2], Judge(judge.tol)
    rank = rank_of(stack, attempt)
    if rank == columns:
        judge.adopt(attempt)
        return np.zeros((1, columns, 0), stack.dtype)
    pencil = linearise(stack.mT).mT
    basis, degrees = minimal_basis(
        pencil, slice(pencil.shape[2] - columns, None), columns - rank, judge
    )
    if len(degrees) != columns - rank:
        judge.mark_unclear(reasons.ranks_differ(rank))
    return basis / np.linalg.norm(basis, axis=(0, 1))


def unscaled_columns(stack: Array, rows: Array, variable: int) -> Array:
    """Return ``diag(2**rows) @ K(s / 2**variable)``, with columns of norm 1."""
    terms, size, count = stack.shape
    exponents = rows - variable * np.arange(terms)[:, None]
    return unit_columns(stack.reshape(terms * size, count), exponents.ravel()).reshape(stack.shape)
