"""The polynomial eigenvalue problem, with eigenvectors and backward errors."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from polymat.algorithms.companion import companion_pencil
from polymat.errors import InvalidInputError
from polymat.fields import Array, PolyArray
from polymat.fields.indexing import require_square
from polymat.numerical.balancing import Balancing, balance, scale_by_powers_of_two
from polymat.numerical.eigenvalues import count_finite

# A scaled problem whose backward errors stay below this is not solved a second way.
_GOOD_ERROR = 1e-13


class Eigenpairs(NamedTuple):
    """The solutions of ``F(λ) x = 0``: finite ones by real part, then the infinite ones.

    Attributes
    ----------
    eigenvalues : ndarray
        Size × degree values, of which those at infinity are ``inf``.
    eigenvectors : ndarray
        One column of norm 1 for each.
    backward_errors : ndarray
        ``‖F(λ) x‖ / Σ |λ|^k ‖A_k‖``: the least relative change of the coefficients, in the
        2-norm, that makes the pair exact (Tisseur, 2000).
    """

    eigenvalues: Array
    eigenvectors: Array
    backward_errors: Array


def polyeig(*coefficients: Any) -> Eigenpairs:
    """Solve ``(A0 + λ A1 + … + λ^n An) x = 0``, with the arguments in MATLAB's order.

    The problem is scaled by powers of two and its companion pencil solved by QZ. The number of
    infinite eigenvalues is found exactly.

    Parameters
    ----------
    *coefficients : arrays, sparse arrays, nested lists or Matrix
        Two or more square matrices, lowest power first.

    Raises
    ------
    SingularMatrixError
        If the determinant is identically zero.

    Examples
    --------
    >>> polyeig([[2]], [[3]], [[1]]).eigenvalues.real.round(12)
    array([-2., -1.])
    """
    if len(coefficients) < 2:
        raise InvalidInputError("polyeig needs at least two coefficients, A0 and A1")
    given = PolyArray.from_coefficients(coefficients)
    size, matrix = require_square(given.shape, "eigenvalues"), given.to_float()
    finite, grade = count_finite(given), len(coefficients) - 1
    if not size:
        return Eigenpairs(np.zeros(0, complex), np.zeros((0, 0), complex), np.zeros(0))
    stack = np.array([matrix.coefficient(k).raw for k in range(grade + 1)])
    by_norms = _scale_by_norms(stack)
    pairs = _solve(by_norms, by_norms, finite)
    if not pairs.backward_errors.max() <= _GOOD_ERROR:
        other = _solve(balance(matrix), by_norms, finite)
        pairs = min(pairs, other, key=lambda x: np.nan_to_num(x.backward_errors, nan=1).max())
    return pairs


def _scale_by_norms(stack: Array) -> Balancing:
    """Give the outer coefficients equal norms, and the largest norm 1 (Fan, Lin, Van Dooren)."""
    sizes = abs(stack).max(axis=(1, 2))
    present, logs = np.flatnonzero(sizes), np.frexp(sizes)[1]
    low, high = present[0], present[-1]
    variable = round((logs[low] - logs[high]) / max(high - low, 1))
    zeros = np.zeros(stack.shape[1], np.int32)
    plan = Balancing(stack, zeros - (logs[present] + present * variable).max(), zeros, variable)
    return plan._replace(coefficients=scale_by_powers_of_two(stack, plan.exponents))


def _solve(scaled: Balancing, reference: Balancing, finite: int) -> Eigenpairs:
    """Solve one scaling. The reference scaling leaves backward errors as they are."""
    from scipy.linalg import eig

    grade, size = len(reference.coefficients) - 1, len(scaled.rows)
    pencil = companion_pencil(PolyArray.from_coefficients(scaled.coefficients), [grade] * size)
    (alpha, beta), states = eig(pencil.A.raw, pencil.B.raw, homogeneous_eigvals=True)
    order = np.argsort(np.arctan2(abs(alpha), abs(beta)))[:finite]
    # Each block of a state is an eigenvector; which is the most accurate depends on |λ|.
    blocks = states[:, order].reshape(grade, size, finite).astype(np.complex128)
    blocks = scale_by_powers_of_two(blocks, (scaled.columns - scaled.columns.max())[:, None])
    with np.errstate(all="ignore"):
        values = scale_by_powers_of_two(alpha[order] / beta[order], scaled.variable)
        blocks /= np.linalg.norm(blocks, axis=1, keepdims=True)
    null = _null_vectors(reference.coefficients[-1], grade * size - finite)
    values = np.concatenate([values, np.full(null.shape[1], np.inf)])
    values[~np.isfinite(values)] = np.inf
    blocks = np.concatenate([blocks, np.broadcast_to(null, (grade, *null.shape))], axis=2)
    errors = _backward_errors(reference, values, blocks)
    order = np.argsort(values)
    best = np.nan_to_num(errors, nan=np.inf).argmin(axis=0)[order]
    return Eigenpairs(values[order], blocks[best, :, order].T, errors[best, order])


def _null_vectors(leading: Array, count: int) -> Array:
    """Return eigenvectors at infinity, repeated where there are fewer than eigenvalues."""
    if not count:
        return np.zeros((len(leading), 0))
    _, values, adjoint = np.linalg.svd(leading)
    nullity = int((values <= len(values) * np.finfo(float).eps * values[0]).sum()) or 1
    return adjoint[-1 - np.arange(count) % nullity].conj().T


def _backward_errors(reference: Balancing, values: Array, blocks: Array) -> Array:
    stack = reference.coefficients
    powers = np.arange(len(stack))[:, None]
    with np.errstate(all="ignore"):
        points = scale_by_powers_of_two(values, -reference.variable)
        # Outside the unit disc the reversal is evaluated at 1/λ, so that no power overflows.
        inverse = np.where(np.isfinite(points), 1 / points, 0)
        weights = np.where(abs(points) <= 1, points**powers, inverse ** powers[::-1])
        residuals = sum(term @ blocks * weight for term, weight in zip(stack, weights, strict=True))
        scales = np.linalg.norm(stack, 2, axis=(1, 2)) @ abs(weights)
        return np.linalg.norm(residuals, axis=1) / np.where(scales > 0, scales, 1)
