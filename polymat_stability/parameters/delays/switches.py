"""The delays at which an equation is stable, from the crossings of its factors in their order.

The sweep ends: the sum of direction·ω over all crossings is the integral of the number of roots w
in the disc, which is not negative. In any span of T, a crossing happens its length times ω/2π
times, to within 1. So the number of roots on the right never again falls by more than twice the sum
of |direction|. It grows without bound unless that integral, and with it each direction, is zero.

Two crossings may have the same delay, which no precision separates. If their frequencies are as a
to b, the delays are equal exactly if b·φ1 = a·φ2 for their whole lags φ. Then the algebraic numbers
exp(−i·b·φ1) and exp(−i·a·φ2) are equal; and otherwise Liouville's inequality keeps them apart.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq_poly, fmpz_poly

from polymat import LimitError, PreconditionError
from polymat._support.advice import argument
from polymat._support.notes import note
from polymat_stability.parameters.delays.crossings import Crossing, DelayFactor
from polymat_stability.parameters.family import resultant, transposed
from polymat_stability.parameters.reals.algebraic import is_root, simplest_between
from polymat_stability.parameters.reals.isolation import Unsure, ends_of
from polymat_stability.roots.counts import to_fmpq

MAX_SWITCHES = 20_000
"""The crossings of the axis that one question follows."""


def _bounded(name: str) -> str:
    return f"bound the delay, as with {argument('assume', f'{name} < 100')}"


@note
def touches_forever(name: str, first: float, period: float) -> str:
    return (
        f"it is stable for every delay except where roots touch the axis, as at {name} = "
        f"{first:.9g} + {period:.9g}*n. That makes infinitely many intervals: {_bounded(name)}"
    )


@note
def too_many_switches(name: str, limit: int) -> str:
    return f"roots cross the axis more often than the limit of {limit:,} times: {_bounded(name)}"


class Part(NamedTuple):
    """A factor in w^`step`, where w = exp(−`unit`·T·s)."""

    factor: DelayFactor
    step: int
    unit: Fraction


class Switch(NamedTuple):
    """One crossing at one of its delays."""

    crossing: Crossing
    part: Part
    turns: int
    delay: arb

    @staticmethod
    def of(crossing: Crossing, part: Part, turns: int) -> Switch:
        """Enclose the delay."""
        return Switch(crossing, part, turns, crossing.delay(turns) / to_fmpq(part.step * part.unit))

    def following(self) -> Switch:
        """Return the same crossing, one period later."""
        return Switch.of(self.crossing, self.part, self.turns + 1)


def stable_spans(
    parts: Sequence[Part], name: str, limit: Fraction | None
) -> Iterator[tuple[list[Switch], list[Switch]]]:
    """Yield the switches at both ends of each open interval that begins below the limit.

    The list is empty for an end at infinity. At 0 it has the switches with `turns` −1.
    """
    right, pending = 0, []
    for part in parts:
        crossings = part.factor.crossings()
        right += part.factor.right_at_first(crossings)
        pending += [Switch.of(crossing, part, 0) for crossing in crossings]
    most_regained = 2 * sum(abs(x.crossing.direction) for x in pending)
    last = [Switch.of(x.crossing, x.part, -1) for x in pending if x.crossing.is_at_zero]
    if not pending:
        yield from [] if right else [([], [])]
        return
    if not (right or most_regained) and limit is None:
        first, period = float(pending[0].delay), pending[0].following().delay - pending[0].delay
        raise PreconditionError(touches_forever(name, first, float(period)))
    for _ in range(MAX_SWITCHES):
        if right > most_regained:
            return
        earliest = min(pending, key=lambda x: x.delay.mid())
        group = [x for x in pending if not x.delay > earliest.delay]
        directions = [x.crossing.direction for x in group]
        # The order of switches that are too close to tell matters only near stability.
        may_be_stable = right + 2 * sum(min(x, 0) for x in directions) <= 0
        if may_be_stable and not all(x is earliest or _coincide(x, earliest) for x in group):
            raise Unsure
        if not right:
            yield last, group
        if limit is not None and earliest.delay > to_fmpq(limit):
            return
        right, last = right + 2 * sum(directions), group
        pending = [x if x.delay > earliest.delay else x.following() for x in pending]
        if not all(x.delay > passed.delay for x in pending for passed in group):
            raise Unsure
    raise LimitError(too_many_switches(name, MAX_SWITCHES))


def _coincide(first: Switch, second: Switch) -> bool:
    """Tell whether two delays are proved equal."""
    one, other = first.crossing, second.crossing
    low, high = ends_of(one.omega / other.omega * (1 + arb(0, 2.0**-100)))
    ratio = simplest_between(low, high)
    # It is the ratio of the frequencies if it maps the second one to a root of the first one's
    # minimal polynomial, and that root is isolated by the first one's bounds.
    scaled = fmpq_poly(list(one.frequency._coefficients))(fmpq_poly([0, to_fmpq(ratio)]))
    bottom, top = (bound / ratio for bound in one.frequency.bounds)
    if not (is_root(other.frequency, scaled.numer()) and bottom <= other.frequency <= top):
        return False
    ratio *= Fraction(first.part.step, second.part.step)
    a, b = ratio.numerator, ratio.denominator
    (degree1, bits1), (degree2, bits2) = (_size_of_roots(x.part.factor) for x in (first, second))
    # A nonzero w1^b − w2^a has degree at most D = d1·d2, and a modulus of 2^(−D·h) or more. Its
    # height h is at most b·h(w1) + a·h(w2) + 1, and d·h(w) is at most the bits of w's polynomial.
    bits = b * bits1 * degree2 + a * bits2 * degree1 + degree1 * degree2
    lag1, lag2 = (x.crossing.lag + 2 * x.turns * arb.pi() for x in (first, second))
    return bool(abs(b * lag1 - a * lag2) < arb(2) ** -bits)


def _size_of_roots(factor: DelayFactor) -> tuple[int, int]:
    """Return the degree, and log2 of the 1-norm, of a polynomial with each w of a crossing.

    At a crossing p(s, w) and p(−s, 1/w) both vanish. They are coprime, since only a_0 has the
    highest power of s. The norm bounds Mahler's measure.
    """
    mirrored = [term(fmpz_poly([0, -1])) for term in reversed(factor.terms)]
    found = resultant(transposed(factor.terms), transposed(mirrored))
    return found.degree(), math.ceil(math.log2(sum(abs(int(x)) for x in found.coeffs()))) + 1
