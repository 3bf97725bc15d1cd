"""Polynomials whose coefficients are polynomials in one real algebraic number α.

A coefficient is zero at α exactly if the minimal polynomial divides it, and otherwise a narrow
enough ball shows its sign. So Euclid's algorithm and Sturm's theorem hold as over the rationals.

Nothing is reduced modulo the minimal polynomial, and nothing is inverted: both make the numbers far
longer. Remainders are scaled by leading coefficients and freed of their content, neither of which
is zero at α. So each result is right up to a nonzero factor.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce

from flint import arb, ctx, fmpz_poly

from polymat_stability.parameters.reals.algebraic import RealAlgebraic, in_ball, is_root
from polymat_stability.parameters.reals.isolation import Unsure, in_balls, sign_of
from polymat_stability.roots.counts import index_of_chain, to_fmpq

Terms = list[fmpz_poly]
"""The coefficients, lowest power first. The last one is not zero at α."""


def pseudo_division(top: Terms, bottom: Terms) -> tuple[Terms, Terms, int]:
    """Return q, r and k with c^k·top = q·bottom + r, for the last coefficient c of the bottom."""
    rest, quotient, steps = list(top), list[fmpz_poly](), 0
    while len(rest) >= len(bottom):
        if factor := rest.pop():
            rest, quotient = ([x * bottom[-1] for x in part] for part in (rest, quotient))
            for at, term in enumerate(bottom[:-1], start=len(rest) + 1 - len(bottom)):
                rest[at] -= factor * term
            steps += 1
        quotient.append(factor)
    return quotient[::-1], rest, steps


def without_content(terms: Terms) -> tuple[Terms, fmpz_poly]:
    """Return the coefficients over their gcd, and that gcd."""
    content = reduce(fmpz_poly.gcd, terms, fmpz_poly())
    return [term // content for term in terms], content


class Extension:
    """The polynomials over Q(α)."""

    def __init__(self, number: RealAlgebraic) -> None:
        self._number = number
        self._balls: dict[int, arb] = {}

    def polynomial(self, terms: Sequence[fmpz_poly]) -> Terms:
        """Return a positive multiple, with a rational α put in."""
        if self._number.is_rational:
            value = to_fmpq(self._number.bounds[0])
            scale = value.q ** max(0, *(term.degree() for term in terms))
            terms = [fmpz_poly([(term(value) * scale).p]) for term in terms]
        return self._trimmed(list(terms))

    def _trimmed(self, terms: Terms) -> Terms:
        while terms and is_root(self._number, terms[-1]):
            terms.pop()
        return terms

    def ball(self, element: fmpz_poly) -> arb:
        """Enclose a coefficient at the working precision."""
        if ctx.prec not in self._balls:
            self._balls[ctx.prec] = in_ball(self._number)
        return in_balls(element.coeffs())(self._balls[ctx.prec])

    def _sign(self, element: fmpz_poly) -> int:
        precision = 256
        while True:
            with suppress(Unsure), ctx.workprec(precision):
                return sign_of(self.ball(element))
            precision *= 2

    def quotient(self, top: Terms, divisor: Terms) -> Terms:
        """Divide where nothing remains."""
        return without_content(pseudo_division(top, divisor)[0])[0]

    def gcd(self, first: Terms, second: Terms) -> Terms:
        """Return the greatest common divisor."""
        while second:
            remainder = self._trimmed(pseudo_division(first, second)[1])
            first, second = second, without_content(remainder)[0]
        return first

    def sturm(self, first: Terms, second: Terms) -> tuple[int, Terms]:
        """Return the Cauchy index of the proper fraction second/first, and the gcd."""
        chain = [(len(first) - 1, self._sign(first[-1]))]
        while second:
            chain.append((len(second) - 1, sign := self._sign(second[-1])))
            _, remainder, steps = pseudo_division(first, second)
            remainder, content = without_content(self._trimmed(remainder))
            # The next member is a positive multiple of the negated remainder.
            side = -(sign**steps) * self._sign(content) if remainder else 0
            first, second = second, [side * term for term in remainder]
        return index_of_chain(chain), first

    def real_roots(self, terms: Terms) -> tuple[int, Terms]:
        """Return the number of distinct real roots, and the gcd with the derivative."""
        return self.sturm(terms, [power * term for power, term in enumerate(terms)][1:])
