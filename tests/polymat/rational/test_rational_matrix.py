import pickle
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest
import sympy

import polymat
from polymat import (
    GF,
    QQ,
    QQ_I,
    REAL,
    Matrix,
    PolyMatrix,
    Polynomial,
    RationalFunction,
    RationalMatrix,
)
from tests.algebra import FIELDS, from_function, random_polynomial, random_unimodular
from tests.samples import S, random_matrix, sympy_matrix

every_field = pytest.mark.parametrize("field", FIELDS, ids=str)


def random_rational(rng, field, rows, columns, excess=0):
    """Few distinct poles, so that they repeat and cancel."""

    def bottom(i, j):
        return Polynomial(rng.choice(["1", "s", "s + 1", "s^2 + s", "s^2", "s^2 + 3"]), field)

    bottoms = from_function(field, rows, columns, bottom)

    def top(i, j):
        return random_polynomial(rng, field, bottoms[i, j].degree + excess)

    return RationalMatrix.from_entries(from_function(field, rows, columns, top), bottoms)


def samples(field):
    rng = Random(0)
    for shape in [(0, 0), (0, 2), (2, 0), (2, 3)]:
        yield RationalMatrix(PolyMatrix.zeros(*shape, field))
    yield RationalMatrix("[1, 2; 3, 5]", field)
    yield RationalMatrix("[s^2, 1]", field)
    for shape, excess in [((1, 1), 0), ((2, 2), -1), ((3, 3), 0), ((2, 3), 0), ((3, 2), 1)]:
        yield random_rational(rng, field, *shape, excess)
    yield random_rational(rng, field, 3, 1) @ random_rational(rng, field, 1, 3)


def to_sympy(R):
    top, bottom = sympy_matrix(R.numerators), sympy_matrix(R.denominators)
    return sympy.Matrix(*R.shape, lambda i, j: top[i, j] / bottom[i, j])


def minors(R, size):
    rows, columns = (list(combinations(range(count), size)) for count in R.shape)
    return [R[list(i), list(j)].det() for i in rows for j in columns]


def test_a_pole_that_the_determinant_hides():
    R = RationalMatrix("[2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)]")
    assert R.poles().tolist() == [-2, -1, -1]
    assert R.zeros().tolist() == [1]
    assert R.pole_polynomial() == Polynomial("(s+1)^2*(s+2)")
    assert R.smith_mcmillan_form() == RationalMatrix("[1/((s+1)*(s+2)), 0; 0, (s-1)/(s+1)]")


def test_a_repeated_pole_counts_for_each_channel():
    assert RationalMatrix.diagonal(["1/s", "1/s"]).mcmillan_degree == 2
    assert RationalMatrix("[1/s, 1/s; 1/s, 1/s]").mcmillan_degree == 1


def test_a_generalised_plant_has_order_four():
    g, a, b, c = map(RationalFunction, ["1/(2s+3)", "4/(5s+6)", "7/(8s+9)", "10/(11s+12)"])
    R = RationalMatrix([[a, -a * g], [0, b], [0, c * g], [1, -g]])
    model = R.realization()
    assert model.order == R.mcmillan_degree == 4
    assert RationalMatrix.from_state_space(*model) == R


@pytest.mark.parametrize("kind", [int, float])
def test_a_badly_scaled_model_has_no_zero(kind):
    A = np.array([[0, 1, 0], [0, 0, 10000], [0, -1, -1000]], kind)
    R = RationalMatrix.from_state_space(A, [[0], [0], [1000]], "[1, 0, 0]")
    assert RationalMatrix("10^7/(s^3 + 1000*s^2 + 10000*s)") == R
    assert R.zeros().size == 0


def test_a_pole_and_a_zero_at_one_point():
    R = RationalMatrix("[(s-1)^3/(s+2), 0; 0, 1/(s-1)^2]")
    assert R.poles().tolist() == [-2, 1, 1]
    assert R.zeros().tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("text", "degree"), [("s^2", 2), ("[s, s; s, s]", 1), ("[1, s^2; 0, 1]", 2), ("s + 1/s", 2)]
)
def test_poles_at_infinity_count_in_the_mcmillan_degree(text, degree):
    R = RationalMatrix(text)
    assert R.mcmillan_degree == degree
    with pytest.raises(polymat.PreconditionError, match="not proper"):
        R.realization()


