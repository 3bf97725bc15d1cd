"""Constant matrices."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np

from polymat.errors import DivisionByZeroError, InvalidInputError, SingularMatrixError
from polymat.fields import indexing
from polymat.fields.base import Array, Field, Raw
from polymat.fields.coercion import (
    NUMBER_TYPES,
    as_table,
    common_field,
    field_of_array,
    field_of_parsed,
    field_of_type,
    joint_field,
    require_count,
    require_field,
)
from polymat.fields.finite import GF
from polymat.fields.floating import REAL, require_finite
from polymat.fields.indexing import Shape
from polymat.fields.rationals import QQ
from polymat.fields.value import FieldValue
from polymat.gaussian import GaussianPoly
from polymat.gaussian.residues import IMAGE_PRIME, imaginary_unit
from polymat.limits import check_dimensions
from polymat.text import (
    format_matrix,
    format_polynomial,
    latex_matrix,
    latex_polynomial,
    parse_matrix,
    parse_polynomials,
)


class Matrix(FieldValue):
    """An immutable constant matrix.

    ``@`` is the matrix product, and ``*`` takes a number. ``np.asarray`` gives doubles, or the
    residues over a finite field; ``dtype=object`` and `tolist` give the exact entries.

    Parameters
    ----------
    entries : str, nested lists, array, sparse array or Matrix
    field : Field, optional
        By default the smallest field that holds the entries.

    Examples
    --------
    >>> A = Matrix([[2, 1], [1, 1]])
    >>> A @ A.inverse() == Matrix.identity(2)
    True
    """

    __slots__ = ("_raw", "_shape")
    _raw: Raw
    _shape: Shape

    def __init__(self, entries: Any, field: Field | None = None) -> None:
        if field is not None:
            require_field(field)
        if isinstance(entries, Matrix):
            field = field or entries._field
            self._store(field, entries.to_field(field)._raw)
        else:
            table = _table_of_numbers(entries)
            smallest = field_of_array(table)
            self._store(field or smallest, (field or smallest).convert_array(table))

    def _store(self, field: Field, raw: Raw) -> None:
        self._field, self._raw = field, raw
        if field.is_exact:
            self._shape = (raw.nrows(), raw.ncols())
        else:
            self._shape = raw.shape
            require_finite(raw).flags.writeable = False

    @classmethod
    def from_raw(cls, field: Field, raw: Raw) -> Self:
        """Wrap a raw matrix of the field. For algorithms: it is handed over, not copied."""
        self = object.__new__(cls)
        self._store(field, raw)
        return self

    @classmethod
    def from_raw_entries(cls, field: Field, entries: Array) -> Self:
        """Wrap a two-dimensional array of raw or `int` entries. For algorithms."""
        return cls.from_raw(field, field.from_array(entries))

    @classmethod
    def zeros(cls, rows: int, columns: int, field: Field = QQ) -> Self:
        """Return a zero matrix."""
        shape = require_count(rows, "rows"), require_count(columns, "columns")
        check_dimensions(*shape)
        return cls.from_raw(field, require_field(field).zeros(*shape))

    @classmethod
    def identity(cls, size: int, field: Field = QQ) -> Self:
        """Return an identity matrix."""
        check_dimensions(require_count(size, "size"), size)
        return cls.from_raw_entries(require_field(field), np.eye(size, dtype=np.int8))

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
        matrices = over_one_field(blocks)
        indexing.stacked_shape([matrix._shape for matrix in matrices], axis)
        entries = np.concatenate([matrix.raw_entries() for matrix in matrices], axis)
        return cls.from_raw_entries(matrices[0]._field, entries)

    @property
    def raw(self) -> Raw:
        """The stored value. For algorithms: it must not be changed, and its type may."""
        return self._raw

    def raw_entries(self) -> Array:
        """Return the raw entries as a two-dimensional array. For algorithms."""
        return self._field.to_array(self._raw)

    @property
    def shape(self) -> Shape:
        """The numbers of rows and of columns."""
        return self._shape

    @property
    def T(self) -> Self:
        """The transpose."""
        return self.from_raw(self._field, self._raw.transpose())

    @property
    def bar(self) -> Self:
        """The matrix of conjugated entries."""
        return self.from_raw(self._field, self._raw.conjugate()) if self._field.is_complex else self

    @property
    def H(self) -> Self:
        """The conjugate transpose."""
        return self.bar.T

    @property
    def real(self) -> Self:
        """The real part, over a real field."""
        if not self._field.is_complex:
            return self
        return self.from_raw(QQ if self._field.is_exact else REAL, self._raw.real)

    @property
    def imag(self) -> Self:
        """The imaginary part, over a real field."""
        if not self._field.is_complex:
            return self.from_raw(self._field, self._field.zeros(*self._shape))
        return self.from_raw(QQ if self._field.is_exact else REAL, self._raw.imag)

    def _convert(self, field: Field, read: Callable[[Any], Any] | None = None) -> Self:
        if read is None:
            return self.from_raw(field, field.convert_matrix(self._raw, self._field))
        return self.from_raw(field, field.convert_array(np.frompyfunc(read, 1, 1)(self._raw)))

    def modulo(self, p: int) -> Self:
        """Return the image over ``GF(p)``, where i becomes the smaller square root of −1."""
        field = GF(p)
        if not self._field.is_complex:
            return self.to_field(field)
        return self.real.to_field(field) + self.imag.to_field(field) * imaginary_unit(int(p))

    def _pair(self, other: Any) -> tuple[Matrix, Matrix] | None:
        if isinstance(other, Matrix) and other._field is self._field:
            return self, other
        if not is_matrix_like(other):
            return None
        first, second = over_one_field([self, other])
        return first, second

    def _entrywise(self, other: Any, operation: Callable[[Raw, Raw], Raw]) -> Any:
        pair = self._pair(other)
        if pair is None:
            return NotImplemented
        indexing.require_same(pair[0]._shape, pair[1]._shape)
        return self.from_raw(pair[0]._field, operation(pair[0]._raw, pair[1]._raw))

    def __neg__(self) -> Self:
        return self.from_raw(self._field, -self._raw)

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
        first, second = pair
        indexing.product_shape(first._shape, second._shape)
        return self.from_raw(first._field, first._field.multiply(first._raw, second._raw))

    def __rmatmul__(self, other: Any) -> Matrix:
        pair = self._pair(other)
        return NotImplemented if pair is None else pair[1] @ pair[0]

    def __mul__(self, number: Any) -> Self:
        if not isinstance(number, NUMBER_TYPES):
            return NotImplemented
        field = joint_field([self._field], [field_of_type(type(number))])
        return self.from_raw(field, self.to_field(field)._raw * field.element(number))

    __rmul__ = __mul__

    def __truediv__(self, number: Any) -> Self:
        if not isinstance(number, NUMBER_TYPES):
            return NotImplemented
        field = joint_field([self._field], [field_of_type(type(number))])
        raw, divisor = self.to_field(field)._raw, field.element(number)
        if divisor == 0:
            raise DivisionByZeroError(f"division by zero in {field}")
        return self.from_raw(field, raw * (1 / divisor) if field.is_exact else raw / divisor)

    def __getitem__(self, key: Any) -> Any:
        position = indexing.single_position(key, self._shape)
        if position is not None:
            return self._field.export(self._raw[position])
        rows, columns = indexing.selection(key, self._shape)
        return self.from_raw_entries(self._field, self.raw_entries()[rows[:, None], columns])

    def __iter__(self) -> Iterator[Self]:
        return (self[row, :] for row in range(self._shape[0]))

    def kron(self, other: Any) -> Self:
        """Return the Kronecker product."""
        first, second = over_one_field([self, other])
        shape = first._shape[0] * second._shape[0], first._shape[1] * second._shape[1]
        check_dimensions(*shape)
        products = np.multiply.outer(first.raw_entries(), second.raw_entries())
        return self.from_raw_entries(first._field, products.transpose(0, 2, 1, 3).reshape(shape))

    def nonzero(self) -> Array:
        """Return a Boolean array that marks the nonzero entries."""
        return self.raw_entries().astype(bool)

    def is_zero(self) -> bool:
        """Tell whether every entry is zero."""
        return not (self._raw if self._field.is_exact else self._raw.any())

    def is_hermitian(self) -> bool:
        """Tell whether the matrix equals its conjugate transpose, exactly."""
        return self == self.H

    def is_upper_triangular(self) -> bool:
        """Tell whether every entry below the diagonal is zero."""
        return not np.tril(self.nonzero(), -1).any()

    def rank(self) -> int:
        """Return the rank. Floats count at their exact value."""
        full = min(self._shape)
        # An image has no higher rank, and spares a large float matrix its exact form.
        if not full or (not self._field.is_exact and self.modulo(IMAGE_PRIME).rank() == full):
            return full
        return self.to_exact()._raw.rank()

    def det(self) -> Any:
        """Return the determinant. Floats count at their exact value, and the result is exact."""
        indexing.require_square(self._shape, "determinant")
        exact = self.to_exact()
        return exact._field.export(exact._raw.det())

    def solve(self, right: Any) -> Self:
        """Return the X with ``self @ X == right``. Floats stay floats.

        Raises
        ------
        SingularMatrixError
        """
        size = indexing.require_square(self._shape, "inverse")
        system, sides = over_one_field([self, right])
        field = system._field
        if not all(indexing.product_shape((size, size), sides._shape)):
            return self.from_raw(field, sides._raw)
        try:
            if field.is_exact:
                return self.from_raw(field, system._raw.solve(sides._raw))
            return self.from_raw(field, np.linalg.solve(system._raw, sides._raw))
        except (ZeroDivisionError, np.linalg.LinAlgError):
            raise SingularMatrixError("the matrix is singular, so it has no inverse") from None

    def inverse(self) -> Self:
        """Return the inverse, or raise `SingularMatrixError`. Floats stay floats."""
        return self.solve(Matrix.identity(self._shape[0], self._field))

    def rref(self) -> Echelon:
        """Return the reduced row echelon form and its pivot columns, exactly."""
        exact = self.to_exact()
        if not all(self._shape):
            return Echelon(exact, ())
        raw, rank = exact._raw.rref()
        pivots, column = [], 0
        for row in range(rank):
            while raw[row, column] == 0:
                column += 1
            pivots.append(column)
        return Echelon(Matrix.from_raw(exact._field, raw), tuple(pivots))

    def right_kernel(self) -> Matrix:
        """Return a matrix whose columns are a basis of the null space, exactly."""
        form, pivots = self.rref()
        free = sorted(set(range(self._shape[1])) - set(pivots))
        basis = np.zeros((self._shape[1], len(free)), object)
        basis[free, range(len(free))] = 1
        basis[list(pivots)] = -form.raw_entries()[: len(pivots), free]
        return Matrix.from_raw_entries(form._field, basis)

    def left_kernel(self) -> Matrix:
        """Return a matrix whose rows are a basis of the left null space, exactly."""
        return self.T.right_kernel().T

    def tolist(self) -> list[list[Any]]:
        """Return the entries as a list of rows."""
        export = self._field.export
        return [list(map(export, row)) for row in self.raw_entries().tolist()]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if not self._field.is_exact:
            # A view of a read-only array cannot be made writable again.
            return np.array(self._raw.view(), dtype, copy=copy)
        if copy is False:
            raise InvalidInputError("an exact matrix cannot become an array without a copy")
        modulus = self._field.characteristic
        if dtype is None and modulus:
            dtype = np.int64 if modulus.bit_length() < 64 else object
        if modulus or (dtype is not None and np.dtype(dtype).kind in "Oiu"):
            return np.array(self.tolist(), dtype).reshape(self._shape)
        return np.array(self.to_float()._raw, dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        if self._shape != other._shape or not self._comparable(other):
            return False
        if not (self._field.is_exact or other._field.is_exact):
            return np.array_equal(self._raw, other._raw)
        if self._field is not other._field:
            self, other = over_one_field([self.to_exact(), other.to_exact()])
        return bool(self._raw == other._raw)

    def __hash__(self) -> int:
        # A few rows tell matrices apart well enough, and keep a large one cheap.
        rows, columns = self._shape
        sample = (self[row, column] for row in range(min(rows, 8)) for column in range(columns))
        return hash((self._shape, *sample))

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix, (np.array(self, object) if self._field.is_exact else self._raw, self._field)

    def _entry_text(self, row: int, column: int) -> str:
        return format_polynomial([self[row, column]])

    def __str__(self) -> str:
        return format_matrix(self._shape, self._entry_text)

    def __repr__(self) -> str:
        text = format_matrix(self._shape, self._entry_text, shorten=True, multiline=False)
        return f"Matrix({text!r}, field={self._field})"

    def to_latex(self, *, shorten: bool = False) -> str:
        """Return LaTeX for use in math mode, leaving out the middle if `shorten` is set."""
        return latex_matrix(self._shape, lambda *at: latex_polynomial([self[at]]), shorten=shorten)

    def _repr_latex_(self) -> str:
        return f"${self.to_latex(shorten=True)}$"


class Echelon(NamedTuple):
    """A reduced row echelon `form` with the columns of its `pivots`."""

    form: Matrix
    pivots: tuple[int, ...]


def is_matrix_like(value: object) -> bool:
    """Tell whether an operand is a constant matrix, ours or somebody else's."""
    return isinstance(value, (Matrix, np.ndarray, list, tuple)) or hasattr(value, "toarray")


