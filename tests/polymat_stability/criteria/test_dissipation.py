from fractions import Fraction

import numpy as np
import pytest

from polymat import PolyMatrix
from polymat_stability import CriterionNotApplicable, analyze
from polymat_stability.criteria.definite import damped
from polymat_stability.roots.mirror import PRIME, count_if_unmirrored


@pytest.mark.parametrize("unit", [0, 1j])
def test_definite_coefficients_need_not_be_exactly_hermitian(unit):
    rng = np.random.default_rng(0)
    factors = rng.normal(size=(4, 30, 30)) + unit * rng.normal(size=(4, 30, 30))
    K, D, M = (x * rng.uniform(1, 2, 30) @ x.conj().T for x in factors[:3])
    skew = factors[3] - factors[3].conj().T
    report = analyze(PolyMatrix.from_coefficients([1e9 * K, D + skew, 1e-6 * M]))
    assert (report.method, report.inertia, report.robust) == ("dissipation", (60, 0, 0), True)


@pytest.mark.parametrize(
    "text",
    [
        "[s^2 + 1e-9*s + 1, 1e-8; -1e-8, s^2 + 1e-9*s + 1]",
        "[s^2 + 1e-9*s + 1, 1e-8*s^2; -1e-8*s^2, s^2 + 1e-9*s + 1]",
        "s^2 + (1e-3 + 1e4*i)*s + 1 - 1e-6*i",
        "(1 + 1e-6*i)*s^2 + (1e-3 + 1e4*i)*s + 1",
        "(1 - 1e-6*i)*s^2 + (1e-3 + 1e4*i)*s + 1",
        "s^2 + (1e-3 + 1e4*i)*s + 1 + 1e-6*i",
    ],
)
def test_asymmetry_that_could_outweigh_the_damping_is_declined(text):
    with pytest.raises(CriterionNotApplicable):
        analyze(text, "dissipation")


def test_damping_below_rounding_is_proved_but_not_robust():
    matrix = PolyMatrix.from_coefficients([np.eye(3) + 1, 1e-18 * np.eye(3), np.eye(3)])
    assert not damped(matrix).robust
    report = analyze(matrix, "dissipation")
    assert (report.inertia, report.robust) == ((6, 0, 0), False)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[s^2 + s + 2, -1; -1, s^2 + 2]", (4, 0, 0)),
        ("[s^2 + s + 2, -s - 1; -s - 1, s^2 + s + 2]", (2, 0, 2)),
        ("[s^2 + 2, s; -s, s^2 + 3]", (0, 0, 4)),
        ("[s^2 + s + 2, -1; -1, s + 1]", (3, 0, 0)),
        ("[s^2 + s + 1, -1; -1, s^2 + s + 1]", (3, 0, 1)),
        ("[s^2 + s + 2, i; -i, 1]", (2, 0, 0)),
        ("s^2 + 3*i*s + 1", (0, 0, 2)),
        ("[s + 1, 1, 0; 1, s + 1 + 1e-30, 0; 0, 0, s]", (2, 0, 1)),
    ],
)
def test_semidefinite_coefficients(text, expected):
    assert analyze(text, "dissipation").inertia == expected == analyze(text, "determinant").inertia


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("s^3 + s^2 + s + 2", "degree is 3"),
        ("s^2 - s + 1", "D is not"),
        ("s^2 - 1", "K is not"),
        ("-s^2 + s + 1", "M is not"),
        ("[s^2 + s + 1, 1 + 1e-30; 1 + 1e-30, s^2 + s + 1]", "K is not"),
        ("[s^2 + s + 1, 3*s; 0, s^2 + s + 1]", "D is not"),
    ],
)
def test_the_failed_condition_is_named(text, cause):
    with pytest.raises(CriterionNotApplicable, match=cause):
        analyze(text, "dissipation")


def test_an_unlucky_prime_proves_nothing():
    assert count_if_unmirrored(PolyMatrix("s^2 + s + 1")) == 2
    for text in f"{PRIME}*s^2 + 1", f"s^2/{PRIME} + 1", f"{PRIME}*(s^2 + 1)", "s - i":
        assert count_if_unmirrored(PolyMatrix(text)) is None


def test_the_coefficient_that_is_not_definite_is_named():
    with pytest.raises(CriterionNotApplicable, match="M is not provably"):
        damped(PolyMatrix("[s^2 + s + 1, 2*s^2; 2*s^2, s^2 + s + 1]"))


def test_a_coefficient_that_only_rounding_makes_semidefinite_is_declined():
    identity = np.eye(2, dtype=int)
    # In doubles the sum of this damping and its transpose is singular; in truth it is indefinite.
    damping = np.array([[1, 1], [1 + 2.0**-52, 1]])
    # The nearest doubles are [3 2; 2 2] times the smallest one.
    stiffness = np.array([[26, 24], [24, 16]]) * Fraction(1, 10 * 2**1074)
    for terms in [identity, damping, identity], [stiffness, identity, identity]:
        with pytest.raises(CriterionNotApplicable, match="not positive semidefinite"):
            analyze(PolyMatrix.from_coefficients(terms), "dissipation")


def test_without_damping_no_determinant_is_needed(monkeypatch):
    monkeypatch.delattr(PolyMatrix, "det")
    free = PolyMatrix("[s^2 + 1, s - 1; -s - 1, s^2 + 1]")
    assert analyze(free, "dissipation").inertia == (0, 0, 4)
