"""Each bound against exact arithmetic, on input where the error that it covers is all there is."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

from polymat_stability.verified.energy import (
    Block,
    Form,
    Uncertain,
    column_norms,
    largest_ratio,
    solve,
)
from polymat_stability.verified.rounding import UNIT, Ball, product_rounding

exact = np.vectorize(Fraction, otypes=[object])


def assert_contains(ball, value):
    assert (abs(value - exact(ball.mid)) <= exact(ball.radius())).all()


def test_a_complex_sum_has_twice_the_terms():
    # One real term after the other, each of 1 + Σ u(1 + i)(1 − i) is lost.
    assert product_rounding(51, np.ones(1, complex)) * (1 + 100 * UNIT) >= 100 * UNIT


def test_column_norms_count_both_parts_the_weights_and_what_underflows():
    assert column_norms(np.array([[3 + 4j]]), np.array([4.0])) >= 10
    assert column_norms(np.array([[1e-170]])) >= 1e-170
    assert Fraction(column_norms(np.array([[1.0], [2.0**-30]]))[0]) > 1


def test_a_product_errs_by_the_matrix_and_by_each_term_of_a_row():
    row, block = sp.csr_array(np.r_[1, np.full(100, UNIT)][None]), np.ones((101, 1))
    assert row @ block == 1 and Uncertain(row, 0.0).product_error(block) >= 100 * UNIT
    assert Uncertain(sp.csr_array([[1.0]]), 0.5).product_error(np.array([[4.0]])) >= 2


@pytest.mark.parametrize(("damage", "left", "right"), [(1.5, 0, 0), (1, 0.25, 0), (1, 0, 0.25)])
def test_a_solution_has_the_defect_of_the_solver_and_of_both_matrices(damage, left, right):
    A, B = Uncertain(sp.csr_array([[2.0]]), left), Uncertain(sp.csr_array([[3.0]]), right)
    factors = SimpleNamespace(solve=lambda x: damage * x / 2)
    mid, errors = solve(A, factors, [(B, np.array([[4.0]]))])
    assert errors >= abs((2 + left) * mid + (3 - right) * 4) > 0


@pytest.mark.parametrize("unit", [1, 2.0**40, 2.0**-40])
def test_a_gram_matrix_in_which_the_first_product_cancels(unit):
    rng = np.random.default_rng(0)
    matrix = unit * (np.eye(40) * 39.0000001 - (1 - np.eye(40)))
    X = 1 + 1e-9 * rng.random((40, 2))
    gram = Form(sp.csr_array(matrix)).gram(Block.exact(X))
    assert_contains(gram, exact(X).T @ exact(matrix) @ exact(X))


@pytest.mark.parametrize("unit", [1, 2.0**-40])
def test_a_gram_matrix_in_which_the_second_product_is_long(unit):
    X = np.r_[np.ones(64), np.full(40_000, 2.0**-27)][:, None]
    gram = Form(unit * sp.eye_array(len(X), format="csr")).gram(Block.exact(X))
    assert_contains(gram, Fraction(unit) * (64 + Fraction(40_000, 2**54)))


def test_a_form_may_be_far_larger_than_its_weights():
    X = np.array([[0.1]])
    gram = Form(sp.csr_array([[-1e6 / 3]]), np.ones(1)).gram(Block.exact(X))
    assert_contains(gram, exact(X) ** 2 * Fraction(-1e6 / 3))
    form, far = Form(sp.csr_array(np.ones((400, 400)))), np.full((400, 1), 2.0**-53)
    found = form.minus(Block.exact(np.ones((400, 1))), far, -np.ones((1, 1)))
    assert (found.mid == 1).all() and found.errors >= far.sum()


def test_the_errors_of_the_vectors_widen_the_gram_matrix():
    gram = Form(sp.csr_array([[4.0]])).gram(Block(np.array([[1.0, 3]]), np.array([2.0, 1])))
    assert_contains(gram, 4 * np.outer(exact([2, 3.5]), exact([2, 3.5])))
    # The norm of this vector, 1.2 * 2**-26, is computed a tenth too small.
    form = Form(sp.csr_array([[1, -1], [-1, 1 + 2.0**-52]]))
    gram = form.gram(Block(np.full((2, 1), 1.2), np.array([1e-4])))
    assert_contains(gram, (Fraction(1.2) / 2**26 + Fraction(1e-4)) ** 2)


@pytest.mark.parametrize(("start", "step", "error"), [(1, 1e-20, 0), (0, 0.1, 0), (1, 1, 0.5)])
def test_a_difference_keeps_its_errors_and_adds_its_rounding(start, step, error):
    block = Block(np.array([[float(start)]]), np.array([float(error)]))
    found = Form(sp.csr_array([[2.0**40]])).minus(block, np.array([[step]]), np.array([[0.3]]))
    lost = abs(start - Fraction(step) * Fraction(0.3) - Fraction(found.mid[0, 0]))
    assert Fraction(found.errors[0]) >= 2**20 * lost + Fraction(error)


def test_the_normal_part_is_bounded_sharply():
    form, basis = Form(sp.csr_array([[2.0, 1], [1, 2]])), np.array([[1.0], [0]])
    normal = form.projected(
        Block.exact(np.array([[5.0], [2]])), basis, form.gram(Block.exact(basis))
    )
    assert 6 <= normal.magnitude(np.ones(1)) < 6.001


@pytest.mark.parametrize("basis", [None, np.eye(2), 0.9 * np.eye(2), np.diag([1.0, 0])])
@pytest.mark.parametrize(("above", "below"), [(0, 0), (5, 0), (0, 0.125)])
def test_the_largest_ratio_holds_for_all_members_and_any_guess(monkeypatch, basis, above, below):
    if basis is not None:
        monkeypatch.setattr(scipy.linalg, "eigh", lambda *_: (None, basis))
    numerator = Ball.around(np.diag([1.0, 4]), above * np.eye(2))
    ratio = largest_ratio(numerator, Ball.around(np.eye(2), below * np.eye(2)))
    assert ratio**2 >= (4 + above) / (1 - below)
    assert basis is not None or ratio**2 < 1.001 * (4 + above) / (1 - below)


@pytest.mark.parametrize(("top", "mid", "radius"), [(1, -1, 0), (1, 1, 2), (np.nan, 1, 0)])
def test_a_denominator_that_may_not_be_definite_gives_no_ratio(top, mid, radius):
    one = np.ones((1, 1))
    assert largest_ratio(Ball.around(top * one), Ball.around(mid * one, radius * one)) == np.inf
