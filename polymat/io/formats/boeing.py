"""Reads assembled matrices in the Harwell–Boeing and Rutherford–Boeing formats.

Four or five lines of header give the type, the sizes and three Fortran formats. The starts of the
columns, the rows of the entries and their values follow, in fields of those formats.
"""

import re
from typing import NamedTuple

import numpy as np

from polymat.errors import FileFormatError
from polymat.fields import Array
from polymat.io.listings import Listing, with_symmetry
from polymat.io.numerals.cells import Locate
from polymat.io.numerals.columns import as_doubles, combined, positions, read_words, whole_numbers
from polymat.io.numerals.fixed_fields import field_integers, field_reals, line_ends
from polymat.io.numerals.long_lists import WORTHWHILE, read_numerals
from polymat.limits import check_sparse_dimensions

_HEADER = re.compile(
    rb".*\n(?P<cards>[ \t0-9]+)\r?\n"
    rb"[ \t]*(?P<type>[RCIPQ][SUHZR][AE])(?P<sizes>[ \t][ \t0-9]+)\r?\n"
    rb"[ \t]*(?P<formats>\(.*)\n",
    re.IGNORECASE,
)
_FORMAT = re.compile(
    r"\((?:([-+]?\d{1,2})P,?)?(\d{0,3})\(?(I|E[SN]?|[DFG])(\d{1,3})(?:\.(\d{1,3}))?(?:E\d)?\)?\)"
)
_SYMMETRIES = {"S": "symmetric", "Z": "skew-symmetric", "H": "hermitian"}


class _Format(NamedTuple):
    is_scaled: bool
    repeats: int
    width: int
    letter: str
    decimals: int


def is_boeing(data: bytes) -> bool:
    """Tell whether text begins with such a header."""
    return bool(_HEADER.match(data[:1000]))


def read_boeing(data: bytes, decimal: bool) -> Listing:
    """Return the matrix. Right-hand sides are left out."""
    header = _HEADER.match(data[:1000])
    assert header is not None
    number_type, symmetry, assembly = list(header["type"].decode().upper())
    if number_type in "PQ" or assembly == "E":
        held = "unassembled element matrices" if assembly == "E" else "a pattern without values"
        raise FileFormatError(f"the Harwell–Boeing file holds {held}: export the assembled matrix")
    cards, sizes = ([int(x) for x in header[part].split()] for part in ("cards", "sizes"))
    written = re.sub(r"\s", "", header["formats"].decode().upper())
    formats = [
        _Format(bool(int(scale or 0)), int(repeats or 1), int(width), letter, int(digits or 0))
        for scale, repeats, letter, width, digits in _FORMAT.findall(written)
    ]
    has_fields = len(formats) >= 3 and all(x.repeats and x.width for x in formats)
    if len(cards) < 4 or len(sizes) < 3 or not has_fields:
        raise _damaged("its header is incomplete, or has a format other than I, E, D, F and G")
    height, width, count = sizes[:3]
    check_sparse_dimensions(height, width, nonzeros=count)
    if symmetry in _SYMMETRIES and height != width:
        raise _damaged(f"a {_SYMMETRIES[symmetry]} matrix cannot be {height} × {width}")
    sections = _Sections(data, first=5 if any(cards[4:5]) else 4)
    starts = whole_numbers(sections.read(cards[1], formats[0], width + 1, False)[0])
    indices, locate = sections.read(cards[2], formats[1], count, False)
    parts = 2 if number_type == "C" else 1
    numbers = sections.read(cards[3], formats[2], count * parts, decimal)[0]
    if starts is None or starts[0] != 1 or starts[-1] != count + 1 or (np.diff(starts) < 0).any():
        raise _damaged("the starts of the columns do not run from 1 to the number of entries")
    numbers = numbers.astype(object) if decimal else as_doubles(numbers, number_type == "I")
    listing = Listing(
        positions(indices, height, locate),
        np.repeat(np.arange(width, dtype=np.int32), np.diff(starts)),
        combined([numbers[k::parts] for k in range(parts)]),
        (height, width),
        numerals=sections.last_numerals(formats[2]),
    )
    return with_symmetry(listing, _SYMMETRIES[symmetry]) if symmetry in _SYMMETRIES else listing


