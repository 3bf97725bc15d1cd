import pickle
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from flint import fmpz_poly

from polymat import InputWarning, InvalidInputError, PolyMatrix, RationalMatrix
from polymat_stability import (
    HalfPlane,
    RealAlgebraic,
    analyze,
    is_hurwitz,
    stability_conditions,
    stability_map,
    stable_gains,
    stable_intervals,
)
from polymat_stability.parameters.edge.members import Member
from polymat_stability.parameters.family import Family

ROOT_CONDITION = {"region": "disc", "edge": "simple"}
ROOTS_OF_TWO = "v = -1.414213562373… or v = 1.414213562373…"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("(z-1)(z-a)", {"region": "|z|<=1"}, "-1 <= a <= 1"),
        ("(z-1)(z-a)", ROOT_CONDITION, "-1 <= a < 1"),
        ("z^2 + 2i*v*z - 1", ROOT_CONDITION, "-1 < v < 1"),
        ("z^2 + 2i*v*z - 1", {"region": "1 ≥ |z|"}, "-1 <= v <= 1"),
        ("[z-1, 0; 0, z-v]", ROOT_CONDITION, "-1 <= v <= 1"),
        ("[z-1, v; 0, z-1]", ROOT_CONDITION, "v = 0"),
        ("[z+1, v^2-2; 0, z+1]", ROOT_CONDITION, ROOTS_OF_TWO),
        ("[s^2+1, (v^2-2)s; 0, s^2+1]", {"edge": "simple"}, ROOTS_OF_TWO),
        ("[s, 0; v-3, s]", {"edge": "simple"}, "v = 3"),
        ("s^2 - (v^2-2)^2", {"edge": "any"}, ROOTS_OF_TWO),
        ("(s^2+1)(s^2+v)", {"edge": "simple"}, "0 < v < 1 or v > 1"),
        ("v*s^2 + 1", {"edge": "simple"}, "v >= 0"),
        ("s/v + 0*s^2", {"edge": "any"}, "v < 0 or v > 0"),
        ("z^4 - z^3 - v(55z^3 - 59z^2 + 37z - 9)/24", ROOT_CONDITION, "-3/10 <= v <= 0"),
        ("(z - 1/2)(z - (k+1)/2)", {"region": "disc", "outside": 1}, "k < -3 or k > 1"),
        # The mirrored pair at v = 0 makes the resultant vanish, and changes nothing.
        ("s^2 + v*s - 1", {"outside": 1}, "every v"),
        ("(s - 1)(s + v)", {"outside": 1, "edge": "any"}, "v >= 0"),
        ("s + v", {"outside": 2}, "no value"),
    ],
)
def test_intervals(text, options, expected):
    assert str(stable_intervals(text, **options)) == expected


def test_gains():
    assert str(stable_gains("1/(s(s+1)(s+2))", region="re<=0")) == "0 <= k <= 6"
    assert str(stable_gains("1/s^2", edge="simple")) == "k > 0"
    assert str(stable_gains("[1/s, 0; 0, 1/s]", edge="simple")) == "k >= 0"
    assert str(stable_gains("s/(s + 1)", outside=1)) == "k < -1"


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ("[z-1, 0; 0, z-1]", True),
        ("[z-1, 1; 0, z-1]", False),
        ("[z+1, 1; 0, z+1]", False),
        ("(z-1)^2", False),
        ("(z^2 + sqrt(2)*z + 1)^2", False),
        ("(z^2 + sqrt(2)*z + 1)(z - sqrt(2)/2)^2", True),
        ("(z-1)(z-i)z^2", True),
        (RationalMatrix("[1/(z-1), 0; 0, 1/(z-1)]"), True),
        (RationalMatrix("[1/(z-1), 1/(z-1)^2; 0, 1/(z-1)]"), False),
    ],
)
def test_the_root_condition_without_symbols(matrix, expected):
    report = analyze(matrix, **ROOT_CONDITION)
    assert (report.stable, report.semisimple, report.to_dict()["edge"]) == (
        expected,
        expected,
        "simple",
    )
    assert "semisimple on the edge" in report.reading
    assert is_hurwitz(matrix, region="|z|<=1")
    assert not is_hurwitz(matrix, region="|z|<=1", outside=1)


def test_maps():
    grid = {"a": [0, 1], "b": [0, 1]}
    for matrix in "[s, a; 0, s + b]", lambda a, b: PolyMatrix([["s", a], [0, f"s + {b}"]]):
        assert stability_map(matrix, grid, edge="simple").stable.tolist() == [[1, 1], [0, 1]]
        assert stability_map(matrix, grid, region="re<=0").stable.all()
    saddle = stability_map("s^2 + a*s + b", {"a": [0, 1], "b": [-1, 0, 1]}, outside=1)
    assert saddle.stable.tolist() == [[1, 0, 0]] * 2
    assert sorted(map(str, saddle.boundary())) == ["a", "b"]


def test_exact_counts_agree_with_floats_at_irrational_values():
    random, value = Random(0), RealAlgebraic("s^3 - 3s + 1", 0)
    for trial in range(40):
        real, imag = (
            tuple(fmpz_poly([random.randint(-3, 3) * scale for _ in "ab"]) for _ in range(5))
            for scale in (1, trial % 2)
        )
        if not real[-1]:
            continue
        member = Member(Family(real, imag), value, HalfPlane())
        vars(member)["_by_balls"] = 0, None
        at = [[int(x[0]) + int(x[1]) * float(value) for x in part] for part in (real, imag)]
        parts = np.roots((np.array(at[0]) + 1j * np.array(at[1]))[::-1]).real
        assert member.counts == (sum(parts < -1e-9), sum(parts > 1e-9), sum(abs(parts) <= 1e-9))


def test_what_crosses_at_an_end():
    (gains,) = pickle.loads(pickle.dumps(stable_gains("1/(s(s+1)(s+2))")))
    assert (gains.lower_crossing, gains.upper_crossing) == ((0,), (-(2**0.5) * 1j, 2**0.5 * 1j))
    (steps,) = stable_intervals("(z-1)(z-a)", **ROOT_CONDITION)
    assert (steps.lower_crossing, steps.upper_crossing) == ((-1, 1), (1, 1))
    (drop,) = stable_intervals("k*s^2 + s + 1")
    assert drop.lower_crossing == drop.upper_crossing == ()
    (both,) = stable_intervals("(s^2 + (v^2-2)s + 1)(s^2 + (v^2-2)s + 4)(s + v)")
    assert both.lower_crossing == (-2j, -1j, 1j, 2j)


def test_ends_from_floats_print_as_decimals():
    intervals = stable_intervals([PolyMatrix("s + 1"), PolyMatrix([[-0.3]])])
    assert str(intervals) == "v < 3.333333333333…"
    assert intervals[0].upper == 1 / Fraction(0.3)
    assert str(stable_intervals("s + v - 1234567/7654321")) == "v > 1234567/7654321"


def test_floats_on_the_edge_are_warned_of():
    with pytest.warns(InputWarning, match="off the edge"):
        stable_intervals([PolyMatrix([[0.3]]) + PolyMatrix("s"), PolyMatrix("s")], edge="any")


@pytest.mark.parametrize(
    "options",
    [{"edge": "open"}, {"edge": True}, {"outside": -1}, {"region": "re<=0", "edge": "none"}],
)
def test_bad_requirements(options):
    with pytest.raises(InvalidInputError, match=r"edge|outside"):
        stable_intervals("s + v", **options)


def test_conditions_refuse_a_closed_region():
    with pytest.raises(InvalidInputError, match="closed region"):
        stability_conditions("z + a", region="|z|<=1")
