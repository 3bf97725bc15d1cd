"""The two-sided and the symmetric equation, and spectral factors."""

import json
from random import Random

import numpy as np
import pytest

from polymat import (
    GF,
    QQ,
    QQ_I,
    REAL,
    FieldError,
    InvalidInputError,
    NoSolutionError,
    PolyMatrix,
    Polynomial,
    PreconditionError,
    RationalMatrix,
    ShapeError,
    solve_symmetric,
    solve_two_sided,
    spectral_factor,
)
from polymat.numerical.parahermitian.symmetric import solve_in_floats
from polymat_stability import analyze
from tests.algebra import FIELDS, random_matrix, samples

s = Polynomial("s")


def largest(matrix):
    return max([abs(np.asarray(term.to_float())).max() for term in matrix.coefficients], default=0)


def floats(seed, degrees, is_complex=False):
    generator, size = np.random.default_rng(seed), len(degrees)
    real, imag = generator.normal(size=(2, max(degrees) + 1, size, size))
    kept = np.arange(max(degrees) + 1)[:, None, None] <= np.array(degrees)
    return PolyMatrix.from_coefficients((real + 1j * imag if is_complex else real) * kept)


def symmetric(matrix, solution):
    half = matrix @ solution.paraconjugate()
    return half + half.paraconjugate()


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_two_sided_and_symmetric_equations_of_any_shape(field):
    random = Random(0)
    largest_size = 2 if field.symbols else 3  # beyond, the expressions reach their limit
    matrices = [x for x in samples(field, count=4) if max(x.shape) <= largest_size]
    for a, b in zip(matrices, matrices[::-1], strict=True):
        c = a @ random_matrix(random, field, a.shape[1], b.shape[1], 1)
        c += random_matrix(random, field, a.shape[0], b.shape[0], 1) @ b
        x, y = solve_two_sided(a, b, c)
        assert a @ x + y @ b == c
        assert not a.is_regular() or y.left_divmod(a).quotient.is_zero()
        if field.characteristic != 2:
            sides = symmetric(a, random_matrix(random, field, *a.shape, 1))
            assert symmetric(a, solve_symmetric(a, sides)) == sides


@pytest.mark.parametrize("field", [QQ, QQ_I, GF(65537)], ids=str)
def test_the_unique_solutions(field):
    random = Random(1)
    a = PolyMatrix("[s^2 + s + 2, s^2 - 1; -1, s + 3]", field) + random_matrix(
        random, field, 2, 2, 0
    )
    b, c = PolyMatrix("[s^3 + 5]", field), random_matrix(random, field, 2, 1, 7)
    x, y = solve_two_sided(a, b, c)
    assert a @ x + y @ b == c
    assert RationalMatrix.from_left_fraction(a, y).is_strictly_proper()
    half = random_matrix(random, field, 2, 2, 5)
    solution = solve_symmetric(a, half + half.paraconjugate())
    assert symmetric(a, solution) == half + half.paraconjugate()
    part = solution.left_divmod(a).quotient
    assert part == part.paraconjugate() and not part.is_zero()


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("degrees", [[2], [2, 2, 2], [3, 0, 1]])
def test_floats_give_the_exact_solution_to_rounding(degrees, is_complex):
    for seed, degree in enumerate([0, 3, 7]):
        half = floats(seed + 10, [degree] * len(degrees), is_complex)
        sides, matrix = half + half.paraconjugate(), floats(seed, degrees, is_complex)
        for side in matrix, matrix.T:
            exact = solve_symmetric(side.to_exact(), sides.to_exact()).to_float()
            solution = solve_symmetric(side, sides)
            assert solution.field is matrix.field and solution.degree == exact.degree
            assert largest(solution - exact) <= 1e-9 * largest(exact)


