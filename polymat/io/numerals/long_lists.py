"""Reads long lists of plain numbers at the speed of SciPy's Matrix Market parser.

That parser stops at the first character that it does not expect, and so reads ``1,5`` and
``1-100`` as 1. The text is therefore checked first. Without its digits a file has only a few
different lines, its *forms*, and each of these is checked once. They also tell where the numbers
of each line are.
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from polymat.fields import Array
from polymat.io.numerals.fixed_fields import WORD, coordinates, first_reals, items, word_values

WORTHWHILE = 4096
"""Below so many bytes, the general readers are as quick."""

_CHUNK = 2**20  # the work on a piece stays in the cache
_MAX_FORMS, _MAX_FORM_LENGTH = 200, 256
_AFTER_DIGIT = 128
_NUMBER = r"([-+]?(?:0\.?0?|\.0)(?:[eEdD][-+]?0)?)"
_ONE_PER_LINE = bytes.maketrans(b" \t\r,EdD", b"\n\n\n\neee")
_LAST_BYTES = np.array([2**64 - 256 ** (WORD - count) for count in range(WORD + 1)], np.uint64)


class _Lines(NamedTuple):
    """The lines of a piece that are not blank. Its *marks* are the characters other than digits."""

    forms: list[str]  # the different lines, in which each run of digits is one 0
    kinds: Array  # the form of each line
    firsts: Array  # the number of the first mark of each line
    offsets: Array  # where each mark is

    def per_line(self, of_forms: list[int]) -> Array | int:
        return of_forms[0] if len(set(of_forms)) == 1 else np.take(of_forms, self.kinds)

    def marks(self, places: list[int]) -> Array:
        """Return the number of each line's first mark from a place in its form on."""
        counts = [x - form.count("0", 0, x) for form, x in zip(self.forms, places, strict=True)]
        return np.asarray(self.firsts + self.per_line(counts))


def _spelled(code: int) -> str:
    """Return a mark, after a 0 for the digits that stand before it."""
    return f"0{chr(code - _AFTER_DIGIT)}" if code >= _AFTER_DIGIT else chr(code)


def _lines(codes: Array) -> _Lines | None:
    """Sort the lines by their forms. The text begins and ends with a line feed."""
    if codes.max() >= _AFTER_DIGIT:
        return None
    is_mark = codes - 48 > 9
    offsets = np.flatnonzero(is_mark)
    marked = codes.copy()
    marked[1:] += (~is_mark[:-1]).view(np.uint8) * np.uint8(_AFTER_DIGIT)
    skeleton = np.zeros(offsets.size + _MAX_FORM_LENGTH + WORD, np.uint8)
    marked.take(offsets, out=skeleton[: offsets.size], mode="wrap")
    ends = np.flatnonzero(skeleton & (_AFTER_DIGIT - 1) == 10)
    firsts, words = ends[:-1] + 1, items(skeleton, "<u8")
    forms, kinds = list[str](), np.full(firsts.size, -1)
    pending, starts = np.arange(firsts.size), firsts
    found = [words[starts]]  # the first words of the pending lines, as far as they were needed
    for _ in range(_MAX_FORMS):
        line = skeleton[starts[0] : ends[pending[0] + 1] + 1].tobytes()
        if len(line) > _MAX_FORM_LENGTH:
            return None
        differs = np.zeros(starts.size, bool)
        for index, offset in enumerate(range(0, len(line), WORD)):
            if index == len(found):
                found.append(words[starts + offset])
            piece = line[offset : offset + WORD]
            differs |= found[index] & (256 ** len(piece) - 1) != int.from_bytes(piece, "little")
        form = "".join(map(_spelled, line))
        is_blank = not form.strip(" \t\r\n")
        kinds[pending] = -1 if is_blank else len(forms)  # those that differ are set again later
        forms += [] if is_blank else [form]
        if not (others := np.flatnonzero(differs)).size:
            kept = kinds >= 0 if kinds.min() < 0 else slice(None)
            return _Lines(forms, kinds[kept], firsts[kept], offsets)
        pending, starts, *found = (x.take(others) for x in (pending, starts, *found))
    return None


def read_numerals(data: bytes, start: int, *, commas: bool) -> list[Array] | None:
    """Return the columns of the table from a line's start on, or None unless it is plain.

    Plain lines have equally many numbers within the range of doubles, set apart by spaces or, if
    `commas` allows it, all by commas. A column that is written as integers is returned as such.
    """
    cuts, pieces, pattern = [start], [], None
    while cuts[-1] < len(data):
        cuts.append(data.find(b"\n", cuts[-1] + _CHUNK) + 1 or len(data))
    for first, last in pairwise(cuts):
        ending = b"" if data[last - 1] == 10 else b"\n"
        text = bytearray().join([b" " * WORD + b"\n", memoryview(data)[first:last], ending])
        if (lines := _lines(np.frombuffer(text, np.uint8)[WORD:])) is None:
            return None
        if lines.forms:
            pattern = pattern or _pattern(lines.forms[0], commas)
            matches = [match for form in lines.forms if (match := pattern.fullmatch(form))]
            columns = _columns(text, lines, matches) if len(matches) == len(lines.forms) else None
            if columns is None:
                return None
            pieces.append(columns)
    return [np.concatenate(parts) for parts in zip(*pieces, strict=True)] or None


