"""The leading lines say what the discs prove, and what they leave open."""

import json
import math
import pickle
import re

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.linalg import block_diag

from polymat import InputTypeError, InvalidInputError, Model, PolyMatrix
from polymat_stability import LongCountWarning, modes, track_modes
from polymat_stability.cli import main
from polymat_stability.cli.modal import with_rayleigh
from polymat_stability.counting import modal_summary
from polymat_stability.modal.accuracy import as_read
from tests.sentences import exported, mentioned_growth, run
from tests.structures import assert_holds, moved

SIX, FULL = "%.5e", "%.16e"


def free_chain(size, stiffness=1e6, seed=0):
    rng, steps = np.random.default_rng(seed), np.diff(np.eye(size), axis=0)
    K = steps.T @ np.diag(stiffness * rng.uniform(1, 2, size - 1)) @ steps
    return K, np.diag(rng.uniform(1, 2, size))


K, M = free_chain(12)
CORNER = np.diag(np.eye(12)[0])
LINK = block_diag(np.zeros((11, 11)), [[1, -1], [-1, 1]])
SELF_EXCITED = {
    "whole": ([K, -0.5 * M + 1e-4 * K, M], 0.5),
    "beside": ([block_diag(K, 1), block_diag(1e-4 * K, -0.3), block_diag(M, 1)], 0.15),
    "beside a damped one": ([block_diag(K, 1), block_diag(M, -0.3), block_diag(M, 1)], 0.15),
    "pendant": (
        [block_diag(K, 0) + 4 * LINK, block_diag(1e-4 * K, 0) - 0.6 * LINK, block_diag(M, 1)],
        0.318,
    ),
}


def test_a_slice_of_the_campaign():
    outcomes = run(range(1, 10))
    assert outcomes["active", "growth proved"] and outcomes["passive", "neutral"]


@pytest.mark.parametrize("name", SELF_EXCITED)
def test_growth_is_proved_inside_the_disc_at_zero(name):
    terms, rate = SELF_EXCITED[name]
    found = modes(exported(terms, [SIX] * 3))
    assert (found.verdict, found.stable, found.accuracy) == ("growing", False, 5e-6)
    assert found[0].side == "undecided" and found[0].grows
    assert rate / 3 < found.growth[0] <= rate <= found.growth[1]
    assert found.summary.startswith("growing: at least 1 of the") and "≥1 of" in found.table()
    assert pickle.loads(pickle.dumps(found)).summary == found.summary


@pytest.mark.parametrize("factor", [1, 1 + 0.5j])
def test_the_growth_in_a_cluster_holds_for_all_entries_within_the_accuracy(factor):
    rng, (stiffness, mass) = np.random.default_rng(0), free_chain(3)
    matrix = PolyMatrix.from_coefficients([factor * x for x in (stiffness, -0.1 * mass, mass)])
    found = modes(matrix, accuracy=1e-5)
    for _ in range(10):
        roots = moved(rng, matrix, 1e-5).det().roots()
        assert 0.045 < found[0].growth[0] <= roots[abs(roots) < 100].real.mean()


def test_growth_in_clusters_away_from_zero():
    found = modes(PolyMatrix("(s^2 - s/500 + 1)^2").to_float(), accuracy=1e-5)
    assert [mode.side for mode in found] == ["undecided"] * 2
    assert "at least 2 of 4 eigenvalues in clusters" in found.summary and found.growth[0] <= 1e-3


def test_the_sparse_method_hands_a_growing_cluster_to_the_dense_one():
    stiffness, mass = free_chain(160)
    terms = map(sp.csr_array, (stiffness, -0.01 * mass, mass))
    found = modes(Model(PolyMatrix.from_coefficients(terms), accuracy=5e-10), count=2)
    assert (found.verdict, found.accuracy) == ("growing", 5e-10)


@pytest.mark.parametrize("seed", range(4))
def test_a_passive_free_body_is_neutral_and_tells_what_its_stored_numbers_do(seed):
    stiffness, mass = free_chain(12, seed=seed)
    given = exported([stiffness, 0.1 * mass + 1e-4 * stiffness, mass], [SIX] * 3)
    found, stored = modes(given), modes(given.matrix)
    assert (found.verdict, found.stable) == ("neutral", None)
    assert found.growth[1] <= mentioned_growth(found.summary) < 10 and "at 0" not in found.summary
    assert ("may or may not explain" in found.summary) == (stored.verdict == "growing")
    assert str(found).splitlines()[1].startswith("judged: the disc around 0 seems to hold 1 rigid")
    assert "at the accuracy of the files" in found.explain()


