"""The test modulo a prime changes no answer of the paper's route."""

import numpy as np
import pytest

from polymat import PolyMatrix
from polymat_stability import CriterionNotApplicable, analyze, markov_parameters
from polymat_stability.criteria import hankel
from polymat_stability.roots.mirror import PRIME


def outcome(matrix):
    try:
        return hankel.hankel(matrix)
    except CriterionNotApplicable as refusal:
        return str(refusal)


def examples():
    random = np.random.default_rng(0)
    for unit in 0, 1j:
        a, b, c = random.integers(-3, 4, (3, 3, 3)) + unit * random.integers(-3, 4, (3, 3, 3))
        one, mass = np.eye(3), a @ a.conj().T + np.eye(3)
        stiffness = b + b.conj().T
        for terms in (
            [a, b, c],
            [a, 2 * one, one],
            [stiffness, 3 * one + stiffness, one],
            [stiffness, mass + 2 * stiffness, mass],
            [stiffness, c + c.conj().T, mass],
            [a, 0 * a, b],
        ):
            yield PolyMatrix.from_coefficients(terms)
            yield PolyMatrix.from_coefficients(terms).to_exact().T
    # The prime hides the asymmetry, divides a denominator, or lowers a degree or the rank.
    yield PolyMatrix(f"[s + 1, {PRIME}; 0, s + 1]")
    yield PolyMatrix(f"[s + 1, 1/{PRIME}; 1/{PRIME}, s + 1]")
    yield PolyMatrix(f"[{PRIME}*s^2 + s + 1, 0; 0, s + 2]")
    yield PolyMatrix(f"[s + 1, s; s, {PRIME + 1}*s + 1]")


def test_the_screen_changes_no_verdict_and_no_reason(monkeypatch):
    matrices = list(examples())
    exact = list(map(outcome, matrices))
    assert 8 < sum(isinstance(x, str) for x in exact) < len(exact) - 8
    monkeypatch.setattr(hankel, "_SCREENED_SIZE", 0)
    assert list(map(outcome, matrices)) == exact


def test_a_large_failure_takes_no_exact_parameter(monkeypatch):
    fields, generate = [], hankel.generate_parameters
    monkeypatch.setattr(
        hankel, "generate_parameters", lambda x: fields.append(x.field) or generate(x)
    )
    matrix = PolyMatrix.from_coefficients(np.random.default_rng(1).normal(size=(3, 12, 12)))
    with pytest.raises(CriterionNotApplicable, match="s_0 of F is not Hermitian"):
        analyze(matrix, "hankel")
    assert [field.characteristic for field in fields] == [PRIME, PRIME]


def test_without_a_subordinated_part():
    matrix = PolyMatrix("[s^2 + 2, 1, 0; 3, 2*s^2 - 1, s; 0, s^2, s^3 + s]")
    assert [term.is_zero() for term in markov_parameters(matrix)] == [True] * 3
    assert analyze(matrix, "hankel").inertia == analyze(matrix, "determinant").inertia