def _pattern(form: str, commas: bool) -> re.Pattern[str]:
    """Return the pattern of the lines that have as many numbers, set apart in the same way."""
    separator = "[ \t]*,[ \t]*" if commas and "," in form else "[ \t]+"
    numbers = [_NUMBER] * max(len(form.replace(",", " ").split()), 1)
    return re.compile(f"[ \t]*{separator.join(numbers)}[ \t]*\r?\n")


def _columns(text: bytearray, lines: _Lines, matches: list[re.Match[str]]) -> list[Array] | None:
    groups = range(1, len(matches[0].groups()) + 1)
    is_whole = [all(match[group].lstrip("+-") == "0" for match in matches) for group in groups]
    count = lines.kinds.size
    as_it_stands = is_whole == [True, True, False] and not re.search(
        "[,dD]|(?<![eE])[+]", "".join(lines.forms)
    )
    if as_it_stands and (columns := coordinates(memoryview(text)[WORD + 1 :], count)):
        return columns if _are_in_range(columns[2], text, lines) else None
    if all(is_whole[:-1]):
        found = [_integers(text, lines, matches, x) for x in groups if is_whole[x - 1]]
        columns = [column for column in found if column is not None]
        if len(columns) == len(found):
            if is_whole[-1]:
                return columns
            if (last := _last_reals(text, lines, matches)) is not None:
                return [*columns, last] if _are_in_range(last, text, lines) else None
    numbers = first_reals(text.translate(_ONE_PER_LINE, b"+"), count * len(groups))
    columns = list(numbers.reshape(-1, len(groups)).T)
    for index, column in enumerate(columns):
        if max(column.max(), -column.min()) >= (2**53 if is_whole[index] else np.inf):
            return None
        if is_whole[index]:
            columns[index] = column.astype(np.int64)
        elif not column.all() and _may_underflow(text):
            return None
    return columns


def _integers(
    text: bytearray, lines: _Lines, matches: list[re.Match[str]], group: int
) -> Array | None:
    """Return a column of integers, or None if one is longer than a word."""
    after = lines.marks([match.end(group) for match in matches])
    stops = lines.offsets.take(after)
    lengths = stops - lines.offsets.take(after - 1) - 1
    if (longest := lengths.max()) > WORD:
        return None
    # The offsets do not count the word of blanks before the text, so each word ends at its stop.
    if longest == 1:
        values = np.frombuffer(text, np.uint8)[WORD - 1 :].take(stops).astype(np.int32) - 48
    else:
        values = word_values(items(text, "<u8")[stops] & _LAST_BYTES.take(lengths))
    signs = [-1 if match[group][0] == "-" else 1 for match in matches]
    return values * lines.per_line(signs) if -1 in signs else values


def _last_reals(text: bytearray, lines: _Lines, matches: list[re.Match[str]]) -> Array | None:
    """Return the last column, or None if there are blank lines between the others.

    The line feeds of a copy move to just before these numbers, so that SciPy reads no others.
    """
    group = len(matches[0].groups())
    starts = [match.start(group) + (match[group][0] == "+") for match in matches]
    before = lines.offsets.take(lines.marks(starts) - 1)
    lasts = lines.marks([len(form) - 1 for form in lines.forms])
    if (lines.firsts[1:] - lasts[:-1] > 1).any():
        return None
    is_fortran = any("d" in form.lower() for form in lines.forms)
    copy = text.replace(b"D", b"e").replace(b"d", b"e") if is_fortran else text
    codes = np.frombuffer(copy, np.uint8)[WORD:].copy()
    codes[lines.offsets.take(lasts[:-1])] = ord(" ")
    codes[before] = ord("\n")
    return first_reals(codes[before[0] + 1 :], lines.kinds.size)


def _are_in_range(values: Array, text: bytearray, lines: _Lines) -> bool:
    """Tell whether no number, of which each line has one, was turned into infinity or zero."""
    zeros = np.flatnonzero(values == 0)
    # Only a negative exponent or a very long line can hide a small number.
    is_small = np.array([bool(re.search("[eEdD]-", form)) for form in lines.forms])
    feeds = np.append(lines.firsts, lines.offsets.size) - 1
    lengths = lines.offsets[feeds[zeros + 1]] - lines.offsets[feeds[zeros]]
    may_be_small = (is_small[lines.kinds[zeros]] | (lengths > 200)).any()
    return not np.isinf(values).any() and not (may_be_small and _may_underflow(text))


def _may_underflow(text: bytearray) -> bool:
    """Tell whether a zero may stand for a number that is too small for a double."""
    if b"0" * 200 in text:
        return True
    letters = (x for x in (b"e", b"E", b"d", b"D") if x in text)
    return any(re.search(x + rb"-0*+[0-9]{3}", text) for x in letters)
