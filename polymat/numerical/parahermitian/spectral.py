"""The stable W with W~·W = B, for a B that is positive semidefinite on the axis or the circle."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from polymat._support.powers_of_two import times_powers_of_two
from polymat.errors import NonFiniteError, PreconditionError
from polymat.exact.diagonal_reduction import diagonally_reduced, half_degrees, leading_matrix
from polymat.fields import Array
from polymat.numerical.balancing import float_stack
from polymat.numerical.parahermitian.boundary import Boundary
from polymat.numerical.parahermitian.lyapunov import SymmetricEquation, adjoint, padded, product
from polymat.numerical.parahermitian.semidefinite import semidefinite_factors
from polymat.numerical.parahermitian.wilson import (
    MAX_RESIDUAL,
    Factor,
    newton_factor,
    relative_error,
)
from polymat.numerical.tolerances.scaling import typical_variable
from polymat.values import AnyPolyArray, PolyArray, Polynomial

MAX_ASYMMETRY = 1e-10
"""How far floats may be from para-Hermitian, relative to the largest coefficient."""
MAX_RESIDUAL_OF_B = 1e-6
"""The terms of W~·W may be far larger than B. The residual must still be this small beside B."""
REGULARISATIONS = 1e-13, 1e-12, 1e-11
"""What is added in turn to a singular leading matrix, relative to its diagonal."""


def require_parahermitian(matrix: PolyArray, mirror: PolyArray, meaning: str) -> None:
    """Check that a matrix equals its mirror image: exactly, or in floats to `MAX_ASYMMETRY`."""
    difference = matrix - mirror
    if difference.is_zero():
        return
    if matrix.field.is_exact:
        row, column = np.argwhere(difference.entry_degrees >= 0)[0]
    else:
        sizes = abs(float_stack(difference)).max(axis=0)
        if sizes.max() <= MAX_ASYMMETRY * abs(float_stack(matrix)).max():
            return
        row, column = np.argwhere(sizes == sizes.max())[0]
    raise PreconditionError(
        f"B must be para-Hermitian, which means {meaning}, but entry ({row}, {column}) differs"
    )


def factor_on_axis(matrix: AnyPolyArray) -> AnyPolyArray:
    """Return the factor whose eigenvalues have no positive real part."""
    require_parahermitian(matrix, matrix.paraconjugate(), "B == B.paraconjugate()")
    given, matrix = matrix, matrix / 2 + matrix.paraconjugate() / 2
    boundary, degrees = Boundary(matrix, None), half_degrees(matrix)
    found = None if degrees is None else _on_axis(matrix, degrees)
    others = () if degrees is None else _semidefinite_on_axis(matrix, degrees)
    return _first_that_fits(found, others, given, boundary, circle=False)


def factor_on_circle(matrix: AnyPolyArray) -> AnyPolyArray:
    """Return the factor whose eigenvalues lie in the closed disc, for B times any power of s."""
    meaning = "that its coefficients about the middle one are each other's conjugate transposes"
    sizes = abs(float_stack(matrix)).max(axis=(1, 2))
    # The sizes are symmetric about the middle, also if rounding has left a term on one side only.
    middle = round(np.average(range(len(sizes)), weights=sizes / sizes.max())) if sizes.any() else 0
    centre = max(matrix.degree - middle, middle - int(np.argmax(sizes > 0)))
    given = matrix.from_coefficients(
        [matrix.coefficient(middle + k) for k in range(-centre, centre + 1)], matrix.field
    )
    mirror = given.vee.reversal(2 * centre)
    require_parahermitian(given, mirror, meaning)
    matrix = given / 2 + mirror / 2
    sides, degrees = padded(float_stack(matrix), 2 * centre + 1), [centre] * matrix.shape[0]
    found = _of_reduced(sides, degrees, circle=True)
    others = _semidefinite(matrix, degrees, circle=True)
    return _first_that_fits(found, others, given, Boundary(matrix, centre), circle=True)


def _first_that_fits(
    definite: Factor | None,
    others: Iterable[Factor],
    given: AnyPolyArray,
    boundary: Boundary,
    *,
    circle: bool,
) -> AnyPolyArray:
    """Return Newton's factor, or where B is not definite one with zeros on the boundary."""
    try:
        return _checked(definite, given, boundary, circle=circle)
    except PreconditionError:
        for found in others:
            is_close = _error(found, given, circle=circle) <= MAX_RESIDUAL
            if is_close and _error_beside_b(found, given, circle=circle) <= MAX_RESIDUAL_OF_B:
                return given.from_coefficients(found.stack)
        raise


def _semidefinite(matrix: PolyArray, degrees: Sequence[int], *, circle: bool) -> Iterator[Factor]:
    for found in semidefinite_factors(matrix, degrees, circle=circle):
        stack = _normalised(found, degrees).stack
        # The normalised factor is unique, so that of a real matrix is real.
        yield found._replace(stack=stack if matrix.field.is_complex else stack.real)


