"""What the result and its sentences claim, at the edges where a slip would make them false."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from polymat import LimitError, PolyMatrix, limits
from polymat_stability import Mode, modes, track_modes
from polymat_stability.guesses import undamped
from polymat_stability.modal import attempts, decoupling
from polymat_stability.modal.digits import log_decrement, rounded, supported
from polymat_stability.modal.exact_roots import exact_covering
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.sparse import energy
from tests.structures import assert_holds

ROTOR = ["[s^2 + 2*s + 100, 0; 0, s^2 + 2*s + 100]", "[0, 1; -1, 0]"]


@pytest.mark.parametrize("size", [1, 20])
def test_the_accuracy_of_each_coefficient_counts(size):
    matrix = PolyMatrix.from_coefficients([np.diag(3.0 * 2 ** np.arange(size)), np.eye(size)])
    mode = modes(matrix, accuracy=1e-3)[0]
    assert abs(mode.eigenvalue + 3 * 1.001 / 0.999) <= mode.radius


def test_the_rounding_of_exact_entries_counts():
    model = RoundedModel.of(PolyMatrix("s + 1/3"), 0.0)
    assert abs(Fraction(model.terms[0][0, 0]) * 3 - 1) <= model.accuracy


@pytest.mark.parametrize("part", ["vectors", "inverse", "blocks"])
def test_the_dense_method_trusts_no_guess(monkeypatch, part):
    honest = decoupling.block_diagonalise

    def spoiled(*arguments):
        found = honest(*arguments)
        factors = {"inverse": 0.3, "vectors": 0.3, "blocks": 1}
        found = found._replace(blocks=1.001 * found.blocks)
        return found._replace(**{part: factors[part] * getattr(found, part)})

    monkeypatch.setattr(decoupling, "block_diagonalise", spoiled)
    found = modes(PolyMatrix("s^2 - 2*s + 26").to_float())
    assert found.proved
    assert_holds(found, [1 + 5j, 1 - 5j])


def test_an_eigenvalue_that_may_be_infinite_ends_the_reach():
    matrix = PolyMatrix("[s + 1, s; s, s + s/10^30 + 2]")
    blurred, exact = modes(matrix, accuracy=1e-9, below_hz=1e40), modes(matrix)
    assert len(blurred) == 1 and blurred.reach < 1e30 and blurred.growth_beyond == math.inf
    assert "e+40" not in blurred.summary
    assert (len(exact), exact.reach, exact.accuracy) == (2, math.inf, 0)
    assert abs(Fraction(exact[0].eigenvalue.real) + Fraction(2, 3)) <= exact[0].radius


def test_the_highest_term_bounds_the_number_of_eigenvalues():
    assert RoundedModel.of(PolyMatrix("[s, 1; s^3, s]"), 0.0).most_eigenvalues == 3


def test_a_root_that_underflows_stays_in_its_disc():
    matrix = PolyMatrix("1e200*s - 1e-200")
    (disc,) = exact_covering(matrix, RoundedModel.of(matrix, 0.0)).enclosures
    assert disc.centre == 0 and disc.radius > 0


def test_a_disc_on_the_edge_is_listed_and_the_next_bounds_the_reach():
    matrix = PolyMatrix.diagonal(["s + 1.001", "s - 2"])
    found = modes(matrix, below_hz=1 / (2 * math.pi), accuracy=1e-2)
    assert len(found) == 1 and found.reach <= 2 * 0.99 / 1.01
    assert found.growth_beyond >= 2 * 1.01 / 0.99
    assert found.growth[0] <= -1.001 * 1.01 / 0.99 and found.growth[1] >= -1.001 * 0.99 / 1.01


def test_a_disc_that_touches_the_axis_is_undecided():
    assert Mode(1 + 5j, 1.0, 1, np.ones(1)).side == "undecided"


@pytest.mark.parametrize("degree", [20, 40])
def test_a_high_degree_gets_sharp_discs(degree):
    matrix = PolyMatrix.from_coefficients(np.random.default_rng(0).normal(size=(degree + 1, 1, 1)))
    found = modes(matrix)
    assert len(found) == degree and max(mode.radius for mode in found) < 1e-9
    assert_holds(found, matrix.det().roots())


@pytest.mark.parametrize("method", ["dense", "sparse"])
@pytest.mark.parametrize("text", ["1e-300*s^2 + 1e300", "1e300*s^2 + 1e-300", "1e-300*s + 1e300"])
def test_extreme_scales_do_not_crash(text, method):
    found = modes(PolyMatrix(text).to_float(), method=method)
    assert found.verdict != "growing" and str(found) and found.to_dict()


def test_a_band_far_above_all_modes_does_not_blur_the_computed_ones():
    terms = [sp.diags_array(np.arange(1.0, 9)), sp.eye_array(8) / 10, sp.eye_array(8)]
    found = modes(PolyMatrix.from_coefficients(terms), below_hz=1e90, method="sparse")
    assert [mode.eigenvalue.real for mode in found] == pytest.approx([-0.05] * 16)


def test_the_estimate_of_the_band_keeps_to_the_memory_of_the_proof(monkeypatch):
    honest, counts = undamped.largest_pairs, []
    monkeypatch.setattr(energy, "_MOST_ENTRIES", 3 * 20)
    monkeypatch.setattr(undamped, "largest_pairs", lambda *x: counts.append(x[3]) or honest(*x))
    terms = [sp.diags_array(np.arange(1.0, 21) ** 2), sp.eye_array(20) / 10, sp.eye_array(20)]
    assert modes(PolyMatrix.from_coefficients(terms), count=10**9, method="sparse").reason
    assert max(counts) == 3


def test_no_large_exact_determinant_is_started(monkeypatch):
    monkeypatch.setattr(attempts, "_DEGREE_AT_MOST", 1)
    monkeypatch.setattr(attempts, "_EXACT_AT_MOST", 1)
    assert modes("[s + 1, s; s, s + s/10^30 + 2]").reason


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("s^2 + s + 1", {"accuracy": 0.4}, "2 eigenvalues within 5 of 0"),
        ("s^2", {}, "of 0 are undecided, and may grow at up to"),
        ("s^2 + s", {}, "of 0 is undecided, and may grow at up to"),
        ("[s - 1, 0; 0, s - 7]", {}, "the worst without oscillating, at a rate of 7.00/s"),
        ("s^2 - 2*s + 1.0001", {"accuracy": 1e-4}, "/s and a frequency below 0.0"),
        ("s - 6.28321", {"below_hz": 1.0000039}, "no eigenvalue below 1 Hz"),
        ("s - 6.28324", {"below_hz": 1.0000079}, "no eigenvalue below 1 Hz"),
        ("[s + 2, 0; 0, s - 2.001]", {"count": 1}, "the eigenvalue below 0.3184 Hz decays"),
        ("s + 6.28322", {"below_hz": 1.0000079}, "the eigenvalue below 1.000007 Hz decays"),
    ],
)
def test_the_sentence_is_true(text, options, words):
    assert words in modes(text, **options).summary


def test_printed_digits_hold_for_the_whole_disc():
    rng = np.random.default_rng(0)

    def assert_within_one(text, truth):
        if "±" in text:
            assert abs(truth) <= float(text.split("±")[1])
        elif " to " in text:
            low, high = map(float, text.split(" to "))
            assert low <= truth <= high and low * high > 0
        elif text != "-":
            digits, _, exponent = text.partition("e")
            unit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
            assert abs(float(text) - truth) <= unit

    blank = modes("s + 1")
    for real, imag, radius in 10 ** rng.uniform([-2, -1, -3], [2, 1, 0], (150, 3)):
        mode = Mode(complex(-real, imag), radius, 1, np.ones(1))
        row = replace(blank, _modes=(mode,)).table().splitlines()[1]
        cells = [cell.strip() for cell in row.split("  ") if cell][1:]
        assert cells[2:] == [log_decrement(mode, 3), supported(-real, radius, 4)]
        assert mode.side == "undecided" or "±" not in "".join(cells[1:])
        for s in mode.eigenvalue + radius * np.exp(2j * np.pi * np.arange(8) / 8):
            truths = s.imag / 2 / np.pi, -s.real / abs(s), -2 * np.pi * s.real / abs(s.imag), s.real
            for cell, truth in zip(cells, truths, strict=True):
                assert_within_one(cell, truth)


def test_directed_rounding():
    texts = [rounded(x, 2, up=up) for x in (0.3, -1.25, 5e-324) for up in (False, True)]
    assert texts[:4] == ["0.3", "0.3", "-1.3", "-1.2"] and float(texts[5]) > 0


@pytest.mark.parametrize("sign", [1, -1])
def test_an_undecided_value_is_not_the_calm_end_of_the_onset(sign):
    tracks = track_modes(ROTOR, sign * np.array([19.97, 20.02, 20.03]), accuracy=1e-4)
    (a, b), words = tracks.onset, str(tracks).split()
    assert abs(float(words[3])) <= abs(a) < 20 < abs(b) <= abs(float(words[5]))
    assert "(both proved)" in str(tracks)


def test_an_onset_says_so_if_growth_may_have_begun_before():
    tracks = track_modes(ROTOR, [20.0241, 20.0242], accuracy=1e-4)
    assert "(proved at the second, undecided at the first)" in str(tracks)


def test_a_proof_that_would_not_fit_is_not_started(monkeypatch):
    def refuse(size, work, remedy=""):
        if "factorisation" not in work:
            raise LimitError(f"{work} needs too much")

    terms = [sp.diags_array(np.arange(1.0, 9)), sp.eye_array(8) / 10, sp.eye_array(8)]
    matrix = PolyMatrix.from_coefficients(terms)
    monkeypatch.setattr(limits, "check_memory", refuse)
    assert "needs too much" in modes(matrix, count=1, method="sparse").reason
