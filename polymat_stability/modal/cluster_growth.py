"""Growth inside the discs that meet the axis, from the sums of their eigenvalues."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from polymat_stability.guesses.clusters import Clusters
from polymat_stability.modal.covering import Covering, Enclosure, inverted
from polymat_stability.verified.cluster_sums import positive_mean
from polymat_stability.verified.discs import Group
from polymat_stability.verified.rounding import Array, Ball

# An undamped symmetric structure has many clusters, and rounding puts half of them on the right.
_MOST_CLUSTERS = 6


class Diagonalised(NamedTuple):
    """The pencil sB − A, with s in units of ``2**variable``, as the dense method has split it.

    With X the vectors of the `guess`, ``left @ (A - shift * B) @ X`` is near I.
    """

    A: Ball
    B: Ball
    guess: Clusters
    left: Array
    shift: float
    variable: int


def with_cluster_growth(
    covering: Covering, groups: Sequence[Group], pencil: Diagonalised, *, is_real: bool
) -> Covering:
    """Record in a covering the growth that is proved inside the groups from which it was made."""
    enclosures = list(covering.enclosures)
    for members, disc in _promising(groups, pencil):
        Y, block = pencil.left.copy(), pencil.guess.blocks[np.ix_(members, members)].toarray()
        try:
            Y[members] = np.linalg.solve(block, Y[members])
        except np.linalg.LinAlgError:
            continue
        X = pencil.guess.vectors
        mean = positive_mean(pencil.A, pencil.B, X, Y, members, disc.centre, disc.radius)
        unit = np.ldexp(1.0, pencil.variable)
        # In this range the change of units is exact.
        if mean is not None and 2.0**-1000 < mean * unit < math.inf:
            for centre in {disc.centre, disc.centre.conjugate() if is_real else disc.centre}:
                _record(enclosures, centre * unit, float(mean * unit))
    return covering._replace(enclosures=tuple(enclosures))


def _promising(groups: Sequence[Group], pencil: Diagonalised) -> list[tuple[Array, Enclosure]]:
    """Return the undecided clusters whose computed mean is furthest right, beside their radius."""
    values, found = pencil.guess.blocks.diagonal(), []
    for group in (x for x in groups if len(x.members) > 1):
        no_shapes = np.zeros((0, len(values)))
        for disc in inverted([group], no_shapes, pencil.shift, 0, is_real=False).enclosures:
            mean = pencil.shift + (1 / values[group.members]).real.mean()
            if mean > 0 and abs(disc.centre.real) <= disc.radius:
                found.append((mean / disc.radius, group.members, disc))
    found.sort(key=lambda entry: -entry[0])
    return [(members, disc) for _, members, disc in found[:_MOST_CLUSTERS]]


def _record(enclosures: list[Enclosure], centre: complex, growth: float) -> None:
    """Discs only ever grow, and stay disjoint: the one that holds the centre holds the cluster."""
    for place, disc in enumerate(enclosures):
        if abs(disc.centre - centre) < disc.radius:
            enclosures[place] = disc._replace(growth=max(disc.growth, growth))
