"""Rigid-body motion, and the slow modes that the rounding of a file makes of it.

The tests here are estimates. They only ever widen a disc, which keeps every claim true.
"""

from __future__ import annotations

import math

import numpy as np

from polymat_stability.modal.covering import Covering, Enclosure
from polymat_stability.modal.model import RoundedModel
from polymat_stability.verified.rounding import Array


def rigid_bodies(covering: Covering, model: RoundedModel) -> int:
    """Count the independent shapes in the disc that holds 0, if it is far below all oscillation."""
    enclosures, reach = covering
    for disc in enclosures if len(model.terms) == 3 else ():
        if abs(disc.centre) <= disc.radius:
            swinging = [abs(x.centre) for x in enclosures if abs(x.centre.imag) > x.radius]
            # If no mode is seen to swing, this disc may have swallowed them.
            scale = reach if reach < math.inf else abs(enclosures[-1].centre)
            if model.terms[0].nnz and disc.farthest > min(swinging, default=scale) / 10:
                return 0
            return int(np.linalg.matrix_rank(disc.shapes, rtol=1e-4))
    return 0


def lost_in_rounding(covering: Covering, model: RoundedModel, accuracy: float) -> list[Enclosure]:
    """Return the discs of the modes that errors of this relative size could move to 0.

    On each shape of such a disc, inertia, damping and the skew part of K do less work than the
    errors of K can. Negative damping would make the mode grow whatever those errors are.
    """
    stiffness, dampings, leading = model.terms[0], model.terms[1:-1], model.terms[-1]
    moduli, skew = abs(stiffness), stiffness - stiffness.conj().T

    def is_lost(disc: Enclosure) -> bool:
        shapes = disc.shapes / abs(disc.shapes).max(axis=0)
        sizes = abs(shapes)
        forces = abs(skew @ shapes) / 2 + sum(
            abs(term @ shapes) * np.power(abs(disc.centre), power)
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
        return [disc for disc in covering.enclosures if disc.nearest > 0 and is_lost(disc)]


def _work(shapes: Array, forces: Array) -> Array:
    return np.asarray((shapes.conj() * forces).real.sum(axis=0))


def joined_at_zero(
    covering: Covering, model: RoundedModel, slow: list[Enclosure]
) -> Covering | None:
    """Put such modes into one disc around 0, if they stand apart as rigid-body ones do, or diverge.

    Few digits can leave the lowest modes of a supported structure as uncertain. Those keep their
    discs, and the result is None.
    """
    # The disc must not hide growth that rounding does not explain.
    centres = {x.centre for x in slow}
    growing = (
        x for x in covering.enclosures if x.centre.real > x.radius and x.centre not in centres
    )
    limit = min((x.nearest for x in growing), default=math.inf)
    slow = [x for x in slow if _closing_radius(covering, x.farthest) < limit]
    radii = sorted({_closing_radius(covering, x.farthest) for x in slow}, reverse=True)
    diverging = [x.farthest for x in slow if x.centre.real > abs(x.centre.imag) + x.radius]
    for radius in radii:
        joined = _joined(covering, radius)
        if radius >= max(diverging, default=0) and rigid_bodies(joined, model):
            return joined
    return _joined(covering, radii[0]) if diverging else None


def _closing_radius(covering: Covering, radius: float) -> float:
    """Widen a disc around 0 until it holds each disc that it meets."""
    for nearest, farthest in sorted((disc.nearest, disc.farthest) for disc in covering.enclosures):
        if nearest <= radius:
            radius = max(radius, farthest)
    return radius


def _joined(covering: Covering, radius: float) -> Covering:
    """Replace the discs inside a circle around 0, which meets none, with its own."""
    shapes = np.hstack([disc.shapes for disc in covering.enclosures if disc.nearest <= radius])
    others = (disc for disc in covering.enclosures if disc.nearest > radius)
    return Covering((Enclosure(0j, radius, shapes), *others), covering.reach)
