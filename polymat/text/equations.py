"""Characteristic equations, and matrices with several symbols, as polynomials."""

import re
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

from polymat._support.advice import call
from polymat._support.text_notes import cancelled_factor, side_as_label
from polymat._support.written import record_cancellation
from polymat.errors import InvalidInputError, ShapeError
from polymat.limits import check_dimensions
from polymat.text.arithmetic import Arithmetic, Value, is_constant, negate
from polymat.text.delays import NAME, Delay, without_delays
from polymat.text.displays import scan
from polymat.text.expression import Evaluator
from polymat.text.labels import Role, label_as_side, lone_label, named_variable, role_of
from polymat.text.layout import Layout, is_label, without_newlines
from polymat.text.names import plain_word, read_names
from polymat.text.numbers import warn_of_odd_variable, whole_numbers
from polymat.text.powers import with_powers
from polymat.text.remedies import refuse_functions
from polymat.text.tokens import Token, syntax_error

_SHIFTS = ("z", "Z", "q")


class Symbolic(NamedTuple):
    """A matrix that may still have quotients, with the names in their plain spelling."""

    variable: str
    parameters: list[str]
    shape: tuple[int, int]
    values: list[Value]
    arithmetic: "LoopArithmetic"
    is_equation: bool
    notes: list[str]
    label: str | None = None
    delay: Delay | None = None


def _part(value: Value, polynomial: Any) -> Value:
    """Return a factor of a value, with the same estimate of its size."""
    return Value(polynomial, value.bits)


class LoopArithmetic(Arithmetic):
    """Quotients as a block diagram has them.

    A sum takes the least common denominator, and a quotient of quotients drops what their
    denominators share, so that neither invents a root. But a zero never cancels a pole, since
    the mode stays in the loop.
    """

    def __init__(self, characters: int, parameters: int) -> None:
        super().__init__(characters, True, parameters)

    def _cofactors(self, first: Value, second: Value) -> tuple[Value, Value]:
        """Return two denominators without their common factor."""
        common = first.top.gcd(second.top)
        first, second = _part(first, first.top / common), _part(second, second.top / common)
        degrees = first.top.degrees(), second.top.degrees()
        # FLINT's gcd does not know that i² = −1.
        if all(x[0] > 0 for x in degrees) and any(x[-1] > 0 for x in degrees):
            raise InvalidInputError("multiply out the denominators that have complex coefficients")
        return first, second

    def multiple(self, first: Value, second: Value) -> Value:
        """Return the least common multiple of two denominators."""
        return self._product(first, self._cofactors(first, second)[1])

    def add(self, left: Value, right: Value) -> Value:
        """Return the sum."""
        if left.bottom is None or right.bottom is None:
            return super().add(left, right)
        first, second = self._cofactors(left.bottom, right.bottom)
        total = super().add(self._product(left, second), self._product(right, first))
        return Value(total.top, total.bits, self._product(left.bottom, second))

    def divide(self, left: Value, right: Value) -> Value:
        """Return the quotient."""
        if left.bottom is not None and right.bottom is not None:
            first, second = self._cofactors(left.bottom, right.bottom)
            left, right = left._replace(bottom=first), right._replace(bottom=second)
        if right.bottom is not None and right.top:
            # The s of K/(s(1 + 1/s)), which is how SymPy writes G/(1 + G), is no pole.
            common = right.top.gcd(right.bottom.top)
            right = Value(right.top / common, right.bits, _part(right, right.bottom.top / common))
        return super().divide(left, right)

    def cleared(self, row: list[Value]) -> tuple[list[Value], Value]:
        """Return a row times its least common denominator, and that denominator."""
        bottoms = [x.bottom for x in row if x.bottom is not None]
        if not bottoms:
            return row, self.one
        if len(row) == 1:
            return [row[0]._replace(bottom=None)], bottoms[0]
        if any(bottom.top.degrees()[-1] > 0 for bottom in bottoms):
            raise InvalidInputError("multiply out the denominators that have complex coefficients")
        common = reduce(self.multiple, bottoms)
        factors = (_part(common, common.top / (x.bottom or self.one).top) for x in row)
        return list(map(self._product, row, factors)), common


