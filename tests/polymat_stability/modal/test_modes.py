import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import polymat
from polymat import GF, InvalidInputError, Model, PolyMatrix, ShapeError, SingularMatrixError
from polymat_stability import modes, random_mechanical
from polymat_stability.modal import dense
from polymat_stability.modal.digits import supported
from tests.structures import assert_holds, moved

HERTZ = 1 / (2 * math.pi)
FREE_CHAIN = np.array([[1.0, -1, 0], [-1, 2, -1], [0, -1, 1]]) * 1e6


def mixed(rng, entries, is_complex):
    """A float matrix with these entries on its diagonal, after two constant transformations."""
    size = len(entries)
    sides = rng.normal(size=(2, size, size)) + 1j * is_complex * rng.normal(size=(2, size, size))
    left, right = np.linalg.qr(sides if is_complex else sides.real).Q
    return left @ PolyMatrix.diagonal(entries).to_float() @ right


SPECTRA = {
    "simple": ["s^2 + s + 9", "s^2 - s/10 + 30", "s^2 + 5*s + 4"],
    "jordan": ["(s + 1)^2", "(s + 1)^2", "s^2"],
    "long jordan": ["(s^2 + s + 4)^3", "(s - 1)^4 * (s^2 + 1)"],
    "double": ["s^2 + s/100 + 4", "s^2 + s/100 + 4", "s^2 + 9", "s^2 + 9"],
    "edge": ["s^2 + 25", "s^2 + 6*s + 25", "(s + 5)*(s - 5)"],
    "singular mass": ["s^2 + s + 2", "s + 3", "1"],
    "decades": ["s^2 + s/1000 + 1/10000", "s^2 + s + 10000"],
}


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize("seed", range(4))
def test_each_disc_holds_its_roots_for_all_entries_within_the_accuracy(name, seed):
    rng, accuracy = np.random.default_rng(seed), [2e-14, 1e-11, 1e-9, 1e-12][seed]
    matrix = mixed(rng, SPECTRA[name], seed % 2)
    found = modes(matrix, accuracy=accuracy, below_hz=5 * HERTZ if seed < 3 else None)
    assert found.proved and found.reach >= 5 * (1 - 1e-15)
    for neighbour in matrix, moved(rng, matrix, accuracy), moved(rng, matrix, accuracy):
        assert_holds(found, neighbour.det().roots())


def test_the_radius_is_the_true_sensitivity():
    (mode,) = modes(PolyMatrix("s + 3").to_float(), accuracy=1e-6)
    assert 3 * (1 + 1e-6) / (1 - 1e-6) - 3 <= mode.radius < 6.1e-6


@pytest.mark.parametrize("seed", range(6))
def test_exact_matrices_get_their_whole_spectrum(seed):
    matrix = random_mechanical(4, seed=seed) @ PolyMatrix.block(
        [["[1, s^2 + i; 0, 1]", np.zeros((2, 2), int)], ["[s, 3; 2, s^3]", np.eye(2, dtype=int)]]
    )
    found = modes(matrix)
    assert found.reach == math.inf and not found.reason
    assert_holds(found, matrix.det().roots())


def test_an_exact_matrix_that_rounding_would_make_singular():
    matrix = PolyMatrix("[s, s; s, s + (s + 1)/10^30]")
    found = modes(matrix)
    assert [mode.eigenvalue for mode in found] == [0, -1] and found.accuracy == 0
    assert abs(found[0].shape).max() == 1
    blurred = modes(matrix, accuracy=1e-10)
    assert blurred.reach < 1e-15 and "cannot be told from infinity" in blurred.reason


def test_a_failed_proof_still_gives_the_computed_modes(monkeypatch):
    monkeypatch.setattr(dense, "enclose_groups", lambda *_: None)
    found = modes(PolyMatrix("s^2 - 2*s + 26").to_float())
    assert [mode.eigenvalue for mode in found] == pytest.approx([1 + 5j, 1 - 5j])
    assert (found.proved, found.verdict, found.growth) == (False, "neutral", (-math.inf, math.inf))
    assert str(found).startswith("not proved: 2 computed eigenvalues, 2 of them with a positive")


@pytest.mark.parametrize("text", ["zeros(0, 0)", "[2, 1; 1, 1]", "[1, s; 0, 1]"])
def test_no_eigenvalue(text):
    found = modes(PolyMatrix.zeros(0, 0) if "zeros" in text else text)
    assert (len(found), found.reach, found.verdict) == (0, math.inf, "decaying")


