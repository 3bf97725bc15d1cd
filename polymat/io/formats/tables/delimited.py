"""Reads CSV files and plain tables, as people and spreadsheets write them."""

import csv
import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from polymat._support.advice import argument
from polymat._support.greek import GREEK
from polymat._support.notes import note
from polymat.errors import FileFormatError, PolymatError
from polymat.fields import Array
from polymat.io.formats.titles import says_more, title_notes
from polymat.io.notes import caution, listed
from polymat.io.numerals.cells import DATE, Locate, parse_cells, read_cells, refuse_lookalikes
from polymat.io.numerals.long_lists import WORTHWHILE, read_numerals
from polymat.io.storage import decode
from polymat.limits import check_dimensions

_PLAIN = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u200b": None})
_NUMBER = re.compile(r"[0-9][eEdD][-+]?[0-9]")
_FORTRAN_NUMBER = re.compile(r"([-+]?[0-9]*\.?[0-9]+\.?)[dD]([-+]?[0-9]{1,3})")
# Fortran leaves out the letter before an exponent of three digits.
_BARE_EXPONENT = re.compile(r"([-+]?[0-9]?\.[0-9]{3,})([-+][1-3][0-9]{2})")
_GREEK = "|".join(GREEK)
_GREEK_TERM = re.compile(
    rf"(?<![^\W\d])({_GREEK})(?: *[*^]| *[-+] *[0-9.])|[0-9] *[-+*] *({_GREEK})\b"
)
_WORD = re.compile(r"[^\W\d_²³¹⁰-⁹](?:[^\W²³¹⁰-⁹]| +[^\W_])")
_NOT_A_NUMBER = re.compile(
    r"[-+]?(nan[qs]?|nan\(\w*\)|inf|(complex)?infinity|indeterminate|n/?a|null|none|err:[0-9]+"
    r"|([0-9]\.)?#.*)",
    re.IGNORECASE,
)
_COMMENT = re.compile(
    r'\s*+("?%|//|"?#|\*\*(?![^*]+\*\*[,;\t|])[^*0-9]|\*\*$|sep=.\s*$|[-=+|:_\s]{3,}$)'
)
# What a spreadsheet shows in the place of a number is no comment, at the start of a row either.
_LOST_NUMBER = re.compile(
    r'\s*+"?(?:#[¡¿]?[A-ZÀ-ÝА-Я/0]+[!?]|#N/[AD]|(?:#{2,}|#[A-Z_]{2,})"? *[,;\t|][ \t"]*[-+.0-9#]'
    r"|#{4,}(?: +(?:[-+]?[.0-9][-+.,0-9eE]*|#{4,}))*? +[-+]?[.0-9][-+.,0-9eE]*(?: +#{4,})*\s*$)"
)
_BARS = re.compile(r"[ \t]*-{2,}([ \t]+-+)*\s*")
_COLUMN_HEADER = re.compile(r"^\s*Columns? [0-9]+(?: (?:through|and) [0-9]+)?:?\s*$", re.MULTILINE)
_DATA_LINE = re.compile(rb"^[-+.,0-9eEdD \t]*[0-9][-+.,0-9eEdD \t]*\r?\n", re.MULTILINE)
_SAMPLE_LINES, _SAMPLE_CELLS, _WIDEST_LIST = 12, 200, 5
_UNIT = re.compile(r"-?|\[[^\]0-9]*\]|(?![nN]/[aA])[^\W\d]+/[^\W\d]+")
# Percentages with a space, as in "1.5 %  2.5 %", are no comment.
_TRAILING_COMMENT = re.compile(r"\s(?:#|%(?![\s,;]+[-+.,0-9]+ ?%))\s.*")
_NAME = re.compile(r"([^\W\d]\w*) ?[=:]?")
_INDEX = re.compile(r"[0-9]+(\.0*)?")
_TOTAL = re.compile(r"(grand )?totals?|summ?e?|mean|average", re.IGNORECASE)
_VARIABLES = set("szxpqλ")
_COMMON_FACTOR = re.compile(rb"^[ \t]*(1\.0+e[-+][0-9]+ +\*)[ \t\r]*$", re.MULTILINE)


