"""Subspaces for the energy proof to check. A bad guess only shortens its reach."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from polymat_stability.guesses import Array
from polymat_stability.guesses.lanczos import largest_pairs

_REFINEMENTS = 16


def _operator(matrix: Any, apply: Callable[[Array], Array]) -> Any:
    from scipy.sparse.linalg import LinearOperator

    return LinearOperator(matrix.shape, apply, matmat=apply, dtype=matrix.dtype)


def largest_eigenvalue(weight: Any, stiffness: Any, factors: Any) -> float:
    """Estimate the largest θ of W x = θ K x to a few percent."""
    return float(max(largest_pairs(weight, stiffness, factors, 1, 1e-2)[0], default=0))


def _lengths(block: Array, stiffness: Any) -> Array:
    return np.sqrt(abs(np.einsum("ij,ij->j", block.conj(), stiffness @ block)))


def _orthonormal(block: Array, stiffness: Any, basis: Array, least: float) -> Array:
    """Return the directions of a block that are normal to a basis in K, and longer than `least`."""
    for threshold in least, 0.5:
        block = block - basis @ (basis.conj().T @ (stiffness @ block))
        squares, directions = np.linalg.eigh(block.conj().T @ (stiffness @ block))
        kept = squares > max(threshold**2, 1e-12 * squares.max(initial=0))
        block = block @ (directions[:, kept] / np.sqrt(squares[kept]))
    return block


def _without(weight: Any, basis: Array) -> Any:
    """Return W with the eigenvalues of these eigenvectors moved to 0."""
    image = weight @ basis
    dual = np.linalg.solve(basis.conj().T @ image, image.conj().T)
    return _operator(weight, lambda x: weight @ x - image @ (dual @ x))


def undamped_modes(weight: Any, stiffness: Any, factors: Any, count: int) -> Array:
    """Return Φ: up to `count` vectors, orthonormal in K, with W x = θ K x and θ > 1."""
    basis = np.zeros((stiffness.shape[0], 0), stiffness.dtype)
    for seed in range(8):
        if basis.shape[1] >= count:
            break
        deflated = _without(weight, basis)
        missing = count - basis.shape[1]
        values, vectors = largest_pairs(deflated, stiffness, factors, missing, 1e-6, seed)
        if not (values > 1).any():
            break
        vectors = vectors[:, values > 1]
        vectors /= _lengths(vectors, stiffness)
        basis = np.hstack([basis, _orthonormal(vectors, stiffness, basis, 1e-4)])
    return basis @ np.linalg.eigh(basis.conj().T @ (weight @ basis))[1]


class Invariant(NamedTuple):
    """V, as its halves x and v, and Θ, with T V ≈ V Θ."""

    positions: Array
    velocities: Array
    matrix: Array


class Quadratic(NamedTuple):
    """K̃, C and M, the matrices K and M⁺ of the norm, and a function that solves with K̃."""

    terms: tuple[Any, Any, Any]
    stiffness: Any
    mass: Any
    solve: Callable[[Array], Array]


def invariant_subspace(
    problem: Quadratic, start: Array, count: int, least: float, band: float, tolerance: float
) -> Invariant:
    """Find up to `count` eigenvalues of T, the largest ones above `least`, by Galerkin's method.

    The basis grows by the solutions for its residuals, until those of the eigenvalues above `band`
    are below the relative tolerance. With proportional damping the undamped modes are enough, and a
    dashpot or an edge in contact leaves a residual of low rank.
    """
    matrices = (*problem.terms, problem.mass)
    basis, new = start[:, :0], start
    projections = [np.zeros((0, 0), start.dtype)] * 4
    skews = [matrix - matrix.conj().T for matrix in matrices]
    for skew in skews:
        skew.data[abs(skew.data) < 2.0**-52 * abs(skew.data).max(initial=0)] = 0
        skew.eliminate_zeros()
    for _ in range(_REFINEMENTS):
        basis = np.hstack([basis, new])
        projections = [
            _bordered(*parts, basis, new)
            for parts in zip(projections, matrices, skews, strict=True)
        ]
        small = _dominant_part(projections, count, least)
        found = Invariant(basis @ small.positions, basis @ small.velocities, small.matrix)
        residual = problem.terms[0] @ (found.positions @ found.matrix)
        residual += problem.terms[1] @ found.positions
        residual += problem.terms[2] @ found.velocities
        # Most directions of the residual are too small to be worth a solution.
        weights = _residual_weights(small.matrix, band) / tolerance
        gram = weights.conj().T @ (residual.conj().T @ residual) @ weights
        squares, directions = np.linalg.eigh(gram)
        kept = squares > max(1e-7 * squares.max(initial=0), 1e-4)
        if not kept.any():
            break
        solved = np.ascontiguousarray(problem.solve(residual @ (weights @ directions[:, kept])))
        error = _lengths(solved, problem.stiffness).max()
        new = _orthonormal(solved, problem.stiffness, basis, max(0.1, 1e-4 * error))
        if error < 1 or not new.shape[1]:
            break
        if error > 100:
            # Far from the goal, a plain Krylov step does as well as a second look at the residual.
            solved = np.ascontiguousarray(problem.solve(problem.mass @ new))
            shortest = 1e-3 * _lengths(solved, problem.stiffness).max()
            further = _orthonormal(solved, problem.stiffness, np.hstack([basis, new]), shortest)
            new = np.hstack([new, further])
    return found


def _bordered(old: Array, matrix: Any, skew: Any, basis: Array, new: Array) -> Array:
    """Extend Q* A Q to the last columns of Q. The new rows differ from the columns by A − A*."""
    columns = basis.conj().T @ (matrix @ new)
    rows = np.flatnonzero(np.diff(skew.indptr))
    adjoint = columns - basis[rows].conj().T @ (skew[rows] @ new)
    return np.block([[old, columns[: len(old)]], [adjoint.conj().T]])


def _dominant_part(projections: list[Array], count: int, least: float) -> Invariant:
    """Solve the projected problem, with a basis that is orthonormal and graded by |T v|."""
    from scipy.linalg import get_lapack_funcs, schur

    stiffness, damping, mass, norm = projections
    size = len(stiffness)
    if not size:
        return Invariant(mass, mass, mass)
    # In these coordinates the norm is Euclidean.
    root = np.linalg.cholesky((norm + norm.conj().T) / 2).conj().T
    inverse = np.linalg.inv(root)
    top = -np.linalg.solve(stiffness, np.hstack([damping, mass @ inverse]))
    triangle, unitary = schur(np.block([[top], [root, np.zeros_like(root)]]))
    (reorder,) = get_lapack_funcs(("trsen",), (triangle,))
    parts = reorder(np.zeros(2 * size, int), triangle, unitary, job="N")[2:-4]
    moduli = np.hypot(*parts) if len(parts) == 2 else abs(parts[0])
    # A cut inside a cluster would give an ill-conditioned subspace.
    ranked = np.r_[np.sort(moduli)[::-1], 0]
    count = min(count, int((ranked > least).sum()))
    while 0 < count < 2 * size and ranked[count] > 0.999 * ranked[count - 1]:
        count += 1
    triangle, unitary, *_, failure = reorder(moduli > ranked[count], triangle, unitary, job="N")
    if failure:
        raise np.linalg.LinAlgError("the Schur form cannot be reordered")
    grading = np.linalg.svd(triangle[:count, :count])[2].conj().T
    vectors = unitary[:, :count] @ grading
    matrix = grading.conj().T @ triangle[:count, :count] @ grading
    return Invariant(vectors[:size], inverse @ vectors[size:], matrix)


def _residual_weights(matrix: Array, band: float) -> Array:
    """Return the combinations of V whose relative residuals must be below the tolerance."""
    values, vectors = np.linalg.eig(matrix)
    wanted = (vectors / abs(values))[:, abs(values) > band]
    if not np.iscomplexobj(matrix):
        wanted = np.hstack([wanted.real, wanted.imag])
    # The others need only stay out of the way, but a Jordan chain has no eigenvectors to speak for
    # it.
    sizes = np.linalg.norm(matrix, axis=0)
    return np.hstack([wanted, np.diag(np.where(sizes > 4 * band, 1, 1e-4) / sizes)])
