"""Stability for all values in a box: a proof, or a point at which it fails.

The roots move continuously while the degree stays. So by the theorem of Frazer and Duncan, a family
on a connected set is stable if one member is, and if none of its `edge_polynomials` vanishes. Where
one does vanish and the degree stays, the member is not stable.

A face of the box on which the degree drops is judged by itself. The rest of the box is still
connected, and the theorem is applied to that.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, product
from random import Random
from typing import Any

from polymat import (
    InputTypeError,
    InvalidInputError,
    LimitError,
    ParametricMatrix,
    PolymatError,
    track,
)
from polymat._support.advice import call
from polymat._support.aliases import FamilyLike, SymbolLike
from polymat._support.notes import note, warn_of
from polymat_stability.inputs.arguments import exact_real, require_integer
from polymat_stability.inputs.reading import guesses_of, with_guesses
from polymat_stability.parameters.boxes.bernstein import (
    MAX_HALVINGS,
    TOO_CLOSE,
    Box,
    Point,
    coefficient_count,
    search,
    simple_point,
)
from polymat_stability.parameters.boxes.kharitonov import (
    extreme_corners,
    is_enclosed_by_stable,
    value_range,
)
from polymat_stability.parameters.budget import Budget
from polymat_stability.parameters.characteristic import (
    Characteristic,
    characteristic_of,
    denominator_coefficients,
    symbols_of,
    undefined_at,
    univariate,
)
from polymat_stability.parameters.formulas.printing import Printer
from polymat_stability.parameters.hurwitz import edge_polynomials
from polymat_stability.parameters.intervals import stable_set
from polymat_stability.parameters.models import (
    as_parametric,
    reading_of,
    region_notes,
    require_parameters,
    require_used,
)
from polymat_stability.parameters.noise import as_decimals
from polymat_stability.parameters.reals.algebraic import RealAlgebraic, distinct
from polymat_stability.regions.shapes import Region, as_region
from polymat_stability.roots.counts import to_fmpq

MAX_BERNSTEIN = 500_000
"""The Bernstein coefficients of one polynomial."""

DEFAULT_BOXES = 10_000
DEFAULT_COEFFICIENTS = 4_000_000
"""By default the work ends at this many boxes, or at this many coefficients in all of them."""

_CORNERS = 32

Value = Fraction | RealAlgebraic


@note
def verdict_decided_by_rounding(in_decimals: str) -> str:
    return (
        "the rounding of floats decides this verdict. If they stand for decimals, give them as "
        f"text: then it is {in_decimals}"
    )


@note
def too_many_boxes(boxes: int) -> str:
    return (
        f"no proof and no witness after {boxes:,} boxes. The family may just touch "
        "the edge of stability: allow more boxes, or ask for a smaller box"
    )


@note
def too_many_halvings(halvings: int) -> str:
    return (
        f"no proof and no witness after halving an interval {halvings} times. "
        "The family may just touch the edge of stability, at an irrational point"
    )


@note
def degree_drops_in_box() -> str:
    return (
        "the leading coefficient vanishes in the box, and not on a whole face of it. No "
        "witness was found there: ask for a box without those values"
    )


@dataclass(frozen=True)
class BoxVerdict:
    """Whether a matrix is stable for all values in a box. It is true only if that is proved.

    Attributes
    ----------
    stable : bool or None
        None means undecided.
    point : tuple of (name, value), or None
        The items of `witness`.
    reason : str
        What proved it, or why it is undecided.
    boxes : int
        The number of boxes that were examined.
    notes : tuple of str
        What a reader should know of how the input was read.
    reading : str
        What the input was taken to be: the equation, its variable and symbols, and the region.
    """

    stable: bool | None
    point: tuple[tuple[Any, Value], ...] | None
    reason: str
    boxes: int
    notes: tuple[str, ...] = ()
    reading: str = field(default="", compare=False, repr=False)

    @property
    def witness(self) -> dict[Any, Value] | None:
        """Values in the box at which it is not stable, under the keys of the box; or None.

        They are fractions, unless the failure was found only at a `RealAlgebraic`.
        """
        return None if self.point is None else dict(self.point)

    def __bool__(self) -> bool:
        return self.stable is True

    def __str__(self) -> str:
        return with_guesses(self._sentence(), self.reading)

    def _sentence(self) -> str:
        if self.point is None:
            return f"{'stable on the whole box' if self.stable else 'undecided'}: {self.reason}"
        number = Printer([], latex=False).number
        values = (f"{k} = {number(x) if isinstance(x, Fraction) else x}" for k, x in self.point)
        return f"not stable at {', '.join(values)}"

    def __repr__(self) -> str:
        return f"<BoxVerdict: {self}>"


def stable_on_box(
    matrix: FamilyLike,
    box: Mapping[Any, tuple[Any, Any]],
    *,
    region: Region | str = "left",
    variable: SymbolLike | None = None,
    max_boxes: int | None = None,
) -> BoxVerdict:
    """Prove stability for every value in a box, or find exact values at which it fails.

    Each value is judged as in `stable_intervals`.

    Parameters
    ----------
    matrix : text or SymPy input
        A square matrix, a polynomial or a characteristic equation.
    box : mapping
        From each symbol, or its name, to the ends of a closed interval. Text is exact, and a float
        counts at its binary value. Equal ends fix the symbol.
    region : HalfPlane, Disc or str
        As in `count_eigenvalues`. By default the left half-plane.
    variable : str or sympy.Symbol, optional
        Needed only where `polymat.read_parametric` cannot tell it.
    max_boxes : int, optional
        The answer is "undecided" after this many parts of the box. By default 10,000, or as many
        as have 4 million Bernstein coefficients.

    Returns
    -------
    BoxVerdict
        An `InputWarning` says if the verdict is the opposite for the decimals of the floats.

    Examples
    --------
    >>> stable_on_box("s^2 + a*s + b", {"a": (1, 2), "b": ("0.5", 1)}).stable
    True
    >>> print(stable_on_box("s^2 + a*s + b", {"a": (1, 2), "b": (-1, 1)}))
    not stable at a = 3/2, b = 0
    """
    if not isinstance(box, Mapping) or not box:
        raise InputTypeError("give the box as a dictionary, such as {'a': (1, 2), 'b': (-1, 1)}")
    region, exact = as_region(region), {name: _interval(name, x) for name, x in box.items()}
    if max_boxes is not None:
        max_boxes = require_integer(max_boxes, "max_boxes", least=1)
    verdict = _verdict(matrix, exact, region, variable, max_boxes)
    # Boxes are often drawn right up to the edge, where the float 0.1 and 1/10 may disagree.
    typed = {name: new for name, x in box.items() if (new := as_decimals(x)) is not x}
    decimal = as_decimals(matrix)
    notes: list[str] = []
    if verdict.stable is not None and (typed or decimal is not matrix):
        with suppress(PolymatError):  # a fault of that reading is none of the user's
            ends = exact | {name: _interval(name, x) for name, x in typed.items()}
            meant = _verdict(decimal, ends, region, variable, max_boxes)
            if meant.stable == (not verdict.stable):
                notes.append(verdict_decided_by_rounding(meant._sentence()))
    warn_of([*guesses_of(verdict.reading), *notes])
    return verdict


def _verdict(
    matrix: Any,
    box: dict[Any, tuple[Fraction, Fraction]],
    region: Region,
    variable: Any,
    max_boxes: int | None,
) -> BoxVerdict:
    model, intervals = as_parametric(matrix, region, box, variable), tuple(box.values())
    if len(model.parameters) < len(box):
        raise InputTypeError("give the matrix as text or SymPy input, with the symbols of the box")
    require_parameters(model, len(box), "give an interval for {}")
    require_used(model, matrix)
    if all(term.degree <= 0 for _, term in model.terms):
        raise InvalidInputError(
            "the matrix needs a variable, such as s, beside the symbols of the box"
        )
    prover, notes = _Prover(region, max_boxes), region_notes(model, region)
    reading = reading_of(model, region)
    polynomial = characteristic_of(model, prover.budget).times(_defined(model, intervals))
    try:
        prover.examine(polynomial, intervals)
    except _Witness as found:
        point = tuple(zip(box, found.args, strict=True))
        return BoxVerdict(
            False, point, "by an exact count at the witness", prover.boxes, notes, reading
        )
    if prover.obstacles:
        return BoxVerdict(None, None, prover.obstacles[0], prover.boxes, notes, reading)
    reason = f"proved by {' and '.join(dict.fromkeys(prover.proofs))}"
    return BoxVerdict(True, None, reason, prover.boxes, notes, reading)


def _defined(model: ParametricMatrix, box: Box) -> Any:
    """Return a polynomial that vanishes in the box exactly where the model divides by zero."""
    common = undefined_at(model)
    rest = [x / common for x in denominator_coefficients(model)]
    if any(low * high > 0 for low, high in (value_range(x, box) for x in rest)):
        return common
    return common * sum(x * x for x in rest)


def _interval(name: Any, ends: Any) -> tuple[Fraction, Fraction]:
    is_listed = not isinstance(ends, (str, set, range, Mapping)) and hasattr(ends, "__iter__")
    pair = list(ends) if is_listed else []
    if len(pair) != 2:
        raise InvalidInputError(
            f"the interval of {name} needs two ends, as (1, 2), not {ends!r:.40}"
        )
    if any(isinstance(end, float) and not math.isfinite(end) for end in pair):
        raise InvalidInputError(
            f"the interval of {name} needs finite ends: "
            f"for all values use {call('stable_intervals')} or {call('stability_conditions')}"
        )
    low, high = (exact_real(end, f"an end of {name}") for end in pair)
    if low > high:
        raise InvalidInputError(
            f"the interval of {name} is empty, since its ends are reversed: swap them"
        )
    return low, high


class _Witness(Exception):
    """Ends the work. Its arguments are the values at which the matrix is not stable."""


def _with(box: Box, index: int, low: Fraction, high: Fraction) -> Box:
    return (*box[:index], (low, high), *box[index + 1 :])


class _Prover:
    """Examines boxes. Each gives a witness, or adds to the proofs or to the obstacles."""

    def __init__(self, region: Region, max_boxes: int | None) -> None:
        self.region, self.max_boxes, self.budget = region, max_boxes, Budget()
        self.boxes, self.coefficients = 0, 0
        self.proofs: list[str] = []
        self.obstacles: list[str] = []

    def spend(self, coefficients: int) -> bool:
        """Count one more box, unless the work has reached its limit."""
        is_spent = self.boxes >= (self.max_boxes or DEFAULT_BOXES)
        if is_spent or (self.max_boxes is None and self.coefficients >= DEFAULT_COEFFICIENTS):
            self.obstacles.insert(0, too_many_boxes(self.boxes))
            return False
        self.boxes, self.coefficients = self.boxes + 1, self.coefficients + coefficients
        return True

    def check(self, polynomial: Characteristic, point: Point) -> None:
        if not polynomial.is_stable_at(point, self.region):
            raise _Witness(*point)

    def examine(self, polynomial: Characteristic, box: Box) -> None:
        polynomial = polynomial.substituted({k: a for k, (a, b) in enumerate(box) if a == b})
        middle = simple_point(box)
        self.check(polynomial, middle)
        # A face costs about as much as a box of a few thousand coefficients.
        if not self.spend(4_000):
            return
        free = sorted({k for x in (*polynomial.real, *polynomial.imag) for k in symbols_of(x)})
        if len(free) <= 1:
            for index in free:
                self.check_line(polynomial, box, middle, index)
            self.proofs.append("the exact intervals of one parameter")
            return
        image = polynomial.image(self.region)
        if is_enclosed_by_stable(image, box):
            self.proofs.append("Kharitonov's four polynomials")
            return
        for corner in (*extreme_corners(image, box), *_some_corners(box)):
            self.check(polynomial, corner)
        faces: dict[int, Fraction] = {}
        for index, value in _drops(polynomial, box):
            low, high = box[index]
            if low < value < high or index in faces:
                cut = value if low < value < high else (low + high) / 2
                self.examine(polynomial, _with(box, index, low, cut))
                self.examine(polynomial, _with(box, index, cut, high))
                return
            faces[index] = value
        for index, value in faces.items():
            self.examine(polynomial, _with(box, index, value, value))
        self.subdivide(polynomial, image, box, faces)

    def subdivide(
        self,
        polynomial: Characteristic,
        image: Characteristic,
        box: Box,
        faces: dict[int, Fraction],
    ) -> None:
        """Prove that the edge polynomials keep the sign that they have at one stable point."""
        leading = polynomial.leading()
        middle = next(x for x in _inner_points(box) if leading(*map(to_fmpq, x)))
        self.check(polynomial, middle)
        guards = edge_polynomials(image, self.budget)
        if guards is None:
            self.pursue(polynomial, box, middle)
            return
        searches = []
        for guard in guards:
            if (size := coefficient_count(guard)) > MAX_BERNSTEIN:
                raise LimitError(
                    f"with these symbols and this degree, the proof needs {size:,} Bernstein "
                    f"coefficients, beyond the limit of {MAX_BERNSTEIN:,}: fix some of the symbols"
                )
            signed = guard if guard(*map(to_fmpq, middle)) > 0 else -guard
            searches.append((search(signed, box, faces), size))
        for size, suspect in track(_in_turn(searches), "boxes"):
            if suspect == TOO_CLOSE:
                self.obstacles.append(too_many_halvings(MAX_HALVINGS))
            elif suspect is not None:
                self.pursue(polynomial, box, suspect)
            elif not self.spend(size):
                return
        self.proofs.append("Bernstein coefficients")

    def pursue(self, polynomial: Characteristic, box: Box, suspect: Point) -> None:
        """Look for a witness on the way to a point where an edge polynomial has lost its sign."""
        self.check(polynomial, suspect)
        point = list(simple_point(box))
        for index, value in enumerate(suspect):
            self.check_line(polynomial, box, tuple(point), index)
            point[index] = value
        for index in range(len(box)):
            self.check_line(polynomial, box, suspect, index)
        self.obstacles.append(degree_drops_in_box())

    def check_line(self, polynomial: Characteristic, box: Box, point: Point, index: int) -> None:
        """Decide the line through a point along one axis."""
        self.check(polynomial, point)
        low, high = box[index]
        line = polynomial.substituted({k: x for k, x in enumerate(point) if k != index})
        stable = stable_set(line.family(index), self.region, "v")
        ends = [x for part in stable for x in (part.lower, part.upper) if low < x < high]
        edges = distinct(x for x in ends if isinstance(x, RealAlgebraic))
        edges = [_inside(x, low, high) for x in edges]
        marks = [low, *(bound for x in edges for bound in x.bounds), high]
        gaps = zip(marks[::2], marks[1::2], strict=True)
        candidates: list[Value] = [simple_point(((a, b),))[0] for a, b in gaps]
        candidates += [low, high, *(x.bounds[0] for x in edges if x.is_rational), *edges]
        for value in candidates:
            if value not in stable:
                raise _Witness(*point[:index], value, *point[index + 1 :])


def _inside(number: RealAlgebraic, low: Fraction, high: Fraction) -> RealAlgebraic:
    while not (low < number.bounds[0] and number.bounds[1] < high):
        number = number.refine((number.bounds[1] - number.bounds[0]) / 256)
    return number


def _in_turn(
    searches: list[tuple[Iterator[Point | None], int]],
) -> Iterator[tuple[int, Point | None]]:
    """Advance the searches by turns, so that one without an end does not hide a witness."""
    while searches:
        running = []
        for steps, size in searches:
            for step in steps:
                yield size, step
                running.append((steps, size))
                break
        searches = running


def _inner_points(box: Box) -> Iterator[Point]:
    yield simple_point(box)
    random = Random(0)
    for parts in count(3):
        yield tuple(a + (b - a) * Fraction(random.randrange(1, parts), parts) for a, b in box)


def _some_corners(box: Box) -> list[Point]:
    ends = [sorted(set(interval)) for interval in box]
    if math.prod(map(len, ends)) <= _CORNERS:
        return list(product(*ends))
    random = Random(0)
    return [tuple(map(random.choice, ends)) for _ in range(_CORNERS)]


def _drops(polynomial: Characteristic, box: Box) -> Iterator[tuple[int, Fraction]]:
    """Yield the rational values of single parameters in the box at which the degree drops."""
    for factor, _ in polynomial.leading().factor()[1]:
        if factor.total_degree() == 1 and len(symbols := symbols_of(factor)) == 1:
            constant, slope = map(int, univariate(factor, symbols[0]).coeffs())
            low, high = box[symbols[0]]
            if low <= Fraction(-constant, slope) <= high:
                yield symbols[0], Fraction(-constant, slope)
