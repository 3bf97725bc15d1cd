"""A Newton step for many eigenvalues at once, with residuals in more than double precision.

For right and left vectors x and y, the step is ``y* F(λ) x / y* F′(λ) x``. It leaves the product of
the errors of x and y, and its size estimates the error that λ had. No scaling of the rows, the
columns or the variable changes it, whereas a norm of the residual sees only the largest entries.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from polymat.fields import Array
from polymat.numerical.tolerances.scaling import magnitudes

# A step beyond this share of the modulus is no improvement, only a sign that the value is lost.
LOST = 0.03
# Eigenvalues closer than this, relative to their modulus, may have their vectors mixed up.
_CLUSTER = 1e-10
# That can decide the side of the imaginary axis only this near to it.
_NEAR_AXIS = 1e-6


class Refined(NamedTuple):
    """Eigenvalues after the step, and two measures of those before it.

    `errors` is the relative size of the step. `backward` is ``|y* F(λ) x|`` over the sum of the
    moduli of its terms: some entry of F must change by that share to make λ and x exact.
    """

    values: Array
    errors: Array
    backward: Array


def refine(stack: Array, values: Array, right: Array, left: Array) -> Refined:
    """Improve the eigenvalues of balanced coefficients. Lost ones get large measures, not NaN."""
    with np.errstate(all="ignore"):
        residuals, slopes = _residuals(stack, values, right)
        defects = (left.conj() * residuals).sum(axis=0)
        steps = np.where(defects == 0, 0, defects / (left.conj() * slopes).sum(axis=0))
        terms = sum(abs(term) @ abs(right) * abs(values) ** k for k, term in enumerate(stack))
        backward = np.where(defects == 0, 0, abs(defects) / (abs(left) * terms).sum(axis=0))
        errors = np.where(values == 0, np.inf, abs(steps / values))
        errors[np.isnan(errors)] = np.inf
        refined = np.where(errors < LOST, values - steps, values)
    for cluster in _clusters(values, errors):
        centre, adjoint = values[cluster[0]], left[:, cluster].conj().T
        at_centre = residuals[:, cluster] + slopes[:, cluster] * (centre - values[cluster])
        with suppress(np.linalg.LinAlgError):
            step = np.linalg.solve(adjoint @ slopes[:, cluster], adjoint @ at_centre)
            moved = centre - np.linalg.eigvals(step)
            # The vectors of a Jordan block are dependent, and give no such step.
            if abs(moved - centre).max() <= len(cluster) * _CLUSTER * abs(centre):
                refined[cluster] = moved[np.argsort(moved.imag)]
    return Refined(refined, errors, np.nan_to_num(backward, nan=1, posinf=1))


def _clusters(values: Array, errors: Array) -> list[Array]:
    """Return the indices of each group of nearly equal eigenvalues beside the imaginary axis."""
    near = np.flatnonzero((errors < _CLUSTER) & (abs(values.real) < _NEAR_AXIS * abs(values)))
    near = near[np.argsort(values[near].imag)]
    apart = abs(np.diff(values[near])) > _CLUSTER * abs(values[near[1:]])
    return [group for group in np.split(near, np.flatnonzero(apart) + 1) if len(group) > 1]


def _residuals(stack: Array, values: Array, vectors: Array) -> tuple[Array, Array]:
    """Return F(λ)·x with about 20 more bits than doubles give, and F′(λ)·x.

    Each factor is split into a short head and a tail. Products of heads are exact, and all others
    are so small that their rounding hardly counts (Ozaki, Ogita, Oishi and Rump, 2012).
    """
    bits = (52 - stack.shape[2].bit_length()) // 2
    vector_heads = _head(vectors, magnitudes(vectors).max(axis=0), bits)
    value_heads = _head(values, magnitudes(values), 25)
    high, low, slopes = (np.zeros(vectors.shape, complex) for _ in range(3))
    for term in stack[::-1]:
        slopes = slopes * values + (high + low)
        heads = _head(high, magnitudes(high), 25)
        low = (low + (high - heads)) * values + heads * (values - value_heads)
        term_heads = _head(term, magnitudes(term).max(axis=1, keepdims=True), bits)
        low += (term - term_heads) @ vectors + term_heads @ (vectors - vector_heads)
        first, second = heads * value_heads, term_heads @ vector_heads
        # Knuth's sum with its exact error.
        high = first + second
        added = high - first
        low += (first - (high - added)) + (second - added)
    return high + low, slopes


def _head(values: Array, sizes: Array, bits: int) -> Array:
    """Round to that many bits below the leading bit of `sizes`."""
    unit = np.ldexp(1.0, np.maximum(np.frexp(sizes)[1] - bits, -1000))
    return np.round(values / unit) * unit