class Row(NamedTuple):
    """The cells of one line."""

    line: int
    cells: list[str]


class Table(NamedTuple):
    """Numbers, or the text of polynomials, and notes on what was skipped."""

    entries: Array
    is_constant: bool
    notes: list[str]
    numerals: Array  # the first rows, as they are spelled


@note
def row_names(column: int) -> str:
    """Word the column that was left out."""
    return f"column {column} was taken for the names of the rows"


@note
def skipped_comments(lines: tuple[int, ...]) -> str:
    """Word the comments and rules that could have been data."""
    return f"skipped as a comment: line {listed(lines)}"


@caution
def row_of_totals(line: int, name: str) -> str:
    """Word a last row whose name says that it sums up the others."""
    return f"line {line}, named {name!r}, was read as a row of the matrix: delete it if it is none"


def is_label(cell: str) -> bool:
    """Tell whether a cell holds words, and neither a number nor a polynomial."""
    is_lost = _NOT_A_NUMBER.fullmatch(cell) or DATE.fullmatch(cell)
    return bool(_WORD.search(_NUMBER.sub("0", cell))) and not is_lost


def _are_labels(cells: list[str]) -> bool:
    """Tell whether cells are names or units: words, or several different letters."""
    if not all(is_label(cell) or _is_letter(cell) or _UNIT.fullmatch(cell) for cell in cells):
        return False
    letters = set(filter(_is_letter, cells))
    others = set(cells) - letters - {"", "-"}
    return bool(others) or len(letters - set("ijI")) > 1 or set(cells) == {"-"}


def _is_letter(cell: str) -> bool:
    return len(cell) == 1 and cell.isalpha()


def _delimiter(lines: list[str]) -> str | None:
    """Return the delimiter that the last rows use, or None for white space."""
    sample = [re.sub(r'"[^"]*"', "0", line) for line in lines[-9:]]
    sample = [line for line in sample if not is_label(re.sub(r"\s+", ",", line))] or sample
    for delimiter in ";|\t,":
        # A mark at the end of a line separates nothing, nor does a tab beside a comma.
        inner = [",".join(map(str.strip, line.split(","))).strip(delimiter) for line in sample]
        if sum(delimiter in line for line in inner) > (len(sample) - 1) // 2:
            return delimiter
    return None


def _without_comments(text: str, notes: list[str]) -> list[tuple[int, str]]:
    """Return the other lines with their numbers. Comments that are not plain words get a note."""
    kept, comments = [], []
    for number, line in enumerate(text.split("\n"), start=1):
        if not line.strip(' \t,;"'):
            continue
        if _COMMENT.match(line) and not _LOST_NUMBER.match(line):
            data = ""
        else:
            data = _TRAILING_COMMENT.sub("", line) if "#" in line or "%" in line else line
            kept.append((number, data))
        if (comment := line[len(data) :]) and (not _WORD.search(comment) or says_more(comment)):
            comments.append(number)
    notes += [skipped_comments(tuple(comments))] if comments else []
    return kept


def _split(numbered: list[tuple[int, str]]) -> tuple[list[Row], str | None]:
    delimiter = _delimiter([line[:10_000] for _, line in numbered])
    rows = []
    for number, line in numbered:
        line = line if delimiter == ";" else line.rstrip().removesuffix(";")
        if delimiter and '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise FileFormatError(f"line {number}: {error}") from None
        else:
            cells = line.split(delimiter) if delimiter else line.replace('"', " ").split()
        cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells))
    return rows, delimiter


def _is_caption(row: Row, width: int) -> bool:
    """Tell whether a row is a header of names, or a title with more or fewer cells than data."""
    first = next(cell for cell in row.cells if cell)
    return _are_labels(row.cells) or (len(row.cells) != width and is_label(first))