@pytest.mark.parametrize("degrees", [[3] * 12, [0, 1, 2, 3] * 3])
def test_large_floats_need_no_exact_arithmetic(degrees):
    identity, matrix = PolyMatrix.identity(12, REAL), floats(0, degrees)
    for side in matrix, matrix.T:
        assert largest(symmetric(side, solve_in_floats(side, identity)) - identity) < 1e-10


def test_floats_that_are_not_reduced_or_have_mirrored_eigenvalues():
    matrix = PolyMatrix("[s + 1, s; s, s + 2]").to_float()
    assert largest(symmetric(matrix, solve_symmetric(matrix, np.eye(2))) - np.eye(2)) < 1e-15
    mirrored = PolyMatrix("s^2 - 1").to_float()
    assert symmetric(mirrored, solve_symmetric(mirrored, mirrored)) == mirrored
    with pytest.raises(NoSolutionError, match="mirrored"):
        solve_symmetric(mirrored, "1")


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("degrees", [[0, 0], [4], [1, 0, 3], [4, 2, 0, 3, 1] * 4])
def test_spectral_factors_are_proved_stable(degrees, is_complex):
    matrix = floats(len(degrees), degrees, is_complex)
    sides = matrix.paraconjugate() @ matrix
    factor = spectral_factor(sides)
    assert largest(factor.paraconjugate() @ factor - sides) < 1e-13 * largest(sides)
    assert analyze(factor).inertia == (sum(degrees), 0, 0)
    assert factor.field is matrix.field and factor.column_degrees == tuple(degrees)
    diagonal = np.asarray(factor.hcdc).diagonal()
    assert factor.hcdc.is_upper_triangular() and (diagonal == abs(diagonal)).all()


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("degrees", [[0, 0], [40], [1, 0, 3]])
def test_factors_for_the_disc(degrees, is_complex):
    matrix = floats(len(degrees), degrees, is_complex)
    sides = matrix.vee.reversal() @ matrix
    factor = spectral_factor(sides, "disc")
    shift = s ** (matrix.degree - factor.degree)
    assert largest(factor.vee.reversal() @ factor * shift - sides) < 1e-13 * largest(sides)
    assert abs(factor.eigenvalues()).max(initial=0) < 1
    assert factor.coefficient(factor.degree).is_upper_triangular()
    assert spectral_factor(sides * s**3, "disc") == factor


def test_a_model_in_engineering_units_is_recovered():
    stiffness = (2 * np.eye(6) - np.eye(6, k=1) - np.eye(6, k=-1)) * 1e9
    model = PolyMatrix.second_order(mass=np.eye(6), damping=stiffness * 1e-6, stiffness=stiffness)
    model = model @ np.diag(10.0 ** np.arange(-9, 9, 3))
    factor = spectral_factor(model.paraconjugate() @ model)
    assert np.allclose(np.sort(abs(factor.eigenvalues())), np.sort(abs(model.eigenvalues())))
    assert np.allclose(np.asarray(factor(1e4j) @ model(1e4j).inverse()), np.eye(6), atol=1e-9)


def test_slow_modes_are_as_accurate_as_fast_ones():
    factor = spectral_factor("(1e-16 - s^2)*(1 - s^2)*(1e16 - s^2)")
    assert np.allclose(factor.eigenvalues(), [-1e8, -1, -1e-8], rtol=1e-12, atol=0)


@pytest.mark.parametrize(
    "text",
    ["[1, s; 0, 1]", "[s^2 + s + 2, s^2 - 1; -1, s + 1]", "[s^2 + i*s + 2, 3*s^2; -1, s - 1/3]"],
)
def test_a_factor_that_cannot_be_reduced_gets_no_spurious_eigenvalue(text):
    matrix = PolyMatrix(text)
    sides = matrix.paraconjugate() @ matrix
    factor = spectral_factor(sides)
    assert largest(factor.paraconjugate() @ factor - sides) < 1e-13 * largest(sides)
    assert analyze(factor).inertia == (matrix.det_degree(), 0, 0)
    assert abs(np.tril(factor(0), -1)).max() < 1e-13


