"""Exercises as a book prints them."""

import shlex

import numpy as np
import pytest
import sympy

from polymat import InputWarning, InvalidInputError, ShapeError, read_parametric
from polymat_stability import (
    analyze,
    is_hurwitz,
    modes,
    routh_table,
    stability_conditions,
    stability_map,
    stable_gains,
    stable_intervals,
    stable_on_box,
)
from polymat_stability.cli import main

s, K = sympy.symbols("s K")


@pytest.mark.parametrize(
    ("source", "answer"),
    [
        ("s(s^2+s+1)(s+2) + K = 0", "0 < K < 14/9"),
        ("1 + K_p/(s(s+7)(s+11)) = 0", "0 < K_p < 1386"),
        ("s + 1/T", "T > 0"),
        (s**3 + 3 * s**2 + 2 * s + K, "0 < K < 6"),
        (read_parametric("[0 1 0; 0 0 1; -K -2 -3]", state=True), "0 < K < 6"),
        (read_parametric(sympy.Matrix([[0, 1], [-1 / K, -1]]), state=True), "K > 0"),
    ],
)
def test_the_only_symbol_is_the_parameter(source, answer):
    assert str(stable_intervals(source)) == answer


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ("s + k", {"parameter": "K"}, "parameter='k'"),
        ("s^2 + a*s + b", {}, "stability_conditions"),
        ("s^2 + v*s + b", {}, "stability_conditions"),
        (read_parametric("s + a"), {"parameter": "K"}, "parameter='a'"),
    ],
)
def test_no_parameter_is_guessed(source, options, words):
    with pytest.raises(InvalidInputError, match=words):
        stable_intervals(source, **options)


@pytest.mark.parametrize(
    ("loop", "plant"),
    [
        ("K/(s(s+7)(s+11))", "1/(s(s+7)(s+11))"),
        ("G(s) = K(s+1)/(s(s-1)(s^2+4s+16));", "(s+1)/(s(s-1)(s^2+4s+16))"),
        ("-2K(s-1)/((s-1)(s+2))", "-2/(s+2)"),
        ("K(1-s)/(s+1)", "(1-s)/(s+1)"),
        ("K(s+1)", "s+1"),
        (K / (s * (s + 1) * (s + 2)), "1/(s(s+1)(s+2))"),
    ],
)
@pytest.mark.filterwarnings("ignore:a zero cancels a pole of G")
def test_a_loop_may_carry_its_gain(loop, plant):
    assert str(stable_gains(loop)) == str(stable_gains(plant, "K"))


@pytest.mark.parametrize("loop", ["1/(s+a)", "K(s+a)/s^2", "K^2/s", "(K+s)/s^2", "K/(s+K)"])
def test_other_symbols_are_not_taken_for_the_gain(loop):
    with pytest.raises(InvalidInputError, match=r"1 \+ G = 0"):
        stable_gains(loop)


def test_a_state_matrix_with_quotients_has_the_conditions_of_its_eigenvalues():
    found = stability_conditions(read_parametric("[-1/a, 1; -b/c, -2]", state=True))
    for a, b, c in np.random.default_rng(0).choice([-7, -3, -1, 1, 3, 11], (40, 3)).tolist():
        growth = np.linalg.eigvals([[-1 / a, 1], [-b / c, -2]]).real.max()
        assert found.holds(a=a, b=b, c=c) == (growth < -1e-9)


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_a_model_that_was_read_has_its_symbols_by_name(order):
    model = read_parametric("[0, 1; -1/a, 1 - b]", state=True)  # stable for a > 0 and b > 1
    box = {"a": (0.25, 0.5), "b": (2, 3)}
    assert stable_on_box(model, {name: box[name] for name in order}).stable
    grid = {"a": [0, 1, 3], "b": [1, 2]}
    stable = stability_map(model, {name: grid[name] for name in order}).stable
    assert (stable if order == "ab" else stable.T).tolist() == [[0, 0], [0, 1], [0, 1]]
    with pytest.raises(InvalidInputError):
        stable_on_box(model, {"a": (1, 2), "c": (2, 3)})


@pytest.mark.parametrize("text", ["[s, 1; 0, k]", "[1/s]", "[1, k]", "k + 1 = 0"])
def test_what_is_no_state_matrix(text):
    with pytest.raises(InvalidInputError, match="a state matrix is"):
        read_parametric(text, state=True)


@pytest.mark.parametrize("options", [{}, {"parameter": "K"}])
def test_a_bare_state_matrix_is_not_judged_in_silence(options):
    with pytest.warns(InputWarning, match="state=True"):
        stable_intervals("[0 1; -K -2]", **options)


def test_the_letter_z_gets_one_note_and_no_warning():
    for text in "z^2 - 0.5z + 0.06", "1 - 0.5z^-1":
        assert str(analyze(text)).count("discrete time") == 1
    assert not analyze("s + 1").notes and is_hurwitz("z + 2")


@pytest.mark.parametrize("question", [analyze, routh_table])
@pytest.mark.parametrize("numbers", [[1, 6, 11, 6], np.array([1.0, 2])])
def test_a_list_of_coefficients_is_told_its_constructor(question, numbers):
    with pytest.raises(ShapeError, match="descending=True"):
        question(numbers)


def test_a_path_is_told_its_reader():
    with pytest.raises(InvalidInputError, match=r"polymat\.read"):
        modes(__file__)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("--state '[0 1 0; 0 0 1; -K -2 -3]' --parameter K", 0, "0 < K < 6"),
        ("--state '[0 1; -k1 -k2]' --conditions", 0, "k1 > 0 and k2 > 0"),
        ("--state '[0 1; -k -2]' --box k=1..2", 0, "whole box"),
        ("--state '[0 1; -k -2]' --routh", 0, "s^2 + 2*s + k"),
        ("--state '[0 1; -3 -2]' --routh", 0, "s^0: -A"),
        ("--state '[a]' --parameter a --region disc", 0, "-1 < a < 1"),
        ("--state '[a]' --descriptor '[2]' --parameter a", 2, "--state alone"),
        ("--state '[1]' --gains", 2, "cannot be combined"),
        ("'[0 1; -K -2]' --parameter K", 2, "--state"),
        ("'K/(s(s+1)(s+2))' --gains", 0, "0 < K < 6"),
        ("'K/s^2' --gains", 1, "no value of K"),
        ("'z^2 - 0.5z + 0.06'", 1, "discrete time"),
    ],
)
def test_the_command(capsys, monkeypatch, tmp_path, line, status, words):
    monkeypatch.chdir(tmp_path)
    found = main(shlex.split(line))
    assert (found, words in "".join(capsys.readouterr())) == (status, True)
