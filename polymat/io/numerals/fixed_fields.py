"""Reads many numbers whose places in a text are known: integers in NumPy, reals through SciPy.

Fortran's formats put each number in a field of fixed width. The readers of such fields check
every character, and return None unless all fields are laid out alike.
"""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from polymat.fields import Array

WORD = 8
"""So many characters are handled as one integer. The first of them is its lowest byte."""

_EACH = 0x0101010101010101
_BLANKS = ord(" ") * _EACH
_PIECE = 2**15
_REAL = re.compile(rb" *?([ -])[0-9]+(\.)[0-9]*([EeDd])[-+](0?)[0-9]{2}")


def items(data: Any, kind: str) -> Array:
    """Return a view with an item of this type at every byte of the data."""
    return np.ndarray(max(len(data) - np.dtype(kind).itemsize + 1, 0), kind, data, strides=(1,))


def word_values(words: Array) -> Array:
    """Return the numbers that words of digits spell. A blank or a zero byte counts as 0."""
    words = words & (0x0F * _EACH)
    for bits, mask in (8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF):
        words *= 1 + (10 ** (bits // 8) << bits)  # joins neighbouring groups of digits
        words >>= bits
        words &= mask
    return words.astype(np.int32)


def _parsed(header: str, lines: Any) -> Any:
    """Hand lines to SciPy's parser. They must have been checked, which it does not do."""
    from scipy.io import mmread

    text = b"".join([f"%%MatrixMarket matrix {header}\n".encode(), lines])
    return mmread(io.BytesIO(text), spmatrix=False)


def first_reals(lines: Any, count: int) -> Array:
    """Return the number at the start of each line."""
    return np.asarray(_parsed(f"array real general\n{count} 1", lines)).ravel()


def coordinates(lines: Any, count: int) -> list[Array] | None:
    """Return the columns of two integers and a real, or None unless those are positive int32."""
    try:
        found = _parsed(f"coordinate real general\n{2**31 - 1} {2**31 - 1} {count}", lines)
    except (ValueError, OverflowError):
        return None
    return [found.row + 1, found.col + 1, found.data]


def _pieces(starts: Array) -> Iterator[Array]:
    return (starts[first : first + _PIECE] for first in range(0, starts.size, _PIECE))


def are_blank(data: bytes, starts: Array, width: int) -> bool:
    """Tell whether fields hold only blanks."""
    if not width:
        return True
    fields = items(data, f"V{width}")[starts].tobytes()
    return fields == b" " * len(fields)


def field_integers(data: bytes, starts: Array, width: int) -> Array | None:
    """Return the unsigned integers of up to eight digits that end with their fields."""
    span = width + -width % WORD  # whole words, of which the first may begin before the field
    if not starts.size or starts[0] + width < span:
        return None
    outside, parts = 256 ** (span - width) - 1, []
    for piece in _pieces(starts):
        fields = items(data, f"V{span}")[piece + (width - span)].view("<u8").reshape(piece.size, -1)
        if outside:
            fields[:, 0] = (fields[:, 0] | outside) ^ (outside & ~_BLANKS)
        words = np.ascontiguousarray(fields[:, -1])
        codes = words.view(np.uint8)
        is_digit = codes - 48 <= 9
        # Blanks come first and a digit last, so the mask of a word's digits is a run of high bits.
        masks = is_digit.view("<u8") * 0xFF
        is_plain = (is_digit | (codes == 32)).all() and masks.all() and not (~masks & -masks).any()
        if not is_plain or (fields[:, :-1] != _BLANKS).any():
            return None
        parts.append(word_values(words))
    return np.concatenate(parts)


def field_reals(data: bytes, starts: Array, width: int) -> Array | None:
    """Return numbers of an E or D format, with exponents below 100. A byte must follow each."""
    first = _REAL.fullmatch(data[starts[0] : starts[0] + width]) if starts.size else None
    if first is None:
        return None
    sign, letter = first.start(1), first.start(3)
    # Each column holds a character from `low` to `low + span`: a digit, or that of the first field.
    low = np.frombuffer(re.sub(b"[0-9]", b"0", first[0]) + b"\0", np.uint8).copy()
    span = np.where(low == ord("0"), 9, 0).astype(np.uint8)
    span[[sign, letter + 1, width]], span[first.start(4) : first.end(4)] = 255, 0
    low, span, parts = np.tile(low, _PIECE), np.tile(span, _PIECE), []
    for piece in _pieces(starts):
        codes = items(data, f"V{width + 1}")[piece].view(np.uint8)
        fields = codes.reshape(-1, width + 1)
        if (
            (codes - low[: codes.size] > span[: codes.size]).any()
            or fields[:, sign].tobytes().translate(None, b" -")
            or fields[:, letter + 1].tobytes().translate(None, b"+-")
        ):
            return None
        fields[:, letter], fields[:, width] = ord("e"), ord("\n")
        parts.append(first_reals(codes, piece.size))
    return np.concatenate(parts)


def line_ends(data: bytes) -> Array:
    """Return the offsets of the line feeds."""
    codes, step = np.frombuffer(data, np.uint8), 2**19
    return np.concatenate(
        [np.flatnonzero(codes[k : k + step] == 10) + k for k in range(0, codes.size, step)]
    )
