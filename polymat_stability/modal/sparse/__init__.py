"""The lowest modes of a large sparse model of first or second order. `proof` has the argument."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from polymat import LimitError, limits
from polymat._support.progress import announce
from polymat_stability.modal.covering import Covering
from polymat_stability.modal.model import Obstacle, RoundedModel
from polymat_stability.modal.request import Request
from polymat_stability.modal.sparse import guesses
from polymat_stability.modal.sparse.band import estimated_band, require_in_range
from polymat_stability.modal.sparse.proof import Cut, bound_outside, cut_at, sparse_covering
from polymat_stability.modal.sparse.shifted import NotDefinite, Shifted

MOST_MODES = 300
"""Undamped modes below the cut. Time grows with their square, and then with their cube."""

# Unknowns × modes. The work takes 150 to 200 bytes for each.
_MOST_ENTRIES = 70_000_000
_ATTEMPTS = 4
_SHRINKINGS = 6
# τ as a part of the band. The first needs the fewest undamped modes.
# The second lowers the condition of F(τ) for a coarse accuracy. Only buckling calls for the others.
_SHIFTS = (1 / 16, 1 / 2, 1, 2)
_WIDENING, _FEW_MODES = 16, 40

_NOTHING = Covering((), 0.0)
_COUPLED = "damping or asymmetry couples the band too strongly to the modes beyond it"
_RUN_TOGETHER = "at this accuracy the discs of the sparse method run into each other"


class _TooManyModes(Exception):
    """Not even a good part of the band is affordable."""


class Outcome(NamedTuple):
    """The covering with the largest reach, and why it is not larger."""

    covering: Covering
    obstacle: str


def sparse_search(model: RoundedModel, request: Request) -> Outcome:
    """Prove as much of a request as can be proved. Raises `Obstacle` if it cannot even begin."""
    if len(model.terms) not in (2, 3):
        raise Obstacle(f"the sparse method needs degree 1 or 2, not {len(model.terms) - 1}")
    most = min(MOST_MODES, _MOST_ENTRIES // model.size)
    if request.count is None:
        return _shrinking(model, request, request.band, most)
    announce("estimating the band")
    band = estimated_band(model, min(request.count, most, model.size))
    found = _shrinking(model, request, band, most)
    # The undamped modes say too little where damping or rounding outweighs their stiffness.
    with suppress(Obstacle, LimitError):
        if found.obstacle.endswith((_RUN_TOGETHER, _COUPLED)) and _seems_narrow(model, band, most):
            wider = _shrinking(model, request, _WIDENING * band, most)
            found = max(found, wider, key=lambda outcome: outcome.covering.reach)
    return found


def _seems_narrow(model: RoundedModel, band: float, most: int) -> bool:
    """Tell whether a much wider band would still hold few modes."""
    return _WIDENING * band < estimated_band(model, min(_FEW_MODES, most, model.size))


def _shrinking(model: RoundedModel, request: Request, band: float, most: int) -> Outcome:
    """Search a band, or a narrower one if it holds too many modes."""
    estimate = None
    for _ in range(_SHRINKINGS):
        try:
            found = _search_band(model, request, band, most)
        except _TooManyModes:
            # The shift must follow the band down, or it would blur the modes that are left.
            announce("estimating the widest band")
            estimate = estimate or estimated_band(model, min(2 * most // 3, model.size))
            band = min(band / 3, estimate)
            continue
        is_shrunk = estimate is not None and found.obstacle and found.covering.reach >= band
        return found._replace(obstacle=_too_many(most)) if is_shrunk else found
    return Outcome(_NOTHING, _too_many(most))


def _too_many(most: int) -> str:
    return (
        f"a wider band needs more than {most} undamped modes, or holds the point −1/β at "
        "which the eigenvalues gather for a damping of βK"
    )


def _search_band(model: RoundedModel, request: Request, band: float, most: int) -> Outcome:
    """Try the shifts in turn, as long as a larger one may reach further."""
    require_in_range(math.log2(band))
    variable, best = round(math.log2(band)), Outcome(_NOTHING, "")
    for part in _SHIFTS:
        announce("verifying the stiffness")
        try:
            shifted = Shifted(model, part * math.ldexp(band, -variable), variable)
        except Obstacle as failure:
            best = best if best.covering.reach else Outcome(best.covering, str(failure))
            if isinstance(failure, NotDefinite) or part == _SHIFTS[0]:
                continue
            break
        try:
            found = _raise_cut(model, shifted, request, band, most)
        except (_TooManyModes, Obstacle, LimitError):
            if best.covering.reach:
                break
            raise
        del shifted
        best = max(found, best, key=lambda outcome: outcome.covering.reach)
        if part != _SHIFTS[0] or not found.obstacle.endswith(_RUN_TOGETHER):
            break
    return best


def _raise_cut(
    model: RoundedModel,
    shifted: Shifted,
    request: Request,
    band: float,
    most: int,
) -> Outcome:
    """Raise the cut until the request is met, or the band is if that is less."""
    announce("verifying the mass and the damping")
    radius = math.ldexp(band, -shifted.variable) + shifted.shift
    frequency, best, obstacle = 1.07 * radius, _NOTHING, ""
    for _ in range(_ATTEMPTS):
        cut, is_limited = _affordable_cut(shifted, frequency, most)
        try:
            covering = _cover(shifted, cut, radius, is_real=model.is_real)
        except LimitError as failure:  # a higher cut would need more memory still
            return Outcome(best, str(failure))
        except (Obstacle, np.linalg.LinAlgError) as failure:
            covering, obstacle = best, str(failure)
        else:
            obstacle = _COUPLED
        best = max(best, covering, key=lambda found: found.reach)
        if best.total == model.column_degrees.sum():  # as with a few masses on a massless frame
            best = best._replace(reach=math.inf)
        if request.is_met(best, is_real=model.is_real):
            return Outcome(best, "")
        if best.reach >= band and request.count is None:
            break
        reached = math.ldexp(covering.reach, -shifted.variable) + shifted.shift
        if shifted.stiffness_error > 1e-6 and (
            reached < cut.frequency / 4 or not covering.enclosures
        ):
            condition = shifted.norm / shifted.lowest
            obstacle = f"the stiffness has a condition near {condition:.0e}, so {_RUN_TOGETHER}"
            break
        if is_limited:
            obstacle = _too_many(most)
            break
        if request.count is not None:
            radius = max(radius, 1.2 * reached)
        frequency *= min(max(1.1 * radius / reached, 1.2), 2)
    return Outcome(best, obstacle)


def _affordable_cut(shifted: Shifted, frequency: float, most: int) -> tuple[Cut, bool]:
    """Return a cut at or below the frequency, and whether it had to be much lower."""
    announce("counting the undamped modes")
    for factor in 1, 1.01, 0.8, 0.6, 0.4:
        if (cut := cut_at(shifted, factor * frequency, most)) is not None:
            return cut, factor < 1
    raise _TooManyModes


def _cover(shifted: Shifted, cut: Cut, radius: float, *, is_real: bool) -> Covering:
    announce(f"computing {cut.soft} undamped modes")
    K = shifted.energy.matrix
    limits.check_memory(150 * K.shape[0] * cut.soft, f"a proof with {cut.soft} undamped modes")
    modes = guesses.undamped_modes(K - cut.matrix, K, shifted.energy_factors, cut.soft)
    announce("bounding the modes beyond the band")
    outside = bound_outside(shifted, cut, modes)
    announce("computing the modes")
    terms = shifted.stiffness.mid, shifted.damping.mid, shifted.mass.mid
    problem = guesses.Quadratic(terms, K, shifted.mass_dominator.matrix, shifted.factors.solve)
    count, tolerance = shifted.degree * cut.soft, max(shifted.stiffness_error / 2, 1e-11)
    guess = guesses.invariant_subspace(
        problem, modes, count, 0.3 / cut.frequency, 1 / radius, tolerance
    )
    announce("proving that none is missing")
    return sparse_covering(shifted, modes, outside, guess, is_real=is_real)
