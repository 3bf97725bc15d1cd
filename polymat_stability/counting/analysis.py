"""The choice of a route, and the functions that users call."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from polymat import Deflation, InvalidInputError, Model, PolyMatrix, deflate_infinite
from polymat._support.aliases import SystemLike
from polymat._support.notes import warn, warn_of
from polymat_stability.counting.costs import Costs
from polymat_stability.counting.modal_summary import WaitWarner
from polymat_stability.counting.report import (
    Report,
    RobustnessWarning,
    not_robust,
    not_robust_in_region,
    region_name,
)
from polymat_stability.counting.semisimple import is_semisimple_on_edge
from polymat_stability.counting.stages import cheapest_proof, is_robust
from polymat_stability.counting.substitution import robust_counts_in
from polymat_stability.criteria.determinant import determinant
from polymat_stability.criteria.dissipation import dissipation
from polymat_stability.criteria.enclosure import enclosure
from polymat_stability.criteria.hankel import hankel
from polymat_stability.criteria.moments import moments
from polymat_stability.inputs.matrices import as_subject, singular_error
from polymat_stability.inputs.notes import not_the_disc
from polymat_stability.inputs.systems import Subject
from polymat_stability.inputs.variables import DISCRETE
from polymat_stability.regions.images import LEFT, counts_in_disc, matrix_image
from polymat_stability.regions.requirements import Requirement, as_requirement
from polymat_stability.regions.shapes import Disc, HalfPlane, Region
from polymat_stability.verdict import (
    Criterion,
    CriterionNotApplicable,
    Inertia,
    Verdict,
    ask,
    criterion_name,
)

CRITERIA: Mapping[str, Criterion] = MappingProxyType(
    {
        "hankel": hankel,
        "enclosure": enclosure,
        "dissipation": dissipation,
        "determinant": determinant,
        "moments": moments,
    }
)
"""The built-in routes by name. Each is a `Criterion`."""

METHODS = ("auto", *CRITERIA)
"""The names that `analyze` takes as its method."""


def analyze(
    matrix: SystemLike,
    method: str | Criterion = "auto",
    *,
    tol: float | None = None,
    region: Region | str | None = None,
    edge: str | None = None,
    outside: int = 0,
) -> Report:
    """Decide, with proof, whether a matrix polynomial is Hurwitz stable.

    Parameters
    ----------
    matrix : PolyMatrix, Model, Polynomial, text or nested lists of entries
        Square and regular. Floats count at their binary value. Matrices and polynomials of SymPy
        and NumPy are taken too. A transfer matrix is judged by its poles, and a state-space system
        by s·I − A; one with a sampling time is judged in the unit disc.
    method : {"auto", "hankel", "enclosure", "dissipation", "determinant", "moments"} or Criterion
        "auto" takes the paper's criterion for small exact input that meets its hypothesis, and
        otherwise the cheapest proof, block by block.
    tol : float, optional
        For computed data: first remove the eigenvalues that are infinite to this relative
        tolerance. The report then has ``proved=False``.
    region : HalfPlane, Disc or str, optional
        Judge in this region, whatever the sampling time. Text is read as in `count_eigenvalues`,
        and may also be closed, as ``|z| <= 1`` is.
    edge : {"none", "simple", "any"}, optional
        Which eigenvalues may lie on the edge. With "simple" they must be semisimple, which is the
        root condition. By default "any" for a closed region, and else "none".
    outside : int
        Exactly so many finite eigenvalues must lie outside the region and its edge.

    Returns
    -------
    Report

    Raises
    ------
    CriterionNotApplicable
        If a named method does not apply.
    ShapeError, SingularMatrixError, FieldError
        If the matrix is not square, is singular, or is over a finite field.
    LimitError
        If a block of 1,000 unknowns or more has no quick proof, and its exact count would take
        over an hour. `modes` serves such a model.

    Warns
    -----
    LongCountWarning
        Before "auto" starts a count that will take over about ten seconds.

    Examples
    --------
    >>> print(analyze("[s^2 + 2*s + 2, -1; -1, s^2 + 2*s + 2]"))
    stable, by hankel (proved)
    eigenvalues: 4 left, 0 right, 0 on the axis, 0 infinite
    >>> analyze("2*z^2 - z", region="disc").stable
    True
    """
    report = _report(matrix, method, tol, region, edge, outside)
    warn_of(report._guesses)
    if isinstance(matrix, Model) and matrix.notes:
        report = replace(report, notes=tuple(dict.fromkeys([*report.notes, *matrix.notes])))
    # The letter alone is worth a note, but not the warning that is_hurwitz would make of it.
    is_in_z = report._variable in DISCRETE and region is None and report.region == "left"
    if is_in_z and not not_the_disc.is_in(report.notes):
        return replace(report, notes=(*report.notes, not_the_disc()))
    return report


def _report(
    matrix: Any,
    method: str | Criterion,
    tol: float | None,
    region: Region | str | None,
    edge: str | None = None,
    outside: int = 0,
) -> Report:
    subject = as_subject(matrix)
    if region is None:
        region = Disc() if subject.sampled else LEFT
        if subject.has_delays:
            subject = subject.noting(not_the_disc())
    if subject.sampled and tol is not None:
        raise InvalidInputError("this system has no infinite eigenvalues to drop: leave out tol")
    requirement = as_requirement(region, edge, outside)
    subject = subject.judged(requirement.region)
    report = required(
        analyze_in(subject.matrix, requirement.region, method, tol), subject, requirement
    )
    notes = subject.notes
    changes: dict[str, Any] = {"notes": notes, "_guesses": subject.guesses} if notes else {}
    if subject.variable != "s" or subject.label:
        changes |= {"_variable": subject.variable, "_label": subject.label}
    if subject.rounded:
        changes["robust"] = False
    if subject.description is not None:
        changes |= {"infinite": 0, "subject": subject.description}
    return replace(report, **changes) if changes else report


def required(report: Report, subject: Subject, requirement: Requirement) -> Report:
    """Judge the counts anew, where eigenvalues may lie on the edge or must lie outside."""
    if requirement.is_plain:
        return report
    counts, semisimple = _counts_of(report), None
    if requirement.needs_semisimple(counts):
        semisimple = is_semisimple_on_edge(subject, requirement.region)
    return replace(
        report,
        stable=requirement.allows(counts) and semisimple is not False,
        edge=requirement.edge,
        outside=requirement.outside,
        semisimple=semisimple,
    )


def analyze_in(
    system: PolyMatrix, region: Region, method: str | Criterion = "auto", tol: float | None = None
) -> Report:
    """Judge a square matrix in any region."""
    if not (method in METHODS if isinstance(method, str) else callable(method)):
        raise InvalidInputError(
            f"unknown method {method!r}: choose {', '.join(METHODS)}, or pass a function"
        )
    if tol is not None:
        return _analyze_deflated(system, region, method, tol)
    if isinstance(region, HalfPlane) and not (region.offset or region.normal.imag):
        # The matrix itself serves both sides of the axis, and keeps the routes of its floats.
        report = _analyze(system, method)
        if region.normal.real > 0:
            return report
        left, right, axis = _counts_of(report)
        return _with_counts(report, Inertia(right, left, axis), region)
    if isinstance(region, Disc) and sum(system.row_degrees) < sum(system.column_degrees):
        return replace(_analyze_image(system.T, region, method), matrix=system)
    return _analyze_image(system, region, method)


def _analyze_image(system: PolyMatrix, region: Region, method: str | Criterion) -> Report:
    """Map the region onto the left half-plane, and count there."""
    robust = None if system.field.is_exact else robust_counts_in(system, region)
    if robust is not None and method in ("auto", "enclosure"):
        return Report(
            stable=robust.stable,
            inertia=robust,
            infinite=system.shape[0] * system.degree - sum(robust),
            method="enclosure",
            proved=True,
            robust=True,
            reason="no enclosure of an eigenvalue meets the axis",
            matrix=system,
            region=region_name(region),
        )
    image = matrix_image(system, region)
    report = _analyze(image, method, is_mapped=True)
    if isinstance(region, Disc):
        finite, total = system.det_degree(), sum(system.column_degrees)
        kept = sum(report.inertia) if report.proved and report.inertia else image.det_degree()
        if report.inertia is None and finite == total:  # no root was added, so a verdict serves
            report = replace(report, stable=report.stable and kept == total)
        else:
            counts = counts_in_disc(_counts_of(report), total - finite, total - kept, region)
            report = _with_counts(report, counts, region)
        report = replace(report, infinite=system.shape[0] * system.degree - finite)
    is_robust = None if system.field.is_exact else report.proved and robust is not None
    return replace(report, robust=is_robust, region=region_name(region), matrix=system)


def _counts_of(report: Report) -> Inertia:
    if report.inertia is None:
        raise CriterionNotApplicable(f"{report.method} gives a verdict, but no inertia")
    return report.inertia


def _with_counts(report: Report, counts: Inertia, region: Region) -> Report:
    return replace(report, stable=counts.stable, inertia=counts, region=region_name(region))


def _analyze(system: PolyMatrix, method: str | Criterion, *, is_mapped: bool = False) -> Report:
    """Judge in the left half-plane. The modes of a mapped matrix would only mislead."""
    warner = WaitWarner(None if is_mapped else system)
    if method == "auto":
        with warner.explaining_refusal():
            name, verdict, declined = cheapest_proof(system, warner)
    else:
        criterion = CRITERIA[method] if isinstance(method, str) else method
        name, verdict, declined = criterion_name(criterion), _apply_one(criterion, system), {}
    robust = None if system.field.is_exact else verdict.robust
    if robust is False and verdict.proved and method not in ("auto", "enclosure", enclosure):
        robust = is_robust(system, verdict)
    finite = sum(verdict.inertia) if verdict.proved and verdict.inertia else system.det_degree()
    report = Report(
        stable=verdict.stable,
        inertia=verdict.inertia,
        infinite=system.shape[0] * system.degree - finite,
        method=name,
        proved=verdict.proved,
        robust=robust,
        reason=verdict.reason,
        declined=tuple(item for item in declined.items() if item[0] != name),
        matrix=system,
    )
    if warner.announced:
        vars(report)["_modal_summary"] = warner.modal_summary  # as if the report had worked it out
    return report


def is_hurwitz(
    matrix: SystemLike,
    method: str | Criterion = "auto",
    *,
    tol: float | None = None,
    region: Region | str | None = None,
    edge: str | None = None,
    outside: int = 0,
) -> bool:
    """Tell whether every finite eigenvalue has a negative real part, or lies in the `region`.

    The parameters and errors are those of `analyze`.

    Warns
    -----
    RobustnessWarning
        If the answer for float input is not proved for all values within rounding.

    Examples
    --------
    >>> is_hurwitz("s^3 + 2*s^2 + s + 2")
    False
    """
    return _with_warning(_report(matrix, method, tol, region, edge, outside)).stable


def inertia(
    matrix: SystemLike, method: str | Criterion = "auto", *, tol: float | None = None
) -> Inertia:
    """Count the finite eigenvalues left of, right of and on the imaginary axis.

    The parameters and errors are those of `analyze`. For other regions see `count_eigenvalues`.

    Warns
    -----
    RobustnessWarning
        If the counts for float input are not proved for all values within rounding.

    Examples
    --------
    >>> inertia("s^3 + 2*s^2 + s + 2")
    Inertia(left=1, right=0, axis=2)
    """
    return _counts_of(_with_warning(_report(matrix, method, tol, None)))


def _with_warning(report: Report) -> Report:
    warn_of(report.notes)
    if report.proved and report.robust is False:
        is_left = report.region == "left"
        warn(not_robust(see_modes=True) if is_left else not_robust_in_region(), RobustnessWarning)
    return report


def _apply_one(criterion: Criterion, system: PolyMatrix) -> Verdict:
    # A built-in route that answers has proved regularity; anybody else may rely on it.
    is_built_in = any(criterion is route for route in CRITERIA.values())
    if not is_built_in and not system.is_regular():
        raise singular_error()
    try:
        return ask(criterion, system)
    except CriterionNotApplicable:
        if is_built_in and not Costs(system).is_large_and_sparse and not system.is_regular():
            raise singular_error() from None
        raise


def _analyze_deflated(
    system: PolyMatrix, region: Region, method: str | Criterion, tol: float
) -> Report:
    deflation, finite = deflate_infinite(system, tol), system.det_degree()
    # Below the level of rounding, a tolerance can leave eigenvalues that are exactly infinite.
    kept = min(deflation.pencil.A.shape[0], finite)
    if kept == finite:
        # Nothing finite was removed, and the matrix itself still has its exact structure.
        report = analyze_in(system, region, method)
    else:
        A, B = deflation.pencil
        report = analyze_in(PolyMatrix.from_coefficients([-A, B]), region, method)
    return replace(
        report,
        infinite=system.shape[0] * system.degree - kept,
        proved=False,
        robust=None if system.field.is_exact else False,
        deflation=_describe_deflation(deflation, float(tol)),
        matrix=system,
    )


def _describe_deflation(deflation: Deflation, tol: float) -> str:
    count = len(deflation.discarded)
    if not count:
        return f"tol={tol:g}: no singular value of the leading coefficient was treated as zero"
    has_rest = any(deflation.pencil.A.shape)
    kept = f"; the smallest kept is {deflation.smallest_kept:.1e}" if has_rest else ""
    return (
        f"tol={tol:g}: {count} singular {'values' if count > 1 else 'value'} of the pencil's "
        f"leading coefficient treated as zero, up to {max(deflation.discarded):.1e} of its "
        f"norm{kept}"
    )