@pytest.mark.parametrize("name", ["beside", "pendant"])
def test_a_soft_spring_is_no_rigid_body(name):
    assert "hold 1 rigid-body mode," in str(modes(exported(SELF_EXCITED[name][0], ["%.6e"] * 3)))
    assert "rigid" not in str(modes("[s^2 + s + 1/100, 0; 0, s^2 + 10^6]", accuracy=0.4))


@pytest.mark.parametrize(("spring", "verdict"), [(-50, "growing"), (50, "decaying")])
def test_few_digits_in_one_coefficient_do_not_blur_another(spring, verdict):
    given = exported([K + spring * CORNER, 0.5 * M, M], [FULL, SIX, SIX])
    assert modes(given).verdict == verdict
    assert modes(given, accuracy=5e-6).verdict == "neutral"
    for accuracy in [1e-16, 5e-6, 5e-6], np.array([1e-16, 5e-6, 5e-6]):
        found = modes(given, accuracy=accuracy)
        assert (found.verdict, found.accuracies) == (verdict, (1e-16, 5e-6, 5e-6))
        assert "1e-16 in s^0, 5e-06 in s^1" in str(found)


@pytest.mark.parametrize("method", ["dense", "sparse"])
@pytest.mark.parametrize("power", range(3))
def test_each_coefficient_has_its_own_accuracy(method, power):
    terms, accuracy = np.array([[[4.0]], [[1.0]], [[1.0]]]), 1e-5 * np.eye(3)[power]
    found = modes(PolyMatrix.from_coefficients(terms), accuracy=accuracy, count=1, method=method)
    for sign in -1, 1:
        assert_holds(found, np.roots((terms.ravel() * (1 + sign * accuracy))[::-1]), 1e-15)


@pytest.mark.parametrize(
    "accuracy", [[], [1e-6, 1e-6], [0, 0, 1], [0, 0, "0"], [[0, 0, 0]], "1e-6"]
)
def test_bad_accuracies(accuracy):
    with pytest.raises((InvalidInputError, InputTypeError), match="accuracy"):
        modes("s^2 + s + 1", accuracy=accuracy)


def test_the_command_takes_an_accuracy_for_each_coefficient(capsys):
    assert main(["s^2 + s + 4", "--accuracy", "0,1e-6,1e-3", "--json"]) == 0
    fields = json.loads(capsys.readouterr().out)
    assert (fields["accuracies"], fields["stable"]) == ([0, 1e-6, 1e-3], True)


def test_fixed_decimals_give_each_entry_its_own_error():
    held = free_chain(8, 1e4)[0] + 1e4 * np.diag(np.eye(8)[0])
    terms = [block_diag(held, free_chain(8, 1)[0]) + 3e-7, 0.1 * np.eye(16), np.eye(16)]
    given = exported(terms, ["%.6f", "%g", "%g"])
    model, _ = as_read(given.matrix, given)
    errors, radii = abs(model.terms[0].toarray() - terms[0]), model.radii[0].toarray()
    assert (errors <= radii).all() and radii.max() < 2e-6
    terms[0] -= 3e-7
    given = exported(terms, ["%.6f", "%g", "%g"])
    assert modes(given).verdict == modes(given, accuracy=given.accuracy).verdict == "neutral"


def test_the_printed_zeros_of_a_massless_unknown_stay_zero():
    mass = M * (np.arange(12) % 3 > 0)
    found = modes(exported([K / 1e6, 0.1 * mass, mass], ["%.6f"] * 3))
    assert (found.verdict, found.reach, found.reason) == ("neutral", math.inf, "")


def test_rayleigh_damping_keeps_the_digits_of_the_stiffness():
    given = exported([K - 50 * CORNER, 0 * M, M], [FULL, SIX, SIX])
    assert modes(with_rayleigh(given, 0.5, 1e-6)).verdict == "growing"


def test_a_lightly_damped_structure_keeps_its_verdict():
    given = exported([K + 1e6 * CORNER, 1e-4 * M, M], [SIX] * 3)
    assert (modes(given).verdict, modes(given, accuracy=5e-6).verdict) == ("decaying", "neutral")