def _is_name(text: str, rows: list[Row]) -> bool:
    """Tell whether text names the matrix, and is not the variable of its entries."""
    name = _NAME.fullmatch(text)
    if name is None or name[1] in _VARIABLES or _NOT_A_NUMBER.fullmatch(name[1]):
        return False
    others = _NUMBER.sub("0", " ".join(cell for row in rows for cell in row.cells))
    return name[1] not in "ijI" and not re.search(rf"(?<![^\W\d]){name[1]}\b", others)


def _is_heading(rows: list[Row], index: int, width: int) -> bool:
    """Tell whether a row is the name of the matrix below it, as in ``K`` or ``K =``."""
    cells = [cell for cell in rows[index].cells if cell]
    if _NAME.fullmatch(text := " ".join(cells)) and text[-1] in "=:":
        return True
    return len(cells) == 1 < width and _is_name(text, rows[index + 1 :])


def _has_numbered_margins(top: list[str], side: list[str], below: list[Row]) -> bool:
    """Tell whether a row numbers the columns, beside a corner that is empty or holds a name."""
    if not top[0] and _counts_up(top[1:]):
        return True
    is_alike = (
        top[1:] == side and len(set(side)) == len(side) > 1 and all(map(_INDEX.fullmatch, side))
    )
    return is_alike and (not top[0] or _is_name(top[0], below))


def _refuse_second_table(body: list[Row], width: int) -> None:
    for row in body[1:]:
        text = " ".join(row.cells).strip() if len(row.cells) < width else ""
        if text and (_are_labels(row.cells) or _NAME.fullmatch(text)):
            raise FileFormatError(
                f"line {row.line} ({text[:30]!r}) seems to begin another "
                "table: give one matrix a sheet, or a file"
            )


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(k + start) for k in range(len(cells))] for start in (0, 1))


