"""The lowest modes of a large sparse model of first or second order. `proof` has the argument."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np

from polymat import LimitError, limits
from polymat_stability.modal.covering import Covering
from polymat_stability.modal.model import Obstacle, RoundedModel, scaled
from polymat_stability.modal.progress import Announce
from polymat_stability.modal.request import Request
from polymat_stability.modal.sparse import guesses
from polymat_stability.modal.sparse.proof import Cut, bound_outside, cut_at, sparse_covering
from polymat_stability.modal.sparse.shifted import NotDefinite, Shifted
from polymat_stability.verified.rounding import hermitian_part
from polymat_stability.verified.sparse_inertia import factorise, unit_diagonal_exponents

MOST_MODES = 300
"""Undamped modes below the cut. Time grows with their square, and then with their cube."""

# Unknowns × modes. The work takes 150 to 200 bytes for each.
_MOST_ENTRIES = 70_000_000
_ATTEMPTS = 4
_SHRINKINGS = 6
_MOST_OCTAVES = 200
_OUT_OF_RANGE = "the band is beyond the range of the sparse method"


class _TooManyModes(Exception):
    """Not even a good part of the band is affordable."""


class Outcome(NamedTuple):
    """The covering with the largest reach, and why it is not larger."""

    covering: Covering
    obstacle: str


def sparse_search(model: RoundedModel, request: Request, announce: Announce) -> Outcome:
    """Prove as much of a request as can be proved. Raises `Obstacle` if that is nothing."""
    if len(model.terms) not in (2, 3):
        raise Obstacle(f"the sparse method needs degree 1 or 2, not {len(model.terms) - 1}")
    band, most = request.band, min(MOST_MODES, _MOST_ENTRIES // model.size)
    if request.count is not None:
        announce("estimating the band")
        band = _estimated_band(model, min(request.count, most, model.size))
    estimate = None
    for _ in range(_SHRINKINGS):
        try:
            found = _search_band(model, request, band, most, announce)
        except _TooManyModes:
            # The shift must follow the band down, or it would blur the modes that are left.
            announce("estimating the widest band")
            estimate = estimate or _estimated_band(model, min(2 * most // 3, model.size))
            band = min(band / 3, estimate)
            continue
        is_shrunk = estimate is not None and found.obstacle and found.covering.horizon >= band
        return found._replace(obstacle=_too_many(most)) if is_shrunk else found
    raise Obstacle(_too_many(most))


def _too_many(most: int) -> str:
    return (
        f"a wider band needs more than {most} undamped modes, or holds the point −1/β at "
        "which the eigenvalues gather for a damping of βK"
    )


def _search_band(
    model: RoundedModel, request: Request, band: float, most: int, announce: Announce
) -> Outcome:
    """Raise the cut until the request is met, or the band is if that is less."""
    announce("verifying the stiffness")
    shifted = _shifted(model, band)
    announce("verifying the mass and the damping")
    radius = math.ldexp(band, -shifted.variable) + shifted.shift
    frequency, best, obstacle = 1.07 * radius, Covering((), 0.0), ""
    for _ in range(_ATTEMPTS):
        cut, is_limited = _affordable_cut(shifted, frequency, most, announce)
        try:
            covering = _cover(shifted, cut, radius, announce, is_real=model.is_real)
        except (Obstacle, LimitError, np.linalg.LinAlgError) as failure:
            covering, obstacle = best, str(failure)
        else:
            obstacle = "damping or asymmetry couples the band too strongly to the modes beyond it"
        best = max(best, covering, key=lambda found: found.horizon)
        if request.is_met(best, is_real=model.is_real):
            return Outcome(best, "")
        if best.horizon >= band and request.count is None:
            break
        reached = math.ldexp(covering.horizon, -shifted.variable) + shifted.shift
        if shifted.doubt > 1e-6 and (reached < cut.frequency / 4 or not covering.spots):
            obstacle = (
                f"the stiffness has a condition near {shifted.norm / shifted.lowest:.0e}, so at "
                "this accuracy the discs of the sparse method run into each other"
            )
            break
        if is_limited:
            obstacle = _too_many(most)
            break
        if request.count is not None:
            radius = max(radius, 1.2 * reached)
        frequency *= min(max(1.1 * radius / reached, 1.2), 2)
    if not best.horizon:
        raise Obstacle(obstacle)
    return Outcome(best, obstacle)


def _estimated_band(model: RoundedModel, count: int) -> float:
    """Return a little more than the modulus of that many undamped modes."""
    stiffness, mass = (hermitian_part(model.terms[k]) for k in (0, -1))
    degree, logs = len(model.terms) - 1, np.log2(abs(stiffness.diagonal() / mass.diagonal()))
    logs = logs[np.isfinite(logs)]
    scale = float(np.median(logs if len(logs) else degree * model.scales))
    if abs(scale) > 2 * degree * _MOST_OCTAVES:
        raise Obstacle(_OUT_OF_RANGE)
    # This shift makes a free body definite. Only a finely meshed beam has its modes below it.
    shift = 2.0 ** (scale - 30)
    ratio = _shifted_undamped(stiffness, shift * mass, count)
    if not ratio:
        shift = _definite_shift(stiffness, mass, shift)
        ratio = _shifted_undamped(stiffness, shift * mass, count)
    elif ratio <= 16 and (finer := _shifted_undamped(stiffness, shift / 2**14 * mass, count)) > 16:
        shift, ratio = shift / 2**14, finer
    if not ratio:
        raise Obstacle(
            "the sparse method needs a semidefinite mass that makes the stiffness definite, which "
            "multipliers spoil"
        )
    # The band holds the buckling modes. If there are only rigid-body modes, a narrower one than
    # `least` would leave F(τ) too ill-conditioned.
    least = 0 if ratio > 16 else max(shift, 2.0 ** (scale - 18))
    return float(1.02 * max(shift * ratio, least) ** (1 / degree))


def _definite_shift(stiffness: Any, mass: Any, too_small: float) -> float:
    """Outweigh buckling, or a rigid-body stiffness of few digits, by a factor of two to four."""
    shifts = [too_small * 2.0**octave for octave in range(1, 42)]
    place = bisect_left(
        shifts, True, hi=len(shifts) - 1, key=lambda x: _lifted(stiffness, x * mass) is not None
    )
    return 2 * shifts[place]


def _lifted(stiffness: Any, mass: Any) -> tuple[Any, Any, Any] | None:
    """Return M and K + M, scaled, and the factors of that sum, if it seems definite."""
    lifted, sign = stiffness + mass, np.sign(mass.diagonal().real.sum())
    if not (sign * lifted.diagonal().real > 0).all():
        return None
    exponents = unit_diagonal_exponents(lifted.diagonal())
    lifted, mass = (sign * scaled(x, exponents, exponents) for x in (lifted, mass))
    factors = factorise(lifted)
    return (mass, lifted, factors) if factors and (factors.U.diagonal().real > 0).all() else None


def _shifted_undamped(stiffness: Any, mass: Any, count: int) -> float:
    """Estimate the highest of that many lowest eigenvalues of K + M against M, or return 0."""
    if (pencil := _lifted(stiffness, mass)) is None:
        return 0.0
    try:
        values = guesses.largest_pairs(*pencil, count, 5e-2)[0]
    except ValueError:  # of LAPACK, or for an overflow
        return 0.0
    if not 0 < values.max(initial=0) < math.inf:
        return 0.0
    return float(1 / values[values > 1e-14 * values.max()].min())


def _shifted(model: RoundedModel, band: float) -> Shifted:
    """Shift by a sixteenth of the band, or by more where real eigenvalues on the right need it."""
    if not 2.0**-_MOST_OCTAVES < band < 2.0**_MOST_OCTAVES:
        raise Obstacle(_OUT_OF_RANGE)
    variable = round(math.log2(band))
    shift = math.ldexp(band, -variable) / 16
    for factor in 1, 8:
        try:
            return Shifted(model, factor * shift, variable)
        except NotDefinite:
            continue
    return Shifted(model, 32 * shift, variable)


def _affordable_cut(
    shifted: Shifted, frequency: float, most: int, announce: Announce
) -> tuple[Cut, bool]:
    """Return a cut at or below the frequency, and whether it had to be much lower."""
    announce("counting the undamped modes")
    for factor in 1, 1.01, 0.8, 0.6, 0.4:
        if (cut := cut_at(shifted, factor * frequency, most)) is not None:
            return cut, factor < 1
    raise _TooManyModes


def _cover(
    shifted: Shifted, cut: Cut, radius: float, announce: Announce, *, is_real: bool
) -> Covering:
    announce(f"computing {cut.soft} undamped modes")
    K = shifted.energy.matrix
    limits.check_memory(150 * K.shape[0] * cut.soft, f"a proof with {cut.soft} undamped modes")
    modes = guesses.undamped_modes(K - cut.matrix, K, shifted.energy_factors, cut.soft)
    announce("bounding the modes beyond the band")
    outside = bound_outside(shifted, cut, modes)
    announce("computing the modes")
    terms = shifted.stiffness.mid, shifted.damping.mid, shifted.mass.mid
    problem = guesses.Quadratic(terms, K, shifted.mass_dominator.matrix, shifted.factors.solve)
    count, tolerance = shifted.degree * cut.soft, max(shifted.doubt / 2, 1e-11)
    guess = guesses.invariant_subspace(
        problem, modes, count, 0.3 / cut.frequency, 1 / radius, tolerance
    )
    announce("proving that none is missing")
    return sparse_covering(shifted, modes, outside, guess, is_real=is_real)
