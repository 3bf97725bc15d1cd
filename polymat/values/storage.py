"""How a polynomial matrix is stored, and what can be read off without arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Self

import numpy as np

from polymat.errors import ShapeError
from polymat.exact.blas.residues import remainders
from polymat.fields.base import Array, Field, Raw
from polymat.fields.coercion import require_field, require_integer, require_integers
from polymat.fields.finite import GF
from polymat.limits import check_memory
from polymat.values import words
from polymat.values.entries import coefficients_of_entries, entries_of_coefficients, read_entries
from polymat.values.grid import FunctionGrid
from polymat.values.indexing import Shape
from polymat.values.matrix import Matrix
from polymat.values.polynomial import Polynomial


class PolyStorage(FunctionGrid):
    """A polynomial matrix, held as its coefficient matrices without trailing zeros.

    One that was computed entry by entry keeps those entries, and gets its coefficients when they
    are first needed: at a high degree the conversion costs more than most arithmetic. Likewise
    small integers and residues are held as `words`, and go to FLINT when they are needed there.
    """

    __slots__ = ("_degree", "_entries", "_entry_degrees", "_sparse", "_terms", "_words")
    _degree: int
    _entries: tuple[Raw, ...] | None
    _entry_degrees: Array | None
    _sparse: tuple[Any, ...] | None  # only `SparseArray` sets and reads these coefficients
    _terms: tuple[Matrix, ...] | None
    _words: Array | None

    _level = 1

    def __init__(self, entries: Any, field: Field | None = None) -> None:
        if field is not None:
            require_field(field)
        if isinstance(entries, PolyStorage):
            field = field or entries._field
            self._store(field, entries._shape, entries.to_field(field).coefficients)
        else:
            self._store(*read_entries(entries, field))

    def _store(self, field: Field, shape: Shape, coefficients: Iterable[Matrix]) -> None:
        kept = list(coefficients)
        while kept and kept[-1].is_zero():
            kept.pop()
        self._field, self._shape, self._degree = field, shape, len(kept) - 1
        self._terms, self._entries, self._entry_degrees = tuple(kept), None, None
        self._sparse = self._words = None
        if kept and kept[0]._words is not None and all(x._words is not None for x in kept):
            self._words = np.array([term._words for term in kept])

    @classmethod
    def from_matrices(cls, field: Field, shape: Shape, coefficients: Iterable[Matrix]) -> Self:
        """Wrap coefficients of that field and shape. For algorithms: nothing is checked."""
        self = object.__new__(cls)
        self._store(field, shape, coefficients)
        return self

    @classmethod
    def from_raw_entries(cls, field: Field, shape: Shape, entries: Sequence[Raw]) -> Self:
        """Wrap raw polynomials, row after row. For algorithms: nothing is checked."""
        self = object.__new__(cls)
        self._field, self._shape = field, shape
        self._degree = max([entry.degree() for entry in entries], default=-1)
        self._terms, self._entries, self._entry_degrees = None, tuple(entries), None
        self._sparse = self._words = None
        return self

    @classmethod
    def from_raw_words(cls, field: Field, shape: Shape, stack: Array) -> Self:
        """Wrap `words` that may have trailing zeros. For algorithms: nothing is checked."""
        self = object.__new__(cls)
        self._field, self._shape, self._words = field, shape, words.trimmed(stack)
        self._degree = len(self._words) - 1
        self._terms = self._entries = self._entry_degrees = self._sparse = None
        return self

    def raw_words(self, *, convert: bool = True) -> Array | None:
        """Return the coefficients as `words`, if they are such. For algorithms: read them only.

        Parameters
        ----------
        convert : bool
            Read them out of FLINT if need be, which is slow but done once.
        """
        field = self._field
        if self._words is not None or not words.has_words(field):
            return self._words
        if self._degree < 0:
            return np.zeros((0, *self._shape), np.int64)
        if convert and self._entries is not None:
            table = words.of_polynomials(field, self._entries, self._degree + 1)
            self._words = None if table is None else table.reshape(-1, *self._shape)
        elif convert:
            layers = []
            for term in self.coefficients:
                layer = words.of_matrix(field, term.raw) if term._words is None else term._words
                if layer is None:
                    return None
                layers.append(layer)
            self._words = np.array(layers)
        return self._words

    def has_raw_matrices(self) -> bool:
        """Tell whether the raw coefficient matrices are at hand. For algorithms."""
        return self._terms is not None and (not self._terms or self._terms[0]._stored is not None)

    def raw_entries(self) -> list[Raw]:
        """Return the entries as raw polynomials, row after row. For algorithms."""
        self._require_room()
        if self._entries is not None:
            return list(self._entries)
        if self._degree < 0:
            return [self._field.polynomial([])] * (self._shape[0] * self._shape[1])
        rows, columns = self._shape
        size = rows * columns * (120 + 16 * (self._degree + 1))  # measured, for short numbers
        check_memory(size, f"exact work on a {rows} × {columns} matrix")
        if self._words is not None:
            return words.to_polynomials(self._field, self._words)
        return entries_of_coefficients(self._field, [term.raw for term in self.coefficients])

    def raw_rows(self) -> list[list[Raw]]:
        """Return the rows as lists of raw polynomials. For algorithms."""
        entries, (rows, columns) = self.raw_entries(), self._shape
        return [entries[row * columns : (row + 1) * columns] for row in range(rows)]

    def tolist(self) -> list[list[Polynomial]]:
        """Return the entries as a list of rows."""
        return [[Polynomial.from_raw(self._field, raw) for raw in row] for row in self.raw_rows()]

    @property
    def degree(self) -> int:
        """The largest degree of an entry, which is −1 for a zero matrix."""
        return self._degree

    def is_zero(self) -> bool:
        """Tell whether every entry is zero."""
        return self._degree < 0

    @property
    def coefficients(self) -> tuple[Matrix, ...]:
        """The coefficient matrices, lowest power first. A zero matrix has none."""
        if self._terms is None and self._words is not None:
            self._terms = tuple(Matrix.from_raw_words(self._field, x) for x in self._words)
        if self._terms is None:
            terms = coefficients_of_entries(self._field, self._shape, self.raw_entries())
            self._terms = tuple(terms)
        return self._terms

    def coefficient(self, exponent: int) -> Matrix:
        """Return the coefficient of a power of s.

        Parameters
        ----------
        exponent : int
            Below 0 and beyond the degree, the coefficient is zero.
        """
        if 0 <= require_integer(exponent, "the exponent") <= self._degree:
            return self.coefficients[exponent]
        return Matrix.from_raw(self._field, self._field.zeros(*self._shape))

    @property
    def entry_degrees(self) -> Array:
        """The degree of each entry, as a read-only integer array."""
        if self._entry_degrees is None:
            self._require_room()
            degrees = np.full(self._shape, -1, np.int64)
            if self._words is not None:
                degrees = words.degrees(self._words)
            elif self._entries is not None:
                degrees.flat[:] = [entry.degree() for entry in self._entries]
            else:
                for exponent, term in enumerate(self.coefficients):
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
        """Return the matrix whose column k is that of the coefficient of ``s**exponents[k]``.

        Parameters
        ----------
        exponents : sequence of int
            One for each column.
        """
        exponents = require_integers(exponents, "exponents")
        if len(exponents) != self._shape[1]:
            raise ShapeError(f"give one exponent for each of the {self._shape[1]} columns")
        distinct = set(exponents)
        if len(distinct) <= 1:
            return self.coefficient(max(distinct, default=0))
        if self._words is not None:
            chosen = words.column_coefficients(self._words, exponents)
            return Matrix.from_raw_words(self._field, chosen)
        self._require_room()
        entries = np.zeros(self._shape, self._field.dtype)
        for exponent in distinct:
            if 0 <= exponent <= self._degree:
                chosen = np.equal(exponents, exponent)
                entries[:, chosen] = self.coefficients[exponent].raw_entries()[:, chosen]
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
        if self._words is not None and self._degree >= 0:
            return self.from_raw_words(field, shape, np.array(list(map(arrange, self._words))))
        terms = [
            Matrix.from_raw_entries(field, arrange(x.raw_entries())) for x in self.coefficients
        ]
        return self.from_matrices(field, shape, terms)

    def _convert(self, field: Field, read: Callable[[Any], Any] | None = None) -> Self:
        if self._words is not None and words.has_words(field) and not self.has_raw_matrices():
            residues = remainders(self._words, field.characteristic)
            return self.from_raw_words(field, self._shape, residues)
        terms = [term._convert(field, read) for term in self.coefficients]
        return self.from_matrices(field, self._shape, terms)

    def modulo(self, p: int) -> Self:
        """Return the image over ``GF(p)``, where i becomes the smaller square root of −1.

        Parameters
        ----------
        p : int
            A prime that divides no denominator.
        """
        if self._words is not None and self._degree >= 0:
            return self.to_field(GF(p))
        return self.from_matrices(GF(p), self._shape, [x.modulo(p) for x in self.coefficients])

    @property
    def T(self) -> Self:
        """The transpose."""
        field, shape = self._field, (self._shape[1], self._shape[0])
        flipped = None if self._words is None else self._words.transpose(0, 2, 1)
        if flipped is not None and not self.has_raw_matrices():
            transpose = self.from_raw_words(field, shape, flipped)
        elif self._terms is None:
            columns = zip(*self.raw_rows(), strict=True)
            transpose = self.from_raw_entries(field, shape, [x for line in columns for x in line])
        else:
            transpose = self.from_matrices(field, shape, [term.T for term in self._terms])
            transpose._words = flipped
        if self._entry_degrees is not None:
            transpose._entry_degrees = self._entry_degrees.T
        return transpose

    @property
    def bar(self) -> Self:
        """The matrix with conjugated coefficients."""
        return self._with(x.bar for x in self.coefficients) if self._field.is_complex else self

    @classmethod
    def _joined(cls, parts: Sequence[Self], axis: int, shape: Shape) -> Self:
        exponents = range(max(part._degree for part in parts) + 1)
        stacks = [x for part in parts if (x := part.raw_words(convert=False)) is not None]
        if len(stacks) == len(parts):
            joined = np.concatenate([words.padded(x, len(exponents)) for x in stacks], axis + 1)
            return cls.from_raw_words(parts[0]._field, shape, joined)
        layers = ([part.coefficient(k) for part in parts] for k in exponents)
        terms = [Matrix._joined(layer, axis, shape) for layer in layers]
        return cls.from_matrices(parts[0]._field, shape, terms)

    def _entry(self, row: int, column: int) -> Polynomial:
        if self._entries is not None:
            return Polynomial.from_raw(self._field, self._entries[row * self._shape[1] + column])
        if self._words is not None:
            (entry,) = words.to_polynomials(self._field, self._words[:, row, column])
            return Polynomial.from_raw(self._field, entry)
        numbers = [term.raw[row, column] for term in self.coefficients]
        return Polynomial.from_raw(self._field, self._field.polynomial(numbers))

    def _submatrix(self, rows: Array, columns: Array) -> Self:
        shape = rows.size, columns.size
        if self._words is not None:
            return self.from_raw_words(self._field, shape, self._words[:, rows[:, None], columns])
        if self._entries is None:
            return self._rearranged(shape, lambda values: values[rows[:, None], columns])
        positions = (rows[:, None] * self._shape[1] + columns).ravel().tolist()
        return self.from_raw_entries(self._field, shape, [self._entries[x] for x in positions])

    def _equals(self, other: Self) -> bool:
        if self._words is not None and other._words is not None:
            return np.array_equal(self._words, other._words)
        return self.coefficients == other.coefficients

    def _term_hash(self, exponent: int) -> int:
        return hash(self.coefficient(exponent))

    def __hash__(self) -> int:
        hashes = tuple(map(self._term_hash, range(max(self._degree, 0) + 1)))
        return hash(hashes) if self._degree > 0 else hashes[0]  # a constant one equals its Matrix

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_matrices, (self._field, self._shape, self.coefficients)
