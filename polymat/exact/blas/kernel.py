"""The Popov basis of a kernel modulo a small prime.

This is the iterative approximant basis of Beckermann and Labahn, in the block form of Giorgi,
Jeannerod and Villard. P is a weak Popov basis of the columns with F·p ≡ 0 modulo s^k, and R is
F·P/s^k. A step takes the columns in the order of their leading terms. One whose constant term in R
depends on earlier ones has it cancelled; the others are multiplied by s.

Every kernel vector is P·c with R·c = 0. So once the nonzero columns of R have independent constant
terms, the other columns of P are a basis of the kernel, and no order need be known in advance.

Each column is one row of an array, packed by power and then by entry. P/s^k is stored from its
highest power down, so that, as in R, a column that is multiplied by s stays in its place. No sum
has more products than F has rows, so all is exact if the prime has that `capacity`.
"""

from __future__ import annotations

from bisect import bisect
from contextlib import suppress

import numpy as np
from flint import fmpz_mat, nmod_mat

from polymat.exact.blas.residues import reduce
from polymat.fields import Array, Raw


def popov_kernel(stack: Array, prime: int) -> Array:
    """Return the stack of the right kernel, for a stack of residues that is not empty."""
    _, rows, count = stack.shape
    rest = np.array(stack.transpose(2, 0, 1), order="C").reshape(count, -1)
    basis, leads, active = np.eye(count, 4 * count), list(range(count)), list(range(count))
    finished: dict[int, Array] = {}
    stop = count
    while active:
        active.sort(key=leads.__getitem__)
        start = stop - (leads[active[-1]] // count + 1) * count
        held, free, relations = _relations(rest[:, :rows], active, prime)
        left = reduce(relations @ rest[:, rows:], prime)
        lowered = reduce(relations @ basis[:, start:stop], prime)
        if stop + count > basis.shape[1]:
            basis = np.hstack([basis, np.zeros_like(basis)])
        rest[free, :-rows], rest[free, -rows:] = left, 0
        basis[free, start + count : stop + count], basis[free, start : start + count] = lowered, 0
        stop += count
        for column in held:
            leads[column] += count
        if not left.size or np.count_nonzero(left[:, 0]) < len(free):
            is_left = left.any(axis=1)
            for column, vector in zip(free[~is_left], lowered[~is_left], strict=True):
                finished[leads[column]] = vector.reshape(-1, count)[::-1].ravel()
            active = held + free[is_left].tolist() if is_left.any() else []
        if rest.shape[1] > rows and not np.count_nonzero(rest[:, -rows:]):
            rest = rest[:, :-rows]
    return _normalised(finished, count, prime)


def _relations(terms: Array, order: list[int], prime: int) -> tuple[list[int], Array, Array]:
    """Return the rows that are independent of earlier ones, the others, and a relation for each."""
    length, held = terms.shape[1], None
    # Moving numbers to FLINT and back is most of the cost, and an inverse may move the fewest.
    if 2 * len(order) >= 3 * length:
        with suppress(ZeroDivisionError):
            vectors = terms.take(order, axis=0)
            inverse = _read(_written(vectors[:length], prime).inv().entries(), prime)
            weights = reduce(vectors[length:] @ inverse.reshape(length, length), prime)
            held, others = order[:length], order[length:]
    if held is None:
        echelon, rank = _written(terms.take(order, axis=0).T, prime).rref()
        held, others, numbers = [], [], []
        for index, name in enumerate(order):
            if len(held) < rank and echelon[len(held), index]:
                held.append(name)
            else:
                others.append(name)
                numbers += [echelon[row, index] for row in range(rank)]
        weights = _read(numbers, prime).reshape(len(others), rank)
    free = np.array(others, int)
    relations = np.zeros((len(free), len(terms)))
    relations[np.arange(len(free)), free] = 1
    relations[:, held] = -weights
    return held, free, relations


def _written(matrix: Array, prime: int) -> nmod_mat:
    rows, columns = matrix.shape
    return nmod_mat(fmpz_mat(rows, columns, matrix.astype(np.int64).ravel().tolist()), prime)


def _read(numbers: list[Raw], prime: int) -> Array:
    return reduce(np.fromiter(map(int, numbers), float, len(numbers)), prime)


def _normalised(finished: dict[int, Array], count: int, prime: int) -> Array:
    """Return the stack of the Popov basis, for monic packed vectors by their leading positions."""
    leads = sorted(finished)
    top = max(leads, default=0)
    vectors = np.zeros((len(leads), (top // count + 1) * count))
    for vector, lead in zip(vectors, leads, strict=True):
        vector[: lead + 1] = finished[lead][: lead + 1]
    # Each multiple of a leading term is cancelled in all higher vectors, from the top down.
    terms = ((x, index) for index, lead in enumerate(leads) for x in range(lead, top, count))
    for position, index in sorted(terms, reverse=True):
        higher = vectors[bisect(leads, position) :, position - leads[index] : position + 1]
        if (factors := higher[:, -1:]).any():
            higher[:] = reduce(higher - factors * vectors[index, : leads[index] + 1], prime)
    by_pivot = np.argsort([lead % count for lead in leads])
    return vectors[by_pivot].reshape(len(leads), top // count + 1, count).transpose(1, 2, 0)
