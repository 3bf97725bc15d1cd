"""Scaled coefficients in doubles, with a radius that covers their last place."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polymat import NonFiniteError, PolyMatrix
from polymat._support.powers_of_two import times_powers_of_two
from polymat_stability.verdict import CriterionNotApplicable
from polymat_stability.verified.rounding import UNIT, Array, upward


class Rounded(NamedTuple):
    """Coefficients along the first axis: each exact entry is within `radius` of `mid`."""

    mid: Array
    radius: Array


def to_doubles(matrix: PolyMatrix) -> Array:
    """Return the nearest doubles, as a stack with one layer for each coefficient."""
    try:
        return np.array([np.asarray(term.to_float()) for term in matrix.coefficients])
    except NonFiniteError:
        raise CriterionNotApplicable("an entry is too large for a double") from None


def scale_with_radius(matrix: PolyMatrix, doubles: Array, exponents: Array) -> Rounded:
    """Multiply the doubles of a matrix by powers of two.

    The radius covers every value within one unit in the last place of a nonzero entry, and so the
    exact entries too. That unit is at most 2u times a part, or 2**-1074 for a subnormal part. The
    scaling is exact, but for underflow, which `upward` covers.
    """
    mid = times_powers_of_two(doubles, exponents)
    radius = upward(2 * UNIT * abs(mid))
    if exponents.max() > 600:
        nonzero = np.array([term.nonzero() for term in matrix.coefficients])
        radius = upward(radius + np.ldexp(nonzero.astype(float), exponents - 1073))
    return Rounded(mid, radius)
