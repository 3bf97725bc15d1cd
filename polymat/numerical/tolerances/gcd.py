"""The greatest common divisor of polynomials to a tolerance (Zeng, 2011).

The null space of a Sylvester matrix bounds the degree, and gives cofactors to start from. Gauss–
Newton steps then find the nearest polynomials that have a divisor of that degree. If those are too
far away, the next lower degree is tried.
"""

from __future__ import annotations

import numpy as np

from polymat._support.powers_of_two import times_powers_of_two
from polymat.fields import Array
from polymat.limits import check_dimensions
from polymat.numerical.tolerances.decisions import Judge
from polymat.numerical.tolerances.rank import scale_with_care
from polymat.numerical.tolerances.scaling import unit_columns

_MAX_STEPS = 30


def convolution_matrix(stack: Array, terms: int) -> Array:
    """Return the block Toeplitz matrix that multiplies by A(s) a vector with that many terms."""
    length, rows, columns = stack.shape
    check_dimensions((length + terms - 1) * rows, terms * columns)
    blocks = np.zeros((length + terms - 1, rows, terms, columns), stack.dtype)
    for power in range(terms):
        blocks[power : power + length, :, power] = stack
    return blocks.reshape(len(blocks) * rows, terms * columns)


def approximate_gcd(table: Array, judge: Judge) -> Array:
    """Return the monic divisor of the polynomials in the columns. That of zeros has no terms."""
    table = table[:, table.any(axis=0)]
    if not table.size:
        return np.zeros(0, table.dtype)
    at_zero = int(table.any(axis=1).argmax())
    table = unit_columns(table[at_zero:], np.zeros(len(table) - at_zero, int))
    scaled = scale_with_care(table[:, :, None], judge, is_exact=False)
    given = sorted(
        (_trimmed(x / np.linalg.norm(x), judge) for x in scaled.stack[..., 0].T), key=len
    )
    divisor = given[0] if len(given) == 1 else _divisor(given, judge)
    exponents = scaled.variable * np.arange(len(divisor))[::-1]
    monic = times_powers_of_two(np.append(divisor[:-1] / divisor[-1], 1), exponents)
    return np.pad(monic, (at_zero, 0))


def _trimmed(terms: Array, judge: Judge) -> Array:
    """Drop leading terms that are noise. Small ones that fall off gradually are data."""
    terms = np.trim_zeros(terms, "b")
    tails = np.maximum.accumulate(abs(terms[::-1]))[::-1]
    for length in range(1, len(terms)):
        if tails[length] <= judge.tol * abs(terms[length - 1]):
            judge.is_zero(float(tails[length]))
            return terms[:length]
    return terms


def _divisor(given: list[Array], judge: Judge) -> Array:
    highest = len(given[0]) - 1
    if not highest:
        return np.ones(1)
    # A change of the polynomials moves the singular values by at most this many times as much.
    gain = np.sqrt(len(given) * len(given[-1]))
    values = np.linalg.svd(_sylvester(given, 1), compute_uv=False) / gain
    bound = min(int(np.count_nonzero(values <= judge.tol)), highest)
    divisor, refused = np.ones(1), values[-1 - bound] if bound < highest else np.inf
    for degree in range(bound, 0, -1):
        candidate, distance = _nearest(given, degree)
        if distance <= judge.tol:
            divisor = candidate
            judge.is_zero(distance)
            break
        refused = distance
    judge.is_zero(float(refused))
    return divisor


def _times(terms: Array, length: int) -> Array:
    return convolution_matrix(terms[:, None, None], length)


def _sylvester(given: list[Array], degree: int) -> Array:
    """Return the equations p[k]·v[0] = p[0]·v[k] for the cofactors of a divisor of that degree."""
    from scipy.linalg import block_diag

    first, *others = given
    left = np.vstack([_times(x, len(first) - degree) for x in others])
    return np.hstack([left, -block_diag(*(_times(first, len(x) - degree) for x in others))])


def _nearest(given: list[Array], degree: int) -> tuple[Array, float]:
    """Return a divisor of that degree, and the distance to the polynomials that have it."""
    from scipy.linalg import block_diag

    target, cuts = np.concatenate(given), np.cumsum([len(x) - degree for x in given])[:-1]
    cofactors = np.linalg.svd(_sylvester(given, degree), full_matrices=False)[2][-1].conj()

    def by_divisor(values: Array) -> Array:
        return np.vstack([_times(x, degree + 1) for x in np.split(values, cuts)])

    divisor = np.linalg.lstsq(by_divisor(cofactors), target)[0]
    best, least = divisor, np.inf
    for _ in range(_MAX_STEPS):
        product = by_divisor(cofactors)
        residual = target - product @ divisor
        distance = float(np.linalg.norm(residual))
        if not distance < 0.99 * least:
            break
        best, least = divisor, distance
        by_cofactors = block_diag(*(_times(divisor, len(x) - degree) for x in given))
        # The last row keeps the scale of the divisor, which the product leaves free.
        jacobian = np.block([[product, by_cofactors], [divisor.conj(), 0 * cofactors]])
        step = np.linalg.lstsq(jacobian, np.append(residual, 0))[0]
        divisor, cofactors = divisor + step[: degree + 1], cofactors + step[degree + 1 :]
    return best, least
