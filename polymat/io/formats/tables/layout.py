"""Decides whether a table is a matrix, or lists the entries of one."""

import contextlib
import os
import re
from dataclasses import replace

import numpy as np

from polymat.errors import FileAccessError, FileFormatError
from polymat.fields import Array
from polymat.io.formats.tables import abaqus, triplets
from polymat.io.formats.tables.delimited import Table, read_long_table, read_table
from polymat.io.listings import Dense, Listing
from polymat.io.numerals.columns import whole_numbers
from polymat.io.options import Options
from polymat.io.storage import decode, read_bytes, suffix
from polymat.io.variables import Named

_CALCULIX = (".sti", ".mas", ".dam")


def read_with_keywords(data: bytes, name: str, options: Options) -> Dense | Listing | Named:
    """Read a table, or the matrices that Abaqus's keywords introduce."""
    if not abaqus.has_keywords(data):
        return read_matrix(data, name, options)
    blocks, notes = abaqus.split_at_keywords(data)
    if isinstance(blocks, bytes):
        return read_matrix(blocks, name, options).noting(*notes)
    matrices = []
    for block in blocks:
        matrix = read_matrix(block.data, "", replace(options, layout="triplets"))
        if isinstance(matrix, Listing):
            matrix = replace(matrix, one_half="fill" if block.is_symmetric else "keep")
        matrices.append((block.name, matrix))
    return matrices[0][1].noting(*notes) if len(matrices) == 1 else Named.of(matrices, notes)


def read_matrix(data: bytes, name: str, options: Options) -> Dense | Listing:
    """Read a table, as a matrix or as a list of entries."""
    long = None if options.decimal or options.decimal_mark else read_long_table(data)
    if long is None:
        table = read_table(decode(data), options.decimal, options.decimal_mark)
        if not table.is_constant:
            return Dense(table.entries, tuple(table.notes), is_constant=False)
        long = list(table.entries.T), table
    columns, table = long
    layout, ending = options.layout, suffix(name)
    numerals = table.numerals[:, 2 if len(columns) == 4 else -1 :]
    named = triplets.in_named_order(data, columns) if layout in ("auto", "triplets") else None
    if named and (layout == "triplets" or triplets.could_be_entries(named)):
        numerals = table.numerals[:, [column is named[2] for column in columns]]
        columns, layout = named, "triplets"
    is_square, could_be = columns[0].size == len(columns), triplets.could_be_entries(columns)
    is_export = ending == ".mtx" or (ending in _CALCULIX and (could_be or not is_square))
    is_guessed = layout == "auto" and could_be and not is_square
    if layout == "dense" or not (layout == "triplets" or is_export or is_guessed):
        return _dense(columns, table, could_be_entries=could_be and layout != "dense")
    if ending == ".mtx":
        _refuse_other_exports(columns, is_confirmed=layout == "triplets")
    listing = triplets.read_entries(columns)
    if ending in _CALCULIX:
        listing = triplets.with_calculix_unknowns(listing, _beside(name, ".dof"))
    return replace(listing, notes=(*table.notes, *listing.notes), numerals=tuple(numerals.flat))


def _dense(columns: list[Array], table: Table, *, could_be_entries: bool) -> Dense:
    entries, numerals = np.column_stack(columns), tuple(table.numerals.flat)
    return Dense(entries, tuple(table.notes), could_be_entries=could_be_entries, numerals=numerals)


def _refuse_other_exports(columns: list[Array], *, is_confirmed: bool) -> None:
    """Name what a .mtx file without a banner is, if it is no assembled matrix of Abaqus."""
    if len(columns) in (3, 6):
        indices = [x for x in map(whole_numbers, columns[:-1]) if x is not None]
        if len(indices) == 5:
            raise abaqus.element_matrices()
        if len(columns) == len(indices) + 1 and min(x.min() for x in indices) < 0:
            raise FileFormatError(
                "rows and columns have negative labels, as Abaqus gives internal nodes, and these "
                "say nothing of their order: export with FORMAT=MATRIX INPUT"
            )
    # Without its banner, Matrix Market's line of sizes would pass for an entry of Abaqus.
    if not is_confirmed and not triplets.is_abaqus(columns):
        raise FileFormatError(
            "the first line, %%MatrixMarket matrix ..., is missing, and the lines are not those "
            "of Abaqus either"
        )


def _beside(name: str, ending: str) -> str | None:
    """Return the text of the file of the same stem, if there is one."""
    path = re.sub(r"\.\w+(\.(gz|bz2|xz))?$", "", name) + ending
    with contextlib.suppress(FileAccessError, FileFormatError):
        return decode(read_bytes(path)) if os.path.isfile(path) else None
    return None
