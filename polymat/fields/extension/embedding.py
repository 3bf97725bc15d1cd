"""The complex value of a number of a tower: its sign, its nearest double, its minimal polynomial.

A number's reduced form is unique, so zero is seen without any approximation. Around any other real
number, a ball of enough precision misses zero. So each loop here ends, and no sign is a guess.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz

from polymat.errors import NonFiniteError
from polymat.fields.extension.generators import Generator, Minimal, only_one
from polymat.fields.extension.quotient import Mpoly
from polymat.fields.extension.tower import Tower
from polymat.fields.gaussian import GaussianRational

# A part of a complex value may be rational and halfway between two doubles, which no ball shows.
_TIE_BITS = 5000


def _nonzero_sign(tower: Tower, number: Mpoly, part: Callable[[acb], arb]) -> int:
    precision = 64
    while True:
        with ctx.workprec(precision):
            value = part(tower.ball(number))
            if not value.contains(0):
                return 1 if value > 0 else -1
        precision *= 2


def real_sign(tower: Tower, number: Mpoly) -> int:
    """Return the sign of a number that is known to be real."""
    return 0 if number.is_zero() else _nonzero_sign(tower, number, lambda ball: ball.real)


def minimal_polynomial(tower: Tower, number: Mpoly) -> Minimal:
    """Return it over the integers. The norm of s − number is a power of it."""
    polynomial = fmpq_poly()
    for (power, *_), coefficient in tower.norm(tower.s - number).terms():
        polynomial[power] = coefficient
    ((minimal, _),) = polynomial.numer().factor_squarefree()[1]
    return tuple(map(int, minimal.coeffs()))


def is_real(tower: Tower, number: Mpoly) -> bool:
    """Tell it without the conjugate, which may lie in a far larger field."""
    if number.is_constant() or all(x.is_real for x in tower.generators):
        return True
    with ctx.workprec(128):
        if not tower.ball(number).imag.contains(0):
            return False
    minimal = minimal_polynomial(tower, number)
    roots = [Generator(minimal, index, "") for index in range(len(minimal) - 1)]
    return only_one(roots, lambda root: root.ball() - tower.ball(number)).is_real


def as_gaussian(tower: Tower, number: Mpoly) -> GaussianRational | None:
    """Return the value if it lies in `QQ_I`, whether or not i is a generator."""
    if number.is_constant():
        return GaussianRational(number.leading_coefficient() if number else 0)
    if all(x.is_real for x in tower.generators):
        return None
    if len(minimal := minimal_polynomial(tower, number)) != 3:
        return None
    c, b, a = minimal
    if 4 * a * c <= b * b or not (square := fmpz(4 * a * c - b * b)).is_square():
        return None
    side = _nonzero_sign(tower, number, lambda ball: ball.imag)
    return GaussianRational(fmpq(-b, 2 * a), fmpq(side * square.isqrt(), 2 * a))


def _is_settled(part: arb) -> bool:
    return float(part.lower()) == float(part.upper()) or part.rel_accuracy_bits() > _TIE_BITS


def rounded(tower: Tower, number: Mpoly) -> complex:
    """Return the nearest double to each part."""
    precision = 128
    while True:
        with ctx.workprec(precision):
            ball = tower.ball(number)
            if _is_settled(ball.real) and _is_settled(ball.imag):
                value = complex(float(ball.real) + 0.0, float(ball.imag) + 0.0)
                break
        precision *= 4
    if not cmath.isfinite(value):
        raise NonFiniteError("a number is too large for a double: keep the matrix exact")
    return value
