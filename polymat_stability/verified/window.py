"""A window in the plane of s, and the parts of it that some open discs leave uncovered."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from polymat_stability.verified.rounding import Array

Disc: TypeAlias = tuple[complex, float]

# Relative to the moduli involved, this is more than the few roundings of each test below, and than
# those that turned a frequency into a modulus.
_SLACK = 2.0**-48
# Centres stay exact while they are fewer than 2**53 half sides from 0.
_MOST_BITS = 44
_MOST_SQUARES = 1_000_000


class Window(NamedTuple):
    """The s with ``low <= |s| <= high`` and ``-Re s <= damping * |s|``."""

    low: float
    high: float
    damping: float = 1.0

    def may_meet(self, centres: Array, radii: Array | float) -> Array:
        """Tell for closed discs whether they may hold a point of the window."""
        moduli = abs(centres)
        radii = radii + _SLACK * (moduli + radii)
        # Re s + damping·|s| changes by at most 1 + damping times the change of s.
        is_weak = centres.real + self.damping * moduli + (1 + self.damping) * radii >= 0
        return np.asarray(is_weak & (moduli + radii >= self.low) & (moduli - radii <= self.high))


def is_inside(centres: Any, radii: Any, centre: Any, radius: Any) -> Array:
    """Tell whether closed discs surely lie in open ones."""
    # A difference is rounded relative to itself.
    return np.asarray((abs(centres - centre) + radii) * (1 + _SLACK) < radius)


def is_inside_any(centres: Array, radii: Array | float, discs: list[Disc]) -> Array:
    """Tell for closed discs whether they surely lie in one of several open ones."""
    found = np.zeros(len(centres), bool)
    for disc in discs:
        found |= is_inside(centres, radii, *disc)
    return found


def uncovered(
    window: Window,
    discs: list[Disc],
    resolution: Callable[[Array], Array],
    *,
    upper_half: bool,
) -> tuple[Array, Array]:
    """Return the centres and radii of closed discs that hold all of the window that is not covered.

    Each is drawn around a square. A square is quartered until it misses the window, lies in one of
    the open `discs`, or has the `resolution` that is wanted there. At an edge it gets finer still.
    """
    half = 2.0 ** math.ceil(math.log2(window.high) + 2.0**-20) / 2
    corners = np.array([1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j])
    centres, found = half * corners[: 2 if upper_half else 4], [(np.zeros(0, complex), np.zeros(0))]
    while len(centres):
        radius = 1.4143 * half
        centres = centres[window.may_meet(centres, radius)]
        centres = centres[~is_inside_any(centres, radius, discs)]
        wanted = resolution(centres)
        is_bare = window.may_meet(centres, 0.0) & ~is_inside_any(centres, 0.0, discs)
        is_final = radius <= np.where(is_bare, wanted, wanted / 8)
        is_final |= (abs(centres) > 2.0**_MOST_BITS * half) | (half < 2.0**-900)
        is_final |= len(centres) > _MOST_SQUARES
        found.append((centres[is_final], np.full(is_final.sum(), radius)))
        half /= 2
        centres = (centres[~is_final, None] + half * corners).ravel()
    return np.concatenate([x for x, _ in found]), np.concatenate([x for _, x in found])
