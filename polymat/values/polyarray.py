"""The constructors and the ring arithmetic of polynomial matrices."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any, Self, TypeVar

import numpy as np

from polymat.errors import InputTypeError, InvalidInputError, ShapeError
from polymat.fields.base import Field
from polymat.fields.coercion import (
    NUMBER_TYPES,
    common_field,
    field_at,
    field_with,
    require_count,
    require_field,
    require_list,
)
from polymat.fields.floating import REAL
from polymat.fields.rationals import QQ
from polymat.limits import check_dimensions, check_power, check_sparse_dimensions
from polymat.values import indexing, words
from polymat.values.frames import warn_of_label_order
from polymat.values.indexing import Shape
from polymat.values.matrix import Matrix
from polymat.values.polynomial import Polynomial
from polymat.values.product import product
from polymat.values.signs import warn_of_signs
from polymat.values.sparse import empty, is_sparse_array
from polymat.values.storage import PolyStorage
from polymat.values.value import growth_bits, power


class PolyArray(PolyStorage):
    """A polynomial matrix with its arithmetic.

    This is `PolyMatrix` without the algorithms, which are written against it and return the class
    that they were given.
    """

    __slots__ = ()
    _scalars = (Polynomial, *NUMBER_TYPES)

    @classmethod
    def from_coefficients(
        cls, coefficients: Iterable[Any], field: Field | None = None, *, descending: bool = False
    ) -> Self:
        """Build from coefficient matrices.

        Parameters
        ----------
        coefficients : iterable of arrays, sparse arrays, nested lists or Matrix
            Lowest power first. The first axis of a 3-D array counts the powers. If one is a
            sparse array, the result `is_sparse`.
        field : Field, optional
            By default the smallest field that holds all entries.
        descending : bool
            The highest power comes first.
        """
        given = require_list(coefficients, "the coefficients, one for each power,")
        if not given:
            raise ShapeError("give at least one coefficient, or use zeros() for a zero matrix")
        warn_of_label_order(given)
        return cls._from_constants(given[::-1] if descending else given, field)

    @classmethod
    def _from_constants(cls, given: Sequence[Any], field: Field | None) -> Self:
        declared: tuple[int, ...] = getattr(given[0], "shape", ())
        rows, columns, *_ = *declared, 1, 1
        check_dimensions(rows, columns, len(given) - 1)
        # Sweeps build thousands of small matrices from doubles, whose field needs no search.
        if (field is None or field is REAL) and all(_are_doubles(x, rows, columns) for x in given):
            terms = [Matrix.from_raw(REAL, x.copy()) for x in given]
            return cls.from_matrices(REAL, (rows, columns), terms)
        terms = Matrix._over_one_field(given, field)
        shape = indexing.coefficient_shape([term.shape for term in terms])
        return cls.from_matrices(terms[0].field, shape, terms)

    @classmethod
    def second_order(
        cls, *, mass: Any, stiffness: Any, damping: Any = None, field: Field | None = None
    ) -> Self:
        """Build ``mass * s^2 + damping * s + stiffness``.

        Parameters
        ----------
        mass, stiffness, damping : array, sparse array, nested lists or Matrix
            Of one shape. Without `damping` there is none.
        field : Field, optional
            By default the smallest field that holds all entries.
        """
        if (
            damping is None
            and (like := next(filter(is_sparse_array, [stiffness, mass]), None)) is not None
        ):
            check_sparse_dimensions(*like.shape)
            damping = empty(like.shape, QQ)
        elif damping is None:
            warn_of_label_order([stiffness, mass])
            stiffness, mass = Matrix._over_one_field([stiffness, mass], field)
            damping = stiffness - stiffness
        matrix = cls.from_coefficients([stiffness, damping, mass], field)
        warn_of_signs(matrix)
        return matrix

    @classmethod
    def zeros(cls, rows: int, columns: int, field: Field = QQ) -> Self:
        """Return a zero matrix.

        Parameters
        ----------
        rows, columns : int
        field : Field
        """
        return cls.from_matrices(require_field(field), indexing.require_shape(rows, columns), [])

    @classmethod
    def identity(cls, size: int, field: Field = QQ) -> Self:
        """Return an identity matrix.

        Parameters
        ----------
        size : int
        field : Field
        """
        return cls(Matrix.identity(size, field))

    @classmethod
    def diagonal(cls, entries: Iterable[Any], field: Field | None = None) -> Self:
        """Return a square diagonal matrix.

        Parameters
        ----------
        entries : iterable of polynomials, numbers or texts
        field : Field, optional
            By default the smallest field that holds the entries.
        """
        row = cls([require_list(entries, "the diagonal")], field)
        size = row._shape[1]
        check_dimensions(size, size, max(row.degree, 0))
        return row._rearranged((size, size), lambda values: np.diag(values[0]))

    def paraconjugate(self) -> Self:
        """Return F^∨(−s), which is the conjugate transpose of F(s) on the imaginary axis."""
        vee = self.vee
        return vee._with(-term if k % 2 else term for k, term in enumerate(vee.coefficients))

    def reversal(self, grade: int | None = None) -> Self:
        """Return ``s**grade * F(1/s)``.

        Parameters
        ----------
        grade : int, optional
            At least the degree, which is the default.
        """
        grade = self.degree if grade is None else require_count(grade, "the grade")
        if grade < self.degree:
            raise InvalidInputError(f"the grade must be at least the degree, {self.degree}")
        check_dimensions(*self._shape, max(grade, 0))
        return self._with(self.coefficient(grade - k) for k in range(grade + 1))

    def derivative(self, order: int = 1) -> Self:
        """Return a derivative with respect to s.

        Parameters
        ----------
        order : int
        """
        order = require_count(order, "the order")
        terms = enumerate(self.coefficients[order:], start=order)
        return self._with(term * math.perm(k, order) for k, term in terms)

    def substitute(self, polynomial: Any) -> Self:
        """Return F(p(s)).

        Parameters
        ----------
        polynomial : Polynomial, str or number
        """
        matrix, inner = self._over_one_field([self, [[polynomial]]])
        check_dimensions(*self._shape, max(self.degree, 0) * max(inner.degree, 0))
        result = matrix._with([])
        for term in reversed(matrix.coefficients):
            result = result * inner[0, 0] + term
        return result

    def __call__(self, point: Any) -> Matrix:
        """Return the value at a number."""
        field = field_at(self._field, point)
        point = field.element(point)
        self._require_room()
        value = field.zeros(*self._shape)
        for term in reversed(self.to_field(field).coefficients):
            value = value * point + term.raw
        return Matrix.from_raw(field, value)

    def __neg__(self) -> Self:
        if not self.has_raw_matrices() and (stack := self.raw_words(convert=False)) is not None:
            negative = words.negated(self._field, stack)
            return self.from_raw_words(self._field, self._shape, negative)
        return self._with(-term for term in self.coefficients)

    def _plus(self, other: Self) -> Self:
        if not (self.has_raw_matrices() and other.has_raw_matrices()):
            first, second = self.raw_words(convert=False), other.raw_words(convert=False)
            total = (
                None if first is None or second is None else words.added(self._field, first, second)
            )
            if total is not None:
                return self.from_raw_words(self._field, self._shape, total)
        longer, shorter = (self, other) if self.degree >= other.degree else (other, self)
        terms = itertools.zip_longest(longer.coefficients, shorter.coefficients)
        return self._with([a if b is None else a._plus(b) for a, b in terms])

    def _times(self, other: Self, shape: Shape) -> Self:
        if self._degree < 0 or other._degree < 0:
            return self.from_matrices(self._field, shape, [])
        check_dimensions(*shape, self._degree + other._degree)
        return product(self, other, shape)

    def _field_with(self, scalar: Any) -> Field:
        if isinstance(scalar, Polynomial):
            return common_field([self._field, scalar.field])
        return field_with(self._field, scalar)

    def _scaled(self, scalar: Any) -> Self:
        field = self._field_with(scalar)
        matrix, polynomial = self.to_field(field), Polynomial(scalar, field).raw
        check_dimensions(*self._shape, matrix.degree + polynomial.degree())
        if field.is_exact and min(matrix.degree, polynomial.degree()) > 12:
            entries = [entry * polynomial for entry in matrix.raw_entries()]
            return self.from_raw_entries(field, self._shape, entries)
        numbers, terms = polynomial.coeffs(), [term.raw for term in matrix.coefficients]
        sums = [field.zeros(*self._shape)] * (len(terms) + len(numbers) - 1)
        for start, number in enumerate(numbers):
            for k, term in enumerate(terms if number != 0 else [], start):
                sums[k] = sums[k] + term * number
        return self.from_matrices(field, self._shape, [Matrix.from_raw(field, x) for x in sums])

    def _divided_by(self, scalar: Any) -> Self:
        if isinstance(scalar, Polynomial):
            raise InputTypeError("F / p need not be polynomial: write RationalMatrix(F) / p")
        terms = [term / scalar for term in self.coefficients or [self.coefficient(0)]]
        return self.from_matrices(terms[0].field, self._shape, terms)

    def __pow__(self, exponent: int) -> Self:
        size = indexing.require_square(self._shape, "powers")
        exponent, degree = require_count(exponent, "the exponent"), max(self.degree, 0)
        rows = ((x for entry in row for x in entry.coeffs()) for row in self.raw_rows())
        check_power(degree, size * size * growth_bits(rows, self._field), exponent)
        check_dimensions(size, size, degree * exponent)
        return power(self, exponent, self.identity(size, self._field), operator.matmul)

    def kron(self, other: Any) -> Self:
        """Return the Kronecker product.

        Parameters
        ----------
        other : PolyMatrix, Matrix, array, nested lists or str
        """
        first, second = self._over_one_field([self, other])
        shape = first._shape[0] * second._shape[0], first._shape[1] * second._shape[1]
        check_dimensions(*shape, max(first.degree + second.degree, 0))
        terms = [Matrix.zeros(*shape, first._field)] * (first.degree + second.degree + 1)
        for start, left in enumerate(first.coefficients):
            for k, right in enumerate(second.coefficients, start):
                terms[k] = terms[k] + left.kron(right)
        return self.from_matrices(first._field, shape, terms)


AnyPolyArray = TypeVar("AnyPolyArray", bound=PolyArray)


def _are_doubles(value: Any, *shape: int) -> bool:
    return type(value) is np.ndarray and value.dtype == REAL.dtype and value.shape == shape
