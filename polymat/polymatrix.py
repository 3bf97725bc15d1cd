"""The public polynomial matrix: arithmetic from `PolyArray`, and methods that hand over."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Self

from polymat.exact import (
    division,
    eigenstructure,
    equations,
    everyday,
    forms,
    leading,
    power_series,
    relations,
)
from polymat.exact.approximants import approximant_basis
from polymat.exact.arguments import Orientation, Shifts
from polymat.exact.companion import Pencil, companion_pencil
from polymat.exact.determinant import determinant, determinant_degree
from polymat.exact.division import Division
from polymat.exact.forms import Decomposition, predicates
from polymat.exact.invariants import invariant_factors, smith
from polymat.exact.invariants.smith import SmithDecomposition
from polymat.exact.rank import rank
from polymat.fields import Array, Field
from polymat.numerical import dispatch as questions
from polymat.numerical.evaluation import evaluate
from polymat.numerical.structure import Eigenstructure
from polymat.values import Matrix, PolyArray, Polynomial
from polymat.values.grid import rational_matrix
from polymat.values.state import state_pencil
from polymat.values.variable import named


class PolyMatrix(PolyArray, entry=Polynomial):
    """An immutable matrix of polynomials, by default in s.

    ``@`` is the matrix product, ``*`` takes a number or a `Polynomial`, and ``F(2)`` evaluates.

    Parameters
    ----------
    entries : str, nested lists, array, sparse array, Matrix or PolyMatrix
        Text is exact. Nested lists may hold texts, numbers and polynomials. For coefficient
        arrays see `from_coefficients` and `second_order`. Matrices and polynomials of SymPy and
        NumPy are taken too.
    field : Field, optional
        By default the smallest field that holds the entries.
    variable : str, optional
        The name in which it prints, and what is computed from it. By default s.

    Examples
    --------
    >>> F = PolyMatrix("[s^2+s+2, -1; -1, s+1]")
    >>> F.column_degrees
    (2, 1)
    >>> print(F.det())
    s^3 + 2*s^2 + 3*s + 1
    """

    __slots__ = ()

    @classmethod
    def from_state_matrix(
        cls, A: Any, E: Any = None, field: Field | None = None, *, variable: str | None = None
    ) -> Self:
        """Build ``s*E - A``, whose eigenvalues are the poles of E x′ = A x.

        Parameters
        ----------
        A, E : array, sparse array, nested lists, str or Matrix
            Constant, and of one shape. Without `E` it is the identity.
        field : Field, optional
            By default the smallest field that holds all entries.
        variable : str, optional
            The name in which it prints, and what is computed from it. By default s.

        Examples
        --------
        >>> print(PolyMatrix.from_state_matrix([[0, 1], [-2, -3]]).det())
        s^2 + 3*s + 2
        """
        return state_pencil(cls, A, E, field)._as_asked(variable)

    def det(self) -> Polynomial:
        """Return the determinant. Floats count at their exact value, and the result is exact."""
        return named(determinant(self), self)

    def minors(self, size: int) -> tuple[Polynomial, ...]:
        """Return the determinants of all square submatrices of a size, exactly.

        Parameters
        ----------
        size : int

        Returns
        -------
        tuple of Polynomial
            In the lexicographic order of their rows, and for the same rows, of their columns.

        Raises
        ------
        LimitError
            If there are more than a million.

        Examples
        --------
        >>> print(*PolyMatrix("[s, 1, 0; 0, s, 1]").minors(2), sep=", ")
        s^2, s, 1
        """
        return named(everyday.minors(self, size), self)

    def right_value(self, X: Any) -> Matrix:
        """Return the sum of the F_k·X^k, which is the remainder of F on the right by s − X.

        Parameters
        ----------
        X : Matrix, array, nested lists or str
            Square, with as many rows as F has columns.

        Raises
        ------
        ShapeError

        Examples
        --------
        >>> print(PolyMatrix("[s^2, 1]").right_value([[1, 2], [0, 3]]))
        [1, 9]
        """
        return everyday.value_at_matrix(self, X, on_left=False)

    def left_value(self, X: Any) -> Matrix:
        """Return the sum of the X^k·F_k, which is the remainder of F on the left by s − X.

        Parameters
        ----------
        X : Matrix, array, nested lists or str
            Square, with as many columns as F has rows.
        """
        return everyday.value_at_matrix(self, X, on_left=True)

    def det_degree(self) -> int:
        """Return the degree of the determinant: the number of finite eigenvalues, or −1."""
        return determinant_degree(self)

    def rank(self, *, tol: float | None = None) -> int:
        """Return the rank over the rational functions. Floats count at their exact value.

        Parameters
        ----------
        tol : float, optional
            Decide in floats, to this relative tolerance. See `eigenstructure`.
        """
        return questions.rank(self, tol)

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

    def evaluate(self, points: Any) -> Array:
        """Return the values at many points as one NumPy array, by Horner's rule in doubles.

        Its last two axes are those of the matrix, and it is real if the matrix and the points are.

        Parameters
        ----------
        points : array or list of numbers
            Of any shape. For frequencies ω, give ``1j * omega``.

        Raises
        ------
        FieldError
            Over a finite field.

        Examples
        --------
        >>> PolyMatrix("[s^2 + 1, s]").evaluate([0, 2j]).tolist()
        [[[(1+0j), 0j]], [[(-3+0j), 2j]]]
        """
        return evaluate(self, points)

    def eigenvalues(self, tol: float | None = None) -> Array:
        """Return the finite eigenvalues as complex doubles, sorted by real part.

        There are exactly ``deg det F`` of them. Their values are approximations: for the side of
        the imaginary axis on which they lie, use `polymat_stability.inertia`.

        Parameters
        ----------
        tol : float, optional
            Leave out the eigenvalues that are infinite to this relative tolerance, as
            `polymat.deflate_infinite` decides. A matrix that is rectangular, or of floats and
            singular to the tolerance, gets those of `eigenstructure`.
        """
        return questions.eigenvalues(self, tol)

    def eigenstructure(
        self, *, tol: float | None = None, grade: int | None = None
    ) -> Eigenstructure:
        """Return the rank, eigenvalues, chains at infinity and minimal indices, for any shape.

        Parameters
        ----------
        tol : float, optional
            Scale the matrix, and take singular values below this share of its norm for zero. The
            result is then not proved, and a `ToleranceWarning` tells if a decision was close.
            Without it all but the values of the eigenvalues is exact.
        grade : int, optional
            As in `partial_multiplicities_at_infinity`.

        Examples
        --------
        >>> found = PolyMatrix("[s^2, s; s, 1.0000000000001]").eigenstructure(tol=1e-9)
        >>> found.rank, found.right_indices, found.left_indices
        (1, (1,), (1,))
        """
        return questions.structure(self, tol, grade)

    def adjugate(self) -> Self:
        """Return the transposed matrix of cofactors: ``F @ F.adjugate()`` is det F times 1."""
        return named(division.adjugate(self), self)

    def inverse(self) -> Any:
        """Return the inverse. Floats count at their exact value.

        Returns
        -------
        RationalMatrix
            Also where it is a polynomial: for that, see `unimodular_inverse`.

        Raises
        ------
        SingularMatrixError

        Examples
        --------
        >>> print(PolyMatrix("[s, 1; 0, 1]").inverse())
        [1/s, -1/s;
           0,    1]
        """
        return rational_matrix(self).inverse()

    def unimodular_inverse(self) -> Self:
        """Return the polynomial inverse, or raise `PreconditionError` if there is none."""
        return named(division.unimodular_inverse(self), self)

    def unimodular_completion(self) -> Self:
        """Return a unimodular matrix with a wide F as its top, or a tall F as its first columns.

        Raises
        ------
        PreconditionError
            Unless F has full rank at every point.
        """
        return named(equations.unimodular_completion(self), self)

    def right_divmod(self, divisor: Any, *, tol: float | None = None) -> Division[Self]:
        """Return Q and R with F = Q·D + R, where R·D⁻¹ is strictly proper.

        Parameters
        ----------
        divisor : PolyMatrix
            Square and regular. It need not be reduced.
        tol : float, optional
            Work in floats. If least squares leave a relative residual below this, R is zero.
        """
        return named(questions.divide(self, divisor, "columns", tol), self, divisor)

    def left_divmod(self, divisor: Any, *, tol: float | None = None) -> Division[Self]:
        """Return Q and R with F = D·Q + R, where D⁻¹·R is strictly proper.

        Parameters
        ----------
        divisor : PolyMatrix
            Square and regular. It need not be reduced.
        tol : float, optional
            As in `right_divmod`.
        """
        return named(questions.divide(self, divisor, "rows", tol), self, divisor)

    def popov_form(self, *, by: Orientation = "columns", shifts: Shifts = None) -> Self:
        """Return the Popov form: the canonical basis of least degrees, then zero columns.

        The pivot of a column is its last entry of greatest shifted degree. Pivots are monic, move
        down from column to column, and have a higher degree than the rest of their row.

        Parameters
        ----------
        by : {"columns", "rows"}
            By columns the form is F·U, and by rows U·F, for a unimodular U.
        shifts : sequence of int, optional
            By columns, one for each row, which is added to the degrees in that row.

        Examples
        --------
        >>> PolyMatrix("[s^2 + 1, s; s, 1]").popov_form() == PolyMatrix.identity(2)
        True
        """
        return named(forms.popov_form(self, by, shifts), self)

    def popov_decomposition(
        self, *, by: Orientation = "columns", shifts: Shifts = None
    ) -> Decomposition[Self]:
        """Return `popov_form` and its unimodular transform.

        The columns of the transform that lead to zero columns are `right_kernel`.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return named(forms.popov_decomposition(self, by, shifts), self)

    def is_popov(self, *, by: Orientation = "columns", shifts: Shifts = None) -> bool:
        """Tell whether the matrix is its own `popov_form`.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return predicates.is_popov(self, by, shifts)

    def reduced_form(
        self, *, by: Orientation = "columns", shifts: Shifts = None, tol: float | None = None
    ) -> Self:
        """Return the matrix itself if `is_reduced` holds, else its `popov_form`.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        tol : float, optional
            Decide in floats, to this relative tolerance. A matrix that is reduced but for
            negligible leading coefficients only loses those. Any other becomes its `gcld`,
            followed by zero columns.

        Examples
        --------
        >>> F = PolyMatrix([["0.1*s^2 + 1", "0.3*s"], ["0.2*s^2", "0.6*s + 1"]]).to_float()
        >>> F = F @ [[0.6, 0.8], [-0.8, 0.6]]
        >>> F.column_degrees, sorted(F.reduced_form(tol=1e-10).column_degrees)
        ((2, 2), [1, 1])
        """
        return named(questions.reduced_form(self, by, shifts, tol), self)

    def reduced_decomposition(
        self, *, by: Orientation = "columns", shifts: Shifts = None, tol: float | None = None
    ) -> Decomposition[Self]:
        """Return `reduced_form` and its unimodular transform.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        tol : float, optional
            As in `reduced_form`. The product and the constant determinant of the transform then
            hold to this tolerance, or `NoSolutionError` is raised.
        """
        return named(questions.reduced_decomposition(self, by, shifts, tol), self)

    def is_reduced(self, *, by: Orientation = "columns", shifts: Shifts = None) -> bool:
        """Tell whether the nonzero columns have independent leading coefficients.

        Zero columns are allowed, so a reduced square matrix is regular only if it has none.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return predicates.is_reduced(self, by, shifts)

    def weak_popov_form(self, *, by: Orientation = "columns", shifts: Shifts = None) -> Self:
        """Return the matrix itself if `is_weak_popov` holds, else its `popov_form`.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return named(forms.form_with(predicates.is_weak_popov, self, by, shifts), self)

    def weak_popov_decomposition(
        self, *, by: Orientation = "columns", shifts: Shifts = None
    ) -> Decomposition[Self]:
        """Return `weak_popov_form` and its unimodular transform.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return named(forms.decomposition_with(predicates.is_weak_popov, self, by, shifts), self)

    def is_weak_popov(self, *, by: Orientation = "columns", shifts: Shifts = None) -> bool:
        """Tell whether the nonzero columns have distinct pivots, as `popov_form` defines them.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return predicates.is_weak_popov(self, by, shifts)

    def hermite_form(self, *, by: Orientation = "columns") -> Self:
        """Return the Hermite form: the canonical triangular basis, then zero columns.

        By columns it is in lower echelon form, and each pivot is monic and has a higher degree
        than the rest of its row. By rows it is in upper echelon form.

        Parameters
        ----------
        by : {"columns", "rows"}
        """
        return named(forms.hermite_form(self, by), self)

    def hermite_decomposition(self, *, by: Orientation = "columns") -> Decomposition[Self]:
        """Return `hermite_form` and its unimodular transform.

        Parameters
        ----------
        by : {"columns", "rows"}
        """
        return named(forms.hermite_decomposition(self, by), self)

    def is_hermite(self, *, by: Orientation = "columns") -> bool:
        """Tell whether the matrix is its own `hermite_form`.

        Parameters
        ----------
        by : {"columns", "rows"}
        """
        return predicates.is_hermite(self, by)

    def smith_form(self) -> Self:
        """Return the matrix of the same shape with the `invariant_factors` on its diagonal."""
        return named(smith.smith_form(self), self)

    def smith_decomposition(self) -> SmithDecomposition[Self]:
        """Return `smith_form` and unimodular matrices with ``left @ F @ right == form``."""
        return named(smith.smith_decomposition(self), self)

    def is_smith(self) -> bool:
        """Tell whether the matrix is its own `smith_form`."""
        return predicates.is_smith(self)

    def is_unimodular(self) -> bool:
        """Tell whether the matrix is square and its determinant is a nonzero constant."""
        return predicates.is_unimodular(self)

    def invariant_factors(self) -> tuple[Polynomial, ...]:
        """Return as many monic polynomials as the rank, each dividing the next.

        Examples
        --------
        >>> print(*PolyMatrix("[s, 0, 0; 0, s + 1, 0]").invariant_factors(), sep=", ")
        1, s^2 + s
        """
        return named(invariant_factors(self), self)

    def right_kernel(self, *, shifts: Shifts = None, tol: float | None = None) -> Self:
        """Return the minimal basis K with F·K = 0 that is in column Popov form.

        Parameters
        ----------
        shifts : sequence of int, optional
            One for each column of F.
        tol : float, optional
            Decide in floats, to this relative tolerance. See `eigenstructure`.
            The basis is then minimal with columns of norm 1, but not in Popov form.
        """
        return named(questions.kernel(self, "columns", shifts, tol), self)

    def left_kernel(self, *, shifts: Shifts = None, tol: float | None = None) -> Self:
        """Return the minimal basis K with K·F = 0 that is in row Popov form.

        Parameters
        ----------
        shifts : sequence of int, optional
            One for each row of F.
        tol : float, optional
            As in `right_kernel`.
        """
        return named(questions.kernel(self, "rows", shifts, tol), self)

    def approximant_basis(
        self, order: int | Iterable[int], *, by: Orientation = "columns", shifts: Shifts = None
    ) -> Self:
        """Return the basis P in Popov form of all solutions of F·P ≡ 0 modulo ``s**order``.

        Parameters
        ----------
        order : int or sequence of int
            By columns, a sequence has one for each row of F.
        by : {"columns", "rows"}
            By rows, P·F ≡ 0.
        shifts : sequence of int, optional
            Of the Popov form. By columns, one for each column of F.
        """
        return named(approximant_basis(self, order, by, shifts), self)

    def interpolant_basis(
        self, points: Iterable[Any], *, by: Orientation = "columns", shifts: Shifts = None
    ) -> Self:
        """Return the basis P in Popov form of all solutions of F(a)·P(a) = 0 at the points a.

        Parameters
        ----------
        points : sequence of numbers, or of such sequences
            By columns, the second form has the points of each row of F. At a point that is
            listed k times, k − 1 derivatives vanish too.
        by, shifts
            As in `approximant_basis`.
        """
        return named(relations.interpolant_basis(self, points, by, shifts), self)

    def relation_basis(
        self, modulus: Any, *, by: Orientation = "columns", shifts: Shifts = None
    ) -> Self:
        """Return the basis P in Popov form of all solutions of F·P = M·Q, for polynomial Q.

        Parameters
        ----------
        modulus : PolyMatrix or Polynomial
            The regular M. A polynomial stands for that multiple of the identity.
        by, shifts
            As in `approximant_basis`. By rows, P·F = Q·M.
        """
        return named(relations.relation_basis(self, modulus, by, shifts), self, modulus)

    def remainder(
        self, modulus: Any, *, by: Orientation = "columns", shifts: Shifts = None
    ) -> Self:
        """Return the F − M·Q that is lower than each pivot of M's Popov form in that pivot's row.

        Parameters
        ----------
        modulus : PolyMatrix or Polynomial
            M, of any rank. A polynomial stands for that multiple of the identity.
        by, shifts
            As in `popov_form`. By rows, the result is F − Q·M.
        """
        return named(relations.remainder(self, modulus, by, shifts), self, modulus)

    def truncate(self, order: int) -> Self:
        """Return the terms below ``s**order``.

        Parameters
        ----------
        order : int
        """
        return named(power_series.truncate(self, order), self)

    def inverse_series(self, order: int) -> Self:
        """Return the terms below ``s**order`` of F⁻¹, for a nonsingular F(0). Floats stay floats.

        Parameters
        ----------
        order : int
        """
        return named(power_series.inverse_series(self, order), self)

    def shifted_degrees(
        self, *, by: Orientation = "columns", shifts: Shifts = None
    ) -> tuple[int, ...]:
        """Return the shifted degree of each column: for a zero one, the least shift minus 1.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return leading.shifted_degrees(self, by, shifts)

    def leading_matrix(self, *, by: Orientation = "columns", shifts: Shifts = None) -> Matrix:
        """Return the coefficients that reach the `shifted_degrees`: without shifts, the `hcdc`.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return leading.leading_matrix(self, by, shifts)

    def pivots(self, *, by: Orientation = "columns", shifts: Shifts = None) -> tuple[int, ...]:
        """Return the position of the pivot in each column, which is −1 in a zero one.

        Parameters
        ----------
        by, shifts
            As in `popov_form`.
        """
        return leading.pivots(self, by, shifts)

    def right_minimal_indices(self, *, tol: float | None = None) -> tuple[int, ...]:
        """Return the column degrees of `right_kernel`, ascending.

        Parameters
        ----------
        tol : float, optional
            Decide in floats, to this relative tolerance. See `eigenstructure`.
        """
        return questions.minimal_indices(self, "columns", tol)

    def left_minimal_indices(self, *, tol: float | None = None) -> tuple[int, ...]:
        """Return the row degrees of `left_kernel`, ascending.

        Parameters
        ----------
        tol : float, optional
            Decide in floats, to this relative tolerance. See `eigenstructure`.
        """
        return questions.minimal_indices(self, "rows", tol)

    def partial_multiplicities(self, point: Any) -> tuple[int, ...]:
        """Return the lengths of the Jordan chains at a finite point, ascending.

        Parameters
        ----------
        point : number, str or Polynomial
            An exact number, or an irreducible polynomial to stand for any of its roots. The result
            is empty if that is no eigenvalue.
        """
        return eigenstructure.partial_multiplicities(self, point)

    def partial_multiplicities_at_infinity(
        self, *, grade: int | None = None, tol: float | None = None
    ) -> tuple[int, ...]:
        """Return the `partial_multiplicities` of ``reversal(grade)`` at 0.

        Parameters
        ----------
        grade : int, optional
            At least the degree, which is the default.
        tol : float, optional
            Decide in floats, to this relative tolerance. See `eigenstructure`.
        """
        return questions.infinite_multiplicities(self, grade, tol)
