"""Columns modulo a module: remainders, and the bases of relations and of interpolants."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from polymat.errors import InvalidInputError, ShapeError, SingularMatrixError
from polymat.exact.approximants import popov_approximants
from polymat.exact.arguments import (
    Orientation,
    Shifts,
    exact_operands,
    oriented,
    read_solution_shifts,
)
from polymat.exact.forms import popov_form
from polymat.exact.forms.predicates import is_reduced
from polymat.exact.leading import pivots
from polymat.exact.series import left_quotient, popov_quotient
from polymat.fields.coercion import require_integers, require_list
from polymat.limits import check_degree
from polymat.values import AnyPolyArray


def remainder(matrix: AnyPolyArray, module: Any, by: Orientation, shifts: Shifts) -> AnyPolyArray:
    """Return the normal form of each column modulo the columns of `module`."""
    matrix, generators = _operands(matrix, module, by)
    offsets = None if shifts is None else require_integers(shifts, "shifts")
    form = oriented(popov_form(oriented(generators, by), by, offsets), by)
    rows = [row for row in pivots(form, "columns", offsets) if row >= 0]
    basis = form[:, : len(rows)]
    return oriented(matrix - basis @ popov_quotient(matrix, basis, rows) if rows else matrix, by)


def relation_basis(
    matrix: AnyPolyArray, modulus: Any, by: Orientation, shifts: Shifts
) -> AnyPolyArray:
    """Return the Popov basis of the p for which F·p is a combination of the modulus' columns."""
    matrix, module = _operands(matrix, modulus, by)
    offsets, size = read_solution_shifts(shifts, matrix.shape[1], by), matrix.shape[0]
    if module.shape[1] != size or -1 in module.row_degrees or not is_reduced(module, "rows", None):
        module = popov_form(module, "columns", None)[:, :size]
        if module.shape[1] < size or -1 in module.column_degrees:
            raise SingularMatrixError(
                f"the modulus must have rank {size}. Otherwise the relations are part of the "
                "kernel of F and the modulus, stacked"
            )
    return oriented(_relations(matrix, module, offsets), by)


def interpolant_basis(
    matrix: AnyPolyArray, points: Iterable[Any], by: Orientation, shifts: Shifts
) -> AnyPolyArray:
    """Return the Popov basis of the p for which each entry of F·p vanishes at its points."""
    rows = oriented(matrix, by).shape[0]
    given = require_list(points, "the points")
    nested = [np.iterable(x) and not isinstance(x, str) for x in given]
    if not any(nested):
        moduli = [_vanishing(matrix, given)] * rows
    elif all(nested) and len(given) == rows:
        moduli = [_vanishing(matrix, require_list(each, "the points")) for each in given]
    else:
        line = "row" if by == "columns" else "column"
        raise ShapeError(
            f"by {by}, give one list of points, or one list for each of the {rows} {line}s"
        )
    matrix, *moduli = exact_operands(type(matrix), [matrix, *moduli])
    diagonal = [modulus[0, 0] for modulus in moduli]
    module = matrix.diagonal(diagonal, matrix.field) if rows else matrix.zeros(0, 0, matrix.field)
    return relation_basis(matrix, module, by, shifts)


def _vanishing(like: AnyPolyArray, points: list[Any]) -> AnyPolyArray:
    """Return the 1×1 matrix of the monic polynomial with these roots."""
    check_degree(len(points))
    like, *roots = exact_operands(
        type(like), [like.zeros(0, 0, like.field), *([[x]] for x in points)]
    )
    if any(root.degree > 0 for root in roots):
        raise InvalidInputError("the points must be numbers: for polynomials, use relation_basis")
    field = like.field
    factors = [field.polynomial([0, 1]) - root.raw_entries()[0] for root in roots]
    return like.from_raw_entries(field, (1, 1), [math.prod(factors, start=field.polynomial([1]))])


def _operands(matrix: AnyPolyArray, module: Any, by: Orientation) -> list[AnyPolyArray]:
    """Return both by columns, over one exact field. One polynomial stands for its multiples."""
    if isinstance(module, matrix._scalars):
        module = [[module]]
    matrix, generators = (oriented(x, by) for x in exact_operands(type(matrix), [matrix, module]))
    size = matrix.shape[0]
    if generators.shape == (1, 1):
        generators = matrix.identity(size, matrix.field) * generators[0, 0]
    if generators.shape[0] != size:
        lines = "rows" if by == "columns" else "columns"
        raise ShapeError(
            f"by {by}, the modulus needs as many {lines} as the matrix: {size}, "
            f"not {generators.shape[0]}"
        )
    return [matrix, generators]


def _relations(matrix: AnyPolyArray, module: AnyPolyArray, shifts: Sequence[int]) -> AnyPolyArray:
    """Return the relations modulo a regular and row reduced M, as approximants of [F | M].

    With F reduced modulo M, M⁻¹·F is strictly proper. So F·p + M·q = 0 has deg q < deg p, and with
    the least shift for q, its pivot is in p. Approximants with these pivots have the least pivot
    degrees in a larger module: if they are in the kernel, they are its Popov basis. They are once
    the order of each row exceeds the degree that they can give it.
    """
    (size, count), degrees = matrix.shape, module.row_degrees
    if not count or not sum(degrees):
        return matrix.identity(count, matrix.field)
    if max(shifts) > sum(degrees):
        # The order would have to grow with the shifts.
        return popov_form(_relations(matrix, module, [0] * count), "columns", shifts)
    system = matrix.hstack([matrix - module @ left_quotient(matrix, module), module])
    room = -(-sum(degrees) // count) + max(shifts)
    while True:
        orders = [degree + room for degree in degrees]
        basis = popov_approximants(system, orders, [*shifts, *[0] * size]).basis
        relations = basis[:count, :count]
        if relations.degree <= room and basis[count:, :count].degree < room:
            return relations
        room *= 2
