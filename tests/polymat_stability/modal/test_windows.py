"""Windows, and the certificate by random probes, as users meet them."""

import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

import polymat
from polymat import InputTypeError, InvalidInputError, PolyMatrix
from polymat_stability import modes, plot_spectrum, track_modes
from polymat_stability.cli import main
from polymat_stability.guesses.krylov import Subspace
from polymat_stability.modal import rounded_files
from polymat_stability.modal.covering import Enclosure
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.sparse import patch, windows
from polymat_stability.modal.sparse.merging import merged
from tests.windows import KINDS, assert_lists_the_window, compare, small_patches

WINDOW = {"above_hz": 1, "below_hz": 2, "damping_below": 0.05}
THREE = "[s^2 + s/5 + 9, 0, 0; 0, s^2 + s/5 + 100, 0; 0, 0, s^2 + 4*s + 121]"


def oscillators(values):
    """A real state matrix that is not normal, and its eigenvalues."""
    A = sp.block_diag([[[x.real, x.imag], [-x.imag, x.real]] for x in values])
    A = A + sp.eye_array(A.shape[0], k=2) / 16
    return PolyMatrix.from_coefficients([-A, sp.eye_array(A.shape[0])]), np.r_[
        values, np.conj(values)
    ]


LADDER = oscillators(
    np.where(np.arange(70) == 20, 0.25, -0.1 * (np.arange(70) % 7 + 1)) + 0.5j * np.arange(1, 71)
)


@pytest.mark.parametrize("seed", [*range(len(KINDS)), 9, 13, 38])
def test_the_probes_agree_with_the_dense_proof(seed):
    assert compare(seed)[1] == "agreed"


@pytest.mark.parametrize("method", ["auto", "sparse"])
def test_a_window_is_proved_where_a_proof_reaches_it(method):
    found = modes(THREE, **WINDOW, method=method)
    assert (found.proved, found.chance, len(found), found.gaps_hz) == (True, 0.0, 2, ())
    assert "between 1 Hz and 2 Hz with a damping ratio below 0.05 decay (proved)" in found.summary
    assert 2.99 < found.reach <= 3 and found.stable


def test_a_certificate_says_that_it_is_no_proof():
    found = modes(LADDER[0], **WINDOW, method="sparse")
    assert (found.proved, found.chance, found.method, found.reach) == (False, 1e-30, "probes", 0)
    assert (found.verdict, found.stable, found.reason) == ("growing", False, "")
    assert "certified" in found.summary and "1e-30" in found.summary and "proved" not in str(found)
    assert_lists_the_window(found, LADDER[1], np.zeros(140))
    roots = LADDER[1][abs(abs(LADDER[1]) / (2 * np.pi) - 1.5) < 0.5]
    assert len(found) == (-roots.real < 0.05 * abs(roots)).sum()
    assert pickle.loads(pickle.dumps(found)).chance == found.to_dict()["chance"] == 1e-30


def test_the_answer_is_the_same_again_and_on_an_executor():
    with small_patches(), ThreadPoolExecutor(2) as executor:
        options = {"above_hz": 1, "below_hz": 1.6, "damping_below": 0.05, "method": "probes"}
        assert modes(LADDER[0], **options) == modes(LADDER[0], **options, executor=executor)


def test_a_chance_of_zero_is_a_proof_or_nothing(monkeypatch):
    found = modes(THREE, **WINDOW, method="probes", chance=0)
    assert (found.proved, found.chance, len(found)) == (True, 0.0, 2)
    monkeypatch.setattr(patch, "_MOST_PROOF_WORK", 1)
    found = modes("s^3 + 2*s^2 + 100*s + 1", **WINDOW, method="sparse", chance=0)
    assert found.chance == 1 and patch.proof_too_costly.matches(found.reason)


@pytest.mark.parametrize(("asked", "given"), [(1e-200, 1e-200), (0.5, 1e-30)])
def test_the_chance_is_never_above_the_default(asked, given):
    assert modes(THREE, **WINDOW, method="probes", chance=asked).chance == given


