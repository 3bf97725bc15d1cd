import math
import pickle
import warnings
from fractions import Fraction
from random import Random

import pytest
import sympy
from flint import fmpz_poly

from polymat import InvalidInputError, OutOfRangeError, Polynomial
from polymat_stability import LongCountWarning, RealAlgebraic, stable_intervals
from polymat_stability.parameters.family import resultant
from polymat_stability.parameters.reals import algebraic
from tests.samples import sympy_polynomial

ROOT_2 = RealAlgebraic("s^2 - 2", 1)


@pytest.mark.parametrize(
    "text", ["s", "(s^2 - 2)^2*(3*s + 1)*(s^2 + 1)", "s^5 - 4*s + 2", "s^7 - 2*(1000*s - 1)^2"]
)
def test_roots_agree_with_sympy(text):
    expected = sympy.Poly(sympy_polynomial(Polynomial(text))).sqf_part().real_roots()
    roots = [RealAlgebraic(text, index) for index in range(len(expected))]
    assert [float(root) for root in roots] == [float(x.evalf(30)) for x in expected]
    assert sorted(roots[1:] + roots[:1]) == roots
    with pytest.raises(OutOfRangeError):
        RealAlgebraic(text, len(expected))


def test_numbers_closer_than_doubles_compare_exactly():
    above = RealAlgebraic("s^2 - 2 - 1e-80", 1)
    assert float(above) == float(ROOT_2) == math.sqrt(2)
    assert [above > ROOT_2, above < ROOT_2, above == ROOT_2] == [True, False, False]
    assert math.nextafter(math.sqrt(2), 0) < ROOT_2 < math.sqrt(2)
    assert -math.inf < ROOT_2 <= ROOT_2 < math.inf


def test_refinement_keeps_the_number():
    refined = ROOT_2.refine(Fraction(1, 10**200))
    low, high = refined.bounds
    assert low**2 < 2 < high**2 and high - low <= Fraction(1, 10**200)
    assert refined == ROOT_2 and hash(refined) == hash(ROOT_2)
    assert pickle.loads(pickle.dumps(refined)).bounds == refined.bounds


def test_a_rational_is_its_fraction():
    tenth = RealAlgebraic("(s - 0.1)*(s^2 - 2)", 1)
    assert tenth.is_rational and tenth == Fraction(1, 10) and tenth < 0.1
    assert hash(tenth) == hash(Fraction(1, 10))
    assert (str(tenth), repr(tenth)) == ("1/10", "RealAlgebraic('10*s - 1', 0)")


def test_printed_digits_are_true_digits():
    assert str(RealAlgebraic("s^2 - 3", 0)) == "-1.732050807568…"
    assert str(RealAlgebraic("s^2 - 2e1000", 1)) == "1.414213562373…e+500"
    assert f"{ROOT_2:.3f}" == "1.414"


def test_sympys_numbers_and_text_are_placed_exactly():
    intervals, root, tiny = stable_intervals("s + 2 - k^2"), sympy.sqrt(2), sympy.Rational("1e-40")
    values = root, -root, root - tiny, root + tiny, "1.4", "3/2"
    assert [x in intervals for x in values] == [False, False, True, False, True, False]


@pytest.mark.parametrize("seed", range(3))
def test_long_polynomials_have_the_roots_that_flint_finds(seed, monkeypatch):
    random = Random(seed)
    first, second = (fmpz_poly([random.randint(-(2**200), 2**200) for _ in range(6)]) for _ in "ab")
    # Irreducible; even; a product; one that splits modulo every prime; a chain that skips degrees.
    cases = [
        first * -6,
        first.inflate(2),
        first * second,
        fmpz_poly([2**200, 0, -10 * 2**100, 0, 1]),
    ]
    cases.append(fmpz_poly([-(2**300) - 1, 3, 0, 0, 0, 0, 0, 7]) * second**2)
    expected = [algebraic.real_roots(x) for x in cases]
    monkeypatch.setattr(algebraic, "_HIGH_DEGREE", 2)
    assert algebraic._is_plainly_irreducible(first)
    for polynomial, roots in zip(cases, expected, strict=True):
        found = algebraic.real_roots(polynomial, polynomial)
        assert found == roots and list(map(float, found)) == list(map(float, roots))


def test_a_long_resultant_is_announced_before_it_starts():
    terms = [fmpz_poly([2**5000 + k] * 30) for k in range(60)]
    with warnings.catch_warnings(action="error"), pytest.raises(LongCountWarning, match="minutes"):
        resultant(terms[::2], terms[1::2])


def test_bad_input():
    for polynomial in "0", "s - i":
        with pytest.raises(InvalidInputError):
            RealAlgebraic(polynomial, 0)
    with pytest.raises(InvalidInputError, match="positive"):
        ROOT_2.refine(0)
