"""Reads the text files of GNU Octave, which ``save`` writes by default.

Each variable is a few lines of ``# key: value`` and then its numbers. A cell array, a structure
or a function is followed by the variables that it holds.
"""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from polymat.errors import FileFormatError, NonFiniteError
from polymat.fields import Array
from polymat.io.listings import Listing
from polymat.io.notes import unread
from polymat.io.numerals.columns import as_doubles, combined, positions, read_columns, read_words
from polymat.io.variables import MAX_DEPTH, Named, Unusable

_RECORD = re.compile(rb"^[#%] name: *(.*?)\r?\n[#%] type: *(?:global )?(.*?)\r?$", re.MULTILINE)
_HALF_A_HEAD = re.compile(rb"\n[#%] (?:name|type):")
_KEYS = re.compile(rb"(?:\s*\n[#%][^\n]*)*")
_NUMERIC = re.compile(
    r"(?P<sparse>sparse )?(?P<single>float )?(?P<complex>complex )?(?P<whole>u?int[0-9]+ |bool ?)?"
    r"(?P<diagonal>diagonal )?(?:matrix|scalar|(?<=bool))"
)
_NOT_FINITE = re.compile(rb"Inf|NaN|NA")
_PAIRS = bytes.maketrans(b"(,)", b"   ")


class _Record(NamedTuple):
    name: str
    kind: str
    body: bytes
    line: int

    def number(self, key: str) -> int | None:
        found = re.search(rb"^[#%%] %b: *([0-9]{1,12})\s*$" % key.encode(), self.body, re.MULTILINE)
        return int(found[1]) if found else None

    def fail(self, reason: str) -> FileFormatError:
        return FileFormatError(
            f"the Octave file is damaged or cut short: "
            f"{self.name[:30]!r} at line {self.line} {reason}"
        )

    def contents(self) -> tuple[list[int], int]:
        """Return the shape, and the offset of the line end after which the numbers begin."""
        keys = _KEYS.match(self.body)
        start = keys.end() if keys else 0
        if self.number("ndims") is None:
            rows, columns = self.number("rows"), self.number("columns")
            if rows is not None and columns is not None:
                return [rows, columns], start
            if "matrix" in self.kind or self.kind == "cell":
                raise self.fail("has no sizes")
            return [1, 1], start
        sizes = re.compile(rb"\s*\n((?: +[0-9]{1,12}){2,32}) *\r?$", re.M).match(self.body, start)
        if sizes is None:
            raise self.fail("has no sizes")
        return list(map(int, sizes[1].split())), sizes.end()


def is_octave(data: bytes) -> bool:
    """Tell whether text declares a variable near its start."""
    return bool(_RECORD.search(data[:2000]))


def read_octave(data: bytes, decimal: bool) -> Named:
    """Return the variables by name."""
    records = _records(data)
    pairs = [(record.name, _value(record, records, decimal, depth=0)) for record in records]
    first = _RECORD.search(data)
    return Named.of(pairs, unread(data[: first.start() if first else 0], 1, "at the top", b"#%"))


def _records(data: bytes) -> Iterator[_Record]:
    heads = list(_RECORD.finditer(data))
    stops, line, passed = [*(head.start() for head in heads[1:]), len(data)], 1, 0
    for head, stop in zip(heads, stops, strict=True):
        line, passed = line + data.count(b"\n", passed, head.start()), head.start()
        yield _Record(
            head[1].decode().strip(), head[2].decode().strip(), data[head.end() : stop], line
        )


def _value(record: _Record, following: Iterator[_Record], decimal: bool, depth: int) -> Any:
    if _HALF_A_HEAD.search(record.body):
        raise record.fail("is followed by a variable without a name or a type")
    if record.kind == "null_matrix":
        return np.zeros((0, 0))
    if numeric := _NUMERIC.fullmatch(record.kind):
        if _NOT_FINITE.search(record.body):
            return Unusable("with NaN or Inf", may_be_matrix=True)
        try:
            return _numbers(record, numeric, decimal)
        except NonFiniteError:
            return Unusable("beyond the range of doubles", may_be_matrix=True)
    if record.kind == "cell":
        count = math.prod(record.contents()[0])
    else:
        count = 0 if "string" in record.kind else record.number("length") or 0
    if record.kind in ("cell", "scalar struct") and _has_numbers(record):
        raise record.fail("has lines that belong to none of its members")
    if depth > 50:
        raise record.fail("is nested too deeply")
    members: list[tuple[str, Any]] = []
    while len(members) < count:
        if (member := next(following, None)) is None:
            raise record.fail("is incomplete")
        members.append((member.name, _value(member, following, decimal, depth + 1)))
    if depth < MAX_DEPTH and record.kind == "scalar struct":
        if len(dict(members)) < count:
            raise record.fail("has a field twice")
        return dict(members)
    if depth < MAX_DEPTH and record.kind == "cell" and count == max(record.contents()[0]):
        return [value for _, value in members]
    return Unusable(f"of the type {record.kind[:30]!r}", may_be_matrix="matrix" in record.kind)


def _has_numbers(record: _Record) -> bool:
    return bool(unread(record.body[record.contents()[1] :], 0, "", b"#%"))


def _numbers(record: _Record, kind: re.Match[str], decimal: bool) -> Any:
    shape, start = record.contents()
    parts, body = 2 if kind["complex"] else 1, record.body[start:]
    body = body.translate(_PAIRS) if kind["complex"] else body
    line = record.line + 1 + record.body.count(b"\n", 0, start)

    def values(arrays: list[Array]) -> Array:
        arrays = [array.astype(object) if decimal else array for array in arrays]
        numbers = as_doubles(combined(arrays), bool(kind["whole"]))
        if kind["single"] and not decimal:
            with np.errstate(over="ignore"):
                return numbers.astype(np.complex64 if kind["complex"] else np.float32)
        return numbers

    if kind["sparse"]:
        arrays, locate = read_columns(body, 0, 2 + parts, decimal, line)
        if len(shape) != 2 or arrays[0].size != record.number("nnz"):
            raise record.fail("has another number of entries than it announces")
        rows, columns = (positions(arrays[axis], shape[axis], locate) for axis in (0, 1))
        return Listing(rows, columns, values(arrays[2:]), (shape[0], shape[1]))
    words = body.decode().split()
    if len(words) != parts * (min(shape) if kind["diagonal"] else math.prod(shape)):
        raise record.fail("has numbers that do not fill its shape")
    numbers = read_words(words, lambda _: f"{record.name[:30]!r} at line {record.line}", decimal)
    entries = values([numbers[k::parts] for k in range(parts)])
    if kind["diagonal"]:
        places = np.arange(entries.size)
        return Listing(places, places, entries, (shape[0], shape[1]))
    if not entries.size and (len(shape) > 2 or max(shape) > 2**31):
        return Unusable("empty")
    return entries.reshape(shape, order="C" if record.number("ndims") is None else "F")
