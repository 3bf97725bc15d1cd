"""Elimination of a sparse Hermitian H in dense fronts, and a bound on the norm of H − L D L*.

The columns are taken panel by panel (the multifrontal method). A *front* holds, for the columns of
one panel, the lower triangle of H less the terms of L D L* from all earlier panels. From it a guess
makes that panel of L and of D = diag(±1). The panel's terms for later columns are its *update*,
which waits for the front of its first row, and what is left of it there is passed on.

A front takes the union of the rows that its parts have, so no term is lost, whatever the order and
the panels are. They only choose the order in which the terms of each entry are added. The front
less the panel's own terms is therefore the computed H − L D L*, for whatever L the guess returns.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from polymat_stability.guesses.panels import Panel, factor_columns
from polymat_stability.verified.rounding import Array, product_rounding, upward

_STRIP = 64


def eliminate(hermitian: Any, order: Array, edges: list[int]) -> Iterator[tuple[Panel, Array]]:
    """Yield each panel for H in that order, with the columns of its front."""
    from scipy.linalg import get_blas_funcs

    size, triangle = hermitian.shape[0], _lower_triangle(hermitian, order)
    assert edges[0] == 0 and edges[-1] == size and all(a < b for a, b in pairwise(edges))
    add_square = get_blas_funcs("herk" if triangle.dtype.kind == "c" else "syrk", (triangle.data,))
    updates: list[list[tuple[Array, Array]]] = [[] for _ in edges]
    places = np.zeros(size, np.intp)
    for number, (start, stop) in enumerate(pairwise(edges)):
        pointers, pending = triangle.indptr[start : stop + 1], updates[number]
        entries, width = slice(pointers[0], pointers[-1]), stop - start
        rows = np.concatenate([triangle.indices[entries], *(part[0] for part in pending)])
        border = _distinct(rows[rows >= stop], places)
        places[start:stop], places[border] = np.arange(width), np.arange(width, width + len(border))
        columns = np.zeros((width + len(border), width), triangle.dtype, "F")
        rest = np.zeros((len(border), len(border)), triangle.dtype, "F")
        own = np.repeat(np.arange(width), np.diff(pointers))
        columns[places[triangle.indices[entries]], own] = triangle.data[entries]
        while pending:
            rows, update = pending.pop()
            split = int(np.searchsorted(rows, stop))
            _add(columns, places[rows], update[:, :split])
            _add(rest, places[rows[split:]] - width, update[split:, split:])
        top, below, negative = factor_columns(columns)
        yield Panel(start, border, top, below, negative), columns
        if border.size:
            signed = [(-1, below)]
            if negative.any():
                signed = [(-1, below[:, ~negative]), (1, below[:, negative])]
            for sign, part in signed:
                if part.size:
                    rest = add_square(sign, part, 1, rest, lower=True, overwrite_c=True)
            updates[bisect_right(edges, border[0]) - 1].append((border, rest))


def _lower_triangle(hermitian: Any, order: Array) -> Any:
    from scipy.sparse import csc_array

    assert (np.sort(order) == np.arange(hermitian.shape[0])).all()
    entries, places = hermitian.tocoo(), np.argsort(order).astype(np.int32)
    rows, columns = places[entries.row], places[entries.col]
    kept = rows >= columns
    return csc_array((entries.data[kept], (rows[kept], columns[kept])), hermitian.shape)


def _distinct(values: Array, scratch: Array) -> Array:
    """Return the distinct values, rising. Only those are sorted."""
    numbers = np.arange(len(values))
    scratch[values] = numbers
    return np.sort(values[scratch[values] == numbers]).astype(np.intp)


def _add(target: Array, places: Array, update: Array) -> None:
    """Add the first columns of a lower triangle, whose rows and columns have rising places."""
    count = update.shape[1]
    if not count:
        return
    if places[-1] - places[0] < len(places):
        target[places[0] : places[-1] + 1, places[0] : places[0] + count] += update
        return
    assert target.flags.f_contiguous, "a copy would lose the update"
    flat = target.T.reshape(-1)
    for first in range(0, count, _STRIP):
        last = min(first + _STRIP, count)
        where = places[first:last, None] * len(target) + places[first:]
        np.add.at(flat, where.ravel(), update[first:, first:last].T.ravel())


def negative_pivots(
    hermitian: Any, order: Array, edges: list[int], most: int | None
) -> tuple[int, float] | None:
    """Return the number of entries −1 in D and a bound on ‖H − L D L*‖, or None above `most`.

    The bound is the largest row sum. L is never held as a whole.
    """
    from scipy.linalg import get_blas_funcs

    size, count = hermitian.shape[0], 0
    sums, terms, lengths = np.zeros(size), abs(hermitian).sum(axis=1)[order], np.zeros(size)
    for (start, border, top, below, negative), front in eliminate(hermitian, order, edges):
        count += int(negative.sum())
        if most is not None and count > most:
            return None
        own, factor = np.arange(start, start + len(top)), np.concatenate([top, below])
        rows, signed = np.concatenate([own, border]), top * np.where(negative, -1, 1)
        (multiply,) = get_blas_funcs(("gemm",), (front,))
        residual = abs(multiply(-1, factor, signed, 1, front, trans_b=2, overwrite_c=True))
        residual[: len(top)] *= np.tri(len(top))
        sums[rows] += residual.sum(axis=1)
        sums[own] += residual.sum(axis=0)
        moduli = abs(factor)
        terms[rows] += np.einsum("ij,j", moduli, upward(moduli.sum(axis=0)))
        lengths[rows] += (factor != 0).sum(axis=1)
    # An entry in row i has at most one term for each nonzero entry in row i of L, and one from H.
    # Zeros add no error, and neither do the signs of D.
    rounding = product_rounding(lengths + 1, hermitian.data)
    return count, float(upward(sums + rounding * upward(terms)).max())