def test_a_proof_that_quotes_a_certificate_is_no_proof(monkeypatch):
    monkeypatch.setattr(rounded_files, "_allows_dense", lambda *_: True)
    monkeypatch.setattr(rounded_files, "_needs_dense", lambda *_: True)
    matrix = PolyMatrix.from_coefficients([np.array([[1, -9], [9, -1 - 1e-7]]), np.eye(2)])
    found = modes(polymat.Model(matrix, accuracy=5e-6), below_hz=2, method="probes")
    assert found.method == "dense" and "As stored, 2 eigenvalues grow" in found.summary
    assert (found.proved, found.chance) == (False, 1e-30)


def test_each_draw_is_new_and_the_chances_add_up(monkeypatch):
    honest, draws = patch.random_probes, []
    monkeypatch.setattr(patch, "random_probes", lambda *x: draws.append(x) or honest(*x))
    modes(LADDER[0], **WINDOW, method="probes")
    windows.enclose_near(RoundedModel.of(LADDER[0], 2e-14), [0.25 + 10.5j], 1e-30)
    assert len({serial for *_, serial in draws}) == len(draws) > 1
    assert math.exp(draws[0][2]) * patch.MOST_STEPS * 2 * patch.MOST_PATCHES <= 1e-30


@pytest.mark.parametrize("chance", [1e-30, 0])
@pytest.mark.parametrize("place", [0, 4])
def test_a_withheld_eigenvector_shrinks_the_disc_to_leave_it_out(monkeypatch, place, chance):
    model, target = RoundedModel.of(LADDER[0], 2e-14), patch.Target(0.1 + 10.2j, 3.0, 0)
    assert patch.certify(model, chance, target).radius > 2.9
    honest = patch.dominant_subspace

    def spoiled(*arguments):
        basis, matrix, rest = honest(*arguments)
        values, vectors = np.linalg.eig(matrix)
        kept = np.linalg.qr(np.delete(vectors, np.argsort(-abs(values))[place], axis=1)).Q
        return Subspace(basis @ kept, kept.conj().T @ matrix @ kept, rest)

    monkeypatch.setattr(patch, "dominant_subspace", spoiled)
    found = patch.certify(model, chance, target)
    assert 0 < found.radius < np.sort(abs(LADDER[1] - found.centre))[place]


def test_a_shift_that_nearly_is_an_eigenvalue_is_moved():
    shift, roots = 0.3 + 0.1j, np.array([0.3 + 0.1j + 1e-9, -1 + 2j, -2, -30])
    model = RoundedModel.of(PolyMatrix.from_coefficients([-np.diag(roots), np.eye(4)]), 2e-14)
    found = patch.certify(model, 1e-30, patch.Target(shift, 6.0, 0))
    assert found.radius > 5 and len(found.enclosures) == 3
    assert all(abs(roots - x.centre).min() <= x.radius for x in found.enclosures)


def test_a_part_that_cannot_be_certified_is_named(monkeypatch):
    honest = windows.certify

    def failing(model, chance, target):
        room = abs(target.shift - 9j) - 0.5
        if room < 0.1:
            return patch.Patch(target.shift, 0.0, (), 1.0, obstacle=patch.blurred())
        return honest(model, chance, target._replace(radius=min(target.radius, room)))

    monkeypatch.setattr(windows, "certify", failing)
    monkeypatch.setattr(windows, "MOST_PATCHES", 12)
    found = modes(THREE, **WINDOW, method="probes")
    assert any(low < 9 / (2 * np.pi) < high for low, high in found.gaps_hz)
    assert "may be missing between" in found.reason and "certified part" in found.summary


def test_an_empty_window_decays_only_if_its_band_has_modes():
    unstable = "(s^2 + 4*s + 100)*(s - 1)"
    assert modes(unstable, **WINDOW).verdict == "decaying"
    found = modes(unstable, above_hz=100, below_hz=200, damping_below=0.05)
    assert (found.verdict, found.stable) == ("neutral", False)
    assert "outside this window 1 eigenvalue grows" in found.summary


def test_a_window_without_an_upper_end_needs_the_whole_spectrum():
    assert len(modes(THREE, damping_below=0.05)) == len(modes(THREE, above_hz=1)) == 4
    with pytest.raises(InvalidInputError, match="upper end, below_hz"):
        modes(THREE, above_hz=1, method="sparse")


