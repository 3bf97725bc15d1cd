"""An answer that is true of something else than the user meant comes with a warning."""

import numpy as np
import pytest
import sympy

from polymat import InputWarning, InvalidInputError, PolyMatrix, Polynomial
from polymat_stability import (
    parse_region,
    routh_table,
    stability_map,
    stable_gains,
    stable_intervals,
    stable_on_box,
)

pytestmark = pytest.mark.filterwarnings("error")

s, z, k = sympy.symbols("s z k")
# (z - 1)(z - 0.2), whose doubles have both roots inside the circle.
SAMPLED = z**2 - 1.2 * z + 0.2


@pytest.mark.parametrize(
    "plant", ["(s-1)/((s-1)(s+2))", "k(s-1)/(s^2+s-2)", (s - 1) / (s**2 + s - 2)]
)
def test_a_pole_that_cancels_in_the_plant(plant):
    with pytest.warns(InputWarning, match="cancels a pole of G") as caught:
        assert str(stable_gains(plant)) == "k > -2"
    assert len(caught) == 1


def test_delays_and_sums_cancel_nothing():
    assert str(stable_gains("z^-1/(1 - z^-1)", region="disc")) == "0 < k < 2"
    assert str(stable_gains("1/(s + 1) + 1/(s + 1)^2")) == "k > -1/2"


@pytest.mark.parametrize(
    ("question", "source"),
    [
        (stable_gains, 0.1 / SAMPLED),
        (stable_gains, 0.1 * k / SAMPLED),
        (stable_intervals, SAMPLED + k),
        (stable_intervals, sympy.Poly(SAMPLED + k, z)),
        (stable_intervals, [[z**2 - 1.2 * z + k, 0.2], [-1, 1]]),
    ],
)
def test_an_end_that_sympys_floats_decide(question, source):
    with pytest.warns(InputWarning, match=r"end at \S+e-1\d is decided by rounding") as caught:
        assert 0 in question(source, region="disc")
    assert len(caught) == 1


def test_a_box_that_floats_decide():
    for family in SAMPLED + k, sympy.Poly(SAMPLED + k, z):
        with pytest.warns(InputWarning, match="not stable at k = 0"):
            assert stable_on_box(family, {k: (0, 0.5)}, region="disc")
    for ends in (0.1, 1), np.array([0.1, 1]):
        with pytest.warns(InputWarning, match="not stable at a = 1/10"):
            assert stable_on_box("s + a - 0.1", {"a": ends})
    with pytest.warns(InputWarning, match="stable on the whole box"):
        assert not stable_on_box("(a - 0.3)*s^2 + s + 1", {"a": (0.3, 1)})
    assert stable_on_box("s + a - 0.1", {"a": (0.2, 1.1)})


@pytest.mark.parametrize(
    ("source", "region", "is_doubtful"),
    [
        (Polynomial([0.03, 0.3, 0.1, 1]), "left", True),
        (SAMPLED, "disc", True),
        (Polynomial([0.01, 0.3, 0.1, 1]), "left", False),
        (Polynomial([2.0, 1.0, 2.0, 1.0]), "left", False),
        ("s^3 + 0.1s^2 + 0.3s + 0.03", "left", False),
    ],
)
def test_a_table_that_floats_decide(source, region, is_doubtful):
    assert ("not robust" in str(routh_table(source, region=region))) == is_doubtful


def test_a_table_does_not_show_where_its_input_divides_by_zero():
    assert "divides by zero" in str(routh_table("s/T + 1/T + 1"))
    assert "divides by zero" not in str(routh_table("s + 1/T"))


def test_a_state_matrix_in_the_place_of_its_pencil():
    grid = {"a": [0, 1.5], "b": [1]}
    with pytest.warns(InputWarning, match="from_state_matrix"):
        stability_map(lambda a, b: np.array([[a + 1, 1], [0, b]]), grid)
    with pytest.warns(InputWarning, match="from_state_matrix"):
        stable_intervals([np.array([[0, 1], [-2, 3]]), np.eye(2)])
    assert stability_map(lambda a, b: PolyMatrix(Polynomial([b, a])), grid).stable.all()


def test_a_map_passes_on_what_its_members_note():
    with pytest.warns(InputWarning, match="cancels") as caught:
        stability_map(lambda a, b: f"1 + {a}(s-1)/((s-1)(s+{b})) = 0", {"a": [1, 2], "b": [1]})
    assert len(caught) == 1


@pytest.mark.parametrize("text", ["|re| < 1", "|real + 1| > 2", "|Im(s)| < 1"])
def test_a_strip_is_no_disc(text):
    with pytest.raises(InvalidInputError, match="strip"):
        parse_region(text)
