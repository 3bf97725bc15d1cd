"""The polynomials in the parameters whose signs decide whether all roots are on the left."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

from polymat_stability.parameters.budget import Budget
from polymat_stability.parameters.characteristic import Characteristic
from polymat_stability.roots.counts import along_axis

Operation = Callable[[Any, Any], Any]


def cross_row(upper: Sequence[Any], lower: Sequence[Any], multiply: Operation) -> list[Any]:
    """Return the next row of Routh's table, times the first entry of the lower row."""
    pairs = zip_longest(upper[1:], lower[1:], fillvalue=upper[0] * 0)
    return [multiply(lower[0], a) - multiply(upper[0], b) for a, b in pairs]


def hurwitz_minors(
    coefficients: Sequence[Any], multiply: Operation, divide: Operation
) -> Iterator[Any]:
    """Yield the leading minors Δ1 … Δ(n−1) of the Hurwitz matrix of a real polynomial.

    Row k of Routh's table times Δ(k−1) is a row of minors, so by Sylvester's identity the division
    by Δ(k−3) is exact. Nothing holds after a minor that is zero.
    """
    upper, lower = coefficients[::-1][::2], coefficients[::-1][1::2]
    minors: list[Any] = []
    for _ in range(len(coefficients) - 2):
        if minors:
            row = cross_row(upper, lower, multiply)
            upper, lower = lower, [divide(x, minors[-3]) for x in row] if len(minors) > 2 else row
        minors.append(lower[0])
        yield lower[0]


def _sturm_leaders(polynomial: Characteristic, multiply: Operation) -> Iterator[Any]:
    """Yield the leading coefficients of Sturm's chain for a complex polynomial, up to squares.

    Turn f(iω) into p + iq with a positive leading coefficient. All n roots are on the left exactly
    if the Cauchy index of −q/p is n: if the chain of p and −q has every degree, and begins with a
    positive coefficient at each. Its members are subresultants, and the last is the resultant.
    """
    real, imag = polynomial.real, polynomial.imag
    a, b = real[-1], imag[-1]
    p, q = along_axis(
        [multiply(x, a) + multiply(y, b) for x, y in zip(real, imag, strict=True)],
        [multiply(y, a) - multiply(x, b) for x, y in zip(real, imag, strict=True)],
        -polynomial.degree,
    )
    upper, lower, square = list(p[::-1]), [-x for x in q[::-1][1:]], polynomial.ring.constant(1)
    while lower:
        yield lower[0]
        half = cross_row(upper, lower, multiply)
        # Two steps of the division: what is left of −lower[0]²·upper modulo lower.
        upper, lower = lower, [x / square for x in cross_row(lower, half, multiply)]
        square = multiply(upper[0], upper[0])


def deciding_minors(polynomial: Characteristic, budget: Budget) -> list[Any] | None:
    """Return Δ1 … Δ(n−1), or their n counterparts for complex coefficients.

    It is None if one is identically zero: then no value is stable unless the degree drops.
    """
    if polynomial.is_real:
        sequence = hurwitz_minors(polynomial.real, budget.multiply, lambda a, b: a / b)
    else:
        sequence = _sturm_leaders(polynomial, budget.multiply)
    minors = []
    for minor in sequence:
        if not minor:
            return None
        minors.append(minor)
    return minors


def edge_polynomials(polynomial: Characteristic, budget: Budget) -> list[Any] | None:
    """Return irreducible polynomials of which one vanishes wherever stability changes.

    Where one vanishes, the degree drops, or there are roots on the axis or mirrored in it: by
    Orlando's formula, Δ(n−1) is a multiple of the product of all sums of two roots. The result is
    None if no value is stable unless the degree drops.
    """
    guards = [polynomial.content()]
    for factor in polynomial.factors():
        minors = deciding_minors(factor, budget)
        if minors is None or not (factor.real[0] or factor.imag[0]):
            return None
        at_zero = [factor.real[0]] if factor.is_real else []
        guards += [factor.leading(), *at_zero, *minors[-1:]]
    found = {str(factor): factor for guard in guards for factor, _ in guard.factor()[1]}
    return sorted(found.values(), key=len)
