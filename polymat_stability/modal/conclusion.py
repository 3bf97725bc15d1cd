"""From the covering that a search has found to the `Modes` that the user reads."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from polymat import PolyMatrix, SingularMatrixError
from polymat._support.notes import note
from polymat._support.progress import announce
from polymat_stability.inputs.matrices import singular_error
from polymat_stability.modal.account import may_be_twin, verdict_of
from polymat_stability.modal.attempts import DENSE_AS_SECOND
from polymat_stability.modal.covering import Covering, Enclosure
from polymat_stability.modal.mode import Mode
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.problem import Problem, Search
from polymat_stability.modal.request import Request
from polymat_stability.modal.result import Modes
from polymat_stability.modal.rigid import rigid_bodies
from polymat_stability.modal.unproved import computed_eigenvalues
from polymat_stability.verified.circles import real_parts
from polymat_stability.verified.passivity import passive_growth_bound


@note
def complex_stiffness(physical_verdict: str | None) -> str:
    """Say which modes count if the imaginary part of K is damping."""
    words = (
        "K is complex. If that is structural damping, only the positive frequencies are physical"
    )
    return words if physical_verdict is None else f"{words}, and those are {physical_verdict}"


@note
def no_damping() -> str:
    """Explain a neutral verdict."""
    return "the model has no damping, so its modes are expected on the axis"


@note
def proof_ends_short(obstacle: str) -> str:
    """Give the reason for a smaller reach than was asked for."""
    return f"the proof ends short of what was asked for: {obstacle}"


def conclude(blank: Modes, problem: Problem, search: Search) -> Modes:
    """Fill in a result with the best outcome of a search."""
    return _with_notes(_result(blank, problem, search), problem.model)


def _result(blank: Modes, problem: Problem, search: Search) -> Modes:
    covering, obstacle = search.best.covering, search.best.obstacle
    blank = replace(blank, method=search.method, attempts=search.attempts)
    if search.best.is_exact:
        blank = replace(blank, accuracy=0.0, accuracies=(0.0,) * len(blank.accuracies))
    if covering is None or not (
        problem.is_met(covering) or covering.enclosures or covering.reach == math.inf
    ):
        announce("computing modes without a proof")
        blank = replace(blank, reason=obstacle)
        return _unproved(blank, problem.system, problem.model, problem.request)
    announce("bounding the growth beyond the band")
    return _proved(blank, problem.model, problem.request, covering, obstacle)


def _proved(
    blank: Modes, model: RoundedModel, request: Request, covering: Covering, obstacle: str
) -> Modes:
    extent = request.extent(covering.enclosures, is_real=model.is_real)
    listed = [disc for disc in covering.enclosures if disc.nearest < extent]
    others = [disc for disc in covering.enclosures if disc.nearest >= extent]
    reach = min([covering.reach, *(disc.nearest for disc in others)])
    if covering.reach < math.inf:
        beyond = passive_growth_bound(model.terms, model.radii, reach)
    else:
        tops = (real_parts(disc.centre, disc.radius)[1] for disc in others)
        beyond = float(max(tops, default=-math.inf))
    is_met = extent <= covering.reach
    return replace(
        blank,
        _modes=tuple(map(_mode, listed)),
        _growing_beyond=tuple(_mode(disc) for disc in others if disc.least_growth > 0),
        _rigid_bodies=rigid_bodies(covering, model),
        reach=float(reach),
        growth_beyond=beyond,
        reason="" if is_met else proof_ends_short(obstacle),
    )


def _unproved(blank: Modes, system: PolyMatrix, model: RoundedModel, request: Request) -> Modes:
    is_small = model.order <= DENSE_AS_SECOND
    if is_small and not system.is_regular():
        raise singular_error()
    enclosures = computed_eigenvalues(model, request)
    if enclosures is None and not is_small:
        raise SingularMatrixError(
            "the matrix is singular in doubles at each point that was tried, so no mode can be "
            "computed. Look for a redundant equation or an unused unknown"
        )
    points = [disc._replace(radius=0.0) for disc in enclosures or ()]
    extent = request.extent(points, is_real=model.is_real)
    listed = (disc for disc in enclosures or () if abs(disc.centre) <= extent)
    return replace(
        blank, _modes=tuple(map(_mode, listed)), reach=0.0, growth_beyond=math.inf, proved=False
    )


def _mode(disc: Enclosure) -> Mode:
    shape = disc.shapes[:, 0]
    largest = shape[abs(shape).argmax()]
    shape = shape / (largest or 1)
    return Mode(disc.centre, float(disc.radius), disc.multiplicity, shape, float(disc.growth))


def _with_notes(found: Modes, model: RoundedModel) -> Modes:
    if len(model.terms) != 3:
        return found
    if model.terms[0].data.imag.any():
        physical = [mode for mode in found if not may_be_twin(mode)]
        remark = complex_stiffness(verdict_of(physical) if found.proved else None)
        has_twins = _seems_structurally_damped(model)
        return replace(found, notes=(*found.notes, remark), _has_twins=has_twins)
    if not model.terms[1].nnz and found.verdict == "neutral":
        return replace(found, notes=(*found.notes, no_damping()))
    return found


def _seems_structurally_damped(model: RoundedModel) -> bool:
    """Tell that from a rotor in complex coordinates, whose negative frequencies are physical."""
    stiffness, *others = model.terms
    losses = stiffness.diagonal().imag * np.sign(others[-1].diagonal().real.sum())
    is_real = not any(term.data.imag.any() for term in others)
    return bool(is_real and losses.any() and (losses >= 0).all())
