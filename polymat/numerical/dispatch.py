"""The questions that `PolyMatrix` answers exactly without `tol`, and in floats with it."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import Any

import numpy as np

from polymat._support.notes import is_direct_call
from polymat.errors import InvalidInputError
from polymat.exact import division, eigenstructure, forms
from polymat.exact.arguments import (
    Orientation,
    Shifts,
    exact_operands,
    read_orientation,
    read_shifts,
)
from polymat.exact.division import Division
from polymat.exact.forms import Decomposition, predicates
from polymat.exact.invariants import invariant_factors
from polymat.exact.kernel import kernel as exact_kernel
from polymat.exact.rank import rank as exact_rank
from polymat.fields import Array
from polymat.fields.coercion import float_field
from polymat.numerical.balancing import float_stack, from_stack, require_normal_range
from polymat.numerical.divisors import divide_within
from polymat.numerical.eigenvalues import eigenvalues as regular_eigenvalues
from polymat.numerical.eigenvalues import eigenvalues_within, sharpened
from polymat.numerical.reduction import reduce_within
from polymat.numerical.structure import (
    Eigenstructure,
    kernel_of,
    read_grade,
    scaled_matrix,
    structure_of,
)
from polymat.numerical.tolerances.decisions import judging
from polymat.numerical.tolerances.rank import rank_of, warn_of_rounded_rank
from polymat.values import AnyPolyArray, PolyArray, Polynomial


def _warn_of_rounding(matrix: PolyArray, method: str) -> None:
    """Warn the user who called this method of float input, if its exact rank is due to rounding."""
    if not matrix.field.is_exact and is_direct_call(2):
        warn_of_rounded_rank(float_stack(matrix), lambda: exact_rank(matrix), method)


def rank(matrix: PolyArray, tol: float | None) -> int:
    """Return the rank over the rational functions."""
    if tol is None:
        _warn_of_rounding(matrix, "rank")
        return exact_rank(matrix)
    with judging(tol, matrix.field) as judge:
        return rank_of(scaled_matrix(matrix, judge).stack, judge)


def eigenvalues(matrix: PolyArray, tol: float | None) -> Array:
    """Return the finite eigenvalues."""
    if tol is None:
        return regular_eigenvalues(matrix)
    with judging(tol, matrix.field) as judge:
        return eigenvalues_within(matrix, judge)


def kernel(
    matrix: AnyPolyArray, by: Orientation, shifts: Shifts, tol: float | None
) -> AnyPolyArray:
    """Return a minimal basis of the right kernel (by columns) or of the left kernel (by rows)."""
    if tol is None:
        _warn_of_rounding(matrix, "right_kernel" if by == "columns" else "left_kernel")
        return exact_kernel(matrix, by, shifts)
    if shifts is not None:
        raise InvalidInputError("a kernel with tol takes no shifts: leave out one of the two")
    with judging(tol, matrix.field) as judge:
        scaled = scaled_matrix(matrix, judge)
        basis = kernel_of(scaled if by == "columns" else scaled.T, judge)
    return from_stack(matrix, basis if by == "columns" else basis.mT)


def _structure_within(matrix: PolyArray, tol: float, grade: int | None) -> Eigenstructure:
    with judging(tol, matrix.field) as judge:
        return structure_of(scaled_matrix(matrix, judge), read_grade(matrix, grade), judge)


def structure(matrix: PolyArray, tol: float | None, grade: int | None) -> Eigenstructure:
    """Return the whole eigenstructure."""
    if tol is not None:
        result = _structure_within(matrix, tol, grade)
        if result.right_indices or result.left_indices:
            return result
        return result._replace(eigenvalues=sharpened(matrix, result.eigenvalues))
    grade = read_grade(matrix, grade)
    float_field(matrix.field)
    _warn_of_rounding(matrix, "eigenstructure")
    found, (rows, columns) = exact_rank(matrix), matrix.shape
    if found == rows == columns:
        values = regular_eigenvalues(matrix)
    else:
        values = prod(invariant_factors(matrix), start=Polynomial(1)).roots()
    right = eigenstructure.minimal_indices(matrix, "columns") if found < columns else ()
    left = eigenstructure.minimal_indices(matrix, "rows") if found < rows else ()
    # By the index sum theorem, what is left over lies at infinity.
    rest = grade * found - len(values) - sum(right) - sum(left)
    infinite = eigenstructure.infinite_multiplicities(matrix, grade) if rest else ()
    return Eigenstructure(found, values, infinite, right, left, 0.0, np.inf)


def minimal_indices(matrix: PolyArray, by: Orientation, tol: float | None) -> tuple[int, ...]:
    """Return the right (by columns) or left minimal indices."""
    if tol is None:
        return eigenstructure.minimal_indices(matrix, by)
    found = _structure_within(matrix, tol, None)
    return found.right_indices if by == "columns" else found.left_indices


def infinite_multiplicities(
    matrix: PolyArray, grade: int | None, tol: float | None
) -> tuple[int, ...]:
    """Return the lengths of the Jordan chains at infinity."""
    if tol is None:
        return eigenstructure.infinite_multiplicities(matrix, grade)
    return _structure_within(matrix, tol, grade).infinite_multiplicities


def reduced_form(
    matrix: AnyPolyArray, by: Orientation, shifts: Shifts, tol: float | None
) -> AnyPolyArray:
    """Return a reduced form."""
    if tol is None:
        return forms.form_with(predicates.is_reduced, matrix, by, shifts)
    return _reduced_within(matrix, by, shifts, tol, with_transform=False).form


def reduced_decomposition(
    matrix: AnyPolyArray, by: Orientation, shifts: Shifts, tol: float | None
) -> Decomposition[AnyPolyArray]:
    """Return a reduced form with its transform."""
    if tol is None:
        return forms.decomposition_with(predicates.is_reduced, matrix, by, shifts)
    return _reduced_within(matrix, by, shifts, tol, with_transform=True)


def _reduced_within(
    matrix: AnyPolyArray, by: Orientation, shifts: Shifts, tol: float, *, with_transform: bool
) -> Decomposition[AnyPolyArray]:
    turned = matrix.T if read_orientation(by) == "rows" else matrix
    offsets = read_shifts(shifts, turned.shape[0], by)
    with judging(tol, matrix.field) as judge:
        require_normal_range(matrix)
        found = reduce_within(turned, offsets, judge, with_transform=with_transform)
    return Decomposition(found.form.T, found.transform.T) if by == "rows" else found


def divide(
    matrix: AnyPolyArray, divisor: Any, by: Orientation, tol: float | None
) -> Division[AnyPolyArray]:
    """Divide on the right (by columns) or on the left (by rows)."""
    if tol is None:
        return division.divide(matrix, divisor, by)
    given = float_operands(type(matrix), [matrix, divisor])
    division.require_divisor(given[0], given[1], by)
    with judging(tol, given[0].field) as judge:
        if by == "columns":
            return divide_within(given[0], given[1], judge)
        quotient, remainder = divide_within(given[0].T, given[1].T, judge)
    return Division(quotient.T, remainder.T)


def float_operands(kind: type[AnyPolyArray], values: Iterable[Any]) -> list[AnyPolyArray]:
    """Return matrices, arrays and texts over one field, which is floating if any of them is."""
    values = list(values)
    parts = kind._read_together(values)
    if any(part.field.characteristic for part in parts):
        return exact_operands(kind, values)
    return kind._over_one_field(parts)
