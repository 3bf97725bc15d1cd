"""Where to put the next patches. A poor choice costs only time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from polymat_stability.modal.sparse.patch import MARGIN, Patch, Target
from polymat_stability.verified.rounding import Array
from polymat_stability.verified.window import Window

_MOST_CANDIDATES, _MOST_SAMPLES = 200, 2000


def first_target(window: Window) -> Target:
    """Aim at the middle of the window on the imaginary axis, near which the modes are expected."""
    if not window.low:
        return _off_the_axis(0j, 1.02 * window.high, 0)
    half = (window.high - window.low) / 2
    return _off_the_axis(1j * (window.low + half), 1.5 * half + window.high / 64, 0)


def _off_the_axis(centre: complex, radius: float, serial: int) -> Target:
    """Step aside from the axis, and from round numbers, where an eigenvalue would hurt."""
    offset = radius * (0.0537 + 0.0113j)
    return Target(complex(centre + offset), float(radius + abs(offset)), serial)


def expected_radii(patches: Sequence[Patch], points: Array) -> Array:
    """Guess the radius that a patch would reach around each point.

    The radius follows the distance to the nearest few dozen eigenvalues. So it changes little from
    that of a neighbour, and never faster than the point moves. To the right of the axis it grows.
    """
    nearby, most = np.full((2, len(points)), np.inf)
    for patch in patches:
        if patch.is_limited:
            distances, radius = abs(points - patch.centre), max(patch.radius, patch.expected / 4)
            most = np.minimum(most, radius + distances / MARGIN)
            nearby = np.minimum(nearby, radius + distances / 8)
    nearby = np.minimum(nearby, 2 * max(max(x.radius, x.expected) for x in patches))
    return np.minimum(most, np.maximum(nearby, points.real / MARGIN))


def next_targets(
    patches: Sequence[Patch], centres: Array, radii: Array, most: int, *, outwards: bool
) -> list[Target]:
    """Cover the small discs that are left, greedily, beginning where the patches are smallest."""
    reaches, targets = expected_radii(patches, centres), list[Target]()
    front = np.inf
    if outwards and len(centres):
        # What lies further out may turn out not to be wanted.
        front = abs(centres).min() + reaches[abs(centres).argmin()]
    while len(centres) and len(targets) < most and abs(centres).min() <= front:
        anchor = np.where(abs(centres) <= front, reaches, np.inf).argmin()
        distances = abs(centres - centres[anchor])
        candidates = np.flatnonzero(distances + radii[anchor] < 0.9 * reaches)
        candidates = np.r_[anchor, _thinned(candidates, _MOST_CANDIDATES)]
        near = np.flatnonzero(distances < 2 * reaches[candidates].max())
        near = _thinned(near, _MOST_SAMPLES)
        covers = abs(centres[candidates, None] - centres[near]) < 0.9 * reaches[candidates, None]
        chosen = candidates[(covers @ (radii[near] / reaches[near]) ** 2).argmax()]
        centre, reach = centres[chosen], reaches[chosen]
        # A small gap needs only a small patch, which is cheaper.
        ends = abs(centres - centre) + radii
        within = np.flatnonzero(ends < 1.5 * reach)
        needed = ends[np.r_[anchor, within]].max()
        targets.append(_off_the_axis(centre, 1.02 * needed, len(patches) + len(targets)))
        is_left = ends > 0.95 * reach
        is_left[anchor] = False
        centres, radii, reaches = centres[is_left], radii[is_left], reaches[is_left]
    return targets


def _thinned(indices: Array, most: int) -> Array:
    return indices[:: len(indices) // most + 1]