@pytest.mark.parametrize(
    "options",
    [
        *({"above_hz": x, "below_hz": 2} for x in (2, -1, math.nan, "1")),
        *({"damping_below": x} for x in (5, -0.1, math.nan, True)),
        *({"chance": x} for x in (1, -1e-40, None)),
        {"above_hz": 1, "count": 3},
        {"executor": 4},
    ],
)
def test_bad_windows_are_refused(options):
    with pytest.raises((InvalidInputError, InputTypeError)):
        modes(THREE, **options)


def test_an_eigenvalue_that_patches_share_is_counted_once():
    def disc(centre, radius, count=1):
        return Enclosure(centre, radius, np.ones((1, count)))

    first = patch.Patch(0j, 2.0, (disc(1, 0.1, 2), disc(1.8j, 0.15)), 2.0)
    second = patch.Patch(2 + 0j, 1.5, (disc(0.95, 0.01), disc(1.05, 0.01)), 1.5)
    third = patch.Patch(3j, 1.31, (disc(1.9j, 0.2),), 1.31)
    found = merged([first, second, third], is_real=False)
    assert [(x.centre, x.multiplicity) for x in found.enclosures] == [(0.95, 1), (1.05, 1)]
    # No patch holds both of the discs on the imaginary axis, so they may be one eigenvalue or two.
    assert [abs(centre - 1.85j) < radius for centre, radius in found.holes] == [True]


def test_guessed_eigenvalues_get_discs():
    model = RoundedModel.of(LADDER[0], 2e-14)
    found = windows.enclose_near(model, [0.25 + 10.5j, 0.25 - 10.5j, 30 + 0j], 1e-30)
    assert [abs(x.centre.real - 0.25) <= x.radius < 1e-6 for x in found] == [True, True]


def test_a_window_is_followed_along_a_parameter():
    tracks = track_modes(
        ["(s^2 + s + 100)*(s^2 + s/9 + 1)", "-s*(s^2 + s/9 + 1)"], [0, 2], **WINDOW
    )
    assert tracks.onset == pytest.approx((1, 1), rel=1e-5) and len(tracks.modes[1]) == 2


def test_the_command_takes_a_window_and_draws_it(capsys, tmp_path):
    window = ["--above", "1", "--below", "2", "--damping-below", "0.05"]
    assert main([THREE, *window, "--json"]) == 0
    fields = json.loads(capsys.readouterr().out)
    assert (len(fields["modes"]), fields["chance"], fields["gaps_hz"]) == (2, 0.0, [])
    assert main([THREE, "--above", "3", "--below", "2"]) == 2
    assert "--above must be" in capsys.readouterr().err
    axes = pytest.importorskip("matplotlib.figure").Figure().add_subplot()
    lines = {
        x.get_label(): x.get_xydata() for x in plot_spectrum(modes(THREE, **WINDOW), axes).lines
    }
    ray, arcs = (lines[name] @ [1, 1j] for name in ("damping ratio 0.05", "edge of the window"))
    assert np.nanmax(abs(ray.real / abs(ray) + 0.05)) < 1e-12
    assert (np.nanmin(abs(arcs)), np.nanmax(abs(arcs))) == pytest.approx((2 * np.pi, 4 * np.pi))


def test_a_public_model(corpus):
    name = "tols4000"
    cases = json.loads((corpus / "descriptors" / "expected.json").read_text())
    window = next(case["window"] for case in cases if case["name"] == name)
    count, values = window.pop("count"), np.array(window.pop("eigenvalues")) @ [1, 1j]
    found = modes(polymat.read(corpus / "descriptors" / f"{name}.mat"), **window, method="probes")
    assert not found.reason and sum(mode.multiplicity for mode in found) == count
    assert [x.eigenvalue for x in found if x.eigenvalue.imag > 0] == pytest.approx(values)


def test_a_beam_keeps_the_proof_of_its_lowest_modes(corpus):
    found = modes(polymat.read(corpus / "models" / "beam2000_rayleigh.mat"))
    assert found.proved and len(found) >= 30
