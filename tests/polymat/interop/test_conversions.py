"""SymPy, numpy.polynomial and python-control."""

import control
import numpy as np
import pytest
import sympy

from polymat import COMPLEX, GF, QQ, REAL, Matrix, PolyMatrix, Polynomial, RationalMatrix
from polymat.errors import (
    FieldError,
    InputTypeError,
    InvalidInputError,
    LimitError,
    NonFiniteError,
)
from polymat.interop import (
    from_control,
    from_numpy_polynomial,
    from_sympy,
    rational_from_sympy,
    to_control,
    to_numpy_polynomial,
    to_sympy,
)

s, x = sympy.symbols("s x")
TEXTS = ["[]", "zeros(0, 2)", "[0, 0]", "[s^2/3 - 0.1, 1; 0, (s + 2i)^3; 1e-300, 10^30 s]"]


@pytest.mark.parametrize("text", TEXTS)
def test_round_trips(text):
    F = PolyMatrix(text)
    assert from_sympy(to_sympy(F)) == F
    assert from_sympy(to_sympy(F.to_float(), x)) == F.to_float()
    assert from_numpy_polynomial(to_numpy_polynomial(F)) == F.to_float()
    assert rational_from_sympy(to_sympy(F)) == RationalMatrix(F)


def test_to_sympy():
    assert to_sympy(PolyMatrix("[s/2, i]")) == sympy.Matrix([[s / 2, sympy.I]])
    assert to_sympy(Matrix([[1, 2]])) == sympy.Matrix([[1, 2]])
    assert to_sympy(Polynomial("s - 1", GF(7)), "x") == x + 6
    assert to_sympy(RationalMatrix("[2/(2s + 2)]")) == sympy.Matrix([1 / (s + 1)])


def test_from_sympy():
    assert from_sympy((x + 1) * (x - sympy.I) / (1 + sympy.I)) == Polynomial("(s+1)(s-i)/(1+i)")
    assert from_sympy(sympy.Poly(x - 1, modulus=7)) == Polynomial("s + 6", GF(7))
    fields = [from_sympy(value).field for value in (x / 2, 0.5 * x, 0.5 * sympy.I * x)]
    assert fields == [QQ, REAL, COMPLEX]
    quotients = sympy.Matrix([[1 / (x + 1) + 1 / x, (x**2 - 1) / (x - 1)]])
    assert rational_from_sympy(quotients) == RationalMatrix("[(2s+1)/(s^2+s), s+1]")


@pytest.mark.parametrize(
    ("value", "error", "words"),
    [
        ("s + 1", InputTypeError, "SymPy"),
        (s + x, InvalidInputError, "several symbols"),
        (1 / s, InvalidInputError, "rational_from_sympy"),
        (sympy.sin(s), InvalidInputError, "not a polynomial"),
        (sympy.pi * s, FieldError, "evalf"),
        (s + sympy.oo, NonFiniteError, "infinite"),
        (s**10**9, LimitError, "limit"),
    ],
    ids=str,
)
def test_from_sympy_refuses(value, error, words):
    with pytest.raises(error, match=words):
        from_sympy(value)


@pytest.mark.parametrize(
    "series",
    [
        np.poly1d([3, 2, 1]),
        np.polynomial.Polynomial([1, 2, 3]),
        np.polynomial.Polynomial([1, 2, 3], domain=[0, 4]),
        np.polynomial.Chebyshev([1, 2, 3]),
    ],
)
def test_numpy_series_keep_their_values(series):
    assert from_numpy_polynomial(series)(0.75) == series(0.75)
    assert from_numpy_polynomial([[series, 2]])(0.75).tolist() == [[series(0.75), 2]]


def test_control_agrees_on_the_frequency_response():
    R = RationalMatrix("[1/(s+1), 0, s/(2s^2+s+4); 3, (s-1)/(s+2), 1/s]")
    system = to_control(R)
    assert np.allclose(system(0.7j), np.asarray(R(0.7j)))
    assert from_control(system) == R
    assert from_control(control.ss(*map(np.asarray, R.realization()))) == R
    assert from_control(control.ss([], [], [], [[2.0]])) == RationalMatrix("2")
    assert to_control(R[0, 0], dt=0.1).dt == 0.1
    with pytest.raises(FieldError, match="real"):
        to_control(RationalMatrix("1/(s+i)"))


def test_typed_factors_cancel_as_decimals():
    system = control.tf([1, 0.1], [1, 0.3, 0.02])
    assert from_control(system).mcmillan_degree == 2
    assert from_control(system, decimal=True) == RationalMatrix("1/(s + 0.2)")
