"""The example of Ni, Hu and Zhan, Section 4.2, and the places where the paper misleads."""

import random
from pathlib import Path

import numpy as np
import pytest

import polymat
from polymat import QQ, QQ_I, Matrix, PolyMatrix, Polynomial
from polymat_stability import (
    CriterionNotApplicable,
    analyze,
    assemble_hankel,
    hankel_matrices,
    hermitian_inertia,
    markov_parameters,
    split_columns,
)
from tests.samples import random_polymatrix

F = polymat.read(Path(__file__).parents[3] / "docs/examples/paper_example.txt")
ROOT_TWO_Q = Matrix("[1, 0, 0, -1; 0, 1, i, 0; 1, 0, 0, 1; 0, i, 1, 0]")
F_D = PolyMatrix(
    """[s-4+9i, 2-3i, -6-4i, -2; 12+17i, s-2+4i, i*s-2, 1-i;
        s+36-i, -6+7i, -12+4i, 0; -5+2i, i*s+10+16i, s+14+8i, -1+i]"""
)
F_S = PolyMatrix(
    """[(1-i)*s-57+43i, (2+i)*s, (-1+3i)*s, -2-2i; -2i*s-39+76i, 4s, 5i*s, -1-3i;
        (1+i)*s+29-51i, (-2+i)*s, (-1-3i)*s, 2+2i; 12+17i, 0, s, -1+i]"""
)
PARAMETERS = (
    Matrix("[1, i, -1, -i; -i, 2, 2i, -2; -1, -2i, 3, 3i; i, -2, -3i, 4]"),
    Matrix("[8, -1+4i, -5+i, 4-3i; -1-4i, 6, 2+i, -5-3i; -5-i, 2-i, 4, -3; 4+3i, -5+3i, -3, 6]"),
    Matrix(
        """[117, -56+41i, -87+26i, 86-15i; -56-41i, 92, 63, -85-41i;
            -87-26i, 63, 81, -69-26i; 86+15i, -85+41i, -69+26i, 102]"""
    ),
)
H0 = Matrix(
    """[1, i, -1, -i, 8; -i, 2, 2i, -2, -1-4i; -1, -2i, 3, 3i, -5-i;
        i, -2, -3i, 4, 4+3i; 8, -1+4i, -5+i, 4-3i, 117]"""
)
H1 = Matrix("[8, -1+4i, -5+i; -1-4i, 6, 2+i; -5-i, 2-i, 4]")


def test_the_printed_splitting_belongs_to_f():
    assert split_columns(F) == (F_D, F_S) == split_columns(F.to_float())


def test_the_printed_parameters_belong_to_the_triangular_form():
    assert markov_parameters(ROOT_TWO_Q.H @ F) == PARAMETERS
    assert hankel_matrices(ROOT_TWO_Q.H @ F) == (H0, H1)
    assert hankel_matrices(F) == (2 * H0, 2 * H1)


def test_the_true_unitary_q_gives_the_printed_matrices_exactly():
    Q = ROOT_TWO_Q / Matrix("sqrt(2)")[0, 0]
    R = Q.H @ F.hcdc
    assert Matrix.identity(4) == Q.H @ Q and R.is_upper_triangular()
    assert all(R[k, k] > 0 for k in range(4))
    assert markov_parameters(Q.H @ F) == PARAMETERS
    assert tuple(Q.H @ term @ Q for term in markov_parameters(F)) == PARAMETERS
    assert hankel_matrices(Q.H @ F) == (H0, H1)
    assert analyze(Q.H @ F, "hankel").inertia == (8, 0, 0)


def test_the_printed_eigenvalues():
    first, second = map(np.asarray, hankel_matrices(F.to_float()))
    assert np.allclose(first, np.asarray(H0)) and np.allclose(second, np.asarray(H1))
    assert np.linalg.eigvalsh(first).round(4).tolist() == [0.0073, 0.3711, 0.8146, 7.6381, 118.1688]
    assert np.linalg.eigvalsh(second).round(4).tolist() == [0.0361, 3.9496, 14.0143]
    upper = [-0.3455 + 2.5642j, -0.1795 + 4.9232j, -0.0170 + 4.3356j]
    assert set(F.eigenvalues().round(4)) == {-8.1437, -0.7723, *upper, *np.conj(upper)}


@pytest.mark.parametrize("matrix", [F, F.T])
def test_the_example_is_stable_by_hankel(matrix):
    report = analyze(matrix)
    assert str(report).startswith("stable, by hankel")
    assert (report.inertia, report.infinite) == ((8, 0, 0), 4)
    assert all(f"{name} =" in report.explain() for name in ("F_d", "F_s", "s_2", "T", "H0", "H1"))