def _semidefinite_on_axis(matrix: PolyArray, degrees: list[int]) -> Iterator[Factor]:
    if leading_matrix(matrix, degrees).rank() == len(degrees):
        yield from _semidefinite(matrix, degrees, circle=False)
        return
    # One grid serves all powers, so s is taken in a unit in which they are of one size.
    unit = typical_variable(float_stack(matrix))
    scaled = matrix.to_exact().substitute(Polynomial([0, Fraction(2) ** unit]))
    congruence = diagonally_reduced(scaled)
    if congruence is None or (halves := half_degrees(congruence.core)) is None:
        return
    integers = float_stack(congruence.factor)
    for found in _semidefinite(congruence.core.to_field(matrix.field), halves, circle=False):
        stack = product(_on_grid(found.stack, integers), integers)
        stack = times_powers_of_two(stack, -unit * np.arange(len(stack))[:, None, None])
        yield Factor(stack, times_powers_of_two(found.eigenvalues, unit), found.error)


def _checked(
    found: Factor | None, given: AnyPolyArray, boundary: Boundary, *, circle: bool
) -> AnyPolyArray:
    if found is None:
        raise boundary.failure()
    boundary.check_near(found.eigenvalues)
    if not _error(found, given, circle=circle) <= MAX_RESIDUAL:
        raise PreconditionError(
            "B must be para-Hermitian, and its smaller coefficients are not, beyond their "
            "rounding: take the mean of B and its paraconjugate"
        )
    if not _error_beside_b(found, given, circle=circle) <= MAX_RESIDUAL_OF_B:
        raise boundary.failure()
    return given.from_coefficients(found.stack)


def _error_beside_b(found: Factor, matrix: PolyArray, *, circle: bool) -> float:
    diagonal = abs(float_stack(matrix).diagonal(axis1=1, axis2=2))
    residual = _residual(found, matrix, circle=circle)
    return relative_error(residual, diagonal, found.eigenvalues, circle=circle, power=0.5)


def _residual(found: Factor, matrix: PolyArray, *, circle: bool) -> Array:
    square = product(adjoint(found.stack, circle=circle), found.stack)
    sides = float_stack(matrix)
    length = max(len(square), len(sides))
    return padded(sides, length) - padded(square, length)


def _error(found: Factor, matrix: PolyArray, *, circle: bool) -> float:
    residual, sizes = _residual(found, matrix, circle=circle), abs(found.stack).max(axis=1)
    return relative_error(residual, sizes, found.eigenvalues, circle=circle)


def _on_axis(matrix: PolyArray, degrees: list[int]) -> Factor | None:
    leading = leading_matrix(matrix, degrees)
    values = np.asarray(leading.to_float())
    scales = np.sqrt(abs(values.diagonal()))
    if not scales.all():
        raise NonFiniteError("a leading coefficient of B is too small for a double: scale s first")
    least = abs(np.linalg.eigvalsh(np.nan_to_num(values / scales / scales[:, None]))[0])
    found = None
    if leading.rank() < len(degrees):
        found = _through_reduction(matrix)
    elif least > REGULARISATIONS[0]:
        found = _of_reduced(float_stack(matrix), degrees)
    if found is not None or least > REGULARISATIONS[-1]:
        return found
    # Rounding a factor that is not reduced would give it huge eigenvalues on either side. The
    # factor of a reduced matrix within the allowed residual has them on the left.
    for share in REGULARISATIONS:
        sides, places = float_stack(matrix), np.arange(len(degrees))
        sides[2 * np.array(degrees), places, places] *= 1 + share
        found = _of_reduced(sides, degrees)
        if found is not None and _error(found, matrix, circle=False) <= MAX_RESIDUAL:
            return found
    return None


def _of_reduced(sides: Array, degrees: list[int], *, circle: bool = False) -> Factor | None:
    found = newton_factor(sides, degrees, circle=circle)
    return None if found is None else _normalised(found, degrees)


def _through_reduction(matrix: PolyArray) -> Factor | None:
    """Return the factor of the reduced matrix times the unimodular one, if doubles hold that."""
    congruence = diagonally_reduced(matrix.to_exact())
    if congruence is None or (degrees := half_degrees(congruence.core)) is None:
        return None
    found = newton_factor(float_stack(congruence.core), degrees, circle=False)
    if found is None:
        return None
    integers = float_stack(congruence.factor)
    stack = _triangulariser(found.stack[0] @ integers[0]) @ found.stack
    stack = _on_grid(stack, integers)
    try:
        values = SymmetricEquation(stack, degrees).eigenvalues
    except np.linalg.LinAlgError:
        return None
    found = Factor(product(stack, integers), values, found.error)
    is_good = (values.real < 0).all() and _error(found, matrix, circle=False) <= MAX_RESIDUAL / 100
    return found if is_good else None


def _on_grid(stack: Array, integers: Array) -> Array:
    """Round so that the product with the integers is exact, and so has no other eigenvalue."""
    bounds = product(abs(stack), abs(integers)).max(axis=(0, 2))
    grid = np.ldexp(1.0, np.frexp(bounds)[1] - 52)[:, None]
    return np.rint(stack / grid) * grid


def _normalised(found: Factor, degrees: Sequence[int]) -> Factor:
    """Make the hcdc upper triangular, with a positive diagonal."""
    places = np.arange(len(degrees))
    stack = _triangulariser(found.stack[degrees, :, places].T) @ found.stack
    leading = stack[degrees, :, places].T
    stack[degrees, :, places] = (np.triu(leading, 1) + np.diag(leading.diagonal().real)).T
    return found._replace(stack=stack)


def _triangulariser(constant: Array) -> Array:
    unitary, triangle = np.linalg.qr(constant)
    return (unitary * np.where(triangle.diagonal().real < 0, -1, 1)).conj().T
