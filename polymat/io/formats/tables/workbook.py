"""Reads the sheets of an .xlsx workbook as text tables, through openpyxl."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from polymat._support.extras import import_extra
from polymat.errors import FileFormatError, PolymatError
from polymat.io.storage import check_bytes
from polymat.limits import check_dimensions


def is_workbook(data: bytes) -> bool:
    """Tell whether the data are an archive with a workbook."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_sheets(data: bytes) -> dict[str, str]:
    """Return each sheet that is not empty, with a line for each row and a tab between cells."""
    openpyxl = import_extra("openpyxl", "excel")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            pairs = zip(values.worksheets, formulas.worksheets, strict=True)
            sheets = {pair[0].title: "\n".join(_lines(*pair)) for pair in pairs}
    except (PolymatError, MemoryError):
        raise
    except Exception as error:  # zipfile and the XML parser report damage through many types
        raise FileFormatError(f"the workbook is damaged or cut short ({error!s:.80})") from None
    return {name: text for name, text in sheets.items() if text.strip()}


def _lines(values: Any, formulas: Any) -> Iterator[str]:
    # The size that a sheet declares may be wrong.
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows, width = zip(values.values, formulas.values, strict=True), 0
    for height, (row, sources) in enumerate(rows, start=1):
        check_dimensions(height, width := max(width, len(row)))
        yield "\t".join(map(_cell, row, sources)).rstrip("\t")


def _cell(value: Any, source: Any) -> str:
    """Return a cell as a CSV file would have it. What is no number must not pass for one."""
    if value is None:
        return "" if source is None else "#UNCOMPUTED!"
    if isinstance(value, (bool, datetime.timedelta)):
        return "#NOTANUMBER!"
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat().partition("T")[0]
    if isinstance(value, str):
        return '"{}"'.format(" ".join(value.split()).replace('"', '""'))
    return repr(value)
