"""Discs in the plane of s that account for every eigenvalue below a modulus, the reach."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from polymat._support.patterns import components, split_by_label
from polymat_stability.verified import circles
from polymat_stability.verified.discs import Group
from polymat_stability.verified.rounding import Array


class Enclosure(NamedTuple):
    """A closed disc with as many eigenvalues as `shapes` has columns. The first is a mode shape."""

    centre: complex
    radius: float
    shapes: Array
    growth: float = -math.inf
    """One of the eigenvalues is known to have at least this real part."""

    @property
    def least_growth(self) -> float:
        """The best lower bound on the largest real part in the disc."""
        own = circles.real_parts(self.centre, self.radius)[0]
        return max(own, self.growth) if self.multiplicity else self.growth

    @property
    def multiplicity(self) -> int:
        """The number of eigenvalues."""
        return int(self.shapes.shape[1])

    @property
    def nearest(self) -> float:
        """A lower bound on the moduli in the disc, which is not positive if it holds 0."""
        return circles.least_modulus(self.centre, self.radius)

    @property
    def farthest(self) -> float:
        """An upper bound on the moduli in the disc."""
        return circles.largest_modulus(self.centre, self.radius)


class Covering(NamedTuple):
    """Disjoint discs, by modulus. They end below the `reach`; no other eigenvalue is below it."""

    enclosures: tuple[Enclosure, ...]
    reach: float

    @property
    def total(self) -> int:
        """The number of eigenvalues in the discs."""
        return sum(disc.multiplicity for disc in self.enclosures)


def inverted(
    groups: Iterable[Group], shapes: Array, shift: float, variable: int, *, is_real: bool
) -> Covering:
    """Map disjoint discs around all values of μ = 1/(s/2**variable − shift) to the plane of s."""
    enclosures, reach = [], np.inf
    for members, centre, radius in groups:
        if (image := circles.inverse_image(centre, radius, shift, variable)) is not None:
            enclosures.append(Enclosure(*image, shapes[:, members]))
        else:
            reach = min(reach, circles.least_inverse_modulus(centre, radius, shift, variable))
    return tidied(enclosures, reach, is_real=is_real)


def tidied(enclosures: Sequence[Enclosure], reach: float, *, is_real: bool) -> Covering:
    """Join discs that meet, and give up those that meet the reach. Discs only ever grow.

    For a real matrix the mirror image of each disc is added, empty, so the result is symmetric.
    """
    if is_real:
        mirrored = (
            Enclosure(x.centre.conjugate(), x.radius, x.shapes[:, :0], growth=x.least_growth)
            for x in enclosures
        )
        enclosures = [*enclosures, *mirrored]
    while enclosures:
        parts = split_by_label(components(circles.meeting(*_centres_and_radii(enclosures))))
        if len(parts) == len(enclosures):
            break
        enclosures = [_joined([enclosures[k] for k in part]) for part in parts]
    kept = sorted(
        (disc for disc in enclosures if disc.multiplicity), key=lambda disc: disc.farthest
    )
    while kept and kept[-1].farthest >= reach:
        reach = min(reach, max(kept.pop().nearest, 0.0))
    return Covering(_by_modulus(kept), reach)


def _centres_and_radii(enclosures: Sequence[Enclosure]) -> tuple[Array, Array]:
    return np.array([x.centre for x in enclosures]), np.array([x.radius for x in enclosures])


def _joined(enclosures: Sequence[Enclosure]) -> Enclosure:
    if len(enclosures) == 1:
        return enclosures[0]
    centre, radius = circles.around_all(*_centres_and_radii(enclosures))
    # A wide disc, as of another diagonal block, must not hide the growth in a narrow one.
    growth = max(disc.least_growth for disc in enclosures)
    return Enclosure(centre, radius, np.hstack([disc.shapes for disc in enclosures]), growth=growth)


def _by_modulus(enclosures: Iterable[Enclosure]) -> tuple[Enclosure, ...]:
    return tuple(sorted(enclosures, key=lambda x: (abs(x.centre), x.centre.real, -x.centre.imag)))


def spliced(low: Covering, high: Covering) -> Covering:
    """Take the smallest eigenvalues from one covering and the others from another.

    Where a circle around 0 has the first discs of `low` inside and the last of `high` outside, and
    these stand for the same number of eigenvalues as the first discs of `high`, none is missing.
    """
    if high.reach < low.reach:
        return low

    def blur(enclosures: Sequence[Enclosure]) -> list[float]:
        return list(
            accumulate((x.multiplicity * np.log(x.radius) for x in enclosures), initial=0.0)
        )

    def counts(enclosures: Sequence[Enclosure]) -> list[int]:
        return list(accumulate((x.multiplicity for x in enclosures), initial=0))

    ends = list(accumulate((x.farthest for x in low.enclosures), max, initial=-np.inf))
    starts = list(accumulate((x.nearest for x in high.enclosures[::-1]), min, initial=high.reach))
    places = {count: place for place, count in enumerate(counts(high.enclosures))}
    low_blur, high_blur = blur(low.enclosures), blur(high.enclosures)
    _, taken, dropped = min(
        (low_blur[taken] - high_blur[places[count]], taken, places[count])
        for taken, count in enumerate(counts(low.enclosures))
        if count in places
        and ends[taken] < starts[-1 - places[count]]
        # A cut between the two members of a pair would spoil the symmetry.
        and (taken in (0, len(low.enclosures)) or ends[taken] < low.enclosures[taken].nearest)
    )
    return Covering(low.enclosures[:taken] + high.enclosures[dropped:], high.reach)
