"""Writes polynomials and matrices as plain text that parses back, and as LaTeX."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from polymat.fields import FieldElement
from polymat.fields.extension.printing import joined_terms, named_power
from polymat.fields.gaussian import GaussianRational, to_fmpq

EntryText = Callable[[int, int], str]

# A shortened matrix has at most this many rows and columns, and entries about this long.
_SHOWN = 10
_EDGE = 4
_ENTRY_LENGTH = 120
_LONG_NUMBER = re.compile(r"([0-9]{8})[0-9]{16,}([0-9]{8})")


def _plain_number(size: Any) -> str:
    return repr(float(size)) if isinstance(size, float) else str(size)


def _latex_number(size: Any) -> str:
    if isinstance(size, float):
        mantissa, _, exponent = repr(float(size)).partition("e")
        return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa
    return str(size) if size.q == 1 else rf"\frac{{{size.p}}}{{{size.q}}}"


def _parts(scalar: Any) -> tuple[Any, Any]:
    if isinstance(scalar, (float, complex)):
        return scalar.real, scalar.imag
    return scalar.parts if isinstance(scalar, GaussianRational) else (to_fmpq(scalar), 0)


def _power(variable: str, exponent: int, latex: bool) -> str:
    if exponent < 2:
        return variable if exponent else ""
    return f"{variable}^{{{exponent}}}" if latex else f"{variable}^{exponent}"


def _polynomial(coefficients: Sequence[Any], variable: str, latex: bool) -> str:
    number, times = (_latex_number, " ") if latex else (_plain_number, "*")

    def term(factor: Any, *symbols: str) -> tuple[bool, str]:
        words = [symbol for symbol in symbols if symbol]
        if abs(factor) != 1 or not words:
            words.insert(0, number(abs(factor)))
        return factor < 0, times.join(words)

    terms = []
    for power in reversed(range(len(coefficients))):
        monomial = _power(variable, power, latex)
        if isinstance(coefficients[power], FieldElement):
            terms += coefficients[power].raw_terms(monomial, latex)
            continue
        real, imag = _parts(coefficients[power])
        if real and imag and power:
            both = joined_terms([term(real), term(imag, "i")])
            terms.append((False, f"({both}){times}{monomial}"))
            continue
        if real:
            terms.append(term(real, monomial))
        if imag:
            terms.append(term(imag, "i", monomial))
    return joined_terms(terms)


def format_polynomial(coefficients: Sequence[Any], variable: str = "s") -> str:
    """Return a polynomial as text. The coefficients come lowest power first.

    Examples
    --------
    >>> format_polynomial([-1, 1.5, 1])
    's^2 + 1.5*s - 1'
    """
    return _polynomial(coefficients, variable, latex=False)


def latex_polynomial(coefficients: Sequence[Any], variable: str = "s") -> str:
    """Return a polynomial as LaTeX. The coefficients come lowest power first."""
    return _polynomial(coefficients, named_power(variable, 1).latex, latex=True)


def _shorten_entry(text: str, dots: str) -> str:
    """Leave out the middle digits of long numbers, then the middle terms of a long sum."""
    if len(text) <= _ENTRY_LENGTH:
        return text
    text = _LONG_NUMBER.sub(lambda match: f"{match[1]}{dots}{match[2]}", text)
    cuts, depth = [], 0
    for match in re.finditer(r"[({]|[)}]| [-+] ", text):
        if match[0] in "({":
            depth += 1
        elif match[0] in ")}":
            depth -= 1
        elif not depth:
            cuts.append(match.start())
    if len(text) <= _ENTRY_LENGTH or len(cuts) < 3:
        return text
    head = max([cuts[0], *(cut for cut in cuts[:-2] if cut <= _ENTRY_LENGTH // 2)])
    return f"{text[:head]} + {dots}{text[cuts[-1] :]}"


def _cells(
    shape: tuple[int, int], entry: EntryText, shorten: bool, dots: tuple[str, str, str]
) -> list[list[str]]:
    """Return the text of the entries shown. The dots go across, down and diagonally."""
    across, down, diagonal = dots

    def shown(count: int) -> Sequence[int | None]:
        if shorten and count > _SHOWN:
            return [*range(_EDGE), None, *range(count - _EDGE, count)]
        return range(count)

    def cell(row: int | None, column: int | None) -> str:
        if row is None:
            return diagonal if column is None else down
        if column is None:
            return across
        return _shorten_entry(entry(row, column), across) if shorten else entry(row, column)

    return [[cell(row, column) for column in shown(shape[1])] for row in shown(shape[0])]


def format_matrix(
    shape: tuple[int, int], entry: EntryText, *, shorten: bool = False, multiline: bool = True
) -> str:
    """Return a matrix as text, which parses back unless something was left out.

    Parameters
    ----------
    shape : tuple of int
    entry : callable
        Gives the text of the entry in a row and a column. Only the entries shown are asked for.
    shorten : bool
        Leave out the middle of a large matrix and of long entries.
    multiline : bool
        Put each row on a line of its own, with the columns aligned.
    """
    if 0 in shape:
        return f"zeros({shape[0]}, {shape[1]})" if any(shape) else "[]"
    cells = _cells(shape, entry, shorten, ("...", "...", "..."))
    if not multiline:
        return "[" + "; ".join(", ".join(row) for row in cells) + "]"
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "[" + ";\n ".join(", ".join(map(str.rjust, row, widths)) for row in cells) + "]"


def latex_matrix(shape: tuple[int, int], entry: EntryText, *, shorten: bool = True) -> str:
    """Return a matrix as LaTeX, without dollar signs. The parameters are `format_matrix`'s."""
    if 0 in shape:
        return rf"[\,]_{{{shape[0]} \times {shape[1]}}}"
    cells = _cells(shape, entry, shorten, (r"\cdots ", r"\vdots", r"\ddots"))
    body = r" \\ ".join(" & ".join(row) for row in cells)
    size = rf"_{{{shape[0]} \times {shape[1]}}}" if shorten and max(shape) > _SHOWN else ""
    return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}{size}"
