"""The storage and the ring arithmetic of rational matrices."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np

from polymat.algorithms.arguments import exact_operands
from polymat.errors import InputTypeError, ShapeError
from polymat.fields import QQ, Array, Field, Matrix, PolyArray, Polynomial, Raw, indexing
from polymat.fields.coercion import as_table, joint_field
from polymat.fields.indexing import Shape
from polymat.fields.matrix import is_matrix_like
from polymat.limits import check_dimensions
from polymat.polymatrix import PolyMatrix
from polymat.rational.function import (
    SCALAR_TYPES,
    RationalFunction,
    field_of_value,
    parsed_functions,
    read_functions,
    require_exact,
)
from polymat.text import format_matrix, latex_matrix, parse_rational_matrix


class RationalArray:
    """A matrix of rational functions, each in lowest terms.

    This is `RationalMatrix` without the algorithms, which are written against it.
    """

    __slots__ = ("_entries", "_field", "_shape")
    __array_ufunc__ = None
    _entries: tuple[RationalFunction, ...]
    _field: Field
    _shape: Shape

    def __init__(self, entries: Any, field: Field | None = None) -> None:
        values: Sequence[Any]
        if isinstance(entries, str):
            shape, quotients = parse_rational_matrix(entries)
            values = parsed_functions(quotients)
        elif isinstance(entries, (RationalArray, PolyArray, Matrix)):
            shape = entries.shape
            source = (
                entries if isinstance(entries, RationalArray) else PolyArray(entries).to_exact()
            )
            values, field = [x for row in source.tolist() for x in row], field or source.field
        else:
            table = as_table(entries)
            shape, values = (table.shape[0], table.shape[1]), table.ravel().tolist()
        self._field, functions = read_functions(values, field)
        self._shape, self._entries = shape, tuple(functions)

    @classmethod
    def _of(cls, field: Field, shape: Shape, entries: Iterable[RationalFunction]) -> Self:
        self = object.__new__(cls)
        self._field, self._shape, self._entries = field, shape, tuple(entries)
        return self

    @classmethod
    def _divided(cls, numerators: PolyArray, denominators: Iterable[Raw]) -> Self:
        """Divide each entry of an exact matrix by a raw polynomial, row after row."""
        field, pairs = numerators.field, zip(numerators.raw_entries(), denominators, strict=False)
        return cls._of(
            field, numerators.shape, (RationalFunction.from_raw(field, *x) for x in pairs)
        )

    @classmethod
    def from_entries(cls, numerators: Any, denominators: Any) -> Self:
        """Build from the numerator and the denominator of each entry.

        Parameters
        ----------
        numerators, denominators : PolyMatrix
            Of one shape.
        """
        top, bottom = exact_operands(PolyMatrix, [numerators, denominators])
        if top.shape != bottom.shape:
            raise ShapeError(
                f"the numerators are {indexing.describe(top.shape)} and the denominators "
                f"{indexing.describe(bottom.shape)}: give one of each for every entry"
            )
        return cls._divided(top, bottom.raw_entries())

    @classmethod
    def identity(cls, size: int, field: Field = QQ) -> Self:
        """Return an identity matrix."""
        return cls(PolyArray.identity(size, require_exact(field)))

    @classmethod
    def diagonal(cls, entries: Iterable[Any], field: Field | None = None) -> Self:
        """Return the square matrix with these functions, numbers or texts on its diagonal."""
        row = cls([list(entries)], field)
        size = row._shape[1]
        return cls._with_diagonal(row._field, (size, size), row._entries)

    @classmethod
    def _with_diagonal(
        cls, field: Field, shape: Shape, diagonal: Iterable[RationalFunction]
    ) -> Self:
        check_dimensions(*shape)
        entries = [RationalFunction(0, field=field)] * (shape[0] * shape[1])
        for index, entry in enumerate(diagonal):
            entries[index * shape[1] + index] = entry
        return cls._of(field, shape, entries)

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
        return cls.vstack([cls.hstack(row) for row in rows])

    @classmethod
    def _stack(cls, blocks: Iterable[Any], axis: int) -> Self:
        parts = cls._over_one_field(blocks)
        check_dimensions(*indexing.stacked_shape([part._shape for part in parts], axis))
        return parts[0]._from_table(np.concatenate([part._table() for part in parts], axis))

    @classmethod
    def _over_one_field(cls, values: Iterable[Any]) -> list[Self]:
        given = list(values)
        parts = [value if isinstance(value, cls) else cls(value) for value in given]
        fields = [part._field for part in parts]
        # Texts, lists and arrays may stand for residues, but our own values have their field.
        own = RationalArray, PolyArray, Matrix
        held = [
            f for x, f in zip(given, fields, strict=True) if isinstance(x, own) or f.characteristic
        ]
        field = joint_field(held, fields)
        return [part.to_field(field) for part in parts]

    @property
    def shape(self) -> Shape:
        """The numbers of rows and of columns."""
        return self._shape

    @property
    def field(self) -> Field:
        """The exact field of the coefficients."""
        return self._field

    @property
    def numerators(self) -> PolyMatrix:
        """The numerator of each entry in lowest terms."""
        return self._polynomials([entry.numerator.raw for entry in self._entries])

    @property
    def denominators(self) -> PolyMatrix:
        """The monic denominator of each entry in lowest terms."""
        return self._polynomials([entry.denominator.raw for entry in self._entries])

    def common_denominator(self) -> Polynomial:
        """Return the monic least common multiple of all denominators."""
        return Polynomial.from_raw(self._field, self._common_multiple(self._entries))

    def _common_multiple(self, entries: Iterable[RationalFunction]) -> Raw:
        multiple = self._field.polynomial([1])
        for entry in entries:
            denominator = entry.denominator.raw
            if denominator != multiple:
                multiple = multiple * (denominator // multiple.gcd(denominator))
        return multiple

    def _cleared_rows(self) -> tuple[PolyMatrix, list[Raw]]:
        """Return P and the least raw polynomials r with which the matrix is diag(r)⁻¹·P."""
        rows = self.tolist()
        multiples = [self._common_multiple(row) for row in rows]
        entries = [
            entry.numerator.raw * (multiple // entry.denominator.raw)
            for row, multiple in zip(rows, multiples, strict=True)
            for entry in row
        ]
        return self._polynomials(entries), multiples

    def _polynomials(self, entries: Sequence[Raw]) -> PolyMatrix:
        return PolyMatrix.from_raw_entries(self._field, self._shape, entries)

    def _table(self) -> Array:
        return np.fromiter(self._entries, object, len(self._entries)).reshape(self._shape)

    def _from_table(self, table: Array) -> Self:
        return self._of(self._field, (table.shape[0], table.shape[1]), table.flat)

    def _map(self, change: Callable[[RationalFunction], RationalFunction]) -> Self:
        return self._of(self._field, self._shape, map(change, self._entries))

    def to_field(self, field: Field) -> Self:
        """Return the same matrix over another exact field, or its image modulo a prime."""
        return self if field == self._field else type(self)(self, require_exact(field))

    @property
    def T(self) -> Self:
        """The transpose."""
        return self._from_table(self._table().T)

    @property
    def bar(self) -> Self:
        """The matrix with conjugated coefficients."""
        return self._map(lambda entry: entry.bar)

    @property
    def vee(self) -> Self:
        """R^∨: the matrix with conjugated and transposed coefficients."""
        return self.bar.T

    def paraconjugate(self) -> Self:
        """Return R^∨(−s), which is the conjugate transpose of R(s) on the imaginary axis."""
        return self.from_entries(self.numerators.paraconjugate(), self.denominators.paraconjugate())

    def __call__(self, point: Any) -> Matrix:
        """Return the value at a number. At a float it is the exact value, rounded once."""
        field = field_of_value(self._field, point)
        values = [field.element(entry(point)) for entry in self._entries]
        return Matrix.from_raw(field, field.matrix(*self._shape, values))

    def is_zero(self) -> bool:
        """Tell whether every entry is zero."""
        return not any(self._entries)

    def is_polynomial(self) -> bool:
        """Tell whether every entry is a polynomial, so that the matrix equals its `numerators`."""
        return all(entry.denominator.degree == 0 for entry in self._entries)

    def _pair(self, other: Any) -> list[Self] | None:
        if isinstance(other, (RationalArray, PolyArray)) or is_matrix_like(other):
            return self._over_one_field([self, other])
        return None

    def _entrywise(self, other: Any, operation: Callable[[Any, Any], Any]) -> Any:
        pair = self._pair(other)
        if pair is None:
            return NotImplemented
        first, second = pair
        indexing.require_same(first._shape, second._shape)
        return self._of(first._field, first._shape, map(operation, first._entries, second._entries))

    def __neg__(self) -> Self:
        return self._map(operator.neg)

    def __add__(self, other: Any) -> Self:
        return self._entrywise(other, operator.add)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Self:
        return self._entrywise(other, operator.sub)

    def __rsub__(self, other: Any) -> Self:
        return (-self)._entrywise(other, operator.add)

    def __matmul__(self, other: Any) -> Self:
        pair = self._pair(other)
        if pair is None:
            return NotImplemented
        indexing.product_shape(pair[0]._shape, pair[1]._shape)
        # One polynomial product, and then one gcd for each entry and not for each term.
        (left, rows), (right, columns) = pair[0]._cleared_rows(), pair[1].T._cleared_rows()
        return self._divided(left @ right.T, (row * column for row in rows for column in columns))

    def __rmatmul__(self, other: Any) -> Self:
        pair = self._pair(other)
        return NotImplemented if pair is None else pair[1] @ pair[0]

    def _scaled(self, scalar: Any, exponent: int) -> Any:
        if isinstance(scalar, (RationalArray, PolyArray)) or is_matrix_like(scalar):
            raise InputTypeError("* and / take a scalar: for matrices use @ and inverse()")
        if not isinstance(scalar, SCALAR_TYPES):
            return NotImplemented
        factor = RationalFunction(scalar, Polynomial(1, self._field)) ** exponent
        return self.to_field(factor.field)._map(lambda entry: entry * factor)

    def __mul__(self, factor: Any) -> Self:
        return self._scaled(factor, 1)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> Self:
        return self._scaled(divisor, -1)

    def __getitem__(self, key: Any) -> Any:
        position = indexing.single_position(key, self._shape)
        if position is not None:
            return self._entries[position[0] * self._shape[1] + position[1]]
        return self._from_table(self._table()[np.ix_(*indexing.selection(key, self._shape))])

    def __iter__(self) -> Iterator[Self]:
        return map(self._from_table, self._table()[:, None, :])

    def tolist(self) -> list[list[RationalFunction]]:
        """Return the entries as a list of rows."""
        return self._table().tolist()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PolyArray):
            return self.is_polynomial() and self.numerators == other
        if not isinstance(other, RationalArray):
            return NotImplemented
        same_kind = self._field.characteristic == other._field.characteristic
        return same_kind and self._shape == other._shape and self._entries == other._entries

    def __hash__(self) -> int:
        return hash(self.numerators if self.is_polynomial() else (self._shape, self._entries))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._field, self._shape, self._entries)

    def to_text(self, *, shorten: bool = False) -> str:
        """Return aligned rows that parse back, or leave out the middle if `shorten` is set."""
        return format_matrix(self._shape, lambda *at: str(self[at]), shorten=shorten)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        text = format_matrix(self._shape, lambda *at: str(self[at]), shorten=True, multiline=False)
        return f"{type(self).__name__}({text!r}, field={self._field})"

    def to_latex(self, *, shorten: bool = False) -> str:
        """Return LaTeX for use in math mode, leaving out the middle if `shorten` is set."""
        return latex_matrix(self._shape, lambda *at: self[at].to_latex(), shorten=shorten)

    def _repr_latex_(self) -> str:
        return f"${self.to_latex(shorten=True)}$"
