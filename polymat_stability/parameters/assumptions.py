"""What the caller knows of the symbols: inequalities as text, and the signs of SymPy's symbols."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from polymat import InputTypeError, InvalidInputError, ParametricMatrix, ParseError, read_parametric
from polymat._support.notes import collecting
from polymat.interop.adapters.for_sympy.expressions import known_sign, relations
from polymat_stability.parameters.budget import Budget, check_symbol_powers
from polymat_stability.parameters.characteristic import Characteristic, univariate
from polymat_stability.parameters.determinants import Terms, determinant, parameter_ring
from polymat_stability.parameters.formulas.expressions import Inequality, Symbols
from polymat_stability.parameters.reals.algebraic import real_roots, samples_between
from polymat_stability.parameters.sets import StableSet, union_of_cells, within
from polymat_stability.roots.counts import to_fmpq

_FORMS = 'write "m > 0, c >= 0", "m, c > 0", "0 < p < 1", "a != b", or "positive" for all symbols'
_RELATION = re.compile("([<>!]=|[<>≤≥≠])")
_PLAIN = {"≤": "<=", "≥": ">=", "≠": "!="}


class Assumption(NamedTuple):
    """A polynomial in the parameters is >, >= or != 0."""

    polynomial: Any
    relation: str


def assumptions_of(model: ParametricMatrix, assume: Any) -> list[Assumption]:
    """Return what SymPy's symbols say of themselves, and then the caller's inequalities."""
    generators, found = parameter_ring(len(model.parameters)).gens(), []
    for generator, symbol in zip_longest(generators, model.symbols):
        if sign := known_sign(symbol):
            found.append(
                Assumption(-generator if "<" in sign else generator, sign.replace("<", ">"))
            )
    for text in _texts(assume):
        if text.strip().lower() == "positive":
            found += [Assumption(generator, ">") for generator in generators]
            continue
        try:
            for clause in _clauses(text):
                found += _compared(model, *clause)
        except InvalidInputError as error:
            reason = error.reason if isinstance(error, ParseError) else error
            raise InvalidInputError(
                f"cannot read the assumption {text[:80]!r} ({reason}): {_FORMS}"
            ) from None
    return list({(str(x.polynomial), x.relation): x for x in found}.values())


def _texts(assume: Any) -> list[str]:
    if assume is None or isinstance(assume, str):
        return [assume] if assume else []
    if isinstance(assume, (list, tuple)):
        return [text for item in assume for text in _texts(item)]
    if (texts := relations(assume)) is not None:
        return texts
    raise InputTypeError(f"an assumption is text or a SymPy relation, not {type(assume).__name__}")


def _clauses(text: str) -> Iterator[tuple[str, str, str]]:
    """Yield the two sides of each comparison, with its sign between them."""
    waiting: list[str] = []
    for item in re.split(r"[,;&\n]|\band\b", text):
        first, *rest = _RELATION.split(item)
        if not rest:  # as the m of "m, c > 0"
            waiting += [item] if item.strip() else []
            continue
        sides, signs = [first, *rest[1::2]], [_PLAIN.get(x, x) for x in rest[::2]]
        if not all(side.strip() for side in sides) or (waiting and len(signs) > 1):
            raise InvalidInputError("each comparison needs one expression on each side")
        yield from ((left, signs[0], sides[1]) for left in waiting)
        yield from zip(sides, signs, sides[1:], strict=False)
        waiting = []
    if waiting:
        raise InvalidInputError(f"{waiting[-1].strip()[:30]!r} is no inequality")


def _compared(model: ParametricMatrix, left: str, sign: str, right: str) -> list[Assumption]:
    larger, smaller = (right, left) if "<" in sign else (left, right)
    with collecting():
        text = f"({larger}) - ({smaller})"
        read = read_parametric(text, model.parameters, variable=model.variable)
    if others := read.parameters[len(model.parameters) :]:
        known = ", ".join(model.parameters) or "there is none"
        raise InvalidInputError(f"{others[0]} is not one of the symbols: {known}")
    top, relation = _real_polynomial(read.terms, model), sign.replace("<", ">")
    bottom = _real_polynomial(read.denominator, model) if read.denominator else top**0
    if (top * bottom).is_constant():
        raise InvalidInputError("a comparison depends on no symbol")
    defined = [Assumption(bottom, "!=")] if read.denominator and relation == ">=" else []
    return [Assumption(top * bottom, relation), *defined]


def _real_polynomial(terms: Terms, model: ParametricMatrix) -> Any:
    if terms[0][1].shape != (1, 1):
        raise InvalidInputError("a matrix has no sign")
    found = Characteristic.collect(determinant(terms, Budget()))
    if found.degree > 0 or not found.is_real:
        raise InvalidInputError(f"it must be real, and without the variable {model.variable}")
    polynomial = found.real[0] if found.real else found.ring.constant(0)
    check_symbol_powers(polynomial)
    return polynomial


def as_inequalities(
    assumptions: Sequence[Assumption], model: ParametricMatrix
) -> tuple[Inequality, ...]:
    """Return the assumptions in the form that prints."""
    symbols = Symbols(model.parameters, model.symbols)
    return tuple(Inequality(symbols.quotient(x, x**0), relation) for x, relation in assumptions)


def scope_text(
    requirement: object, assumptions: Sequence[Assumption], model: ParametricMatrix
) -> str:
    """Return the region of a `reading`, with what was assumed."""
    if not assumptions:
        return str(requirement)
    return f"{requirement}; assuming {', '.join(map(str, as_inequalities(assumptions, model)))}"


def allowed_values(assumptions: Sequence[Assumption], name: str) -> StableSet:
    """Return the values of the only parameter that meet the assumptions."""
    allowed = union_of_cells([], [True], [], name)
    for given, relation in assumptions:
        polynomial = univariate(given, 0).numer()
        points = real_roots(polynomial)
        gaps = [relation == "!=" or polynomial(to_fmpq(x)) > 0 for x in samples_between(points)]
        allowed = within(
            allowed, union_of_cells(points, gaps, [relation == ">="] * len(points), name)
        )
    if not allowed:
        raise contradiction_error()
    return allowed


def contradiction_error() -> InvalidInputError:
    """Return the error for assumptions that no value meets."""
    return InvalidInputError("the assumptions contradict each other: no value meets them all")
