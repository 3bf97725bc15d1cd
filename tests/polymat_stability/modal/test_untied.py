"""The energy proof for models with multipliers."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

from polymat import PolyMatrix
from polymat_stability import modes
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.sparse import untied
from polymat_stability.verified.null_space import dependence, restricted
from polymat_stability.verified.taylor import Coefficient
from tests.descriptors import chain, ties, with_multipliers
from tests.structures import assert_holds, moved

SIZE = 24


def constraints(kind):
    rng = np.random.default_rng(0)
    if kind == "ties":
        return ties(SIZE, [(1, 5), (5, 9), (12, 20)])
    if kind == "clamps":
        return sp.eye_array(3, SIZE, k=4, format="csr")
    rows = rng.normal(size=(4, SIZE)) * (rng.random((4, SIZE)) < 0.2) + np.eye(4, SIZE)
    return sp.csr_array(rows * np.exp(1j * np.arange(SIZE)) if kind == "complex" else 1e6 * rows)


@pytest.mark.parametrize(
    ("kind", "sign"), [("ties", 1), ("clamps", -1), ("links", -1), ("complex", 1)]
)
def test_constrained_modes_are_proved_for_all_entries(kind, sign):
    terms = with_multipliers(chain(SIZE), constraints(kind), sign)
    matrix = PolyMatrix.from_coefficients(terms)
    found = modes(matrix, count=3, method="sparse", accuracy=1e-9)
    assert (found.proved, found.reason, found.stable, len(found)) == (True, "", True, 6)
    near = modes(moved(np.random.default_rng(0), matrix, 1e-9), method="dense", accuracy=0)
    assert_holds(found, [x.eigenvalue for x in near], np.array([x.radius for x in near]))
    for mode in found:
        forces = sum(mode.eigenvalue**k * (term @ mode.shape) for k, term in enumerate(terms))
        assert (abs(forces) <= 1e-7 * (abs(terms[0]) @ abs(mode.shape)) + 1e-12).all()


def test_dense_constraints_are_left_to_the_probes(monkeypatch):
    monkeypatch.setattr(untied, "_LEAST_FILL", 0)
    rows = sp.csr_array(np.ones((1, SIZE)))
    matrix = PolyMatrix.from_coefficients(with_multipliers(chain(SIZE), rows))
    found, basis = modes(matrix, count=1, method="sparse"), scipy.linalg.null_space(rows.toarray())
    lowest = np.linalg.eigvalsh(basis.T @ chain(SIZE)[0] @ basis)[0]
    assert found.chance == 1e-30 and abs(found[0].eigenvalue) ** 2 == pytest.approx(lowest)


def test_constraints_that_may_be_dependent_are_not_eliminated():
    rows = sp.csr_array(np.eye(2, SIZE) + 0.999 * np.eye(2, SIZE)[::-1])
    matrix = PolyMatrix.from_coefficients(with_multipliers(chain(SIZE), rows))
    sizes = [untied.untied(RoundedModel.of(matrix, x)).model.size for x in (1e-6, 1e-3)]
    assert sizes == [SIZE - 2, SIZE + 2]


def test_constraints_are_kept_where_the_smaller_model_overflows():
    terms = with_multipliers([1e308 * sp.eye_array(2, format="csr")] * 2, ties(2, [(0, 1)]))
    with np.errstate(all="ignore"):
        found = untied.untied(RoundedModel.of(PolyMatrix.from_coefficients(terms), 2e-14))
    assert found.model.size == 3


def ball(mid, radius=0.0):
    return Coefficient(*(sp.csr_array(np.atleast_2d(x).astype(float)) for x in (mid, radius)))


@pytest.mark.parametrize(
    ("first", "second", "guess"), [(0, 0, 1 / 3), (1, 0, 1 / 3), (0, 1, 1 / 3), (0, 0, 0.2)]
)
def test_the_basis_is_enclosed(first, second, guess):
    G = dependence(ball(3, first), ball(1, second), ball(guess).mid, ball(1).mid)
    assert abs(Fraction(G.mid[0, 0]) + Fraction(1 + second, 3 - first)) <= G.radius[0, 0]


@pytest.mark.parametrize(("of_term", "of_basis"), [(0, 0), (0.5, 0), (0, 0.5), (0.5, 0.5)])
def test_the_restriction_is_enclosed(of_term, of_basis):
    found = restricted(ball(0.7, of_term), ball(0.3, of_basis))
    exact = (Fraction(0.7) + Fraction(of_term)) * (Fraction(0.3) + Fraction(of_basis)) ** 2
    assert 0 < abs(exact - Fraction(found.mid[0, 0])) <= found.radius[0, 0]


def test_an_entry_that_cancels_keeps_its_radius():
    found = restricted(ball([[1, -1], [-1, 1]], np.full((2, 2), 0.1)), ball([[1], [1]], [[0], [0]]))
    assert found.mid.nnz == 1 and 0 < found.mid[0, 0] < 1e-15 and found.radius[0, 0] >= 0.4
