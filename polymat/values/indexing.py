"""Shapes, and the rows and columns that an index selects."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz

from polymat.errors import InputTypeError, OutOfRangeError, ShapeError
from polymat.fields.base import Array
from polymat.fields.coercion import require_count
from polymat.limits import check_dimensions

Shape = tuple[int, int]
_INTEGERS = int, np.integer


def describe(shape: Shape) -> str:
    """Return a shape as it stands in messages."""
    return f"{shape[0]}×{shape[1]}"


def require_shape(rows: Any, columns: Any) -> Shape:
    """Return the shape of a matrix that can be stored."""
    shape = require_count(rows, "rows"), require_count(columns, "columns")
    check_dimensions(*shape)
    return shape


def require_square(shape: Shape, purpose: str) -> int:
    """Return the size of a square shape."""
    if shape[0] != shape[1]:
        raise ShapeError(f"the matrix is {describe(shape)}, not square, so it has no {purpose}")
    return shape[0]


def require_same(first: Shape, second: Shape) -> None:
    """Check the shapes of a sum."""
    if first != second:
        raise ShapeError(f"cannot add or subtract shapes {describe(first)} and {describe(second)}")


def coefficient_shape(shapes: Sequence[Shape]) -> Shape:
    """Return the shape that the coefficients of all powers must have."""
    for exponent, shape in enumerate(shapes):
        if shape != shapes[0]:
            raise ShapeError(
                f"the coefficient of s^{exponent} is {describe(shape)}, but "
                f"that of s^0 is {describe(shapes[0])}: all need one shape"
            )
    return shapes[0]


def product_shape(first: Shape, second: Shape) -> Shape:
    """Return the shape of a product."""
    if first[1] != second[0]:
        raise ShapeError(f"cannot multiply shapes {describe(first)} and {describe(second)}")
    return first[0], second[1]


def stacked_shape(shapes: Sequence[Shape], axis: int) -> Shape:
    """Return the shape of blocks placed below (axis 0) or beside (axis 1) each other."""
    if len({shape[1 - axis] for shape in shapes}) != 1:
        found = ", ".join(map(describe, shapes)) or "no block"
        side = "rows" if axis else "columns"
        raise ShapeError(f"stacking needs blocks with equally many {side}, and got {found}")
    total = sum(shape[axis] for shape in shapes)
    return (shapes[0][0], total) if axis else (total, shapes[0][1])


def single_position(key: Any, shape: Shape) -> tuple[int, int] | None:
    """Return the position if the key names one entry, else None."""
    if not (isinstance(key, tuple) and len(key) == 2):
        return None
    if not (isinstance(key[0], _INTEGERS) and isinstance(key[1], _INTEGERS)):
        return None
    row, column = operator.index(key[0]), operator.index(key[1])
    if not (-shape[0] <= row < shape[0] and -shape[1] <= column < shape[1]):
        # Unlike int, fmpz prints at any length.
        entry = f"entry ({fmpz(row)}, {fmpz(column)})"
        raise OutOfRangeError(f"{entry} is outside a {describe(shape)} matrix")
    return row % shape[0], column % shape[1]


def selection(key: Any, shape: Shape) -> tuple[Array, Array]:
    """Return the rows and the columns that a key selects. Two lists select a submatrix."""
    parts = key if isinstance(key, tuple) else (key, slice(None))
    if len(parts) != 2:
        raise OutOfRangeError(f"a matrix takes two indices, not {len(parts)}")
    return _positions(parts[0], shape[0]), _positions(parts[1], shape[1])


def _positions(part: Any, length: int) -> Array:
    try:
        if not isinstance(part, slice):
            part = np.atleast_1d(part)
            if part.ndim > 1 or (part.size and part.dtype.kind not in "iub"):
                raise TypeError
            part = part if part.size else part.astype(int)
        return np.arange(length)[part]
    except IndexError as error:
        raise OutOfRangeError(str(error)) from None
    except (TypeError, ValueError):
        raise InputTypeError(
            "an index is an integer, a list of integers, or a slice of integers with a nonzero step"
        ) from None
