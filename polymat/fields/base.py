"""What every number system provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from polymat._support.powers_of_two import Array as Array

Raw: TypeAlias = Any
"""A stored scalar, polynomial or matrix. FLINT's types are mutable: never change one in place."""


class Field(ABC):
    """A number system: `QQ`, `QQ_I`, ``GF(p)``, `REAL` or `COMPLEX`.

    A field knows how its values are stored. Its methods make and convert *raw* values, which the
    algorithms use and users need not. Raw polynomials answer to the methods of ``fmpq_poly``, and
    raw exact matrices to those of ``fmpq_mat``.

    Attributes
    ----------
    name : str
    is_exact : bool
        False for `REAL` and `COMPLEX`.
    is_complex : bool
        True for `QQ_I` and `COMPLEX`.
    characteristic : int
        p for ``GF(p)``, else 0.
    dtype : numpy.dtype
        The type of an array of raw entries.
    """

    name: str
    is_exact: bool = True
    is_complex: bool = False
    characteristic: int = 0
    dtype: np.dtype[Any] = np.dtype(object)

    @abstractmethod
    def element(self, value: Any) -> Raw:
        """Return a number as a raw scalar, or raise `FieldError`."""

    @abstractmethod
    def export(self, raw: Raw) -> Any:
        """Return a raw scalar as the immutable number that users see."""

    @abstractmethod
    def polynomial(self, coefficients: Sequence[Raw]) -> Raw:
        """Return the raw polynomial with these raw or `int` coefficients, lowest power first."""

    @abstractmethod
    def matrix(self, rows: int, columns: int, entries: Sequence[Raw]) -> Raw:
        """Return the raw matrix with these raw or `int` entries, row after row."""

    def zeros(self, rows: int, columns: int) -> Raw:
        """Return a raw zero matrix."""
        return self.matrix(rows, columns, [0] * (rows * columns))

    def to_array(self, matrix: Raw) -> Array:
        """Return the raw entries of a raw matrix as an array, to be read only."""
        rows, columns = matrix.nrows(), matrix.ncols()
        return np.fromiter(matrix.entries(), object, rows * columns).reshape(rows, columns)

    def from_array(self, entries: Array) -> Raw:
        """Return the raw matrix of an array of raw or `int` entries, which is handed over."""
        return self.matrix(entries.shape[0], entries.shape[1], entries.ravel().tolist())

    def convert_array(self, numbers: Array) -> Raw:
        """Return the raw matrix of an array of numbers of any type."""
        rows, columns = numbers.shape
        entries = numbers.ravel().tolist()
        if numbers.dtype.kind not in "iu":
            zero = self.element(0)
            skip = numbers.dtype.kind in "fc"
            entries = [zero if skip and not x else self.element(x) for x in entries]
        return self.matrix(rows, columns, entries)

    def convert_matrix(self, matrix: Raw, source: Field) -> Raw:
        """Return a raw matrix of another field as one of this field."""
        return self.convert_array(source.to_array(matrix))

    def multiply(self, left: Raw, right: Raw) -> Raw:
        """Return the product of two raw matrices."""
        return left * right

    def convolve(self, left: Sequence[Raw], right: Sequence[Raw]) -> list[Raw]:
        """Return the coefficients of the product of two nonzero matrix polynomials."""
        product: list[Raw] = [None] * (len(left) + len(right) - 1)
        multiply = self.multiply
        for start, first in enumerate(left):
            for power, second in enumerate(right, start):
                term = multiply(first, second)
                product[power] = term if product[power] is None else product[power] + term
        return product

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> str | tuple[Any, ...]:
        return self.name
