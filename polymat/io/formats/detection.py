"""Tells the format of a file, and returns what it holds.

The contents decide. The name matters only for a bare table, which may be a list of entries.
"""

import contextlib
import os
import re
from dataclasses import replace
from typing import Any

import numpy as np

from polymat._support.notes import note
from polymat.errors import FileAccessError, FileFormatError, ParseError, PolymatError
from polymat.io import variables
from polymat.io.formats import boeing, market, npy, octave
from polymat.io.formats.jsonformat import from_json
from polymat.io.formats.matlab import mat4, mat5, mat73
from polymat.io.formats.nastran import dmig, op4
from polymat.io.formats.tables import triplets, workbook
from polymat.io.formats.tables.delimited import is_label, read_long_table, read_table
from polymat.io.listings import Dense
from polymat.io.model import Model
from polymat.io.options import Options
from polymat.io.storage import as_utf8, decode, read_bytes, suffix
from polymat.io.variables import Named, Unusable, Variables
from polymat.polymatrix import PolyMatrix
from polymat.text.tokens import AmbiguityError

_JSON = re.compile(rb'\s*\{\s*"[^"]*"\s*:')
_MATRIX_START = re.compile(r"^[ \t]*(?:\w+(?:\(\w\))?\s*=\s*)?(?:[\[{$]|\\begin|Matrix\()", re.M)
_CALCULIX = (".sti", ".mas", ".dam")
_LISTS = ("auto", "triplets")
_UNREADABLE = {
    rb"MATLAB \d\.\d MAT-file": "the MAT-file is damaged or cut short (its header is incomplete)",
    rb"Octave-1-": "this is Octave's binary format: save the file with `save -v7` or `save -text`",
    rb"\xd0\xcf\x11\xe0": "this is an old or encrypted Office file: save it as .xlsx or as CSV",
}


def read_contents(data: bytes, name: str, options: Options, *, whole: bool) -> Any:
    """Return `Named` variables, a `Model` of matrix text, or one `Dense` table or `Listing`.

    With `whole`, text without brackets is tried as a polynomial matrix before it is a table.
    """
    if (found := _binary(data, options)) is not None:
        return found._replace(variables=variables.flatten(found.variables))
    data = as_utf8(data)
    if not data or data.isspace():
        raise FileFormatError("the file is empty")
    if market.is_market(data):
        matrix = market.read_market(data, options.decimal)
        if isinstance(matrix, np.ndarray):
            return Dense(matrix, numerals=market.last_values(data))
        return replace(matrix, numerals=market.last_values(data))
    if boeing.is_boeing(data):
        return boeing.read_boeing(data, options.decimal)
    if octave.is_octave(data):
        return Named(variables.flatten(octave.read_octave(data, options.decimal)))
    if op4.is_op4(data):
        return Named(op4.read_op4(data))
    if dmig.is_dmig(data):
        return Named(dmig.read_dmig(data, options.decimal))
    if _JSON.match(data):
        return Model(from_json(decode(data)))
    if _is_bracketed(data):
        return _parse_below_title(decode(data))
    return _text_or_table(data, name, options) if whole else _table(data, name, options)


def _binary(data: bytes, options: Options) -> Named | None:
    if workbook.is_workbook(data):
        return Named(_sheets(data, options))
    if npy.is_npy(data) or npy.is_zip(data):
        return Named(npy.read_numpy(data), is_matlab=False)
    for recognizes, reader in (
        (mat73.is_mat73, mat73.read_mat73),
        (mat5.is_mat5, mat5.read_mat5),
        (op4.is_op4, op4.read_op4),
        (mat4.is_mat4, mat4.read_mat4),
    ):
        if recognizes(data):
            return Named(reader(data))
    for mark, reason in _UNREADABLE.items():
        if re.match(mark, data):
            raise FileFormatError(reason)
    return None


def _sheets(data: bytes, options: Options) -> Variables:
    """Return each sheet as a table. One that holds something else spoils no other."""
    sheets, found = workbook.read_sheets(data), {}
    for name, text in sheets.items():
        try:
            found[name] = _table(text.encode(), "", options)
        except PolymatError as error:
            if len(sheets) == 1:
                raise
            cells = re.findall(r"[^\t\n]+", text)
            numbers = sum(bool(re.fullmatch(r"-?[0-9.]+(e[-+][0-9]+)?", cell)) for cell in cells)
            found[name] = Unusable(str(error), may_be_matrix=4 * numbers >= len(cells))
    return found


