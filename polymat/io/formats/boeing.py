"""Reads assembled matrices in the Harwell–Boeing and Rutherford–Boeing formats.

Four or five lines of header give the type, the sizes and three Fortran formats. The starts of the
columns, the rows of the entries and their values follow, in fields of those formats. They are read
by Fortran's rules. Where a writer has not kept to its widths, blanks and signs part the numbers.
"""

import re
from typing import NamedTuple

import numpy as np

from polymat._support.notes import note
from polymat.errors import FileFormatError
from polymat.fields import Array
from polymat.io.listings import Listing, with_symmetry
from polymat.io.notes import caution, listed, not_used, unread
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
_FIELD = re.compile(
    r" *(?:([-+]?) *([0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[ED]|(?=[-+]))([-+ ]?[0-9]{1,4}))?)?", re.I
)
_TOUCHING_SIGN = re.compile(r"([EeDd][-+][0-9]+)(?=[-+])")
_SYMMETRIES = {"S": "symmetric", "Z": "skew-symmetric", "H": "hermitian"}


class _Format(NamedTuple):
    scale: int
    repeats: int
    width: int
    letter: str
    decimals: int


@note
def spare_fields(lines: tuple[int, ...]) -> str:
    """Word what stands after the last field that Fortran reads of a line."""
    return f"as in Fortran, what follows the last field was not read, in line {listed(lines)}"


@note
def unfit_header() -> str:
    """Word the figures of the header that nothing rests on."""
    return "the header has a total of lines, a number of elements or a last word that does not fit"


@note
def implied_point(line: int) -> str:
    """Word a value of an F format that leaves its decimal point to the format."""
    return f"as in Fortran, the format sets the decimal point of a value in line {line}"


@caution
def changed_by_format(line: int, field: str, value: str) -> str:
    """Word a field that Fortran does not read as it looks."""
    return f"line {line}: by Fortran's rules for its format, {field!r} was read as {value}"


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
        _Format(int(scale or 0), int(repeats or 1), int(width), letter, int(digits or 0))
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
    notes = [*sections.notes, *sections.rest(sum(cards[4:5]))]
    if cards[0] != sum(cards[1:]) or any(sizes[3:]) or not written.endswith(")"):
        notes.append(unfit_header())
    listing = Listing(
        positions(indices, height, locate),
        np.repeat(np.arange(width, dtype=np.int32), np.diff(starts)),
        combined([numbers[k::parts] for k in range(parts)]),
        (height, width),
        numerals=sections.last_numerals(formats[2]),
        notes=tuple(notes),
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
        self.notes: list[str] = []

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
        has_exponents = not form.scale or sum(map(text.count, b"EeDd")) == count
        is_explicit = form.letter == "I" or (text.count(b".") == count and has_exponents)
        if not decimal and len(text) > WORTHWHILE and is_explicit:
            column = text if form.repeats == 1 else text.replace(b" ", b"\n")
            arrays = read_numerals(column, 0, commas=False)
            if arrays is not None and len(arrays) == 1 and arrays[0].size == count:
                return arrays[0], locate
        return read_words(self._words(text.decode(), form, count, first), locate, decimal), locate

    def rest(self, right_hand_lines: int) -> list[str]:
        """Return the notes on the lines below the values."""
        last = min(self._line + right_hand_lines, self._ends.size)
        notes = unread(self._data[self._ends[last - 1] + 1 :], last + 1, "below the matrix")
        return [not_used(("the right-hand sides",)), *notes] if right_hand_lines else list(notes)

    def _words(self, text: str, form: _Format, count: int, first: int) -> list[str]:
        """Return the numbers of a section that begins below line `first`."""
        lines = text.replace("\r", "").split("\n")[:-1]
        fields, spare = _fields(lines, form, count)
        words = _TOUCHING_SIGN.sub(r"\1 ", text).split()
        if fields is not None and (not spare or len(words) != count):
            self.notes += [spare_fields(tuple(first + k for k in spare))] if spare else []
            return self._by_fortran_rules(fields, form, first)
        if len(words) != count:  # fields that touch, and are not flush right
            places = range(0, form.repeats * form.width, form.width)
            if not any(line[places.stop :].strip() for line in lines):
                cut = (line[k : k + form.width].strip() for line in lines for k in places)
                words = list(filter(None, cut))
        if len(words) != count:
            raise _damaged(f"from line {first + 1} on there are {len(words)} numbers, not {count}")
        is_shifted = form.letter == "F" and form.decimals
        if is_shifted and any("." not in word and word.strip("-+0") for word in words):
            raise _damaged(
                "the values leave their decimal point to fields that they do not keep to"
            )
        if form.scale and any(re.fullmatch(r"[-+]?[0.]*[1-9][0-9.]*", word) for word in words):
            raise _damaged("the values have a scale factor and no exponent: use an E format")
        return words

    def _by_fortran_rules(
        self, fields: list[re.Match[str]], form: _Format, first: int
    ) -> list[str]:
        words, noted = [], dict[bool, str]()
        for index, match in enumerate(fields):
            sign, digits, exponent = match.groups("")
            shift = 0 if exponent else form.scale
            shift += 0 if "." in digits else form.decimals
            if form.letter == "I":
                words.append(match[0].strip() or "0")
                continue
            words.append(f"{sign}{digits or 0}e{int(exponent or 0) - shift}")
            if not digits or (shift and digits.strip("0.")):
                line, is_usual = (
                    first + 1 + index // form.repeats,
                    form.letter == "F" and bool(digits),
                )
                if is_usual and exponent:
                    raise _damaged(f"a value in line {line} has an exponent, but no decimal point")
                if is_usual not in noted:
                    changed = changed_by_format(line, match[0].strip(), words[-1])
                    noted[is_usual] = implied_point(line) if is_usual else changed
        self.notes += noted.values()
        return words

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


def _fields(
    lines: list[str], form: _Format, count: int
) -> tuple[list[re.Match[str]] | None, list[int]]:
    """Return the fields if each holds a number flush right, and the lines that have more."""
    fields, spare = list[re.Match[str]](), []
    for number, line in enumerate(lines, start=1):
        stop = min(form.repeats, count - len(fields)) * form.width
        cut_short = form.letter != "I" and re.fullmatch(r"\S[0-9.EeDd]", line[stop - 1 : stop + 1])
        if len(line) < stop or cut_short:
            return None, []
        for start in range(0, stop, form.width):
            if (match := _FIELD.fullmatch(line[start : start + form.width])) is None:
                return None, []
            fields.append(match)
        if line[stop:].strip():
            spare.append(number)
    return (fields, spare) if len(fields) == count else (None, [])


def _require_whole_field(text: bytes, form: _Format) -> None:
    """Refuse a last value that has lost the exponent that the others have."""
    words = text[-4 * form.width :].split()[-2:]
    exponents = [re.search(rb"[0-9.][eEdD]?[-+][0-9]{2,}$", word) for word in words]
    if len(words) == 2 and exponents[0] and not exponents[1]:
        raise _damaged("its last number is incomplete")