def test_the_triangular_step_is_not_optional():
    assert assemble_hankel(markov_parameters(F), F.column_degrees).H0.det() == 0
    assert F.hrdc.det() == 0 and F.hcdc.det() != 0


def test_any_triangularising_matrix_gives_the_same_inertia():
    parameters = [F.hcdc.H @ term @ F.hcdc for term in markov_parameters(F)]
    pair = assemble_hankel(parameters, F.column_degrees)
    assert list(map(hermitian_inertia, pair)) == [(5, 0, 0), (3, 0, 0)]


def test_definite_hankel_matrices_do_not_imply_the_hypothesis():
    matrix = PolyMatrix("[s^2+2s+1, -2; -2s-3, s+3]")
    assert hankel_matrices(matrix) == (Matrix("[2, -2; -2, 3]"), Matrix("[8]"))
    with pytest.raises(CriterionNotApplicable, match="s_1 of F is not Hermitian"):
        analyze(matrix, "hankel")
    assert analyze(matrix).inertia == (2, 1, 0)
    assert "s_1 of F is not Hermitian" in analyze(matrix).explain()


def test_constant_columns_are_in_no_index_set():
    assert [H.shape for H in hankel_matrices("[0, 1; s+1, 0]")] == [(1, 1), (0, 0)]
    assert analyze("[0, 1; s+1, 0]", "hankel").inertia == (1, 0, 0)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_weight_covers_proportional_damping(sign):
    M, K = np.array([[2, 1], [1, 3]]), np.array([[5, -1], [-1, 1]])
    matrix = sign * PolyMatrix.from_coefficients([K, M + 2 * K, M])
    assert not markov_parameters(matrix)[0].is_hermitian()
    report = analyze(matrix, "hankel")
    assert report.inertia == (4, 0, 0) and "W =" in report.explain()


def test_an_indefinite_hcdc_is_no_weight():
    with pytest.raises(CriterionNotApplicable):
        analyze("[s + 1, 2; 2, -s + 1]", "hankel")


def test_the_gcrd_term_tells_mirrored_pairs_from_the_axis():
    matrix = PolyMatrix.diagonal(["(s^2 - 4)*(s + 1)", "(s^2 + 1)^2*(s - 3)", "s"])
    assert analyze(matrix, "hankel").inertia == (2, 2, 5)
    assert analyze("(s^2 + 1)*(s + 1)", "hankel").inertia == (1, 0, 2)


def test_an_unreduced_matrix_is_reduced_only_when_asked():
    matrix = PolyMatrix("[s^2+1, s; s, 1]")
    assert analyze(matrix, "hankel").stable and analyze(matrix).method == "determinant"
    with pytest.raises(CriterionNotApplicable, match="not column reduced"):
        markov_parameters(matrix)


@pytest.mark.parametrize("field", [QQ, QQ_I], ids=str)
@pytest.mark.parametrize("degrees", [(0, 0), (1, 0), (2, 2), (4, 2, 0), (5, 2, 3)])
def test_the_steps_satisfy_their_definitions(field, degrees):
    rng, s, size = random.Random(9), Polynomial("s"), len(degrees)
    matrix = PolyMatrix.hstack(random_polymatrix(rng, field, size, 1, d) for d in degrees)
    dominant, subordinated = split_columns(matrix)
    alpha = PolyMatrix.diagonal(s ** (d % 2) for d in degrees)
    assert (dominant.substitute(s**2) * s + subordinated.substitute(s**2)) @ alpha == matrix * s
    parameters = markov_parameters(matrix)
    last = len(parameters) - 1
    # s^l F_s − Σ (−1)^k s_k s^(l−k) F_d keeps only what the omitted terms of the series give.
    rest = subordinated * s ** (last + 1)
    for k, term in enumerate(parameters):
        rest -= term @ dominant * ((-1) ** k * s ** (last + 1 - k))
    assert all(np.less_equal(rest.column_degrees, dominant.column_degrees))
    assert sum(H.shape[0] for H in hankel_matrices(matrix)) == matrix.det().degree
    for exact, rounded in zip(parameters, markov_parameters(matrix.to_float()), strict=True):
        assert np.allclose(np.asarray(exact), np.asarray(rounded))


def test_the_steps_take_plain_lists_and_refuse_a_false_weight():
    assert assemble_hankel([[[3]], [[6]]], [2]) == hankel_matrices("s^2 + 3*s + 2", weight=[[1]])
    for weight in [[-1]], [[0]], np.eye(2):
        with pytest.raises(polymat.InvalidInputError, match="positive definite"):
            hankel_matrices("s + 1", weight=weight)
