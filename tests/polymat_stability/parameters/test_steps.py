"""Single steps of the proofs with symbols, on input that no earlier check has sifted."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_poly, fmpq, fmpz_poly

from polymat import read_parametric
from polymat_stability import (
    Disc,
    Inertia,
    RealAlgebraic,
    routh_table,
    stability_conditions,
    stable_intervals,
    stable_on_box,
)
from polymat_stability.parameters import crossings
from polymat_stability.parameters.batches import counts_of_floats
from polymat_stability.parameters.boxes import bernstein
from polymat_stability.parameters.boxes.bernstein import search
from polymat_stability.parameters.boxes.kharitonov import is_enclosed_by_stable
from polymat_stability.parameters.budget import Budget
from polymat_stability.parameters.characteristic import characteristic_of
from polymat_stability.parameters.determinants import parameter_ring
from polymat_stability.parameters.formulas.implication import Facts, Signs
from polymat_stability.parameters.hurwitz import edge_polynomials
from polymat_stability.parameters.reals.isolation import Unsure, real_root_bounds
from polymat_stability.regions.images import LEFT

a, b = parameter_ring(2).gens()


def polynomial(text):
    return characteristic_of(read_parametric(text, ["a", "b"]), Budget())


def box_of(*intervals):
    return tuple(tuple(map(Fraction, ends)) for ends in intervals)


@pytest.mark.parametrize(
    ("guard", "left_out"),
    [
        (a + b, {}),  # zero at one corner
        (a**2 + (2 * b - 1) ** 2, {1: 0}),
        (1 - a + b, {0: 0}),
        (2 * a - 1, {0: 0}),
        (5 * a**2 - 4 * a + 1 - b + b**2, {}),
        ((10 * a - 9) ** 2 * 50 + (10 * b - 1) ** 2 * 50 - 1, {}),
        ((10 * a - 1) ** 2 * 50 + (10 * b - 9) ** 2 * 50 - 1, {}),
        (a**2 * (1 - a) ** 2 - a * (1 - a) * 4 + 1 - a * (1 - a), {}),
    ],
)
def test_bernstein_finds_a_point_that_is_not_positive(guard, left_out):
    (point,) = filter(None, search(guard, box_of((0, 1), (0, 1)), left_out))
    assert guard(*(fmpq(x.numerator, x.denominator) for x in point)) <= 0


@pytest.mark.parametrize(
    ("text", "box"),
    [
        ("s + a^2 + b", [(-1, 1), (0, 1)]),
        ("a*s + b", [(0, 1), (1, 2)]),  # the degree drops
        ("s^2 + a*s + 1 + i*b", [(1, 2), (0, 9)]),
        *((f"{sign}(s^3 + a*s^2 + 2*s + b)", [(1, 2), (1, 3)]) for sign in "+-"),
        *((f"{sign}(s^3 + 2*s^2 + a*s + b)", [(1, 2), (1, 3)]) for sign in "+-"),
        *((f"{sign}(s^4 + a*s^3 + 3*s^2 + b*s + 1)", [(1, 2), (1, 3)]) for sign in "+-"),
    ],
)
def test_kharitonov_needs_each_hypothesis_and_each_polynomial(text, box):
    assert not is_enclosed_by_stable(polynomial(text), box_of(*box))


def test_each_way_to_lose_stability_has_its_edge():
    edges = edge_polynomials(polynomial("(a + 7)*(a*s^3 + s^2 + s + b)"), Budget())
    assert set(map(str, edges)) == set(map(str, [a + 7, a, b, a * b - 1]))


@pytest.mark.parametrize(
    ("text", "box"),
    [
        # Only the face is unstable, and on it neither a corner nor the middle.
        ("a*s^3 + s^2 + (a + (5b - 1)^2)*s + 1/2", {"a": (0, 1), "b": (0, 1)}),
        ("s + (a - 1)^2 + b", {"a": (-3, 1), "b": (0, 0)}),
        ("s + (a^2 - 2)^2 + b", {"a": (0, 2), "b": (0, 0)}),
        ("a^2*s^2 + s + (10a - 7)^2 + (10b - 1)^2 - 1/9", {"a": (-1, 1), "b": (0, 1)}),
    ],
)
def test_a_box_with_a_small_unstable_part(text, box):
    assert stable_on_box(text, box).stable is False


def test_a_box_whose_halving_ends_undecided(monkeypatch):
    monkeypatch.setattr(bernstein, "MAX_HALVINGS", 3)
    text = "s + (a^2 - 2)^2 + (b^2 - 3)^2"
    assert stable_on_box(text, {"a": (1, 2), "b": (1, 2)}).stable is None


def test_a_sum_of_squares_may_be_zero():
    signs = Signs()
    facts = Facts(signs, [signs.split(-a)[0]], [])
    assert [facts.sign(x) for x in (b**2 - a * b**2, b**2 - a, b**2 + a)] == [0, 1, 0]
    assert not Facts(signs, [signs.split(a + 1)[0]], []).sign(a**2 + b**2)


@pytest.mark.parametrize(
    ("text", "region", "value"),
    [
        ("s^2 + a^2*s + 1", "left", 0),
        ("(1 + a^2)*z + 1", "disc", 0),  # the root that the map loses
        ("(z + 1)*(2*z + a)", "disc", 0),
    ],
)
def test_a_value_at_which_a_root_only_touches_the_edge(text, region, value):
    assert not stability_conditions(text, region=region).holds(a=value)
    assert value not in stable_intervals(text, "a", region=region)


@pytest.mark.parametrize(
    ("text", "region"),
    [
        ("(v^2 - 2)^2*s^3 + s^2 + (v^2 - 2)^2*s + 1/2", "left"),
        ("(v^2 - 2)*z^2 + (1 + (v^2 - 2)^2)*z + 1", "disc"),
    ],
)
def test_an_irrational_drop_with_a_root_on_the_edge(text, region):
    assert RealAlgebraic("s^2 - 2", 1) not in stable_intervals(text, region=region)


def test_isolation_finds_every_root_or_says_that_it_cannot():
    # Fujiwara's bound is nearly attained, and the other two roots share an octave.
    far = fmpz_poly([-63, -15, -3, 1])
    assert len(real_root_bounds(arb_poly(far.coeffs()))) == 1
    assert len(real_root_bounds(arb_poly([142, -24, 1]))) == 2
    with pytest.raises(Unsure):
        real_root_bounds(arb_poly([arb(9, 0.5), -6, 1]))


def test_a_common_factor_with_a_rational_and_an_irrational_root():
    x, modulus = fmpz_poly([0, 1]), fmpz_poly([-2, 0, 1])
    common = [x, -1 - x, x**0]  # (v − 1)(v − x)
    assert not crossings._has_only_irrational_roots(common, modulus)
    with pytest.raises(Unsure):
        crossings._without_x(common, modulus)
    assert len(crossings._common_factor([x, x**0], [x + modulus, x**0], modulus)) == 2


def test_a_rational_end_at_irrational_frequencies(monkeypatch):
    monkeypatch.setattr(crossings, "_is_large", lambda family: True)
    (interval,) = stable_intervals("s^4 + 3*s^2 + 1 + (3*v - 1)*(s^3 + 2*s)")
    assert interval.lower.is_rational and interval.lower == Fraction(1, 3)


def test_a_batch_reads_the_last_bit():
    stack = np.array([1, 1 + 2.0**-52, 1, 1]).reshape(1, 4, 1, 1)
    assert counts_of_floats(stack, LEFT) == [Inertia(3, 0, 0)]


def test_a_batch_leaves_a_zero_at_either_end_of_the_table_open():
    assert counts_of_floats(np.array([0.0, 1]).reshape(1, 2, 1, 1), LEFT) == [None]
    assert counts_of_floats(np.ones((1, 2, 1, 1)), Disc()) == [None]


def test_a_table_counts_the_root_that_the_map_loses():
    assert routh_table("(z + 1)*(2*z - 1)", region="disc").inertia == (1, 0, 1)


def test_a_mended_row_adds_no_factor_to_the_auxiliary_polynomial():
    (note,) = (x for x in routh_table("(s^4 + s - 1)*(s^2 + 4)").notes if "auxiliary" in x)
    assert note.startswith("s^1:")