def parse_symbolic(
    text: str,
    declared: Sequence[str],
    variable: str | None,
    *,
    is_state: bool = False,
    delays: bool = False,
) -> Symbolic:
    """Read a matrix or an equation. The arguments are plain names."""
    tokens, is_equation = _one_side(text, whole_numbers(text, scan(text), declared))
    delay = None
    if delays:
        tokens, delay, variable = without_delays(text, tokens, declared, variable)
        declared = declared if delay is None else [NAME, *declared]
    layout = Layout(text, tokens)
    check_dimensions(*layout.shape)
    entries, label, notes = layout.entries, layout.label, list[str]()
    for entry in entries:
        refuse_functions(text, entry)
    variable = variable or named_variable(layout, declared)
    if not is_state and (name := lone_label(layout)):
        role = role_of(name, layout, declared, variable)
        if role in (Role.SIDE, Role.LIKELY_SIDE) and not is_equation:
            first = next(x for x in tokens if x.kind == "name" and plain_word(x.text) == name)
            entries, label, is_equation = [_difference([first], entries[0])], None, True
            notes += [label_as_side(name)] if role is Role.LIKELY_SIDE else []
        elif role is not Role.LABEL:
            notes.append(side_as_label(name))
    if not is_state:
        entries, powers = with_powers(entries, declared, variable)
        notes += powers
    is_guessed = variable is None
    variable, parameters, entries, named = read_names(text, entries, declared, variable)
    if is_guessed:
        warn_of_odd_variable(variable, entries)
    notes += named
    arithmetic = LoopArithmetic(len(text), len(parameters))
    # As in a polynomial, 1/2s is s/2 and 1/2k is k/2. But c/2m, and K/2s = 0, go either way.
    numerators = [variable, *parameters] if len(parameters) == 1 else [variable]
    evaluator = Evaluator(arithmetic, parameters, [] if is_equation else numerators)
    values = [evaluator.evaluate(text, entry) for entry in entries]
    return Symbolic(
        variable, parameters, layout.shape, values, arithmetic, is_equation, notes, label, delay
    )


def _one_side(text: str, tokens: list[Token]) -> tuple[list[Token], bool]:
    """Bring an equation to one side, and tell whether it was one. ``F(s) =`` is only a label."""
    while tokens and tokens[-1].kind in "\n;,":
        tokens = tokens[:-1]
    signs = [index for index, token in enumerate(tokens) if token.kind == "="]
    if not signs:
        return tokens, False
    last = signs[-1]
    left, right = tokens[: last - (last - 1 in signs)], tokens[last + 1 :]
    kinds = " ".join(token.kind for token in left if token.kind != "\n")
    if not (kinds and right):
        raise syntax_error(text, tokens[last].offset, "an equation needs two sides")
    if len(right) == 1 and re.fullmatch(r"0+\.?0*", right[0].text):
        is_determinant = left[0].text == "det" and len(left) > 1 and "=" not in kinds
        return left[is_determinant:], True
    # A keyword, as in array([…], dtype=int), is inside brackets.
    if is_label(without_newlines(left)) or kinds.count("(") > kinds.count(")"):
        return tokens, False
    return _difference(left, right), True


def _difference(left: list[Token], right: list[Token]) -> list[Token]:
    minus, opener, closer = (Token(x, x, right[0].offset, False) for x in "-()")
    return [*left, minus, opener, *right, closer]


def state_pencil(source: Symbolic) -> Symbolic:
    """Return s·I − A for a matrix A that does not have the variable."""
    arithmetic, (rows, columns), name = source.arithmetic, source.shape, source.variable
    if rows != columns:
        raise ShapeError(f"a state matrix is square, but this one is {rows}×{columns}")
    parts = (part for x in source.values for part in (x, x.bottom) if part is not None)
    if source.is_equation or any(part.top.degrees()[0] > 0 for part in parts):
        raise InvalidInputError(
            f"a state matrix is no equation and has no {name}: give A alone, not {name}*I - A"
        )
    values = list(map(negate, source.values))
    values[:: rows + 1] = [arithmetic.add(arithmetic.variable, x) for x in values[:: rows + 1]]
    return source._replace(values=values)


def without_quotients(source: Symbolic) -> tuple[list[Value], Value, list[str]]:
    """Return the entries with each row's denominator cleared, the common one, and notes."""
    arithmetic, (rows, columns), name = source.arithmetic, source.shape, source.variable
    if any(x.bottom is not None and _cancels(x, x.bottom, name) for x in source.values):
        record_cancellation()
    for bottom in (x.bottom for x in source.values if x.bottom is not None):
        powers = {monomial[0] for monomial in bottom.top.monoms()}
        is_delay = len(powers) == 1 and name in _SHIFTS
        if max(powers) and not is_delay and not (source.is_equation and rows == columns == 1):
            raise InvalidInputError(
                f"{name} is in a denominator: write a characteristic equation with its '= 0', "
                "as in 1 + K/(s + 1) = 0 (in SymPy, Eq), and give a transfer matrix to "
                f"{call('stable_gains')}"
            )
    entries, common, notes = [], arithmetic.one, list(source.notes)
    for start in range(0, len(source.values), columns or 1):
        row, bottom = arithmetic.cleared(source.values[start : start + columns])
        entries += row
        common = common if is_constant(bottom) else arithmetic.multiple(common, bottom)
    if len(entries) == 1 and _cancels(entries[0], common, name):
        notes.append(cancelled_factor())
    return entries, common, notes


def _cancels(numerator: Value, denominator: Value, variable: str) -> bool:
    """Tell whether the two share a factor in the variable that is not just a delay."""
    if not numerator.top or denominator.top.degrees()[0] <= 0:
        return False
    shared = numerator.top.gcd(denominator.top)
    return shared.degrees()[0] > 0 and (len(shared) > 1 or variable not in _SHIFTS)
