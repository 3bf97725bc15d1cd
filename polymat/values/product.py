"""The product of polynomial matrices, in the form in which it is cheapest."""

from __future__ import annotations

import itertools
import operator
from functools import reduce
from typing import TypeVar

from polymat.exact.blas.product import Sizes, height, multiply, plan_product
from polymat.values import words
from polymat.values.indexing import Shape
from polymat.values.matrix import Matrix
from polymat.values.storage import PolyStorage

Stored = TypeVar("Stored", bound=PolyStorage)


def product(left: Stored, right: Stored, shape: Shape) -> Stored:
    """Return the product of two nonzero matrices over one field."""
    field = left.field
    # The products of coefficients grow with the square of the degree, those of entries do not.
    by_entries = field.is_exact and min(left.degree, right.degree) >= min(64, 12 * max(shape))
    if words.has_words(field) and (found := _in_words(left, right, shape, by_entries)) is not None:
        return found
    if by_entries:
        lines = itertools.product(left.raw_rows(), zip(*right.raw_rows(), strict=True))
        sums = [reduce(operator.add, map(operator.mul, *pairs)) for pairs in lines]
        return left.from_raw_entries(field, shape, sums)
    first, second = ([term.raw for term in part.coefficients] for part in (left, right))
    terms = field.convolve(first, second)
    return left.from_matrices(field, shape, [Matrix.from_raw(field, raw) for raw in terms])


def _in_words(left: Stored, right: Stored, shape: Shape, by_entries: bool) -> Stored | None:
    """Return the product from NumPy, or None if FLINT is faster or the numbers are too long."""
    (rows, columns), inner, modulus = shape, left.shape[1], left.field.characteristic
    sizes = Sizes(left.degree + 1, right.degree + 1, rows, inner, columns)
    # What NumPy may take, in nanoseconds. The constants are measured.
    length = sizes.left + sizes.right - 1
    if by_entries:
        budget = (
            rows * inner * columns * (600 + 5 * length**1.25 * (1 + modulus.bit_length() // 24))
        )
    else:
        budget = sizes.left * sizes.right * (1000 + rows * columns * (4 + 0.7 * inner))
    counts = (left, sizes.left * rows * inner), (right, sizes.right * inner * columns)
    for part, count in counts:
        if part.raw_words(convert=False) is None:
            # Whoever has an operand in FLINT only is likely to want the product there.
            budget -= words.READ_COST * count + words.WRITE_COST * length * rows * columns / 2
        elif by_entries:
            budget += words.WRITE_COST / 6 * count
        elif not part.has_raw_matrices():
            budget += words.WRITE_COST * count
    if budget < 15_000:
        return None
    first = left.raw_words()
    if first is None or (second := right.raw_words()) is None:
        return None
    heights = height(first, modulus), height(second, modulus)
    plan = plan_product(sizes, heights, modulus)
    if plan is None or plan.cost > budget:
        return None
    return left.from_raw_words(left.field, shape, multiply(first, second, heights, modulus, plan))
