"""Rigid-body motion, and the slow modes that the rounding of a file makes of it.

The tests here are estimates. They only ever widen a disc, which keeps every claim true.
"""

from __future__ import annotations

import math

import numpy as np

from polymat_stability.modal.covering import Covering, Spot
from polymat_stability.modal.model import RoundedModel
from polymat_stability.verified.rounding import Array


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

    On each shape of such a disc, inertia, damping and the skew part of K do less work than the
    errors of K can. Negative damping would make the mode grow whatever those errors are.
    """
    stiffness, dampings, leading = model.terms[0], model.terms[1:-1], model.terms[-1]
    moduli, skew = abs(stiffness), stiffness - stiffness.conj().T

    def is_lost(spot: Spot) -> bool:
        shapes = spot.shapes / abs(spot.shapes).max(axis=0)
        sizes = abs(shapes)
        forces = abs(skew @ shapes) / 2 + sum(
            abs(term @ shapes) * np.power(abs(spot.centre), power)
            for power, term in enumerate(model.terms[1:], start=1)
        )
        if not (_work(sizes, accuracy * (moduli @ sizes) - forces) > 0).all():
            return False
        signs = np.sign(_work(shapes, leading @ shapes))
        return all(
            (signs * _work(shapes, D @ shapes) >= -accuracy * _work(sizes, abs(D) @ sizes)).all()
            for D in dampings
        )

    with np.errstate(all="ignore"):
        return [spot for spot in covering.spots if spot.nearest > 0 and is_lost(spot)]


def _work(shapes: Array, forces: Array) -> Array:
    return np.asarray((shapes.conj() * forces).real.sum(axis=0))


def joined_at_zero(covering: Covering, model: RoundedModel, slow: list[Spot]) -> Covering | None:
    """Put such modes into one disc around 0, if they stand apart as rigid-body ones do, or diverge.

    Few digits can leave the lowest modes of a supported structure as uncertain. Those keep their
    discs, and the result is None.
    """
    # The disc must not hide growth that rounding does not explain.
    centres = {x.centre for x in slow}
    growing = (x for x in covering.spots if x.centre.real > x.radius and x.centre not in centres)
    limit = min((x.nearest for x in growing), default=math.inf)
    slow = [x for x in slow if _reach(covering, x.farthest) < limit]
    radii = sorted({_reach(covering, x.farthest) for x in slow}, reverse=True)
    diverging = [x.farthest for x in slow if x.centre.real > abs(x.centre.imag) + x.radius]
    for radius in radii:
        joined = _joined(covering, radius)
        if radius >= max(diverging, default=0) and rigid_bodies(joined, model):
            return joined
    return _joined(covering, radii[0]) if diverging else None


def _reach(covering: Covering, radius: float) -> float:
    """Widen a disc around 0 until it holds each disc that it meets."""
    for nearest, farthest in sorted((spot.nearest, spot.farthest) for spot in covering.spots):
        if nearest <= radius:
            radius = max(radius, farthest)
    return radius


def _joined(covering: Covering, radius: float) -> Covering:
    """Replace the discs inside a circle around 0, which meets none, with its own."""
    shapes = np.hstack([spot.shapes for spot in covering.spots if spot.nearest <= radius])
    others = (spot for spot in covering.spots if spot.nearest > radius)
    return Covering((Spot(0j, radius, shapes), *others), covering.horizon)
