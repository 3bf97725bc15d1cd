"""Polynomial solutions of linear equations, and unimodular completion."""

from polymat.errors import NoSolutionError, PreconditionError
from polymat.exact.division import unimodular_inverse
from polymat.exact.forms.basis import recorded_basis
from polymat.exact.forms.predicates import leading_terms
from polymat.exact.rank import rank
from polymat.exact.series import popov_quotient
from polymat.fields.extension.decisions import budgeted
from polymat.values import AnyPolyArray


@budgeted
def solve(matrix: AnyPolyArray, sides: AnyPolyArray) -> AnyPolyArray:
    """Return the X with A·X = B whose columns have the least degrees, for exact A and B."""
    form, pivots, transform, kernel = recorded_basis(matrix)
    quotient = popov_quotient(sides, form, pivots)
    if form @ quotient != sides:
        if rank(matrix.hstack([form, sides])) > len(pivots):
            raise NoSolutionError("there is no solution, not even among rational functions")
        raise NoSolutionError(
            "there is no polynomial solution, only a rational one: the greatest common divisor of "
            "the coefficients does not divide the right-hand side"
        )
    solution = transform @ quotient
    if not kernel.shape[1]:
        return solution
    free = [lead[1] for lead in leading_terms(kernel, [0] * kernel.shape[0]) if lead]
    return solution - kernel @ popov_quotient(solution, kernel, free)


def unimodular_completion(matrix: AnyPolyArray) -> AnyPolyArray:
    """Return a unimodular matrix that begins with these rows, or columns if they are fewer."""
    matrix = matrix.to_exact()
    rows, columns = matrix.shape
    if rows > columns:
        return unimodular_completion(matrix.T).T
    form, _, transform, kernel = recorded_basis(matrix)
    if form != matrix.identity(rows, matrix.field):
        raise PreconditionError(
            "only a matrix with full rank at every point can be completed, and this one has a "
            "lower rank or an invariant factor other than 1"
        )
    # F·U = [1 | 0] says that F is the top of the inverse of U.
    return unimodular_inverse(matrix.hstack([transform, kernel]))
