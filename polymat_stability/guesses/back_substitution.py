"""Eigenvectors of a block triangular matrix polynomial, from those of its diagonal blocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from graphlib import TopologicalSorter
from typing import Any

import numpy as np

from polymat._support.patterns import split_by_label
from polymat_stability.guesses import Array
from polymat_stability.guesses.sparse_lu import sparse_lu

_DENSE_SIZE, _ENTRIES_AT_ONCE = 128, 2**21


def complete_shapes(
    terms: Sequence[Any], labels: Array, values: Array, shapes: Array, scale: float
) -> None:
    """Add to each column of `shapes` the response of the blocks that its own one drives.

    `labels` gives the block of each row and column of the sparse `terms`, and `scale` the least
    modulus that is typical of an eigenvalue.
    """
    # A driven block may have the same eigenvalue. Just beside it, its own shape then prevails.
    points = values + 2.0**-46 * (abs(values) + scale / 16)
    for members in _driven_blocks(terms, labels):
        rows = [term[members] for term in terms]
        drivers = np.setdiff1d(np.concatenate([row.indices for row in rows]), members)
        active = np.flatnonzero(shapes[drivers].any(axis=0))
        driving, at = shapes[np.ix_(drivers, active)], points[active]
        forces = sum(row[:, drivers] @ driving * at**k for k, row in enumerate(rows) if row.nnz)
        response = _solved([row[:, members] for row in rows], at, np.asarray(forces))
        shapes[np.ix_(members, active)] -= np.where(np.isfinite(response), response, 0)
        # Along a chain of such blocks the response would overflow.
        large = active[abs(response).max(axis=0) > 2.0**100]
        shapes[:, large] /= abs(shapes[:, large]).max(axis=0)


def _driven_blocks(terms: Sequence[Any], labels: Array) -> Iterator[Array]:
    """Yield the members of each block that others drive, after those that drive it.

    Blocks of one unknown that do not drive each other come together.
    """
    pairs = np.unique(labels[np.hstack([term.nonzero() for term in terms])], axis=1)
    drivers: dict[int, list[int]] = {}
    for driven, driver in pairs[:, pairs[0] != pairs[1]].T.tolist():
        drivers.setdefault(driven, []).append(driver)
    members = {int(labels[part[0]]): part for part in split_by_label(labels)}
    sorter = TopologicalSorter(drivers)
    sorter.prepare()
    while ready := sorter.get_ready():
        blocks = [members[label] for label in ready if label in drivers]
        singles = [block for block in blocks if len(block) == 1]
        yield from (block for block in blocks if len(block) > 1)
        for start in range(0, len(singles), _DENSE_SIZE):
            yield np.concatenate(singles[start : start + _DENSE_SIZE])
        sorter.done(*ready)


def _solved(terms: Sequence[Any], points: Array, forces: Array) -> Array:
    """Solve with the block at each point for that column of the forces. A failure leaves zeros."""
    size, response = len(forces), np.zeros(forces.shape, complex)
    present = [(power, term) for power, term in enumerate(terms) if term.nnz]
    if all(term.nnz == np.count_nonzero(term.diagonal()) for term in terms):
        return np.asarray(forces / sum(np.outer(x.diagonal(), points**k) for k, x in present))
    with suppress(RuntimeError, np.linalg.LinAlgError):
        if len(present) == 1:
            power, term = present[0]
            return np.asarray(sparse_lu(term.astype(complex)).solve(forces) / points**power)
        if size > _DENSE_SIZE:
            for k, point in enumerate(points):
                factors = sparse_lu(sum(term * point**power for power, term in present))
                response[:, k] = factors.solve(forces[:, k])
            return response
        dense, width = [(k, term.toarray()) for k, term in present], _ENTRIES_AT_ONCE // size**2
        for start in range(0, len(points), width):
            chosen = slice(start, start + width)
            stack = sum(term * points[chosen, None, None] ** power for power, term in dense)
            response[:, chosen] = np.linalg.solve(stack, forces.T[chosen, :, None])[..., 0].T
    return response
