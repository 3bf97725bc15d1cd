"""Proves that a polynomial is positive on a box, or finds a point where it is not.

On a box a polynomial is a weighted mean of its Bernstein coefficients, and those at the corners are
its values there. Each point has a positive weight on the corners of the face that it lies inside.
So it is positive if no coefficient is negative and all corners are positive. Halving the box
brings the coefficients closer to the values. All arithmetic is in integers.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np
from flint import fmpz_poly

from polymat_stability.parameters.characteristic import symbols_of
from polymat_stability.parameters.reals.algebraic import simplest_between
from polymat_stability.roots.counts import to_fmpq
from polymat_stability.verified.rounding import Array

Box = tuple[tuple[Fraction, Fraction], ...]
Point = tuple[Fraction, ...]

TOO_CLOSE: Point = ()
"""What a search yields where even the smallest boxes do not decide."""

MAX_HALVINGS = 128
"""How often an interval is halved."""


def coefficient_count(polynomial: Any) -> int:
    """Return the number of Bernstein coefficients."""
    return math.prod(int(degree) + 1 for degree in polynomial.degrees())


def simple_point(box: Box) -> Point:
    """Return a point near the middle that is easy to write."""
    return tuple(simplest_between((3 * a + b) / 4, (a + 3 * b) / 4) for a, b in box)


def search(polynomial: Any, box: Box, left_out: Mapping[int, Fraction]) -> Iterator[Point | None]:
    """Yield None for each box examined, and a point as soon as the value there is not positive.

    If it yields nothing else, the polynomial is positive on the whole box, except perhaps on the
    faces in `left_out`. That has, for some parameters, one end of their interval.
    """
    axes, order = symbols_of(polynomial), count()
    values = _coefficients(polynomial, box, axes)
    # The box with the lowest bound comes first. The integers of each are scaled by 2^shift.
    queue: list[tuple[Fraction, int, Array, int, Box]] = [
        (Fraction(0), next(order), values, 0, box)
    ]
    while queue:
        *_, values, shift, part = heapq.heappop(queue)
        yield None
        middle = simple_point(part)
        ends = [
            [(at, x) for at, x in zip((0, -1), part[k], strict=True) if left_out.get(k) != x]
            for k in axes
        ]
        corners = values[np.ix_(*([at for at, _ in pair] for pair in ends))]
        if corners.min() <= 0:
            lowest = np.unravel_index(corners.argmin(), corners.shape)
            found = {k: pair[at][1] for k, pair, at in zip(axes, ends, lowest, strict=True)}
            yield tuple(found.get(k, x) for k, x in enumerate(middle))
            return
        if values.min() >= 0:
            continue
        # Halving never reaches a point such as 1/3, where the polynomial may just touch zero.
        if polynomial(*map(to_fmpq, middle)) <= 0:
            yield middle
            return
        # Curvature keeps the coefficients from the values. Without any, take the widest side.
        bends = [abs(np.diff(values, 2, at)).max(initial=0) for at in range(len(axes))]
        widths = [(part[k][1] - part[k][0]) / (box[k][1] - box[k][0]) for k in axes]
        *_, axis = max(zip(bends, widths, range(len(axes)), strict=True))
        (low, high), k = part[axes[axis]], axes[axis]
        if widths[axis] * 2**MAX_HALVINGS <= 1:
            yield TOO_CLOSE
            continue
        shift += values.shape[axis] - 1
        intervals = (low, (low + high) / 2), ((low + high) / 2, high)
        for half, interval in zip(_halves(values, axis), intervals, strict=True):
            smaller = (*part[:k], interval, *part[k + 1 :])
            heapq.heappush(
                queue, (Fraction(half.min(), 2**shift), next(order), half, shift, smaller)
            )


def _coefficients(polynomial: Any, box: Box, axes: Sequence[int]) -> Array:
    """Return a positive multiple of the Bernstein coefficients of an integer polynomial."""
    degrees = [int(polynomial.degrees()[k]) for k in axes]
    values = np.zeros([degree + 1 for degree in degrees], object)
    for powers, number in polynomial.terms():
        values[tuple(int(powers[k]) for k in axes)] = int(number)
    for axis, (k, n) in enumerate(zip(axes, degrees, strict=True)):
        scale = math.lcm(box[k][0].denominator, box[k][1].denominator)
        low, high = (int(end * scale) for end in box[k])
        # Coefficient j of x^m is the mean of the products of m among j highs and n − j lows.
        common = math.lcm(*(math.comb(n, m) for m in range(n + 1)))
        sums = (fmpz_poly([1, high]) ** j * fmpz_poly([1, low]) ** (n - j) for j in range(n + 1))
        change = np.array([[int(row[m]) for m in range(n + 1)] for row in sums], object)
        change *= np.array(
            [common // math.comb(n, m) * scale ** (n - m) for m in range(n + 1)], object
        )
        values = np.moveaxis(np.tensordot(change, values, (1, axis)), 0, axis)
    return values


def _halves(values: Array, axis: int) -> tuple[Array, Array]:
    """Apply de Casteljau's algorithm, with sums for means: both results are 2^degree too large."""
    work, lower, upper = np.moveaxis(values, axis, 0), [], []
    for remaining in reversed(range(len(work))):
        lower.append(work[:1] << remaining)
        upper.append(work[-1:] << remaining)
        work = work[:-1] + work[1:]
    first, second = (np.moveaxis(np.concatenate(x), 0, axis) for x in (lower, upper[::-1]))
    return first, second
