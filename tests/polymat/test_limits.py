import numpy as np
import pytest

from polymat import limits
from polymat.errors import LimitError, ShapeError


def test_the_limit_on_coefficients_lies_above_a_quadratic_of_size_5000():
    limits.check_dimensions(5000, 5000, 7)
    with pytest.raises(LimitError, match="225,000,000 coefficients"):
        limits.check_dimensions(5000, 5000, 8)


@pytest.mark.parametrize(
    "dimensions",
    [(10**9, 10**9), (0, 10**9), (1, 1, 10**6), (10**5000, 1), (np.int32(70000), np.int32(70000))],
    ids=["square", "empty", "degree", "unprintable", "int32"],
)
def test_huge_dimensions_are_refused(dimensions):
    with pytest.raises(LimitError):
        limits.check_dimensions(*dimensions)


def test_negative_dimensions_are_a_shape_error():
    with pytest.raises(ShapeError):
        limits.check_dimensions(-1, 2)


def test_powers_are_limited_by_degree_and_by_coefficient_growth():
    limits.check_power(1, 1, 10_000)
    limits.check_power(0, 0, 10**30)
    for arguments in [(1, 0, 10**6), (0, 4, 10**10), (1, 64, 50_000)]:
        with pytest.raises(LimitError):
            limits.check_power(*arguments)
