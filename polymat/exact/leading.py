"""The leading term of each column under shifts: its degree, its coefficients and its pivot."""

from polymat.exact.arguments import Orientation, Shifts, oriented, read_shifts
from polymat.exact.forms.predicates import leading_coefficients, leading_terms
from polymat.fields.coercion import require_integers
from polymat.values import Matrix, PolyArray


def shifted_degrees(matrix: PolyArray, by: Orientation, shifts: Shifts) -> tuple[int, ...]:
    """Return the shifted degree of each column. A zero one gets the least shift minus 1."""
    given = None if shifts is None else require_integers(shifts, "shifts")
    least = min(given or [0])
    return tuple(least + (lead[0] if lead else -1) for lead in _leads(matrix, by, given))


def pivots(matrix: PolyArray, by: Orientation, shifts: Shifts) -> tuple[int, ...]:
    """Return the row of the pivot of each column, which is −1 for a zero one."""
    return tuple(lead[1] if lead else -1 for lead in _leads(matrix, by, shifts))


def leading_matrix(matrix: PolyArray, by: Orientation, shifts: Shifts) -> Matrix:
    """Return the coefficients that reach the shifted degree of their column."""
    exact = oriented(matrix, by)
    offsets = read_shifts(shifts, exact.shape[0], by)
    leading = leading_coefficients(exact, offsets).to_field(matrix.field)
    return leading.T if by == "rows" else leading


def _leads(matrix: PolyArray, by: Orientation, shifts: Shifts) -> list[tuple[int, int] | None]:
    matrix = oriented(matrix, by)
    return leading_terms(matrix, read_shifts(shifts, matrix.shape[0], by))