def test_the_mcmillan_degree_does_not_change_under_inversion():
    rng = Random(2)
    for excess in (-1, 0, 1, 2):
        R = random_rational(rng, QQ, 3, 3, excess) + RationalMatrix.diagonal(["1/(s - 2)"] * 3)
        assert R.inverse().mcmillan_degree == R.mcmillan_degree
        assert R.inverse().pole_polynomial() == R.zero_polynomial()


@every_field
def test_fractions_are_coprime_and_canonical(field):
    rng = Random(1)
    for R in samples(field):
        N, D = R.right_fraction()
        assert R @ D == N
        assert D.is_popov() and polymat.are_right_coprime(N, D)
        G = random_unimodular(rng, field, R.shape[1]) * Polynomial("s + 1", field)
        assert RationalMatrix.from_right_fraction(N @ G, D @ G) == R
        D, N = R.left_fraction()
        assert D @ R == N
        assert D.is_popov(by="rows") and polymat.are_left_coprime(D, N)
        assert RationalMatrix.from_left_fraction(D, N) == R


@every_field
def test_smith_mcmillan_form_against_the_minors(field):
    for R in samples(field):
        form, left, right = R.smith_mcmillan_decomposition()
        assert left @ R @ right == form == R.smith_mcmillan_form()
        assert left.is_unimodular() and right.is_unimodular()
        diagonal = [form[k, k] for k in range(R.rank())]
        for a, b in pairwise(diagonal):
            assert not b.numerator % a.numerator and not a.denominator % b.denominator
        # The pole polynomial is the least common denominator of all minors. Over it, the minors of
        # the largest size have the zero polynomial as their greatest common divisor.
        poles, zeros = Polynomial(1, field), Polynomial(0, field)
        for size in range(R.rank() + 1):
            for minor in minors(R, size):
                poles = poles.lcm(minor.denominator)
        for minor in minors(R, R.rank()):
            zeros = zeros.gcd((minor * poles).numerator)
        assert (R.pole_polynomial(), R.zero_polynomial()) == (poles, zeros)


@every_field
def test_realizations_are_minimal(field):
    for R in filter(RationalMatrix.is_proper, samples(field)):
        A, B, C, D = model = R.realization()
        assert RationalMatrix.from_state_space(*model) == R
        assert D.field == field
        assert polymat.hankel_section(R, model.order + 1).rank() == model.order == R.mcmillan_degree
        assert R.laurent_coefficients(3) == (C @ B, C @ A @ B, C @ A @ A @ B)


@every_field
def test_hidden_modes_cancel(field):
    rng = Random(3)
    A, B, C = (random_matrix(rng, field, *shape) for shape in [(3, 3), (3, 2), (2, 3)])
    R = RationalMatrix.from_state_space(A, B, C)
    assert C @ RationalMatrix(PolyMatrix.diagonal(["s"] * 3, field) - A).inverse() @ B == R
    hidden, coupling = (random_matrix(rng, field, 3, 3) for _ in range(2))
    larger = Matrix.block([[A, coupling], [A * 0, hidden]])
    inputs, outputs = Matrix.vstack([B, B * 0]), Matrix.hstack([C, C])
    assert RationalMatrix.from_state_space(larger, inputs, outputs, 0) == R
    assert RationalMatrix.from_state_space(larger.T, outputs.T, inputs.T) == R.T


def test_a_model_of_order_thirty_against_floating_point_eigenvalues():
    A, B, C, D = map(np.random.default_rng(0).standard_normal, [(30, 30), (30, 4), (4, 30), (4, 4)])
    R = RationalMatrix.from_state_space(A, B, C, D)
    assert R.realization().order == 30
    for found, matrix in [(R.poles(), A), (R.zeros(), A - B @ np.linalg.solve(D, C))]:
        assert found.size == 30
        assert abs(found[:, None] - np.linalg.eigvals(matrix)).min(axis=0).max() < 1e-9
    assert np.allclose(R(2j), C @ np.linalg.solve(2j * np.eye(30) - A, B) + D)


