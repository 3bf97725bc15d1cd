"""Discs around all eigenvalues, from the whole companion pencil.

`decoupling` makes the pencil nearly diagonal in μ = 1/(s − τ), and `clusters` and `discs` enclose
the μ for all entries within the accuracy. One τ resolves about seven decades, and the discs of
several are spliced.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from polymat import limits
from polymat._support.notes import note
from polymat._support.progress import announce
from polymat_stability.modal.cluster_growth import with_cluster_growth
from polymat_stability.modal.covering import Covering, Enclosure, inverted, spliced
from polymat_stability.modal.decoupling import with_all_unknowns, with_states_only
from polymat_stability.modal.model import RoundedModel, mode_shapes
from polymat_stability.modal.request import Request
from polymat_stability.verified.clusters import as_perturbed_diagonal
from polymat_stability.verified.discs import enclose_groups

CONDENSED_FROM = 200
"""Below this order the whole pencil takes a tenth of a second."""

_SHARP_OCTAVES = 11
_MOST_PASSES = 12


@note
def too_nearly_singular() -> str:
    """Say why the dense method covers nothing."""
    return "within the accuracy of its entries, the matrix is too nearly singular"


@note
def not_told_from_infinity() -> str:
    """Say why a dense covering ends."""
    return "within the accuracy, the other eigenvalues cannot be told from infinity"


class Run(NamedTuple):
    """The dense method on one `model`, and the `covering` that it has so far."""

    model: RoundedModel
    condense: bool
    covering: Covering | None = None
    stuck_at: int | None = None
    """log2 of the τ at which it stopped, if F(τ) was too ill-conditioned there."""
    jumps: tuple[int, ...] = ()
    """The octaves by which τ has been moved from such places."""

    def is_met(self, request: Request) -> bool:
        """Tell whether it holds all that is wanted."""
        covering = self.covering
        return covering is not None and request.is_met(covering, is_real=self.model.is_real)

    def with_more(self, found: Covering) -> Run:
        """Splice in the discs of another τ."""
        return self._replace(covering=spliced(self.covering, found) if self.covering else found)


def condensing_pays(model: RoundedModel) -> bool:
    """Tell whether sparse solves with the whole pencil cost less than its algebraic unknowns."""
    is_large = model.order >= CONDENSED_FROM and model.is_sparse
    return is_large and model.condensed_order <= 0.8 * model.order


def first_run(model: RoundedModel, request: Request, *, condense: bool) -> Run:
    """Enclose the eigenvalues that are asked for, or as many of the smallest as can be."""
    order = model.condensed_order if condense else model.order
    limits.check_memory(order * (340 * order + 60 * model.order), "the dense method")
    scales = model.scales
    lowest = min((scales[0] + scales[-1]) / 2 - 2, scales[0] + 6, math.log2(request.band) - 1)
    run = _raise_shift(Run(model, condense), request, round(lowest))
    is_blurred = run.covering is not None and any(map(_is_blurred, run.covering.enclosures))
    if len(model.terms) > 3 and (is_blurred or not run.is_met(request)):
        # Each octave between the unit of s and most eigenvalues costs one bit for each degree.
        found = _cover(model, round(float(np.median(model.tropical_roots))), condense=condense)
        if found is not None and found.reach:
            return run.with_more(found)
    return run


def resumed(run: Run, request: Request, octaves: int) -> Run:
    """Go on from a τ that is so many octaves from where the run is stuck."""
    assert run.stuck_at is not None, "only such a run is resumed"
    return _raise_shift(run._replace(jumps=(*run.jumps, octaves)), request, run.stuck_at + octaves)


def _raise_shift(run: Run, request: Request, variable: int) -> Run:
    """Raise τ from ``2**variable`` until the request is met or nothing helps."""
    model, scales = run.model, run.model.scales
    for _ in range(_MOST_PASSES):
        found = _cover(model, variable, condense=run.condense)
        if found is None or not (found.reach or run.covering):
            return run._replace(stuck_at=variable)
        run = run.with_more(found)
        covering = run.covering or found
        sharp = _sharp_up_to(covering, variable)
        if request.extent(covering.enclosures, is_real=model.is_real) <= sharp:
            break
        target = max(math.log2(max(sharp, 2.0**-1000)), variable + 2)
        if covering.total < model.most_eigenvalues and variable > scales[-1] + 24:
            break
        # Skip the decades in which no column has a root.
        ahead = scales[scales > target]
        is_gap = sharp == covering.reach and len(ahead) and ahead[0] > target + 16
        variable = round(min(ahead[0] if is_gap else target + 6, math.log2(request.band) + 8))
    return run._replace(stuck_at=None)


def _is_blurred(disc: Enclosure) -> bool:
    return disc.radius > 1e-9 * abs(disc.centre)


def _sharp_up_to(covering: Covering, variable: int) -> float:
    """Return the least modulus at which a larger shift may give better discs."""
    limit = np.ldexp(1.0, variable + _SHARP_OCTAVES)
    blurred = (
        abs(x.centre) for x in covering.enclosures if abs(x.centre) > limit and _is_blurred(x)
    )
    return min(blurred, default=covering.reach)


def _cover(model: RoundedModel, variable: int, *, condense: bool) -> Covering | None:
    order = model.condensed_order if condense else model.order
    announce(f"all eigenvalues of a pencil of order {order}")
    pencil = model.companion(variable)
    try:
        split, near_identity, residual, vectors = (
            with_states_only(pencil) if condense else with_all_unknowns(pencil)
        )
    except np.linalg.LinAlgError:
        return None
    perturbed = as_perturbed_diagonal(split.guess.blocks, near_identity, residual)
    groups = perturbed and enclose_groups(perturbed.values, perturbed.bound, split.guess.labels)
    if not groups:
        return None
    shapes = mode_shapes(vectors, pencil.columns)
    del vectors
    found = inverted(groups, shapes, split.shift, variable, is_real=model.is_real)
    found = with_cluster_growth(found, groups, split, is_real=model.is_real)
    # No change of the entries gives the determinant a higher degree, so the rest are infinite.
    return found._replace(reach=math.inf) if found.total == model.most_eigenvalues else found
