"""Transfer matrices and state-space systems in stability questions."""

import pickle
import warnings

import control
import numpy as np
import pytest
import sympy
from scipy import signal

import polymat_stability as ps
from polymat import InputWarning, InvalidInputError, NonFiniteError, PolyMatrix, RationalMatrix
from polymat_stability import analyze, count_eigenvalues, inertia, is_hurwitz
from polymat_stability.cli import main

s = sympy.Symbol("s")


@pytest.mark.parametrize(
    ("value", "counts", "subject"),
    [
        (sympy.Matrix([[s + 1, 5], [0, s - 2]]), (1, 1, 0), None),
        (np.poly1d([1, 1, 0]), (1, 0, 1), None),
        ((s - 1) / (s + 2), (1, 0, 0), "poles"),
        (RationalMatrix("[1/(s+1), 0, 1; 0, 1/(s+1), 1/s]"), (2, 0, 1), "poles"),
        (control.tf([1, -3], [1, 0.3, 0.02]), (2, 0, 0), "poles"),
        (control.tf([2], [1]), (0, 0, 0), "poles"),
        (signal.lti([1], [1, -0.5]), (0, 1, 0), "poles"),
        (control.ss(np.diag([-1, 2]), [[1], [0]], [[1, 0]], 0), (1, 1, 0), "s*I - A"),
    ],
)
def test_what_is_judged(value, counts, subject):
    report = analyze(value)
    assert (report.inertia, report.region, report.notes) == (counts, "left", ())
    assert subject in str(report) if subject else report.subject is None
    assert pickle.loads(pickle.dumps(report)) == report


@pytest.mark.filterwarnings("ignore::polymat_stability.RobustnessWarning")
def test_a_sampling_time_means_the_unit_disc():
    rng = np.random.default_rng(0)
    for _ in range(6):
        poles = rng.choice([-2, -1, -0.5, 0, 0.25, 1, 1.5], rng.integers(1, 4))
        A = np.diag(poles) + np.triu(rng.integers(-2, 3, (poles.size,) * 2), 1)
        counts = (abs(poles) < 1).sum(), (abs(poles) > 1).sum(), (abs(poles) == 1).sum()
        for system in (
            control.ss(A, A[:, :1], A[:1], 0, 0.1),
            control.tf([1], np.poly(poles), True),
            signal.dlti([1], np.poly(poles)),
        ):
            report = analyze(system)
            assert report.inertia == inertia(system) == count_eigenvalues(system, "disc") == counts
            assert report.stable == is_hurwitz(system) == (counts[0] == poles.size)
            assert "unit disc" in report.explain() and report.to_dict()["region"] == "disc"


@pytest.mark.parametrize(
    "question",
    [
        ps.split_columns,
        ps.hankel_matrices,
        ps.markov_parameters,
        lambda system: ps.perturbation_study(system, [0.1]),
        lambda system: ps.stable_intervals([system, "1"]),
        lambda system: ps.plot_spectrum([0.5], report=analyze(system)),
    ],
)
def test_functions_of_the_half_plane_refuse_a_sampled_system(question):
    with pytest.raises(InvalidInputError):
        question(control.tf([1], [1, 2], 0.1))


def test_rounding_in_a_transfer_function_is_not_hidden():
    assert analyze(control.tf([1], [1, 0.3, 0.02])).robust
    assert analyze(control.tf([1], [1, 0.1, 0.7, 0.07])).robust is False
    assert analyze(1 / (s + 0.1)).robust is False
    nearly = analyze(control.tf([1, -0.1], [1, 0.2, -0.03]))
    assert (nearly.robust, "decimal=True" in str(nearly)) == (False, True)
    with pytest.raises(NonFiniteError):
        analyze(sympy.Float("1e-400") * s**2 - 1)


def test_cancelled_and_infinite_poles_get_a_note():
    assert "cancel" in str(analyze(control.tf([1, -1], [1, 0, -1])))
    assert "improper" in str(analyze(control.tf([1, 0, 0], [1, 1])))


def test_a_constant_matrix_keeps_its_answer_with_a_warning():
    A = np.diag([1, 2])
    for question in is_hurwitz, inertia, lambda x: count_eigenvalues(x, "disc"):
        with pytest.warns(InputWarning, match="from_state_matrix") as caught:
            assert question(A) in (True, (0, 0, 0))
        assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        assert "from_state_matrix" in str(analyze(A))
        assert count_eigenvalues("s + 1", "disc") == (0, 0, 1)


