"""Newton's iteration for W~·W = B on stacks of coefficients (Wilson; Ježek and Kučera).

From any stable W with the right column degrees, the steps stay stable and converge if B is positive
definite on the boundary: quadratically in the end.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyfromroots

from polymat.fields import Array
from polymat.numerical.parahermitian.lyapunov import SymmetricEquation, adjoint, product

MAX_STEPS = 120
MAX_RESIDUAL = 1e-10
"""Of `relative_error`."""


class Factor(NamedTuple):
    """A stable W, its eigenvalues, and the `relative_error` of W~·W."""

    stack: Array
    eigenvalues: Array
    error: float


def newton_factor(sides: Array, degrees: Sequence[int], *, circle: bool) -> Factor | None:
    """Return the best stable iterate, or None if none has a small residual."""
    best: Factor | None = None
    with suppress(np.linalg.LinAlgError):
        stack = _first_guess(sides, degrees, circle)
        for _ in range(MAX_STEPS):
            equation = SymmetricEquation(stack, degrees, circle=circle)
            values = equation.eigenvalues
            if not (abs(values) < 1 if circle else values.real < 0).all():
                break
            residual = sides - product(adjoint(stack, circle=circle), stack)
            error = relative_error(residual, abs(stack).max(axis=1), values, circle=circle)
            has_settled = best is not None and not error < 0.7 * best.error
            if error <= MAX_RESIDUAL and (best is None or error < best.error):
                best = Factor(stack, values, error)
            if has_settled:
                break
            stack = stack + equation.solve(residual)
    return best


def relative_error(
    residual: Array, sizes: Array, eigenvalues: Array, *, circle: bool, power: float = 1
) -> float:
    """Compare each entry (k, q) of a residual with the product of two polynomials.

    They are columns k and q of `sizes`, to the `power`: usually the sizes of the columns of W. For
    the axis, they are compared on circles at the scale of every eigenvalue, so that the result does
    not depend on the units of s and of the unknowns, and slow modes count as much as fast ones.
    """
    logs = np.log(abs(eigenvalues[eigenvalues != 0])) if eigenvalues.any() else np.zeros(1)
    radii = np.zeros(1) if circle else np.arange(logs.min() - 3, logs.max() + 4)
    columns = power * _log_sizes(sizes, radii)
    ratios = _log_sizes(abs(residual), radii) - columns[:, :, None] - columns[:, None, :]
    return float(np.exp(ratios.max()))


def _log_sizes(sizes: Array, log_radii: Array) -> Array:
    """Return the logarithm of the largest term of each polynomial, at each radius."""
    logs, powers = np.log(sizes).T, np.arange(len(sizes))
    return np.array([(logs + powers * radius).max(axis=-1).T for radius in log_radii])


def _first_guess(sides: Array, degrees: Sequence[int], circle: bool) -> Array:
    """Return a diagonal W whose entries have about the right size all along the boundary."""
    stack = np.zeros((max(degrees) + 1, *sides.shape[1:]), sides.dtype)
    for k, degree in enumerate(degrees):
        sizes = abs(sides[:, k, k])
        if circle:
            stack[degree, k, k] = np.sqrt(sizes[degree])
        else:
            monic = _with_moduli(_tropical_roots(sizes[: 2 * degree + 1 : 2]))
            stack[: degree + 1, k, k] = np.sqrt(sizes[2 * degree]) * monic
    return stack


def _with_moduli(moduli: Array) -> Array:
    """Return a monic stable polynomial, with its roots in pairs at Butterworth's angles."""
    count = len(moduli)
    angles = np.pi * (np.arange(count // 2) + 0.5) / max(count, 1)
    pairs = np.sqrt(moduli[: count - 1 : 2] * moduli[1::2]) * 1j * np.exp(1j * angles)
    return polyfromroots([*pairs, *pairs.conj(), *-moduli[2 * len(pairs) :]]).real


def _tropical_roots(sizes: Array) -> Array:
    """Estimate the moduli of the roots in s from the coefficients of s², by Newton's polygon."""
    if not sizes[0]:
        raise np.linalg.LinAlgError
    logs = np.log(sizes)
    corners = [0]
    while (last := corners[-1]) < len(logs) - 1:
        slopes = (logs[last + 1 :] - logs[last]) / np.arange(1, len(logs) - last)
        corners.append(last + 1 + int(slopes.argmax()))
    halves = [
        (logs[a] - logs[b]) / (2 * (b - a)) for a, b in pairwise(corners) for _ in range(a, b)
    ]
    return np.exp(halves)
