"""Exact counts for many small matrices at once, by Routh's rule on arrays of integers.

Nothing is rounded: the arrays hold Python's integers. A member whose table has a zero pivot gets no
counts here, and is left to the general routes.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from operator import mul
from typing import Any

import numpy as np

from polymat._support.minors import by_minors
from polymat_stability.parameters.characteristic import Characteristic
from polymat_stability.parameters.hurwitz import hurwitz_minors
from polymat_stability.regions.images import half_plane_image, times_conjugate
from polymat_stability.regions.shapes import Region
from polymat_stability.verdict import Inertia
from polymat_stability.verified.rounding import Array

Counts = list[Inertia | None]


def is_small(size: int, degree: int) -> bool:
    """Tell whether a batch of such matrices is quicker than a proof for each."""
    return size > 0 and 0 < size * degree <= 24 and size * size * degree <= 50


def counts_at(
    polynomial: Characteristic, region: Region, points: Sequence[Sequence[Fraction]]
) -> Counts:
    """Count at each of some points, which have a value for every parameter."""
    parts = *polynomial.real, *polynomial.imag
    scale = math.lcm(*(int(x.q) for part in parts for x in part.coeffs()))
    # Clearing the denominators of a point multiplies its polynomial by a positive number.
    tables = []
    for index, values in enumerate(zip(*points, strict=True)):
        degree = max(int(part.degrees()[index]) for part in parts)
        tops = np.array([x.numerator for x in values], object)
        bottoms = np.array([x.denominator for x in values], object)
        used = {int(powers[index]) for part in parts for powers in part.monoms()}
        tables.append({k: tops**k * bottoms ** (degree - k) for k in used})
    totals = np.zeros((len(parts), len(points)), object)
    for total, part in zip(totals, parts, strict=True):
        for powers, number in part.terms():
            factors = (table[int(k)] for table, k in zip(tables, powers, strict=True))
            total += math.prod(factors, start=int((number * scale).p))
    return _counts(totals[: len(polynomial.real)], totals[len(polynomial.real) :], region)


def counts_of_floats(stack: Array, region: Region) -> Counts:
    """Count for real, finite doubles, indexed by member, power, row and column."""
    fractions, exponents = np.frexp(stack)
    # A power of two for each member makes its entries integers, and moves no eigenvalue.
    exponents = np.where(stack == 0, exponents.max(), exponents)
    shifts = exponents - exponents.min(axis=(1, 2, 3), keepdims=True)
    whole = np.ldexp(fractions, 53).astype(np.int64).astype(object) << shifts.astype(object)
    rows = [{k: x for k, x in enumerate(row) if x.any()} for row in whole.transpose(2, 3, 1, 0)]
    determinant = by_minors(rows, _convolve)
    if determinant is None:
        return [None] * len(stack)
    return _counts(determinant, np.zeros_like(determinant), region)


def _convolve(first: Array, second: Array) -> Array:
    product = np.zeros((len(first) + len(second) - 1, first.shape[1]), object)
    for power, coefficient in enumerate(second):
        product[power : power + len(first)] += first * coefficient
    return product


def _counts(real: Array, imag: Array, region: Region) -> Counts:
    """Count for polynomials indexed by power and member."""
    is_nonzero = (real != 0) | (imag != 0)
    degrees = (is_nonzero * np.arange(len(real))[:, None]).max(axis=0)
    results: Counts = [None] * real.shape[1]
    for degree in np.unique(degrees[degrees > 0]).tolist():
        members = np.flatnonzero(degrees == degree)
        kept = np.ix_(np.arange(degree + 1), members)
        image = half_plane_image(list(real[kept]), list(imag[kept]), region)
        repeats = 2 if np.any(image[1]) else 1
        changes = _sign_changes(times_conjugate(*image) if repeats == 2 else image[0])
        known = [Inertia(degree - right, right, 0) for right in range(degree + 1)]
        for member, count in zip(members.tolist(), changes.tolist(), strict=True):
            results[member] = known[count // repeats] if count >= 0 else None
    return results


def _sign_changes(coefficients: Sequence[Array]) -> Array:
    """Return those of the first column a(n), Δ1, Δ2/Δ1, …, a(0); or −1 if it has a zero."""

    def signs(values: Array) -> Array:
        return np.sign(values).astype(np.int8)

    def divide(top: Array, bottom: Array) -> Any:
        return top // np.where(bottom == 0, 1, bottom)

    minors = map(signs, hurwitz_minors(coefficients, mul, divide))
    ratios = (a * b for a, b in pairwise([np.ones(1, np.int8), *minors]))
    column = np.array([signs(coefficients[-1]), *ratios, signs(coefficients[0])])
    return np.where(column.all(axis=0), (column[1:] != column[:-1]).sum(axis=0), -1)