def _damaged(reason: str) -> FileFormatError:
    return FileFormatError(f"the Harwell–Boeing file is damaged or cut short: {reason}")


class _Sections:
    """The lines after the header, read one section at a time."""

    def __init__(self, data: bytes, first: int) -> None:
        self._data = data if data.endswith(b"\n") else data + b"\n"
        self._ends = line_ends(self._data)
        self._line = first
        self._ends_midline = not data.endswith(b"\n")

    def read(self, cards: int, form: _Format, count: int, decimal: bool) -> tuple[Array, Locate]:
        first, self._line = self._line, self._line + cards
        if self._line > self._ends.size:
            raise _damaged(f"it has {self._ends.size} lines, but its header announces more")
        ends = self._ends[first - 1 : self._line]

        def locate(index: int) -> str:
            return f"line {first + 1 + index // form.repeats}"

        if not decimal and (numbers := self._regular(ends, form, count)) is not None:
            return numbers, locate
        text = self._data[ends[0] + 1 : ends[-1] + 1]
        if self._line == self._ends.size and self._ends_midline:
            _require_whole_field(text, form)
        if form.letter == "F" and form.decimals and count and b"." not in text:
            raise _damaged("the values leave their decimal point to an F format: write it out")
        if form.is_scaled and count and not re.search(rb"[0-9.][-+eEdD]", text[:1000]):
            raise _damaged("the values have a scale factor and no exponent: use an E format")
        if not decimal and len(text) > WORTHWHILE:
            column = text if form.repeats == 1 else text.replace(b" ", b"\n")
            arrays = read_numerals(column, 0, commas=False)
            if arrays is not None and len(arrays) == 1 and arrays[0].size == count:
                return arrays[0], locate
        # Fields may touch. But some writers do not keep to the width that they declare.
        words = text.decode().split()
        if len(words) != count:
            places = range(0, form.repeats * form.width, form.width)
            lines = text.decode().split("\n")
            fields = (line[k : k + form.width].strip() for line in lines for k in places)
            words = list(filter(None, fields))
        if len(words) != count:
            raise _damaged(f"from line {first + 1} on there are {len(words)} numbers, not {count}")
        return read_words(words, locate, decimal), locate

    def last_numerals(self, form: _Format) -> tuple[str, ...]:
        """Return the fields of the last line that was read."""
        line = self._line - 1
        text = self._data[self._ends[line - 1] + 1 : self._ends[line]].decode()
        return tuple(text.split()[: form.repeats])

    def _regular(self, ends: Array, form: _Format, count: int) -> Array | None:
        """Return the numbers quickly, if the lines between these ends keep to their format."""
        cards, last = ends.size - 1, count - (ends.size - 2) * form.repeats
        if count * form.width < WORTHWHILE or not 0 < last <= form.repeats:
            return None
        lengths = np.diff(ends) - 1
        if self._data[ends[1] - 1] == 13:
            lengths -= np.frombuffer(self._data, np.uint8)[ends[1:] - 1] == 13
        if (lengths[:-1] != form.repeats * form.width).any() or lengths[-1] != last * form.width:
            return None
        starts = (ends[:cards, None] + 1 + form.width * np.arange(form.repeats)).ravel()[:count]
        reader = field_integers if form.letter == "I" else field_reals
        return reader(self._data, starts, form.width)


def _require_whole_field(text: bytes, form: _Format) -> None:
    """Refuse a last value that has lost the exponent that the others have."""
    words = text[-4 * form.width :].split()[-2:]
    exponents = [re.search(rb"[0-9.][eEdD]?[-+][0-9]{2,}$", word) for word in words]
    if len(words) == 2 and exponents[0] and not exponents[1]:
        raise _damaged("its last number is incomplete")