def test_scales_far_apart_take_several_shifts():
    found = modes(PolyMatrix("(s + 1e-12)*(s^2 + s + 1)*(s - 1e15)").to_float())
    assert [mode.side for mode in found] == ["left", "left", "left", "right"]
    assert max(mode.radius / abs(mode.eigenvalue) for mode in found) < 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_units_of_the_unknowns_and_equations_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    terms = rng.normal(size=(3, 6, 6)) * (np.tri(6) + (rng.random((6, 6)) < seed / 5) > 0)
    rows, columns = 10 ** rng.uniform(-20, 20, (2, 6))
    matrix = PolyMatrix.from_coefficients(rows[:, None] * terms * columns)
    found = modes(matrix)
    assert len(found) == 12 and max(x.radius / abs(x.eigenvalue) for x in found) < 1e-8
    assert_holds(found, matrix.det().roots())


def test_rigid_bodies_multipliers_and_penalties():
    free = modes(PolyMatrix.second_order(mass=np.eye(3), stiffness=FREE_CHAIN))
    assert free.at_zero == 2 and "2 eigenvalues within 0.0003 of 0 are undecided" in free.summary
    assert "rigid" not in free.summary and "to hold 1 rigid-body mode," in str(free).splitlines()[1]
    assert free[0].shape == pytest.approx(np.ones(3), abs=1e-6)
    pinned = PolyMatrix.second_order(mass=np.eye(3), damping=np.eye(3), stiffness=FREE_CHAIN)
    roots = pinned[1:, 1:].det().roots()
    tied = PolyMatrix.block([[pinned, [[1], [0], [0]]], [[[1, 0, 0]], [[0]]]])
    assert modes(tied).reach == math.inf
    assert_holds(modes(tied), roots)
    for matrix in tied, pinned + np.diag([1e36, 0, 0]):
        found = modes(matrix, below_hz=1e4)
        assert found.verdict == "decaying" and max(mode.radius for mode in found) < 1e-6
        assert sorted(x.eigenvalue.imag for x in found) == pytest.approx(sorted(roots.imag))


def test_a_count_takes_a_pair_as_one_mode():
    free = PolyMatrix.second_order(mass=np.eye(3), stiffness=FREE_CHAIN)
    assert [mode.multiplicity for mode in modes(free, count=2)] == [2, 1, 1]
    found = modes("(s + 1)*(s^2 + s + 4)*(s^2 - s + 9)", count=2)
    assert len(found) == 3 and found.verdict == "decaying"
    assert found.reach == pytest.approx(3) and found.growth_beyond == pytest.approx(0.5)
    assert found.growth[0] < -0.5 < found.growth[1]


def test_a_mode_in_an_engineers_terms():
    matrix = PolyMatrix("[s^2 - 6*s + 25, 0; 2, s + 100]")
    upper, lower, real = modes(matrix)
    assert upper.eigenvalue == lower.eigenvalue.conjugate() == pytest.approx(3 + 4j)
    assert (upper.frequency_hz, upper.damping_ratio) == pytest.approx((4 * HERTZ, -0.6))
    assert (upper.log_decrement, real.log_decrement) == (pytest.approx(-1.5 * math.pi), math.inf)
    for mode in upper, lower, real:
        assert abs(np.asarray(matrix(mode.eigenvalue)) @ mode.shape).max() < 1e-10


def test_the_result_is_a_value():
    found = modes("s^2 + s + 1")
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and hash(copy) == hash(found) and not copy[0].shape.flags.writeable
    assert json.loads(json.dumps(modes("s^3 + s").to_dict(), allow_nan=False))["at_zero"] == 1


def test_growth_that_few_digits_would_explain_is_flagged():
    matrix = PolyMatrix.second_order(mass=np.eye(3), stiffness=FREE_CHAIN - 0.01 * np.eye(3))
    found = modes(matrix)
    assert found.verdict == "growing" and "roughly 6e-09, so check how many digits" in str(found)
    assert [modes(matrix, accuracy=x).verdict for x in (5e-10, 1e-8)] == ["growing", "neutral"]