@pytest.mark.parametrize("dt", [0, 0.1])
def test_a_cancelled_pole_is_not_robust(dt):
    unstable = [1, -1.5]
    for tops, bottoms in (unstable, unstable), ([[unstable, [1]]], [[unstable, [1, 0.5]]]):
        report = analyze(control.tf(tops, bottoms, dt))
        assert (report.stable, report.robust) == (True, False)
    assert "rounding of the denominators" in str(analyze(control.tf([1], [1, 0.5], dt)))


def test_a_denominator_is_not_as_robust_as_its_factors():
    factor = [1, 2.0**-25, 1]
    square = np.polymul(factor, factor)
    assert analyze(control.tf([1], factor)).robust
    assert not analyze(control.tf([[[1], [1]]], [[factor, square]])).robust


def test_an_unproved_answer_in_the_disc_is_not_robust():
    report = analyze(control.ss(2.5, 1, 1, 0, 0.1), lambda F: ps.Inertia(2, 0, 0))
    assert (report.proved, report.robust, report.inertia.axis) == (False, False, 0)


@pytest.mark.parametrize("parts", [([1], [1, -0.5]), (0.5, 1, 1, 0)])
def test_the_gains_of_a_sampled_system_of_scipy(parts):
    with warnings.catch_warnings(action="error"):
        assert str(ps.stable_gains(signal.dlti(*parts))) == "-1/2 < k < 3/2"
        assert str(ps.stable_gains(signal.lti(*parts))) == "k > 1/2"


@pytest.mark.parametrize(
    "question",
    [
        lambda **region: (count_eigenvalues if region else is_hurwitz)("1 + 2*z^-1", **region),
        lambda **region: ps.stable_intervals("1 + v*z^-1", **region),
        lambda **region: ps.stability_map("a + b*z^-1", {"a": [1], "b": [2]}, **region),
        lambda **region: ps.stable_gains("1/(2z - 1)", **region),
    ],
)
def test_delays_are_not_judged_in_the_half_plane_without_a_word(question):
    with pytest.warns(InputWarning, match="discrete time") as caught:
        question()
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        question(region="disc")


@pytest.mark.parametrize("options", [[], ["--region", "disc"]])
def test_the_command_says_so_too(capsys, options):
    main(["1 + 2*z^-1", *options])
    assert ("discrete time" in capsys.readouterr().out) == (not options)


def test_rounding_in_the_disc_is_not_hidden():
    assert analyze(control.tf([1], [1, -1.2, 0.2], 0.1)).robust is False
    with pytest.warns(ps.RobustnessWarning):
        count_eigenvalues(1 / (s + 0.1), "disc")


def test_more_of_sympy():
    from sympy.physics import control as symbolic

    z, k = sympy.symbols("z k")
    plant, one = symbolic.TransferFunction(2, s - 1, s), symbolic.TransferFunction(1, 1, s)
    row = sympy.Matrix([[1]])
    for value, stable in [
        (plant, False),
        (symbolic.Feedback(plant, one), True),
        (symbolic.TransferFunctionMatrix([[one, plant]]), False),
        (symbolic.StateSpace(-row, row, row), True),
        (sympy.Eq(s**2 + s, -1), True),
        (sympy.Eq(1 + 2 / (s - 1), 0), True),
        (sympy.Array([[s - 1]]), False),
        (sympy.BlockMatrix([[row * (s + 1)]]), True),
    ]:
        assert analyze(value).stable is stable
    assert "Eq(1 + G, 0)" in analyze(1 + 2 / (s - 1)).notes[0]
    assert "disc" in analyze(1 / (z + 2)).notes[0]
    with pytest.raises(InvalidInputError, match="beside s"):
        analyze(symbolic.TransferFunction(1, k + 1, s))


def test_an_open_time_base_and_frames_out_of_order_are_pointed_out():
    assert "dt=None" in analyze(control.tf([1], [1, 2], None)).notes[0]
    frame = pytest.importorskip("pandas").DataFrame(np.diag([1, 2]), list("ab"), list("ab"))
    with pytest.warns(InputWarning, match="different orders"):
        PolyMatrix.second_order(mass=frame, stiffness=frame.iloc[::-1, ::-1])
