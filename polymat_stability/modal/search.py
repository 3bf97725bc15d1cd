"""`modes`: the choice between the dense and the sparse method, and the making of the result."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from polymat import InvalidInputError, LimitError, Model, PolyMatrix, SingularMatrixError, limits
from polymat._support.progress import announce, working
from polymat_stability.inputs.matrices import as_subject, as_system, singular_error
from polymat_stability.modal.covering import Covering, Enclosure
from polymat_stability.modal.dense import dense_covering
from polymat_stability.modal.display import rounded
from polymat_stability.modal.exact_roots import exact_covering
from polymat_stability.modal.mode import Mode
from polymat_stability.modal.model import Obstacle, RoundedModel
from polymat_stability.modal.passivity import passive_growth_bound
from polymat_stability.modal.request import Request, require_accuracy
from polymat_stability.modal.result import Modes
from polymat_stability.modal.rigid import joined_at_zero, lost_in_rounding, rigid_bodies
from polymat_stability.modal.sparse import sparse_search
from polymat_stability.modal.unproved import computed_eigenvalues

METHODS = ("auto", "dense", "sparse")

# By the order of the companion pencil. At the first, both methods take about 0.2 s for 15 modes.
# The dense one takes a minute at the second, and several minutes and 6 GB at the third.
_SPARSE_FIRST = 300
_DENSE_AS_SECOND = 2500
_DENSE_AT_MOST = 5000
# Exact work is kept to seconds: all roots of a determinant, and only its degree.
_EXACT_AT_MOST = 150
_DEGREE_AT_MOST = 400
_LOWEST = 20

_STRUCTURAL_DAMPING = (
    "K is complex. If that is structural damping, only the positive frequencies are physical"
)


def modes(
    matrix: Any,
    *,
    below_hz: float | None = None,
    count: int | None = None,
    accuracy: float | None = None,
    method: str = "auto",
) -> Modes:
    """Find, with proof, which motions decay, which grow, and at what frequency.

    Each eigenvalue or cluster gets a disc that holds it for all entries within the accuracy, and
    the list is proved complete up to its `reach`. Without a band or a count, all finite eigenvalues
    are listed; of a large sparse model, the lowest 20 modes.

    Parameters
    ----------
    matrix : PolyMatrix, Model, text, or whatever `analyze` takes
        Square and regular, in continuous time. A `Model` brings the names of its unknowns.
    below_hz : float, optional
        List the eigenvalues with ``abs(s) < 2 * pi * below_hz``, and any whose disc meets that
        edge.
    count : int, optional
        List that many of the lowest modes. A conjugate pair is one mode, and so are any two
        eigenvalues of a second-order model.
    accuracy : float, optional
        The relative error of each entry, 2e-14 by default. Zero entries stay zero. Exact
        entries of a small matrix fall back to 0 where that default leaves the proof incomplete.
        For a `Model` from files with few digits, ``Model.accuracy`` is taken where it shows that a
        slow mode may be rigid-body motion. If it allows no proof, such modes share one disc
        around 0.
    method : {"auto", "dense", "sparse"}
        "auto" takes the cheaper, and then the other if that is needed and affordable.

    Returns
    -------
    Modes
        If no proof is found it has the computed modes, ``proved=False`` and the reason.

    Raises
    ------
    ShapeError, SingularMatrixError, FieldError
        If the matrix is not square, is singular, or is over a finite field.

    Examples
    --------
    >>> print(modes("[s^2 + s/10 + 400, 30; -30, s^2 + s/10 + 400]").summary)
    growing: 2 eigenvalues grow at 3.19 Hz with log decrement -0.220; the other 2 eigenvalues
    decay (proved)
    """
    request, relative = Request.of(below_hz, count), require_accuracy(accuracy)
    if method not in METHODS:
        raise InvalidInputError(f"unknown method {method!r}: choose {', '.join(METHODS)}")
    given = matrix if isinstance(matrix, Model) else None
    subject = as_subject(matrix if given is None else given.matrix)
    system = as_system(matrix) if subject.sampled else subject.matrix
    blank = Modes(
        _modes=(),
        reach=math.inf,
        growth_beyond=-math.inf,
        proved=True,
        reason="",
        accuracy=relative,
        method="dense",
        below_hz=None if below_hz is None else float(below_hz),
        labels=None if given is None else given.labels,
        notes=(*(given.notes if given else ()), *subject.notes),
    )
    if not system.shape[0]:
        return blank
    model = RoundedModel.of(system, relative)
    if not model.terms or model.has_empty_determinant():
        raise singular_error()
    is_sparse = sum(term.nnz for term in model.terms) < model.size**2 / 4
    if request.is_everything and (
        method == "sparse"
        or (method == "auto" and model.order > (2000 if is_sparse else _DENSE_AT_MOST))
    ):
        request = Request(count=_LOWEST)
    request = replace(request, is_second_order=len(model.terms) == 3)
    with np.errstate(all="ignore"), working("modes"):
        name, covering, obstacle = _best_covering(model, request, method, is_sparse)
        is_met = covering is not None and request.is_met(covering, is_real=model.is_real)
        # Where the default accuracy stands in the way, exact entries are taken as they are.
        is_exact = relative == 0 or (accuracy is None and system.field.is_exact)
        if is_exact and not is_met and name == "dense" and model.order <= _DEGREE_AT_MOST:
            if covering is not None and covering.total == system.det_degree():
                covering, blank = covering._replace(reach=math.inf), replace(blank, accuracy=0.0)
            elif model.order <= _EXACT_AT_MOST:
                covering, blank = exact_covering(system, model), replace(blank, accuracy=0.0)
        if covering is None or not (is_met or covering.enclosures or covering.reach == math.inf):
            announce("computing modes without a proof")
            found = _unproved(replace(blank, method=name, reason=obstacle), system, model, request)
        else:
            announce("bounding the growth beyond the band")
            found = _proved(replace(blank, method=name), model, request, covering, obstacle)
    if accuracy is None and given is not None and given.accuracy and covering and found.proved:
        # Rounding alone makes a rigid-body mode decay or grow.
        slow = lost_in_rounding(covering, model, given.accuracy)
        # That estimate can miss in a state-space form, which only the dense method takes.
        if slow or (found.verdict != "neutral" and name == "dense"):
            coarse = modes(
                given, below_hz=below_hz, count=request.count, accuracy=given.accuracy, method=name
            )
            shows_more = coarse.at_zero > found.at_zero
            if shows_more and not coarse.reason:
                return coarse
            if slow and coarse.reason and (shows_more or coarse.reach <= abs(slow[-1].centre)):
                found = _with_noise(found, model, request, covering, slow, obstacle)
    return _with_notes(found, model, given)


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


def _best_covering(
    model: RoundedModel, request: Request, method: str, is_sparse: bool
) -> tuple[str, Covering | None, str]:
    """Return the method that reached furthest, its covering, and what stood in the way."""
    is_affordable = model.order <= (_DENSE_AS_SECOND if is_sparse else _DENSE_AT_MOST)
    if method != "auto":
        names = [method]
    elif request.is_everything:
        names = ["dense"]
    elif model.order <= _SPARSE_FIRST or (is_affordable and (request.count or 0) > model.size / 2):
        names = ["dense", "sparse"]
    else:
        names = ["sparse", "dense"] if is_affordable else ["sparse"]
    best: tuple[str, Covering | None, str] = names[0], None, ""
    for name in names:
        covering = None
        try:
            if name == "sparse":
                covering, obstacle = sparse_search(model, request)
            elif model.order > _DENSE_AT_MOST:
                raise Obstacle(f"the dense method ends at a pencil of order {_DENSE_AT_MOST:,}")
            else:
                limits.check_memory(400 * model.order**2, "the dense method")
                covering = dense_covering(model, request)
                obstacle = "within the accuracy, the other eigenvalues cannot be told from infinity"
        except Obstacle as failure:
            obstacle = str(failure)
        except LimitError as failure:
            if len(names) == 1:
                raise
            obstacle = str(failure)
        if covering is not None and request.is_met(covering, is_real=model.is_real):
            return name, covering, ""
        if covering is not None and covering.reach > (best[1].reach if best[1] else 0):
            best = name, covering, obstacle
        elif not best[2]:
            best = name, None, obstacle
    return best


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
    is_small = model.order <= _DENSE_AS_SECOND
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
    return Mode(disc.centre, float(disc.radius), disc.multiplicity, shape / (largest or 1))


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
