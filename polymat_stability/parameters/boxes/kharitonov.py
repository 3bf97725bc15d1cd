"""Kharitonov's theorem: four polynomials decide for real coefficients in independent intervals.

Where the coefficients depend on each other, the intervals hold more than the family, so the four
still prove stability, but no longer refute it.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from polymat_stability.parameters.boxes.bernstein import Box, Point
from polymat_stability.parameters.characteristic import Characteristic
from polymat_stability.parameters.reals.isolation import to_fraction
from polymat_stability.regions.images import LEFT, is_stable_in


def _takes_upper_end(power: int, variant: int) -> bool:
    """The pattern is low, low, high, high, in its four rotations."""
    return (power + variant) % 4 >= 2


def value_range(polynomial: Any, box: Box) -> tuple[Fraction, Fraction]:
    """Enclose the values, term by term. That is exact if no parameter is in two terms."""
    total_low = total_high = Fraction(0)
    for powers, number in polynomial.terms():
        values = [to_fraction(number)]
        for (low, high), power in zip(box, map(int, powers), strict=True):
            if power:
                ends = [low**power, high**power, *([Fraction(0)] if low < 0 < high else [])]
                products = [a * b for a in values for b in ends]
                values = [min(products), max(products)]
        total_low, total_high = total_low + values[0], total_high + values[-1]
    return total_low, total_high


def is_enclosed_by_stable(polynomial: Characteristic, box: Box) -> bool:
    """Try to prove that all roots are on the left, and the degree stays, on the whole box."""
    if not polynomial.is_real:
        return False
    ranges = [value_range(coefficient, box) for coefficient in polynomial.real]
    return ranges[-1][0] * ranges[-1][1] > 0 and all(
        is_stable_in(
            [ends[_takes_upper_end(power, variant)] for power, ends in enumerate(ranges)],
            [0] * len(ranges),
            LEFT,
        )
        for variant in range(4)
    )


def extreme_corners(polynomial: Characteristic, box: Box) -> list[Point]:
    """Return four corners. For independent, linear coefficients they give the four polynomials."""
    corners = []
    for variant in range(4):
        corner = [low for low, _ in box]
        for power, coefficient in enumerate(polynomial.real):
            for powers, number in coefficient.terms():
                for index in (k for k, exponent in enumerate(powers) if exponent):
                    corner[index] = box[index][_takes_upper_end(power, variant) == (number > 0)]
        corners.append(tuple(corner))
    return corners
