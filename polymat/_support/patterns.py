"""What the places of the nonzero entries of a matrix tell: its blocks and its terms."""

from typing import Any, NamedTuple

import numpy as np

from polymat._support.powers_of_two import Array


class BlockTriangular(NamedTuple):
    """The finest block triangular form (Dulmage and Mendelsohn), of `block_count` blocks.

    Row k belongs to the block ``labels[k]``, and has the column ``partners[k]`` on the diagonal.
    """

    block_count: int
    labels: Array
    partners: Array


def block_triangular(pattern: Any) -> BlockTriangular | None:
    """Return the form of a sparse pattern, or None if each term of the determinant is zero."""
    from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

    partners = np.arange(pattern.shape[0])
    if not pattern.diagonal().all():
        partners = maximum_bipartite_matching(pattern, perm_type="column")
        if (partners < 0).any():
            return None
        pattern = pattern[:, partners]
    count, labels = connected_components(pattern, connection="strong")
    return BlockTriangular(count, labels, partners)


def highest_term(entry_degrees: Array) -> tuple[Array, Array] | None:
    """Return the rows and columns of a term of highest degree, or None if each term is zero."""
    from scipy.optimize import linear_sum_assignment

    gains = np.where(entry_degrees < 0, -np.inf, entry_degrees)
    try:
        return linear_sum_assignment(gains, maximize=True)
    except ValueError:
        return None


def split_by_label(labels: Array) -> list[Array]:
    """Return the indices that have each label, in the order of their first index."""
    order = np.argsort(labels, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
    return sorted(parts, key=lambda part: part[0])


def components(is_linked: Any) -> Array:
    """Label the connected components of a graph."""
    from scipy.sparse import csgraph, csr_array

    return csgraph.connected_components(csr_array(is_linked), directed=False)[1]


def row_and_column_components(pattern: Any) -> Array:
    """Label the rows, and after them the columns, alike where a chain of entries links them."""
    from scipy.sparse import block_array, csr_array

    links = csr_array(pattern)
    return components(block_array([[None, links], [links.T, None]]))
