"""One matrix as a file gives it: a list of entries, as programs export it, or a dense table."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from polymat.errors import FileFormatError
from polymat.fields import Array
from polymat.fields.gaussian import GaussianRational
from polymat.limits import check_dimensions, check_sparse_dimensions

DIRECTIONS = 1000
"""An unknown's key is node × `DIRECTIONS` + direction, so that keys sort by node."""


@dataclass(frozen=True, eq=False)
class Listing:
    """Entries with their positions, counted from 0. Those at one position add up.

    Attributes
    ----------
    keys : array, optional
        The node and direction of each row, and of each column: ascending keys, by which
        matrices are aligned.
    labels : tuple of str, optional
        Names of the rows and columns that play no part in alignment.
    is_open : bool
        The file gives neither the shape nor the first index. The positions are as written, and
        the shape just holds them.
    first_index : int, optional
        That of an open listing whose format settles it.
    one_half : {"keep", "ask", "fill"}
        What the format makes of a matrix of which only a half is given.
    is_single : bool
        The file declares single precision, whatever the type of the values.
    numerals : tuple of str
        Some of the values as the file spells them, which shows how they were rounded.
    digits : int, optional
        The fewest significant digits of a value, where narrow fields make them differ.
    """

    rows: Array
    columns: Array
    values: Array
    shape: tuple[int, int]
    keys: Array | None = None
    labels: tuple[str, ...] | None = None
    is_open: bool = False
    first_index: int | None = None
    one_half: Literal["keep", "ask", "fill"] = "keep"
    is_single: bool = False
    numerals: tuple[str, ...] = ()
    digits: int | None = None
    notes: tuple[str, ...] = ()

    ndim = 2

    def __post_init__(self) -> None:
        check_sparse_dimensions(*self.shape, nonzeros=self.values.size)

    @classmethod
    def of_array(cls, array: Any) -> Listing:
        """Return the nonzero entries of a dense or a sparse array."""
        if isinstance(array, np.ndarray):
            rows, columns = np.nonzero(array != 0)
            return cls(rows, columns, array[rows, columns], (array.shape[0], array.shape[1]))
        array = array.tocoo()
        kept = array.data != 0
        return cls(array.row[kept], array.col[kept], array.data[kept], array.shape)

    @classmethod
    def of_keys(cls, rows: Array, columns: Array, values: Array) -> Listing:
        """Return the square matrix of all the unknowns that the keys of the entries name."""
        keys, places = _ranked(rows, columns)
        return cls(places[0], places[1], values, (keys.size, keys.size), keys)

    def noting(self, *notes: str) -> Listing:
        """Return the listing with more notes."""
        return replace(self, notes=(*self.notes, *notes))

    def sides(self) -> int:
        """Return on how many sides of the diagonal there are entries."""
        return int((self.rows < self.columns).any()) + int((self.rows > self.columns).any())

    def _pattern(self, kept: Any) -> Any:
        from scipy.sparse import csr_array

        rows, size = self.rows[kept], max(self.shape)
        return csr_array((np.ones(rows.size, bool), (rows, self.columns[kept])), (size, size))

    def has_pairs(self) -> bool:
        """Tell whether any entry is given on both sides of the diagonal."""
        if self.sides() < 2:
            return False
        pattern = self._pattern(self.rows != self.columns)
        return bool(pattern.multiply(pattern.T).nnz)

    def has_repeats(self) -> bool:
        """Tell whether any position is given twice."""
        for major, minor in (self.rows, self.columns), (self.columns, self.rows):
            is_level = major[1:] == major[:-1]
            if ((major[1:] > major[:-1]) | (is_level & (minor[1:] > minor[:-1]))).all():
                return False  # programs list their entries in order
        return bool(self._pattern(slice(None)).nnz < self.values.size)

    def mirrored(self, symmetry: str = "symmetric") -> Listing:
        """Return the whole of a symmetric, skew-symmetric or hermitian matrix, from a half."""
        off, values = np.flatnonzero(self.rows != self.columns), _without_wrapping(self.values)
        mirror = -values[off] if symmetry == "skew-symmetric" else values[off]
        if symmetry == "hermitian" and values.dtype.kind == "O":
            mirror = np.fromiter((GaussianRational.of(x).conjugate() for x in mirror), object)
        elif symmetry == "hermitian":
            mirror = mirror.conj()
        # With the lower half first, the rows of a sorted list need no sorting.
        step = -1 if off.size and self.rows[off[0]] < self.columns[off[0]] else 1
        return replace(
            self,
            rows=np.concatenate([self.rows, self.columns[off]][::step]),
            columns=np.concatenate([self.columns, self.rows[off]][::step]),
            values=np.concatenate([values, mirror][::step]),
            shape=(max(self.shape), max(self.shape)),
            one_half="keep",
        )

    def array(self) -> Any:
        """Return a sparse array, or a dense one if the entries are fractions."""
        from scipy.sparse import coo_array

        values = _without_wrapping(self.values)
        if values.dtype.kind != "O":
            return coo_array((values, (self.rows, self.columns)), shape=self.shape)
        check_dimensions(*self.shape)
        matrix = np.zeros(self.shape, object)
        np.add.at(matrix, (self.rows, self.columns), values)
        return matrix


