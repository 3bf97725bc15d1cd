"""Reads at once the DMIG columns in large fields, which is how Nastran punches a large matrix.

Such a column is a line ``DMIG*  name  point  component``, and a line ``*  point  component  value``
for each term. Whatever else a file holds is left to the reader of single entries.
"""

from typing import NamedTuple

import numpy as np

from polymat.fields import Array
from polymat.io.listings import unknown_keys
from polymat.io.numerals.fixed_fields import (
    WORD,
    are_blank,
    field_integers,
    field_reals,
    items,
    line_ends,
)

_FIELD = 16
_HEAD, _TERM = (int.from_bytes(x.ljust(WORD), "little") for x in (b"DMIG*", b"*"))
_THREE_FIELDS = WORD + 3 * _FIELD


class Terms(NamedTuple):
    """The keys of the rows and the columns of one matrix, and its real values."""

    rows: Array
    columns: Array
    values: Array


def read_punched(data: bytes) -> tuple[dict[str, Terms], list[tuple[int, str]]] | None:
    """Return the terms by name and the other lines with their numbers, or None unless plain."""
    data = data if data.endswith(b"\n") else data + b"\n"
    stops = line_ends(data)
    starts = np.append(0, stops[:-1] + 1)
    if b"\r" in data[: stops[0]]:
        stops = stops - (np.frombuffer(data, np.uint8)[stops - 1] == 13)
    words = items(data, "<u8")
    marks = np.where(stops - starts >= _THREE_FIELDS, words[starts.clip(max=words.size - 1)], 0)
    # A column is a head and the terms below it. A header entry has the point 0.
    openers = np.flatnonzero(marks != _TERM)
    counts = np.diff(openers, append=starts.size) - 1
    is_column = (marks[openers] == _HEAD) & (counts > 0)
    points = field_integers(data, starts[openers[is_column]] + WORD + _FIELD, _FIELD)
    if points is None or not points.any():
        return None
    is_column[is_column] = points > 0
    heads, lengths = openers[is_column], counts[is_column]
    is_taken = np.append(np.zeros(openers[0], bool), np.repeat(is_column, counts + 1))
    rest = [
        (index + 1, data[starts[index] : stops[index]].decode().upper())
        for index in np.flatnonzero(~is_taken).tolist()
    ]
    if not _are_apart(rest, is_taken) or not _end_after_three_fields(data, starts, stops, is_taken):
        return None
    places = starts[is_taken & (marks == _TERM)] + WORD
    rows, columns = _keys(data, places), _keys(data, starts[heads] + WORD + _FIELD)
    values = field_reals(data, places + 2 * _FIELD, _FIELD)
    if rows is None or columns is None or values is None:
        return None
    terms = Terms(rows, np.repeat(columns, lengths), values)
    names = items(data, f"S{_FIELD}")[starts[heads] + WORD]
    distinct = np.unique(names[np.append(True, names[1:] != names[:-1])])
    found = {}
    for name in distinct.tolist() if distinct.size < 100 else ():
        kept = np.repeat(names == name, lengths) if distinct.size > 1 else slice(None)
        found[name.decode("ascii", "replace").strip().upper()] = Terms(*(x[kept] for x in terms))
    is_plain = len(found) == distinct.size and all(map(str.isidentifier, found))
    return (found, rest) if is_plain else None


def _are_apart(rest: list[tuple[int, str]], is_taken: Array) -> bool:
    """Tell whether no other line continues a column, and no column comes after the end."""
    is_open, previous = False, 0
    for number, line in rest:
        is_open, previous = is_open or number > previous + 1, number
        if line.strip().startswith("ENDDATA") and is_taken[number:].any():
            return False
        if line.partition("$")[0].strip():
            if is_open and not line[0].isalpha():
                return False
            is_open = False
    return True


def _end_after_three_fields(data: bytes, starts: Array, stops: Array, is_taken: Array) -> bool:
    excess = (stops - starts - _THREE_FIELDS) * is_taken
    longer = np.flatnonzero(excess)
    return all(
        are_blank(data, starts[longer[excess[longer] == width]] + _THREE_FIELDS, width)
        for width in np.unique(excess[longer]).tolist()
    )


def _keys(data: bytes, places: Array) -> Array | None:
    points, ways = (field_integers(data, places + k * _FIELD, _FIELD) for k in (0, 1))
    if points is None or ways is None or not points.all() or ways.max() > 6:
        return None
    return unknown_keys(points, ways)
