"""Reads text that may have radicals, or the names of a field.

An entry comes back as a `GaussianPoly` if it is one, and otherwise as an `ExtensionPoly` with its
field. `fields.coercion` takes both.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, TypeVar

from polymat.errors import FieldError, ParseError
from polymat.fields import QQ_I, Field, Raw
from polymat.fields.coercion import common_field, convert_parsed
from polymat.fields.extension.algebraic import AlgebraicField, field_of
from polymat.fields.extension.decisions import budgeted, unrecorded
from polymat.fields.extension.galois import GENERATOR, GaloisField
from polymat.fields.extension.generators import UNIT
from polymat.fields.extension.polynomial import ExtensionPoly
from polymat.fields.gaussian import GaussianPoly
from polymat.text import parser
from polymat.text.arithmetic import Value
from polymat.text.parser import ParsedMatrix
from polymat.text.radicals import FieldArithmetic
from polymat.text.tokens import AmbiguityError

Result = TypeVar("Result")

MAY_HAVE_RADICALS = re.compile(r"(?i)sqrt|cbrt|[√∛]|(?:\^|\*\*)[\s({+-]*(?:\d*\.|\d+\s*/|\\)")
_beside: ContextVar[Field | None] = ContextVar("beside", default=None)


def beside(values: Iterable[Any]) -> AbstractContextManager[None]:
    """Let the text of an operand use the names in the fields of the other operands.

    Otherwise a lone symbol would be taken for the variable.
    """
    fields: Iterable[Any] = (getattr(value, "field", None) for value in values)
    named = [field for field in fields if getattr(field, "is_extension", False)]
    return _naming(common_field(named)) if named else nullcontext()


@contextmanager
def _naming(field: Field) -> Iterator[None]:
    token = _beside.set(field)
    try:
        yield
    finally:
        _beside.reset(token)


def naming_field(field: Field | None) -> Field | None:
    """Return the field whose names apply where this one was asked for."""
    return field if field is not None and field.is_extension else _beside.get()


def arithmetic_for(field: Field | None, characters: int, rational: bool) -> FieldArithmetic:
    """Return the arithmetic with the names of a field. In GF(p^k) an exponent is no residue."""
    if not isinstance(field, AlgebraicField):
        field = field_of((), [GENERATOR] if isinstance(field, GaloisField) else [])
    return FieldArithmetic(characters, rational, field)


def _finished(polynomial: ExtensionPoly, field: Field | None) -> Raw:
    source, core = polynomial.field, polynomial.core
    if source is field:
        return polynomial
    degrees = zip(source.tower.generators, core.top.degrees()[::-1], strict=False)
    if not source.used_symbols(core) and all(x == UNIT or k <= 0 for x, k in degrees):
        return convert_parsed(polynomial, QQ_I)
    if not isinstance(field, GaloisField):
        return polynomial
    if source.tower.generators:
        raise FieldError(f"{field} has no radicals and no i: write its numbers with a")

    def at_generator(top: Any) -> Any:
        return sum(field.generator ** int(k) * c for (_, k), c in top.terms()) + field.element(0)

    # A monic bottom has fractions, which the characteristic may not allow.
    numbers = (source.whole_parts(x.core) for x in polynomial.coeffs())
    return field.polynomial([at_generator(top) / at_generator(bottom) for top, bottom in numbers])


def entry_of(value: Value, field: Field | None) -> Raw:
    """Return a value of `arithmetic_for` that is no quotient."""
    return _finished(value.top, field)


def quotient_of(value: Value, field: Field | None) -> tuple[Raw, Raw]:
    """Return the numerator and the denominator of a value of `arithmetic_for`."""
    bottom = GaussianPoly.of(1) if value.bottom is None else _finished(value.bottom.top, field)
    return _finished(value.top, field), bottom


@budgeted
def _either(
    texts: Sequence[str],
    field: Field | None,
    plain: Callable[[], Result],
    extended: Callable[[Field | None], Result],
) -> Result:
    field = naming_field(field)
    if field is None or not all(isinstance(text, str) for text in texts):
        try:
            return plain()
        except ParseError as error:
            if isinstance(error, AmbiguityError) or not any(map(MAY_HAVE_RADICALS.search, texts)):
                raise
    with unrecorded():
        return extended(field)


def _matrix(text: str, field: Field | None, rational: bool) -> ParsedMatrix[Any]:
    shape, values = parser.matrix_values(
        text, arithmetic := arithmetic_for(field, len(text), rational)
    )
    values = values or [arithmetic.number("0")] * (shape[0] * shape[1])
    return ParsedMatrix(shape, [(quotient_of if rational else entry_of)(x, field) for x in values])


def _expressions(texts: Sequence[str], field: Field | None, rational: bool) -> list[Any]:
    values = parser.expression_values(texts, arithmetic_for(field, sum(map(len, texts)), rational))
    return [(quotient_of if rational else entry_of)(x, field) for x in values]


def read_matrix(text: str, field: Field | None) -> ParsedMatrix[Raw]:
    """Read a polynomial matrix."""
    return _either(
        [text], field, lambda: parser.parse_matrix(text), lambda x: _matrix(text, x, False)
    )


def read_rational_matrix(text: str, field: Field | None) -> ParsedMatrix[tuple[Raw, Raw]]:
    """Read a matrix of numerators and denominators."""
    return _either(
        [text], field, lambda: parser.parse_rational_matrix(text), lambda x: _matrix(text, x, True)
    )


def read_polynomials(texts: Sequence[str], field: Field | None) -> list[Raw]:
    """Read single expressions, which must agree on the name of the variable."""
    if not texts:
        return []
    return _either(
        texts,
        field,
        lambda: parser.parse_polynomials(texts),
        lambda x: _expressions(texts, x, False),
    )


def read_quotients(texts: Sequence[str], field: Field | None) -> list[tuple[Raw, Raw]]:
    """Read single quotients, which must agree on the name of the variable."""
    if not texts:
        return []
    return _either(
        texts,
        field,
        lambda: parser.parse_rational_functions(texts),
        lambda x: _expressions(texts, x, True),
    )
