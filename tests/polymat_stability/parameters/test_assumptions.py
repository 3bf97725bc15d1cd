import pytest
import sympy

from polymat import InvalidInputError, read_parametric
from polymat_stability import stability_conditions, stable_gains, stable_intervals

SEIR = "[-mu,0,-beta,0; 0,-(sigma+mu),beta,0; 0,sigma,-(gamma+mu),0; 0,0,gamma,-mu]"


@pytest.mark.parametrize(
    ("text", "assume", "expected"),
    [
        ("m*s^2 + c*s + g - k", "m > 0, c > 0", "g > k"),
        ("m*s^2 + c*s + g - k", "m, c > 0", "g > k"),
        ("m*s^2 + c*s + g - k", "m >= 1 and 0 < c < m", "g > k"),
        ("s^2 + a*s + b", "a >= 0", "a > 0 and b > 0"),
        ("s^2 + (a + b)*s + b", "a >= 0, b > 0", "every value"),
        ("s^2 + a*s + b", "a < 0", "no value"),
        ("s + a", "a^2 >= 0", "a > 0"),
        ("s^2 + a*s + b^2", "b != 0", "a > 0"),
    ],
)
def test_conditions(text, assume, expected):
    assert str(stability_conditions(text, assume=assume)) == expected


def test_weak_signs_do_not_cancel():
    conditions = stability_conditions("s^2 + (a + 1)*s + b + 1", assume="a*b >= 0, b >= 0")
    assert not all(x.holds(a=-2, b=0) for x in conditions.inequalities)


def test_the_verdict_holds_outside_the_assumptions_too():
    conditions = stability_conditions("m*s^2 + c*s + k", assume="m > 0, c > 0")
    assert conditions.holds(m=-1, c=-1, k=-1)
    assert not conditions.holds(m=1, c=-1, k=1)
    assert "assuming m > 0, c > 0" in conditions.reading


def test_thresholds():
    seir = stability_conditions(read_parametric(SEIR, state=True), assume="positive")
    assert str(seir) == "(gamma + mu)*(mu + sigma) > beta*sigma"
    stages = "[b0-k-m,b1,b2,b3; k,-g1-m,0,0; 0,g1,-g2-m,0; 0,0,g2,-g3-m]"
    found = stability_conditions(read_parametric(stages, state=True), assume="positive")
    assert len(found.inequalities) == 1
    leslie = read_parametric("[f1, f2; p, 0]", state=True)
    assert str(stability_conditions(leslie, region="disc", assume="positive")) == "1 > f2*p + f1"


def test_the_signs_of_sympy():
    (s, g, k), (m, c) = sympy.symbols("s g k"), sympy.symbols("m c", positive=True)
    assert str(stability_conditions(m * s**2 + c * s + g - k)) == "g > k"
    assert str(stability_conditions(m * s + g + 1, assume=[m > 0, g >= 0])) == "every value"
    assert str(stable_intervals(s + 1 - m)) == "0 < m < 1"
    assert str(stable_gains(m / (s + 1) ** 3)) == "0 < m < 8"


def test_a_symbol_that_is_only_in_a_denominator():
    assert str(stable_intervals("s + 1 - k", assume="1/k >= 0")) == "0 < k < 1"
    assert str(stability_conditions("s + a - b", assume="1/(a - b) > 0")) == "every value"


def test_intervals_are_cut():
    assert (
        str(stable_intervals("s^2 + k*s + 1", assume="k != 2, 1/k <= 2")) == "1/2 <= k < 2 or k > 2"
    )
    assert str(stable_intervals("k*s^2 + s + 1", assume="k <= 0")) == "k = 0"
    (gains,) = stable_gains("1/(s(s+1)(s+2))", assume="1 <= k <= 6")
    assert (str(gains), gains.lower_crossing, len(gains.upper_crossing)) == ("1 <= k < 6", (), 2)


@pytest.mark.parametrize("question", [stability_conditions, stable_intervals])
@pytest.mark.parametrize(
    ("assume", "cause"),
    [
        ("k", "no inequality"),
        ("k = 1", "no inequality"),
        ("k >", "each side"),
        ("q > 0", "not one of the symbols"),
        ("s > 0", "without the variable"),
        ("k > i", "real"),
        ("k > 1, k < 0", "contradict"),
    ],
)
def test_bad_assumptions(question, assume, cause):
    with pytest.raises(InvalidInputError, match=cause):
        question("s + k", assume=assume)
