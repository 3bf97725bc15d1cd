"""What the positions and degrees of the nonzero entries tell about a determinant."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from polymat._support.patterns import block_triangular, highest_term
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

    if (form := block_triangular(csr_array(pattern))) is None:
        return None
    count, labels, matched = form
    graph = csr_array(pattern[:, matched])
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
    term = highest_term(entry_degrees)
    return -1 if term is None else int(entry_degrees[term].sum())
