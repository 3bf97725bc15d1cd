import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot

import polymat
from polymat import InputTypeError, InvalidInputError, PolyMatrix, SingularMatrixError
from polymat_stability import modes, plot_campbell, plot_spectrum, track_modes
from polymat_stability.cli import main

# A Jeffcott rotor with cross-coupling q whirls from q = cω = 20 on.
ROTOR = ["[s^2 + 2*s + 100, 0; 0, s^2 + 2*s + 100]", "[0, 1; -1, 0]"]


@pytest.mark.parametrize("values", [[0, 15, 70, 90], [0, 20, 30], np.array([-1.0, -50])])
def test_the_onset_is_narrowed_from_both_sides(values):
    a, b = track_modes(ROTOR, values).onset
    assert abs(a) <= 20 < abs(b) and abs(b - a) <= 2e-5


def test_wide_discs_limit_the_narrowing():
    a, b = track_modes(ROTOR, [0, 70], accuracy=1e-4).onset
    assert 19.5 < a < 19.99 and 20.01 < b < 20.5
    verdicts = [
        modes(PolyMatrix(ROTOR[0]) + PolyMatrix(ROTOR[1]) * q, accuracy=1e-4) for q in (a, b)
    ]
    assert [found.verdict for found in verdicts] == ["decaying", "growing"]


def test_flutter_without_damping():
    tracks = track_modes(lambda q: PolyMatrix([["s^2 + 1", q], [-q, "s^2 + 3"]]), [0.5, 1.7])
    assert tracks.onset == pytest.approx((1, 1), abs=2e-6)


def test_no_onset_is_told_apart_from_growth_at_the_start():
    calm, wild = track_modes(ROTOR, [0, 10]), track_modes(ROTOR, [30, 40])
    assert calm.onset is wild.onset is None
    assert str(calm).startswith("no mode is proved to grow") and "already at 30" in str(wild)
    assert str(calm).endswith("nothing is proved between the values")


def test_crossing_modes_keep_their_shapes_on_any_executor():
    family, values = (
        ["[s^2 + s/10 + 1, 0; 0, s^2 + s/10 + 4]", "[1, 0; 0, 0]"],
        [0, 1, 2.5, 3.5, 5, 7],
    )
    tracks = track_modes(family, values, below_hz=0.42)
    rising, level = (
        [x and round(abs(x.eigenvalue) ** 2, 6) for x in row] for row in tracks.branches
    )
    assert (rising, level) == ([1, 2, 3.5, 4.5, 6, None], [4] * 6)
    with ThreadPoolExecutor(2) as executor:
        assert track_modes(family, values, below_hz=0.42, executor=executor) == tracks
    assert pickle.loads(pickle.dumps(tracks)) == tracks


@pytest.mark.parametrize(
    ("family", "values", "error"),
    [
        *(
            (ROTOR, values, InvalidInputError)
            for values in ([], [1, 1], [0, 2, 1], [math.nan], [1j])
        ),
        *((family, [1], InputTypeError) for family in ("s + v", [], PolyMatrix("s"))),
        (ROTOR, 3, InputTypeError),
        (["0", "s"], [0, 1], SingularMatrixError),
    ],
)
def test_bad_input(family, values, error):
    with pytest.raises(error):
        track_modes(family, values)


def test_the_cross_coupled_rotor(corpus):
    low, high, six = (
        polymat.read(corpus / "models" / f"ross_cross{name}_500.mat")
        for name in ("low4", "high4", "high6")
    )
    slope = (high - low) / 2.5e5
    a, b = track_modes([low - slope * 5e4, slope], [5e4, 3e5], below_hz=1780).onset
    assert a < 129_608.835 and b > 129_608.825 and b - a < 0.13
    upper, _ = (mode for mode in modes(six, below_hz=668) if mode.side == "right")
    assert (round(upper.eigenvalue.imag, 2), round(upper.log_decrement, 3)) == (95.93, -0.279)


def test_the_pictures_show_the_verdict():
    figure = plot_campbell(track_modes(ROTOR, [0, 10, 30, 40]), "$q")
    figure.canvas.draw()
    assert figure.axes[1].collections[0].get_offsets()[:, 0].tolist() == [30, 40]
    ax = plot_spectrum(modes("s * (s^2 - s + 9) * (s + 2)"))
    counts = {x.get_label(): len(x.get_offsets()) for x in ax.collections[1:]}
    assert counts == {"left of the axis": 1, "undecided": 1, "right of the axis": 2}
    assert ax.get_title().startswith("growing")
    plot_campbell(track_modes(["s + 1"], [0]))
    pyplot.close("all")


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["s^2 + s + 4", "--modes"], 0),
        (["s^2 - s + 4", "--count", "1"], 1),
        (["s^2 + 4", "--below", "1"], 3),
        (["s^2 - s + 4", "--below", "0.1"], 3),
        (["s^2 + s + 4", "--below", "0.1"], 0),
        (["[s, s; s, s + (s + 1)/10^30]", "--accuracy", "1e-9", "--below", "1"], 2),
    ],
)
def test_the_command(capsys, tmp_path, words, status):
    plot = ["--plot", str(tmp_path / "modes.png")] * (status in (1, 2))
    assert main([*words, "--json", *plot]) == status
    assert bool(json.loads(capsys.readouterr().out)["reason"]) == (status == 2)
    assert len(list(tmp_path.iterdir())) == bool(plot)


@pytest.mark.parametrize("words", ["--below -1", "--below 1 --count 1", "--modes --tol 1e-9"])
def test_the_command_refuses(capsys, words):
    assert main(["s + 1", *words.split()]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_an_onset_is_that_of_the_band_unless_growth_beyond_it_is_excluded():
    # The mode grows at every value, and only comes down into the band.
    tracks = track_modes(lambda p: f"s^2 - s/10 + {(100 - 9 * p) ** 2}", [0, 11], below_hz=2)
    before = replace(tracks._ends[0], _growing_beyond=(), growth_beyond=math.inf)
    assert str(replace(tracks, _ends=(before,))).startswith("growth in the band begins between")


def test_growth_before_the_onset_is_told_also_after_a_value_without_proof():
    tracks = track_modes(lambda p: f"s + {(p - 1.5) * (2.5 - p)}", [0, 1, 2, 3])
    unproved = replace(tracks.modes[2], _modes=(), proved=False, reason="no proof")
    assert "a mode also grows at 1" in str(replace(tracks, modes=(unproved, *tracks.modes[1:])))
