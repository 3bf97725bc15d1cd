"""Reads a table as a list of entries: plain triplets, and the exports of Abaqus and CalculiX.

A line is ``row, column, value``, or with Abaqus's labels ``node, direction, node, direction,
value``. Nothing in such a file tells it from a dense matrix but its name and its numbers.
"""

import re
from dataclasses import replace

import numpy as np

from polymat._support.advice import argument
from polymat._support.notes import note
from polymat.errors import FileFormatError
from polymat.fields import Array
from polymat.io.listings import DIRECTIONS, Listing, key_labels, unknown_keys
from polymat.io.numerals.columns import combined, whole_numbers

_UNKNOWN = re.compile(r"([0-9]{1,12})\.([0-9]{1,2})")
_ROLES = [
    re.compile(rb"(?:%b)(?:_?(?:idx|ind|index|id))?" % names)
    for names in (rb"i|r|i?rows?", rb"j|c|[ij]?col(?:umn)?s?", rb"[vxs]|val(?:ue)?s?|data|entry")
]


@note
def repeats_added() -> str:
    """Word a list that names a position twice."""
    return "entries that are given more than once were added up"


@note
def line_of_sizes() -> str:
    """Word a first line that is no entry."""
    return "the first line was taken for the sizes and the number of entries"


@note
def unfit_dof_file() -> str:
    """Word CalculiX's list of unknowns, where it is that of another model."""
    return "the .dof file beside it does not fit, and was not used"


def _indices(columns: list[Array]) -> list[Array] | None:
    """Return the columns that say where each entry is, or None if they cannot."""
    if len(columns) not in (3, 4, 5):
        return None
    whole = [whole_numbers(column) for column in columns[: 4 if len(columns) == 5 else 2]]
    found = [column for column in whole if column is not None]
    if len(found) < len(whole):
        return None
    if len(columns) == 5:
        return found if all(0 < x.min() <= x.max() < 100 for x in found[1::2]) else None
    return found if min(column.min() for column in found) >= 0 else None


def in_named_order(data: bytes, columns: list[Array]) -> list[Array] | None:
    """Return row, column and value, if a header names all three. A running number is left out."""
    for line in data[:4096].lower().splitlines():
        words = re.findall(rb"\w+", line)
        if words and words[0].isdigit():
            break
        places = [k for role in _ROLES for k, word in enumerate(words) if role.fullmatch(word)]
        is_named = all(any(map(role.fullmatch, words)) for role in _ROLES)
        if is_named and len(places) == len(words) == 3:
            is_numbered = len(columns) == 4 and (np.diff(columns[0]) == 1).all()
            if len(columns) == 3 or (is_numbered and re.match(rb'(?:"")?[,;\t ]', line)):
                return [columns[k - 3] for k in places]
    return None


def could_be_entries(columns: list[Array]) -> bool:
    """Tell whether a table of three or five columns reads as a list of entries too."""
    indices = _indices(columns) if len(columns) != 4 else None
    if indices is None or columns[0].size != len(columns):
        return indices is not None
    # A square table more likely is a matrix: a list has neither repeats nor many zeros.
    is_distinct = len(set(zip(*indices, strict=True))) == len(columns)
    return is_distinct and bool((columns[-1][:-1] != 0).all())


def is_abaqus(columns: list[Array]) -> bool:
    """Tell whether a table is a list of entries, and does not begin with their sizes and count."""
    if len(columns) == 4 or (indices := _indices(columns)) is None:
        return False
    is_largest = all(column[0] == column.max() for column in indices)
    is_count = whole_numbers(columns[2][:1]) is not None and columns[0].size > 1
    return len(columns) == 5 or not (is_largest and is_count)


def read_entries(columns: list[Array]) -> Listing:
    """Return the entries that a table lists. A fourth column holds imaginary parts."""
    indices = _indices(columns)
    if indices is None:
        raise FileFormatError(
            "the table is no list of entries, whose lines are `row, column, value` with whole "
            "indices, or `node, direction, node, direction, value`. For a dense table give "
            + argument("layout", "dense")
        )
    if len(columns) == 5:
        rows, across = unknown_keys(*indices[:2]), unknown_keys(*indices[2:])
        listing = replace(Listing.of_keys(rows, across, columns[4]), one_half="fill")
    else:
        listing = _triplets(indices[0], indices[1], combined(columns[2:]))
    if listing.has_repeats():
        return listing.noting(repeats_added())
    return listing


def _triplets(rows: Array, columns: Array, values: Array) -> Listing:
    height, width, notes = int(rows.max()), int(columns.max()), list[str]()
    if (rows[0], columns[0]) == (height, width) and whole_numbers(values[:1]) is not None:
        comes_again = ((rows[1:] == height) & (columns[1:] == width)).any()
        is_count = values[0] == values.size - 1 > 0 if values.dtype.kind != "c" else False
        if is_count and (comes_again or whole_numbers(values) is None):
            rows, columns, values = rows[1:], columns[1:], values[1:]
            notes.append(line_of_sizes())
            base = int(min(rows.min(), columns.min()) > 0)
            if max(rows.max() - height, columns.max() - width) < base:
                listing = Listing(rows - base, columns - base, values, (height, width))
                return replace(listing, one_half="ask", notes=tuple(notes))
        if is_count or (comes_again and values[0] != 0):
            raise FileFormatError(
                "the first line may be an entry, or give the sizes and a number of entries: "
                "if it is an entry move it down, and else check the file and delete the line"
            )
    return Listing(rows, columns, values, (height + 1, width + 1), is_open=True, one_half="ask")


def with_calculix_unknowns(listing: Listing, text: str | None) -> Listing:
    """Return a CalculiX matrix, which is an upper triangle, with the names in its .dof file."""
    listing = replace(listing, one_half="fill")
    if text is None or not listing.is_open:
        return listing
    found = [match for word in text.split() if (match := _UNKNOWN.fullmatch(word))]
    if len(found) != len(text.split()) or len(found) != max(listing.shape) - 1:
        return listing.noting(unfit_dof_file())
    keys = np.array([int(match[1]) * DIRECTIONS + int(match[2]) for match in found])
    return replace(listing, labels=key_labels(keys))
