"""Polynomial matrices whose coefficients were given as sparse arrays, and stay so."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Self, TypeVar

from polymat.errors import LimitError
from polymat.fields.base import Array, Field, Raw
from polymat.fields.coercion import (
    field_of_type,
    float_field,
    joint_field,
    require_count,
    require_field,
    require_integer,
    require_list,
)
from polymat.fields.rationals import QQ
from polymat.limits import MAX_COEFFICIENTS, MAX_TEXT_COEFFICIENTS, check_sparse_dimensions
from polymat.values import indexing, sparse
from polymat.values.grid import corner_hash
from polymat.values.indexing import Shape
from polymat.values.matrix import Matrix
from polymat.values.polyarray import PolyArray
from polymat.values.polynomial import Polynomial
from polymat.values.sparse import Sparse, is_sparse_array

# A call to SciPy costs as much as a dense product of this size, and one for each pair of
# coefficients soon costs more than the way to dense storage and back.
_SMALL_SIZE, _MANY_PAIRS = 32, 100


class SparseArray(PolyArray):
    """A polynomial matrix that may hold its coefficients as sparse arrays.

    Each method here works on those where it can, and otherwise hands over to the dense one. The
    dense coefficients are made when they are first needed, if they fit.
    """

    __slots__ = ()

    def __init__(self, entries: Any, field: Field | None = None) -> None:
        held = None
        if is_sparse_array(entries):
            held = self._from_constants([entries], field)
        elif isinstance(entries, SparseArray) and entries.is_sparse:
            held = entries if field is None else entries.to_field(field)
        if held is not None and held._sparse is not None:
            self._store_sparse(held._field, held._shape, held._sparse)
        else:
            super().__init__(entries if held is None else held, field)

    def _store_sparse(self, field: Field, shape: Shape, terms: Iterable[Sparse]) -> None:
        kept = list(terms)
        while kept and not kept[-1].nnz:
            kept.pop()
        check_sparse_dimensions(*shape, len(kept) - 1, sum(term.nnz for term in kept))
        self._store(field, shape, [])
        self._sparse, self._terms, self._degree = tuple(kept), None, len(kept) - 1

    @classmethod
    def _of_sparse(cls, field: Field, shape: Shape, terms: Iterable[Sparse]) -> Self:
        self = object.__new__(cls)
        self._store_sparse(field, shape, terms)
        return self

    @classmethod
    def _if_sparse(cls, field: Field, shape: Shape, terms: Iterable[Sparse | None]) -> Self | None:
        """Return the matrix, unless a coefficient has no sparse form."""
        kept = []
        for term in terms:
            if term is None:
                return None
            kept.append(term)
        return cls._of_sparse(field, shape, kept)

    @classmethod
    def from_raw_sparse(cls, field: Field, shape: Shape, terms: Iterable[Sequence[Array]]) -> Self:
        """Wrap the data, indices and row starts of each coefficient. Pickles name this method."""
        from scipy.sparse import csr_array

        return cls._of_sparse(field, shape, [csr_array(tuple(x), shape=shape) for x in terms])

    @classmethod
    def _from_constants(cls, given: Sequence[Any], field: Field | None) -> Self:
        if not any(map(is_sparse_array, given)):
            return super()._from_constants(given, field)
        rows, columns = next(filter(is_sparse_array, given)).shape
        check_sparse_dimensions(rows, columns, len(given) - 1)
        parts = [sparse.compressed(x) if sparse.is_numeric(x) else Matrix(x, field) for x in given]
        shape = indexing.coefficient_shape([part.shape for part in parts])
        held = [part.field for part in parts if isinstance(part, Matrix)]
        plain = [field_of_type(x.dtype.type) for x in parts if not isinstance(x, Matrix)]
        joint = joint_field(held, plain) if field is None else require_field(field)
        terms = (
            sparse.of_matrix(joint, x) if isinstance(x, Matrix) else sparse.over(joint, x)
            for x in parts
        )
        matrix = cls._if_sparse(joint, shape, terms)
        if matrix is None:
            _require_room(shape, len(given))
            return super()._from_constants(given, field)
        return matrix

    @property
    def is_sparse(self) -> bool:
        """Whether the coefficients are held as sparse arrays, which they are if given so."""
        return self._sparse is not None

    def sparse_coefficients(self) -> tuple[Any, ...]:
        """Return the coefficients as new ``scipy.sparse.csr_array``, lowest power first.

        They hold the nearest real or complex doubles, in canonical form: sorted indices, no
        duplicates and no stored zeros. The matrix need not be sparse. A zero matrix has none.

        Raises
        ------
        FieldError
            Over a finite field.

        Examples
        --------
        >>> from scipy.sparse import eye_array
        >>> from polymat import PolyMatrix
        >>> F = PolyMatrix.second_order(mass=eye_array(10**5), stiffness=4 * eye_array(10**5))
        >>> F.is_sparse, [term.nnz for term in F.sparse_coefficients()]
        (True, [100000, 0, 100000])
        """
        field = float_field(self._field)
        if self._sparse is None:
            return tuple(sparse.of_matrix(field, term) for term in self.coefficients)
        return tuple(term.astype(field.dtype) for term in self._sparse)

    # What needs a dense copy.

    @property
    def coefficients(self) -> tuple[Matrix, ...]:
        """The dense coefficient matrices, lowest power first. A zero matrix has none."""
        if self._terms is None and self._sparse is not None:
            self._require_room()
            self._terms = tuple(Matrix(term, self._field) for term in self._sparse)
        return super().coefficients

    def coefficient(self, exponent: int) -> Matrix:
        """Return the coefficient of a power of s, as a dense matrix.

        Parameters
        ----------
        exponent : int
            Below 0 and beyond the degree, the coefficient is zero.
        """
        if self._sparse is not None and self._dense_count() > MAX_COEFFICIENTS:
            _require_room(self._shape, 1)
            return Matrix(self._sparse_term(require_integer(exponent, "the exponent")), self._field)
        return super().coefficient(exponent)

    def _dense_count(self) -> int:
        return math.prod(self._shape) * max(self._degree + 1, 1)

    def _require_room(self) -> None:
        if self._sparse is not None:
            _require_room(self._shape, max(self._degree + 1, 1))

    def __str__(self) -> str:
        # Text of this length could not be read back anyway.
        return self.to_text(shorten=self.is_sparse and self._dense_count() > MAX_TEXT_COEFFICIENTS)

    # What can be read off.

    def _sparse_term(self, exponent: int) -> Sparse:
        if self._sparse is not None and 0 <= exponent <= self._degree:
            return self._sparse[exponent]
        return sparse.empty(self._shape, self._field)

    def _held_sparse(self) -> Self | None:
        """Return the same matrix in sparse storage, if its numbers allow that."""
        if self._sparse is not None:
            return self
        if self._field.is_exact and self._field is not QQ:
            return None
        terms = (sparse.of_matrix(self._field, term) for term in self.coefficients)
        return self._if_sparse(self._field, self._shape, terms)

    @property
    def column_degrees(self) -> tuple[int, ...]:
        """The degree of each column."""
        if self._sparse is None:
            return super().column_degrees
        return sparse.line_degrees(self._sparse, self._shape, 1)

    @property
    def row_degrees(self) -> tuple[int, ...]:
        """The degree of each row."""
        if self._sparse is None:
            return super().row_degrees
        return sparse.line_degrees(self._sparse, self._shape, 0)

    def _entry(self, row: int, column: int) -> Polynomial:
        if self._sparse is None or self._terms is not None:
            return super()._entry(row, column)
        numbers: list[Raw] = [sparse.entry(term, row, column) for term in self._sparse]
        return Polynomial.from_raw(self._field, self._field.polynomial(numbers))

    def __getitem__(self, key: Any) -> Any:
        if self._sparse is None or indexing.single_position(key, self._shape) is not None:
            return super().__getitem__(key)
        rows, columns = indexing.selection(key, self._shape, check_sparse_dimensions)
        terms = [sparse.submatrix(term, rows, columns) for term in self._sparse]
        return self._of_sparse(self._field, (rows.size, columns.size), terms)

    def _equals(self, other: Self) -> bool:
        if self._degree != other._degree or self._degree < 0:
            return self._degree == other._degree
        if self._sparse is None or other._sparse is None:
            return super()._equals(other)
        return all(map(sparse.are_equal, self._sparse, other._sparse))

    def _term_hash(self, exponent: int) -> int:
        if self._sparse is None:
            return super()._term_hash(exponent)
        return corner_hash(self._shape, partial(sparse.entry, self._sparse_term(exponent)))

    def __reduce__(self) -> tuple[Any, ...]:
        if self._sparse is None:
            return super().__reduce__()
        terms = [(term.data, term.indices, term.indptr) for term in self._sparse]
        return self.from_raw_sparse, (self._field, self._shape, terms)

    # Rearrangements and arithmetic.

    def _convert(self, field: Field, read: Callable[[Any], Any] | None = None) -> Self:
        if self._sparse is None or field.is_exact:
            return super()._convert(field, read)
        return self._of_sparse(field, self._shape, [sparse.over(field, x) for x in self._sparse])

    @property
    def T(self) -> Self:
        """The transpose."""
        if self._sparse is None:
            return super().T
        shape = self._shape[1], self._shape[0]
        return self._of_sparse(self._field, shape, [term.T.tocsr() for term in self._sparse])

    @property
    def bar(self) -> Self:
        """The matrix with conjugated coefficients."""
        if self._sparse is None:
            return super().bar
        return self._of_sparse(self._field, self._shape, [x.conj(copy=False) for x in self._sparse])

    @classmethod
    def _stack(cls, blocks: Iterable[Any], axis: int) -> Self:
        parts = cls._over_one_field(require_list(blocks, "blocks"))
        held = _all_sparse(parts)
        if held is None:
            return super()._stack(parts, axis)
        from scipy.sparse import hstack, vstack

        shape = indexing.stacked_shape([part._shape for part in held], axis)
        check_sparse_dimensions(*shape)
        exponents = range(max(part._degree for part in held) + 1)
        layers = ([part._sparse_term(k) for part in held] for k in exponents)
        terms = [sparse.tidied((hstack if axis else vstack)(x, format="csr")) for x in layers]
        return cls._of_sparse(held[0]._field, shape, terms)

    def _recombined(self, weights: Iterable[Iterable[tuple[Any, int]]]) -> Self | None:
        """Return the matrix whose coefficients are sums of numbers times those of given powers."""
        if self._sparse is None:
            return None
        sums = ([(x, self._sparse_term(k)) for x, k in parts] for parts in weights)
        terms = (sparse.combination(self._field, self._shape, parts) for parts in sums)
        return self._if_sparse(self._field, self._shape, terms)

    def __neg__(self) -> Self:
        if self._sparse is None:
            return super().__neg__()
        return self._of_sparse(self._field, self._shape, [-term for term in self._sparse])

    def _plus(self, other: Self) -> Self:
        total = None
        if held := _all_sparse([self, other]):
            exponents = range(max(self._degree, other._degree) + 1)
            sums = ([(1, part._sparse_term(k)) for part in held] for k in exponents)
            terms = (sparse.combination(self._field, self._shape, parts) for parts in sums)
            total = self._if_sparse(self._field, self._shape, terms)
        return super()._plus(other) if total is None else total

    def _is_quicker_dense(self, pairs: int, columns: int = 0) -> bool:
        return pairs > _MANY_PAIRS and max(*self._shape, columns) <= _SMALL_SIZE

    def _sparse_again(self) -> Self:
        held = self._held_sparse()
        return self if held is None else held

    def _times(self, other: Self, shape: Shape) -> Self:
        pairs = (self._degree + 1) * (other._degree + 1)
        if (self.is_sparse or other.is_sparse) and self._is_quicker_dense(pairs, shape[1]):
            return super()._times(other, shape)._sparse_again()
        held = _all_sparse([self, other])
        product = None if held is None else held[0]._sparse_product(held[1], shape)
        return super()._times(other, shape) if product is None else product

    def _sparse_product(self, other: Self, shape: Shape) -> Self | None:
        check_sparse_dimensions(*shape, self._degree + other._degree)
        sums: list[list[tuple[int, Sparse]]] = [[] for _ in range(self._degree + other._degree + 1)]
        for j, k in itertools.product(range(self._degree + 1), range(other._degree + 1)):
            term = sparse.product(self._sparse_term(j), other._sparse_term(k))
            if term is None:
                return None
            sums[j + k].append((1, term))
        terms = (sparse.combination(self._field, shape, parts) for parts in sums)
        return self._if_sparse(self._field, shape, terms)

    def _scaled(self, scalar: Any) -> Self:
        if self._sparse is None:
            return super()._scaled(scalar)
        field = self._field_with(scalar)
        numbers = [field.export(x) for x in Polynomial(scalar, field).raw.coeffs()]
        check_sparse_dimensions(*self._shape, self._degree + len(numbers) - 1)
        own = range(self._degree + 1)
        if len(numbers) > 2 and self._is_quicker_dense(len(own) * len(numbers)):
            return super()._scaled(scalar)._sparse_again()
        product = self.to_field(field)._recombined(
            [(numbers[k - j], j) for j in reversed(own) if 0 <= k - j < len(numbers)]
            for k in range(self._degree + len(numbers))
        )
        return super()._scaled(scalar) if product is None else product

    def _divided_by(self, scalar: Any) -> Self:
        if self._sparse is not None and not isinstance(scalar, Polynomial):
            field = self._field_with(scalar)
            if not field.is_exact and (divisor := field.element(scalar)):
                terms = [term.astype(field.dtype) for term in self._sparse]
                for term in terms:
                    term.data /= divisor  # SciPy would multiply by the rounded reciprocal
                return self._of_sparse(field, self._shape, map(sparse.tidied, terms))
        return super()._divided_by(scalar)

    def paraconjugate(self) -> Self:
        """Return F^∨(−s), which is the conjugate transpose of F(s) on the imaginary axis."""
        mirrored = self._recombined([((-1) ** k, k)] for k in range(self._degree + 1))
        return super().paraconjugate() if mirrored is None else mirrored.vee

    def reversal(self, grade: int | None = None) -> Self:
        """Return ``s**grade * F(1/s)``.

        Parameters
        ----------
        grade : int, optional
            At least the degree, which is the default.
        """
        top = self._degree if grade is None else require_count(grade, "the grade")
        if self._sparse is None or top < self._degree:
            return super().reversal(grade)
        check_sparse_dimensions(*self._shape, top)
        return self._of_sparse(self._field, self._shape, map(self._sparse_term, range(top, -1, -1)))

    def derivative(self, order: int = 1) -> Self:
        """Return a derivative with respect to s.

        Parameters
        ----------
        order : int
        """
        exponents = range(require_count(order, "the order"), self._degree + 1)
        result = self._recombined([(math.perm(k, order), k)] for k in exponents)
        return super().derivative(order) if result is None else result

    def substitute(self, polynomial: Any) -> Self:
        """Return F(p(s)).

        Parameters
        ----------
        polynomial : Polynomial, str or number
        """
        if self._sparse is None:
            return super().substitute(polynomial)
        matrix, inner = self._over_one_field([self, [[polynomial]]])
        if matrix._sparse is None:
            return super().substitute(polynomial)
        check_sparse_dimensions(*self._shape, max(self._degree, 0) * max(inner.degree, 0))
        if self._is_quicker_dense(self._degree**2 * (inner.degree + 1)):
            return super().substitute(polynomial)._sparse_again()
        result = self._of_sparse(matrix._field, self._shape, [])
        for term in reversed(matrix._sparse):
            result = result * inner[0, 0] + self._of_sparse(matrix._field, self._shape, [term])
        return result


AnySparseArray = TypeVar("AnySparseArray", bound=SparseArray)


def _all_sparse(parts: Sequence[AnySparseArray]) -> list[AnySparseArray] | None:
    """Return operands in sparse storage, if one is and all can be."""
    if not any(part.is_sparse for part in parts):
        return None
    held = [x for part in parts if (x := part._held_sparse()) is not None]
    return held if len(held) == len(parts) else None


def _require_room(shape: Shape, count: int) -> None:
    if (numbers := shape[0] * shape[1] * count) > MAX_COEFFICIENTS:
        raise LimitError(
            f"this needs a dense copy of a sparse {indexing.describe(shape)} matrix: {numbers:,} "
            f"numbers, beyond the limit of {MAX_COEFFICIENTS:,}. Only doubles and 64-bit integers "
            "are held sparse: see to_float() and sparse_coefficients(), or take a submatrix. For "
            "eigenvalues and stability, use polymat_stability.modes (--modes)"
        )
