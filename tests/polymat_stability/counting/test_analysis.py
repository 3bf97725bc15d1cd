import pickle
import warnings
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest

import polymat
from polymat import GF, PolyMatrix, Polynomial
from polymat_stability import (
    CRITERIA,
    METHODS,
    Criterion,
    CriterionNotApplicable,
    Inertia,
    RobustnessWarning,
    Verdict,
    analyze,
    inertia,
    is_hurwitz,
)

AS_DOUBLES = PolyMatrix([[Polynomial([0.07, 0.7, 0.1, 1.0])]])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("matrix", [PolyMatrix.zeros(0, 0), "[2]", np.eye(2)])
def test_matrices_without_eigenvalues_are_stable(method, matrix):
    report = analyze(matrix, method)
    assert (report.stable, report.inertia, report.infinite) == (True, (0, 0, 0), 0)
    assert report.explain().startswith("stable")


@pytest.mark.parametrize("method", [*METHODS, lambda F: True])
@pytest.mark.parametrize(
    ("matrix", "error"),
    [
        ("[s, 1]", polymat.ShapeError),
        ("[0]", polymat.SingularMatrixError),
        ("[1, 1; 1, 1]", polymat.SingularMatrixError),
        ("[s^2, s; s, 1]", polymat.SingularMatrixError),
        ("[s^2+s+1, s^2+s+1; s^2+s+1, s^2+s+1]", polymat.SingularMatrixError),
        (PolyMatrix("[s, s; 1, 1]").to_float(), polymat.SingularMatrixError),
        (PolyMatrix("[s, 1; 0, 0]").to_float(), polymat.SingularMatrixError),
        (PolyMatrix("[s]", GF(7)), polymat.FieldError),
        ([[float("nan")]], polymat.NonFiniteError),
        ("[s +]", polymat.ParseError),
    ],
)
def test_bad_input_gets_the_same_error_from_every_route(method, matrix, error):
    with pytest.raises(error):
        analyze(matrix, method)


def test_an_unknown_method_lists_the_known_ones():
    with pytest.raises(polymat.InvalidInputError, match="hankel, enclosure"):
        analyze("[s]", "routh")


def test_rounding_that_changes_the_answer_is_reported():
    assert inertia("s^3 + 0.1s^2 + 0.7s + 0.07") == (1, 0, 2)
    assert inertia(AS_DOUBLES.to_exact(decimal=True)) == (1, 0, 2)
    report = analyze(AS_DOUBLES)
    assert (report.inertia, report.proved, report.robust) == ((1, 2, 0), True, False)
    assert all(word in str(report) for word in ("not robust", "text", "decimal=True", "tol"))
    for function in is_hurwitz, inertia:
        with pytest.warns(RobustnessWarning) as caught:
            function(AS_DOUBLES)
        assert caught[0].filename == __file__


@pytest.mark.parametrize("method", METHODS)
def test_plain_float_input_is_robust_by_every_route(method):
    with warnings.catch_warnings(action="error"):
        assert is_hurwitz(Polynomial([1.0, 0.3, 1.0]), method)
    assert analyze("s^2 + 0.3s + 1", method).robust is None


def test_a_tolerance_that_removes_nothing_keeps_the_structure():
    report = analyze("[s^2 + 2, 1; 1, 3]", tol=1e-10)
    assert (report.inertia, report.infinite, report.proved) == ((0, 0, 2), 2, False)


def test_reports_are_values():
    report = analyze("[s - 1]")
    assert not report and pickle.loads(pickle.dumps(report)) == report
    assert len({report, analyze("[s - 1]")}) == 1
    assert report.to_dict() == {
        "stable": False,
        "inertia": {"left": 0, "right": 1, "axis": 0},
        "infinite": 0,
        "method": "hankel",
        "proved": True,
        "robust": None,
    }


def test_built_in_routes_are_criteria():
    for name, route in CRITERIA.items():
        assert isinstance(route, Criterion)
        assert analyze("s^2 + s + 1", route) == analyze("s^2 + s + 1", name)


@pytest.mark.parametrize(
    ("answer", "counts", "proved"),
    [
        (True, None, False),
        (np.True_, None, False),
        (Inertia(1, 0, 0), (1, 0, 0), False),
        (Verdict(True, (1, 0, 0), proved=True), (1, 0, 0), True),
    ],
)
def test_a_criterion_may_answer_in_several_ways(answer, counts, proved):
    def mine(F):
        return answer

    report = analyze("[s + 1, 0; 0, 1]", mine)
    assert (report.stable, report.inertia, report.proved) == (True, counts, proved)
    assert (report.method, report.infinite) == ("mine", 1) and "mine answered" in report.explain()


def test_a_criterion_that_declines_or_talks_nonsense():
    with pytest.raises(CriterionNotApplicable):
        analyze("[s]", lambda F: None)
    with pytest.raises(CriterionNotApplicable, match="no inertia"):
        inertia("[s]", lambda F: False)
    with pytest.raises(polymat.InputTypeError):
        analyze("[s]", lambda F: "stable")
    with pytest.raises(polymat.InvalidInputError):
        Verdict(True, Inertia(0, 1, 0))


@pytest.mark.parametrize("tol", [0, 1e-30, Fraction(1, 10**10), np.float32(1e-6)])
def test_no_tolerance_leaves_more_eigenvalues_than_there_are(tol):
    report = analyze("[s + 1, 3*s; 7*s, 21*s + 1]", tol=tol)
    assert (report.inertia, report.infinite) == ((1, 0, 0), 1)
    with pytest.raises(polymat.SingularMatrixError):
        analyze("[s + 1, s/3 + 1; s/7 + 1/7, s/21 + 1/7]", tol=tol)


def test_a_tolerance_takes_away_proof_and_robustness():
    report = analyze(Polynomial([1, 1, -1e-17]), tol=1e-10)
    assert (report.inertia, report.proved, report.robust) == ((1, 0, 0), False, False)


@pytest.mark.parametrize("method", METHODS)
def test_no_route_calls_a_rounded_axis_robust(method):
    with suppress(CriterionNotApplicable):
        assert analyze(AS_DOUBLES, method).robust is False


def test_the_counts_of_a_criterion_are_not_taken_on_trust():
    assert analyze("s + 1", lambda F: Inertia(5, 0, 0)).infinite == 0
    for verdict in Verdict(False, proved=True), Verdict(False, (0, 2, 0), proved=True):
        matrix = Polynomial([2.0, 3 if verdict.inertia is None else -3, 1])
        assert analyze(matrix * Polynomial([1, 1]), lambda F, v=verdict: v).robust is False
    for counts in (1, 0), (1, 0.5, 0), 3:
        with pytest.raises(polymat.InputTypeError, match="three integers"):
            Verdict(True, counts)
