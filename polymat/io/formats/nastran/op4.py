"""Reads Nastran's OUTPUT4 files, binary or text, through pyyeti."""

import re
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from polymat._support.extras import import_extra
from polymat.errors import FileFormatError
from polymat.io.listings import Listing
from polymat.io.variables import Variables

_TEXT = re.compile(
    rb" *[0-9]+ *[ -][0-9]+ +[0-9]+ +[1-4] ?[A-Za-z].*\n *[0-9]+ +[0-9]+ +[0-9]+\s*\n"
)
_DIAGONAL, _SYMMETRIC = 3, 6


def is_op4(data: bytes) -> bool:
    """Tell whether the data begin with the header of a matrix: a Fortran record, or two lines."""
    for length in 24, 48:
        marks = length.to_bytes(4, "little"), length.to_bytes(4, "big")
        if data[:4] in marks and data[4 + length : 8 + length] == data[:4]:
            return True
    return bool(_TEXT.match(data[:300]))


def read_op4(data: bytes) -> Variables:
    """Return the matrices by name. A name that comes again gets its count: KAA, KAA#2."""
    with np.printoptions():  # importing pyyeti switches NumPy to the printing of version 1.13
        op4 = import_extra("pyyeti.nastran.op4", "nastran")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrices.op4")  # pyyeti takes only a path
        path.write_bytes(data)
        try:
            with warnings.catch_warnings(action="ignore"):
                warnings.filterwarnings("error", "Premature end")
                loaded = op4.OP4().listload(str(path), sparse=True)
        except Exception as error:  # it reports damage through many unrelated types
            raise FileFormatError(f"the OP4 file is damaged or cut short ({error!s:.80})") from None
    found: Variables = {}
    for name, matrix, form, number_type in zip(*loaded, strict=True):
        listing = Listing.of_array(matrix)
        if form == _DIAGONAL and listing.shape[1] == 1:
            listing = replace(listing, columns=listing.rows, shape=(listing.shape[0],) * 2)
        elif form == _SYMMETRIC:
            listing = replace(listing, one_half="fill")
        listing = replace(listing, is_single=bool(number_type % 2))
        count = 1 + sum(other.partition("#")[0] == name.upper() for other in found)
        found[f"{name.upper()}#{count}" if count > 1 else name.upper()] = listing
    return found
