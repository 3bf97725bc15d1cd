"""The gains k at which D(s) + k·N(s)·exp(−τs) is stable, for coprime real D and N, deg N < deg D.

A root lies at 0 for k = −D(0)/N(0), and at iω where k(ω) = −D(iω)·exp(iωτ)/N(iω) is real: for
k = 0, or where the phase φ(ω) of k(ω) is a multiple of π. Since ds = d log k / (log k)'(s), such a
pair of roots moves to the right as |k| grows exactly if φ' > 0.

Both φ' and the derivative of |k|² are rational in ω. Their zeros cut the axis into pieces on which
φ and |k| are monotone. No crossing lies at such a cut, since by Lindemann's theorem exp(iωτ) is not
algebraic for an algebraic ω ≠ 0. So all these crossings are simple, and each piece gives its own in
the order of |k|. Only finitely many have φ' < 0. Once more roots are on the right than those can
bring back, no larger gain is stable.

Beside k = 0 and the gain with a root at 0, roots may be multiple. There the number on the right is
counted anew, from the crossings in the delay. The root 0 has an order of at most deg D + deg N + 1,
which is one more than the degree of the numerator of (log k)'.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count, pairwise
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_poly

from polymat_stability.parameters.delays.crossings import (
    DelayFactor,
    floor_of,
    on_axis,
    positive_roots,
)
from polymat_stability.parameters.reals.algebraic import in_ball, simplest_between
from polymat_stability.parameters.reals.isolation import (
    Unsure,
    ends_of,
    narrowed,
    sign_of,
    spanning,
)
from polymat_stability.roots.counts import to_fmpq


class Limit(NamedTuple):
    """A gain with roots at ±iω. It is `exact` if they are at 0, and has no `direction` then."""

    gain: arb
    omega: arb
    direction: int
    exact: Fraction | None = None


class Loop:
    """The loop, with what does not depend on the working precision."""

    def __init__(self, bottom: fmpz_poly, top: fmpz_poly, delay: Fraction) -> None:
        self._bottom, self._top, self._delay = bottom, top, to_fmpq(delay)
        mirror = fmpz_poly([0, -1])
        product = bottom * top(mirror)
        # The factor that is even or odd has a phase of 0 or π/2, up to multiples of π.
        mirrored = product.gcd(product(mirror))
        self._turning, self._start = product // mirrored, fmpq(mirrored.degree() % 2, 2)
        a, b = on_axis(self._turning)
        rising = (a * a + b * b) * self._delay.p + self._delay.q * (
            a * b.derivative() - b * a.derivative()
        )
        above, below = (sum((x * x for x in on_axis(y)), fmpz_poly()) for y in (bottom, top))
        growing = above.derivative() * below - above * below.derivative()
        self._cuts, samples = positive_roots(rising, growing)
        self._trends = [(rising(x) > 0, growing(x) > 0) for x in map(to_fmpq, samples)]

    def stable_spans(self, side: int) -> Iterator[tuple[Limit | None, Limit]]:
        """Yield the ends of each open interval of gains with one sign, from 0 (None) outward."""
        phase = _Phase(self._turning, self._delay, self._start)
        runs = [(x for x in run if sign_of(x.gain) == side) for run in self._runs(phase)]
        regained = 0
        sources: list[Iterator[Limit]] = []
        for run, (is_rising, _) in zip(runs, self._trends, strict=True):
            if is_rising:
                sources.append(iter(run))
            else:
                sources.append(iter(falling := list(run)))
                regained += 2 * len(falling)
        order = self._bottom.degree() + self._top.degree() + 1
        if side * self._bottom[0] * self._top[0] < 0:
            static = Fraction(-int(self._bottom[0]), int(self._top[0]))
            sources.append(iter([Limit(arb(to_fmpq(static)), arb(0), 0, static)]))
            regained += order
        last, right = None, 0
        for limit in _in_order(sources):
            if last is None or last.exact is not None:
                right = self._right_between(arb(0) if last is None else last.gain, limit.gain)
            if right > regained:
                return
            if not right:
                yield last, limit
            right, last = right + 2 * limit.direction, limit
            regained -= {1: 0, 0: order, -1: 2}[limit.direction]

    def _right_between(self, first: arb, second: arb) -> int:
        (_, low), (high, _) = sorted([ends_of(first), ends_of(second)])
        gain = simplest_between((3 * low + high) / 4, (low + 3 * high) / 4)
        factor = DelayFactor([self._bottom * gain.denominator, self._top * gain.numerator])
        return factor.right_at(arb(self._delay))

    def _runs(self, phase: _Phase) -> Iterator[Iterator[Limit]]:
        """Yield the crossings of each piece, by growing |k|."""
        cuts = [arb(0), *map(in_ball, self._cuts), None]
        for (start, stop), (is_rising, is_growing) in zip(
            pairwise(cuts), self._trends, strict=True
        ):
            assert start is not None
            below, above = phase.levels_beside(start)
            levels: Iterable[int] = count(above)
            if stop is not None:
                last_below, last_above = phase.levels_beside(stop)
                levels = range(above, last_above) if is_rising else range(below, last_below, -1)
                levels = levels if is_growing else levels[::-1]
            yield self._run(phase, levels, (start, stop), 1 if is_rising else -1)

    def _run(
        self, phase: _Phase, levels: Iterable[int], piece: tuple[arb, arb | None], direction: int
    ) -> Iterator[Limit]:
        for level in levels:
            omega = phase.solve(level, *piece, direction)
            s = acb(0, omega)
            gain = -acb_poly(self._bottom)(s) * (s * self._delay).exp() / acb_poly(self._top)(s)
            yield Limit(gain.real, omega, direction)


class _Phase:
    """φ/π, up to a constant integer, as a continuous function of ω ≥ 0."""

    def __init__(self, turning: fmpz_poly, delay: fmpq, start: fmpq) -> None:
        self._roots: Any = turning.complex_roots()
        self._delay, self._start = delay, start

    def __call__(self, omega: arb) -> arb:
        angles = (k * ((root.imag - omega) / root.real).atan() for root, k in self._roots)
        return sum(angles, omega * self._delay) / arb.pi() + self._start

    def levels_beside(self, omega: arb) -> tuple[int, int]:
        """Return the nearest integers strictly below and above the phase."""
        if omega.is_zero():
            return (0, 1) if self._start else (-1, 1)
        floor = floor_of(self(omega))
        return floor, floor + 1

    def solve(self, level: int, start: arb, stop: arb | None, direction: int) -> arb:
        """Enclose the frequency at which the phase has a level, on a piece where it is monotone."""

        def excess(omega: arb) -> arb:
            return direction * (self(omega) - level)

        low = to_fmpq(ends_of(start)[1])
        high = low + 1 / self._delay if stop is None else to_fmpq(ends_of(stop)[0])
        while stop is None and sign_of(excess(arb(high))) < 0:
            low, high = high, 2 * high
        if not low:
            low = high / 2
            while sign_of(excess(arb(low))) > 0:
                low, high = low / 2, low
        return spanning(*narrowed(excess, (low, high), ctx.prec // 3))


def _in_order(sources: list[Iterator[Limit]]) -> Iterator[Limit]:
    """Merge by |k|, and prove each gain to be strictly before the next."""
    heads = {at: head for at, x in enumerate(sources) if (head := next(x, None)) is not None}
    while True:  # the last piece has no end
        at = min(heads, key=lambda at: abs(heads[at].gain.mid()))
        first = heads.pop(at)
        if (head := next(sources[at], None)) is not None:
            heads[at] = head
        if not all(abs(other.gain) > abs(first.gain) for other in heads.values()):
            raise Unsure
        yield first
