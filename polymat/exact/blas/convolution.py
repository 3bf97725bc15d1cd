"""Products of stacks, as one product of a block Toeplitz matrix."""

from __future__ import annotations

from math import isqrt

import numpy as np

from polymat.fields import Array

# The most numbers in a Toeplitz matrix or its product, unless the operands have more.
_MAX_NUMBERS = 2**22


def convolve(left: Array, right: Array) -> Array:
    """Return the product of two stacks of matrices, in doubles.

    It is exact if the absolute values of the terms of each coefficient add up to at most 2^53.
    """
    (length, rows, inner), (count, _, columns) = left.shape, right.shape
    # The Toeplitz matrix is made of the longer stack, or else of the one with the smaller matrices.
    if count > 2 * length or (length <= 2 * count and rows > columns):
        return convolve(right.transpose(0, 2, 1), left.transpose(0, 2, 1)).transpose(0, 2, 1)
    # The right stack is cut into blocks. Long ones make the Toeplitz matrix large, and short ones
    # the overlapping parts that are added up. One addition costs as much as 3000 numbers.
    size = length * rows
    width = isqrt(count * (size * columns + 3000) // (size * inner))
    width = max(min(width, count, max(length, 16), _MAX_NUMBERS // (2 * size * inner)), 1)
    blocks, span = -(-count // width), length + width - 1
    padded = np.zeros((span + width - 1, rows, inner))
    padded[width - 1 : span] = left
    power, row, entry = padded.strides
    shape, strides = (span, rows, width, inner), (power, row, -power, entry)
    toeplitz = np.ndarray(shape, float, padded, (width - 1) * power, strides)
    toeplitz = np.ascontiguousarray(toeplitz).reshape(span * rows, width * inner)
    parts = np.zeros((blocks, width * inner, columns))
    parts.reshape(-1, inner, columns)[:count] = right
    if blocks == 1:
        return (toeplitz @ parts[0]).reshape(span, rows, columns)
    product = np.zeros((length + blocks * width - 1, rows, columns))
    step = max(_MAX_NUMBERS // (span * rows * columns), 1)
    for first in range(0, blocks, step):
        wide = parts[first : first + step].transpose(1, 0, 2).reshape(width * inner, -1)
        pieces = (toeplitz @ wide).reshape(span, rows, -1, columns)
        for block in range(pieces.shape[2]):
            start = (first + block) * width
            product[start : start + span] += pieces[:, :, block]
    return product[: length + count - 1]
