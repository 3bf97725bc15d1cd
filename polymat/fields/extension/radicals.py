"""Roots of numbers, each in the field that it needs."""

from __future__ import annotations

from functools import lru_cache
from math import gcd

from flint import acb, fmpq, fmpz, fmpz_poly

from polymat.errors import FieldError
from polymat.fields.extension.algebraic import AlgebraicField, field_of
from polymat.fields.extension.element import FieldElement
from polymat.fields.extension.generators import UNIT, Generator, only_one, radical_power
from polymat.fields.extension.tower import check_field_degree

# Only factors that are this easy to find are taken out of a radical. The value is right either way.
_SMOOTH_BITS, _FACTORED_BITS = 16, 4096


def principal_root(number: FieldElement, order: int) -> FieldElement:
    """Return the root of least argument: positive for a positive number, i·√2 for √−2."""
    field = number.field
    if order == 1:
        return number
    if field.characteristic or field.used_symbols(number.core):
        raise FieldError(
            f"only real and complex numbers have radicals, and {number!s:.40} is none: "
            "put a new symbol for its root"
        )
    if not number:
        return number
    check_field_degree(order)
    if order == 2 and number.is_real() and number < 0:
        return principal_root(-number, 2) * field_of([UNIT], ()).value_of(UNIT)
    if not number.core.top.is_constant():
        used = zip(field.tower.generators, number.core.top.degrees()[::-1], strict=False)
        return _root(field_of([x for x, power in used if power > 0], ()).element(number), order)
    rational = number.core.top.leading_coefficient()
    if rational < 0:
        return _root(field_of((), ()).element(rational), order)
    # n/d is n·d^(order − 1) over d^order.
    outside, rests = fmpq(1, rational.q), []
    whole = rational.p * rational.q ** (order - 1)
    is_short = whole.bit_length() <= _FACTORED_BITS
    for factor, times in whole.factor_smooth(_SMOOTH_BITS) if is_short else [(whole, 1)]:
        outside *= factor ** (times // order)
        rests.append((factor, int(times % order)))
    common, inside = gcd(order, *(times for _, times in rests)), fmpz(1)
    for factor, times in rests:
        inside *= factor ** (times // common)
    radicand = field_of((), ()).element(inside)
    return (radicand if inside == 1 else _root(radicand, order // common)) * outside


def _root(radicand: FieldElement, order: int) -> FieldElement:
    field: AlgebraicField = radicand.field
    generator = _generator(field, field.encode(radicand.core), order)
    return field_of([*field.tower.generators, generator], ()).value_of(generator)


@lru_cache(maxsize=1024)
def _generator(field: AlgebraicField, data: object, order: int) -> Generator:
    radicand = field.wrap(field.decode(data))
    minimal = field.minimal_polynomial(radicand.core)
    check_field_degree((len(minimal) - 1) * order // 8)
    factors = [x for x, _ in fmpz_poly(list(minimal)).inflate(order).factor()[1]]
    is_negative = radicand.is_real() and radicand < 0

    def value() -> acb:
        # On the cut of the logarithm, a ball would hold values from both of its sides.
        if is_negative:
            return field.ball(-radicand).root(order) * acb(fmpq(1, order)).exp_pi_i()
        return field.ball(radicand).root(order)

    chosen = tuple(map(int, only_one(factors, lambda factor: factor(value())).coeffs()))
    check_field_degree(len(chosen) - 1)
    name = radical_power(radicand, 1, order).text
    roots = [Generator(chosen, k, name, False, radicand, order) for k in range(len(chosen) - 1)]
    return only_one(roots, lambda root: root.ball() - value())
