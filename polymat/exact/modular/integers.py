"""From rational polynomials to the integers whose residues the modular methods work on."""

from collections.abc import Sequence

import numpy as np
from flint import fmpz, fmpz_poly

from polymat.fields import Array
from polymat.fields.gaussian import least_denominator, real_parts
from polymat.values import PolyArray


def integer_rows(matrix: PolyArray) -> tuple[list[list[fmpz_poly]], list[fmpz]]:
    """Return the `real_parts` of each row times its least denominator, and these denominators."""
    rows = list(map(real_parts, matrix.raw_rows()))
    scales = list(map(least_denominator, rows))
    return [
        [(entry if scale == 1 else entry * scale).numer() for entry in row]
        for row, scale in zip(rows, scales, strict=True)
    ], scales


def integer_stack(rows: Sequence[Sequence[fmpz_poly]], length: int) -> Array:
    """Return a stack of Python's integers, for rows of polynomials of at most this length."""
    stack = np.zeros((length, len(rows), len(rows[0])), object)
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            stack[: entry.length(), i, j] = list(map(int, entry.coeffs()))
    return stack
