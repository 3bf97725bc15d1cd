"""Multipliers are found, and redundant ones are named."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from polymat import Matrix, Model, PolyMatrix, SingularMatrixError, hermitian_inertia
from polymat_stability import CriterionNotApplicable, analyze, modes
from polymat_stability.constraints import find_constraints, redundant_constraints, refuse_redundant
from polymat_stability.criteria.definite import conservative, damped
from polymat_stability.verified import kernel
from tests.descriptors import chain, ties, with_multipliers


@pytest.mark.parametrize("sign", [1, -1])
def test_multipliers_are_found_in_any_place(sign):
    terms = with_multipliers(chain(6), ties(6, [(0, 3), (1, 5)]) * (1 + 2j), sign)
    order = np.array([7, 0, 1, 2, 6, 3, 4, 5])
    found = find_constraints([term[order][:, order] for term in terms])
    assert found.multipliers.tolist() == [0, 4] and found.signs.tolist() == [sign] * 2
    assert (found.rows != ties(6, [(1, 5), (0, 3)]) * (1 + 2j)).nnz == 0


@pytest.mark.parametrize(
    "text", ["[s, 2; 1, 0]", "[s, s; s, 0]", "[s, 1; 1, 1]", "[s, 0; 0, 0]", "[0, 1; 1, 0]", "[0]"]
)
def test_other_zeros_are_no_multipliers(text):
    assert find_constraints(PolyMatrix(text).sparse_coefficients()) is None


@pytest.mark.parametrize("size", [8, 1500])
@pytest.mark.parametrize("question", [analyze, modes])
def test_redundant_constraints_are_named(question, size):
    rows = ties(size, [(0, 1), (6, 7), (1, 2), (2, 5), (0, 2)])
    with pytest.raises(SingularMatrixError, match=f"rows {size}, {size + 2}, {size + 4} ") as error:
        question(PolyMatrix.from_coefficients(with_multipliers(chain(size), rows)))
    assert redundant_constraints.matches(error.value)


def test_redundant_constraints_are_named_by_their_labels():
    matrix = PolyMatrix("[s + 1, 1, 2; 1, 0, 0; 2, 0, 0]")
    with pytest.raises(SingularMatrixError, match="rows left, right are"):
        modes(Model(matrix, labels=("x", "left", "right")))


def test_constraints_that_only_doubles_make_redundant_are_not_refused():
    near = 1 + Fraction(1, 10**30)
    matrix = PolyMatrix([["s", 0, 1, 1], [0, "s", 1, near], [1, 1, 0, 0], [1, near, 0, 0]])
    refuse_redundant(matrix)
    assert analyze(matrix).inertia == (0, 0, 0)
    with pytest.raises(SingularMatrixError):
        refuse_redundant(
            PolyMatrix.from_coefficients(map(sp.csr_array, matrix.sparse_coefficients()))
        )


def tied(terms, rows, sign=1):
    return PolyMatrix.from_coefficients(
        with_multipliers(list(map(sp.csr_array, terms)), rows, sign)
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_a_long_tied_chain_is_counted_by_its_dissipation(sign):
    report = analyze(tied(chain(6000), ties(6000, [(0, 5999), (7, 3000)]), sign))
    assert (report.method, report.inertia, report.robust) == ("dissipation", (11996, 0, 0), False)


@pytest.mark.parametrize("route", [damped, conservative])
@pytest.mark.parametrize("massless", [[], [0], [0, 1], [1, 2, 3], [5]])
def test_constraints_may_ground_a_free_body_and_hold_unknowns_without_mass(route, massless):
    K, _, M = (term.toarray() for term in chain(6, grounded=False))
    M[massless, massless] = 0
    rows = sp.vstack([ties(6, [(1, 4)]), sp.csr_array(1j * np.eye(1, 6))], format="csr")
    matrix = tied([K, K * (route is damped), M], rows, -1)
    assert route(matrix).inertia == analyze(matrix, "determinant").inertia


def test_a_first_order_flow_with_pressures():
    K, _, M = chain(7)
    matrix = tied([K, M], ties(7, [(0, 1), (3, 6)]))
    assert damped(matrix).inertia == analyze(matrix, "determinant").inertia == (5, 0, 0)


TWICE = sp.csr_array([[1.0, 1, 1, 0], [1, 1, 0, 1]])


@pytest.mark.parametrize(
    ("terms", "rows"),
    [
        (chain(4, grounded=False), ties(4, [(0, 3)])),  # it is still free
        (chain(4), ties(4, [(0, 1), (1, 2), (0, 2)])),
        ([np.eye(4) - 2 * np.eye(4)[::-1], np.eye(4), np.eye(4)], ties(4, [(0, 3)])),  # buckled
        ([np.eye(4), np.eye(4), np.diag([0.0, 0, 1, 1])], TWICE),  # of rank 1 where mass is missing
    ],
)
def test_the_dissipation_route_declines_other_constrained_models(terms, rows):
    with pytest.raises(CriterionNotApplicable):
        damped(tied(terms, rows))


def test_the_constraints_are_scaled_with_the_unknowns():
    """K is negative along (1, 64), which the first allows and the second forbids."""
    terms = [np.array([[4096.0, -128], [-128, 1]]), np.eye(2), np.eye(2)]
    with pytest.raises(CriterionNotApplicable):
        damped(tied(terms, sp.csr_array([[64.0, -1]])))
    assert damped(tied(terms, sp.csr_array([[64.0, 1]]))).inertia == (2, 0, 0)


def is_definite(matrix):
    return hermitian_inertia(matrix).positive == matrix.shape[0]


def test_the_rounding_of_a_gram_matrix_is_bounded():
    columns = np.r_[1, np.full(60, 2.0**-27)][:, None]
    product, error = kernel.gram(sp.csr_array(columns))
    assert abs(Fraction(product[0, 0]) - 1 - Fraction(60, 2**54)) <= error


def test_rounding_makes_no_rows_independent_and_no_form_definite(monkeypatch):
    """With an exact test of the computed matrices, whose usual room would hide that."""

    def exact_gap(matrix):
        dense = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
        return 1e-100 * is_definite(Matrix(dense).to_exact())

    monkeypatch.setattr(kernel, "definite_gap", exact_gap)
    for entries in np.random.default_rng(0).integers(2**39, 2**40, (12, 2)) / 2**40:
        assert not kernel.has_full_row_rank(sp.csr_array(np.outer([1, 3], entries)))
        assert not kernel.gap_on_kernel(np.zeros((2, 2)), sp.csr_array(entries[None]))


@pytest.mark.parametrize(
    ("hermitian", "rows"),
    [
        ([[-1.0]], np.r_[1, np.full(60, 1.1 * 2**-26.5)][:, None]),  # the product rounds up
        ([[1.0, -1], [-1, 1]], np.full((1, 2), 1.1 * 2**-26.5)),  # the sum does
    ],
)
def test_the_gap_of_a_penalised_form_allows_for_its_rounding(monkeypatch, hermitian, rows):
    """The least eigenvalue of these matrices is the sum of their first row."""
    monkeypatch.setattr(kernel, "definite_gap", lambda matrix: matrix[0].sum())
    monkeypatch.setattr(kernel, "_PENALTIES", (1.0,))
    B = Matrix(rows).to_exact()
    least = sum((Matrix(np.array(hermitian)).to_exact() + B.T @ B).tolist()[0])
    assert kernel.gap_on_kernel(np.array(hermitian), sp.csr_array(rows)) <= least


def test_a_gap_on_the_kernel_must_exceed_the_errors_of_the_coefficient(monkeypatch):
    monkeypatch.setattr("polymat_stability.verified.damping.gap_on_kernel", lambda *_: 1e-20)
    with pytest.raises(CriterionNotApplicable, match="K is not provably"):
        conservative(tied([np.ones((2, 2)), np.zeros((2, 2)), np.eye(2)], ties(2, [(0, 1)])))