class Dense(NamedTuple):
    """A table of numbers or of polynomials, which was not taken for a list of entries."""

    entries: Array
    notes: tuple[str, ...] = ()
    is_constant: bool = True
    could_be_entries: bool = False
    numerals: tuple[str, ...] = ()
    labels: tuple[str, ...] | None = None

    def noting(self, *notes: str) -> Dense:
        """Return the table with more notes."""
        return self._replace(notes=(*self.notes, *notes))

    @property
    def ndim(self) -> int:
        """Two, as for an array."""
        return 2

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the entries."""
        return self.entries.shape


def unknown_keys(nodes: Array, directions: Array) -> Array:
    """Return the keys of unknowns, in 32 bits if they fit: new memory is much of the cost."""
    fits = max(nodes.max(), -nodes.min()) < 2**31 // DIRECTIONS - 1
    keys = np.multiply(nodes, DIRECTIONS, dtype=np.int32 if fits else np.int64, casting="unsafe")
    keys += directions
    return keys


def _ranked(rows: Array, columns: Array) -> tuple[Array, Array]:
    """Return the different keys in ascending order, and the places of both lists among them."""
    keys = np.stack([rows, columns])
    if keys.size:
        # Without the directions that no key has, a table of all keys is usually short.
        slots = keys // DIRECTIONS
        first, last = int(slots.min()), int(slots.max())
        ways = keys - slots * DIRECTIONS
        width = 1 + int(ways.max())
        if (size := (last - first + 1) * width) < min(8 * keys.size, 2**31):
            slots -= first
            slots *= width
            slots += ways
            is_used = np.zeros(size, bool)
            is_used[slots] = True
            node, way = np.divmod(np.flatnonzero(is_used), width)
            places = np.cumsum(is_used, dtype=np.int32) - 1
            return (node + first) * DIRECTIONS + way, places[slots]
    found, inverse = np.unique(keys.ravel(), return_inverse=True)
    return found.astype(np.int64), inverse.reshape(keys.shape)


def _without_wrapping(values: Array) -> Array:
    """Return integers as Python's own, if their sums might not fit."""
    is_large = values.dtype.kind == "i" and np.abs(values.astype(float)).sum() > 2**62
    return values.astype(object) if is_large else values


def key_labels(keys: Array) -> tuple[str, ...]:
    """Return the names of unknowns. Direction 0 is that of a scalar point."""
    numbers = tuple(np.column_stack(np.divmod(keys, DIRECTIONS)).ravel().tolist())
    labels = ("node %d dir %d\n" * keys.size % numbers).splitlines()  # far quicker than one by one
    for index in np.flatnonzero(keys % DIRECTIONS == 0).tolist():
        labels[index] = f"point {numbers[2 * index]}"
    return tuple(labels)


def with_symmetry(listing: Listing, symmetry: str) -> Listing:
    """Return the matrix that a half stands for, in a format that declares its symmetry."""
    if listing.has_pairs():
        raise FileFormatError(
            f"the header says {symmetry}, but entries are given on both sides of the "
            "diagonal: change the header if the file holds the whole matrix"
        )
    diagonal = listing.values[listing.rows == listing.columns] if symmetry != "symmetric" else []
    if any(x.imag if symmetry == "hermitian" else x for x in map(GaussianRational.of, diagonal)):
        kind = "real" if symmetry == "hermitian" else "zero"
        raise FileFormatError(
            f"the header says {symmetry}, but the diagonal is not {kind}: correct one of the two"
        )
    return listing.mirrored(symmetry)
