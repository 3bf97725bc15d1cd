"""Many fractions with one denominator, brought to lowest terms with one long gcd."""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_poly

from polymat.fields import QQ, Field, Raw
from polymat.rational.function import RationalFunction
from polymat.values import Polynomial

# Below this degree a gcd costs no more than a product and a remainder.
_LOW_DEGREE = 32
# FLINT is faster modulo a short prime, and this one is rarely unlucky.
_PRIME = 65521


def quotients(field: Field, numerators: Sequence[Raw], denominator: Raw) -> list[RationalFunction]:
    """Return the quotients of raw polynomials by one that is not zero."""
    if denominator.degree() < _LOW_DEGREE or not _are_coprime(field, numerators, denominator):
        return [RationalFunction.from_raw(field, x, denominator) for x in numerators]
    scale = 1 / denominator.leading_coefficient()
    monic, one = Polynomial.from_raw(field, denominator * scale), Polynomial(1, field)
    return [
        RationalFunction._of(Polynomial.from_raw(field, x * scale), one if x.is_zero() else monic)
        for x in numerators
    ]


def _are_coprime(field: Field, numerators: Sequence[Raw], denominator: Raw) -> bool:
    """Tell whether the product of the nonzero numerators is proved prime to the denominator.

    Over QQ, a common factor would keep its degree modulo a prime at which the denominator does.
    """
    factors, modulus = [x for x in numerators if not x.is_zero()], denominator
    if field is QQ:
        modulus, *factors = (nmod_poly(x.numer(), _PRIME) for x in (denominator, *factors))
    if field.is_complex or field.is_extension or modulus.degree() < denominator.degree():
        return False
    # With this reciprocal, the remainder of a product takes two more products (Barrett).
    product, length = modulus // modulus, modulus.degree()
    reciprocal = product.left_shift(2 * length) // modulus
    for factor in factors:
        product = product * (factor if factor.degree() <= length else factor % modulus)
        quotient = (product.right_shift(length) * reciprocal).right_shift(length)
        product = product.truncate(length) - quotient.mul_low(modulus, length)
    return bool(product.gcd(modulus).degree() == 0)
