"""One list of disjoint discs from patches that overlap, and so see some eigenvalues twice.

Join all discs of all patches until they are disjoint. If a joined disc lies inside one patch, its
eigenvalues are exactly those that this patch has in the discs that went into it. If it lies inside
none, its count is unknown, and it is a *hole*. Any other point of any patch is no eigenvalue.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from polymat_stability.modal.covering import Enclosure, tidied
from polymat_stability.modal.sparse.patch import Patch
from polymat_stability.verified.window import Disc, is_inside


class Merged(NamedTuple):
    """Disjoint discs by modulus, and the holes. No other eigenvalue lies in the open `patches`."""

    enclosures: tuple[Enclosure, ...]
    holes: list[Disc]
    patches: list[Disc]


def merged(patches: Sequence[Patch], *, is_real: bool) -> Merged:
    """Count each eigenvalue once. Of a real matrix, the mirror image of a patch is a patch too."""
    patches = [patch for patch in patches if patch.radius]
    sources = [(patch, False) for patch in patches]
    sources += [(patch, True) for patch in patches if is_real]
    discs = [(_mirrored(x.centre, flip), x.radius) for x, flip in sources]
    members = [
        (owner, disc, flip)
        for owner, (patch, flip) in enumerate(sources)
        for disc in patch.enclosures
    ]
    # In the place of its shapes, each disc carries its number through the joining.
    numbered = [
        Enclosure(_mirrored(disc.centre, flip), disc.radius, np.array([[number]]))
        for number, (_, disc, flip) in enumerate(members)
    ]
    centres, radii = np.array([x[0] for x in discs]), np.array([x[1] for x in discs])
    enclosures, holes = [], []
    for joined in tidied(numbered, np.inf, is_real=False).enclosures:
        if is_real and joined.centre.imag < 0:
            continue
        owners = np.flatnonzero(is_inside(centres, joined.radius, joined.centre, radii))
        if not len(owners):
            holes += [
                (x, joined.radius) for x in {joined.centre, _mirrored(joined.centre, is_real)}
            ]
            continue
        inside = [members[number] for number in joined.shapes[0]]
        views = [[x[1:] for x in inside if x[0] == owner] for owner in owners]
        sharpest = min(views, key=lambda view: max((x.radius for x, _ in view), default=0))
        own = [_mirror_image(disc) if flip else disc for disc, flip in sharpest]
        enclosures += _within(joined, own, is_real=is_real)
    return Merged(tidied(enclosures, np.inf, is_real=False).enclosures, holes, discs)


def _within(joined: Enclosure, own: list[Enclosure], *, is_real: bool) -> list[Enclosure]:
    """Return one patch's discs in a joined one, and for a real matrix those in its mirror image."""
    if not own:
        return []
    is_its_own_image = is_real and not joined.centre.imag
    found = list(tidied(own, np.inf, is_real=is_its_own_image).enclosures)
    if not all(is_inside(x.centre, x.radius, joined.centre, joined.radius) for x in found):
        found = [joined._replace(shapes=np.hstack([x.shapes for x in own]))]
    if is_real and not is_its_own_image:
        found += [_mirror_image(disc) for disc in found]
    return found


def _mirrored(point: complex, flip: bool) -> complex:
    return point.conjugate() if flip else point


def _mirror_image(disc: Enclosure) -> Enclosure:
    return disc._replace(centre=disc.centre.conjugate(), shapes=disc.shapes.conj())
