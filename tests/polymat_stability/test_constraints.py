"""Multipliers are found, and redundant ones are named."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from polymat import Model, PolyMatrix, SingularMatrixError
from polymat_stability import analyze, modes
from polymat_stability.constraints import find_constraints, redundant_constraints, refuse_redundant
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
