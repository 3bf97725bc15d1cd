"""Rigid-body motion, and the slow modes that the rounding of a file makes of it.

The tests here are estimates. They only ever widen a disc, which keeps every claim true.
"""

from __future__ import annotations

import math

import numpy as np

from polymat_stability.modal.covering import Covering, Spot
from polymat_stability.modal.model import RoundedModel


def rigid_bodies(covering: Covering, model: RoundedModel) -> int:
    """Count the independent shapes in the disc that holds 0, if it is far below all oscillation."""
    spots, horizon = covering
    for spot in spots if len(model.terms) == 3 else ():
        if abs(spot.centre) <= spot.radius:
            swinging = [abs(x.centre) for x in spots if abs(x.centre.imag) > x.radius]
            # If no mode is seen to swing, this disc may have swallowed them.
            scale = horizon if horizon < math.inf else abs(spots[-1].centre)
            if model.terms[0].nnz and spot.farthest > min(swinging, default=scale) / 10:
                return 0
            return int(np.linalg.matrix_rank(spot.shapes, rtol=1e-4))
    return 0


def lost_in_rounding(covering: Covering, model: RoundedModel, accuracy: float) -> list[Spot]:
    """Return the discs of the modes that errors of this relative size could move to 0.

    On the shape of such a mode, inertia and damping do less work than the errors of K can.
    """
    moduli = abs(model.terms[0])

    def is_lost(spot: Spot) -> bool:
        shape = spot.shapes[:, 0] / abs(spot.shapes[:, 0]).max()
        forces = sum(
            abs(term @ shape) * np.power(abs(spot.centre), power)
            for power, term in enumerate(model.terms[1:], start=1)
        )
        return bool(abs(shape) @ (accuracy * (moduli @ abs(shape)) - forces) > 0)

    with np.errstate(all="ignore"):
        return [spot for spot in covering.spots if spot.nearest > 0 and is_lost(spot)]


def joined_at_zero(covering: Covering, model: RoundedModel, slow: list[Spot]) -> Covering | None:
    """Put such modes into one disc around 0, if they stand apart as rigid-body ones do, or diverge.

    Few digits can leave the lowest modes of a supported structure as uncertain. Those keep their
    discs, and the result is None.
    """
    # The disc must not hide growth that rounding does not explain.
    centres = {x.centre for x in slow}
    growing = (x for x in covering.spots if x.centre.real > x.radius and x.centre not in centres)
    limit = min((x.nearest for x in growing), default=math.inf)
    slow = [x for x in slow if x.farthest < limit]
    radii = sorted({x.farthest for x in slow}, reverse=True)
    diverging = [x.farthest for x in slow if x.centre.real > abs(x.centre.imag) + x.radius]
    for radius in radii:
        joined = _joined_up_to(covering, radius)
        if radius >= max(diverging, default=0) and rigid_bodies(joined, model):
            return joined
    return _joined_up_to(covering, radii[0]) if diverging else None


def _joined_up_to(covering: Covering, radius: float) -> Covering:
    """Replace the discs that meet the one of this radius around 0 with one that holds them."""
    inside = []
    for spot in sorted(covering.spots, key=lambda x: x.nearest):
        if spot.nearest <= radius:
            radius = max(radius, spot.farthest)
            inside.append(spot.shapes)
    others = (spot for spot in covering.spots if spot.nearest > radius)
    return Covering((Spot(0j, radius, np.hstack(inside)), *others), covering.horizon)
