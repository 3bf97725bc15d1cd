from fractions import Fraction
from random import Random

import numpy as np
import pytest

from polymat import (
    GaussianRational,
    InputTypeError,
    InvalidInputError,
    PolyMatrix,
    Polynomial,
    SingularMatrixError,
)
from polymat_stability import (
    Disc,
    HalfPlane,
    analyze,
    count_eigenvalues,
    is_hurwitz,
    parse_region,
    random_unimodular,
)
from polymat_stability.criteria import determinant

# Each region, with a function of x + iy that is negative inside it and zero on its boundary.
REGIONS = {
    "left": lambda x, y: x,
    "re>-1": lambda x, y: -1 - x,
    "re < -0.5": lambda x, y: 2 * x + 1,
    "im>0": lambda x, y: -y,
    "Re(s) + 2im < 1": lambda x, y: x + 2 * y - 1,
    "1e0 > im - re": lambda x, y: y - x - 1,
    "disc": lambda x, y: x**2 + y**2 - 1,
    "|s-1|<2": lambda x, y: (x - 1) ** 2 + y**2 - 4,
    "|z + i| > 1": lambda x, y: 1 - x**2 - (y + 1) ** 2,
    "2 > |2*s - 2 - 2i|": lambda x, y: (x - 1) ** 2 + (y - 1) ** 2 - 1,
}


@pytest.mark.parametrize("text", REGIONS)
@pytest.mark.filterwarnings("ignore:a constant matrix")
def test_known_eigenvalues(text):
    rng = Random(text)
    assert parse_region(str(parse_region(text))) == parse_region(text)
    for seed in range(8):
        size = rng.randint(1, 3)
        roots = [(rng.randint(-2, 1), rng.choice([-1, 0, 0, 1])) for _ in range(rng.randint(0, 6))]
        diagonal = [Polynomial(1)] * size
        for root in roots:
            diagonal[rng.randrange(size)] *= Polynomial([-GaussianRational(*root), 1])
        left, right = (random_unimodular(size, degree=seed % 2, seed=seed + k) for k in (0, 50))
        signs = [np.sign(REGIONS[text](*root)) for root in roots]
        matrix = left @ PolyMatrix.diagonal(diagonal) @ right
        assert count_eigenvalues(matrix, text) == tuple(signs.count(k) for k in (-1, 1, 0))


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ("[]", (0, 0, 0)),
        ("[1, s^3; 0, 1]", (0, 0, 0)),
        ("(s + 1)^3", (0, 0, 3)),
        ("[s + 1, s^4; 0, s*(s - 1)*(s - 2)]", (1, 1, 2)),
        ("(2*s - 1)*(s - 2)", (1, 1, 0)),
    ],
)
def test_infinity_and_the_pole_of_the_map(matrix, expected):
    assert count_eigenvalues(matrix, Disc()) == expected
    assert count_eigenvalues(matrix, "|s|>1") == (expected[1], expected[0], expected[2])


@pytest.mark.filterwarnings("ignore:not robust")
def test_floats_are_transformed_exactly():
    matrix = PolyMatrix.from_coefficients([[[0.1]], [[1.0]]])
    assert count_eigenvalues(matrix, "re<-0.1") == (1, 0, 0)
    assert count_eigenvalues(matrix, HalfPlane(offset=-0.1)) == (0, 0, 1)
    assert count_eigenvalues(matrix, "|s|<0.1") == (0, 1, 0)
    assert count_eigenvalues(matrix, Disc(radius=Fraction(0.1))) == (0, 0, 1)


def test_a_large_float_matrix_needs_no_determinant(monkeypatch):
    terms = np.random.default_rng(0).normal(size=(3, 40, 40))
    terms[2, :, :5] = 0
    matrix = PolyMatrix.from_coefficients(terms)
    values = matrix.eigenvalues()
    monkeypatch.setattr(
        determinant, "regular_determinant", lambda _: pytest.fail("the slow route was taken")
    )
    for region, inside in ("re<-0.1", values.real < -0.1), ("disc", abs(values) < 1):
        assert count_eigenvalues(matrix, region) == (inside.sum(), 75 - inside.sum(), 0)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "re",
        "re<",
        "re<=1",
        "0<re<1",
        "s<0",
        "e<1",
        "0<1",
        "re*im<1",
        "re^2<1",
        "re<i",
        "re<1/0",
        "|s|<0",
        "|s|<s",
        "|s|<i",
        "|s^2|<1",
        "|1|<2",
        "|s<1",
        "|s|<|s-1|",
        "__import__('os')<1",
    ],
)
def test_bad_region(text):
    with pytest.raises(InvalidInputError, match="cannot read the region"):
        parse_region(text)


def test_bad_arguments():
    for region in "disc", "re<1":
        for matrix in "[s, s; 1, 1]", "[0, s; 0, 1]":
            with pytest.raises(SingularMatrixError):
                count_eigenvalues(matrix, region)
    with pytest.raises(InputTypeError):
        count_eigenvalues("s", 1)
    for build in lambda: HalfPlane(0), lambda: HalfPlane(1, 1j), lambda: Disc(float("nan")):
        with pytest.raises(InvalidInputError):
            build()


@pytest.mark.parametrize("region", ["left", "right", "disc", "|s-1|>2", "re+2*im<1", "|s+i|<3"])
@pytest.mark.parametrize("method", ["auto", "determinant"])
def test_analyze_takes_any_region(region, method):
    roots = [Fraction(-1, 2), 1, -1, 3, 0]
    shape = parse_region(region)
    if isinstance(shape, Disc):
        margins = [abs(x - complex(shape.center)) - shape.radius for x in roots]
        margins = [-x for x in margins] if shape.exterior else margins
    else:
        margins = [x * shape.normal.real - shape.offset for x in roots]
    counts = sum(x < 0 for x in margins), sum(x > 0 for x in margins), margins.count(0)
    matrix = PolyMatrix("[(2s + 1)(s - 1), s^4; 0, (s + 1)(s - 3)s]")
    for given in matrix, matrix.to_float():
        report = analyze(given, method, region=region)
        assert (report.inertia, report.infinite, report.stable) == (counts, 3, counts[0] == 5)
        assert parse_region(report.region) == shape
        assert str(report) in report.explain()


def test_a_region_silences_the_note_on_z():
    assert analyze("2z - 1", region="disc").notes == ()
    assert is_hurwitz("2z - 1", region="disc")
    assert not is_hurwitz("2z - 1")
    assert analyze("[1e-20*z^2 + 2z - 1]", region="disc", tol=1e-12).inertia == (1, 0, 0)
