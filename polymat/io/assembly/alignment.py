"""Gives the exported matrices of one model the same unknowns, in the same order.

A program lists only the unknowns at which a matrix has entries, so that the mass matrix of a beam
may have fewer rows than its stiffness.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from polymat._support.notes import note
from polymat.errors import FileFormatError, ShapeError
from polymat.io.listings import Dense, Listing, key_labels
from polymat.io.variables import Term


@note
def without_labels() -> str:
    """Word a matrix without labels beside labelled ones."""
    return "it has no labels, and is taken to be sorted by node and direction"


@note
def aligned_by_labels(missing: int, size: int) -> str:
    """Word a matrix that has only some of the model's unknowns."""
    return f"aligned by its labels; it is zero at {missing} of {size} unknowns"


@note
def read_as_triplets(base: int, extent: tuple[int, int], shape: tuple[int, int]) -> str:
    """Word the first index and the shape that a list of entries was given."""
    text = f"read as triplets, counted from {base}"
    if extent == shape:
        return text
    return "{}; they reach to {}×{}, and the rest of {}×{} is zero".format(text, *extent, *shape)


def aligned(terms: list[Term]) -> tuple[list[Term], tuple[str, ...] | None]:
    """Return the coefficients on common unknowns, and the names of these if there are any."""
    values = [term.value for term in terms]
    listings = [x for x in values if isinstance(x, Listing)]
    keyed = [x.keys for x in listings if x.keys is not None]
    names = {x.labels for x in values if isinstance(x, (Listing, Dense)) and x.labels is not None}
    if len(names) > 1:
        raise FileFormatError("the matrices name different unknowns: export them from one model")
    labels = names.pop() if names else None
    if keyed:
        is_shared = all(np.array_equal(x, keyed[0]) for x in keyed)
        keys = keyed[0] if is_shared else np.unique(np.concatenate(keyed))
        values, labels = [_on_keys(x, keys) for x in values], key_labels(keys)
    if any(x.is_open for x in listings):
        values = _closed(terms, values)
    return [term._replace(value=value) for term, value in zip(terms, values, strict=True)], labels


def _on_keys(value: Any, keys: Any) -> Any:
    if not isinstance(value, Listing):
        return value
    if value.keys is None:
        return value.noting(without_labels())
    if not (missing := keys.size - value.keys.size):
        return value
    places = np.searchsorted(keys, value.keys)
    if value.values.size:
        value = value.noting(aligned_by_labels(missing, keys.size))
    rows, columns = places[value.rows], places[value.columns]
    return replace(value, rows=rows, columns=columns, shape=(keys.size, keys.size), keys=keys)


def _closed(terms: list[Term], values: list[Any]) -> list[Any]:
    """Settle the first index and the shape of plain triplets, for all their files at once.

    One file alone cannot tell: a single dashpot need touch neither the first unknown nor the last.
    """
    lists = {k: x for k, x in enumerate(values) if isinstance(x, Listing) and x.is_open}
    from_zero = [x for x in lists.values() if min(x.rows.min(), x.columns.min()) == 0]
    usual = 0 if from_zero else 1
    bases = {k: usual if x.first_index is None else x.first_index for k, x in lists.items()}
    height, width = (max(x.shape[axis] - bases[k] for k, x in lists.items()) for axis in (0, 1))
    guessed = max((max(x.shape) for x in lists.values() if x.first_index is None), default=0)
    if from_zero and guessed > max(max(x.shape) for x in from_zero):
        raise FileFormatError(
            "some of the triplets count from 0, and others seem to count from 1: number them alike"
        )
    fixed = [
        x.shape or (1, 1) for k, x in enumerate(values) if k not in lists and hasattr(x, "shape")
    ]
    if fixed:
        height, width = fixed[0]
    elif len(values) > 1:  # those of a system are square
        height = width = max(height, width)
    closed = list(values)
    for k, listing in lists.items():
        base = bases[k]
        rows, columns = (size - base for size in listing.shape)
        if rows > height or columns > width:
            raise ShapeError(
                f"{terms[k].label} has entries up to row {rows} and column {columns}, "
                f"but another coefficient is {height}×{width}"
            )
        remark = read_as_triplets(base, (rows, columns), (height, width))
        listing = replace(listing, rows=listing.rows - base, columns=listing.columns - base)
        closed[k] = replace(listing, shape=(height, width), is_open=False).noting(remark)
    return closed