def _is_bracketed(data: bytes) -> bool:
    """Tell matrix text from a table, whose title may have brackets too, by how it ends."""
    ending = re.sub(rb"[#%].*|,\s*dtype=.*", b"", data[-10_000:]).rstrip(b" \t\r\n);.$")
    return ending.endswith((b"]", b"}")) or bool(re.match(rb"\s*zeros", data))


def _parse_below_title(text: str) -> Model:
    """Parse matrix text, without the lines of plain words that may stand above it."""
    try:
        return Model(PolyMatrix(text))
    except ParseError:
        start = _MATRIX_START.search(text)
        head = text[: start.start()] if start else ""
        lines = [line.strip() for line in head.split("\n") if line.strip()[:1] not in "#%"]
        if not lines or not all(is_label(line) and line[-1] not in "+-*/^([{" for line in lines):
            raise
    matrix = PolyMatrix("\n" * head.count("\n") + text[len(head) :])
    return Model(matrix, (), (skipped_title(lines[0][:60]),))


@note
def skipped_title(line: str) -> str:
    """Word the title above matrix text."""
    return f"skipped as title: {line!r}"


def _text_or_table(data: bytes, name: str, options: Options) -> Any:
    failure = None
    is_delimited = suffix(name) in (".csv", ".tsv") and re.search(rb"[,;\t|]", data)
    if not is_delimited and re.search(rb"[^-+.,;\s0-9eE]", data):
        try:
            matrix = PolyMatrix(decode(data))
            if matrix.degree > 0:
                return Model(matrix)
        except ParseError as error:
            failure = error
    try:
        table = _table(data, name, options)
    except FileFormatError as error:
        raise (failure or error) from None
    is_constant = getattr(table, "is_constant", True)
    if failure and (b"[" in data if is_constant else isinstance(failure, AmbiguityError)):
        raise failure
    return table


def _table(data: bytes, name: str, options: Options) -> Any:
    """Read a table, as a matrix or as a list of entries."""
    keywords = triplets.abaqus_keywords(data)
    long = None if options.decimal or options.decimal_mark else read_long_table(data)
    if long is None:
        table = read_table(decode(data), options.decimal, options.decimal_mark)
        if not table.is_constant:
            return Dense(table.entries, tuple(table.notes), is_constant=False)
        long = list(table.entries.T), table
    columns, table = long
    notes = table.notes
    values = table.numerals[:, 2 if len(columns) == 4 else -1 :]
    named = triplets.in_named_order(data, columns) if options.layout in _LISTS else None
    if named and (options.layout == "triplets" or triplets.could_be_entries(named)):
        values = table.numerals[:, [column is named[2] for column in columns]]
        columns, options = named, replace(options, layout="triplets")
    ending, width = suffix(name), len(columns)
    is_square, could_be = columns[0].size == width, triplets.could_be_entries(columns)
    is_export = ending == ".mtx" or (ending in _CALCULIX and (could_be or not is_square))
    is_guessed = options.layout == "auto" and could_be and not is_square
    if options.layout == "dense" or not (options.layout == "triplets" or is_export or is_guessed):
        is_open = could_be and options.layout != "dense"
        entries, numerals = np.column_stack(columns), tuple(table.numerals.flat)
        return Dense(entries, tuple(notes), could_be_entries=is_open, numerals=numerals)
    # Without its banner, Matrix Market's line of sizes would pass for an entry of Abaqus.
    if ending == ".mtx" and options.layout != "triplets" and not triplets.is_abaqus(columns):
        raise FileFormatError(
            "the first line, %%MatrixMarket matrix ..., is missing, and the lines are not those "
            "of Abaqus either"
        )
    listing = triplets.read_entries(columns)
    if b"TYPE=UNSYMMETRIC" in keywords:
        listing = replace(listing, one_half="keep")
    if ending in _CALCULIX:
        listing = triplets.with_calculix_unknowns(listing, _beside(name, ".dof"))
    return replace(listing, notes=(*notes, *listing.notes), numerals=tuple(values.flat))


def _beside(name: str, ending: str) -> str | None:
    """Return the text of the file of the same stem, if there is one."""
    path = re.sub(r"\.\w+(\.(gz|bz2|xz))?$", "", name) + ending
    with contextlib.suppress(FileAccessError, FileFormatError):
        return decode(read_bytes(path)) if os.path.isfile(path) else None
    return None
