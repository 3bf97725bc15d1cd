"""From the covering that a search has found to the `Modes` that the user reads."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from polymat import Model, PolyMatrix, SingularMatrixError
from polymat._support.progress import announce
from polymat_stability.inputs.matrices import singular_error
from polymat_stability.modal.attempts import DENSE_AS_SECOND, best_covering
from polymat_stability.modal.covering import Covering, Enclosure
from polymat_stability.modal.display import rounded
from polymat_stability.modal.mode import Mode
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.passivity import passive_growth_bound
from polymat_stability.modal.problem import Problem, Search
from polymat_stability.modal.request import Request
from polymat_stability.modal.result import Modes
from polymat_stability.modal.rigid import joined_at_zero, lost_in_rounding, rigid_bodies
from polymat_stability.modal.unproved import computed_eigenvalues

_STRUCTURAL_DAMPING = (
    "K is complex. If that is structural damping, only the positive frequencies are physical"
)


def conclude(
    blank: Modes, problem: Problem, search: Search, given: Model | None, *, may_coarsen: bool
) -> Modes:
    """Fill in a result. If it `may_coarsen`, the accuracy of the files gets a search of its own."""
    found = _result(blank, problem, search)
    if may_coarsen and given is not None and given.accuracy and found.proved:
        found = _at_accuracy_of_files(blank, problem, search, found, given.accuracy)
    return _with_notes(found, problem.model, given)


def _result(blank: Modes, problem: Problem, search: Search) -> Modes:
    covering, obstacle = search.best.covering, search.best.obstacle
    blank = replace(blank, method=search.method, attempts=search.attempts)
    if search.best.is_exact:
        blank = replace(blank, accuracy=0.0)
    if covering is None or not (
        problem.is_met(covering) or covering.enclosures or covering.reach == math.inf
    ):
        announce("computing modes without a proof")
        blank = replace(blank, reason=obstacle)
        return _unproved(blank, problem.system, problem.model, problem.request)
    announce("bounding the growth beyond the band")
    return _proved(blank, problem.model, problem.request, covering, obstacle)


def _at_accuracy_of_files(
    blank: Modes, problem: Problem, search: Search, found: Modes, accuracy: float
) -> Modes:
    """Tell rigid-body modes, which rounding alone makes decay or grow, from true slow ones."""
    model, covering = problem.model, search.best.covering
    assert covering is not None, "the result is proved"
    slow = lost_in_rounding(covering, model, accuracy)
    # That estimate can miss in a state-space form, which only the dense method takes.
    if not slow and (found.verdict == "neutral" or search.method != "dense"):
        return found
    rough = RoundedModel.of(problem.system, accuracy)
    again = replace(problem, model=rough, method=search.method, may_be_exact=False)
    coarse = _result(replace(blank, accuracy=accuracy), again, best_covering(again))
    shows_more = coarse.at_zero > found.at_zero
    if shows_more and not coarse.reason:
        return coarse
    if slow and coarse.reason and (shows_more or coarse.reach <= abs(slow[-1].centre)):
        return _with_noise(found, model, problem.request, covering, slow, search.best.obstacle)
    return found


def _with_noise(
    found: Modes,
    model: RoundedModel,
    request: Request,
    covering: Covering,
    slow: list[Enclosure],
    obstacle: str,
) -> Modes:
    """Say which modes may be rounding noise, and join those that would mislead."""
    hertz = rounded(slow[-1].farthest / (2 * math.pi), 2, up=True)
    note = f"the modes up to {float(hertz):g} Hz may be rounding noise: export more digits"
    if joined := joined_at_zero(covering, model, slow):
        note += ". The slowest share the disc around 0; --accuracy 2e-14 takes them as they stand"
        radius = joined.enclosures[0].radius
        explained = found.at_zero + sum(x.multiplicity for x in slow if x.nearest <= radius)
        found = _proved(found, model, request, joined, obstacle)
        if found.at_zero > explained:  # it holds true slow modes too
            found = replace(found, _rigid_bodies=0)
    return replace(found, notes=(*found.notes, note))


def _proved(
    blank: Modes, model: RoundedModel, request: Request, covering: Covering, obstacle: str
) -> Modes:
    extent = request.extent(covering.enclosures, is_real=model.is_real)
    listed = [disc for disc in covering.enclosures if disc.nearest < extent]
    others = [disc for disc in covering.enclosures if disc.nearest >= extent]
    reach = min([covering.reach, *(disc.nearest for disc in others)])
    if covering.reach < math.inf:
        beyond = passive_growth_bound(model, reach)
    else:
        tops = (np.nextafter(disc.centre.real + disc.radius, np.inf) for disc in others)
        beyond = float(max(tops, default=-math.inf))
    is_met = extent <= covering.reach
    return replace(
        blank,
        _modes=tuple(map(_mode, listed)),
        _rigid_bodies=rigid_bodies(covering, model),
        reach=float(reach),
        growth_beyond=beyond,
        reason="" if is_met else f"the proof ends short of what was asked for: {obstacle}",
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


def _with_notes(found: Modes, model: RoundedModel, given: Model | None) -> Modes:
    notes = list(found.notes)
    if given is not None and given.accuracy and found.accuracy >= given.accuracy:
        notes = [note for note in notes if "--accuracy" not in note]  # the advice is taken
    if len(model.terms) == 3 and model.terms[0].data.imag.any():
        physical = replace(found, _modes=tuple(x for x in found if x.eigenvalue.imag >= -x.radius))
        notes.append(_STRUCTURAL_DAMPING + f", and those are {physical.verdict}" * found.proved)
    elif len(model.terms) == 3 and not model.terms[1].nnz and found.verdict == "neutral":
        notes.append("the model has no damping, so its modes are expected on the axis")
    return replace(found, notes=tuple(notes))