def _strip_labels(rows: list[Row], notes: list[str]) -> tuple[list[Row], int]:
    """Return the rows of data, and the number of columns that were dropped on the left."""
    data = [row for row in rows if not _are_labels(row.cells)]
    if not data:
        raise FileFormatError("the file holds no numbers")
    widths = [len(row.cells) for row in data if not is_label(row.cells[0])]
    width = widths[-1] if widths else len(data[len(data) // 2].cells)
    start, stop = 0, len(rows)
    while start < stop - 1 and (_is_caption(rows[start], width) or _is_heading(rows, start, width)):
        start += 1
    while start < stop - 1 and _is_caption(rows[stop - 1], width):
        stop -= 1
    skipped, body = rows[:start] + rows[stop:], rows[start:stop]
    titles, numbering = {row.line: " ".join(row.cells).strip() for row in skipped}, []
    _refuse_second_table(body, width)
    dropped = min(next(k for k, cell in enumerate(row.cells) if cell) for row in body)
    top = body[0].cells[dropped:]
    side = [row.cells[dropped] if len(row.cells) > dropped else "" for row in body]
    if len(body) > 1 and _has_numbered_margins(top, side[1:], body[1:]):
        numbering.append(body.pop(0))
    elif len(body) == len(top) + 1 > 2 and _counts_up(top):
        if not any(re.search("[.,]", cell) for row in body[1:] for cell in row.cells):
            raise FileFormatError(
                f"line {body[0].line} may be data or may number the columns: delete it if it is "
                "a header, or write its first entry with a sign, as +0 or +1, if it is data"
            )
        numbering.append(body.pop(0))
    skipped, side = skipped + numbering, side[len(numbering) :]
    is_numbered = _counts_up(side) or (bool(numbering) and top[1:] == side)
    is_index = bool(skipped) and width - dropped == len(body) + 1 > 2 and is_numbered
    if is_index or (width - dropped > 1 and all(side) and _are_labels(side)):
        dropped += 1
        for row in skipped:
            if row.cells[-len(side) :] != side and sorted(row.cells[-len(side) :]) == sorted(side):
                raise FileFormatError(
                    f"line {row.line} names the columns in another order than the rows: "
                    "sort them alike"
                )
        notes.append(row_names(dropped))
        if _TOTAL.fullmatch(side[-1]):
            notes.append(row_of_totals(body[-1].line, side[-1]))
    notes += title_notes(titles, [row.line for row in numbering])
    return [Row(row.line, row.cells[dropped:]) for row in body], dropped


def _grouped(separator: str) -> str:
    """Return the pattern of a whole number with its thousands set apart."""
    return rf"[-+]?[1-9][0-9]{{0,2}}(?:[{separator}][0-9]{{3}})+"


def _decimal_mark(cells: list[str], delimiter: str | None, locate: Locate) -> str:
    """Return the decimal mark that the cells prove, or else the one that is usual."""
    marked = {mark: [cell for cell in cells if mark in cell] for mark in ".,"}
    proved = []
    for mark, other in (".,", ",."):
        either = re.compile(rf"{_grouped(mark)}(?:[{other}][0-9]*)?")
        if not all(map(either.fullmatch, marked[mark])):
            proved.append(mark)
    if len(proved) == 2:
        first, second = (locate(cells.index(marked[mark][0])) for mark in ".,")
        raise FileFormatError(f"there is a decimal point ({first}) and a decimal comma ({second})")
    if proved:
        return proved[0]
    usual, unusual = ",." if delimiter == ";" else ".,"
    for cell in marked[unusual][:1]:
        raise FileFormatError(
            f"{locate(cells.index(cell))}: in {cell[:30]!r} the {unusual!r} may mark decimals "
            f"or set thousands apart: say which with {argument('decimal_mark')}"
        )
    return usual


def _with_decimal_points(cells: list[str], mark: str, locate: Locate) -> list[str]:
    other = "." if mark == "," else ","
    separators = other + " '’"
    grouped = re.compile(rf"{_grouped(separators)}(?:[{mark}][0-9]*)?")
    ungroup = str.maketrans(mark, ".", separators)
    plain = []
    for index, cell in enumerate(cells):
        if grouped.fullmatch(cell):
            plain.append(cell.translate(ungroup))
        elif other in cell:
            raise FileFormatError(
                f"{locate(index)}: {cell[:30]!r} is not a number with the decimal mark {mark!r}"
            )
        else:
            plain.append(cell.replace(mark, "."))
    return plain


def _with_exponents(cells: list[str]) -> list[str]:
    """Spell Fortran's exponents with e, unless other cells show that D is a variable."""
    text = "\n".join(cells)
    if re.search(r"[0-9][-+][0-9]{3}", text):
        cells = [f"{x[1]}e{x[2]}" if (x := _BARE_EXPONENT.fullmatch(c)) else c for c in cells]
    if "d" not in text and "D" not in text:
        return cells
    plain = [f"{x[1]}e{x[2]}" if (x := _FORTRAN_NUMBER.fullmatch(c)) else c for c in cells]
    is_variable = re.search("[dD]", "".join(plain)) or not re.search(r"\.|[dD][-+]?0", text)
    return cells if is_variable else plain


def refuse_common_factor(data: bytes) -> None:
    """Refuse MATLAB's display of a matrix below a power of ten."""
    if factor := _COMMON_FACTOR.search(data[:4096]):
        raise FileFormatError(
            f"{factor[1].decode()!r} is the common factor of MATLAB's display, which shows small "
            "entries as zero: save the matrix with writematrix(A), or paste mat2str(A, 17)"
        )


def _refuse_displays(text: str, rows: list[Row], delimiter: str | None) -> None:
    """Refuse what a program has laid out for the eye, and whose lines are not the rows."""
    if "Column" in text and (header := _COLUMN_HEADER.search(text)):
        raise FileFormatError(
            f"{header[0].strip()!r} shows that the matrix was printed in pieces: "
            "save it with writematrix(A), or paste mat2str(A, 17)"
        )
    if entry := re.search(r"(?m)^ *\([0-9]+,[0-9]+\) {2,}[-.0-9]", text[:1000]):
        raise FileFormatError(
            f"{entry[0].split()[0]!r} shows MATLAB's display of a sparse matrix, which has "
            "neither its size nor all its digits: save it in a MAT-file"
        )
    if delimiter is not None:
        return
    if "--" in text:
        lines = text.split("\n")
        for above, below in pairwise(rows):
            bars = _BARS.fullmatch(lines[above.line]) if below.line == above.line + 2 else None
            if bars and (bars[1] or min(len(above.cells), len(below.cells)) == 1):
                raise FileFormatError(
                    f"line {above.line + 1} may hold fraction bars: write each fraction on one "
                    "line, as (a)/(b), or delete the line if it is only a rule"
                )
    if all(len(row.cells) % 2 == 0 for row in rows) and all(
        re.fullmatch(r"[^ij]+ [-+][^ ]+[ij]", f"{real} {imaginary}")
        for row in rows
        for real, imaginary in zip(row.cells[::2], row.cells[1::2], strict=True)
    ):
        raise FileFormatError(
            f"line {rows[0].line}: the spaces may part entries, or the halves of complex "
            "numbers: put commas between the entries"
        )


def read_long_table(data: bytes) -> tuple[list[Array], Table] | None:
    """Return quickly the columns of a long, narrow table of plain numbers, and its top.

    `read_table` settles what the first lines are, and must agree on the first numbers.
    """
    first = _DATA_LINE.search(data, 0, WORTHWHILE) if len(data) > WORTHWHILE else None
    if first is None or len(first[0].replace(b",", b" ").split()) > _WIDEST_LIST:
        return None
    if (columns := read_numerals(data, first.start(), commas=True)) is None:
        return None
    lines = data[first.start() : 4 * WORTHWHILE].splitlines(keepends=True)[:-1]
    try:
        sample = decode(data[: first.start()] + b"".join(lines[:_SAMPLE_LINES]))
        table = read_table(sample, False, None)
    except PolymatError:
        return None
    count = sum(bool(line.strip()) for line in lines[:_SAMPLE_LINES])
    agrees = np.array_equal(table.entries, np.column_stack([x[:count] for x in columns]))
    return (columns, table) if agrees else None


def read_table(text: str, decimal: bool, decimal_mark: str | None) -> Table:
    """Read one matrix from delimited text."""
    if not text.isascii():
        text = text.translate(_PLAIN)
    text = re.sub(r"(?<=[0-9.])im\b", "i", text) if "im" in text else text  # Julia's
    if term := _GREEK_TERM.search(text) if re.search("[a-z]{2}", text) else None:
        name = term[1] or term[2]
        text = re.sub(rf"(?<![^\W\d]){name}\b", GREEK[name], text)
    notes: list[str] = []
    rows, delimiter = _split(_without_comments(text, notes))
    rows, dropped = _strip_labels(rows, notes)
    _refuse_displays(text, rows, delimiter)
    width = len(rows[0].cells)
    check_dimensions(len(rows), width)
    for row in rows:
        if len(row.cells) != width or not width:
            raise FileFormatError(
                f"line {row.line} has {len(row.cells)} entries, but line {rows[0].line} has {width}"
            )
    cells = [cell for row in rows for cell in row.cells]

    def locate(index: int) -> str:
        return f"line {rows[index // width].line}, column {index % width + dropped + 1}"

    if "" in cells:
        raise FileFormatError(f"{locate(cells.index(''))}: the cell is empty: write 0")
    cells = _with_exponents(cells)
    refuse_lookalikes(cells, locate)
    if decimal_mark or delimiter == ";" or re.search("[, '’]", "".join(cells)):
        mark = decimal_mark or _decimal_mark(cells, delimiter, locate)
        cells = _with_exponents(_with_decimal_points(cells, mark, locate))
    numbers = read_cells(cells, locate, decimal)
    numerals = np.array(cells[: width * (1 + _SAMPLE_CELLS // width)], object).reshape(-1, width)
    if numbers is not None:
        return Table(numbers.reshape(-1, width), True, notes, numerals)
    for index, cell in enumerate(cells):
        if is_label(cell) and parse_cells([cell], locate)[0].degree() > 0:
            raise FileFormatError(f"{locate(index)}: {cell[:30]!r} is not a number")
    return Table(np.array(cells, object).reshape(-1, width), False, notes, numerals)
