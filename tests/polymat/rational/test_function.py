import operator
import pickle
from fractions import Fraction
from random import Random

import pytest
import sympy

from polymat import (
    GF,
    QQ,
    QQ_I,
    REAL,
    DivisionByZeroError,
    FieldError,
    InputTypeError,
    LimitError,
    Polynomial,
    RationalFunction,
)
from tests.algebra import FIELDS, random_polynomial
from tests.samples import sympy_polynomial


def random_function(rng, field):
    bottom = random_polynomial(rng, field, 1) + Polynomial("s^2", field)
    return RationalFunction(random_polynomial(rng, field, 2) + Polynomial("s^3", field), bottom)


def to_sympy(function):
    return sympy_polynomial(function.numerator) / sympy_polynomial(function.denominator)


def test_lowest_terms():
    g = RationalFunction("2*s^2 - 2", "4*s + 4")
    assert (g.numerator, g.denominator) == (Polynomial("s/2 - 1/2"), 1)
    assert RationalFunction(0, "s + 1").denominator == 1
    assert RationalFunction("(s^2 + 1)/(s - i)") == Polynomial("s + i")
    assert RationalFunction("(s^2 + 1)/(s + 1)", field=GF(2)) == Polynomial("s + 1", GF(2))


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_agrees_with_sympy(operation):
    rng = Random(0)
    f, g = random_function(rng, QQ), random_function(rng, QQ)
    assert sympy.cancel(to_sympy(operation(f, g)) - operation(to_sympy(f), to_sympy(g))) == 0
    assert sympy.cancel(to_sympy(operation(3, g)) - operation(3, to_sympy(g))) == 0


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_field_laws_and_round_trips(field):
    rng = Random(1)
    for _ in range(5):
        f, g, h = (random_function(rng, field) for _ in range(3))
        assert (f + g) * h == f * h + g * h
        assert f / g * g == f == 1 / (1 / f)
        assert f**-2 * f**3 == f
        assert not f - f
        assert RationalFunction(str(f), field=field) == f == pickle.loads(pickle.dumps(f))


def test_equal_values_have_equal_hashes():
    assert len({RationalFunction("1/2"), Polynomial(0.5), Fraction(1, 2)}) == 1
    assert len({RationalFunction("1/s"), RationalFunction("1/s", field=QQ_I)}) == 1


def test_floats_count_at_their_binary_value():
    g = RationalFunction("1/(3*s)") * 0.1
    assert (g.field, g.numerator) == (QQ, Fraction(0.1) / 3)
    assert RationalFunction("1/3", Polynomial([0.5, 1.0])) == RationalFunction("2/(6*s + 3)")


def test_values():
    g = RationalFunction("1/(s - 1)^30")
    assert g(3) == Fraction(1, 2**30)
    assert g(1.0 + 2**-20) == 2.0**600
    assert RationalFunction("1/s")(2j) == -0.5j
    assert RationalFunction("1/s", field=GF(7))(3) == 5
    with pytest.raises(DivisionByZeroError, match="pole"):
        g(1)


def test_image_modulo_a_prime_that_divides_the_leading_coefficient():
    assert RationalFunction("s/(7*s + 1)", field=GF(7)) == Polynomial("s", GF(7))
    with pytest.raises(FieldError, match="denominator vanishes"):
        RationalFunction("1/(7*s + 7)", field=GF(7))


def test_printing():
    assert repr(RationalFunction("-3/(2*s)")) == "RationalFunction('-3/(2*s)', field=QQ)"
    assert RationalFunction("1/(s + 0.5)").to_latex() == r"\frac{2}{2 s + 1}"


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: RationalFunction(1, 0), DivisionByZeroError),
        (lambda: RationalFunction(0) ** -1, DivisionByZeroError),
        (lambda: RationalFunction("1/s") ** 0.5, InputTypeError),
        (lambda: RationalFunction("1/s") ** 10**9, LimitError),
        (lambda: RationalFunction("1/s", field=REAL), FieldError),
        (lambda: RationalFunction("i/s", field=QQ), FieldError),
        (lambda: RationalFunction("1/s", field=GF(7)) + RationalFunction("s"), FieldError),
        (lambda: RationalFunction(None), InputTypeError),
    ],
)
def test_bad_input(call, error):
    with pytest.raises(error):
        call()
