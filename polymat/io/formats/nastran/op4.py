"""Reads Nastran's OUTPUT4 files. The binary ones go through pyyeti."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from polymat._support.extras import import_extra
from polymat.errors import FileFormatError
from polymat.io.formats.nastran.op4_text import Stored, read_op4_text
from polymat.io.listings import Listing
from polymat.io.notes import caution
from polymat.io.storage import decode
from polymat.io.variables import Named, Unusable, Variables

_TEXT = re.compile(
    rb"\s*[0-9]+ *[ -][0-9]+ +[0-9]+ +[1-4] ?[A-Za-z].*\n\s*[0-9]+ +[0-9]+ +[0-9]+\s*\n"
)
_SQUARE, _RECTANGULAR, _DIAGONAL, _SYMMETRIC, _IDENTITY = 1, 2, 3, 6, 8


@caution
def unknown_form(form: int) -> str:
    """Word a form of matrix, such as a triangular factor, whose meaning is not applied."""
    return f"it is declared of Nastran's form {form}, and was read as the entries stand"


def is_op4(data: bytes) -> bool:
    """Tell whether the data begin with the header of a matrix: a Fortran record, or two lines."""
    for length in 24, 48:
        marks = length.to_bytes(4, "little"), length.to_bytes(4, "big")
        if data[:4] in marks and data[4 + length : 8 + length] == data[:4]:
            return True
    return bool(_TEXT.match(data[:300]))


def read_op4(data: bytes) -> Named:
    """Return the matrices by name. A name that comes again gets its count: KAA, KAA#2."""
    found: Variables = {}
    for stored in read_op4_text(decode(data)) if _TEXT.match(data[:300]) else _binary(data):
        name = stored.name.upper()
        count = 1 + sum(other.partition("#")[0] == name for other in found)
        found[f"{name}#{count}" if count > 1 else name] = _in_its_form(stored)
    return Named(found)


def _in_its_form(stored: Stored) -> Listing | Unusable:
    listing, form = stored.matrix, stored.form
    if isinstance(listing, Unusable):
        return listing
    height, width = listing.shape
    if form == _IDENTITY and not listing.values.size and width in (1, height):
        places = np.arange(height)
        return Listing(places, places, np.ones(height), (height, height))
    listing = replace(listing, is_single=bool(stored.number_type % 2))
    if form == _DIAGONAL and width == 1:
        return replace(listing, columns=listing.rows, shape=(height, height))
    if form == _SYMMETRIC:
        return replace(listing, one_half="fill")
    is_diagonal = not listing.sides()
    is_identity = is_diagonal and listing.values.size == height and (listing.values == 1).all()
    fits = {_SQUARE: True, _RECTANGULAR: True, _DIAGONAL: is_diagonal, _IDENTITY: is_identity}
    return listing if fits.get(form) else listing.noting(unknown_form(form))


def _binary(data: bytes) -> Iterator[Stored]:
    with np.printoptions():  # importing pyyeti switches NumPy to the printing of version 1.13
        op4 = import_extra("pyyeti.nastran.op4", "nastran")
    _require_whole_records(data)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrices.op4")  # pyyeti takes only a path
        path.write_bytes(data)
        try:
            with warnings.catch_warnings(action="ignore"):
                warnings.filterwarnings("error", "Premature end")
                loaded = op4.OP4().listload(str(path), sparse=True)
        except Exception as error:  # it reports damage through many unrelated types
            raise _damaged(f"{error!s:.80}") from None
    for name, matrix, form, number_type in zip(*loaded, strict=True):
        yield Stored(name, Listing.of_array(matrix), form, number_type)


def _require_whole_records(data: bytes) -> None:
    """Refuse bytes outside Fortran's records, each of which stands between two of its length."""
    start, is_little = 0, data[:1] != b"\0"
    while start < len(data):
        mark = data[start : start + 4]
        stop = start + 8 + int.from_bytes(mark, "little" if is_little else "big")
        if data[stop - 4 : stop] != mark or stop == start + 8:
            raise _damaged(f"there is no whole record at byte {start}")
        start = stop


def _damaged(reason: str) -> FileFormatError:
    return FileFormatError(f"the OP4 file is damaged or cut short ({reason})")
