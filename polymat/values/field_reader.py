"""Reads what users give to a field itself: its generators, its modulus, and its elements."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from flint import fmpq_poly

from polymat._support.written import recording
from polymat.errors import FieldError, InvalidInputError
from polymat.fields import QQ, FieldElement
from polymat.fields.coercion import is_sequence
from polymat.fields.extension.algebraic import field_of
from polymat.fields.extension.base import ExtensionField
from polymat.fields.extension.generators import UNIT, Generator, nearest_root, usual_root
from polymat.fields.extension.naming import require_name
from polymat.fields.extension.tower import check_field_degree
from polymat.fields.gaussian import GaussianRational
from polymat.interop.adapters.for_sympy.elements import expression_of
from polymat.text.extended import MAY_HAVE_RADICALS, beside
from polymat.values import foreign
from polymat.values.polynomial import Polynomial

_DEFAULT_NAME = "r"
_ONE_EACH = "near chooses a root: give one value for each polynomial"


class FieldReader:
    """The `Reader` of all extension fields."""

    def number(self, value: Any, field: ExtensionField) -> Any:
        """Return text or a value of SymPy as a number, and any other value as it is."""
        if not (isinstance(value, str) or foreign.is_foreign(value)):
            return value
        with beside([field.element(0)]):
            polynomial = Polynomial(value)
        if polynomial.degree > 0:
            names = ", ".join(field.names) or "none"
            raise FieldError(f"{value!s:.60} has a name that {field} lacks: it has {names}")
        return polynomial.leading_coefficient

    def coefficients(self, value: Any) -> list[Any]:
        """Return those of a polynomial in any one variable, lowest power first."""
        return list(Polynomial(value).coefficients)

    def expression(self, number: FieldElement) -> Any:
        """Return an element as SymPy's."""
        return expression_of(number)

    def generators(self, values: Sequence[Any], near: Any) -> list[Generator]:
        """Return a generator for each polynomial, and those of each number."""
        found: list[Generator] = []
        points = iter(near if is_sequence(near) else [near] * len(values))
        for value in values:
            # A radical may refer to the generators before it.
            known = (
                [field_of(found, ()).element(0)]
                if isinstance(value, str) and MAY_HAVE_RADICALS.search(value)
                else []
            )
            with recording() as written, beside(known):
                polynomial = Polynomial(value).to_exact()
            if polynomial.degree > 0:
                if (point := next(points, ...)) is ...:
                    raise InvalidInputError(_ONE_EACH)
                found.append(_root(polynomial, written.variable, point))
            elif isinstance(number := polynomial.leading_coefficient, FieldElement):
                if number.field.characteristic or number.field.symbols:
                    raise FieldError(f"the values of {number.field} are no algebraic numbers")
                found += number.field.tower.generators
            elif number.imag:
                found.append(UNIT)
        if near is not None and (
            not any(x.has_name for x in found) or (is_sequence(near) and list(points))
        ):
            raise InvalidInputError(_ONE_EACH)
        return found


def _root(polynomial: Polynomial, variable: str | None, near: Any) -> Generator:
    name = require_name(_DEFAULT_NAME if variable in (None, "s") else variable)
    text = re.sub(r"\bs\b", name, str(polynomial))
    if polynomial.field is not QQ:
        raise FieldError(f"a generator's polynomial has rational coefficients, unlike {text:.60}")
    check_field_degree(polynomial.degree)
    (minimal, times), *others = fmpq_poly(polynomial.raw).numer().factor()[1]
    if others or times > 1 or minimal.degree() == 1:
        raise FieldError(
            f"{text:.60} has a factor over the rationals, so it gives no number field: "
            "give the irreducible factor whose root you mean"
        )
    numbers = tuple(map(int, minimal.coeffs()))
    if near is None:
        return Generator(numbers, usual_root(numbers), name, is_named=True)
    return Generator(numbers, nearest_root(numbers, GaussianRational.of(near)), name, is_named=True)


ExtensionField.reader = FieldReader()
