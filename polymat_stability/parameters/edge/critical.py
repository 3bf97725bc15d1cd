"""Polynomials in the parameters, of which one vanishes wherever a verdict on the edge can change.

Map the region onto the left half-plane, and take out the powers of s that always divide the image.
On the axis it is then a pair of real polynomials in x, which is s² for real coefficients and else
ω. Let d be their gcd. While the leading and the constant coefficient are not zero:

- the cofactors have a root on the axis only where their resultant vanishes;
- a factor of d has as many roots on the left as on the right, and keeps its number on the axis
  until its discriminant vanishes.

So between the zeros of these polynomials the counts stay. For semisimple eigenvalues, `Minors` adds
the places where roots of two factors of d meet, and those where a Jordan block may come apart.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from flint import fmpq_poly

from polymat import LimitError
from polymat_stability.parameters.characteristic import Characteristic, in_one_parameter
from polymat_stability.parameters.determinants import parameter_ring
from polymat_stability.parameters.family import Family, resultant
from polymat_stability.regions.shapes import Region
from polymat_stability.roots.counts import along_axis

_HIGHEST_CURVE = 60


def critical_polynomials(
    polynomial: Characteristic, region: Region, *, meetings: bool = False
) -> list[Any]:
    """Return nonzero polynomials. With `meetings`, one also vanishes where edge roots meet."""
    image = polynomial.image(region)
    content = image.content()
    lowest = next(k for k in range(image.degree + 1) if image.real[k] or image.imag[k])
    real, imag = ([x / content for x in part[lowest:]] for part in (image.real, image.imag))
    found = [polynomial.leading(), *(_shared(real[k], imag[k]) for k in (0, -1))]
    parts = (real[::2], real[1::2]) if image.is_real else along_axis(real, imag)
    first, second = (in_frequency(part, polynomial.ring) for part in parts)
    common = first.gcd(second)
    if first and second:
        found.append(eliminated(first / common, second / common))
    factors = [factor for factor, _ in common.factor()[1]]
    found += [eliminated(x, x.derivative("x")) for x in factors]
    if meetings:
        found += [eliminated(*pair) for pair in combinations(factors, 2)]
    return found


def critical_curves(polynomial: Characteristic, region: Region) -> list[Any]:
    """Return the distinct irreducible ones, for several parameters."""
    found = [polynomial.content()]
    for factor in polynomial.factors():
        powers = max(x.total_degree() for x in (*factor.real, *factor.imag))
        if factor.degree * powers > _HIGHEST_CURVE:
            raise LimitError(f"the boundary may have a degree beyond the limit of {_HIGHEST_CURVE}")
        found += critical_polynomials(factor, region)
    curves = {str(curve): curve for x in found for curve, _ in x.factor()[1]}
    return sorted(curves.values(), key=len)


def _shared(real: Any, imag: Any) -> Any:
    """Return a real polynomial that vanishes exactly where both parts do."""
    return real.gcd(imag) if real.context().nvars() == 1 else real**2 + imag**2


def in_frequency(coefficients: Sequence[Any], ring: Any) -> Any:
    """Return the polynomial in the parameters and x that has these coefficients."""
    terms = {(*m, k): c for k, part in enumerate(coefficients) for m, c in part.terms()}
    return parameter_ring(ring.nvars(), "x").from_dict(terms)


def eliminated(first: Any, second: Any) -> Any:
    """Return a multiple by a nonzero number of the resultant in x, as one in the parameters."""
    ring = parameter_ring(first.context().nvars() - 1)
    if ring.nvars() > 1:
        return first.resultant(second, "x").project_to_context(ring)
    return in_one_parameter(resultant(*map(_by_powers_of_x, (first, second))))


def _by_powers_of_x(polynomial: Any) -> Sequence[Any]:
    terms = [fmpq_poly() for _ in range(polynomial.degrees()[1] + 1)]
    for (power, place), number in polynomial.terms():
        terms[place][power] = number
    return Family.of(terms, terms).real
