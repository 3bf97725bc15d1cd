"""SuperLU's factors, unless they would not fit in memory.

SuperLU finds that out only after minutes of work, or never, where the system ends the process
first. So the entries of the factors are counted beforehand, from the elimination tree.
"""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from polymat import LimitError, limits
from polymat_stability.guesses import Array

_REMEDY = "use a machine with more, or a coarser or reduced model"
_SMALL = 1000  # up to this size even full factors take only some megabytes


def sparse_lu(matrix: Any, **options: Any) -> Any:
    """Return what ``splu`` does. A `RuntimeError` means a singular matrix, and nothing else."""
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    matrix = csc_array(matrix)
    work = f"the sparse factorisation of {matrix.shape[0]:,} unknowns"
    try:
        _require_room(matrix, work)
        return splu(matrix, **options)
    except (MemoryError, RuntimeError, SystemError) as error:
        # SciPy reports a shortage beyond 2 GB as invalid arguments, since its size overflows.
        if isinstance(error, RuntimeError) and not re.search("(?i)alloc|memory", str(error)):
            raise
        raise LimitError(f"{work} ran out of memory: {_REMEDY}") from None


def _require_room(matrix: Any, work: str) -> None:
    from scipy.sparse import csc_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    def require(entries: float) -> None:
        # Each entry of L has its like in U, and both have an index.
        limits.check_memory(2 * (matrix.dtype.itemsize + 4) * entries, work, _REMEDY)

    def fits(entries: float) -> bool:
        try:
            require(entries)
        except LimitError:
            return False
        return True

    if matrix.shape[0] <= _SMALL or fits(matrix.shape[0] ** 2 / 2):
        return
    pattern = csc_array((np.ones(matrix.nnz, bool), matrix.indices, matrix.indptr), matrix.shape)
    if fits(_envelope(pattern, np.arange(matrix.shape[0]))):
        return
    pattern = pattern + pattern.T
    if not fits(_envelope(pattern, np.argsort(reverse_cuthill_mckee(pattern, True)))):
        require(factor_entries(pattern, _minimum_degree(pattern)))


def _envelope(pattern: Any, places: Array) -> int:
    """Return the size of a banded factor, which SuperLU's order seldom exceeds."""
    columns = np.flatnonzero(np.diff(pattern.indptr))
    if not columns.size:
        return 0
    highest = np.minimum.reduceat(places[pattern.indices], pattern.indptr[columns])
    return int(abs(places[columns] - highest).sum(dtype=np.int64)) + places.size


def _minimum_degree(pattern: Any) -> Array:
    """Return the place of each unknown in SuperLU's order, from factors that drop everything."""
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import spilu

    dominant = (pattern * 2.0**-60 + eye_array(pattern.shape[0])).tocsc()
    options = {"SymmetricMode": True}
    return np.asarray(
        spilu(dominant, 1, 1, "basic", "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).perm_c
    )


def factor_entries(pattern: Any, places: Array) -> int:
    """Count the entries of the Cholesky factor of a symmetric pattern, in the given order.

    Row i of the factor holds the paths in the elimination tree from the entries of row i up to i.
    Taken in preorder, each path adds its part below the common ancestor with the one before.
    """
    size, entries = places.size, pattern.tocoo()
    rows, columns = places[entries.row].astype(np.int64), places[entries.col]
    rows, columns = rows[rows > columns], columns[rows > columns]
    ranks, depths = _preorder(_elimination_tree(rows, columns, size))
    own = np.arange(size)
    keys = np.sort(np.append(rows * size + ranks[columns], own * size + ranks))
    is_pair = keys[1:] // size == keys[:-1] // size
    firsts, lasts = keys[:-1][is_pair] % size + 1, keys[1:][is_pair] % size
    # Between two nodes in preorder, the highest is a child of their common ancestor.
    least = np.empty(size, np.int64)
    least[ranks] = depths
    total, levels = size + int((least[lasts] + 1).sum()), np.frexp(lasts - firsts + 1)[1] - 1
    for level in range(levels.max(initial=-1) + 1):
        kept, span = levels == level, 2**level  # `least` is over this many from each place on
        total -= int(np.minimum(least[firsts[kept]], least[lasts[kept] - span + 1]).sum())
        least = np.minimum(least[:-span], least[span:])
    return total


def _elimination_tree(rows: Array, columns: Array, size: int) -> list[int]:
    """Return each node's parent, or −1. A forest that joins the same nodes as early will do."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    places = rows.astype(np.int32), columns.astype(np.int32)
    forest = minimum_spanning_tree(csr_array((rows.astype(float), places), (size, size))).tocoo()
    ends = np.maximum(forest.row, forest.col), np.minimum(forest.row, forest.col)
    parents, tops = [-1] * size, list(range(size))
    for row, node in sorted(zip(ends[0].tolist(), ends[1].tolist(), strict=True)):
        while tops[node] != node:
            tops[node], node = row, tops[node]
        parents[node] = tops[node] = row
    return parents


def _preorder(parents: list[int]) -> tuple[Array, Array]:
    """Return the rank and the depth of each node of a forest whose parents come last."""
    size = len(parents)
    counts, ranks, depths, free = [1] * (size + 1), [0] * size, [0] * (size + 1), [0] * (size + 1)
    for node, parent in enumerate(parents):
        counts[parent] += counts[node]
    for node in reversed(range(size)):
        parent = parents[node]
        ranks[node], depths[node] = free[parent], depths[parent] + 1
        free[parent], free[node] = free[parent] + counts[node], free[parent] + 1
    return np.array(ranks), np.array(depths[:size])
