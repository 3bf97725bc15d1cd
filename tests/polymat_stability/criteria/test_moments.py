"""The moment matrix, against the Lyapunov equation that defines it and against H0 and H1."""

from random import Random

import numpy as np
import pytest

import polymat
from polymat import QQ, QQ_I, InvalidInputError, Matrix, PolyMatrix, SingularMatrixError
from polymat_stability import (
    CRITERIA,
    CriterionNotApplicable,
    Inertia,
    analyze,
    find_counterexample,
    hankel_indices,
    hankel_matrices,
    moment_matrix,
    random_hermitian_markov,
    triangularizer,
)
from polymat_stability.hankel.splitting import parity_parts
from tests.algebra import random_matrix, random_unimodular
from tests.campaign import has_mirrored_eigenvalues

COUNTEREXAMPLE = "[s^2 + 2*s + 1, -2; -2*s - 3, s + 3]"


def states(matrix):
    return [
        (i, k) for i in range(matrix.degree) for k, d in enumerate(matrix.column_degrees) if i < d
    ]


def controller_form(matrix):
    """A and b of F(d/dt) y = w, in the states y_k^(i)."""
    labels, degrees, inverse = states(matrix), matrix.column_degrees, matrix.hcdc.inverse()
    lower = -inverse @ Matrix.hstack(matrix.coefficient(i)[:, [k]] for i, k in labels)
    rows = [
        [lower[[k], :], inverse[[k], :]]
        if i + 1 == degrees[k]
        else [[[int(x == (i + 1, k)) for x in labels]], [[0] * len(degrees)]]
        for i, k in labels
    ]
    return tuple(Matrix.vstack(part) for part in zip(*rows, strict=True))


def test_the_counterexample_to_proposition_4_4():
    expected = Matrix("[-31/54, -55/108, 0; -55/108, -23/108, 7/36; 0, 7/36, 4/9]")
    assert moment_matrix(COUNTEREXAMPLE) == expected
    assert moment_matrix(PolyMatrix(COUNTEREXAMPLE).T.to_float(), by="rows") == expected
    text = analyze(COUNTEREXAMPLE, "moments").explain()
    for part in "m_0 =", "m_2 =", "P =", "-55/108, -23/108, 7/36", "2 positive, 1 negative":
        assert part in text


@pytest.mark.parametrize("text", ["[3]", "[1, s; 0, 1]", "[1, 2; 3, i]"])
def test_without_eigenvalues_the_matrix_is_empty(text):
    assert moment_matrix(text).shape == (0, 0)
    assert analyze(text, "moments").inertia == (0, 0, 0)
    assert "0 positive" in analyze(text, "moments").explain()


@pytest.mark.parametrize("field", [QQ, QQ_I], ids=str)
def test_it_solves_the_lyapunov_equation_or_eigenvalues_are_mirrored(field):
    random, answered, declined = Random(0), 0, 0
    for _ in range(30):
        size = random.randint(1, 4)
        columns = [random_matrix(random, field, size, 1, random.randint(0, 3)) for _ in range(size)]
        matrix = PolyMatrix.hstack(columns) / random.randint(1, 3)
        if matrix.hcdc.rank() < size or matrix.degree < 1:
            continue
        if has_mirrored_eigenvalues(matrix):
            declined += 1
            with pytest.raises(CriterionNotApplicable, match="mirrored"):
                analyze(matrix, "moments")
            continue
        answered += 1
        (a, b), p = controller_form(matrix), moment_matrix(matrix)
        assert (a @ p + p @ a.H + b @ b.H).is_zero()
        unreduced = random_unimodular(random, field, size) @ matrix
        inertia = analyze(matrix, "determinant").inertia
        assert all(analyze(x, "moments").inertia == inertia for x in (matrix, matrix.T, unreduced))
    assert answered > 8 and (declined or field is QQ_I)


@pytest.mark.parametrize(
    "text", ["s", "s^2 + 1", "s - i", "(s + 1 + i)*(s - 1 + i)", "[s+1, 1; 0, s-1]"]
)
def test_it_declines_on_the_axis_and_on_mirrored_pairs(text):
    with pytest.raises(CriterionNotApplicable, match="mirrored"):
        moment_matrix(text)


def test_opposite_eigenvalues_are_not_mirrored():
    assert analyze("(s + 1 + i)*(s - 1 - i)", "moments").inertia == (1, 1, 0)


def test_bad_input():
    with pytest.raises(SingularMatrixError):
        moment_matrix("[s, s; 1, 1]")
    with pytest.raises(InvalidInputError, match="columns"):
        moment_matrix("s + 1", by="row")
    with pytest.raises(CriterionNotApplicable, match="gigabyte"):
        moment_matrix(PolyMatrix.from_coefficients(np.ones((3, 300, 300))))


def krylov_matrix(matrix, shift):
    """The columns (−1)^i·A_D^(2i + shift)·b·T·e_k, on the index set of H_shift."""
    a, b = controller_form(parity_parts(matrix).dominant)
    blocks = [(a if shift else Matrix.identity(a.shape[0])) @ b @ triangularizer(matrix)]
    for _ in range(matrix.degree // 2):
        blocks.append(-a @ a @ blocks[-1])
    labels = hankel_indices(matrix.column_degrees, shift)
    return Matrix.hstack([b[:, :0], *(blocks[i][:, [k]] for i, k in labels)])


def hypothesis_cases():
    yield polymat.read("docs/examples/paper_example.txt")
    random = Random(1)
    for seed in range(16):
        degrees = [random.randint(1, 4), *(random.randint(0, 4) for _ in range(seed % 3))]
        random.shuffle(degrees)
        right = random.randint(0, sum(degrees)) * (seed % 2)
        yield random_hermitian_markov(
            Inertia(sum(degrees) - right, right, 0),
            column_degrees=degrees,
            field=random.choice([QQ, QQ_I]),
            triangular=seed % 4 < 2,
            seed=seed,
        )


def test_under_the_hypothesis_it_is_congruent_to_the_inverses_of_h0_and_h1():
    cases = [matrix for matrix in hypothesis_cases() if not has_mirrored_eigenvalues(matrix)]
    assert len(cases) > 10
    for matrix in cases:
        p, degrees = moment_matrix(matrix), matrix.column_degrees
        rest = p * 2
        for shift, hankel in enumerate(hankel_matrices(matrix)):
            krylov = krylov_matrix(matrix, shift)
            own = [x for x, (i, k) in enumerate(states(matrix)) if (degrees[k] - i) % 2 != shift]
            assert krylov[own, :].rank() == len(own) == hankel.shape[0]
            assert not np.delete(krylov.nonzero(), own, axis=0).any()
            rest -= krylov @ hankel.inverse() @ krylov.H
        assert rest.is_zero()


def test_the_search_finds_no_counterexample():
    pytest.importorskip("hypothesis")
    result = find_counterexample(CRITERIA["moments"], trials=40)
    assert not result and result.applicable == 40
