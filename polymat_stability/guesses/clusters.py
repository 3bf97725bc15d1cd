"""A guess for X and a block diagonal Λ with T X = X Λ, which `verified.clusters` then checks.

Eigenvalues that the errors cannot tell apart form a cluster, with an orthonormal basis and one
block.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from polymat._support.patterns import components, split_by_label
from polymat_stability.guesses import Array
from polymat_stability.guesses.estimates import perron_root

_ROWS_AT_ONCE = 48
_ROUNDS = 12


class Clusters(NamedTuple):
    """X, its approximate inverse, the sparse Λ, and the cluster of each column.

    The first column of a cluster is nearly an eigenvector.
    """

    vectors: Array
    inverse: Array
    blocks: Any
    labels: Array


def block_diagonalise(matrix: Array, sensitivity: Callable[[Clusters], Array]) -> Clusters:
    """Decouple the clusters of a matrix. Raises `LinAlgError` where LAPACK gives up.

    `sensitivity` estimates how far the errors in the data move each diagonal entry of Λ.
    """
    from scipy.linalg import rsf2csf, schur

    triangle, unitary = schur(matrix, check_finite=False)
    if not np.iscomplexobj(triangle):
        triangle, unitary = rsf2csf(triangle, unitary, check_finite=False)
    triangle = np.triu(triangle)
    values, norm = triangle.diagonal(), max(float(abs(triangle).max()), 2.0**-300)
    distances = abs(values[:, None] - values)
    labels = components(distances <= 2.0**-40 * norm)
    for remaining in reversed(range(_ROUNDS)):
        basis, blocks = _decouple(triangle, labels)
        growth = np.nan_to_num(abs(basis).max(axis=0), nan=np.inf, posinf=np.inf)
        if growth.max() > 2.0**36 and remaining:
            # An inverse would be noise. The nearest neighbour is what made a column grow.
            errors, width = np.where(growth > 2.0**30, np.inf, 0), 1.5
        else:
            found = _orthonormal_clusters(unitary @ basis, blocks, labels, norm)
            errors = sensitivity(found) + 2.0**-50 * norm * np.linalg.norm(found.inverse, axis=1)
            errors, width = _cluster_errors(found, errors), 4.0
        foreign = np.where(labels[:, None] == labels, np.inf, distances)
        nearest = np.full(len(labels), np.inf)
        np.minimum.at(nearest, labels, foreign.min(axis=1))
        joins = foreign < np.minimum(2 * errors, width * nearest[labels])[:, None]
        if width == 4.0 and not (joins.any() and remaining):
            break
        labels = components(joins | (labels[:, None] == labels))
    return found


def _decouple(triangle: Array, labels: Array) -> tuple[Array, Array]:
    """Solve T S = S Λ row by row, with S zero and Λ nonzero only within clusters."""
    from scipy.linalg.blas import ztrsv

    size, values = len(triangle), triangle.diagonal()
    basis, blocks = np.eye(size, dtype=complex), np.diag(values)
    shared = np.flatnonzero(np.bincount(labels)[labels] > 1)
    system, diagonal = np.zeros((len(shared),) * 2, complex, order="F"), np.arange(len(shared))
    for stop in range(size, 0, -_ROWS_AT_ONCE):
        start = max(stop - _ROWS_AT_ONCE, 0)
        sums = np.zeros((stop - start, size), complex)
        sums[:, stop:] = triangle[start:stop, stop:] @ basis[stop:, stop:]
        for row in reversed(range(start, stop)):
            right = sums[row - start] + triangle[row, row + 1 : stop] @ basis[row + 1 : stop]
            is_own = labels == labels[row]
            blocks[row, row + 1 :] = (right * is_own)[row + 1 :]
            right[is_own] = 0
            gaps = np.where(is_own, 1, values - values[row])
            solution = right / gaps
            if len(shared) and row < shared[-1]:
                system[diagonal, diagonal] = gaps[shared]
                solution[shared] = ztrsv(system, right[shared], trans=1)
                system[shared == row] = blocks[row, shared]
            basis[row, row + 1 :] = solution[row + 1 :]
    return basis, blocks


def _orthonormal_clusters(vectors: Array, blocks: Array, labels: Array, norm: float) -> Clusters:
    from scipy.sparse import csr_array

    for members in split_by_label(labels):
        if len(members) > 1:
            where = np.ix_(members, members)
            basis, factor = np.linalg.qr(vectors[:, members])
            block = np.triu(np.linalg.solve(factor.T, (factor @ blocks[where]).T).T)
            rotation = _best_rotation(block, 2.0**-46 * norm)
            if rotation is not None:
                basis, block = basis @ rotation, rotation.conj().T @ block @ rotation
            vectors[:, members], blocks[where] = basis, block
    is_single = np.bincount(labels)[labels] == 1
    vectors /= np.where(is_single, np.linalg.norm(vectors, axis=0), 1)
    return Clusters(vectors, np.linalg.inv(vectors), csr_array(blocks), labels)


def _best_rotation(block: Array, noise: float) -> Array | None:
    """Return a basis in which the moduli of the entries give a smaller disc, if there is one.

    In a Schur basis, six Jordan blocks of order 2 look like one of order 12. The singular vectors
    of [I; N/r; N²/r²; …] line up with the kernels of the powers of N, and so keep them apart.
    """
    size = len(block)
    rest = block - np.trace(block) / size * np.eye(size)
    if size < 3 or abs(np.triu(rest, 1)).max() < 64 * noise:
        return None
    probe = noise * np.cos(np.arange(size * size).reshape(size, size) ** 2.0)
    power, stack = rest / (2 * abs(np.linalg.eigvals(rest + probe)).max()), np.eye(size)
    for _ in range(5):
        stack, power = np.linalg.qr(np.vstack([stack, stack @ power])).R, power @ power
    if not np.isfinite(stack).all():
        return None
    rotation = np.linalg.svd(stack)[2][::-1].conj().T
    rotated = rotation.conj().T @ rest @ rotation
    return rotation if perron_root(abs(rotated) + noise) < perron_root(abs(rest) + noise) else None


def _cluster_errors(found: Clusters, errors: Array) -> Array:
    """Give each column the error of its cluster, which a Jordan block magnifies."""
    errors, blocks = np.nan_to_num(errors, nan=np.inf), abs(found.blocks).toarray()
    np.fill_diagonal(blocks, 0)
    for members in split_by_label(found.labels):
        if len(members) > 1:
            roots = np.sqrt(errors[members])
            errors[members] = perron_root(blocks[np.ix_(members, members)] + np.outer(roots, roots))
    return errors
