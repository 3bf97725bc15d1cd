"""Reads Matrix Market files.

SciPy's reader cannot keep decimals exact, and reads ``1,5`` as 1 without a word.
"""

import re

import numpy as np

from polymat.errors import FileFormatError
from polymat.io.listings import Dense, Listing, with_symmetry
from polymat.io.notes import unread
from polymat.io.numerals.columns import as_doubles, combined, last_numerals, positions, read_columns
from polymat.limits import check_dimensions, check_sparse_dimensions

_BANNER = re.compile(rb"%MatrixMarket\b(.*)", re.IGNORECASE)
_SIZE_LINE = re.compile(rb"^[ \t]*([^%#\s].*)\n?", re.MULTILINE)
_NUMBERS = {"real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def is_market(data: bytes) -> bool:
    """Tell whether text has the banner near its start."""
    return bool(_BANNER.search(data[:1000]))


def read_market(data: bytes, decimal: bool) -> Dense | Listing:
    """Return the matrix."""
    banner = _BANNER.search(data)
    assert banner is not None
    words = banner[1].decode().lower().split()
    if (
        len(words) != 4
        or words[:2] not in (["matrix", "array"], ["matrix", "coordinate"])
        or words[2] not in _NUMBERS
        or words[3] not in _SYMMETRIES
    ):
        raise FileFormatError(
            f"the Matrix Market type {' '.join(words)[:60]!r} is not that of a matrix with values"
        )
    _, layout, number_type, symmetry = words
    indices = 2 if layout == "coordinate" else 0
    sizes = _SIZE_LINE.search(data, banner.end())
    shape, count = _sizes(sizes[1].split() if sizes else [], bool(indices), symmetry)
    start = sizes.end() if sizes else 0
    line = data.count(b"\n", 0, start) + 1
    arrays, locate = read_columns(data, start, indices + _NUMBERS[number_type], decimal, line)
    if arrays[0].size != count:
        raise FileFormatError(
            f"the header announces {count} entries, but there are {arrays[0].size}"
        )
    parts = arrays[indices:]
    if len(parts) == 2 and decimal:
        parts = [part.astype(object) for part in parts]
    values = as_doubles(combined(parts), decimal or number_type.endswith("integer"))
    notes, numerals = (
        unread(data[: banner.start()], 1, "above the banner", b"%#"),
        last_numerals(data[max(start, len(data) - 2000) :]),
    )
    if indices:
        rows, columns = (positions(arrays[axis], shape[axis], locate) for axis in (0, 1))
    elif symmetry == "general":
        return Dense(values.reshape(shape, order="F"), notes, numerals=numerals)
    else:
        columns, rows = np.triu_indices(shape[0], int(symmetry == "skew-symmetric"))
    listing = Listing(rows, columns, values, shape, numerals=numerals, notes=notes)
    return listing if symmetry == "general" else with_symmetry(listing, symmetry)


def _sizes(words: list[bytes], coordinates: bool, symmetry: str) -> tuple[tuple[int, int], int]:
    """Return the shape, and the number of entries that must follow."""
    if len(words) != 2 + coordinates or not all(x.isdigit() and len(x) <= 30 for x in words):
        wanted = "rows, columns and entries" if coordinates else "rows and columns"
        raise FileFormatError(f"the line after the header must give the numbers of {wanted}")
    rows, columns = int(words[0]), int(words[1])
    (check_sparse_dimensions if coordinates else check_dimensions)(rows, columns)
    if symmetry != "general" and rows != columns:
        raise FileFormatError(f"a {symmetry} matrix cannot be {rows} × {columns}")
    if coordinates or symmetry == "general":
        return (rows, columns), int(words[2]) if coordinates else rows * columns
    return (rows, columns), rows * (rows - 1 if symmetry == "skew-symmetric" else rows + 1) // 2
