"""A bound on the norm of H − L D L*, for a sparse factor L.

Nearly all the work lies in the long columns of L, and a sparse product does it thirty times more
slowly than BLAS. So those are multiplied out in dense fronts, as a multifrontal method would. The
fronts only choose the order in which the terms of each entry are added.
"""

from __future__ import annotations

from bisect import bisect_right
from itertools import pairwise
from typing import Any

import numpy as np

from polymat_stability.verified.rounding import TINY, Array, product_rounding, upward

_LONG_COLUMN = 64
_PANEL_WIDTH = 256


def residual_norm(hermitian: Any, lower: Any, pivots: Array) -> float:
    """Bound the 2-norm of the Hermitian H − L D L* by its largest row sum. L is held by columns."""
    from scipy.sparse import csc_array, diags_array

    lower, size = csc_array(lower), len(pivots)
    lower.sum_duplicates()
    is_long = np.diff(lower.indptr) > _LONG_COLUMN
    short = lower[:, ~is_long]
    rest = (hermitian - short @ diags_array(pivots[~is_long]) @ short.conj().T).tocoo()
    is_late = is_long.copy()
    is_late[lower.indices[np.repeat(is_long, np.diff(lower.indptr))]] = True
    waits = is_late[rest.row] & is_late[rest.col]
    sums = np.bincount(rest.row[~waits], abs(rest.data[~waits]), size).astype(float)
    if is_late.any():
        late, places = np.flatnonzero(is_late), np.cumsum(is_late) - 1
        waits &= rest.row >= rest.col
        entries = rest.data[waits], (places[rest.row[waits]], places[rest.col[waits]])
        sums[late] += _row_sums_by_fronts(
            csc_array(entries, shape=(len(late),) * 2),
            lower[:, late][late],
            (pivots * is_long)[late],
        )
    # An entry in row i has at most one term for each entry in row i of L, and one from H. Each
    # term is rounded twice, which counts as one more.
    moduli, ones = abs(lower), np.ones(size)
    terms = abs(hermitian) @ ones + moduli @ upward(upward(abs(pivots)) * upward(moduli.T @ ones))
    rounding = product_rounding(np.bincount(lower.indices, minlength=size) + 2, lower)
    # A product with a pivot may underflow, and is then magnified by an entry of any row of L. The
    # last term covers that in the largest sum, if not in each.
    return float(upward(sums + rounding * terms + TINY * upward(moduli @ ones)).max())


def _row_sums_by_fronts(triangle: Any, lower: Any, pivots: Array) -> Array:
    """Return the row sums of the computed |S − L D L*|, given the lower triangle of S."""
    size = len(pivots)
    # A panel is a run of columns in which each has an entry in the row of the next.
    starts = np.flatnonzero(np.r_[True, lower.diagonal(-1) == 0])
    edges = [x for a, b in pairwise([*starts, size]) for x in range(a, b, _PANEL_WIDTH)] + [size]
    updates: list[list[tuple[Array, Array]]] = [[] for _ in edges]
    sums, places = np.zeros(size), np.zeros(size, np.intp)
    for panel, (start, stop) in enumerate(pairwise(edges)):
        width, pending = stop - start, updates[panel]
        parts = [_columns(matrix, start, stop) for matrix in (lower, triangle)]
        is_present = np.zeros(size, bool)
        for rows in np.arange(start, stop), *(part[0] for part in (*parts, *pending)):
            is_present[rows] = True
        rows = np.flatnonzero(is_present)
        if rows[0] < start:
            return np.full(size, np.inf)  # L is not lower triangular
        places[rows] = np.arange(len(rows))
        factor = np.zeros((len(rows), width), lower.dtype)
        factor[places[parts[0][0]], parts[0][1]] = parts[0][2]
        # In any other layout `reshape` would copy, and lose the updates.
        front = np.ascontiguousarray((factor * -pivots[start:stop]) @ factor.conj().T)
        front[places[parts[1][0]], parts[1][1]] += parts[1][2]
        while pending:
            indices, update = pending.pop()
            chosen = places[indices]
            front.reshape(-1)[(chosen[:, None] * len(rows) + chosen).ravel()] += update.ravel()
        finished = np.tril(abs(front[:, :width]))
        sums[rows] += finished.sum(axis=1)
        sums[start:stop] += finished.sum(axis=0)
        if len(rows) > width:
            parent = bisect_right(edges, rows[width]) - 1
            updates[parent].append((rows[width:], front[width:, width:]))
    return sums


def _columns(matrix: Any, start: int, stop: int) -> tuple[Array, Array, Array]:
    """Return the rows, the columns counted from `start`, and the values of some entries."""
    pointers = matrix.indptr[start : stop + 1]
    span = slice(pointers[0], pointers[-1])
    columns = np.repeat(np.arange(stop - start), np.diff(pointers))
    return matrix.indices[span], columns, matrix.data[span]