@pytest.mark.parametrize(
    ("text", "options", "stable", "words"),
    [
        ("s^2 + s + 4", {}, True, "decay (proved)"),
        ("s^2 + 4", {}, None, "may grow at up to"),
        ("(s + 1)*(s^2 + s + 400)", {"count": 1}, True, "decays (proved)"),
        ("(s + 1)*(s^2 + 400)", {"count": 1}, None, "beyond this band may grow at up to"),
        ("(s + 1)*(s^2 - s + 400)", {"count": 1}, False, "not stable: beyond this band 2 eigen"),
        ("s - 100", {"below_hz": 1}, False, "not stable: beyond this band 1 eigenvalue grows"),
        ("[s + 1, s; s, s + s/10^30 + 2]", {"accuracy": 1e-9}, None, "nothing is proved of the"),
    ],
)
def test_a_band_is_not_the_whole(text, options, stable, words):
    found = modes(text, **options)
    assert found.stable is stable and words in str(found).splitlines()[0]


def test_a_passive_model_is_stable_beyond_its_band():
    terms = map(sp.csr_array, (K + 1e6 * CORNER, M, M))
    assert modes(PolyMatrix.from_coefficients(terms), count=1, method="sparse").stable is True


def test_the_warning_of_a_long_count_does_not_quote_a_band_as_the_answer(monkeypatch):
    monkeypatch.setattr(modal_summary, "find_modes", lambda matrix, **_: modes(matrix, count=1))
    with pytest.warns(LongCountWarning, match="do not answer this, and are decaying.* not stable"):
        modal_summary.WaitWarner(PolyMatrix("(s + 1)*(s^2 - s + 400)"))(100.0)


def test_the_fastest_growth_leads():
    found = modes(PolyMatrix.from_state_matrix(block_diag(1e-5, [[0.05, 4], [-4, 0.05]])))
    assert "the worst at 0.637 Hz" in found.summary and "0.0500/s" in found.summary
    assert found.table().splitlines()[1].endswith("0.05000")


def test_the_physical_modes_of_structural_damping_come_first():
    found = modes(PolyMatrix.from_coefficients([(K + 1e6 * CORNER) * (1 + 0.04j), 0 * M, M]))
    assert found.verdict == "growing" and found.summary.startswith("decaying at the positive")
    assert re.search(
        "growing at the negative ones: 12 eigenvalues grow, the worst at -", str(found)
    )
    assert [row.split()[0] for row in found.table().splitlines()[1:13]] == ["decays"] * 12


@pytest.mark.parametrize("text", ["s^2 + (0.1 - 2i)*s + 100 + 5i", "s^2 - 4 + 0.1i"])
def test_a_whirl_or_a_divergence_is_no_twin(text):
    assert modes(text).summary.startswith("growing: 1 eigenvalue grows at -")


def test_an_onset_behind_a_rigid_body_is_not_proved_at_both_ends():
    stiffness, mass = free_chain(4)
    family = [[stiffness, 0.1 * mass, mass], [0 * mass, -0.1 * mass]]
    tracks = track_modes(list(map(PolyMatrix.from_coefficients, family)), [0, 5], accuracy=5e-6)
    assert 1 < tracks.onset[1] < 1.02 and "both proved" not in str(tracks)
    assert re.search(r"growth of up to \d/s may have begun earlier", str(tracks))


def test_a_mode_that_grows_as_it_enters_the_band_is_no_onset_of_growth():
    family = ["s^2 - s + 100", "-1"]
    assert "a mode beyond the band grows" in str(track_modes(family, [0, 90], below_hz=1))
    assert "beyond the band grows at 0" in str(track_modes(family, [0, 10], below_hz=1))


def test_the_accuracies_of_a_model_leave_room_for_the_errors_of_doubles():
    given = exported([K - 1e-8 * CORNER, 0.5 * M, M], [FULL, SIX, SIX])
    found = modes(given, accuracy=given.accuracies)
    assert (found.verdict, found.accuracies) == ("neutral", (2e-14, 5e-6, 5e-6))


def test_stored_growth_beyond_the_band_is_called_so():
    terms = np.array([[[50.5, -49.5], [-49.5, 50.5]], [[1, 1], [1, 1 - 1e-6]], np.eye(2)])
    found = modes(Model(PolyMatrix.from_coefficients(terms), accuracy=5e-6), count=1)
    assert (
        found.stable is None and "As stored, beyond this band 2 eigenvalues grow" in found.summary
    )
