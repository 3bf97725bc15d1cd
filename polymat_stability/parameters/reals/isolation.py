"""The real roots of a polynomial whose coefficients are balls, by Sturm's theorem.

A sign is used only if it holds for the whole ball, so each result holds for every polynomial in the
ball. Where a sign is in doubt, the caller gets `Unsure`, and may try a higher working precision.
Arb's own method isolates the complex roots too, and takes ten times as long at degree 200.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeVar

from flint import arb, arb_poly, ctx, fmpq

Bounds = tuple[fmpq, fmpq]
Result = TypeVar("Result")

_PRECISIONS = [2**k for k in range(9, 17)]


class Unsure(ArithmeticError):
    """The working precision does not decide a sign."""


def at_enough_precision(compute: Callable[[], Result], scale: int = 1) -> Result:
    """Repeat a computation at ever higher precisions, as long as it is `Unsure`."""
    for precision in _PRECISIONS:
        try:
            with ctx.workprec(precision * scale):
                return compute()
        except Unsure:
            continue
    raise Unsure


def in_balls(coefficients: Sequence[Any]) -> arb_poly:
    """Return a polynomial with integer coefficients at the working precision."""
    return arb_poly(list(coefficients)) * 1


def to_fraction(number: Any) -> Fraction:
    """Return a fraction of FLINT's as Python's."""
    return Fraction(int(number.p), int(number.q))


def as_fractions(bounds: Bounds) -> tuple[Fraction, Fraction]:
    """Return bounds in a type that can be pickled."""
    return to_fraction(bounds[0]), to_fraction(bounds[1])


def ends_of(ball: arb) -> tuple[Fraction, Fraction]:
    """Return the exact ends of a finite ball."""
    middle, radius = (
        int(mantissa) * Fraction(2) ** int(exponent)
        for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return middle - radius, middle + radius


def spanning(low: fmpq, high: fmpq) -> arb:
    """Return a ball that holds an interval."""
    return arb(low).union(arb(high))


def sign_of(ball: arb) -> int:
    """Return the sign that the whole ball has."""
    if not (ball > 0 or ball < 0):
        raise Unsure
    return 1 if ball > 0 else -1


def _log2(number: fmpq) -> int:
    """Return the binary logarithm of a positive number, to within 1."""
    return int(number.p.bit_length() - number.q.bit_length())


def real_root_bounds(polynomial: arb_poly, sides: tuple[int, ...] = (-1, 1)) -> list[Bounds]:
    """Isolate the roots on the given sides of 0. No root may be multiple, or 0."""
    coefficients: list[Any] = polynomial.coeffs()
    largest, smallest = _root_exponent(coefficients), -_root_exponent(coefficients[::-1])
    chain, found = _Chain(polynomial), []
    for side in sides:
        ends = [fmpq(2) ** smallest, fmpq(2) ** largest]
        pending = [[(x, chain.changes(side * x)) for x in ends]]
        while pending:
            (low, before), (high, after) = ends_here = pending.pop()
            if before == after:
                continue
            if abs(before - after) == 1 and high <= 2 * low:
                found.append((low, high) if side > 0 else (-high, -low))
                continue
            if _log2(high / (high - low)) > ctx.prec:
                raise Unsure
            octaves = _log2(high) - _log2(low)
            middle = low * 2 ** (octaves // 2) if octaves > 2 else (low + high) / 2
            split = middle, chain.changes(side * middle)
            pending += [ends_here[0], split], [split, ends_here[1]]
    return sorted(found)


def _root_exponent(coefficients: list[arb]) -> int:
    """Return e with 2^e above the modulus of each root, which is ≤ 2·max |a_k/a_n|^(1/(n−k))."""
    *lower, leading = coefficients
    sign_of(leading)
    exponents = []
    for distance, coefficient in enumerate(reversed(lower), start=1):
        mantissa, exponent = (coefficient / leading).abs_upper().man_exp()
        if mantissa:
            exponents.append(-(-int(mantissa.bit_length() + exponent) // distance))
    return max(exponents, default=0) + 2


class _Chain:
    """Sturm's chain, kept as its quotients: p[k−1] = q[k]·p[k] − p[k+1]."""

    def __init__(self, polynomial: arb_poly) -> None:
        first, second, self.quotients = polynomial, polynomial.derivative(), []
        while True:
            if second.degree() < 0:
                raise Unsure
            sign_of(second[second.degree()])
            quotient, remainder = divmod(first, second)
            self.quotients.append(quotient)
            if second.degree() == 0:
                break
            first, second = second, -remainder
        self.last = second[0]

    def changes(self, point: fmpq) -> int:
        """Count the changes of sign at a point."""
        x, values = arb(point), [arb(0), self.last]
        for quotient in reversed(self.quotients):
            values.append(quotient(x) * values[-1] - values[-2])
        # Between opposite signs, any value makes one change.
        signs = [
            sign_of(value)
            for at, value in enumerate(values[1:], start=1)
            if not (0 in value and at + 1 < len(values) and values[at - 1] * values[at + 1] < 0)
        ]
        return sum(a != b for a, b in pairwise(signs))


def narrowed(polynomial: Callable[[arb], arb], bounds: Bounds, bits: int) -> Bounds:
    """Narrow the bounds of a simple root to a relative width of 2^−bits.

    The secant picks one of 2^depth cells, and the depth doubles while it picks the right one. This
    is Abbott's quadratic interval refinement.
    """
    low, high = bounds
    at_low, at_high, depth = polynomial(arb(low)), polynomial(arb(high)), 1
    while (missing := bits + 2 + _log2((high - low) / min(abs(low), abs(high)))) > 0:
        depth = min(depth, missing)
        share = at_low / (at_low - at_high)
        if not share.is_finite():
            raise Unsure
        mantissa, exponent = share.mid().man_exp()
        cell: Any = min(max((mantissa * fmpq(2) ** (exponent + depth)).floor(), 0), 2**depth - 1)
        step = (high - low) / 2**depth
        start, stop = low + cell * step, low + (cell + 1) * step
        at_start, at_stop = polynomial(arb(start)), polynomial(arb(stop))
        if sign_of(at_start) != sign_of(at_low):
            high, at_high, depth = start, at_start, max(depth // 2, 1)
        elif sign_of(at_stop) == sign_of(at_low):
            low, at_low, depth = stop, at_stop, max(depth // 2, 1)
        else:
            low, at_low, high, at_high, depth = start, at_start, stop, at_stop, 2 * depth
    return low, high
