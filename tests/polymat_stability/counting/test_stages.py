import pickle
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import polymat
from polymat import LimitError, PolyMatrix, Polynomial, SingularMatrixError
from polymat_stability import (
    CriterionNotApplicable,
    Inertia,
    LongCountWarning,
    Mode,
    Verdict,
    analyze,
    count_eigenvalues,
)
from polymat_stability.cli import main
from polymat_stability.counting import costs, stages
from polymat_stability.counting import modal_summary as reading
from polymat_stability.counting.axis_probe import seems_to_touch_axis
from polymat_stability.counting.blocks import find_blocks
from polymat_stability.counting.modal_summary import ModalSummary
from polymat_stability.verified.routh import routh_inertia


def exact_inertia(matrix):
    return analyze(matrix.to_exact(), "determinant").inertia


def membrane(side, *, free=False, damping=0.0):
    """A square of masses and springs, whose stiffness is symmetric only up to rounding."""
    steps = sparse.eye_array(side + 1, side) - sparse.eye_array(side + 1, side, k=-1)
    steps = steps.tocsr()[1:-1] if free else steps
    one = sparse.eye_array(side)
    strains = sparse.vstack([sparse.kron(steps, one), sparse.kron(one, steps)])
    K = (strains.T * np.random.default_rng(0).uniform(1, 2, strains.shape[0]) @ strains).tocsr()
    K.data[1] = np.nextafter(K.data[1], 0)
    M = sparse.eye_array(side**2)
    return PolyMatrix.second_order(mass=M, damping=damping * M, stiffness=K)


def test_the_manual_lists_the_stages_in_their_order():
    text = (Path(__file__).parents[3] / "docs/stability.md").read_text()
    table = text.partition("| stage |")[2].partition("\n\n")[0].splitlines()[2:]
    listed = [(re.search(r"\w+", row)[0], row.endswith("yes |")) for row in table]
    assert listed == [
        (x.route, x.proves_robustness) if isinstance(x, stages.Stage) else ("blocks", False)
        for x in stages.STAGES
    ]


@pytest.mark.parametrize("unit", [0, 1j])
def test_routh_in_balls_against_the_determinant(unit):
    rng, answered = np.random.default_rng(0), 0
    for _ in range(200):
        size, count = rng.integers(1, 4), rng.integers(2, 5)
        # Small integers give zero pivots, roots on the axis and singular matrices.
        terms = rng.integers(-2, 3, (count, size, size)) / rng.choice([1, 10])
        matrix = PolyMatrix.from_coefficients(terms + unit * terms[::-1])
        if matrix.degree > 0 and (counts := routh_inertia(matrix)) is not None:
            moved = np.where(terms == 0, 0, np.nextafter(terms, rng.normal(size=terms.shape) * 99))
            assert counts == exact_inertia(matrix)
            assert counts == exact_inertia(PolyMatrix.from_coefficients(moved + unit * moved[::-1]))
            answered += 1
    assert 100 < answered < 200


def test_routh_in_balls_covers_the_last_place():
    for places, expected in (1, None), (64, (3, 0, 0)):
        matrix = PolyMatrix([[Polynomial([1 - places * 2.0**-53, 1, 1, 1])]])
        assert routh_inertia(matrix) == expected


@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("number", [int, float])
def test_blocks_are_found_under_any_permutation(kind, number):
    rng = np.random.default_rng(1)
    labels = np.repeat(np.arange(5), [1, 6, 2, 3, 4])
    terms = rng.integers(1, 9, (3, 16, 16)) * rng.choice([-1, 1], (3, 16, 16))
    terms *= labels[:, None] <= labels
    terms[:, 0, 0] = 1, 0, 1
    terms = terms[:, rng.permutation(16)][:, :, rng.permutation(16)].astype(number)
    matrix = PolyMatrix.from_coefficients(map(kind, terms))
    report = analyze(matrix)
    assert report.inertia == exact_inertia(matrix)
    assert (report.inertia.axis, report.robust) == (2, None if number is int else False)
    assert re.findall(r"of size (\d)", report.explain()) == list("64321")
    terms[:, :3, 2:] = 0
    with pytest.raises(SingularMatrixError):
        analyze(PolyMatrix.from_coefficients(map(kind, terms)))


def test_blocks_are_robust_if_each_is():
    matrix = PolyMatrix.from_coefficients([np.eye(30, k=1) - np.eye(30), np.eye(30)])
    report = analyze(matrix)
    assert (report.inertia, report.robust) == ((0, 30, 0), True)
    for place in 0, 14:
        entries = [Polynomial([1.0, k != place, 1]) for k in range(15)]
        assert analyze(PolyMatrix.diagonal(entries)).robust is False


def test_blocks_of_a_pattern_without_a_matching():
    with pytest.raises(SingularMatrixError):
        find_blocks(PolyMatrix("[1, 1, 1; 1, 0, 0; 1, 0, 0]"))


@pytest.mark.parametrize("claim", [{"stable": True}, {"stable": False, "inertia": (0, 2, 0)}])
def test_a_wrong_claim_does_not_become_robust(claim):
    matrix = PolyMatrix("s^2 + s - 1").to_float()
    assert analyze(matrix, lambda _: Verdict(**claim, proved=True)).robust is False