@pytest.mark.parametrize("noise", [-0.01, 0.01])
def test_the_few_digits_of_a_file_do_not_decide_a_rigid_body(noise):
    terms = FREE_CHAIN + noise * np.eye(3), 1e-6 * FREE_CHAIN + 1e-3 * np.eye(3), np.eye(3)
    model = Model(PolyMatrix.from_coefficients(terms), accuracy=5e-7)
    assert modes(model.matrix).verdict == ("growing" if noise < 0 else "decaying")
    assert modes(model, accuracy=2e-14).verdict == modes(model.matrix).verdict
    assert (modes(model).verdict, modes(model).accuracy) == ("neutral", 5e-7)


@pytest.mark.parametrize(
    ("load", "damping", "is_noise"),
    [(1e-5, 1e-3, True), (1e-2, 1e-3, False), (0, -0.1, False), (0, -0.01, False)],
)
def test_the_sparse_method_does_not_take_few_digits_for_growth(load, damping, is_noise):
    stiffness = FREE_CHAIN / FREE_CHAIN.max() - load * np.eye(3)
    matrix = PolyMatrix.from_coefficients([stiffness, damping * np.eye(3), np.eye(3)])
    options = {"below_hz": 0.02, "method": "sparse"}
    assert modes(matrix, **options).verdict == "growing"
    assert not modes(matrix, accuracy=5e-4, **options).proved
    found = modes(Model(matrix, accuracy=5e-4), **options)
    assert found.verdict == ("neutral" if is_noise else "growing")
    assert found.proved and ("may be rounding noise" in str(found)) == is_noise


def test_structural_damping_gets_its_note():
    assert modes("s^2 + 100 + 2i").notes[0].endswith("are physical, and those are decaying")


def test_labels_name_the_largest_entry_and_stay_text():
    found = modes(Model(PolyMatrix("[s + 1, 0; 0, s^2 + 4]"), labels=["a", "<b>"]))
    assert found.table().splitlines()[1].endswith("<b>")
    assert "<td>&lt;b&gt;</td>" in found._repr_html_()


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        *((1.23456, 0, "1.235"), (1.23456, 0.04, "1.2"), (-1234.5, 30, "-1.2e+03")),
        *(
            (1, 3, "0 ± 4"),
            (67, 2, "65 to 69"),
            (670, 2, "668 to 672"),
            (0.125, 0.1, "0.024 to 0.23"),
        ),
    ],
)
def test_only_supported_digits_are_printed(value, error, text):
    assert supported(value, error, 4) == text


@pytest.mark.parametrize(
    "options",
    [
        *({"below_hz": x} for x in (-1, 0, math.inf, math.nan, "5", Fraction(10**400))),
        *({"accuracy": x} for x in (-1e-9, 1, math.nan)),
        *({"count": x} for x in (-1, 0, 1.5, math.inf)),
        {"count": 1, "below_hz": 1},
        {"method": "quick"},
    ],
)
def test_bad_options(options):
    with pytest.raises((InvalidInputError, polymat.InputTypeError)):
        modes("s + 1", **options)


@pytest.mark.parametrize(
    ("matrix", "error"),
    [
        ("[0]", SingularMatrixError),
        ("[s, 0; 1, 0]", SingularMatrixError),
        ("[s, s^2; 1, s]", SingularMatrixError),
        (PolyMatrix("[s + 1, 3*s + 3; 2, 6]").to_float(), SingularMatrixError),
        ("[s, 1]", ShapeError),
        (PolyMatrix("s", GF(7)), polymat.FieldError),
        ("s + 1e-400", InvalidInputError),
    ],
)
def test_bad_matrices(matrix, error):
    with pytest.raises(error):
        modes(matrix)


def test_the_reference_models(corpus):
    for case in json.loads((corpus / "models" / "expected.json").read_text()):
        if case["size"] > 1600:
            continue
        found = modes(
            polymat.read(corpus / "models" / f"{case['name']}.mat"), below_hz=case["below_hz"]
        )
        assert found.proved and not found.reason and found.verdict in case["verdicts"], case["name"]
        assert sum(mode.multiplicity for mode in found) == case["count"], case["name"]
        # The slow decay of a rigid rotation, at -0.049, is listed as at zero, but can be told from
        # it.
        least = 2 if case["name"] == "ross_damped6_500" else case["at_zero"]
        assert least <= found.at_zero <= 2 * case["at_zero"], case["name"]
        for value in (complex(*parts) for parts in case["oscillating"]):
            mode = min(found, key=lambda mode: abs(mode.eigenvalue - value))
            assert (
                abs(mode.eigenvalue - value) <= mode.radius + 2e-8 * abs(value) < 1e-3 * abs(value)
            )
