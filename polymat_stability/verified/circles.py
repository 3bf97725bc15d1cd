"""Discs in the plane, rounded outwards."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from polymat._support.powers_of_two import times_powers_of_two
from polymat_stability.verified.discs import middle
from polymat_stability.verified.rounding import UNIT, Array, upward

_ROWS_AT_ONCE = 256


def least_modulus(centre: complex, radius: float) -> float:
    """Bound the moduli in a disc from below. The result is not positive if it holds 0."""
    return abs(centre) * (1 - 8 * UNIT) - radius * (1 + 8 * UNIT)


def largest_modulus(centre: complex, radius: float) -> float:
    """Bound the moduli in a disc from above."""
    return (abs(centre) + radius) * (1 + 8 * UNIT)


def real_parts(centre: complex, radius: float) -> tuple[float, float]:
    """Bound the real parts in a disc from below and from above."""
    lower, upper = centre.real - radius, centre.real + radius
    return math.nextafter(lower, -math.inf), math.nextafter(upper, math.inf)


def rounding_radius(point: complex) -> float:
    """Bound the error of a number whose parts are each right to one unit in the last place."""
    return 4 * UNIT * abs(point) + 2.0**-1070


def moduli_ranges(centres: Array, radii: Array) -> tuple[Array, Array]:
    """Bound the moduli in each disc from below and from above."""
    # The margin is 32 roundings of |centre| + radius, and each end takes only a few.
    radii = radii + 2.0**-48 * (abs(centres) + radii)
    return abs(centres) - radii, abs(centres) + radii


def translated(centre: complex, radius: float, shift: complex) -> tuple[complex, float]:
    """Enclose a disc that is moved by `shift`. The sum rounds each part of the centre once."""
    centre = centre + shift
    return centre, upward(radius + 2 * UNIT * abs(centre))


def around_all(centres: Array, radii: Array) -> tuple[complex, float]:
    """Return a disc that holds these. Their mirror images give its mirror image."""
    centre = middle(centres)
    return centre, float((abs(centres - centre) + radii).max() * (1 + 8 * UNIT))


def inverse_image(
    centre: complex, radius: float, shift: float, variable: int
) -> tuple[complex, float] | None:
    """Enclose s = 2**variable · (shift + 1/μ) for μ in a disc, unless that comes too near 0."""
    modulus = abs(centre)
    if not radius < 0.9 * modulus:
        return None
    # The image of a disc is a disc. Its centre errs by under 16 roundings, which the factor, at
    # most 5.3, magnifies; the radius has the room that `upward` leaves.
    ratio = radius / modulus
    factor = 1 / (1 - ratio * ratio)
    width = ratio * factor / modulus + UNIT * (2 * shift + 16 * factor**2 / modulus)
    point = complex(times_powers_of_two(np.array(shift + factor / centre), variable))
    # The last term covers underflow in the change of units.
    width = float(np.ldexp(upward(width), variable)) + 2.0**-1070
    return (point, width) if np.isfinite([point, width]).all() else None


def least_inverse_modulus(centre: complex, radius: float, shift: float, variable: int) -> float:
    """Bound |s| from below for such a disc, wherever it is. The result is a normal double or 0."""
    least = (1 - 2.0**-48) / (abs(centre) + radius) - shift * (1 + 2.0**-48)
    least = float(np.ldexp(least, variable)) if least > 0 else 0.0  # also for NaN
    return min(least, float(np.finfo(float).max)) if least > 2.0**-1000 else 0.0


def meeting(centres: Array, radii: Array) -> Any:
    """Return a sparse matrix with an entry for each pair of closed discs that may meet."""
    from scipy.sparse import csr_array, vstack

    def rows(chosen: slice) -> Any:
        sums = (radii[chosen, None] + radii) * (1 + 8 * UNIT)
        return csr_array(abs(centres[chosen, None] - centres) <= sums)

    starts = range(0, len(centres), _ROWS_AT_ONCE)
    parts = [rows(slice(start, start + _ROWS_AT_ONCE)) for start in starts]
    return parts[0] if len(parts) == 1 else vstack(parts)
