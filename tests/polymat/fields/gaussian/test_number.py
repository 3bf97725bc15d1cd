import pickle
from fractions import Fraction

import numpy as np
import pytest

import polymat
from polymat import GaussianRational

Z = GaussianRational(1, 2)


@pytest.mark.parametrize("three", [3, Fraction(3), np.uint8(3), np.int64(3), 3.0, 3 + 0j])
def test_arithmetic_with_other_numbers(three):
    assert (Z + three, Z - three, three - Z, Z * three) == (4 + 2j, -2 + 2j, 2 - 2j, 3 + 6j)


def test_powers_and_identity():
    assert Z**2 == -3 + 4j and Z ** np.int8(-128) * Z**128 == 1
    assert hash(Z) == hash(1 + 2j) and pickle.loads(pickle.dumps(Z)) == Z
    with pytest.raises(polymat.InputTypeError):
        Z**0.5
    with pytest.raises(polymat.DivisionByZeroError):
        Z / 0
