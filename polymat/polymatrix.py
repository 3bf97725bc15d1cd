"""The public polynomial matrix: storage from `PolyArray`, and methods that hand over."""

from __future__ import annotations

from collections.abc import Sequence

from polymat.algorithms.companion import Pencil, companion_pencil
from polymat.algorithms.determinant import determinant, determinant_degree
from polymat.algorithms.rank import rank
from polymat.fields import Array, PolyArray, Polynomial
from polymat.numerical.eigenvalues import eigenvalues


class PolyMatrix(PolyArray):
    """An immutable matrix of polynomials in s.

    ``@`` is the matrix product, ``*`` takes a number or a `Polynomial`, and ``F(2)`` evaluates.

    Parameters
    ----------
    entries : str, nested lists, array, Matrix or PolyMatrix
        Text is exact. Nested lists may hold texts, numbers and polynomials. For coefficient
        arrays see `from_coefficients` and `second_order`.
    field : Field, optional
        By default the smallest field that holds the entries.

    Examples
    --------
    >>> F = PolyMatrix("[s^2+s+2, -1; -1, s+1]")
    >>> F.column_degrees
    (2, 1)
    >>> print(F.det())
    s^3 + 2*s^2 + 3*s + 1
    """

    __slots__ = ()

    def det(self) -> Polynomial:
        """Return the determinant. Floats count at their exact value, and the result is exact."""
        return determinant(self)

    def det_degree(self) -> int:
        """Return the degree of the determinant: the number of finite eigenvalues, or −1."""
        return determinant_degree(self)

    def rank(self) -> int:
        """Return the rank over the rational functions. Floats count at their exact value."""
        return rank(self)

    def is_regular(self) -> bool:
        """Tell whether the matrix is square and its determinant is not identically zero."""
        return self.shape[0] == self.shape[1] == rank(self)

    def companion_pencil(self, degrees: Sequence[int] | None = None) -> Pencil:
        """Return constant A and B such that ``s * B - A`` has the same finite eigenvalues.

        Parameters
        ----------
        degrees : sequence of int, optional
            A degree for each column, at least 1 and at least its own; their sum is the order of
            the pencil. By default all are the degree of the matrix. With the column degrees of a
            column reduced matrix, B is nonsingular.
        """
        return companion_pencil(self, degrees)

    def eigenvalues(self, tol: float | None = None) -> Array:
        """Return the finite eigenvalues as complex doubles, sorted by real part.

        There are exactly ``deg det F`` of them. Their values are approximations: for the side of
        the imaginary axis on which they lie, use `polymat_stability.inertia`.

        Parameters
        ----------
        tol : float, optional
            Leave out the eigenvalues that are infinite to this relative tolerance, as
            `polymat.deflate_infinite` decides.
        """
        return eigenvalues(self, tol)
