"""Trace, inverse, minors, factors and the like, and the calculus of rational matrices."""

from math import prod
from random import Random

import numpy as np
import pytest
import sympy
from scipy.sparse import eye_array

import polymat
from polymat import GF, REAL, Matrix, PolyMatrix, Polynomial, RationalFunction, RationalMatrix
from tests.algebra import FIELDS, random_matrix, random_polynomial, samples

over_fields = pytest.mark.parametrize("field", FIELDS, ids=str)


def small_samples(field):
    return [x for x in samples(field, count=2) if max(x.shape) < 4]


@over_fields
def test_trace_inverse_map_and_minors(field):
    for F in small_samples(field):
        rows, columns = F.shape
        assert (F @ F.T).trace() == (F.T @ F).trace() == RationalMatrix(F @ F.T).trace()
        assert (F @ F.T).trace()(1) == (F @ F.T)(1).trace()
        assert F.map(Polynomial.derivative) == F.derivative() and F.map(str) == F
        factors, one = F.invariant_factors(), Polynomial(1, field)
        for size in range(min(rows, columns) + 2):
            common = one * 0
            for minor in F.minors(size):
                common = common.gcd(minor)
            assert common == (prod(factors[:size], start=one) if size <= len(factors) else 0)
        if F.is_regular():
            assert F.inverse() @ F == PolyMatrix.identity(rows, field)
            assert F.minors(rows) == (F.det(),)


@over_fields
def test_the_value_at_a_matrix_is_a_remainder(field):
    random = Random(0)
    for F in small_samples(field):
        X, Y = (random_matrix(random, field, n, n, 0).coefficient(0) for n in F.shape)
        assert F.right_value(Y) == F.right_divmod(PolyMatrix.from_state_matrix(Y)).remainder
        assert F.left_value(X) == F.left_divmod(PolyMatrix.from_state_matrix(X)).remainder
        assert PolyMatrix.from_state_matrix(X).det()(X).is_zero()


@over_fields
def test_integrals_factors_and_extended_gcds(field):
    random, zero = Random(1), Polynomial(0, field)
    F = random_matrix(random, field, 2, 3, 3).derivative()
    assert F.integral().derivative() == F and F.integral()(0).is_zero()
    assert F.integral() == F.map(Polynomial.integral)
    a, b, c = (random_polynomial(random, field, 1) + Polynomial("s^2", field) for _ in range(3))
    constant, factors = (p := -a * a * b).factor()
    assert prod((x**k for x, k in factors), start=constant) == p
    assert all(x.factor() == (1, ((x, 1),)) for x, _ in factors) and (a**0).factor() == (1, ())
    for p, q in (a * b, a * c), (a, -a), (a * b, a), (-a, zero), (zero, -b), (zero, zero):
        divisor, x, y = p.extended_gcd(q)
        assert divisor == p.gcd(q) == x * p + y * q
        assert x.degree < max(q.degree - divisor.degree, 1)


@over_fields
def test_rational_kernels_solutions_and_products(field):
    random, lag = Random(2), RationalFunction("1/(s + 1)", field=field)
    for F in small_samples(field):
        rows, columns = F.shape
        R = RationalMatrix.diagonal([lag**k for k in range(rows)], field) @ F
        assert R.right_kernel() == F.right_kernel()
        assert (R.left_kernel() @ R).is_zero() and R.left_kernel().shape[0] == rows - F.rank()
        B = R @ random_matrix(random, field, columns, 1, 1) * lag
        assert R @ R.solve(B) == B
        assert (F * lag).kron(F * lag) == F.kron(F) * lag**2
        assert (R * lag).derivative() == R.derivative() * lag + R * lag.derivative()
        assert R.derivative(2) == R.derivative().derivative()
        assert R.substitute("1/(s + 1)").substitute("(1 - s)/s") == R
        assert R.paraconjugate("disc").paraconjugate("disc") == R


def test_against_sympy():
    s, z = sympy.symbols("s z")
    R = RationalMatrix("[(s + i)/(s^2 + 2), s^2; 0, 3/(2*s + 1)^2]")
    M = polymat.to_sympy(R)
    assert R.derivative(3) == RationalMatrix(M.diff(s, 3))
    assert R.substitute("(z - 1)/(z + 1)") == RationalMatrix(M.subs(s, (z - 1) / (z + 1)))
    assert R.kron(R.T) == RationalMatrix(sympy.kronecker_product(M, M.T))
    point = np.exp(0.7j)
    assert R.paraconjugate("disc").evaluate(point) == pytest.approx(R.evaluate(point).conj().T)
    assert len(Polynomial("s^4 - 1", polymat.QQ_I).factor().factors) == 4


def test_a_delay_is_paraunitary():
    R = RationalMatrix("[0, z⁻¹; 1, 0]", variable="z")
    assert R.paraconjugate(region="disc") @ R == RationalMatrix.identity(2) != R.paraconjugate() @ R


def test_floats_and_sparse_matrices():
    F = PolyMatrix.from_state_matrix(2.0 * eye_array(3))
    assert F.integral().is_sparse and F.integral() == PolyMatrix.diagonal(["s^2/2 - 2*s"] * 3)
    assert F.trace() == Polynomial("3*s - 6") and F.trace().field is REAL
    assert F.right_value(np.eye(3)) == Matrix(-np.eye(3)) and F.inverse()(3) == np.eye(3)
    assert Polynomial([-0.25, 0, 1.0]).factor().factors[0] == (Polynomial("s + 1/2"), 1)
    assert PolyMatrix("[s, 3]", GF(5)).map(lambda entry: entry.degree).field == GF(5)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: PolyMatrix("[s, 1]").trace(), polymat.ShapeError),
        (lambda: PolyMatrix("[s, 1]").inverse(), polymat.ShapeError),
        (lambda: PolyMatrix("[s, s; 1, 1]").inverse(), polymat.SingularMatrixError),
        (lambda: PolyMatrix("[s, 1]").left_value(np.eye(2)), polymat.ShapeError),
        (lambda: PolyMatrix("s").right_value("s"), polymat.ShapeError),
        (lambda: PolyMatrix("s").map(2), polymat.InputTypeError),
        (lambda: PolyMatrix("s").minors(-1), polymat.InvalidInputError),
        (lambda: PolyMatrix("s").paraconjugate("disc"), polymat.InvalidInputError),
        (lambda: PolyMatrix.identity(40).minors(20), polymat.LimitError),
        (lambda: PolyMatrix("s^2", GF(3)).integral(), polymat.DivisionByZeroError),
        (lambda: Polynomial(0).factor(), polymat.InvalidInputError),
        (lambda: RationalMatrix("1/s").substitute(0), polymat.DivisionByZeroError),
        (lambda: RationalMatrix("1/s").derivative(10**9), polymat.LimitError),
        (lambda: RationalMatrix("1/s").paraconjugate("circle"), polymat.InvalidInputError),
        (lambda: RationalMatrix("[1/s; 1]").solve("[1; 1]"), polymat.NoSolutionError),
        (lambda: RationalMatrix("[1/s; 1]").solve("1"), polymat.ShapeError),
    ],
)
def test_bad_input(call, error):
    with pytest.raises(error):
        call()
