"""Reads sparse matrices as PETSc prints them for MATLAB, and as SciPy's ``print`` does."""

import re

from polymat.errors import FileFormatError
from polymat.io.listings import Listing
from polymat.io.notes import unread
from polymat.io.numerals.columns import (
    as_doubles,
    combined,
    last_numerals,
    positions,
    read_columns,
    whole_numbers,
)
from polymat.io.variables import Named

_PETSC_HEAD = re.compile(
    rb"^% *Size *= *([0-9]{1,12}) +([0-9]{1,12})\s*\n% *Nonzeros *= *([0-9]{1,12})\s*\n"
    rb"zzz *= *zeros\(([0-9]{1,12}), *([34])\);\s*\nzzz *= *\[[ \t\r]*\n",
    re.MULTILINE,
)
_PETSC_END = re.compile(rb"\];\s*(\w+) *= *spconvert\(zzz\);")
_SCIPY_HEAD = re.compile(
    rb"<[\w ']{1,80}\s+with ([0-9]{1,12}) stored elements[\w ()]{0,60}? and shape "
    rb"\(([0-9]{1,12}), ([0-9]{1,12})\)>\s*(?:Coords\s+Values|\Z)"
)
_SCIPY_ENTRY = re.compile(rb"^[ \t]*\(([0-9]+), +([0-9]+)\)[ \t]+(?=[-+.0-9(])", re.MULTILINE)
_COMPLEX = re.compile(rb"\(([^()\n]+?)(?<![eE])([-+][^()\n]+)j\)|(\S+)j")


def is_petsc(data: bytes) -> bool:
    """Tell whether text begins with a matrix in PETSc's format ASCII_MATLAB."""
    return bool(_PETSC_HEAD.search(data[:2000]))


def read_petsc(data: bytes, decimal: bool) -> Named:
    """Return the matrices by name."""
    matrices, notes, passed, line = [], list[str](), 0, 1
    while head := _PETSC_HEAD.search(data, passed):
        notes += unread(data[passed : head.start()], line, "above a matrix", b"%")
        line += data.count(b"\n", passed, head.end())
        height, width, count, again, numbers = map(int, head.groups())
        if (end := _PETSC_END.search(data, head.end())) is None:
            raise FileFormatError(
                "PETSc's printout is cut short: the line with spconvert is missing"
            )
        body = data[head.end() : end.start()]
        arrays, locate = read_columns(body, 0, numbers, decimal, line)
        # PETSc adds a zero in the last corner, where that is needed to give the size.
        if again != arrays[0].size or again - count not in (0, 1):
            raise FileFormatError(
                f"PETSc's printout announces {count} and {again} entries, but has {arrays[0].size}"
            )
        rows, columns = positions(arrays[0], height, locate), positions(arrays[1], width, locate)
        values = as_doubles(combined(arrays[2:]), decimal)
        listing = Listing(rows, columns, values, (height, width), numerals=last_numerals(body))
        matrices.append((end[1].decode(), listing))
        line, passed = line + data.count(b"\n", head.end(), end.end()), end.end()
    return Named.of(matrices, [*notes, *unread(data[passed:], line, "below the matrices", b"%")])


def is_scipy(data: bytes) -> bool:
    """Tell whether text has the header or an entry of a printed sparse array near its start."""
    head = data[:1000]
    return bool(_SCIPY_HEAD.search(head) or (_SCIPY_ENTRY.search(head) and b"[" not in head))


def read_scipy(data: bytes, decimal: bool) -> Listing:
    """Return the entries. Older versions of SciPy do not print the shape."""
    head = _SCIPY_HEAD.search(data[:1000])
    first = head or _SCIPY_ENTRY.search(data)
    assert first is not None
    if re.search(rb"[0-9] *, *[0-9]", data[: first.start()]):
        raise FileFormatError("SciPy's printout is damaged: its first position is not like (0, 1)")
    notes = unread(data[: first.start()], 1, "above the entries", b"#")
    start = head.end() if head else first.start()
    if re.search(rb"(?m)^\s*:\s+:\s*$", data):
        raise FileFormatError(
            "SciPy has left entries out of this printout: save the matrix with "
            "scipy.sparse.save_npz or scipy.io.mmwrite"
        )
    line = 1 + data.count(b"\n", 0, start)
    body = _SCIPY_ENTRY.sub(rb"\1 \2 ", data[start:])
    body, pairs = _COMPLEX.subn(lambda x: b"%b %b" % (x[1] or b"0", x[2] or x[3]), body)
    arrays, locate = read_columns(body, 0, 4 if pairs else 3, decimal, line)
    rows, columns = map(whole_numbers, arrays[:2])
    if rows is None or columns is None or min(rows.min(initial=0), columns.min(initial=0)) < 0:
        raise FileFormatError("SciPy's printout is damaged: a position is no pair of indices")
    values = combined(arrays[2:])
    if head is None:
        shape = int(rows.max()) + 1, int(columns.max()) + 1
        return Listing(rows, columns, values, shape, is_open=True, first_index=0, notes=notes)
    count, height, width = map(int, head.groups())
    if count != values.size:
        raise FileFormatError(f"the header announces {count} entries, but there are {values.size}")
    rows, columns = positions(rows + 1, height, locate), positions(columns + 1, width, locate)
    return Listing(rows, columns, values, (height, width), notes=notes)
