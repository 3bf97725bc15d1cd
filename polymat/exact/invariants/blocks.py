"""The blocks of a matrix that permutations of its rows and columns make block diagonal."""

from typing import Generic, NamedTuple

import numpy as np

from polymat._support.patterns import row_and_column_components
from polymat.values import AnyPolyArray

MIN_SPLIT_SIZE = 9
"""With a shorter side, looking for blocks costs more than it can save."""


class Block(NamedTuple, Generic[AnyPolyArray]):
    """A submatrix whose rows and columns have no other entries. It may be a zero row or column."""

    rows: list[int]
    columns: list[int]
    matrix: AnyPolyArray


def independent_blocks(matrix: AnyPolyArray) -> list[Block[AnyPolyArray]]:
    """Return the finest such blocks of a large matrix, or a small one whole."""
    height, width = matrix.shape
    whole = [Block(list(range(height)), list(range(width)), matrix)]
    if min(height, width) < MIN_SPLIT_SIZE or (pattern := matrix.entry_degrees >= 0).all():
        return whole
    labels = row_and_column_components(pattern)
    if (count := labels.max() + 1) == 1:
        return whole
    entries, blocks = matrix.raw_entries(), []
    for label in range(count):
        rows, columns = (np.flatnonzero(x == label).tolist() for x in np.split(labels, [height]))
        chosen = [entries[row * width + column] for row in rows for column in columns]
        part = matrix.from_raw_entries(matrix.field, (len(rows), len(columns)), chosen)
        blocks.append(Block(rows, columns, part))
    return blocks