@every_field
def test_arithmetic(field):
    g = RationalFunction("s/(s + 1)", field=field)
    for R in samples(field):
        rows, columns = R.shape
        assert R.polynomial_part() + R.strictly_proper_part() == R
        assert R.strictly_proper_part().is_strictly_proper()
        assert R.is_proper() == (R.polynomial_part().degree <= 0)
        assert (R * R.common_denominator()).is_polynomial()
        assert R / g * g == R == (R + g * R) / (1 + g)
        assert (R - R).is_zero()
        assert (R @ R.vee).vee == R @ R.vee
        assert RationalMatrix.block([[R, R], [R, -R]])[rows:, columns:] == -R
        assert RationalMatrix(str(R), field) == R == pickle.loads(pickle.dumps(R))
        if rows == columns == R.rank():
            assert R @ R.inverse() == RationalMatrix.identity(rows, field) == R**0
            assert R**-2 @ R**3 == R
            assert R.det() * R.inverse().det() == 1
        elif rows == columns:
            assert not R.det()
            with pytest.raises(polymat.SingularMatrixError):
                R.inverse()


def test_against_sympy():
    rng = Random(4)
    R, Q = random_rational(rng, QQ, 2, 2, 1), random_rational(rng, QQ, 2, 2)
    expected = to_sympy(R) * to_sympy(Q) - to_sympy(R).inv()
    assert (to_sympy(R @ Q - R.inverse()) - expected).applyfunc(sympy.cancel).is_zero_matrix
    series = sympy.series(to_sympy(R)[1, 0].subs(S, 1 / S), S, 0, 5)
    assert [x[1, 0] for x in R.laurent_coefficients(4)] == [series.coeff(S, k) for k in range(1, 5)]


def test_mixed_operands_stay_exact():
    R = RationalMatrix("[1/(3*s), 1]")
    assert np.array([[0.5]]) @ R == R / 2 == np.float64(0.5) * R
    assert (
        [[1, 0]] - R == PolyMatrix("[1.0, 0]").to_float() - R == RationalMatrix("[1-1/(3*s), -1]")
    )
    assert (R * 1j).field is QQ_I
    assert R.to_field(GF(7)) + np.array([[0, 6]]) == RationalMatrix("[5/s, 0]", GF(7))
    assert (R * 1j).paraconjugate() == RationalMatrix("[i/(3*s); -i]")
    assert len({RationalMatrix("[s, 1]"), PolyMatrix("[s, 1]"), R, R.to_field(QQ_I)}) == 2
    assert [row.shape for row in R.T] == [(1, 1), (1, 1)]
    assert R.to_latex() == r"\begin{bmatrix} \frac{1}{3 s} & 1 \end{bmatrix}"


ROW = RationalMatrix("[1/s, 1]")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: RationalMatrix("[1/s]", REAL), "are exact"),
        (lambda: RationalMatrix([[float("nan")]]), "finite"),
        (lambda: RationalMatrix.from_entries("[1, 1]", "[s]"), "one of each"),
        (lambda: RationalMatrix.from_entries("[1]", "[0]"), "denominator is zero"),
        (lambda: RationalMatrix.from_right_fraction("[1, 1]", "[s, s; 1, 1]"), "singular"),
        (lambda: RationalMatrix.from_left_fraction("[s, 0; 0, s]", "[1, 1]"), "must be 1×1"),
        (lambda: RationalMatrix.from_state_space("[1]", "[1; 1]", "[1]"), "B is 2×1"),
        (lambda: RationalMatrix.from_state_space("[s]", "[1]", "[1]"), "A depends on s"),
        (lambda: ROW.inverse(), "not square"),
        (lambda: ROW.det(), "not square"),
        (lambda: ROW @ ROW, "cannot multiply"),
        (lambda: ROW + ROW.T, "cannot add"),
        (lambda: ROW * ROW, "use @"),
        (lambda: ROW / 0, "zero"),
        (lambda: ROW(0), "pole"),
        (lambda: ROW[0, 2], "outside"),
        (lambda: ROW + ROW.to_field(GF(7)), "do not mix"),
        (lambda: ROW.to_field(GF(7)).poles(), "use pole_polynomial"),
        (lambda: ROW.laurent_coefficients(10**9), "limit"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(polymat.PolymatError, match=message):
        call()
