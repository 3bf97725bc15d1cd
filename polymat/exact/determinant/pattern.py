"""What the positions and degrees of the nonzero entries tell about a determinant."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from polymat.fields import Array


def permutation_sign(permutation: Sequence[int]) -> int:
    """Return the sign of a permutation of 0, …, n − 1."""
    order, sign = list(permutation), 1
    for position in range(len(order)):
        while (target := order[position]) != position:
            order[position], order[target] = order[target], target
            sign = -sign
    return sign


def diagonal_blocks(pattern: Array) -> list[tuple[Array, Array]] | None:
    """Return the rows and columns of each diagonal block of a block triangular arrangement.

    Each block is ordered for a narrow band (reverse Cuthill–McKee). None means that every term of
    the determinant has a zero factor.
    """
    from scipy.sparse import csgraph, csr_array

    size = len(pattern)
    if pattern.diagonal().all():
        matched = np.arange(size)
    else:
        matched = csgraph.maximum_bipartite_matching(csr_array(pattern), perm_type="column")
        if (matched < 0).any():
            return None
    graph = csr_array(pattern[:, matched])
    count, labels = csgraph.connected_components(graph, connection="strong")
    order = csgraph.reverse_cuthill_mckee(graph)
    blocks = []
    for label in range(count):
        candidates = np.flatnonzero(labels == label), order[labels[order] == label]
        rows = min(candidates, key=lambda rows: _bandwidth(pattern[np.ix_(rows, matched[rows])]))
        blocks.append((rows, matched[rows]))
    return blocks


def _bandwidth(pattern: Array) -> int:
    rows, columns = np.nonzero(pattern)
    return int(np.abs(rows - columns).max())


def highest_term_degree(entry_degrees: Array) -> int:
    """Return the highest degree of a term of the determinant, or −1 if all terms vanish."""
    from scipy.optimize import linear_sum_assignment

    try:
        term = linear_sum_assignment(np.where(entry_degrees < 0, np.inf, -entry_degrees))
    except ValueError:
        return -1
    return int(entry_degrees[term].sum())
