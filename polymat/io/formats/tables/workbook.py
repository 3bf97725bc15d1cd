"""Reads the sheets of an .xlsx workbook as text tables, through openpyxl."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from polymat._support.extras import import_extra
from polymat._support.notes import note
from polymat.errors import FileFormatError, PolymatError
from polymat.io.formats.tables.layout import read_matrix
from polymat.io.notes import caution, listed
from polymat.io.numerals.cells import UNCOMPUTED
from polymat.io.options import Options
from polymat.io.packing import open_archive
from polymat.io.variables import Named, Unusable, Variables
from polymat.limits import check_dimensions

_ASKS_TO_RECALCULATE = re.compile(
    rb"""\bfullCalcOnLoad=["'](?:1|true)|\bcalc(?:OnSave|Completed)=["'](?:0|false)"""
)


@note
def empty_sheets(names: tuple[str, ...]) -> str:
    """Word the sheets that hold nothing."""
    return f"not used, being empty: {listed(names)}"


@caution
def stale_formulas() -> str:
    """Word results of formulas that no spreadsheet may have computed."""
    return (
        "the stored results of its formulas were read, and may be out of date: recalculate the "
        "workbook in a spreadsheet program, and save it"
    )


def is_workbook(data: bytes) -> bool:
    """Tell whether the data are an archive with a workbook."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_workbook(data: bytes, options: Options) -> Named:
    """Return each sheet as a table. One that holds something else spoils no other."""
    sheets, notes = _sheets(data)
    if empty := tuple(name for name, sheet in sheets.items() if not sheet.text):
        notes.append(empty_sheets(empty))
    found: Variables = {}
    for name, sheet in sheets.items():
        try:
            if sheet.text:
                found[name] = read_matrix(sheet.text.encode(), "", options).noting(*sheet.notes())
        except PolymatError as error:
            if len(sheets) - len(empty) == 1:
                raise
            cells = re.findall(r"[^\t\n]+", sheet.text)
            numbers = sum(bool(re.fullmatch(r"-?[0-9.]+(e[-+][0-9]+)?", cell)) for cell in cells)
            is_numeric = 4 * (numbers + cells.count(UNCOMPUTED)) >= len(cells)
            found[name] = Unusable(str(error), may_be_matrix=is_numeric)
    return Named(found, notes=tuple(notes))


class _Sheet:
    """A sheet as text, with a line for each row and a tab between cells."""

    def __init__(self, values: Any, formulas: Any, *, is_stale: bool) -> None:
        self._is_stale, self._results = is_stale, list[Any]()
        self.text = "\n".join(self._lines(values, formulas)).rstrip()

    def notes(self) -> list[str]:
        # A program that does not recalculate on loading saves placeholders as if they were results.
        are_placeholders = len(self._results) > 1 and all(x == 0 for x in self._results)
        return [stale_formulas()] if self._results and (self._is_stale or are_placeholders) else []

    def _lines(self, values: Any, formulas: Any) -> Iterator[str]:
        # The size that a sheet declares may be wrong, and counts cells that have only a format.
        values.reset_dimensions()
        formulas.reset_dimensions()
        height = width = 0
        for row, sources in zip(values.values, formulas.values, strict=True):
            line = "\t".join(map(self._cell, row, sources)).rstrip("\t") if row else ""
            if line:
                check_dimensions(height := height + 1, width := max(width, line.count("\t") + 1))
            yield line

    def _cell(self, value: Any, source: Any) -> str:
        """Return a cell as a CSV file would have it. What is no number must not pass for one."""
        if source is not None and source != value:  # a formula
            self._results.append(value)
            if value is None or (self._is_stale and value == 0):  # XlsxWriter stores 0 for each
                return UNCOMPUTED
        if value is None:
            return ""
        if isinstance(value, (bool, datetime.timedelta)):
            return "#NOTANUMBER!"
        if isinstance(value, (datetime.date, datetime.time)):
            return value.isoformat().partition("T")[0]
        if isinstance(value, str):
            return '"{}"'.format(" ".join(value.split()).replace('"', '""'))
        return repr(value)


def _sheets(data: bytes) -> tuple[dict[str, _Sheet], list[str]]:
    openpyxl = import_extra("openpyxl", "excel")
    try:
        archive, notes = open_archive(data)
        with archive:
            is_stale = bool(_ASKS_TO_RECALCULATE.search(archive.read("xl/workbook.xml")))
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            pairs = zip(values.worksheets, formulas.worksheets, strict=True)
            return {pair[0].title: _Sheet(*pair, is_stale=is_stale) for pair in pairs}, notes
    except (PolymatError, MemoryError):
        raise
    except Exception as error:  # zipfile and the XML parser report damage through many types
        raise FileFormatError(f"the workbook is damaged or cut short ({error!s:.80})") from None
