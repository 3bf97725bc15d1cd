"""Every result says what its input was taken to be, and shows the guesses that could be wrong."""

import json
import pickle
from decimal import Decimal
from io import StringIO

import numpy as np
import pytest

from polymat import InputWarning, ParseError, PolyMatrix, Polynomial, read_model
from polymat_stability import (
    RegionCount,
    analyze,
    count_eigenvalues,
    modes,
    routh_table,
    stability_conditions,
    stability_map,
    stable_gains,
    stable_intervals,
    stable_on_box,
    track_modes,
)
from polymat_stability.cli import main

pytestmark = pytest.mark.filterwarnings("error")


def test_every_result_has_a_reading_that_survives_pickling():
    plain = "det [s + 1, 2; 0, s + 3] = 0; variable s; region re < 0"
    one = "s^2 + k*s + 1 = 0; variable s; symbol k; region re < 0"
    two = "s^2 + a*s - 2*a*b = 0; variable s; symbols a, b; region re < 0"
    for result, reading in [
        (analyze("[s+1 2; 0 s+3]"), plain),
        (modes("[s+1 2; 0 s+3]"), plain),
        (count_eigenvalues("z - 2", "disc"), "z - 2 = 0; variable z; region |z| < 1"),
        (stable_intervals("s(s + k) = -1"), one),
        (stable_gains("s/(s^2 + 1)"), one),
        (routh_table("p(s) = 1 + ks + s²"), f"{one}; p(s) is only a label"),
        (stable_on_box("s(s + k) + 1", {"k": (1, 2)}), one),
        (stability_conditions("s^2 + a(s - 2b)"), two),
        (stability_map("s^2 + a(s - 2b)", {"a": [1], "b": [1]}), two),
        (track_modes(["s + 1", "1"], [2, 3]), "at 2: s + 3 = 0; variable s; region re < 0"),
    ]:
        assert result.reading == pickle.loads(pickle.dumps(result)).reading == reading
        assert "reading" not in str(result)


def test_a_reading_is_no_part_of_a_value():
    counts = count_eigenvalues("x + 1", "left")
    assert counts == (1, 0, 0) == RegionCount(1, 0, 0) and len(counts) == 3
    assert repr(counts) == "RegionCount(inside=1, outside=0, boundary=0)"
    assert stable_intervals("s + v") == stable_intervals("2s + 2v")
    assert analyze("x + 1") == analyze("F = s + 1")


def test_a_large_matrix_is_named_by_its_size():
    reading = analyze(PolyMatrix.from_state_matrix(-np.eye(30))).reading
    assert reading.startswith("det F = 0, for a 30 x 30 matrix F of degree 1; ")


def test_a_name_before_the_sign_that_is_one_side():
    assert analyze("s = s^2 + 0.5s + 1").inertia == (0, 2, 0)
    assert analyze("z = 0.5", region="disc").inertia == (1, 0, 0)
    assert str(stable_intervals("z = 1 + h/2", region="disc")) == "-4 < h < 0"
    assert str(stable_intervals("K = -s(s+2)(s+3)", "K")) == "0 < K < 30"
    with pytest.raises(ParseError, match="no '='"):
        PolyMatrix("s = s^2 + 1")


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("F(s) = s + k", "k > 0"),
        ("P = s + k", "k > 0"),
        ("K = [s + k]", "k > 0"),
        ("det(sI - A) = s + k = 0", "k > 0"),
        ("p(y) = y^2 + a y + b", "a > 0 and b > 0"),
        ("f(λ) = λ^2 + s λ + 1", "s > 0"),
        ("A := [s + k - 1//2]", "k > 1/2"),
        (r"s^2 + \varepsilon s + \phi_\pi", "varepsilon > 0 and phi_pi > 0"),
        (r"\begin{vmatrix} s & 1 \\ -\Omega & s + 1 \end{vmatrix} = 0", "Omega > 0"),
        ("S^3 + 2KS^2 + S + 1 = 0", "K > 1/2"),
        ("(s - s1)(s - s2)", "s1 < 0 and s2 < 0"),
        ("[x + a, 1; 0, x + 1]", "a > 0"),
        ("w^2 + a w + 1", "a > 0"),
    ],
)
def test_what_is_plain_gets_no_warning(text, conditions):
    assert str(stability_conditions(text)) == conditions


@pytest.mark.parametrize(
    ("text", "conditions", "code"),
    [
        ("K = -s(s+2)(s+3)", "0 < K < 30", "label_as_side"),
        ("K = s + a", "a > 0", "side_as_label"),
        ("1 + (P + I/s)/((s+1)(s+2)) = 0", "0 < I < 3*P + 6", "symbol_not_unit"),
        ("Matrix([[s + S*I]])", "I*S > 0", "symbol_not_unit"),
        ("s + k + I", "k > 0", "unit_not_symbol"),
        ("[-a, a; r, -2]", "a > -2 and a*(r - 2) < 0", "read_as_state_matrix"),
        ("[r - x, -1; 1, -2]", "r < 1/2", "symbol_as_variable"),
        ("s3 + 4s2 + 2s + K = 0", "0 < K < 8", "read_as_powers"),
        ("s^2 + s2 s + 1", "s2 > 0", "power_as_symbol"),
        ("l^2 + b l + 1", "b > 0", "variable_by_powers"),
        ("p + y^2 + y + 1", "every value", "other_variable"),
        ("s + k + e^2", "e^2 + k > 0", "euler_as_symbol"),
        ("s^3 + Ks^2 + Kc s + c", "c > 0 and K > 1", "name_as_product"),
    ],
)
def test_a_guess_is_printed_and_warned_of(text, conditions, code):
    with pytest.warns(InputWarning) as caught:
        found = stability_conditions(text)
    (guess,) = (warning.message.args[0] for warning in caught)
    assert guess.code == code and guess in found.notes
    assert str(found) == f"{conditions}\nreading: {found.reading}\nnote: {guess}"


