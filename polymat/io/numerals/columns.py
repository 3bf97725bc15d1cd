"""Reads lines of indices and values, as Matrix Market and Octave list them."""

import re
from typing import NamedTuple

import numpy as np

from polymat.errors import FileFormatError
from polymat.fields import Array
from polymat.fields.gaussian import GaussianRational
from polymat.io.numerals.cells import Locate, read_cells
from polymat.io.numerals.long_lists import WORTHWHILE, read_numerals

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_FORTRAN = str.maketrans("dD−", "ee-")
# Fortran leaves out the letter before an exponent of three digits, and Nastran before any.
_BARE_EXPONENT = re.compile(r"(?<=[0-9.])(?=[-+][0-9]+$)")


class Columns(NamedTuple):
    """The numbers in each place of the lines, and where each line is."""

    arrays: list[Array]
    locate: Locate


def read_words(words: list[str], locate: Locate, decimal: bool, bare: int | None = 3) -> Array:
    """Return real numbers. An exponent of `bare` digits, or of any if None, needs no letter."""
    if not all(map(_NUMBER.fullmatch, words)):
        given, words = words, [word.translate(_FORTRAN) for word in words]
        for index, word in enumerate(words):
            if _NUMBER.fullmatch(word):
                continue
            match = _BARE_EXPONENT.search(word) if "." in word else None
            if match and bare in (None, len(word) - match.start() - 1):
                words[index] = f"{word[: match.start()]}e{word[match.start() :]}"
            if not _NUMBER.fullmatch(words[index]):
                raise FileFormatError(
                    f"{locate(index)}: {given[index][:30]!r} is not a finite number like -1.5e3"
                )
    return np.asarray(read_cells(words, locate, decimal))


def as_doubles(values: Array, decimal: bool) -> Array:
    """Return real numbers that happen to be whole as doubles, unless exact ones are wanted."""
    return values.astype(np.float64) if values.dtype.kind == "i" and not decimal else values


def combined(parts: list[Array]) -> Array:
    """Return the numbers with these real and, if there are two, imaginary parts."""
    if len(parts) == 1:
        return parts[0]
    if any(part.dtype.kind == "O" for part in parts):
        return np.frompyfunc(GaussianRational, 2, 1)(*(part.astype(object) for part in parts))
    return parts[0] + 1j * parts[1]


def read_columns(data: bytes, start: int, width: int, decimal: bool, line: int) -> Columns:
    """Read lines of `width` numbers from an offset on, which begins the line of that number."""

    def lines() -> list[tuple[int, str]]:
        numbered = enumerate(data[start:].decode().split("\n"), line)
        return [(number, text) for number, text in numbered if text.lstrip()[:1] not in "%#"]

    if not decimal and len(data) - start > WORTHWHILE:
        arrays = read_numerals(data, start, commas=False)
        if arrays is not None and len(arrays) == width:
            return Columns(arrays, lambda index: f"line {lines()[index][0]}")
    kept, words = lines(), []
    for number, text in kept:
        if len(row := text.split()) != width:
            raise FileFormatError(f"line {number}: expected {width} numbers, not {text[:60]!r}")
        words += row

    def locate(index: int) -> str:
        return f"line {kept[index][0]}"

    return Columns([read_words(words[k::width], locate, decimal) for k in range(width)], locate)


def last_numerals(entries: bytes) -> tuple[str, ...]:
    """Return the last number of the last few lines, as it is spelled."""
    lines = entries[-1500:].splitlines()[len(entries) > 1500 :]
    kept = (line for line in lines if line.lstrip()[:1] not in b"%#")
    return tuple(line.split()[-1].decode(errors="replace") for line in kept)


def whole_numbers(column: Array) -> Array | None:
    """Return numbers as integers, or None unless all are whole and of a modest size."""
    if column.dtype.kind == "i":
        return (
            column if not column.size or -(2**40) < column.min() <= column.max() < 2**40 else None
        )
    if column.dtype.kind == "O":
        exact = list(map(GaussianRational.of, column))
        if any(x.imag or x.real.denominator != 1 or abs(x.real) >= 2**40 for x in exact):
            return None
        return np.array([int(x.real) for x in exact], np.int64)
    if (abs(column) >= 2**40).any() or (column != np.round(column.real)).any():
        return None
    return column.real.astype(np.int64)


def positions(column: Array, size: int, locate: Locate) -> Array:
    """Return indices from 1 to `size` as positions from 0."""

    def fits(part: Array) -> bool:
        whole = whole_numbers(part)
        return whole is not None and (not whole.size or 1 <= whole.min() <= whole.max() <= size)

    if not fits(column):
        good, bad = 0, column.size
        while bad - good > 1:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if fits(column[good:middle]) else (good, middle)
        raise FileFormatError(f"{locate(good)}: a number there is no index from 1 to {size}")
    return np.asarray(whole_numbers(column)) - 1
