"""det A and adj(A)·B by each method, against cofactors from the expansion by minors."""

from math import inf
from random import Random

import numpy as np
import pytest
import scipy.linalg

from polymat import GF, QQ, QQ_I, PolyMatrix, Polynomial, RationalFunction, RationalMatrix
from polymat.errors import SingularMatrixError
from polymat.exact.blas.residues import primes
from polymat.exact.determinant.costs import Workload
from polymat.exact.determinant.direct import expand_by_minors
from polymat.exact.determinant.evaluation import System
from polymat.rational.quotients import _PRIME, quotients
from tests.algebra import random_matrix, random_polynomial


def by_minors(matrix):
    rows = [{k: x for k, x in enumerate(row) if not x.is_zero()} for row in matrix.raw_rows()]
    return expand_by_minors(rows, matrix.field)


def by_cramers_rule(system):
    size, width = system.shape
    orders = (
        [side if k == i else k for k in range(size)]
        for i in range(size)
        for side in range(size, width)
    )
    return [by_minors(system[:, order]) for order in (list(range(size)), *orders)]


def evaluated(system):
    return System(system).evaluate(inf)


@pytest.mark.parametrize("field", [QQ, GF(23), GF(65537)], ids=str)
@pytest.mark.parametrize("rank", [0, 2, 3, 4])
@pytest.mark.parametrize("sides", [0, 2])
def test_evaluation_at_any_rank(field, rank, sides):
    for random in map(Random, range(3)):
        left, right = (random_matrix(random, field, 4, rank, 1) for _ in range(2))
        system = PolyMatrix.hstack([left @ right.T, random_matrix(random, field, 4, sides, 3)])
        assert evaluated(system) == by_cramers_rule(system)


def test_evaluation_where_most_points_are_roots_and_rows_must_move():
    field = GF(17)
    system = PolyMatrix("[0, 0, s^8 - 1, 1; s^4 + 1, 1, s, 2; s - 1, s^2 - 1, 3, s]", field)
    assert evaluated(system) == by_cramers_rule(system)


@pytest.mark.parametrize("scale", [2**61 - 1, 3**90, "1/6"])
def test_evaluation_with_long_numbers_and_fractions(scale):
    weights = PolyMatrix.diagonal([scale, 1, "1/7" if scale == "1/6" else -1])
    signs = np.random.default_rng(0).choice([-1, 1], (6, 3, 4))
    system = weights @ PolyMatrix.from_coefficients(signs)
    assert evaluated(system) == by_cramers_rule(system)


def test_evaluation_of_a_determinant_that_meets_hadamards_bound():
    first = next(primes(1))
    for root in (int((first * part) ** 0.25) // 2 for part in (0.24, 0.26, 0.49, 0.6, 0.99, 1.1)):
        matrix = PolyMatrix(scipy.linalg.hadamard(4) * root) * Polynomial("s")
        assert evaluated(matrix) == [Polynomial([0, 0, 0, 0, 16 * root**4]).raw]


@pytest.mark.parametrize("field", [GF(5), GF(2**31 - 1), GF(2**89 - 1), QQ_I], ids=str)
def test_evaluation_declines_fields_without_points_in_doubles(field):
    assert evaluated(PolyMatrix("[s^2, 1; 1, s^2]", field)) is None


def test_evaluation_in_several_batches_and_panels(monkeypatch):
    monkeypatch.setattr("polymat.exact.determinant.evaluation._BATCH", 1)
    field, stack = GF(59), np.random.default_rng(1).integers(0, 59, (2, 52, 53))
    system = PolyMatrix.from_coefficients(stack, field)
    det, *entries = (Polynomial.from_raw(field, x) for x in evaluated(system))
    matrix, side = system[:, :52], system[:, 52:]
    assert [det(k) for k in range(59)] == [matrix(k).det() for k in range(59)]
    assert matrix @ PolyMatrix([entries]).T == side * det


@pytest.mark.parametrize("method", ["evaluation", "elimination", "series"])
@pytest.mark.parametrize("field", [QQ, QQ_I, GF(2), GF(65537), GF(2**89 - 1)], ids=str)
def test_each_method_solves_and_finds_singular_input(monkeypatch, method, field):
    monkeypatch.setattr(Workload, method, lambda _: -inf)
    random = Random(3)
    matrix = random_matrix(random, field, 5, 5, 1) + PolyMatrix.diagonal(["s^2"] * 5, field)
    matrix = matrix[[1, 0, 2, 3, 4], :] @ PolyMatrix.diagonal(["s", 1, 1, 1, "s + 1"], field)
    for count in (0, 1, 5):
        sides = random_matrix(random, field, 5, count, 4)
        assert matrix @ RationalMatrix.from_left_fraction(matrix, sides) == sides
        with pytest.raises(SingularMatrixError):
            RationalMatrix.from_left_fraction(matrix[[0, 1, 2, 3, 0], :], sides)
    det = Polynomial.from_raw(field, by_minors(matrix))
    assert matrix @ matrix.adjugate() == PolyMatrix.identity(5, field) * det


@pytest.mark.parametrize("field", [QQ, GF(65537)], ids=str)
@pytest.mark.parametrize(("size", "zeros"), [(7, 0), (9, 0), (9, 3)])
def test_the_determinant_reaches_evaluation(monkeypatch, field, size, zeros):
    monkeypatch.setattr(Workload, "evaluation", lambda _: -inf)
    stack = np.random.default_rng(size).integers(-9, 10, (17, size + zeros, size + zeros))
    stack[:, size:, :size] = 0
    matrix = PolyMatrix.from_coefficients(stack, field)
    assert matrix.det().raw == by_minors(matrix[:size, :size]) * by_minors(matrix[size:, size:])


@pytest.mark.parametrize("prime", [17, 19, 2**31 - 1, 2**64 - 59])
@pytest.mark.parametrize("is_singular", [False, True])
def test_the_determinant_from_single_values(monkeypatch, prime, is_singular):
    # The degree is 18, so 17 has too few points, and 19 has too few for evaluation in doubles.
    monkeypatch.setattr(Workload, "single_values", lambda _: -inf)
    stack = np.random.default_rng(1).integers(1, 2**62, (3, 9, 9))
    if is_singular:
        stack[:, 0] = stack[:, 1]
    matrix = PolyMatrix.from_coefficients(stack, GF(prime))
    assert matrix.det().raw == by_minors(matrix)
    assert matrix.det().degree == (-1 if is_singular else 18)


@pytest.mark.parametrize("field", [QQ, QQ_I, GF(2), GF(65537), GF(2**89 - 1)], ids=str)
@pytest.mark.parametrize("common", ["1", "s - 2", f"{_PRIME}*s + 1"])
def test_quotients_are_in_lowest_terms(field, common):
    random, factor = Random(0), Polynomial(common, field)
    first, second, bottom = (random_polynomial(random, field, 40) for _ in range(3))
    tops, bottom = [first**3, first - first, second * factor, first], bottom * factor
    found = quotients(field, [x.raw for x in tops], bottom.raw)
    assert found == [RationalFunction(x, bottom) for x in tops]