@pytest.mark.parametrize(
    "ask",
    [
        stable_intervals,
        routh_table,
        lambda text: stable_on_box(text, {"K": (1, 2)}),
        lambda text: stability_map(f"{text} + a", {"K": [1], "a": [0]}),
        lambda text: analyze(text.replace("K", "1")),
        lambda text: modes(text.replace("K", "1")),
        lambda text: count_eigenvalues(text.replace("K", "1"), "left"),
    ],
)
def test_each_question_shows_a_guess(ask):
    with pytest.warns(InputWarning, match="s3 = s\\^3") as caught:
        result = ask("s3 + 4s2 + 2s + K")
    assert len(caught) == 1 and "s3 = s^3" in str(result)
    assert result.reading.startswith("s^3 + 4*s^2 + 2*s + ")


def test_naming_a_symbol_confirms_it():
    text = "1 + (P + I/s)/((s+1)(s+2)) = 0"
    assert str(stability_conditions(text, ["P", "I"])) == "0 < I < 3*P + 6"
    assert str(stable_intervals("s^3 + 3s^2 + 2s + I", "I")) == "0 < I < 6"
    assert str(stable_intervals("s + s2", "s2")) == "s2 > 0"
    assert str(stability_conditions("[-a, a; r, -2]", variable="r")).startswith("no value")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("1 + 2B", "|z|>1"),
        (read_model(StringIO("[1 + 2L]")), "|z|>1"),
        (PolyMatrix("1 + 2B", variable="B"), "|z|>1"),
        ("[2-ω^2, -1; -1, 2-ω^2]", "-s^2 for ω^2"),
        ("[2-w^2, -1; -1, 2-w^2]", "-s^2 for w^2"),
        ("[0, 1; -k, -1]", "state matrix"),
        ("K = -s(s+2)(s+3)", "label"),
        ("1 - 0.5z-1 + 0.2z-2", "z^-1"),
        ("1 + 5/s^2+2s+1 = 0", "(s^2+2s+1)"),
    ],
)
def test_guesses_without_symbols(source, words):
    for ask in analyze, modes:
        with pytest.warns(InputWarning) as caught:
            result = ask(source)
        assert words in str(caught[0].message) and words in str(result)


def test_a_report_passes_on_the_notes_of_a_file():
    assert "imaginary unit" in str(analyze(read_model(StringIO("[s*I + 2]"))))


def test_tracks_show_a_guess():
    with pytest.warns(InputWarning, match="frequency"):
        assert "frequency of exp" in str(track_modes(["2 - ω^2", "1"], [0, 1]))


def test_a_lag_in_its_own_region():
    assert not analyze("1 + 2B", region="|z|>1") and analyze("1 + B/2", region="|z|>1")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x(k+1) = a*x(k)", "recurrence"),
        ("y'' + a y' + y = 0", "derivative"),
        ("s + k_{n+1}", "subscript"),
        ("s^2 + k_{1,12} s + k_{11,2}", "commas"),
        ("s + a^{(2)}", "index"),
        (r"s^2 + \varphi s + \phi", "two forms"),
        ("s + k/1//2", "Julia"),
    ],
)
def test_what_has_no_plausible_reading_is_refused(text, words):
    with pytest.raises(ParseError, match=words):
        stability_conditions(text)


def test_latex_keeps_each_underscore():
    latex = stability_conditions("s^2+c_front_left*s+k_1_2").to_latex()
    assert latex == r"c_{\mathit{front\_left}} > 0, \quad k_{\mathit{1\_2}} > 0"


def test_a_number_that_a_double_loses():
    tiny = Decimal("1e-400")
    for build in (
        lambda: Polynomial([tiny, 1.0]),
        lambda: PolyMatrix([[tiny, 1.0]]),
        lambda: PolyMatrix([["1e-400*s", 1.0]]),
        lambda: PolyMatrix.from_coefficients([[[tiny]], [[1.0]]]),
    ):
        with pytest.warns(InputWarning, match="too small for a double"):
            build()
    assert analyze(Polynomial([tiny, 1])).stable


def test_the_command_shows_the_reading_and_its_own_flags(capsys):
    assert main(["1 + 2B"]) == 0
    text = capsys.readouterr().out
    assert text.count("--region '|z|>1'") == 1 and "reading: 2*B + 1 = 0; variable B" in text
    assert main(["[-a, a; r, -2]", "--conditions", "--json"]) == 0
    fields = json.loads(capsys.readouterr().out)
    assert fields["reading"].startswith("det [s + a, -a; -r, s + 2] = 0")
    assert len(fields["notes"]) == 1 and "--state" in fields["notes"][0]
