"""Reads the DMIG entries of Nastran's punch and bulk data files, in all three field formats.

pyyeti's reader makes each matrix dense, and opens whatever files the text includes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from polymat._support.notes import note
from polymat.errors import FileFormatError
from polymat.fields import Array
from polymat.io.formats.nastran.punch import Terms, read_punched
from polymat.io.listings import DIRECTIONS, Listing, with_symmetry
from polymat.io.notes import caution, listed, unread, unread_text
from polymat.io.numerals.columns import as_doubles, combined, read_words
from polymat.io.numerals.long_lists import WORTHWHILE
from polymat.io.variables import Named, Unusable

_START = re.compile(rb"^DMIG?\*?[ \t,]+[A-Z]\w{0,7}[ \t,]+[0-9]", re.MULTILINE | re.IGNORECASE)
_RECTANGULAR, _SYMMETRIC, _NUMBERED = 2, 6, 9
# Those of INCLUDE and PARAM that matter have a note of their own.
_INERT = re.compile(
    r"GRID|[SE]POINT|CORD[12][RCS]|PLOTEL|EXTRN|(SE)?[ABCQ]SET1?|EIG[RC]L?|DTI|PARAM|INCLUDE.*"
)
_NOT_APPLIED = {
    r"^INCLUDE\b": "the files that it includes",
    r"^PARAM\*?[ \t,]+(WTMASS|C[KMB][123]|G|ALPHA[12])\b": "PARAM factors, such as WTMASS,",
    r"^ *[KMB]4?2(GG|PP) *=.*[*,+]": "the sums and factors of K2GG and its like",
}


@caution
def not_applied(what: str) -> str:
    """Word what Nastran would add to the matrices, or multiply them by."""
    return f"{what} are not applied"


@note
def geometry_entries(names: tuple[str, ...]) -> str:
    """Word the entries that add nothing to a matrix."""
    return f"only DMIG entries are read, and not {listed(names)}"


@caution
def other_entries(names: tuple[str, ...]) -> str:
    """Word the entries that may add to a matrix, or constrain it."""
    return f"only DMIG entries are read: the model lacks whatever {listed(names)} would add"


@caution
def outside_the_fields(line: int, text: str) -> str:
    """Word the first text that stands where a DMIG entry has no field."""
    return f"text outside the fields of DMIG was not read, first at line {line}: {text!r}"


@note
def control_section(last_line: int) -> str:
    """Word the lines above the bulk data."""
    return f"lines 1 to {last_line}, down to BEGIN BULK, were not read"


@dataclass
class _Skipped:
    """What a file holds beside its DMIG entries."""

    lines: dict[str, int] = field(default_factory=dict)  # the first of each kind of entry
    dmi: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, number: int, line: str, mark: str) -> None:
        if re.match(r"\s*BEGIN\s+BULK\s*$", line):
            self.notes += [control_section(number)] if self.lines else []
            self.lines.clear()
        elif mark.rstrip("* ") == "DMI":
            self.dmi += re.findall(r"^\s*DMI\*?[\s,]+(\w{1,8})", line)
        else:
            self.lines.setdefault(mark.rstrip("* ")[:20], number)

    def spare(self, number: int, text: str) -> None:
        if text.strip(" 0.") and not outside_the_fields.is_in(self.notes):
            self.notes.append(outside_the_fields(number, text.strip()[:40]))

    def all_notes(self) -> list[str]:
        places = {name: f"{name} (line {line})" for name, line in self.lines.items()}
        inert = tuple(place for name, place in places.items() if _INERT.fullmatch(name))
        others = tuple(place for place in places.values() if place not in inert)
        found = [(geometry_entries, inert), (other_entries, others)]
        return self.notes + [kind(names) for kind, names in found if names]


@dataclass
class _Matrix:
    """The entries of one name, with the line of each term."""

    header: list[str] | None = None
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    first_parts: list[str] = field(default_factory=list)
    second_parts: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    punched: Terms | None = None


def is_dmig(data: bytes) -> bool:
    """Tell whether text has a DMIG or DMI entry."""
    is_named = b"I" in data and b"DMI" in data  # one byte is ruled out much sooner
    return bool(_START.search(data if is_named else data[:100_000]))


def read_dmig(data: bytes, decimal: bool) -> Named:
    """Return the matrices by name."""
    punched = read_punched(data) if not decimal and len(data) > WORTHWHILE else None
    columns, lines = punched or ({}, list(enumerate(data.decode().upper().split("\n"), start=1)))
    found, skipped = dict[str, _Matrix](), _Skipped()
    for line, fields in _entries(lines, skipped):
        name, node, direction, *_ = fields
        matrix = found.setdefault(name, _Matrix())
        codes = [x for x in (*fields[4:6], fields[7]) if not x.isdecimal()]  # TOUT, POLAR, NCOL
        skipped.spare(
            line, " ".join([*codes, fields[6], *fields[8:]]) if node == "0" else fields[3]
        )
        if node == "0":
            if matrix.header is not None:
                raise FileFormatError(f"line {line}: {name!r} is declared twice: rename one")
            matrix.header = fields
            continue
        column = _key(node, direction, line)
        for start in range(4, len(fields), 4):
            if any(term := fields[start : start + 4]):
                matrix.rows.append(_key(term[0], term[1], line))
                matrix.columns.append(column)
                matrix.first_parts.append(term[2])
                matrix.second_parts.append(term[3] or "0")
                matrix.lines.append(line)
    for name, terms in columns.items():
        found.setdefault(name, _Matrix()).punched = terms
    text = "\n".join(line for _, line in lines)
    notes = [not_applied(x) for mark, x in _NOT_APPLIED.items() if re.search(mark, text, re.M)]
    if not found and not skipped.dmi:
        is_late = unread_text.is_in(skipped.notes)
        place = "after ENDDATA, where Nastran stops reading" if is_late else "out of their columns"
        raise FileFormatError(f"the DMIG entries stand {place}: move them")
    matrices = [(name, _listing(name, x, decimal)) for name, x in found.items()]
    dmi = Unusable("a DMI matrix, which is not read: export it as DMIG or OP4", may_be_matrix=True)
    unusable = [(name, dmi) for name in dict.fromkeys(skipped.dmi)]
    return Named.of(unusable + matrices, notes + skipped.all_notes())


def _entries(lines: list[tuple[int, str]], skipped: _Skipped) -> Iterator[tuple[int, list[str]]]:
    """Yield the first line and the data fields of each DMIG entry, in fours and at least eight."""
    start, label = 0, ""
    fields: list[str] | None = None
    for number, line in [*lines, (0, "ENDDATA")]:
        line = line.partition("$")[0].rstrip()
        if not line or line.lstrip().startswith(("#", "//")):  # OptiStruct's comments
            continue
        is_free = "," in line
        line = line if is_free else line.expandtabs(8)
        mark = (line.partition(",")[0] if is_free else line[:8]).strip()
        if mark[:1] not in "+*":
            if fields is not None:
                if not mark[0].isalpha():
                    raise FileFormatError(
                        f"line {number} neither begins an entry nor continues one: put + or * in "
                        "its first field, and write out what = repeats"
                    )
                yield start, fields + [""] * (8 - len(fields))
            if mark == "ENDDATA":
                return _after_the_end([x for x in lines if x[0] > number > 0], skipped)
            start, fields = number, [] if mark.rstrip("* ") == "DMIG" else None
            if fields is None and re.match(r"DMIG[* ]", mark):
                raise FileFormatError(f"line {number}: the fields are not 8 or 16 columns wide")
            if fields is None:
                skipped.add(number, line, mark)
        elif not start or line.lstrip().startswith("DMIG"):
            skipped.add(number, line, line.split()[0])
        elif fields is not None and label[1:] and mark[1:] and label[1:] != mark[1:]:
            raise FileFormatError(
                f"line {number} continues {mark[:30]!r}, but the line before ends with "
                f"{label[:30]!r}: put each continuation right below its entry"
            )
        if fields is None:
            continue
        count = 4 if "*" in (mark[:1], mark[-1:]) else 8
        if is_free:
            words = [word.strip() for word in line.split(",")[1:]]
            label = words.pop() if len(words) == count + 1 and words[-1][:1] in "+*" else ""
            fields += words + [""] * (-len(words) % count)
        else:
            skipped.spare(number, line[80:])
            if re.fullmatch(r"[0-9.ED+-][0-9.ED-]", line[71:73]):
                raise FileFormatError(f"line {number} runs on past its last field")
            label = line[72:80].rstrip() if line[72:73] in ("+", "*") else ""
            fields += [line[k : k + 64 // count].strip() for k in range(8, 72, 64 // count)]


def _after_the_end(lines: list[tuple[int, str]], skipped: _Skipped) -> None:
    """Account for what follows ENDDATA, where Nastran stops reading."""
    text = "\n".join(line for _, line in lines).encode()
    skipped.notes += unread(text, lines[0][0], "after ENDDATA", b"$") if lines else ()


def _integer(word: str, line: int) -> int:
    if word and not (word.isascii() and word.isdigit() and len(word) < 12):
        raise FileFormatError(f"line {line}: this DMIG entry has {word[:30]!r} for an integer")
    return int(word or 0)


def _key(node: str, direction: str, line: int) -> int:
    point, component = _integer(node, line), _integer(direction, line)
    if not point or component > 6:
        raise FileFormatError(
            f"line {line}: this DMIG entry needs a point, and a component from 0 to 6, "
            f"not {node!r} and {direction!r}"
        )
    return point * DIRECTIONS + component


def _values(name: str, matrix: _Matrix, header: list[str], decimal: bool) -> Array:
    def locate(index: int) -> str:
        return f"the DMIG entry at line {matrix.lines[index]}"

    first, second = (
        read_words(words, locate, decimal, bare=None)
        for words in (matrix.first_parts, matrix.second_parts)
    )
    first, second = (x.astype(object) if decimal else as_doubles(x, False) for x in (first, second))
    if header[3] in ("1", "2"):
        if (second != 0).any():
            raise FileFormatError(f"{name} is declared real, but has imaginary parts")
        return first
    if not _is_polar(header):
        return combined([first, second])
    return first.astype(float) * np.exp(1j * np.radians(second.astype(float)))


def _fewest_digits(matrix: _Matrix, header: list[str]) -> int | None:
    """Return the digits of the worst number that fills its field, if several were cut to fit."""
    words = {*matrix.first_parts, *matrix.second_parts}
    longest = max(map(len, words), default=0)
    if longest not in (7, 8, 15, 16):
        return None
    width = longest + longest % 2
    filling = (re.match(r"[-+]?[0.]*([0-9.]*)", x) for x in words if len(x) >= width - 1)
    digits = [x[1].replace(".", "") for x in filling if x and x[1]]
    if sum(x[-1] != "0" for x in digits) < 3:
        return None
    return max(min(map(len, digits)) - _is_polar(header), 1)  # an angle's error counts too


def _is_polar(header: list[str]) -> bool:
    return header[3] in "34" and bool(header[5].strip("0."))


def _listing(name: str, matrix: _Matrix, decimal: bool) -> Listing:
    header = matrix.header
    if header is None or header[2] not in list("1269") or header[3] not in list("1234"):
        raise FileFormatError(
            f"the DMIG matrix {name[:30]!r} needs a header entry, with the form 1, 2, 6 or 9 "
            "and a type from 1 to 4"
        )
    form, values = int(header[2]), _values(name, matrix, header, decimal)
    rows, columns = np.array(matrix.rows, np.int64), np.array(matrix.columns, np.int64)
    if matrix.punched is not None:
        parts = zip((rows, columns, values), matrix.punched, strict=True)
        rows, columns, more = (np.append(x, y) if x.size else y for x, y in parts)
        values = more.astype(values.dtype, copy=False)
    if form in (_NUMBERED, _RECTANGULAR):
        row_keys, row_places = np.unique(rows, return_inverse=True)
        column_keys, places = np.unique(columns, return_inverse=True)
    if form == _NUMBERED:
        width = _integer(header[7] if header[7].isdigit() else "0", 0)
        if columns.max(initial=0) // DIRECTIONS <= width:  # else they count in ascending order
            places = columns // DIRECTIONS - 1
        shape = row_keys.size, max(width, column_keys.size)
        listing = Listing(row_places, places, values, shape)
    elif form == _RECTANGULAR and row_keys.size != column_keys.size:
        listing = Listing(row_places, places, values, (row_keys.size, column_keys.size))
    else:
        listing = Listing.of_keys(rows, columns, values)
    if listing.has_repeats():
        raise FileFormatError(f"the DMIG matrix {name} gives a term twice, which Nastran refuses")
    listing = replace(listing, is_single=header[3] in "13", digits=_fewest_digits(matrix, header))
    return with_symmetry(listing, "symmetric") if form == _SYMMETRIC else listing
