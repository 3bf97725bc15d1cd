"""Routh's table, with numbers or symbols.

Each row is a polynomial with every other power of s, and on the axis the rows are a Sturm chain.
So the changes of sign in the first column count the roots on the right. Three steps keep that true
where the plain rule would divide by zero:

- A row of zeros: the row above divides the polynomial, and holds the roots on the axis and those
  mirrored in it. Its derivative takes the place of the zeros, and Sturm's theorem counts its roots
  on the axis: its degree, less twice the changes of sign from there on.
- A zero pivot, where the two rows are coprime: a small ε > 0 takes its place. The Cauchy index of a
  coprime pair does not change under a small change.
- Any other zero pivot. With a common factor, ε would push roots off the axis, and a second ε need
  not be small beside the first. So the row, which begins with k zeros, is multiplied by
  1 + c·(−s²)^k. That is positive on the axis, and changes no index.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context
from fractions import Fraction
from functools import reduce
from itertools import count, pairwise
from typing import Any, NamedTuple

from polymat import FieldElement, InvalidInputError, ParametricMatrix, Polynomial, import_extra
from polymat._support.aliases import FamilyLike, SymbolLike
from polymat._support.notes import warn_of
from polymat_stability.inputs.matrices import regular_determinant, require_continuous
from polymat_stability.inputs.reading import guesses_of
from polymat_stability.inputs.systems import Subject
from polymat_stability.parameters.budget import Budget
from polymat_stability.parameters.characteristic import characteristic_of, undefined_at
from polymat_stability.parameters.determinants import parameter_ring
from polymat_stability.parameters.formulas.expressions import Expression, Symbols, format_in
from polymat_stability.parameters.formulas.printing import Printer, latex_name, name_key
from polymat_stability.parameters.hurwitz import cross_row
from polymat_stability.parameters.models import (
    as_parametric,
    reading_of,
    region_notes,
    warn_of_reading,
)
from polymat_stability.parameters.noise import count_notes
from polymat_stability.parameters.routh.notes import (
    first_column_decides,
    made_real,
    mapped_region,
    never_stable,
    pivot_replaced,
    roots_sent_to_infinity,
    row_multiplied,
    sign_changes,
    undefined_is_not_stable,
    zero_row,
)
from polymat_stability.parameters.routh.radicals import routh_rows, with_radicals
from polymat_stability.regions.images import (
    LEFT,
    half_plane_image,
    substitution_text,
    times_conjugate,
    without_zero_top,
)
from polymat_stability.regions.shapes import Region, as_region
from polymat_stability.verdict import Inertia

Entry = Fraction | Expression | FieldElement

# A fraction with more bits than this above or below prints as a decimal.
_LONG_TOP, _LONG_BOTTOM = 64, 32
_MOST_ROWS_WITH_EPSILON = 16


@dataclass(frozen=True)
class RouthTable:
    """Routh's table, and what was done where a pivot or a row was zero.

    Attributes
    ----------
    rows : tuple of tuples
        From the highest power down. An entry is a `Fraction`, an `Expression` if it has symbols,
        or a `FieldElement` in a table with radicals.
    inertia : Inertia or None
        The roots inside the region, outside it and on its edge. None if there are symbols.
    polynomial : str
        The polynomial whose table this is.
    variable : str
    region : HalfPlane or Disc
    notes : tuple of str
        The explanation of each special step, and of how the input was read.
    reading : str
        What the input was taken to be: the equation, its variable and symbols, and the region.
    """

    rows: tuple[tuple[Entry, ...], ...]
    inertia: Inertia | None
    polynomial: str
    variable: str
    region: Region
    notes: tuple[str, ...]
    reading: str = field(default="", compare=False, repr=False)

    @property
    def first_column(self) -> tuple[Entry, ...]:
        """The first entry of each row."""
        return tuple(row[0] for row in self.rows)

    def to_sympy(self) -> Any:
        """Return a SymPy matrix, with zeros after the short rows."""
        sympy, width = import_extra("sympy", "interop"), len(self.rows[0])
        cells = [
            [sympy.Rational(x) if isinstance(x, Fraction) else x.to_sympy() for x in row]
            for row in self.rows
        ]
        return sympy.Matrix([row + [0] * (width - len(row)) for row in cells])

    def to_latex(self) -> str:
        """Return the table as a LaTeX array, without dollar signs."""
        name, last = latex_name(self.variable), len(self.rows) - 1
        lines = (
            " & ".join([f"{name}^{{{last - at}}}", *(_cell(x, latex=True) for x in row)])
            for at, row in enumerate(self.rows)
        )
        body = r" \\ ".join(lines)
        return rf"\begin{{array}}{{c|{'c' * len(self.rows[0])}}} {body} \end{{array}}"

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"

    def __str__(self) -> str:
        cells = [[_cell(x, latex=False) for x in row] for row in self.rows]
        widths = [max(len(row[k]) for row in cells if k < len(row)) for k in range(len(cells[0]))]
        labels = [f"{self.variable}^{power}" for power in reversed(range(len(cells)))]
        lines = [
            f"{label:{len(labels[0])}} | {'  '.join(map(str.ljust, row, widths))}".rstrip()
            for label, row in zip(labels, cells, strict=True)
        ]
        if guesses_of(self.reading):
            lines.append(f"reading: {self.reading}")
        lines += self.notes
        if self.inertia is not None:
            places = "{} left, {} right, {} on the axis"
            if self.region != LEFT:
                places = "{} inside, {} outside, {} on the boundary"
            lines.append(f"roots: {places.format(*self.inertia)}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<RouthTable of {self.polynomial}>"


def _cell(entry: Entry, *, latex: bool) -> str:
    if not isinstance(entry, Fraction):
        return entry.to_latex() if latex else str(entry)
    if entry.numerator.bit_length() <= _LONG_TOP and entry.denominator.bit_length() <= _LONG_BOTTOM:
        return Printer([], latex).number(entry)
    digits = Context(6, ROUND_DOWN, MIN_EMIN, MAX_EMAX).divide(entry.numerator, entry.denominator)
    mantissa, _, exponent = f"{digits:g}".partition("e")
    if Fraction(digits) != entry:
        mantissa += r"\ldots" if latex else "…"
    if latex:
        return mantissa + (rf" \cdot 10^{{{int(exponent)}}}" if exponent else "")
    return mantissa + (f"e{exponent}" if exponent else "")


def routh_table(
    matrix: FamilyLike,
    parameters: Iterable[SymbolLike] = (),
    *,
    region: Region | str = "left",
    variable: SymbolLike | None = None,
) -> RouthTable:
    """Return Routh's table of a polynomial, or of the determinant of a matrix.

    Parameters
    ----------
    matrix : text, SymPy input, Polynomial or PolyMatrix
        Text and SymPy input may have symbols or else radicals, and may be a characteristic
        equation. Floats count at their binary value, and a note says so where their rounding may
        decide the counts.
    parameters, variable : names or SymPy symbols, optional
        Needed only where `polymat.read_parametric` cannot tell them.
    region : HalfPlane, Disc or str
        Another region is first mapped onto the left half-plane.

    Returns
    -------
    RouthTable

    Examples
    --------
    >>> print(routh_table("s^3 + 2*s^2 + s + 2"))
    s^3 | 1  1
    s^2 | 2  2
    s^1 | 4
    s^0 | 2
    s^1: a row of zeros, replaced by the derivative of the auxiliary polynomial 2*s^2 + 2, ...
    0 changes of sign in the first column
    roots: 1 left, 0 right, 2 on the axis
    """
    region, budget = as_region(region), Budget()
    try:
        model = as_parametric(matrix, region, parameters, variable)
    except InvalidInputError as error:
        if parameters or (subject := with_radicals(matrix, error)) is None:
            raise
        if region == LEFT:
            require_continuous(matrix)
        return _radical_table(subject.judged(region), region)
    warn_of_reading(model, region)
    given = characteristic_of(model, budget)
    image, name, notes = given.image(region), model.variable, list(region_notes(model, region))
    if region != LEFT:
        name = _unused(model, "w")
        notes.append(mapped_region(model.variable, substitution_text(region, name), region))
    if lost := given.degree - image.degree:
        notes.append(roots_sent_to_infinity(lost))
    coefficients = image.real
    if not image.is_real:
        coefficients = tuple(times_conjugate(image.real, image.imag))
        notes.append(made_real())
    table = _Table(coefficients, model, name, budget)
    inertia = None
    if all(x.is_constant() for x in coefficients):
        right, axis = table.counts()
        notes += [*table.notes, sign_changes(right)]
        right, axis = (x // (1 if image.is_real else 2) for x in (right, axis))
        notes += count_notes(matrix, model, region)
        inertia = Inertia(image.degree - right - axis, right, axis + lost)
    elif table.notes or lost:
        notes += [*table.notes, never_stable()]
    else:
        notes.append(first_column_decides(degree_may_drop=not given.leading().is_constant()))
        if not (undefined := undefined_at(model)).is_constant() and given.leading() % undefined:
            notes.append(undefined_is_not_stable())
    text = format_in(name, model.parameters, coefficients, [x * 0 for x in coefficients])
    reading = reading_of(model, region)
    return RouthTable(table.entries(), inertia, text, name, region, tuple(notes), reading)


def _radical_table(subject: Subject, region: Region) -> RouthTable:
    warn_of(subject.notes)
    given, name, notes = regular_determinant(subject.matrix), subject.variable, list(subject.notes)
    parts = ([getattr(x, part) for x in given.coefficients] for part in ("real", "imag"))
    real, imag = without_zero_top(*half_plane_image(next(parts), next(parts), region))
    if region != LEFT:
        taken = {name, *getattr(given.field, "names", ())}
        name = next(x for k in count() if (x := f"w_{k}" if k else "w") not in taken)
        notes.append(mapped_region(subject.variable, substitution_text(region, name), region))
    if lost := given.degree + 1 - len(real):
        notes.append(roots_sent_to_infinity(lost))
    copies = 2 if any(imag) else 1
    if copies == 2:
        notes.append(made_real())
    polynomial = Polynomial(times_conjugate(real, imag) if copies == 2 else real, variable=name)
    found = routh_rows(polynomial.coefficients, name)
    notes += [*found.notes, sign_changes(found.right)]
    right, axis = found.right // copies, found.axis // copies
    inertia = Inertia(len(real) - 1 - right - axis, right, axis + lost)
    reading = subject.reading(region)
    return RouthTable(found.rows, inertia, str(polynomial), name, region, tuple(notes), reading)


def _unused(model: ParametricMatrix, name: str) -> str:
    taken = set(map(name_key, (*model.parameters, model.variable)))
    return next(x for k in count() if name_key(x := f"{name}_{k}" if k else name) not in taken)


class _Row(NamedTuple):
    """The entries of a row, over one denominator."""

    tops: list[Any]
    bottom: Any


class _Table:
    """The rows, as polynomials in the parameters, ε and s."""

    def __init__(
        self, coefficients: Sequence[Any], model: ParametricMatrix, variable: str, budget: Budget
    ) -> None:
        ring = parameter_ring(len(model.parameters), "e", "s")
        *_, self._epsilon, self._s = ring.gens()
        self._symbols = Symbols([*model.parameters, _unused(model, "ε")], model.symbols)
        self._variable, self._has_epsilon = variable, False
        self._degree = len(coefficients) - 1
        self._auxiliary: int | None = None
        self.notes: list[str] = []
        falling = [x.project_to_context(ring) for x in reversed(coefficients)]
        self._rows = [_Row(falling[::2], ring.constant(1))]
        row = _Row(falling[1::2], ring.constant(1))
        for power in reversed(range(self._degree)):
            upper, lower = self._rows[-1], self._mended(row, power)
            self._rows.append(lower)
            tops = cross_row(upper.tops, lower.tops, budget.multiply)
            bottom = budget.multiply(upper.bottom, lower.tops[0])
            common = reduce(lambda a, b: a.gcd(b), tops, bottom) * bottom.leading_coefficient()
            row = _Row([x / common for x in tops], bottom / common)

    def _polynomial(self, tops: Sequence[Any], power: int) -> Any:
        return sum(x * self._s ** (power - 2 * at) for at, x in enumerate(tops))

    def _shares_roots(self, first: Any, second: Any) -> bool:
        return first.gcd(second).degrees()[-1] > 0

    def _mended(self, row: _Row, power: int) -> _Row:
        """Return the row of this power with a pivot that is not zero."""
        upper, name = self._rows[-1], self._variable
        if row.tops[0]:
            return row
        if not any(row.tops):
            self.notes.append(zero_row(name, power, self._text(upper, power + 1)))
            self._auxiliary = self._auxiliary or power + 1
            slopes = [x * (power + 1 - 2 * at) for at, x in enumerate(upper.tops)]
            return _Row(slopes[: len(row.tops)], upper.bottom)
        above = self._polynomial(upper.tops, power + 1)
        is_shared = self._shares_roots(above, self._polynomial(row.tops, power))
        if not (is_shared or self._has_epsilon or power > _MOST_ROWS_WITH_EPSILON):
            self._has_epsilon = True
            small = self._symbols.names[-1]
            self.notes.append(pivot_replaced(name, power, small))
            return _Row([self._epsilon * row.bottom, *row.tops[1:]], row.bottom)
        zeros = next(at for at, x in enumerate(row.tops) if x)
        # A factor in common with the row above would end in a row of zeros that means nothing.
        weights = ((-1) ** zeros * c for c in count(1))
        weight = next(
            c for c in weights if not self._shares_roots(above, 1 + c * self._s ** (2 * zeros))
        )
        factor = Printer([name], latex=False).polynomial([((0,), 1), ((2 * zeros,), weight)])
        cause = (
            "shared roots" if is_shared else "second pivot" if self._has_epsilon else "long rows"
        )
        self.notes.append(row_multiplied(name, power, factor, cause))
        shifted = [*row.tops[zeros:], *[0] * zeros]
        return _Row([a + weight * b for a, b in zip(row.tops, shifted, strict=True)], row.bottom)

    def _entry(self, top: Any, bottom: Any) -> Entry:
        expression = self._symbols.quotient(top, bottom)
        return expression if expression.factors else expression.coefficient

    def _text(self, row: _Row, power: int) -> str:
        real = [row.bottom * 0] * (power + 1)
        real[::-2] = row.tops
        names, zeros = self._symbols.names, [row.bottom * 0] * len(real)
        if row.bottom.is_constant():
            return format_in(self._variable, names, [x / row.bottom for x in real], zeros)
        bottom = format_in(self._variable, names, [row.bottom], zeros)
        return f"({format_in(self._variable, names, real, zeros)})/({bottom})"

    def entries(self) -> tuple[tuple[Entry, ...], ...]:
        """Return the entries, factored. They have ε among their parameters only if it was used."""
        if not self._has_epsilon:
            self._symbols = Symbols(self._symbols.names[:-1], self._symbols.originals)
        return tuple(tuple(self._entry(x, row.bottom) for x in row.tops) for row in self._rows)

    def counts(self) -> tuple[int, int]:
        """Return the roots on the right and on the axis, for a table without symbols."""
        # For a small ε, the lowest power of it decides a sign.
        signs = [
            (row.tops[0].coeffs()[-1] > 0) == (row.bottom.coeffs()[-1] > 0) for row in self._rows
        ]
        changes = [a != b for a, b in pairwise(signs)]
        mirrored = self._auxiliary or 0
        return sum(changes), mirrored - 2 * sum(changes[self._degree - mirrored :])
