"""Bases of the columns p with F·p ≡ 0 modulo s^order, in shifted Popov form.

This is the divide and conquer of Giorgi, Jeannerod and Villard: a basis for half the order, times
a basis for what that one leaves over. A short order is one constant linear system.
Over QQ and QQ_I, whose intermediate bases would swell, a prime tells the shape of the answer first.

The *terms* s^k·e_j are ordered by k + shift_j and then by j. The pivot degree δ_j is the least k
for which F·s^k·e_j depends, modulo s^order, on the images of earlier terms. So Σδ is the rank of
the images of all terms, and the degree of the determinant of any basis.
"""

from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple

import numpy as np

from polymat.errors import ShapeError
from polymat.exact.arguments import Orientation, Shifts, oriented, read_solution_shifts
from polymat.exact.modular.lifting import candidates, reductions
from polymat.exact.power_series import product_window, window
from polymat.fields import Array, Field, Raw
from polymat.fields.coercion import require_count, require_integers
from polymat.fields.extension.decisions import budgeted
from polymat.limits import check_degree, check_dimensions
from polymat.values import AnyPolyArray, Matrix, PolyArray
from polymat.values.int64 import padded

MAX_LEAF_ENTRIES = 2048
"""Up to a constant system of this size, halving the order costs more than it saves."""
MAX_RATIONAL_ENTRIES = 1_000_000
"""Beyond a rational system of this size, the basis is lifted from its images modulo primes."""


class Approximants(NamedTuple, Generic[AnyPolyArray]):
    """A square basis with the pivot of each column on the diagonal, and the degrees there."""

    basis: AnyPolyArray
    degrees: list[int]


def approximant_basis(
    matrix: AnyPolyArray, order: int | Iterable[int], by: Orientation, shifts: Shifts
) -> AnyPolyArray:
    """Return the Popov basis of the approximants, for the arguments of a user."""
    matrix = oriented(matrix, by)
    orders = _read_orders(order, matrix.shape[0], by)
    offsets = read_solution_shifts(shifts, matrix.shape[1], by)
    return oriented(popov_approximants(matrix, orders, offsets).basis, by)


def _read_orders(order: int | Iterable[int], rows: int, by: Orientation) -> list[int]:
    if not np.iterable(order) or isinstance(order, str):
        return [require_count(order, "the order")] * rows
    orders = [require_count(each, "an order") for each in require_integers(order, "the orders")]
    if len(orders) != rows:
        line = "row" if by == "columns" else "column"
        raise ShapeError(
            f"by {by}, give one order, or one for each {line}: {rows}, not {len(orders)}"
        )
    return orders


@budgeted
def popov_approximants(
    matrix: AnyPolyArray, orders: Sequence[int], shifts: Sequence[int]
) -> Approximants[AnyPolyArray]:
    """Return the Popov basis for an exact matrix, with an order for each row and any shifts."""
    order = max(orders, default=0)
    check_degree(order)
    check_dimensions(matrix.shape[1], matrix.shape[1])
    matrix = _aligned(matrix, orders)
    if matrix.is_zero() or _is_short(matrix, order):
        return weak_popov_approximants(matrix, order, shifts)
    if not matrix.field.is_lifted:
        return _by_halving(matrix, order, shifts)
    return _rational(matrix, order, shifts)


def weak_popov_approximants(
    matrix: AnyPolyArray, order: int, shifts: Sequence[int]
) -> Approximants[AnyPolyArray]:
    """Return a basis in weak Popov form, by divide and conquer. Its numbers may swell.

    For a zero matrix or a short order, it is the Popov basis.
    """
    matrix, count = window(matrix, 0, order), matrix.shape[1]
    if matrix.is_zero():
        return Approximants(matrix.identity(count, matrix.field), [0] * count)
    if _is_short(matrix, order):
        found = _by_elimination(matrix, order, shifts, [order] * count)
        assert found is not None
        return found
    half = order // 2
    first = weak_popov_approximants(matrix, half, shifts)
    rest = product_window(matrix, first.basis, half, order)
    if rest.is_zero():
        return first
    raised = [shift + degree for shift, degree in zip(shifts, first.degrees, strict=True)]
    second = weak_popov_approximants(rest, order - half, raised)
    degrees = [a + b for a, b in zip(first.degrees, second.degrees, strict=True)]
    return Approximants(first.basis @ second.basis, degrees)


def _is_short(matrix: PolyArray, order: int) -> bool:
    return order <= 1 or matrix.shape[0] * matrix.shape[1] * order**2 <= MAX_LEAF_ENTRIES


def _aligned(matrix: AnyPolyArray, orders: Sequence[int]) -> AnyPolyArray:
    """Multiply each row by the power of s that raises its order to the largest, and truncate."""
    order = max(orders, default=0)
    if len(set(orders)) <= 1:
        return window(matrix, 0, order)
    check_dimensions(*matrix.shape, order)
    entries = [
        entry.truncate(own).left_shift(order - own)
        for row, own in zip(matrix.raw_rows(), orders, strict=True)
        for entry in row
    ]
    return matrix.from_raw_entries(matrix.field, matrix.shape, entries)


