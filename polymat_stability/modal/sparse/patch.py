"""A disc around a shift, with all its eigenvalues. `verified/deflation` has the argument."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from polymat import LimitError, limits
from polymat._support.notes import message_of, note
from polymat._support.powers_of_two import scaled, times_powers_of_two
from polymat_stability.guesses.balancing import balancing_exponents, nearest_distance
from polymat_stability.guesses.krylov import Effort, dominant_subspace
from polymat_stability.guesses.sparse_lu import pivoted_lu
from polymat_stability.modal.covering import Enclosure, inverted
from polymat_stability.modal.model import RoundedModel, mode_shapes
from polymat_stability.modal.request import DEFAULT_CHANCE
from polymat_stability.verified.circles import translated
from polymat_stability.verified.deflation import (
    MOST_STEPS,
    Deflation,
    ShiftedPencil,
    nearly_singular,
    side_by_side,
)
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.probes import random_probes, unit_probes
from polymat_stability.verified.rounding import Array
from polymat_stability.verified.taylor import linearised, taylor_coefficient

MOST_PATCHES = 1024
MARGIN = 1.4
"""The distance to the first eigenvalue that is left out, over the radius."""

# One answer rests on at most so many searches, as at the default accuracy and at that of the files.
_MOST_SEARCHES = 8
# Patches this small, relative to their shift, are closing in on eigenvalues that gather.
_SMALLEST = 1e-7
_UNIT_VECTORS_AT_ONCE = 128
# Order × entries of the factors and the pencil. A disc then takes about a minute.
_MOST_PROOF_WORK = 1e9


@note
def proof_too_costly(order: int) -> str:
    """Say why there is no proof by all unit vectors."""
    return f"a proof by all {order:,} unit vectors would take minutes for each disc"


@note
def blurred() -> str:
    """Say why a disc is much smaller than the guesses promised."""
    return "the eigenvalues there are too sensitive to the entries, or too many coincide"


class _Try(NamedTuple):
    effort: Effort
    probes: int
    left_share: float
    nudge: complex


# The second mends what the first can lack: a block as wide as a multiple eigenvalue, enough probes
# and other units for an ill-conditioned matrix, and a shift that is no eigenvalue.
_TRIES = (_Try(Effort(4, 48), 12, 0.5, 0), _Try(Effort(24, 96), 48, 0, 0.083 + 0.031j))


class Target(NamedTuple):
    """A shift, the radius that is wanted around it, and a number that no other target has."""

    shift: complex
    radius: float
    serial: int


class Patch(NamedTuple):
    """An open disc, whose eigenvalues are shared out among some closed discs, each counted once.

    `expected` is the radius that the guesses promised, and `obstacle` says why it is far less.
    """

    centre: complex
    radius: float
    enclosures: tuple[Enclosure, ...]
    expected: float
    is_limited: bool = True
    """Whether it fell short of its target."""
    obstacle: str = ""


def certify(model: RoundedModel, chance: float, target: Target) -> Patch:
    """Return the largest patch that can be had at a fair cost, up to the target.

    All patches of one answer, `MOST_PATCHES` for each search, are right but for the `chance`.
    A target depends only on draws with other serial numbers, so its own is new when V is fixed.
    The search at the accuracy of the files may repeat draws of the first, but takes no target from
    it, and so has this bound by itself. A sum of chances needs no independence.
    """
    best = Patch(target.shift, 0.0, (), target.radius)
    for number, settings in enumerate(_TRIES):
        serial = len(_TRIES) * target.serial + number
        moved = Target(target.shift + settings.nudge * best.expected, target.radius, serial)
        try:
            with np.errstate(all="ignore"):
                found = _patch(model, moved, settings, chance)
        except Obstacle as failure:
            found = best._replace(obstacle=message_of(failure))
        except np.linalg.LinAlgError:
            found = best._replace(obstacle=nearly_singular())
        except LimitError:
            if not best.radius:
                raise
            break
        best = max(found, best, key=lambda patch: patch.radius)
        if not best.obstacle:
            break
    if not best.obstacle and best.radius < _SMALLEST * abs(best.centre) and best.is_limited:
        return best._replace(obstacle=blurred())
    return best


def _patch(model: RoundedModel, target: Target, settings: _Try, chance: float) -> Patch:
    effort, log_chance = settings.effort, math.log(chance or DEFAULT_CHANCE)
    count = round(settings.probes * max(log_chance / math.log(DEFAULT_CHANCE), 1))
    order = model.size * max(len(model.terms) - 1, 1)
    limits.check_memory(16 * order * (2 * effort.capacity + 6 * count), "the search around a shift")
    pencil, columns, unit, entries = _shifted_pencil(model, target, settings.left_share)
    if not chance and order * entries > _MOST_PROOF_WORK:
        raise LimitError(proof_too_costly(order))
    wanted = unit / target.radius / MARGIN
    guess = dominant_subspace(
        lambda block: pencil.solve(-(pencil.linear.mid @ block)), order, wanted, effort
    )
    radius = 1 / max(guess.rest, wanted) / MARGIN
    deflation = Deflation(pencil, guess.basis, guess.matrix)
    events = _MOST_SEARCHES * MOST_PATCHES * len(_TRIES) * MOST_STEPS
    key = [part for x in pencil[:2] for part in (x.mid.data, x.mid.indices, x.mid.indptr)]
    probes = random_probes(order, count, log_chance - math.log(events), key, target.serial)
    bounds = deflation.power_bounds(deflation.run(probes), probes.floor, radius)
    if not chance and len(bounds):
        # The random run has only told how many steps are needed.
        starts = range(0, order, _UNIT_VECTORS_AT_ONCE)
        runs = (deflation.run(unit_probes(order, x, _UNIT_VECTORS_AT_ONCE)) for x in starts)
        bounds = deflation.power_bounds(side_by_side(runs, len(bounds)), 1.0, radius)
    groups, vectors = deflation.enclose(bounds, radius)
    around = inverted(groups, mode_shapes(vectors, columns), 0, int(math.log2(unit)), is_real=False)
    moved = tuple(
        Enclosure(*translated(x.centre, x.radius, target.shift), x.shapes)
        for x in around.enclosures
    )
    obstacle = blurred() if around.reach < 0.3 * radius * unit else ""
    return Patch(
        target.shift,
        around.reach,
        moved,
        radius * unit,
        around.reach < 0.9 * target.radius,
        obstacle,
    )


def _shifted_pencil(
    model: RoundedModel, target: Target, left_share: float
) -> tuple[ShiftedPencil, Array, float, int]:
    """Return the pencil, the exponents of its unknowns, the unit of z, and its stored entries."""
    variable = math.ceil(math.log2(max(abs(target.shift), target.radius)))
    rows, columns = model.equilibrated(variable)
    terms, radii = (
        [scaled(x, rows + power * variable, columns) for power, x in enumerate(matrices)]
        for matrices in (model.terms, model.radii)
    )
    shift = complex(times_powers_of_two(np.array(target.shift), -variable))
    orders = range(max(len(terms), 2))
    coefficients = [taylor_coefficient(terms, radii, shift, order) for order in orders]
    try:
        factors = pivoted_lu(coefficients[0].mid)
    except RuntimeError:
        raise Obstacle(nearly_singular()) from None
    radius = math.ldexp(target.radius, -variable)
    nearest = nearest_distance([x.mid for x in coefficients], factors)
    octave = round(math.log2(min(radius, 16 * nearest)))
    moduli = sum(abs(x.mid) * 2.0 ** (order * octave) for order, x in enumerate(coefficients))
    up, across = balancing_exponents(moduli, factors, left_share)
    F, E, weight = linearised(
        [x.scaled(up + order * octave, across).in_norm() for order, x in enumerate(coefficients)]
    )
    size, before, after = model.size, 2.0 ** -up[:, None], 2.0 ** -across[:, None]

    def solve(block: Array) -> Array:
        result = np.empty(block.shape, complex)
        np.multiply(factors.solve(before * block[:size]), after, out=result[:size])
        np.multiply(block[size:], 1 / weight, out=result[size:])
        return result

    entries = factors.nnz + F.mid.nnz + E.mid.nnz
    return ShiftedPencil(F, E, solve), columns + across, 2.0 ** (variable + octave), entries
