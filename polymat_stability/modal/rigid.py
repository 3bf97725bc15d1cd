"""Rigid-body motion, and the modes whose side the rounding of a file may decide.

All here is judged from computed shapes. It may start a second search or widen a disc, which keeps
every claim true.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from polymat_stability.modal.covering import Covering, Enclosure, tidied
from polymat_stability.modal.model import RoundedModel
from polymat_stability.verified.rounding import UNIT, Array, hermitian_part
from polymat_stability.verified.sparse_signs import is_semidefinite

_MOST_BODIES = 6


def rigid_bodies(covering: Covering, model: RoundedModel) -> int:
    """Count the shapes in the disc around 0 whose stiffness is within the errors of K."""
    disc = _apart_at_zero(covering, model)
    if disc is None:
        return 0
    stiffness, weights = model.terms[0], np.sqrt(abs(model.terms[2].diagonal()))
    weighted = disc.shapes * (weights / weights.max() if weights.any() else weights + 1)[:, None]
    if not np.isfinite(weighted).all():
        return 0
    _, sizes, rows = np.linalg.svd(weighted, full_matrices=False)
    is_kept = sizes > 1e-4 * sizes[0]
    basis = disc.shapes @ (rows[is_kept].conj().T / sizes[is_kept])
    reduced = basis.conj().T @ (stiffness @ basis)
    if not (reduced.size and np.isfinite(reduced).all()):
        return 0
    _, energies, rows = np.linalg.svd(reduced)
    moduli = abs(basis @ rows.conj().T)
    errors = _work(moduli, model.radii[0] @ moduli + 8 * UNIT * (abs(stiffness) @ moduli))
    # A shape is itself accurate to about 1e-12, which matters where its own rows of K are empty.
    inverse_mass = np.divide(1, weights**2, out=np.zeros(model.size), where=weights > 0)
    noise = 1e-24 * (abs(stiffness.diagonal()) * inverse_mass).max() * weights.max() ** 2
    return int((energies <= errors + noise).sum())


def _apart_at_zero(covering: Covering, model: RoundedModel) -> Enclosure | None:
    """Return the disc that holds 0, if it is far below all oscillation of a second-order model."""
    enclosures, reach = covering.enclosures, covering.reach
    disc = next((x for x in enclosures if abs(x.centre) <= x.radius), None)
    if disc is None or len(model.terms) != 3:
        return None
    swinging = [abs(x.centre) for x in enclosures if abs(x.centre.imag) > x.radius]
    # If no mode is seen to swing, this disc may have swallowed them.
    scale = reach if reach < math.inf else abs(enclosures[-1].centre)
    is_wide = model.terms[0].nnz and disc.farthest > min(swinging, default=scale) / 10
    return None if is_wide else disc


def may_change_side(
    enclosures: Sequence[Enclosure], model: RoundedModel, *, is_sharp: bool
) -> list[Enclosure]:
    """Return the discs whose side the errors of the model may decide.

    If K and M are Hermitian, rounding keeps them so, and the side follows from the signs of x*Kx,
    Re x*Dx and x*Mx. Otherwise a second search that `is_sharp` should decide. For one whose discs
    are far too wide, the eigenvalue's change is estimated to first order.
    """
    if not enclosures:
        return []
    owners = np.repeat(np.arange(len(enclosures)), [x.multiplicity for x in enclosures])
    shapes = _normalised(np.hstack([disc.shapes for disc in enclosures]))
    moduli = abs(shapes)
    errors = np.array([_work(moduli, radius @ moduli) for radius in model.radii])
    forces = [term @ shapes for term in model.terms]
    if _is_symmetric(model):
        energies = abs(np.array([_work(shapes, force) for force in forces]))
        if is_sharp and len(forces) == 3 and not _may_be_passive(model):
            # Positive and negative damping may nearly cancel, and the shape moves with K and M.
            movement = np.nansum(errors[::2] / energies[::2], axis=0)
            errors[1] += np.minimum(4 * movement, 0.5) * _work(moduli, abs(model.terms[1]) @ moduli)
        is_firm = ((energies > errors) | (errors == 0)).all(axis=0)
    elif is_sharp:
        return list(enclosures)
    else:
        values = np.array([disc.centre for disc in enclosures])[owners]
        slopes = sum(k * values ** (k - 1) * force for k, force in enumerate(forces) if k)
        # The left vector is near one of these two, unless the model is far from symmetric.
        slope = np.minimum(*(abs((y * slopes).sum(axis=0)) for y in (shapes, shapes.conj())))
        change = sum(abs(values) ** k * error for k, error in enumerate(errors))
        is_firm = abs(values.real) * slope > change
    return [enclosures[k] for k in np.unique(owners[~is_firm])]


def _is_symmetric(model: RoundedModel) -> bool:
    """Tell whether the degree is at most 2, and the first and last coefficients are Hermitian."""
    ends = model.terms[0], model.terms[-1]
    return len(model.terms) <= 3 and not any((term != term.conj().T).nnz for term in ends)


def _normalised(shapes: Array) -> Array:
    return np.asarray(shapes / abs(shapes).max(axis=0))


def lost_in_rounding(covering: Covering, model: RoundedModel) -> list[Enclosure]:
    """Return the discs of the modes that the errors of the model could move to 0.

    On each shape of such a disc, inertia, damping and the skew part of K do less work than the
    errors of K can. Negative damping would make the mode grow whatever those errors are.
    """
    stiffness, leading = model.terms[0], model.terms[-1]
    skew, is_symmetric = stiffness - stiffness.conj().T, _is_symmetric(model)

    def is_lost(disc: Enclosure) -> bool:
        shapes = _normalised(disc.shapes)
        sizes = abs(shapes)
        forces = [
            term @ shapes * np.power(disc.centre, power)
            for power, term in enumerate(model.terms[1:], start=1)
        ]
        if is_symmetric:  # gyroscopic forces then do no work
            work = sum(abs((shapes.conj() * force).sum(axis=0)) for force in forces)
        else:
            work = _work(sizes, sum(map(abs, forces), abs(skew @ shapes) / 2))
        if not (work < _work(sizes, model.radii[0] @ sizes)).all():
            return False
        signs = np.sign(_work(shapes, leading @ shapes))
        return all(
            (signs * _work(shapes, D @ shapes) >= -_work(sizes, radius @ sizes)).all()
            for D, radius in zip(model.terms[1:-1], model.radii[1:-1], strict=True)
        )

    with np.errstate(all="ignore"):
        return [disc for disc in covering.enclosures if disc.nearest > 0 and is_lost(disc)]


def _work(shapes: Array, forces: Array) -> Array:
    return np.asarray((shapes.conj() * forces).real.sum(axis=0))


def widened_to_axis(
    covering: Covering, model: RoundedModel, slow: list[Enclosure]
) -> Covering | None:
    """Leave the oscillations undecided whose damping may have either sign, or return None.

    Rounding may give a `slow` mode quite another shape, which matters if some damping is negative.
    """
    if len(model.terms) != 3 or not _is_symmetric(model):
        return None
    reshaped = {x.centre for x in slow if x.centre.real < 0}
    if reshaped and _may_be_passive(model):
        reshaped = set()

    def is_lost(disc: Enclosure) -> bool:
        shapes = _normalised(disc.shapes)
        errors = _work(abs(shapes), model.radii[1] @ abs(shapes))
        is_within = (abs(_work(shapes, model.terms[1] @ shapes)) < errors).all()
        if abs(disc.centre.real) <= disc.radius:  # the sum of a cluster is its damping
            return bool(is_within) and disc.growth > 0
        swings = abs(disc.centre.real) < abs(disc.centre.imag)
        return swings and bool(is_within or disc.centre in reshaped)

    lost = list(map(is_lost, covering.enclosures))
    discs = [
        x._replace(radius=max(abs(x.centre.real), x.radius), growth=-math.inf) if is_wider else x
        for x, is_wider in zip(covering.enclosures, lost, strict=True)
    ]
    return tidied(discs, covering.reach, is_real=model.is_real) if any(lost) else None


def _may_be_passive(model: RoundedModel) -> bool:
    """Tell whether the damping is semidefinite, or its errors could make it so."""
    from scipy.sparse import diags_array

    damping = hermitian_part(model.terms[1]) * np.sign(model.terms[2].diagonal().real.sum())
    return is_semidefinite((damping + diags_array(2 * model.radii[1].sum(axis=1))).tocsr())


def joined_at_zero(
    covering: Covering, model: RoundedModel, slow: list[Enclosure]
) -> Covering | None:
    """Put such modes into one disc around 0, if they stand apart as rigid-body ones do, or creep.

    Few digits can leave the lowest modes of a supported structure as uncertain. If they oscillate,
    they keep their discs, and the result is None.
    """
    # The disc must not hide growth that rounding does not explain.
    centres = {x.centre for x in slow}
    growing = (
        x for x in covering.enclosures if x.centre.real > x.radius and x.centre not in centres
    )
    limit = min((x.nearest for x in growing), default=math.inf)
    slow = [x for x in slow if _closing_radius(covering, x.farthest) < limit]
    radii = sorted({_closing_radius(covering, x.farthest) for x in slow}, reverse=True)
    creeping = [x.farthest for x in slow if abs(x.centre.real) > abs(x.centre.imag) + x.radius]
    for radius in radii:
        joined = _joined(covering, radius)
        # Where only so few modes are known, nothing shows that they do not stand apart.
        is_alone = len(joined.enclosures) == 1 and joined.total <= 2 * _MOST_BODIES
        if radius >= max(creeping, default=0) and (is_alone or _apart_at_zero(joined, model)):
            return joined
    return _joined(covering, radii[0]) if creeping else None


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
    return covering._replace(enclosures=(Enclosure(0j, radius, shapes), *others))
