import pytest

from polymat import PolyMatrix, ShapeError
from tests.algebra import FIELDS, samples


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_kernels_are_minimal_bases(field):
    for matrix in samples(field, count=10):
        count = matrix.shape[1]
        shifts = [7 * column for column in range(count)]
        basis, shifted = matrix.right_kernel(), matrix.right_kernel(shifts=shifts)
        assert basis.shape == (count, count - matrix.rank())
        assert (matrix @ basis).is_zero()
        assert basis.is_popov()
        assert basis.invariant_factors() == (1,) * basis.shape[1]
        assert shifted.is_popov(shifts=shifts)
        assert shifted.popov_form() == basis
        assert matrix.T.left_kernel(shifts=shifts) == shifted.T


def test_left_kernel_of_zero():
    assert PolyMatrix.zeros(2, 1).left_kernel() == PolyMatrix.identity(2)


def test_shifts_count_the_entries_of_a_kernel_vector():
    with pytest.raises(ShapeError, match="each column: 2, not 1"):
        PolyMatrix("[s, 1]").right_kernel(shifts=[0])