def test_the_bound_on_the_right_is_one_of_whole_discs_and_is_rounded_up(monkeypatch):
    class Found(list):
        proved, summary, verdict, growth_beyond = True, "", "neutral", -np.inf

    found = Found([Mode(-1e-9, 2.04e-9, 1, np.ones(1))])
    monkeypatch.setattr(reading, "find_modes", lambda *_, **__: found)
    matrix = PolyMatrix("s")
    assert "below 1.1e-09" in reading.summarise_modes(matrix).lines(Inertia(0, 1, 0))[1]
    found.proved = False
    assert reading.summarise_modes(matrix) is None


def test_a_rotor_splits_and_its_rigid_motion_is_named(corpus):
    report = analyze(polymat.read(corpus / "models/ross_example6_500.mat"))
    assert "1 of size 28" in report.reason
    assert "modes: neutral" in str(report)


def test_eigenvalues_that_rounding_put_on_the_right_are_called_so():
    spring = np.array([[1, -1], [-1, 1 - 2.0**-52]])
    report = analyze(PolyMatrix.second_order(mass=np.eye(2), damping=spring, stiffness=spring))
    assert (report.inertia.right, report.robust) == (1, False)
    assert "modes: neutral" in str(report)
    assert "the eigenvalue on the right lies within rounding of the axis" in str(report)
    copy = pickle.loads(data := pickle.dumps(report))
    assert (copy, str(copy), b"ModalSummary" in data) == (report, str(report), False)


def test_a_growing_mode_is_not_blamed_on_rounding():
    report = analyze(PolyMatrix.diagonal([Polynomial([1.0, 0, 1]), Polynomial([-1.0, 1])]))
    assert "modes: growing" in str(report)
    assert "of the axis" not in str(report)


def test_eigenvalues_beyond_the_reach_of_the_modes_are_left_open(corpus):
    report = analyze(polymat.read(corpus / "models/nastran_cb.mat"))
    assert "on the right lie" in str(report)
    lines = ModalSummary("", listed=5, growing=1, hidden_growth=1e-9).lines(Inertia(2, 4, 0))
    assert lines[1].startswith("at least 2 of the eigenvalues on the right lie within")


def test_a_huge_eigenvalue_is_not_said_to_be_near_the_axis():
    M = np.array([[1, 1], [1, 1 - 2.0**-52]])
    report = analyze(PolyMatrix.second_order(mass=M, damping=np.eye(2), stiffness=np.eye(2)))
    assert (report.inertia.right, report.robust) == (1, False)
    assert "of the axis" not in str(report)


@pytest.mark.filterwarnings("error")
def test_a_long_count_is_announced_before_it_starts():
    with pytest.raises(LongCountWarning, match=r"may take about \d0 seconds.*modes\(F\).*neutral"):
        analyze(membrane(13))


def test_the_count_goes_on_after_the_notice(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(stages, "LONG_SECONDS", -1)
    matrix = PolyMatrix.from_coefficients(membrane(3, free=True).coefficients)
    with pytest.warns(LongCountWarning) as caught:
        assert analyze(matrix).inertia == exact_inertia(matrix)
    assert caught[0].filename == __file__
    # The modes of the mapped matrix would mislead.
    with pytest.warns(LongCountWarning, match="quicker$"):
        count_eigenvalues((matrix + matrix[::-1, :] * 0.3).to_exact(), "disc")
    polymat.write(matrix, tmp_path / "model.npz")
    assert main([str(tmp_path / "model.npz")]) == 1
    out, err = capsys.readouterr()
    assert re.search(r"note: counting .*--modes.*neutral", err)
    assert out.startswith("not stable")


@pytest.mark.parametrize(
    ("side", "options"), [(32, {}), (32, {"free": True, "damping": 0.1}), (100, {})]
)
def test_a_count_that_is_out_of_reach_is_refused(side, options):
    with warnings.catch_warnings(action="error"), pytest.raises(LimitError, match=r"modes\(F\)"):
        analyze(membrane(side, **options))


def test_a_named_route_says_why_it_declines_a_large_model():
    with pytest.raises(CriterionNotApplicable, match="of D"):
        analyze(membrane(100), "dissipation")


def test_an_enclosure_that_may_succeed_is_not_given_up():
    assert not seems_to_touch_axis(membrane(32, damping=1e-6))
    assert not seems_to_touch_axis(membrane(32, damping=1e-6) * Polynomial("s"))


def test_only_a_large_block_is_out_of_reach():
    assert not costs.Costs(membrane(31)).is_out_of_reach
    # A narrow band is expanded by minors.
    K = sparse.diags_array([-1.1, 2.2, -1.1], offsets=[-1, 0, 1], shape=(1500, 1500))
    chain = PolyMatrix.second_order(mass=sparse.eye_array(1500), stiffness=K)
    assert not costs.Costs(chain).is_out_of_reach


def test_a_proof_is_kept_if_there_is_no_memory_for_its_robustness(monkeypatch):
    def refuse(matrix):
        raise LimitError("no memory")

    monkeypatch.setattr(stages, "double_enclosure", refuse)
    report = analyze(membrane(3), "determinant")
    assert (report.proved, report.robust) == (True, False)
