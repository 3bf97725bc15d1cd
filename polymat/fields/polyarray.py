"""The storage and the ring arithmetic of polynomial matrices."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import Any, Self, TypeVar

import numpy as np

from polymat.errors import InputTypeError, InvalidInputError, ShapeError
from polymat.fields import indexing
from polymat.fields.base import Array, Field, Raw
from polymat.fields.coercion import (
    NUMBER_TYPES,
    common_field,
    field_of_type,
    joint_field,
    require_count,
    require_field,
)
from polymat.fields.entries import coefficients_of_entries, entries_of_coefficients, read_entries
from polymat.fields.finite import GF
from polymat.fields.indexing import Shape
from polymat.fields.matrix import Matrix, is_matrix_like, over_one_field
from polymat.fields.polynomial import Polynomial
from polymat.fields.rationals import QQ
from polymat.fields.value import FieldValue, height_bits, power
from polymat.limits import check_dimensions, check_power
from polymat.text import format_matrix, latex_matrix


class PolyArray(FieldValue):
    """A polynomial matrix, stored as its coefficient matrices without trailing zeros.

    This is `PolyMatrix` without the algorithms, which are written against it and return the class
    that they were given.
    """

    __slots__ = ("_coefficients", "_entry_degrees", "_shape")
    _coefficients: tuple[Matrix, ...]
    _entry_degrees: Array | None
    _shape: Shape

    def __init__(self, entries: Any, field: Field | None = None) -> None:
        if field is not None:
            require_field(field)
        if isinstance(entries, PolyArray):
            field = field or entries._field
            self._store(field, entries._shape, entries.to_field(field)._coefficients)
        else:
            self._store(*read_entries(entries, field))

    def _store(self, field: Field, shape: Shape, coefficients: Iterable[Matrix]) -> None:
        kept = list(coefficients)
        while kept and kept[-1].is_zero():
            kept.pop()
        self._field, self._shape, self._coefficients = field, shape, tuple(kept)
        self._entry_degrees = None

    @classmethod
    def from_matrices(cls, field: Field, shape: Shape, coefficients: Iterable[Matrix]) -> Self:
        """Wrap coefficients of that field and shape. For algorithms: nothing is checked."""
        self = object.__new__(cls)
        self._store(field, shape, coefficients)
        return self

    @classmethod
    def from_raw_entries(cls, field: Field, shape: Shape, entries: Sequence[Raw]) -> Self:
        """Build from raw polynomials, row after row. For algorithms: nothing is checked."""
        return cls.from_matrices(field, shape, coefficients_of_entries(field, shape, entries))

    def raw_entries(self) -> list[Raw]:
        """Return the entries as raw polynomials, row after row. For algorithms."""
        field = self._field
        if not self._coefficients:
            return [field.polynomial([])] * (self._shape[0] * self._shape[1])
        return entries_of_coefficients(field, [term.raw for term in self._coefficients])

    def raw_rows(self) -> list[list[Raw]]:
        """Return the rows as lists of raw polynomials. For algorithms."""
        entries, (rows, columns) = self.raw_entries(), self._shape
        return [entries[row * columns : (row + 1) * columns] for row in range(rows)]

    @classmethod
    def from_coefficients(
        cls, coefficients: Iterable[Any], field: Field | None = None, *, descending: bool = False
    ) -> Self:
        """Build from coefficient matrices.

        Parameters
        ----------
        coefficients : iterable of arrays, sparse arrays, nested lists or Matrix
            Lowest power first. The first axis of a 3-D array counts the powers.
        field : Field, optional
            By default the smallest field that holds all entries.
        descending : bool
            The highest power comes first.
        """
        if isinstance(coefficients, str) or not isinstance(coefficients, Iterable):
            raise InputTypeError("coefficients must be a list of matrices, one for each power")
        given = list(coefficients)[:: -1 if descending else 1]
        if not given:
            raise ShapeError("give at least one coefficient, or use zeros() for a zero matrix")
        declared: tuple[int, ...] = getattr(given[0], "shape", ())
        rows, columns, *_ = *declared, 1, 1
        check_dimensions(rows, columns, len(given) - 1)
        terms = over_one_field(given, field)
        for exponent, term in enumerate(terms):
            if term.shape != terms[0].shape:
                raise ShapeError(
                    f"the coefficient of s^{exponent} is {indexing.describe(term.shape)}, but "
                    f"that of s^0 is {indexing.describe(terms[0].shape)}: all need one shape"
                )
        return cls.from_matrices(terms[0].field, terms[0].shape, terms)

    @classmethod
    def second_order(
        cls, *, mass: Any, stiffness: Any, damping: Any = None, field: Field | None = None
    ) -> Self:
        """Build ``mass * s^2 + damping * s + stiffness``. Without `damping` there is none."""
        if damping is None:
            stiffness, mass = over_one_field([stiffness, mass], field)
            damping = stiffness - stiffness
        return cls.from_coefficients([stiffness, damping, mass], field)

    @classmethod
    def zeros(cls, rows: int, columns: int, field: Field = QQ) -> Self:
        """Return a zero matrix."""
        shape = require_count(rows, "rows"), require_count(columns, "columns")
        check_dimensions(*shape)
        return cls.from_matrices(require_field(field), shape, [])

    @classmethod
    def identity(cls, size: int, field: Field = QQ) -> Self:
        """Return an identity matrix."""
        return cls(Matrix.identity(size, field))

    @classmethod
    def diagonal(cls, entries: Iterable[Any], field: Field | None = None) -> Self:
        """Return the square matrix with these polynomials, numbers or texts on its diagonal."""
        row = cls([list(entries)], field)
        size = row._shape[1]
        check_dimensions(size, size, max(row.degree, 0))
        return row._rearranged((size, size), lambda values: np.diag(values[0]))

    @classmethod
    def hstack(cls, blocks: Iterable[Any]) -> Self:
        """Place matrices side by side."""
        return cls._stack(blocks, axis=1)

    @classmethod
    def vstack(cls, blocks: Iterable[Any]) -> Self:
        """Place matrices one below the other."""
        return cls._stack(blocks, axis=0)

    @classmethod
    def block(cls, rows: Iterable[Iterable[Any]]) -> Self:
        """Assemble a matrix from rows of blocks."""
        return cls.vstack(cls.hstack(row) for row in rows)

    @classmethod
    def _stack(cls, blocks: Iterable[Any], axis: int) -> Self:
        parts = cls._over_one_field(blocks)
        shape = indexing.stacked_shape([part._shape for part in parts], axis)
        stack = Matrix.hstack if axis else Matrix.vstack
        exponents = range(max(part.degree for part in parts) + 1)
        terms = [stack(part.coefficient(k) for part in parts) for k in exponents]
        return cls.from_matrices(parts[0]._field, shape, terms)

    @classmethod
    def _over_one_field(cls, values: Iterable[Any]) -> list[Self]:
        given = list(values)
        parts = [value if isinstance(value, cls) else cls(value) for value in given]
        held = [value.field for value in given if isinstance(value, FieldValue)]
        # A list may hold polynomials over a finite field, which counts like a field of our own.
        held += [part._field for part in parts if part._field.characteristic]
        field = joint_field(held, [part._field for part in parts])
        return [part.to_field(field) for part in parts]

    @property
    def shape(self) -> Shape:
        """The numbers of rows and of columns."""
        return self._shape

    @property
    def degree(self) -> int:
        """The largest degree of an entry, which is −1 for a zero matrix."""
        return len(self._coefficients) - 1

    @property
    def coefficients(self) -> tuple[Matrix, ...]:
        """The coefficient matrices, lowest power first. A zero matrix has none."""
        return self._coefficients

    def coefficient(self, exponent: int) -> Matrix:
        """Return the coefficient of a power of s, which is zero beyond the degree."""
        if 0 <= exponent <= self.degree:
            return self._coefficients[exponent]
        return Matrix.from_raw(self._field, self._field.zeros(*self._shape))

    @property
    def entry_degrees(self) -> Array:
        """The degree of each entry, as a read-only integer array."""
        if self._entry_degrees is None:
            degrees = np.full(self._shape, -1, np.int64)
            for exponent, term in enumerate(self._coefficients):
                degrees[term.nonzero()] = exponent
            degrees.flags.writeable = False
            self._entry_degrees = degrees
        return self._entry_degrees.view()

    @property
    def column_degrees(self) -> tuple[int, ...]:
        """The degree of each column."""
        return tuple(self.entry_degrees.max(axis=0, initial=-1).tolist())

    @property
    def row_degrees(self) -> tuple[int, ...]:
        """The degree of each row."""
        return tuple(self.entry_degrees.max(axis=1, initial=-1).tolist())

    def column_coefficients(self, exponents: Sequence[int]) -> Matrix:
        """Return the matrix whose column k is that of the coefficient of ``s**exponents[k]``."""
        if len(exponents) != self._shape[1]:
            raise ShapeError(f"give one exponent for each of the {self._shape[1]} columns")
        distinct = set(exponents)
        if len(distinct) <= 1:
            return self.coefficient(max(distinct, default=0))
        entries = np.zeros(self._shape, self._field.dtype)
        for exponent in distinct.intersection(range(self.degree + 1)):
            chosen = np.equal(exponents, exponent)
            entries[:, chosen] = self._coefficients[exponent].raw_entries()[:, chosen]
        return Matrix.from_raw_entries(self._field, entries)

    @property
    def hcdc(self) -> Matrix:
        """The highest column degree coefficient matrix."""
        return self.column_coefficients(self.column_degrees)

    @property
    def hrdc(self) -> Matrix:
        """The highest row degree coefficient matrix."""
        return self.T.hcdc.T

    def _with(self, coefficients: Iterable[Matrix]) -> Self:
        return self.from_matrices(self._field, self._shape, coefficients)

    def _rearranged(self, shape: Shape, arrange: Callable[[Array], Array]) -> Self:
        field = self._field
        terms = [
            Matrix.from_raw_entries(field, arrange(x.raw_entries())) for x in self._coefficients
        ]
        return self.from_matrices(field, shape, terms)

    def _convert(self, field: Field, read: Callable[[Any], Any] | None = None) -> Self:
        terms = [term._convert(field, read) for term in self._coefficients]
        return self.from_matrices(field, self._shape, terms)

    def modulo(self, p: int) -> Self:
        """Return the image over ``GF(p)``, where i becomes the smaller square root of −1."""
        return self.from_matrices(GF(p), self._shape, [x.modulo(p) for x in self._coefficients])

    @property
    def T(self) -> Self:
        """The transpose."""
        shape = self._shape[1], self._shape[0]
        transpose = self.from_matrices(self._field, shape, [term.T for term in self._coefficients])
        if self._entry_degrees is not None:
            transpose._entry_degrees = self._entry_degrees.T
        return transpose

    @property
    def bar(self) -> Self:
        """The matrix with conjugated coefficients."""
        return self._with(term.bar for term in self._coefficients)

    @property
    def vee(self) -> Self:
        """F^∨: the matrix with conjugated and transposed coefficients."""
        return self.bar.T

    def paraconjugate(self) -> Self:
        """Return F^∨(−s), which is the conjugate transpose of F(s) on the imaginary axis."""
        vee = self.vee
        return vee._with(-term if k % 2 else term for k, term in enumerate(vee._coefficients))

    def reversal(self, grade: int | None = None) -> Self:
        """Return ``s**grade * F(1/s)``. The grade is the degree unless a larger one is given."""
        grade = self.degree if grade is None else require_count(grade, "the grade")
        if grade < self.degree:
            raise InvalidInputError(f"the grade must be at least the degree, {self.degree}")
        check_dimensions(*self._shape, max(grade, 0))
        return self._with(self.coefficient(grade - k) for k in range(grade + 1))

    def derivative(self, order: int = 1) -> Self:
        """Return the derivative of that order."""
        terms = list(self._coefficients)
        for _ in range(min(require_count(order, "the order"), len(terms))):
            terms = [term * k for k, term in enumerate(terms[1:], start=1)]
        return self._with(terms)

    def substitute(self, polynomial: Any) -> Self:
        """Return F(p(s)) for a polynomial p, which may be given as text."""
        matrix, inner = self._over_one_field([self, [[polynomial]]])
        check_dimensions(*self._shape, max(self.degree, 0) * max(inner.degree, 0))
        result = matrix._with([])
        for term in reversed(matrix._coefficients):
            result = result * inner[0, 0] + term
        return result

    def __call__(self, point: Any) -> Matrix:
        """Return the value at a number."""
        field = joint_field([self._field], [field_of_type(type(point))])
        point = field.element(point)
        value = field.zeros(*self._shape)
        for term in reversed(self.to_field(field)._coefficients):
            value = value * point + term.raw
        return Matrix.from_raw(field, value)

    def is_zero(self) -> bool:
        """Tell whether every entry is zero."""
        return not self._coefficients

    def _pair(self, other: Any) -> Sequence[Self] | None:
        if isinstance(other, type(self)) and other._field is self._field:
            return self, other
        if isinstance(other, PolyArray) or is_matrix_like(other):
            return self._over_one_field([self, other])
        return None

    def __neg__(self) -> Self:
        return self._with(-term for term in self._coefficients)

    def __add__(self, other: Any) -> Self:
        pair = self._pair(other)
        if pair is None:
            return NotImplemented
        longer, shorter = pair if pair[0].degree >= pair[1].degree else pair[::-1]
        indexing.require_same(pair[0]._shape, pair[1]._shape)
        terms = itertools.zip_longest(longer._coefficients, shorter._coefficients)
        return longer._with([a if b is None else a + b for a, b in terms])

    __radd__ = __add__

    def __sub__(self, other: Any) -> Self:
        pair = self._pair(other)
        return NotImplemented if pair is None else pair[0] + -pair[1]

    def __rsub__(self, other: Any) -> Self:
        return (-self).__add__(other)

    def __matmul__(self, other: Any) -> Self:
        pair = self._pair(other)
        if pair is None:
            return NotImplemented
        field, shape = pair[0]._field, indexing.product_shape(pair[0]._shape, pair[1]._shape)
        left, right = ([term.raw for term in part._coefficients] for part in pair)
        # The products of coefficients grow with the square of the degree, those of entries do not.
        if field.is_exact and min(len(left), len(right)) > min(64, 12 * max(pair[0]._shape)):
            lines = itertools.product(pair[0].raw_rows(), pair[1].T.raw_rows())
            sums = [reduce(operator.add, map(operator.mul, *pairs)) for pairs in lines]
            return self.from_raw_entries(field, shape, sums)
        product = field.convolve(left, right) if left and right else []
        return self.from_matrices(field, shape, [Matrix.from_raw(field, raw) for raw in product])

    def __rmatmul__(self, other: Any) -> Self:
        pair = self._pair(other)
        return NotImplemented if pair is None else pair[1] @ pair[0]

    def __mul__(self, factor: Any) -> Self:
        if isinstance(factor, Polynomial):
            field = common_field([self._field, factor.field])
        elif isinstance(factor, NUMBER_TYPES):
            field = joint_field([self._field], [field_of_type(type(factor))])
        elif isinstance(factor, PolyArray) or is_matrix_like(factor):
            raise InputTypeError("* takes a number or a Polynomial: use @ for the matrix product")
        else:
            return NotImplemented
        matrix, polynomial = self.to_field(field), Polynomial(factor, field).raw
        if field.is_exact and min(matrix.degree, polynomial.degree()) > 12:
            entries = [entry * polynomial for entry in matrix.raw_entries()]
            return self.from_raw_entries(field, self._shape, entries)
        numbers, terms = polynomial.coeffs(), [term.raw for term in matrix._coefficients]
        product = [field.zeros(*self._shape)] * (len(terms) + len(numbers) - 1)
        for start, number in enumerate(numbers):
            for k, term in enumerate(terms if number != 0 else [], start):
                product[k] = product[k] + term * number
        return self.from_matrices(field, self._shape, [Matrix.from_raw(field, x) for x in product])

    __rmul__ = __mul__

    def __truediv__(self, number: Any) -> Self:
        if not isinstance(number, NUMBER_TYPES):
            return NotImplemented
        terms = [term / number for term in self._coefficients or [self.coefficient(0)]]
        return self.from_matrices(terms[0].field, self._shape, terms)

    def __pow__(self, exponent: int) -> Self:
        size = indexing.require_square(self._shape, "powers")
        exponent = require_count(exponent, "the exponent")
        numbers = (x for term in self._coefficients for x in term.raw_entries().flat)
        check_power(max(self.degree, 0), height_bits(numbers, self._field), exponent)
        check_dimensions(size, size, max(self.degree, 0) * exponent)
        return power(self, exponent, self.identity(size, self._field), operator.matmul)

    def kron(self, other: Any) -> Self:
        """Return the Kronecker product."""
        first, second = self._over_one_field([self, other])
        shape = first._shape[0] * second._shape[0], first._shape[1] * second._shape[1]
        check_dimensions(*shape, max(first.degree + second.degree, 0))
        terms = [Matrix.zeros(*shape, first._field)] * (first.degree + second.degree + 1)
        for start, left in enumerate(first._coefficients):
            for k, right in enumerate(second._coefficients, start):
                terms[k] = terms[k] + left.kron(right)
        return self.from_matrices(first._field, shape, terms)

    def __getitem__(self, key: Any) -> Any:
        position = indexing.single_position(key, self._shape)
        if position is not None:
            numbers = [term.raw[position] for term in self._coefficients]
            return Polynomial.from_raw(self._field, self._field.polynomial(numbers))
        rows, columns = indexing.selection(key, self._shape)
        return self._rearranged((rows.size, columns.size), lambda x: x[rows[:, None], columns])

    def __iter__(self) -> Iterator[Self]:
        return (self[row, :] for row in range(self._shape[0]))

    def tolist(self) -> list[list[Polynomial]]:
        """Return the entries as a list of rows."""
        return [[Polynomial.from_raw(self._field, raw) for raw in row] for row in self.raw_rows()]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PolyArray):
            return NotImplemented
        same_kind = self._shape == other._shape and self._comparable(other)
        return same_kind and self._coefficients == other._coefficients

    def __hash__(self) -> int:
        return hash((self._shape, self._coefficients))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_matrices, (self._field, self._shape, self._coefficients)

    def _entry_text(self, row: int, column: int) -> str:
        return str(self[row, column])

    def to_text(self, *, shorten: bool = False) -> str:
        """Return aligned rows that parse back, or leave out the middle if `shorten` is set."""
        return format_matrix(self._shape, self._entry_text, shorten=shorten)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        text = format_matrix(self._shape, self._entry_text, shorten=True, multiline=False)
        return f"{type(self).__name__}({text!r}, field={self._field})"

    def to_latex(self, *, shorten: bool = False) -> str:
        """Return LaTeX for use in math mode, leaving out the middle if `shorten` is set."""
        return latex_matrix(self._shape, lambda *at: self[at].to_latex(), shorten=shorten)

    def _repr_latex_(self) -> str:
        return f"${self.to_latex(shorten=True)}$"


AnyPolyArray = TypeVar("AnyPolyArray", bound=PolyArray)
