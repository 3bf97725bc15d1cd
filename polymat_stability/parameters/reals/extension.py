"""Polynomials whose coefficients are polynomials in one real algebraic number α.

Coefficients are kept modulo the minimal polynomial of α. So one is zero at α only if it is the zero
polynomial, and otherwise a narrow enough ball shows its sign. Euclid's algorithm and Sturm's
theorem then hold as they do over the rationals.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from typing import Any

from flint import arb, arb_poly, ctx, fmpq_poly

from polymat_stability.parameters.reals.algebraic import RealAlgebraic, in_ball
from polymat_stability.parameters.reals.isolation import Unsure, sign_of
from polymat_stability.roots.counts import index_of_chain

Terms = list[fmpq_poly]
"""The coefficients, lowest power first, without zeros at the top."""


class Extension:
    """The field Q(α), and the polynomials over it."""

    def __init__(self, number: RealAlgebraic) -> None:
        self._number = number
        self._modulus = fmpq_poly(list(number._coefficients))
        self._balls: dict[int, arb] = {}

    def polynomial(self, terms: Iterable[Any]) -> Terms:
        """Put α into the coefficients."""
        return _trimmed([fmpq_poly(term) % self._modulus for term in terms])

    def ball(self, element: fmpq_poly) -> arb:
        """Enclose an element at the working precision."""
        if ctx.prec not in self._balls:
            self._balls[ctx.prec] = in_ball(self._number)
        return arb_poly(element)(self._balls[ctx.prec])

    def _sign(self, element: fmpq_poly) -> int:
        for doublings in count():
            with suppress(Unsure), ctx.workprec(128 << doublings):
                return sign_of(self.ball(element))
        raise AssertionError

    def _monic(self, terms: Terms) -> Terms:
        inverse = terms[-1].xgcd(self._modulus)[1]
        return [term * inverse % self._modulus for term in terms]

    def divide(self, top: Terms, monic: Terms) -> tuple[Terms, Terms]:
        """Return the quotient and the remainder."""
        rest, quotient = list(top), []
        while len(rest) >= len(monic):
            quotient.append(factor := rest.pop() % self._modulus)
            for at, term in enumerate(monic[:-1], start=len(rest) + 1 - len(monic)):
                rest[at] = rest[at] - factor * term
        return quotient[::-1], self.polynomial(rest)

    def gcd(self, monic: Terms, other: Terms) -> Terms:
        """Return the monic greatest common divisor."""
        while other := self.divide(other, monic)[1]:
            monic, other = self._monic(other), monic
        return monic

    def sturm(self, first: Terms, second: Terms) -> tuple[int, Terms]:
        """Return the Cauchy index of the proper fraction second/first, and the monic gcd."""
        chain = [(len(first) - 1, self._sign(first[-1]))]
        upper, before = self._monic(first), -1
        while second:
            # A member of the chain is its sign times a monic polynomial, up to a positive factor.
            chain.append((len(second) - 1, -before * self._sign(second[-1])))
            lower, before = self._monic(second), chain[-2][1]
            upper, second = lower, self.divide(upper, lower)[1]
        return index_of_chain(chain), upper

    def real_roots(self, terms: Terms) -> tuple[int, Terms]:
        """Return the number of distinct real roots, and the gcd with the derivative."""
        return self.sturm(terms, [power * term for power, term in enumerate(terms)][1:])


def _trimmed(terms: Terms) -> Terms:
    while terms and not terms[-1]:
        terms.pop()
    return terms
