"""Reads matrices and polynomials from text. Nothing is ever evaluated as code."""

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq_poly

from polymat._support.notes import warn
from polymat._support.text_notes import side_as_label
from polymat._support.written import record
from polymat.errors import InputTypeError, LimitError
from polymat.fields.gaussian import GaussianPoly
from polymat.limits import MAX_TEXT_COEFFICIENTS, check_dimensions
from polymat.text.arithmetic import Arithmetic, Value, by_parameter_powers
from polymat.text.displays import scan
from polymat.text.expression import Evaluator, prints_capital_unit
from polymat.text.labels import Role, is_gain, lone_label, role_of
from polymat.text.layout import Layout, without_newlines
from polymat.text.numbers import free_names, refuse_lookalike, warn_of_odd_variable, whole_numbers
from polymat.text.remedies import equation_for_polynomial
from polymat.text.tokens import IMAGINARY_UNITS, ambiguity, syntax_error

Entry = TypeVar("Entry")
Quotient = tuple[GaussianPoly, GaussianPoly]

_ZERO, _ONE = GaussianPoly(fmpq_poly()), GaussianPoly(fmpq_poly([1]))


class ParsedMatrix(NamedTuple, Generic[Entry]):
    """The shape of a matrix, and its entries row after row."""

    shape: tuple[int, int]
    entries: list[Entry]


def _require_text(text: object) -> None:
    if not isinstance(text, str):
        raise InputTypeError(f"expected text, not {type(text).__name__}")


def _check_count(entries: int, values: list[Value], arithmetic: Arithmetic) -> None:
    """Refuse sparse values that would be too big as dense coefficient matrices."""
    parts = [*values, *(value.bottom for value in values if value.bottom is not None)]
    degrees = list(map(arithmetic.degrees, parts))
    count = entries
    for axis in zip(*degrees, strict=True):
        count *= max(1, int(max(axis)) + 1)
    if count > MAX_TEXT_COEFFICIENTS:
        raise LimitError(
            f"the matrix has {count:,} coefficients, beyond the limit of "
            f"{MAX_TEXT_COEFFICIENTS:,} for text: give it as coefficient arrays"
        )


def _check_label(text: str, layout: Layout) -> None:
    """Refuse a label that is the variable, and warn of one that may be a side of an equation."""
    if (name := lone_label(layout)) is None:
        return
    role, (entry,) = role_of(name, layout, (), None), layout.entries
    if role is Role.SIDE and any(
        token.kind == "name" and token.text not in IMAGINARY_UNITS for token in entry
    ):
        raise ambiguity(text, text.rfind("=", 0, entry[0].offset), equation_for_polynomial())
    # Without symbols, K is the usual name of a stiffness or of a controller.
    if role is not Role.LABEL and not (role is Role.LIKELY_LABEL and is_gain(name)):
        warn(side_as_label(name))


def _matrix_values(text: str, rational: bool) -> ParsedMatrix[Value]:
    _require_text(text)
    return matrix_values(text, Arithmetic(len(text), rational))


def matrix_values(text: str, arithmetic: Arithmetic) -> ParsedMatrix[Value]:
    """Evaluate the entries of a matrix. There are none for ``zeros(rows, columns)``."""
    layout = Layout(text, whole_numbers(text, arithmetic.rewritten(scan(text)), arithmetic.names))
    rows, columns = layout.shape
    check_dimensions(rows, columns)
    _check_label(text, layout)
    evaluator = Evaluator(arithmetic, arithmetic.names)
    values = [evaluator.evaluate(text, entry) for entry in layout.entries]
    _check_count(rows * columns, values, arithmetic)
    record(evaluator.variable, layout.label)
    warn_of_odd_variable(evaluator.variable, layout.entries)
    if not prints_capital_unit(text):
        evaluator.warn_of_capital_unit()
    return ParsedMatrix(layout.shape, values)


def _expression_values(texts: Sequence[str], rational: bool) -> list[Value]:
    for text in texts:
        _require_text(text)
    return expression_values(texts, Arithmetic(sum(map(len, texts)), rational))


def expression_values(texts: Sequence[str], arithmetic: Arithmetic) -> list[Value]:
    """Evaluate single expressions, which must agree on the name of the variable."""
    evaluator = Evaluator(arithmetic, arithmetic.names)
    values, entries = [], []
    scanned = [arithmetic.rewritten(without_newlines(scan(text))) for text in texts]
    names = {name for tokens in scanned for name in free_names(tokens)} | {*arithmetic.names}
    for text, tokens in zip(texts, scanned, strict=True):
        tokens = whole_numbers(text, tokens, names)
        if not tokens:
            raise syntax_error(text, len(text), "there is no polynomial in the text")
        refuse_lookalike(text, tokens)
        values.append(evaluator.evaluate(text, tokens))
        entries.append(tokens)
    record(evaluator.variable)
    warn_of_odd_variable(evaluator.variable, entries)
    evaluator.warn_of_capital_unit()
    _check_count(len(values), values, arithmetic)
    return values


def _polynomial(value: Value) -> GaussianPoly:
    return by_parameter_powers(value.top).get((), _ZERO)


def _quotient(value: Value) -> Quotient:
    return _polynomial(value), _ONE if value.bottom is None else _polynomial(value.bottom)


def _filled(shape: tuple[int, int], entries: list[Entry], zero: Entry) -> ParsedMatrix[Entry]:
    return ParsedMatrix(shape, entries or [zero] * (shape[0] * shape[1]))


def parse_matrix(text: str) -> ParsedMatrix[GaussianPoly]:
    """Read a polynomial matrix. A bare expression is a 1 × 1 matrix."""
    shape, values = _matrix_values(text, rational=False)
    return _filled(shape, [_polynomial(value) for value in values], _ZERO)


def parse_polynomials(texts: Sequence[str]) -> list[GaussianPoly]:
    """Read single expressions, which must agree on the name of the variable."""
    return [_polynomial(value) for value in _expression_values(texts, rational=False)]


def parse_rational_matrix(text: str) -> ParsedMatrix[Quotient]:
    """Read a matrix of (numerator, denominator) pairs, which need not be coprime."""
    shape, values = _matrix_values(text, rational=True)
    return _filled(shape, [_quotient(value) for value in values], (_ZERO, _ONE))


def parse_rational_functions(texts: Sequence[str]) -> list[Quotient]:
    """Read single quotients, which must agree on the name of the variable."""
    return [_quotient(value) for value in _expression_values(texts, rational=True)]