def _by_elimination(
    matrix: AnyPolyArray, order: int, shifts: Sequence[int], bounds: Sequence[int]
) -> Approximants[AnyPolyArray] | None:
    """Return the Popov basis from the first relations among the terms with k ≤ bounds[j].

    Bounds that are too low give None. Otherwise the terms below the pivots have independent images,
    so no basis has a determinant of lower degree than Σδ, which is that of these relations.
    """
    field, (rows, count) = matrix.field, matrix.shape
    # From s^order on, the images are zero.
    lengths = [min(bound + 1, order) for bound in bounds]
    terms = sorted((k + shifts[j], j, k) for j in range(count) for k in range(lengths[j]))
    _, places, powers = zip(*terms, strict=True)
    # A negative power reaches the zeros at the end of the layers.
    layers = _layers(matrix, 2 * order)
    images = layers[np.subtract.outer(np.arange(order), powers), :, places].transpose(0, 2, 1)
    wrap = Matrix.from_raw_entries if layers.dtype == object else Matrix.from_raw_int64
    echelon, pivots = wrap(field, images.reshape(order * rows, -1)).rref()
    lower = [(powers[index], places[index]) for index in pivots]
    degrees = np.bincount([j for _, j in lower], minlength=count).tolist()
    if any(k >= degrees[j] or degrees[j] > bounds[j] for k, j in lower):
        return None
    leads = [(index, j) for index, (_, j, k) in enumerate(terms) if k == degrees[j]]
    relations = -echelon.raw
    values = [relations[row, index] for row in range(len(lower)) for index, _ in leads]
    in_int64 = layers.dtype != object and field.characteristic > 0
    numbers = np.fromiter(map(int, values), np.int64) if in_int64 else np.fromiter(values, object)
    basis = np.zeros((max(degrees) + 1, count, count), numbers.dtype)
    at = np.array(lower, int).reshape(-1, 2)
    basis[at[:, :1], at[:, 1:], np.array([j for _, j in leads], int)] = numbers.reshape(
        len(lower), len(leads)
    )
    basis[degrees, range(count), range(count)] = 1
    if in_int64:
        return Approximants(matrix.from_raw_int64(field, (count, count), basis), degrees)
    coefficients = [Matrix.from_raw_entries(field, layer) for layer in basis]
    return Approximants(matrix.from_matrices(field, (count, count), coefficients), degrees)


def _layers(matrix: PolyArray, length: int) -> Array:
    """Return that many coefficients: as an int64 array if they fit, and else as raw entries."""
    if (stack := matrix.raw_int64()) is not None:
        return padded(stack, length)
    layers = np.zeros((length, *matrix.shape), object)
    for power, term in enumerate(matrix.coefficients):
        layers[power] = term.raw_entries()
    return layers


def _by_halving(
    matrix: AnyPolyArray, order: int, shifts: Sequence[int]
) -> Approximants[AnyPolyArray]:
    """Return the Popov basis, after Jeannerod, Neiger, Schost and Villard.

    It has the row degrees δ and the identity as their coefficients. So any other basis within these
    row degrees is a constant multiple of it, and a weak Popov basis for the shifts −δ is one.
    """
    basis, degrees = weak_popov_approximants(matrix, order, shifts)
    if len(set(degrees)) == 1 and basis.degree == degrees[0]:
        leading = basis.coefficient(basis.degree)
    else:
        if list(basis.row_degrees) != degrees:
            basis = weak_popov_approximants(matrix, order, [-x for x in degrees]).basis
        leading = basis.hrdc
    return Approximants(basis @ leading.inverse(), degrees)


def _rational(
    matrix: AnyPolyArray, order: int, shifts: Sequence[int]
) -> Approximants[AnyPolyArray]:
    """Return the Popov basis over QQ or QQ_I. An unlucky prime only costs another one."""
    entries, (rows, count) = matrix.raw_entries(), matrix.shape
    for reduction in reductions(entries):
        image = matrix.from_raw_entries(reduction.field, matrix.shape, reduction.images(entries))
        degrees = weak_popov_approximants(image, order, shifts).degrees
        if order * rows * (sum(degrees) + count) > MAX_RATIONAL_ENTRIES:
            break
        if (found := _by_elimination(matrix, order, shifts, degrees)) is not None:
            return found
    return _lifted(matrix, order, shifts)


def _lifted(matrix: AnyPolyArray, order: int, shifts: Sequence[int]) -> Approximants[AnyPolyArray]:
    count = matrix.shape[1]

    def compute(field: Field, entries: list[Raw]) -> tuple[list[Raw], list[Raw]]:
        image = matrix.from_raw_entries(field, matrix.shape, entries)
        basis = _by_halving(image, order, shifts).basis.raw_entries()
        return basis, basis[:: count + 1]

    # Proof. A guess has the Popov shape of its images, with their Σδ. That is a rank, which cannot
    # rise modulo a prime. So if its columns are approximants, no basis has a smaller determinant.
    guesses = candidates(matrix.field, matrix.raw_entries(), compute)
    while True:
        entries, pivots = next(guesses)
        basis = matrix.from_raw_entries(matrix.field, (count, count), entries)
        if product_window(matrix, basis, 0, order).is_zero():
            return Approximants(basis, [pivot.degree() for pivot in pivots])
