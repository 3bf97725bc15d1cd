from fractions import Fraction

import numpy as np
import pytest

from polymat import PolyMatrix, Polynomial
from polymat_stability import CriterionNotApplicable, analyze
from polymat_stability.criteria.enclosure import double_enclosure
from polymat_stability.criteria.enclosure.diagonal import Diagonalisation, diagonal_signs
from polymat_stability.criteria.enclosure.lyapunov import inequality_holds, lyapunov_signs
from polymat_stability.criteria.enclosure.pencil import BallPencil
from polymat_stability.rounding import Ball

s = Polynomial("s")


def pencil_of(A, B=None, radii=(0, 0)):
    B = np.eye(len(A)) if B is None else B
    balls = (
        Ball.around(np.array(x) * 1.0, np.full(np.shape(x), float(r)))
        for x, r in zip((A, B), radii, strict=True)
    )
    return BallPencil(np.zeros(0, int), *balls)


@pytest.mark.parametrize("unit", [0, 1j])
def test_large_dense_models_with_a_known_spectrum(unit):
    rng, size = np.random.default_rng(0), 110
    damping = rng.choice([-1, 1], size) * rng.uniform(0.01, 1, size)
    left, right = rng.normal(size=(2, size, size)) + unit * rng.normal(size=(2, size, size))
    diagonals = rng.uniform(1, 9, size), damping, np.ones(size)
    report = analyze(PolyMatrix.from_coefficients([left * d @ right for d in diagonals]))
    assert (report.method, report.robust) == ("enclosure", True)
    assert report.inertia == (2 * (damping > 0).sum(), 2 * (damping < 0).sum(), 0)


@pytest.mark.parametrize("entry", ["s + 2", "s - 2 + i", "s^2 + 3*s + 9"])
def test_jordan_blocks_take_the_lyapunov_inequality(entry):
    matrix = PolyMatrix.identity(70) * Polynomial(entry) + np.eye(70, k=1)
    report = analyze(matrix, "enclosure")
    assert "Lyapunov" in report.reason
    assert report.inertia == tuple(70 * count for count in analyze(entry).inertia)


@pytest.mark.parametrize("digits", [20, 30, 50])
@pytest.mark.parametrize("sign", [1, -1])
def test_arb_separates_what_doubles_cannot(digits, sign):
    core = PolyMatrix.diagonal([s**2 + s * Fraction(sign, 10**digits) + 2, s**2 + s + 3, s - 1, 1])
    mix = np.array([[2, 1, 0, 1], [1, 3, 1, 0], [0, 1, 4, 1], [1, 0, 2, 5]])
    with pytest.raises(CriterionNotApplicable):
        double_enclosure(mix @ core)
    assert analyze(mix @ core, "enclosure").inertia == ((4, 1, 0) if sign > 0 else (2, 3, 0))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[s^2+s+2, -1, 1; -1, s^2+s+2, 0; 1, 0, 0]", (2, 0, 0)),
        ("[s^2+s, 1; s, s+3]", (2, 0, 1)),
        ("[s^2+s, s; 1, s+3]", (2, 0, 1)),
        ("[s^3+2, s^3; 1, 2]", (1, 2, 0)),
        ("[1e300*s^2 + 1e300*s + 1e300, 1; 1, 1e-300*s + 3e-300]", (3, 0, 0)),
        ("1e-300*s^2 + s + 1e300", (2, 0, 0)),
    ],
)
def test_zero_patterns_and_scales_do_not_stop_it(text, expected):
    report = analyze(PolyMatrix(text).to_float(), "enclosure")
    assert (report.inertia, report.robust) == (expected, True)


def test_a_subnormal_entry_is_uncertain_by_its_whole_size():
    assert not analyze(Polynomial([5e-324, 1e-300])).robust
    assert analyze(Polynomial([5e-320, 1e-300])).robust


@pytest.mark.parametrize(
    ("pencil", "values"),
    [
        (pencil_of([[1, 0], [0, -1]]), [-1, -1]),
        (pencil_of([[-1, 2], [2, -1]]), [-1, -1]),
        (pencil_of([[-1, 0], [0, -1]], radii=(0.5, 0)), [-1, -1]),
        (pencil_of([[-1, 0], [0, -1]], radii=(0, 0.5)), [-1, -1]),
        (pencil_of([[0, 1], [-1, 0]]), [1j, -1j]),
        (pencil_of([[-1, 1], [-1, 3]]), [-1 + 1j, 3 - 1j]),
        (pencil_of([[-1, 9], [-0.1, -1]]), [np.nan, -1]),
        (pencil_of([[-1, 0], [0, -1]], [[1, 0], [0, 0]]), [-1, -1]),
        # The errors in Λ = [−1 1; −1 −1] sit in one corner, and its resolvent couples them.
        (pencil_of([[-1, -1.5], [-1, -1]]), [-1 + 1j, -1 - 1j]),
    ],
)
def test_a_misleading_diagonalisation_proves_nothing(pencil, values):
    with np.errstate(all="ignore"):
        assert diagonal_signs(pencil, Diagonalisation(np.array(values, complex), np.eye(2))) is None


def test_a_misleading_lyapunov_solution_proves_nothing():
    identity, ones = Ball.around(np.eye(2)), np.ones(2)
    assert inequality_holds(pencil_of([[-1, 0], [0, -1]]), identity, -ones, ones)
    assert not inequality_holds(pencil_of([[-1, 0], [0, 1]]), identity, -ones, ones)
    for radii in (0.5, 0), (0, 0.5):
        assert lyapunov_signs(pencil_of(-np.eye(2), radii=radii), -np.eye(2)) is None
