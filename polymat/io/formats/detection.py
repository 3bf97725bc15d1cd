"""Tells the format of a file, and returns what it holds.

The contents decide. The name matters only for a bare table, which may be a list of entries.
"""

import json
import re
from collections.abc import Callable
from typing import Any

from polymat.errors import FileFormatError, ParseError
from polymat.io import variables
from polymat.io.formats import boeing, market, npy, octave, openfast, printouts
from polymat.io.formats.jsonformat import KEYS, from_json
from polymat.io.formats.matlab import mat4, mat5, mat73
from polymat.io.formats.nastran import dmig, op4
from polymat.io.formats.tables import abaqus, workbook
from polymat.io.formats.tables.delimited import is_label, refuse_common_factor
from polymat.io.formats.tables.layout import read_with_keywords
from polymat.io.formats.titles import quoted_titles
from polymat.io.model import Model
from polymat.io.notes import not_used
from polymat.io.options import Options
from polymat.io.storage import as_utf8, decode, suffix
from polymat.io.variables import Named
from polymat.polymatrix import PolyMatrix
from polymat.text.tokens import AmbiguityError

_JSON = re.compile(rb'\s*\{\s*"[^"]*"\s*:')
_KEY = re.compile(r'"([^"]*)"\s*:')
_MATRIX_START = re.compile(r"^[ \t]*(?:\w+(?:\(\w\))?\s*=\s*)?(?:[\[{$]|\\begin|Matrix\()", re.M)
_BINARY_FORMATS: list[tuple[Callable[[bytes], bool], Callable[[bytes], Named]]] = [
    (npy.is_npy, npy.read_numpy),
    (npy.is_zip, npy.read_numpy),
    (mat73.is_mat73, mat73.read_mat73),
    (mat5.is_mat5, mat5.read_mat5),
    (op4.is_op4, op4.read_op4),
    (mat4.is_mat4, mat4.read_mat4),
]
_TEXT_FORMATS: list[tuple[Callable[[bytes], bool], Callable[[bytes, bool], Any]]] = [
    (market.is_market, market.read_market),
    (boeing.is_boeing, boeing.read_boeing),
    (octave.is_octave, octave.read_octave),
    (op4.is_op4, lambda data, _: op4.read_op4(data)),
    (dmig.is_dmig, dmig.read_dmig),
    (openfast.is_openfast, openfast.read_openfast),
    (printouts.is_petsc, printouts.read_petsc),
    (printouts.is_scipy, printouts.read_scipy),
]
_UNREADABLE = {
    rb"MATLAB \d\.\d MAT-file": "the MAT-file is damaged or cut short (its header is incomplete)",
    rb"Octave-1-": "this is Octave's binary format: save the file with `save -v7` or `save -text`",
    rb"\xd0\xcf\x11\xe0": "this is an old or encrypted Office file: save it as .xlsx or as CSV",
}


def read_contents(data: bytes, name: str, options: Options, *, whole: bool) -> Any:
    """Return `Named` variables, a `Model` of matrix text, or one `Dense` table or `Listing`.

    With `whole`, text without brackets is tried as a polynomial matrix before it is a table.
    """
    found = _binary(data, options) or _text(as_utf8(data), name, options, whole)
    if isinstance(found, Named):
        return found._replace(variables=variables.flatten(found.variables))
    return found


def _text(data: bytes, name: str, options: Options, whole: bool) -> Any:
    if not data or data.isspace():
        raise FileFormatError("the file is empty")
    for recognizes, reader in _TEXT_FORMATS:
        if recognizes(data):
            return reader(data, options.decimal)
    if _JSON.match(data):
        return _json(data)
    refuse_common_factor(data)
    if _is_bracketed(data):
        return _parse_below_title(decode(data))
    return (_text_or_table if whole else read_with_keywords)(data, name, options)


def _json(data: bytes) -> Model:
    matrix = from_json(text := decode(data))
    keys = json.loads(text) if set(_KEY.findall(text)) - set(KEYS) else ()
    others = tuple(f"the key {key[:30]!r}" for key in keys if key not in KEYS)
    return Model(matrix, (), (not_used(others),) if others else ())


def _binary(data: bytes, options: Options) -> Named | None:
    if workbook.is_workbook(data):
        return workbook.read_workbook(data, options)
    for recognizes, reader in _BINARY_FORMATS:
        if recognizes(data):
            return reader(data)
    for mark, reason in _UNREADABLE.items():
        if re.match(mark, data):
            raise FileFormatError(reason)
    return None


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
        lines = enumerate(map(str.strip, head.split("\n")), start=1)
        titles = {number: line for number, line in lines if line[:1] not in "#%"}
        if not titles or not all(is_label(x) and x[-1] not in "+-*/^([{" for x in titles.values()):
            raise
    matrix = PolyMatrix("\n" * head.count("\n") + text[len(head) :])
    return Model(matrix, (), tuple(quoted_titles(titles)))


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
        table = read_with_keywords(data, name, options)
    except FileFormatError as error:
        is_export = suffix(name) == ".mtx" or abaqus.has_keywords(data)
        raise (error if is_export else failure or error) from None
    is_constant = getattr(table, "is_constant", True)
    if failure and (b"[" in data if is_constant else isinstance(failure, AmbiguityError)):
        raise failure
    return table
