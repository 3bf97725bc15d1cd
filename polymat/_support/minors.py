"""Determinants by expansion along one row after the other, for entries of any commutative ring.

Only the minors that use every finished column can contribute. In a band their number does not
depend on the size, each product has one small factor, and nothing is divided.
"""

from collections.abc import Callable, Mapping, Sequence
from operator import mul
from typing import Any

from polymat._support.progress import track

Rows = Sequence[Mapping[int, Any]]
"""For each row, its entries by column. Zeros may be left out."""

# Up to this size, looking for a display would be a good part of the work.
_QUICK = 4


def _finished_columns(rows: Rows) -> list[int]:
    """Return, for each row, the set of columns with no entry below it, as bits."""
    masks, finished = [], (1 << len(rows)) - 1
    for row in reversed(rows):
        masks.append(finished)
        for column in row:
            finished &= ~(1 << column)
    return masks[::-1]


def expansion_fits(rows: Rows, budget: float) -> bool:
    """Tell whether `by_minors` takes no more products than the budget."""
    subsets = {0}
    for row, finished in zip(rows, _finished_columns(rows), strict=True):
        budget -= sum(not used >> column & 1 for used in subsets for column in row)
        if budget < 0:
            return False
        grown = {used | 1 << column for used in subsets for column in row if not used >> column & 1}
        subsets = {used for used in grown if used & finished == finished}
    return True


def by_minors(rows: Rows, multiply: Callable[[Any, Any], Any] = mul) -> Any:
    """Return the determinant of one row or more, or None if their pattern makes it zero."""
    minors = {1 << column: entry for column, entry in rows[0].items()}
    steps = list(zip(rows, _finished_columns(rows), strict=True))
    for row, finished in track(steps[1:], "determinant") if len(rows) > _QUICK else steps[1:]:
        grown: dict[int, Any] = {}
        for column, entry in row.items():
            signed, bit = (entry, -entry), 1 << column
            for used, minor in minors.items():
                if not used & bit and (key := used | bit) & finished == finished:
                    term = multiply(minor, signed[(used >> column).bit_count() & 1])
                    grown[key] = grown[key] + term if key in grown else term
        minors = grown
    return minors.get((1 << len(rows)) - 1)
