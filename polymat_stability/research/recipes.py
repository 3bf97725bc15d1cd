"""Checked requests for a matrix. What a request leaves open is chosen when it is carried out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from polymat import (
    QQ,
    QQ_I,
    Field,
    FieldError,
    InputTypeError,
    InvalidInputError,
    Matrix,
    PolyMatrix,
    limits,
)
from polymat_stability.inputs.arguments import require_integer
from polymat_stability.research import constructions
from polymat_stability.research.choices import Chooser
from polymat_stability.research.constructions import AXIS, LEFT, RIGHT, Sides

Recipe: TypeAlias = Callable[[Chooser], PolyMatrix]

SIZE, DEGREE = 3, 4
"""The largest size and degree that are chosen where none is given."""


def require_exact_field(field: Field) -> Field:
    """Return `QQ` or `QQ_I`."""
    if field is not QQ and field is not QQ_I:
        raise FieldError(
            f"matrices are generated over QQ or QQ_I, not {field!r}: use to_float() on the result"
        )
    return field


def with_inertia(inertia: Any, column_degrees: Any, size: int | None) -> Recipe:
    """Plan a column reduced matrix with an inertia."""
    sides = _plan_sides(inertia, column_degrees, size)
    return lambda choose: constructions.with_sides(choose, sides(choose))


def column_reduced(column_degrees: Any) -> Recipe:
    """Plan a column reduced matrix with free coefficients."""
    degrees = _checked_degrees(column_degrees)
    return lambda choose: constructions.column_reduced(choose, degrees or _any_degrees(choose))


def hermitian_markov(
    inertia: Any, column_degrees: Any, size: int | None, triangular: bool
) -> Recipe:
    """Plan a matrix with Hermitian Markov parameters."""
    sides = _plan_sides(inertia, column_degrees, size)
    return lambda choose: constructions.hermitian_markov(
        choose, sides(choose), triangular=triangular
    )


def unimodular(size: int | None, degree: int) -> Recipe:
    """Plan a unimodular matrix."""
    size, degree = _checked_size(size), require_integer(degree, "the degree")
    limits.check_dimensions(size or 1, size or 1, degree)
    return lambda choose: constructions.unimodular(choose, size or choose.integer(1, SIZE), degree)


def mechanical(masses: int | None, constraints: int | None, damped: bool) -> Recipe:
    """Plan a constrained mechanical model."""
    masses = _checked_size(masses, "masses")
    least = 0 if constraints is None else require_integer(constraints, "constraints")
    if masses is not None and least > masses:
        raise InvalidInputError(f"{masses} masses cannot have {least} independent constraints")

    def build(choose: Chooser) -> PolyMatrix:
        count = masses or least + choose.integer(1, SIZE)
        ties = choose.one_of(range(count)) if constraints is None else least
        return constructions.mechanical(choose, count, ties, damped=damped)

    return build


def mixture(max_size: int, max_degree: int) -> Recipe:
    """Plan any of the families, as it is or changed a little.

    Structured families meet the hypotheses of theorems, which free coefficients almost never do.
    One changed coefficient keeps a part of the structure, and that is where a hypothesis that is
    too weak shows. Transposes and unimodular factors take away column reducedness.
    """
    max_size = require_integer(max_size, "max_size", 1)
    max_degree = require_integer(max_degree, "max_degree", 1)
    limits.check_dimensions(max_size, max_size, max_degree)

    def build(choose: Chooser) -> PolyMatrix:
        degrees = _any_degrees(choose, max_size, max_degree)
        matrix, change = choose.one_of(_FAMILIES)(choose, degrees), choose.integer(0, 7)
        if change in (3, 4, 5):
            return _with_one_change(choose, matrix)
        if change == 6:
            return matrix.T
        if change == 7:
            room = min(max_degree - max(matrix.degree, 0), 1)
            return matrix @ constructions.unimodular(choose, len(degrees), room)
        return matrix

    return build


def _free(choose: Chooser, degrees: list[int]) -> PolyMatrix:
    return choose.polynomials(np.tile(degrees, (len(degrees), 1)), 3)


def _hermitian_coefficients(choose: Chooser, degrees: list[int]) -> PolyMatrix:
    size, degree = len(degrees), max(degrees)
    terms = [choose.hermitian(signs) for signs in _any_sides(choose, [size] * degree)]
    leading = choose.hermitian([1] * size) if choose.integer(0, 1) else Matrix.identity(size)
    return PolyMatrix.from_coefficients([*terms, leading], choose.field)


def _any_inertia(choose: Chooser, degrees: list[int]) -> PolyMatrix:
    return constructions.with_sides(choose, _any_sides(choose, degrees))


def _any_hermitian_markov(choose: Chooser, degrees: list[int], *, triangular: bool) -> PolyMatrix:
    sides = _any_sides(choose, degrees)
    return constructions.hermitian_markov(choose, sides, triangular=triangular)


def _any_mechanical(choose: Chooser, degrees: list[int]) -> PolyMatrix:
    if max(degrees) < 2:
        return _hermitian_coefficients(choose, degrees)
    ties = choose.one_of(range(len(degrees) // 2 + 1))
    return constructions.mechanical(choose, len(degrees) - ties, ties, damped=not choose.rarely())


_FAMILIES: Sequence[Callable[[Chooser, list[int]], PolyMatrix]] = (
    _free,
    constructions.column_reduced,
    _hermitian_coefficients,
    _any_inertia,
    *[partial(_any_hermitian_markov, triangular=True)] * 3,
    *[partial(_any_hermitian_markov, triangular=False)] * 2,
    _any_mechanical,
)


def _with_one_change(choose: Chooser, matrix: PolyMatrix) -> PolyMatrix:
    """Change one coefficient of one column, on its own scale or above, and raise no column degree.

    Low powers are preferred: they leave the most of the expansion at infinity as it is.
    """
    size, degrees = matrix.shape[0], matrix.column_degrees
    column = choose.one_of([k for k in range(size) for _ in range(max(degrees[k], 1))])
    power = choose.integer(0, 1) and choose.one_of(range(max(degrees[column], 0) + 1))
    scale = int(abs(np.asarray(matrix.coefficient(power))[:, column]).max())
    change = np.zeros((power + 1, size, size), object)
    change[power, :, column] = [choose.number(3) * max(scale, 1) for _ in range(size)]
    return matrix + PolyMatrix.from_coefficients(change) * choose.one_of([1, 10, 100])


def _checked_size(size: int | None, name: str = "the size") -> int | None:
    if size is not None:
        size = require_integer(size, name, 1)
        limits.check_dimensions(size, size)
    return size


def _whole_numbers(values: Any, name: str) -> tuple[int, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputTypeError(f"{name} must be a sequence of whole numbers, not {values!r}")
    return tuple(require_integer(value, f"each entry of {name}") for value in values)


def _checked_degrees(column_degrees: Any) -> tuple[int, ...] | None:
    if column_degrees is None:
        return None
    degrees = _whole_numbers(column_degrees, "column_degrees")
    if not degrees:
        raise InvalidInputError("give at least one column degree")
    limits.check_dimensions(len(degrees), len(degrees), max(degrees))
    return degrees


def _any_degrees(choose: Chooser, max_size: int = SIZE, max_degree: int = DEGREE) -> list[int]:
    # Scalars come first, as the simplest, but only half as often as each other size.
    return _degrees_of_size(choose, choose.integer(1, 2 * max_size - 1) // 2 + 1, max_degree)


def _degrees_of_size(choose: Chooser, size: int, max_degree: int) -> list[int]:
    degree = choose.integer(1, max_degree)
    if choose.rarely():
        return [degree] * size
    # A constant column comes half as often as each other degree.
    degrees = [degree - choose.integer(0, 2 * degree) // 2 for _ in range(size - 1)]
    degrees.insert(choose.one_of(range(size)), degree)
    return degrees


def _any_sides(choose: Chooser, degrees: Sequence[int]) -> Sides:
    """Choose a stable matrix half of the time, and else one that may be off by a single root."""
    options = choose.one_of([[LEFT], [LEFT], [LEFT, LEFT, LEFT, RIGHT], [LEFT, RIGHT, AXIS]])
    return [[choose.one_of(options) for _ in range(degree)] for degree in degrees]


def _plan_sides(inertia: Any, column_degrees: Any, size: int | None) -> Callable[[Chooser], Sides]:
    degrees, size = _checked_degrees(column_degrees), _checked_size(size)
    if degrees and size not in (None, len(degrees)):
        raise InvalidInputError(
            f"a matrix of size {size} cannot have {len(degrees)} column degrees"
        )
    if inertia is None:
        return lambda choose: _any_sides(
            choose,
            degrees or (_degrees_of_size(choose, size, DEGREE) if size else _any_degrees(choose)),
        )
    counts = _whole_numbers(inertia, "the inertia")
    if len(counts) != 3:
        raise InvalidInputError("an inertia has three numbers: left, right and axis")
    limits.check_degree(sum(counts))
    if degrees and sum(degrees) != sum(counts):
        raise InvalidInputError(
            f"the column degrees add up to {sum(degrees)} eigenvalues, but the inertia to "
            f"{sum(counts)}: make the two sums equal"
        )
    pool = [LEFT] * counts[0] + [RIGHT] * counts[1] + [AXIS] * counts[2]

    def deal(choose: Chooser) -> Sides:
        order = choose.shuffled(pool)
        if degrees:
            remaining = iter(order)
            return [list(islice(remaining, degree)) for degree in degrees]
        columns: list[list[int]] = [[] for _ in range(size or choose.integer(1, SIZE))]
        for side in order:
            choose.one_of(columns).append(side)
        return columns

    return deal
