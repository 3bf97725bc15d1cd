"""Reads OUTPUT4 files in text. pyyeti's reader takes a blank line for the end of the file.

A matrix is a header, and for each column that has entries a line ``column, row, count``. With the
row 0, the column is split into runs of rows, each below a line of its own. A column past the last,
with one number that means nothing, ends the matrix.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from polymat.errors import FileFormatError, NonFiniteError
from polymat.io.listings import Listing
from polymat.io.numerals.columns import as_doubles, combined, read_words
from polymat.io.variables import Unusable

_FORMAT = re.compile(r"(?:\(?(?:1P,?)?([1-9][0-9]?)[ED]([1-9][0-9]?)\.[0-9]+\)?)?")
_CLOSING = re.compile(r"(?: *[-+]?[0-9]*\.[0-9]*+(?:[EeDd]?[-+][0-9]++(?!\.))?){1,2}")
_SHORT_ROWS = 2**16  # below so many rows, one integer holds a run's length and its first row


class Stored(NamedTuple):
    """A matrix as it is stored, with Nastran's codes for its form and the type of its numbers."""

    name: str
    matrix: Listing | Unusable
    form: int
    number_type: int


class _Lines:
    """The lines that are not blank, taken one by one."""

    def __init__(self, text: str) -> None:
        lines = enumerate(map(str.rstrip, text.split("\n")), start=1)
        self.pending = [pair for pair in lines if pair[1]][::-1]
        self.number = 0

    def take(self) -> str:
        if not self.pending:
            raise self.damaged("the matrix does not end")
        self.number, line = self.pending.pop()
        return line

    def damaged(self, reason: str) -> FileFormatError:
        return FileFormatError(
            f"the OP4 file is damaged or cut short (line {self.number}: {reason})"
        )

    def integers(self, count: int) -> list[int]:
        line = self.take()
        words = line.split()
        if len(words) != count and len(line) == 8 * count:
            words = [line[k : k + 8].strip() for k in range(0, len(line), 8)]
        if len(words) != count or not all(x.isdecimal() and len(x) < 17 for x in words):
            raise self.damaged(f"expected {count} integers, not {line[:40]!r}")
        return list(map(int, words))

    def fields(self, count: int, repeats: int, width: int) -> list[str]:
        words: list[str] = []
        while len(words) < count:
            line, length = self.take(), min(count - len(words), repeats) * width
            if len(line) != length:
                raise self.damaged(f"expected {length // width} numbers of {width} characters")
            words += [line[k : k + width].strip() for k in range(0, length, width)]
        return words


def read_op4_text(text: str) -> Iterator[Stored]:
    """Yield the matrices."""
    lines = _Lines(text)
    while lines.pending:
        yield _matrix(lines)


def _matrix(lines: _Lines) -> Stored:
    header = lines.take()
    size = 16 if header.endswith("|I16") else 8
    cuts = 0, size, 2 * size, 2 * size + 8, 2 * size + 16, 2 * size + 24
    layout = _FORMAT.fullmatch(header.removesuffix("|I16")[cuts[5] :].strip().upper())
    try:
        width, height, form, number_type = (int(header[cuts[k] : cuts[k + 1]]) for k in range(4))
    except ValueError:
        layout = None
    if layout is None or width < 0 or not 1 <= number_type <= 4:
        raise lines.damaged(f"{header[:40]!r} is not the header of a matrix")
    name = header[cuts[4] : cuts[5]].replace(" ", "")
    place = f"{name!r} at line {lines.number}"
    fields = int(layout[1] or 5), int(layout[2] or 16)
    parts, runs, words = 1 if number_type <= 2 else 2, [], list[str]()
    while (record := lines.integers(3))[0] != width + 1:
        for row, count in _runs(lines, record, height, words_each=2 - number_type % 2):
            length, odd = divmod(count, parts)
            if odd or not (1 <= record[0] <= width and 1 <= row <= abs(height) + 1 - length):
                raise lines.damaged("the entries lie outside the matrix")
            words += lines.fields(count, *fields)
            runs.append((record[0] - 1, row - 1, length))
    if not _CLOSING.fullmatch(lines.take()):
        raise lines.damaged("the number that ends a matrix is missing")
    try:
        numbers = as_doubles(read_words(words, lambda _: place, False), False)
    except (FileFormatError, NonFiniteError) as error:
        return Stored(name, Unusable(str(error), may_be_matrix=True), form, number_type)
    columns, firsts, lengths = np.array(runs, np.int64).reshape(-1, 3).T
    rows = np.arange(lengths.sum()) + np.repeat(firsts + lengths - lengths.cumsum(), lengths)
    values = combined([numbers[k::parts].astype(float) for k in range(parts)])
    kept = values != 0
    positions = rows[kept], np.repeat(columns, lengths)[kept]
    listing = Listing(*positions, values[kept], (abs(height), width), numerals=tuple(words[:200]))
    if listing.has_repeats():
        raise lines.damaged(f"{place} gives an entry twice")
    return Stored(name, listing, form, number_type)


def _runs(
    lines: _Lines, record: list[int], height: int, words_each: int
) -> Iterator[tuple[int, int]]:
    """Yield the first row of each run of a column, and how many numbers must be taken next."""
    _, row, left = record
    if row:
        yield row, left
        return
    while left > 0:
        if 0 <= height < _SHORT_ROWS:
            length, row = divmod(lines.integers(1)[0], _SHORT_ROWS)
            left -= length
        else:
            length, row = lines.integers(2)
            left -= length + 1
        count, odd = divmod(length - 1, words_each)
        if left < 0 or odd or count < 1:
            raise lines.damaged("the runs do not add up to their column")
        yield row, count
