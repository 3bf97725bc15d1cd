"""The proved counts on a grid of two parameters."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from polymat import (
    REAL,
    DivisionByZeroError,
    InputTypeError,
    InvalidInputError,
    ParametricMatrix,
    ParseError,
    PolymatError,
    PolyMatrix,
    Polynomial,
    track,
)
from polymat._support.aliases import FamilyLike, SymbolLike, SystemLike
from polymat._support.notes import warn_of
from polymat_stability.counting.in_regions import exact_counts
from polymat_stability.counting.semisimple import is_semisimple_on_edge
from polymat_stability.inputs.arguments import exact_real
from polymat_stability.inputs.matrices import as_subject, require_continuous
from polymat_stability.inputs.notes import constant_matrix, not_the_disc
from polymat_stability.inputs.reading import function_reading, with_guesses
from polymat_stability.inputs.systems import Subject
from polymat_stability.parameters.batches import Counts, counts_at, counts_of_floats, is_small
from polymat_stability.parameters.budget import Budget
from polymat_stability.parameters.characteristic import (
    characteristic_of,
    denominator_coefficients,
    divides_by_zero,
    polynomial_of,
)
from polymat_stability.parameters.determinants import evaluate_terms
from polymat_stability.parameters.edge.critical import critical_curves
from polymat_stability.parameters.formulas.expressions import Expression, Symbols
from polymat_stability.parameters.hurwitz import edge_polynomials
from polymat_stability.parameters.models import (
    as_parametric,
    is_symbolic,
    reading_notes,
    reading_of,
    require_parameters,
    require_used,
)
from polymat_stability.regions.images import LEFT
from polymat_stability.regions.requirements import Requirement, as_requirement
from polymat_stability.regions.shapes import Region
from polymat_stability.sweeps import Failure, sweep
from polymat_stability.verdict import Inertia

Outcome = Inertia | Failure
Point = tuple[Any, ...]

# Batches are this long at most, and short enough for there to be this many.
_BATCH_LENGTH = 512
_BATCHES = 64

# Numbers and comments are matched too, so that the e of 1e3 is not taken for a name.
_WORD = re.compile(r"[#%].*|[0-9.]+(?:[eE][-+]?[0-9]+)?|[^\W\d_][^\W⁰¹²³⁴⁵⁶⁷⁸⁹]*")


@dataclass(frozen=True)
class StabilityMap:
    """The counts at each point of a grid. Nothing is claimed between the points.

    Attributes
    ----------
    names : (str, str)
    values : (tuple, tuple)
        The values of each parameter.
    inertias : tuple of tuples
        ``inertias[i][j]`` belongs to ``values[0][i]`` and ``values[1][j]``. It is an `Inertia`, or
        a `Failure`, as where the matrix is singular. For another region than the left half-plane,
        `left`, `right` and `axis` count inside it, outside it and on its edge.
    region : HalfPlane or Disc
    model : polymat.ParametricMatrix or None
        The input, if it was text or SymPy's.
    reading : str
        What the input was taken to be: the equation, its variable and symbols, and the region.
    edge, outside
        As they were given to `stability_map`.
    defective : frozenset of (int, int)
        With ``edge="simple"``, the places that fail only by a Jordan block on the edge.
    """

    names: tuple[str, ...]
    values: tuple[tuple[Any, ...], ...]
    inertias: tuple[tuple[Inertia | Failure, ...], ...]
    region: Region = LEFT
    model: ParametricMatrix | None = field(default=None, compare=False, repr=False)
    reading: str = field(default="", compare=False, repr=False)
    edge: str = field(default="none", repr=False)
    outside: int = field(default=0, repr=False)
    defective: frozenset[tuple[int, int]] = field(default=frozenset(), repr=False)

    @property
    def _requirement(self) -> Requirement:
        return Requirement(self.region, self.edge, self.outside)

    @property
    def stable(self) -> NDArray[np.bool_]:
        """A Boolean array, indexed like `inertias`. A failure is not stable."""
        allows = self._requirement.allows
        stable = np.array(
            [[isinstance(x, Inertia) and allows(x) for x in row] for row in self.inertias]
        )
        for place in self.defective:
            stable[place] = False
        return stable

    def boundary(self) -> tuple[Expression, ...]:
        """Return irreducible polynomials whose zeros hold the whole boundary of the stable set.

        There are none if the matrix was given as a function. Curves on which only a Jordan block
        comes or goes are left out.

        Raises
        ------
        LimitError
            If the degree is too high.

        Examples
        --------
        >>> print(*stability_map("s^3 + a*s^2 + s + b", {"a": [1], "b": [1]}).boundary(), sep=", ")
        b, a - b
        """
        if self.model is None:
            return ()
        polynomial, symbols = polynomial_of(self.model), Symbols(self.names, self.model.symbols)
        if self._requirement.is_plain:
            curves = edge_polynomials(polynomial.image(self.region), Budget())
        else:
            curves = critical_curves(polynomial, self.region)
        if curves is None:  # it can be stable only where the degree drops
            curves = [factor for factor, _ in polynomial.leading().factor()[1]]
        return tuple(symbols.product(1, [(curve, 1)]) for curve in curves)

    def __str__(self) -> str:
        stable = self.stable
        failures = [x for row in self.inertias for x in row if isinstance(x, Failure)]
        summary = f"stable at {stable.sum()} of {stable.size} values of ({', '.join(self.names)})"
        if failures:
            summary += f"; {len(failures)} failed, first with {failures[0]}"
        return with_guesses(summary, self.reading)


def stability_map(
    matrix: FamilyLike | Callable[..., SystemLike],
    grid: Mapping[Any, Iterable[Any]],
    *,
    executor: Executor | None = None,
    region: Region | str = "left",
    variable: SymbolLike | None = None,
    edge: str | None = None,
    outside: int = 0,
) -> StabilityMap:
    """Prove the counts at each point of a grid of two real parameters.

    Parameters
    ----------
    matrix : text, SymPy input or callable
        A matrix or a characteristic equation in its variable and both parameters; or a function
        from them, by keyword, to a polynomial matrix or a system.
    grid : mapping
        From each of the two names or symbols to its values. Floats count at their binary value.
    executor : concurrent.futures.Executor, optional
        As in `sweep`.
    region : HalfPlane, Disc or str
        As in `count_eigenvalues`. By default the left half-plane.
    variable : str or sympy.Symbol, optional
        Needed only where `polymat.read_parametric` cannot tell it.
    edge, outside
        As in `stable_intervals`, as is a closed region.

    Returns
    -------
    StabilityMap
        If every point fails, the first error is raised instead.

    Examples
    --------
    >>> stability_map("s^3 + a*s^2 + b*s + 2", {"a": [1, 2, 3], "b": [1, 2]}).stable.tolist()
    [[False, False], [False, True], [True, True]]
    """
    if not isinstance(grid, Mapping) or len(grid) != 2:
        raise InvalidInputError("the grid needs two parameters, as in {'a': [1, 2], 'b': [3, 4]}")
    requirement = as_requirement(region, edge, outside)
    region, names = requirement.region, tuple(map(str, grid))
    axes = tuple(_axis(name, values) for name, values in zip(names, grid.values(), strict=True))
    model, unread, member = None, None, cast("Callable[..., Any]", matrix)
    if is_symbolic(matrix):
        if "s" in names and variable is None:
            raise InvalidInputError("s is the variable, unless you name another with variable=")
        try:
            model = as_parametric(matrix, region, grid, variable)
        except ParseError as error:
            # A parameter in an exponent makes no polynomial, but each point may still be one.
            member, unread = partial(_substituted, cast("str", matrix)), error
    elif not callable(matrix):
        raise InputTypeError("give the matrix as text, or as a function of the two parameters")
    if model is None:
        results, notes = _of_function(member, names, list(product(*axes)), region, executor)
        # One constant member is no sign of a mistake, but a whole grid of them is.
        has_eigenvalues = any(isinstance(x, Inertia) and any(x) for x in results)
        guesses = constant_matrix.removed_from(notes) if has_eigenvalues else notes
        warn_of(guesses)
        reading = function_reading(names, requirement, guesses)
    else:
        require_used(model, matrix)
        require_parameters(model, 2, "put a number for {}")
        warn_of(reading_notes(model, region))
        reading = reading_of(model, region, str(requirement))
        results = _of_model(model, axes, region, executor)
    failures = [result for result in results if isinstance(result, Failure)]
    if len(failures) == len(results):
        raise unread or failures[0].error
    width = len(axes[1])
    rows = (tuple(results[start : start + width]) for start in range(0, len(results), width))

    def subject_at(point: Point) -> Subject:
        if model is None:
            return as_subject(member(**dict(zip(names, point, strict=True))))
        return Subject(evaluate_terms(model.terms, list(map(exact_real, point, names))))

    defective = frozenset(
        divmod(at, width)
        for at, (point, counts) in enumerate(zip(product(*axes), results, strict=True))
        if isinstance(counts, Inertia) and requirement.needs_semisimple(counts)
        if not is_semisimple_on_edge(subject_at(point), region)
    )
    _, edge, outside = requirement
    return StabilityMap(names, axes, tuple(rows), region, model, reading, edge, outside, defective)


def _axis(name: str, values: Any) -> tuple[Any, ...]:
    axis = () if isinstance(values, str) or not isinstance(values, Iterable) else tuple(values)
    if not axis:
        raise InvalidInputError(f"give a list of values for {name}")
    return axis


def _substituted(text: str, /, **point: Any) -> str:
    numbers = {name: f"({Polynomial(exact_real(value, name))})" for name, value in point.items()}
    return _WORD.sub(lambda word: numbers.get(word[0], word[0]), text)


def _counts(matrix: PolyMatrix, region: Region) -> Inertia:
    return Inertia(*exact_counts(matrix, region))


def _completed(
    counts: Counts, count: Callable[[Any], Inertia], items: list[Any], executor: Executor | None
) -> list[Outcome]:
    """Fill in, one by one, the counts that a batch has left open."""
    rest = [item for item, known in zip(items, counts, strict=True) if known is None]
    found = iter(sweep(count, rest, executor=executor))
    return [next(found) if known is None else known for known in counts]


def _of_model(
    model: ParametricMatrix, axes: tuple[Point, ...], region: Region, executor: Executor | None
) -> list[Outcome]:
    points = list(product(*axes))
    counts: Counts = [None] * len(points)
    if is_small(model.terms[0][1].shape[0], max(term.degree for _, term in model.terms)):
        # Whatever is wrong will show at each point that it concerns.
        with suppress(PolymatError):
            # This is zero, and so left to the single counts, wherever the model is undefined.
            squares = sum(x * x for x in denominator_coefficients(model))
            polynomial = characteristic_of(model, Budget()).times(squares)
            exact = list(product(*([exact_real(x, "a value") for x in axis] for axis in axes)))
            starts = track(range(0, len(exact), _BATCH_LENGTH), "map")
            batches = (exact[start : start + _BATCH_LENGTH] for start in starts)
            counts = [x for batch in batches for x in counts_at(polynomial, region, batch)]
    return _completed(counts, partial(_counts_of_model, model, region), points, executor)


def _counts_of_model(model: ParametricMatrix, region: Region, point: Point) -> Inertia:
    exact = list(map(exact_real, point, model.parameters))
    if divides_by_zero(model, exact):
        raise DivisionByZeroError("division by zero")
    return _counts(evaluate_terms(model.terms, exact), region)


def _of_function(
    build: Callable[..., Any],
    names: tuple[str, ...],
    points: list[Point],
    region: Region,
    executor: Executor | None,
) -> tuple[list[Outcome], list[str]]:
    length = min(len(points) // _BATCHES + 1, _BATCH_LENGTH)
    batches = [points[start : start + length] for start in range(0, len(points), length)]
    results: list[Outcome] = []
    notes: list[str] = []
    for batch in sweep(partial(_of_batch, build, names, region), batches, executor=executor):
        if isinstance(batch, Failure):  # those of single points are inside the lists
            raise batch.error
        results += batch[0]
        notes += batch[1]
    return results, list(dict.fromkeys(notes))


def _of_batch(
    build: Callable[..., Any], names: tuple[str, ...], region: Region, points: list[Point]
) -> tuple[list[Outcome], list[str]]:
    """Return the counts, and the notes on the matrices. Small ones of doubles count together."""
    notes: list[str] = []

    def built(point: Point) -> PolyMatrix | Inertia:
        matrix = build(**dict(zip(names, point, strict=True)))
        if isinstance(matrix, Polynomial):
            matrix = PolyMatrix(matrix)
        if isinstance(matrix, PolyMatrix) and matrix.field is REAL:
            rows, columns = matrix.shape
            if rows == columns and is_small(rows, matrix.degree):
                return matrix
        if region == LEFT:
            require_continuous(matrix)
        subject = as_subject(matrix).judged(region)
        notes.extend(subject.notes)
        if subject.has_delays and region == LEFT:
            notes.append(not_the_disc())
        return _counts(subject.matrix, region)

    results: list[Any] = sweep(built, points)
    groups: dict[tuple[int, int], list[int]] = {}
    for place, result in enumerate(results):
        if isinstance(result, PolyMatrix):
            groups.setdefault((result.shape[0], result.degree), []).append(place)
    for places in groups.values():
        matrices = [results[place] for place in places]
        stack = np.array([[np.asarray(x) for x in matrix.coefficients] for matrix in matrices])
        counts = counts_of_floats(stack, region)
        outcomes = _completed(counts, partial(_counts, region=region), matrices, None)
        for place, outcome in zip(places, outcomes, strict=True):
            results[place] = outcome
    return results, notes
