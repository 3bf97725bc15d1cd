"""Discs in the plane of s that account for every eigenvalue below a modulus, the reach."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from polymat._support.patterns import components, split_by_label
from polymat_stability.verified.circles import meeting
from polymat_stability.verified.discs import Group, middle
from polymat_stability.verified.rounding import UNIT, Array, times_powers_of_two, upward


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
        own = math.nextafter(self.centre.real - self.radius, -math.inf)
        return max(own, self.growth) if self.multiplicity else self.growth

    @property
    def multiplicity(self) -> int:
        """The number of eigenvalues."""
        return int(self.shapes.shape[1])

    @property
    def nearest(self) -> float:
        """A lower bound on the moduli in the disc, which is not positive if it holds 0."""
        return abs(self.centre) * (1 - 8 * UNIT) - self.radius * (1 + 8 * UNIT)

    @property
    def farthest(self) -> float:
        """An upper bound on the moduli in the disc."""
        return (abs(self.centre) + self.radius) * (1 + 8 * UNIT)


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
        modulus = abs(centre)
        if radius < 0.9 * modulus:
            # The image of a disc is a disc. Its centre errs by under 16 roundings, which the
            # factor, at most 5.3, magnifies; the radius has the room that `upward` leaves.
            ratio = radius / modulus
            factor = 1 / (1 - ratio * ratio)
            width = ratio * factor / modulus + UNIT * (2 * shift + 16 * factor**2 / modulus)
            point = complex(times_powers_of_two(np.array(shift + factor / centre), variable))
            # The last term covers underflow in the change of units.
            width = float(np.ldexp(upward(width), variable)) + 2.0**-1070
            if np.isfinite([point, width]).all():
                enclosures.append(Enclosure(point, width, shapes[:, members]))
                continue
        nearest = (1 - 2.0**-48) / (modulus + radius) - shift * (1 + 2.0**-48)
        nearest = float(np.ldexp(nearest, variable)) if nearest > 0 else 0.0  # also for NaN
        reach = min(reach, nearest, np.finfo(float).max)
    return tidied(enclosures, reach if reach > 2.0**-1000 else 0.0, is_real=is_real)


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
        centres, radii = (np.array([disc[k] for disc in enclosures]) for k in (0, 1))
        parts = split_by_label(components(meeting(centres, radii)))
        if len(parts) == len(enclosures):
            break
        enclosures = [_joined([enclosures[k] for k in part]) for part in parts]
    kept = sorted(
        (disc for disc in enclosures if disc.multiplicity), key=lambda disc: disc.farthest
    )
    while kept and kept[-1].farthest >= reach:
        reach = min(reach, max(kept.pop().nearest, 0.0))
    return Covering(_by_modulus(kept), reach)


def _joined(enclosures: Sequence[Enclosure]) -> Enclosure:
    if len(enclosures) == 1:
        return enclosures[0]
    centre = middle(np.array([disc.centre for disc in enclosures]))
    radius = max(abs(disc.centre - centre) + disc.radius for disc in enclosures) * (1 + 8 * UNIT)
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
