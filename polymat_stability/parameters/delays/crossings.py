"""The number of roots on the right of p(s, exp(−sT)), as a function of the delay T > 0.

Here p = Σ a_k(s) w^k is real, irreducible and retarded: a_0 alone has the highest power of s. And
p(0, 1) ≠ 0. In the closed right half-plane |w| ≤ 1, so the roots there are bounded for all T, and
their number changes only where one lies on the axis.

1. A root iω, ω > 0, needs a root w = exp(−iθ) of p(iω, ·) on the unit circle, and ωT ≡ θ mod 2π.
   For large ω all roots w lie outside the circle. So there are finitely many pairs (ω, θ), and they
   are the roots on the edge of a family in the real parameter ω.
2. By the argument principle, the number on the right is a constant less twice the turns of
   p(iω, exp(−iθ)) along the ray θ = ωT. When the ray passes over a pair, these change by the turns
   around that pair. That is the number of roots w which leave the disc there as ω grows: the
   `direction`. It is the same each time, and holds for multiple and tangential roots too.
3. For small T the number is that of the polynomial with w = (1 − τs)/(1 + τs), if 2τ is below the
   first delay T1 > 0 with a root on the axis. For, on the way from this w to exp(−2τs) through
   exp(−2λτs)·(1 − (1 − λ)τs)/(1 + (1 − λ)τs), still |w| ≤ 1 on the right, and at iω its phase lag
   lies strictly between 0 and ωT1. So no root meets the axis, even if some lie on it at T = 0.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from polymat import Polynomial, PreconditionError
from polymat._support.notes import note
from polymat_stability.parameters.characteristic import Characteristic, univariate
from polymat_stability.parameters.edge.critical import critical_polynomials
from polymat_stability.parameters.edge.members import Member
from polymat_stability.parameters.family import Family
from polymat_stability.parameters.reals.algebraic import (
    RealAlgebraic,
    as_algebraic,
    in_ball,
    real_roots,
    samples_between,
    simplest_between,
)
from polymat_stability.parameters.reals.isolation import Unsure, ends_of, sign_of
from polymat_stability.regions.shapes import Disc
from polymat_stability.roots.counts import along_axis, root_inertia
from polymat_stability.verdict import Inertia

# At this precision, a slope that may still be zero is taken to need more than its sign.
_BITS_OF_SLOPES = 2048


@note
def several_degenerate_crossings(frequency: float) -> str:
    return (
        f"at the frequency {frequency:.6g} several crossings of the axis are multiple or "
        "tangential, and their directions are not proved: change a coefficient a little"
    )


class Crossing(NamedTuple):
    """The roots ±iω, at each delay with ω·T = `lag` + 2πn. The lag lies in (0, 2π]."""

    frequency: RealAlgebraic
    omega: arb
    lag: arb
    direction: int
    is_at_zero: bool

    def delay(self, turns: int) -> arb:
        """Enclose the delay of one of the crossings, counted from 0."""
        return (self.lag + 2 * turns * arb.pi()) / self.omega


def positive_roots(*polynomials: fmpz_poly) -> tuple[list[RealAlgebraic], list[Fraction]]:
    """Return the positive roots, and a positive fraction from each gap beside them."""
    roots = [root for root in real_roots(fmpz_poly([0, 1]), *polynomials) if root >= 0]
    return roots[1:], samples_between(roots)[1:]


def on_axis(polynomial: fmpz_poly) -> tuple[fmpz_poly, fmpz_poly]:
    """Return the real and the imaginary part at iω."""
    real, imag = along_axis(polynomial.coeffs(), [0] * polynomial.length())
    return fmpz_poly(list(real)), fmpz_poly(list(imag))


class DelayFactor:
    """The polynomial p, given by its coefficients a_k."""

    def __init__(self, terms: Sequence[fmpz_poly]) -> None:
        self.terms = terms
        self.without_delay = _inertia(sum(terms, fmpz_poly()))
        self._members: list[tuple[Member, int]] = []
        if len(terms) == 1:
            return
        sweep = Family(*zip(*map(on_axis, terms), strict=True))
        critical = critical_polynomials(Characteristic.from_family(sweep), Disc())
        points, samples = positive_roots(*(univariate(x, 0).numer() for x in critical))
        inside = [Member(sweep, as_algebraic(x), Disc()).counts.left for x in samples]
        for point, (before, after) in zip(points, pairwise(inside), strict=True):
            member = Member(sweep, point, Disc(), is_change=before != after)
            if member.counts.axis:
                self._members.append((member, before - after))

    def crossings(self) -> list[Crossing]:
        """Return all of them, at the working precision."""
        return [x for member, total in self._members for x in self._at(member, total)]

    def _at(self, member: Member, total: int) -> list[Crossing]:
        # The image has the root it for w = exp(2i·atan t).
        omega, pi = in_ball(member.value), arb.pi()
        distinct = next(iter(member.frequencies()), [])
        lags = [(2 * pi if sign_of(t) > 0 else 0) - 2 * t.atan() for t in distinct]
        if member.lost:
            lags.append(pi)
        if member.zeros:
            lags.append(2 * pi)
        slopes = [self._slope(omega, lag) for lag in lags]
        known = [sign_of(x) if x > 0 or x < 0 else 0 for x in slopes]
        if known.count(0) > 1:
            if ctx.prec < _BITS_OF_SLOPES:
                raise Unsure
            raise PreconditionError(several_degenerate_crossings(float(omega)))
        # The directions add up to the total, which gives the one that has no slope.
        return [
            Crossing(
                member.value,
                omega,
                lag,
                sign or total - sum(known),
                bool(member.zeros) and lag is lags[-1],
            )
            for lag, sign in zip(lags, known, strict=True)
        ]

    def _slope(self, omega: arb, lag: arb) -> arb:
        """Return the derivative of log |w| in ω. It is not finite for a multiple root w."""
        s, w = acb(0, omega), acb(0, -lag).exp()
        by_s = acb_poly([acb_poly(term.derivative())(s) for term in self.terms])(w)
        by_w = acb_poly([acb_poly(term)(s) for term in self.terms]).derivative()(w)
        return (by_s / (w * by_w)).imag

    def right_at_first(self, crossings: Sequence[Crossing]) -> int:
        """Return the number of roots on the right for small delays."""
        if not self.without_delay.axis or len(self.terms) == 1:
            return self.without_delay.right
        first = min(ends_of(crossing.delay(0))[0] for crossing in crossings)
        if first <= 0:
            raise Unsure
        tau = simplest_between(first / 8, first / 4)
        top, bottom = (fmpz_poly([tau.denominator, x * tau.numerator]) for x in (-1, 1))
        last = len(self.terms) - 1
        images = (term * top**k * bottom ** (last - k) for k, term in enumerate(self.terms))
        return _inertia(sum(images, fmpz_poly())).right

    def right_at(self, delay: arb) -> int:
        """Return the number of roots on the right at a delay that has none on the axis."""
        crossings = self.crossings()
        passed = (floor_of((x.omega * delay - x.lag) / (2 * arb.pi())) + 1 for x in crossings)
        changes = (2 * x.direction * n for x, n in zip(crossings, passed, strict=True))
        return self.right_at_first(crossings) + sum(changes)


def floor_of(ball: arb) -> int:
    """Return the floor that the whole ball has."""
    if not ball.is_finite():
        raise Unsure
    low, high = map(math.floor, ends_of(ball))
    if low != high:
        raise Unsure
    return low


def _inertia(polynomial: fmpz_poly) -> Inertia:
    return root_inertia(Polynomial(list(map(int, polynomial.coeffs()))))