@pytest.mark.parametrize("degrees", [[2, 2, 1], [3, 0]])
def test_a_leading_matrix_that_is_singular_within_rounding(degrees):
    matrix = floats(0, degrees).T
    sides = matrix.paraconjugate() @ matrix
    factor = spectral_factor(sides)
    assert largest(factor.paraconjugate() @ factor - sides) < 1e-10 * largest(sides)
    assert analyze(factor).stable


@pytest.mark.parametrize("convert", [PolyMatrix.to_exact, PolyMatrix.to_float])
@pytest.mark.parametrize(
    ("text", "region", "words"),
    [
        ("0", "left", "singular"),
        ("s^2", "left", "singular at s = 0, and has a negative"),
        ("-(s^2 + 4)^2*(1 - s^2)", "left", "singular at s = -?2i, and has a negative"),
        ("(i*s - 3)^3", "left", r"singular at s = -(3|2\.9999)\S*i, and has a negative"),
        ("[1, s; -s, 4]", "left", "singular at s = 2i, and has a negative eigenvalue at"),
        ("[1, 2; 2, 1]", "left", "negative eigenvalue at s = 0"),
        ("[1, s; -s, -s^2]", "left", "singular"),
        ("s + 1", "left", "para-Hermitian"),
        ("-(s + 1)^2", "disc", "singular at s = -1, and has a negative"),
        ("s^2 + 1", "disc", r"singular at s = exp\(1.5708i\), and has a negative"),
        ("s^2 + s + 1", "disc", "negative eigenvalue at s = -1"),
        ("s + 3", "disc", "para-Hermitian"),
    ],
)
def test_the_error_says_where(text, region, words, convert):
    with pytest.raises(PreconditionError, match=words):
        spectral_factor(convert(PolyMatrix(text)), region)


def test_exact_input_is_judged_exactly():
    assert analyze(spectral_factor("(s^2 + 1)^2 + 1e-30")).stable
    with pytest.raises(PreconditionError, match="singular at s = 1i"):
        spectral_factor("(s^2 + 1)^2 - 1e-30")
    with pytest.raises(PreconditionError, match="ill-conditioned"):
        spectral_factor("1 + s^80")


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: solve_two_sided("s", "s", "1"), NoSolutionError),
        (lambda: solve_two_sided("s", "s", "[1, 2]"), ShapeError),
        (lambda: solve_symmetric("s", "1"), NoSolutionError),
        (lambda: solve_symmetric("s + 1", "s"), PreconditionError),
        (lambda: solve_symmetric("[s; 1]", "1"), ShapeError),
        (lambda: solve_symmetric(PolyMatrix("s", GF(2)), "1"), FieldError),
        (lambda: spectral_factor("[1, 2]"), ShapeError),
        (lambda: spectral_factor("1", "right"), InvalidInputError),
        (lambda: spectral_factor("1/(s + 2)", "disc"), PreconditionError),
        (lambda: spectral_factor(PolyMatrix("1", GF(7))), FieldError),
    ],
)
def test_bad_input(call, error):
    with pytest.raises(error):
        call()


def test_empty_matrices():
    empty = PolyMatrix.zeros(0, 0, REAL)
    assert spectral_factor(empty) == spectral_factor(empty, "disc") == empty
    assert solve_symmetric(empty, empty) == empty


def test_published_factors(corpus):
    cases = json.loads((corpus / "cases" / "peers.json").read_text())["cases"]
    cases = [case for case in cases if case["kind"].startswith("spectral")]
    assert len(cases) >= 5
    for case in cases:
        region = "left" if case["kind"].endswith("continuous") else "disc"
        factor, expected = spectral_factor(case["input"]["B"], region), case["expected"]
        if "cofactor" in case["kind"]:
            factor = factor.reversal().T
        wanted = PolyMatrix(expected.get("E_float") or expected["W"]).to_float()
        assert largest(factor - wanted) < case["tolerance"], case["id"]
