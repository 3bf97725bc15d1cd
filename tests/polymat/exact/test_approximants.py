"""Approximants, interpolants, relations and remainders, against kernels and published cases."""

import json
from random import Random

import numpy as np
import pytest

from polymat import (
    GF,
    QQ,
    QQ_I,
    REAL,
    InputTypeError,
    InvalidInputError,
    LimitError,
    Matrix,
    PolyMatrix,
    Polynomial,
    PreconditionError,
    ShapeError,
    SingularMatrixError,
)
from polymat.exact import approximants, power_series
from tests.algebra import FIELDS, FIRST_PRIMES, random_matrix, random_unimodular, samples


def relations_by_elimination(matrix, modulus, shifts):
    """The lower right block of the Hermite form of [M, F; 0, 1] spans the relations."""
    (rows, count), field = matrix.shape, matrix.field
    top = PolyMatrix.hstack([modulus, matrix])
    bottom = PolyMatrix.identity(rows + count, field)[rows:, :]
    return PolyMatrix.vstack([top, bottom]).hermite_form()[rows:, rows:].popov_form(shifts=shifts)


def diagonal(texts, field):
    return PolyMatrix.diagonal(texts, field) if texts else PolyMatrix.zeros(0, 0, field)


def some_shifts(random, count):
    spread = random.choice([0, 2, 2, 10**20])
    return [random.randint(-spread, spread) for _ in range(count)]


@pytest.fixture(params=["short", "halved", "lifted"])
def path(request, monkeypatch):
    if request.param != "short":
        monkeypatch.setattr(approximants, "MAX_LEAF_ENTRIES", 0)
    if request.param == "lifted":
        monkeypatch.setattr(approximants, "MAX_RATIONAL_ENTRIES", 0)


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_approximants(field, path):
    random = Random(1)
    for matrix in samples(field, count=4):
        rows, count = matrix.shape
        orders, shifts = [random.randint(0, 4) for _ in range(rows)], some_shifts(random, count)
        modulus = diagonal([f"s^{order}" for order in orders], field)
        expected = relations_by_elimination(matrix, modulus, shifts)
        assert matrix.approximant_basis(orders, shifts=shifts) == expected
        assert matrix.T.approximant_basis(orders, by="rows", shifts=shifts) == expected.T


def test_primes_that_change_the_pivot_degrees_only_cost_time(path):
    first, second = FIRST_PRIMES[:2]
    for text in (f"[{first * second}, s + 1]", f"[{first} + s^2, {first}*s; 0, {first}]"):
        matrix = PolyMatrix(text)
        modulus = diagonal(["s^3"] * matrix.shape[0], QQ)
        assert matrix.approximant_basis(3) == relations_by_elimination(matrix, modulus, None)


@pytest.mark.parametrize("shifts", [None, [0, 7, 3, 30, 1]])
def test_a_long_order(shifts):
    matrix = random_matrix(Random(2), GF(65537), 2, 5, 60)
    basis = matrix.approximant_basis(61, shifts=shifts)
    assert (matrix @ basis).truncate(61).is_zero()
    assert basis.is_popov(shifts=shifts)
    assert matrix.coefficient(0).rank() == 2
    assert basis.det() == Polynomial("s^122", GF(65537))


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_relations_and_interpolants(field):
    random = Random(3)
    for matrix in samples(field, count=4):
        rows, count = matrix.shape
        shifts = some_shifts(random, count)
        points = [[random.randint(-1, 1) for _ in range(random.randint(0, 3))] for _ in range(rows)]
        modulus = diagonal(["*".join(["1", *(f"(s - ({x}))" for x in xs)]) for xs in points], field)
        expected = relations_by_elimination(matrix, modulus, shifts)
        assert matrix.interpolant_basis(points, shifts=shifts) == expected
        assert matrix.T.interpolant_basis(points, by="rows", shifts=shifts) == expected.T
        modulus = random_unimodular(random, field, rows) @ modulus
        expected = relations_by_elimination(matrix, modulus, shifts)
        assert matrix.relation_basis(modulus, shifts=shifts) == expected
        assert matrix.T.relation_basis(modulus.T, by="rows", shifts=shifts) == expected.T


def test_points_and_moduli_of_every_kind():
    matrix = PolyMatrix("[s^2 + 2, 1; s, s^3]")
    expected = matrix.relation_basis("(s - 1/2)*(s^2 + 1)")
    assert expected == matrix.relation_basis(Polynomial("(2*s - 1)*(s^2 + 1)"))
    for points in (["1/2", "i", -1j], np.array([0.5, 1j, -1j]), iter([0.5, "i", "-i"])):
        assert matrix.interpolant_basis(points) == expected.to_field(QQ_I)
    assert matrix.interpolant_basis([0, 0, 0]) == matrix.approximant_basis(np.int64(3))
    assert matrix.interpolant_basis([]) == PolyMatrix.identity(2)
    # A float next to a third must not round it.
    assert PolyMatrix("1.0").interpolant_basis([0.5, "1/3"]) == PolyMatrix("(s - 1/2)*(s - 1/3)")
    assert matrix.to_field(REAL).interpolant_basis(["1/3"]) == matrix.interpolant_basis(["1/3"])


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_the_remainder_is_a_normal_form(field):
    random = Random(4)
    for module in samples(field, count=4):
        rows, count = module.shape
        matrix, shifts = random_matrix(random, field, rows, 2, 4), some_shifts(random, rows)
        if module.shape == (1, 1):
            assert matrix.remainder(module[0, 0]) == matrix.remainder(module)
        rest = matrix.remainder(module, shifts=shifts)
        moved = matrix + module @ random_matrix(random, field, count, 2, 2)
        assert moved.T.remainder(module.T, by="rows", shifts=shifts) == rest.T
        form = module.popov_form(shifts=shifts)
        both = PolyMatrix.hstack([module, matrix - rest])
        assert both.popov_form(shifts=shifts)[:, :count] == form
        for column, row in enumerate(form.pivots(shifts=shifts)):
            assert row < 0 or rest.row_degrees[row] < form[row, column].degree


