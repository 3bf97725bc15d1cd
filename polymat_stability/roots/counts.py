"""Proved counts of the roots of one polynomial, by Cauchy indices."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from polymat import Polynomial
from polymat_stability.verdict import Inertia

Parts = tuple[tuple[Any, ...], tuple[Any, ...]]

# Below this product of degree and bits, the exact remainder sequence is the quicker one.
_EXACT_WORK = 600


def to_fmpq(value: Fraction) -> fmpq:
    """Return a fraction as FLINT's."""
    return fmpq(value.numerator, value.denominator)


def root_inertia(polynomial: Polynomial) -> Inertia:
    """Count the roots of a nonzero polynomial on each side of the imaginary axis, and on it."""
    real, imag = _axis_pair(polynomial)
    # The roots of the common factor lie on the axis, or in pairs mirrored in it.
    mirrored = real.gcd(imag)
    axis = sum(
        multiplicity * _cauchy_index(factor.derivative(), factor)
        for factor, multiplicity in _squarefree_factors(mirrored)
    )
    # The argument of f(iω) gains π for each root on the left, and loses π for each on the right.
    right_minus_left = _cauchy_index(imag // mirrored, real // mirrored)
    right = (polynomial.degree - axis + right_minus_left) // 2
    return Inertia(polynomial.degree - axis - right, right, axis)


def mirrored_degree(polynomial: Polynomial) -> int:
    """Return the degree of gcd(f(s), f̄(−s)): the roots on the axis or mirrored in it."""
    real, imag = _axis_pair(polynomial)
    return _degree(real.gcd(imag))


def along_axis(real: Sequence[Any], imag: Sequence[Any], turns: int = 0) -> Parts:
    """Return the coefficients of the real p and q with i^turns·f(iω) = p(ω) + i·q(ω)."""
    turned = [
        ((a, b), (-b, a), (-a, -b), (b, -a))[(power + turns) % 4]
        for power, (a, b) in enumerate(zip(real, imag, strict=True))
    ]
    return tuple(p for p, _ in turned), tuple(q for _, q in turned)


def _axis_pair(polynomial: Polynomial) -> tuple[Any, Any]:
    """Return real p and q, with deg q < deg p, such that p + iq is a multiple of f(iω).

    They are over the integers, or else a `Polynomial` each over a number field.
    """
    if polynomial.field.is_extension:
        parts = zip(*((x.real, x.imag) for x in polynomial.monic().coefficients), strict=True)
        turned = along_axis(next(parts), next(parts), turns=-polynomial.degree)
        field = Polynomial([*turned[0], *turned[1]]).field
        return Polynomial(turned[0], field), Polynomial(turned[1], field)
    terms = polynomial.to_exact().coefficients
    a, b = (
        fmpq_poly(list(map(to_fmpq, parts)))
        for parts in ([x.real for x in terms], [x.imag for x in terms])
    )
    degree, powers = len(terms) - 1, range(len(terms))
    # Multiply by the conjugate of the leading coefficient, and by i^(−degree).
    a, b = a * a[degree] + b * b[degree], b * a[degree] - a * b[degree]
    real, imag = along_axis([a[k] for k in powers], [b[k] for k in powers], turns=-degree)
    # Positive factors change neither the gcd nor a Cauchy index.
    return _primitive(fmpq_poly([*real]).numer()), _primitive(fmpq_poly([*imag]).numer())


def _squarefree_factors(polynomial: Any) -> list[tuple[Any, int]]:
    """Return squarefree polynomials with powers, whose product is this one up to a constant."""
    if isinstance(polynomial, fmpz_poly):
        return polynomial.factor_squarefree()[1]
    factors = []
    while polynomial.degree > 0:
        repeated = polynomial.gcd(polynomial.derivative())
        factors.append((polynomial // repeated, 1))
        polynomial = repeated
    return factors


def _degree(polynomial: Polynomial | fmpz_poly) -> int:
    return polynomial.degree if isinstance(polynomial, Polynomial) else polynomial.degree()


def _primitive(polynomial: fmpz_poly) -> fmpz_poly:
    return polynomial // polynomial.content() if polynomial else polynomial


def _cauchy_index(numerator: Any, denominator: Any) -> int:
    """Return the jumps from −∞ to +∞ less the opposite ones, of a proper coprime fraction."""
    degree = _degree(denominator)
    if degree < 1:
        return 0
    if not isinstance(denominator, fmpz_poly):
        return index_of_chain(_exact_chain(denominator, numerator))
    exact_bits = degree * (max(numerator.height_bits(), denominator.height_bits()) + 1)
    pair, precision, reached, centre = (denominator, numerator), 128, 0, 0
    while exact_bits > _EXACT_WORK and precision < 64 * exact_bits:
        with ctx.workprec(precision):
            chain = _sturm_chain(arb_poly(pair[0].coeffs()) * 1, arb_poly(pair[1].coeffs()) * 1)
        if chain[-1][0] == 0:
            return index_of_chain(chain)
        if len(chain) <= reached:
            # No progress suggests a coefficient that is exactly zero, which no ball can show.
            centre += 1
            pair, chain = _seen_from(centre, denominator, numerator), []
        precision, reached = 2 * precision, len(chain)
    return index_of_chain(_sturm_chain(fmpq_poly(denominator), fmpq_poly(numerator)))


def _sturm_chain(first: Any, second: Any) -> list[tuple[int, int]]:
    """Return the degree and leading sign of each negated remainder, as far as they are certain."""
    chain = [(first.degree(), 1 if first[first.degree()] > 0 else -1)]
    while (degree := second.degree()) >= 0:
        leading = second[degree]
        # For balls, each comparison holds only if it holds for every point.
        if not (leading > 0 or leading < 0):
            break
        chain.append((degree, 1 if leading > 0 else -1))
        first, second = second, -(first % second)
    return chain


def _exact_chain(first: Any, second: Any) -> list[tuple[int, int]]:
    """Do the same over a number field. Dividing by the leading term's size keeps numbers short."""
    chain = [(first.degree, first.leading_coefficient.sign())]
    while second:
        leading = second.leading_coefficient
        chain.append((second.degree, leading.sign()))
        second = second.monic() * chain[-1][1]
        first, second = second, -(first % second)
    return chain


def index_of_chain(chain: list[tuple[int, int]]) -> int:
    """Apply Sturm's theorem: the sign changes at −∞ less those at +∞."""
    return sum(a * b for (m, a), (n, b) in pairwise(chain) if (m - n) % 2)


def _seen_from(
    centre: int, denominator: fmpz_poly, numerator: fmpz_poly
) -> tuple[fmpz_poly, fmpz_poly]:
    """Substitute ω = c − 1/t, which keeps the index and, for almost all c, leaves no zero pivot."""
    degree = denominator.degree()
    point = centre * (degree + 1)
    while denominator(point) == 0:
        point += 1
    moved = (part(fmpz_poly([point, -1])) for part in (denominator, numerator))
    bottom, top = (fmpz_poly([part[degree - k] for k in range(degree + 1)]) for part in moved)
    # Taking a constant from the fraction makes it strictly proper, and moves no jump.
    return bottom, (top * bottom[degree] - bottom * top[degree]) * bottom[degree]