def over_one_field(values: Iterable[Any], field: Field | None = None) -> list[Matrix]:
    """Return matrices, arrays and nested lists as matrices over the given or a common field."""
    given = list(values)
    if field is not None:
        return [Matrix(value, field) for value in given]
    matrices = [value if isinstance(value, Matrix) else Matrix(value) for value in given]
    held = [value.field for value in given if isinstance(value, Matrix)]
    plain = [new.field for old, new in zip(given, matrices, strict=True) if new is not old]
    field = joint_field(held, plain) if plain else common_field(held)
    return [matrix.to_field(field) for matrix in matrices]


def _table_of_numbers(entries: Any) -> Array:
    if isinstance(entries, str):
        parsed = parse_matrix(entries)
        return np.fromiter(_constants(parsed.entries), object).reshape(parsed.shape)
    table = as_table(entries)
    if table.dtype.kind == "O":
        is_text = np.array([isinstance(x, str) for x in table.flat], bool).reshape(table.shape)
        if is_text.any():
            table = table.copy()
            table[is_text] = _constants(parse_polynomials(table[is_text].tolist()))
    return table


def _constants(polynomials: list[GaussianPoly]) -> list[Any]:
    if any(polynomial.degree() > 0 for polynomial in polynomials):
        raise InvalidInputError("a Matrix is constant, but the text has a variable: use PolyMatrix")
    is_complex = field_of_parsed(polynomials).is_complex
    return [polynomial[0] if is_complex else polynomial.real[0] for polynomial in polynomials]