def test_leading_terms():
    matrix = PolyMatrix("[3*s + 1, 0, 1; s^3 + 3, 0, 5]")
    assert matrix.shifted_degrees() == matrix.column_degrees
    assert matrix.shifted_degrees(shifts=iter([-1, -3])) == (0, -4, -1)
    assert matrix.pivots(shifts=[-1, -3]) == (1, -1, 0)
    assert matrix.leading_matrix(shifts=[-1, -3]) == Matrix([[3, 0, 1], [1, 0, 0]])
    assert matrix.shifted_degrees(by="rows", shifts=[0, 9, 2]) == (2, 3)
    assert matrix.pivots(by="rows", shifts=[0, 9, 2]) == (2, 0)
    assert matrix.leading_matrix(by="rows") == matrix.hrdc
    assert matrix.to_field(REAL).leading_matrix().field is REAL


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("threshold", [1, 24])
def test_inverse_series(field, threshold, monkeypatch):
    monkeypatch.setattr(power_series, "MAX_RECURRENCE_DEGREE", threshold)
    random = Random(5)
    for size, degree, order in [(0, 1, 3), (1, 0, 4), (2, 3, 0), (2, 3, 1), (2, 5, 11), (3, 9, 6)]:
        matrix = random_matrix(random, field, size, size, degree) * Polynomial("s", field)
        matrix += random_unimodular(random, field, size).coefficient(0)
        inverse = matrix.inverse_series(order)
        assert inverse.degree < order
        assert (matrix @ inverse - PolyMatrix.identity(size, field)).truncate(order).is_zero()


def test_series_of_floats_stay_floats():
    series = PolyMatrix([[Polynomial([2.0, -1.0])]]).inverse_series(3)
    assert series.field is REAL
    assert series[0, 0] == Polynomial([0.5, 0.25, 0.125])


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda f: f.approximant_basis(-1), InvalidInputError, "order"),
        (lambda f: f.approximant_basis(2.5), InputTypeError, "order"),
        (lambda f: f.approximant_basis([1, 2]), ShapeError, "each row: 1, not 2"),
        (lambda f: f.approximant_basis(10**9), LimitError, "limit"),
        (lambda f: f.approximant_basis(2, shifts=[0]), ShapeError, "each column: 2, not 1"),
        (lambda f: f.interpolant_basis([[1], [2]]), ShapeError, "list of points"),
        (lambda f: f.interpolant_basis(["s"]), InvalidInputError, "numbers"),
        (lambda f: f.relation_basis(0), SingularMatrixError, "rank 1"),
        (lambda f: f.relation_basis("[1, s; s, s^2]", by="rows"), SingularMatrixError, "rank 2"),
        (lambda f: f.remainder("[1; s]"), ShapeError, "as many rows"),
        (lambda f: f.truncate(-1), InvalidInputError, "order"),
        (lambda f: f.inverse_series(2), ShapeError, "square"),
        (lambda f: f[:, :1].inverse_series(2), PreconditionError, "constant term"),
    ],
)
def test_bad_arguments(call, error, words):
    with pytest.raises(error, match=words):
        call(PolyMatrix("[s, 1]"))


def test_published_cases(corpus):
    seen = set()
    for case in json.loads((corpus / "cases" / "peers.json").read_text())["cases"]:
        kind, given, expected = case["kind"], case["input"], case["expected"]
        if kind == "series_solve":
            a, b = (PolyMatrix(given[name], GF(given["field"])) for name in "AB")
            inverse = a.inverse_series(given["order"])
            product = b @ inverse if given["equation"] == "X*A = B" else inverse @ b
            assert product.truncate(given["order"]) == PolyMatrix(expected["X"], a.field)
        elif kind in ("approximant_basis", "interpolant_basis", "relation_basis"):
            matrix = PolyMatrix(given["F"], GF(given["field"]))
            (condition,) = (given[key] for key in ("orders", "points", "modulus") if key in given)
            basis = getattr(matrix, kind)(condition, by=given["by"], shifts=given["shifts"])
            assert basis == PolyMatrix(expected["popov_basis"], matrix.field), case["id"]
        else:
            continue
        seen.add(kind)
    assert len(seen) == 4
