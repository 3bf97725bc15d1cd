"""Small exact numbers in NumPy, and their way to and from FLINT.

An *int64 array* here is never changed. It holds, over ``GF(p)`` with p < 2^63, the residues from 0
to p − 1, and over `QQ` integers of at most `MAX_HEIGHT` in absolute value. That of a polynomial
matrix has the axes power, row and column, and no trailing zero coefficient.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import numpy as np
from flint import fmpq_mat, fmpq_poly, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from polymat.exact.blas.product import MAX_HEIGHT, height
from polymat.exact.blas.residues import remainders
from polymat.fields import QQ, Array, Field, Raw

READ_COST = 500
"""The nanoseconds that one number takes from FLINT to NumPy."""
WRITE_COST = 300
"""And into a matrix of FLINT. Into a polynomial it takes a tenth of that."""


def serves(field: Field) -> bool:
    """Tell whether values of the field can be held in an int64 array."""
    return field is QQ or (0 < field.characteristic < 2**63 and not field.is_extension)


def of_numbers(field: Field, numbers: Array) -> Array | None:
    """Return a new int64 array for one of any type, or None unless its integers fit."""
    kind = numbers.dtype.kind
    if not serves(field) or kind not in "iuO":
        return None
    if kind == "O" and not set(map(type, numbers.flat)) <= {int, np.int64}:
        return None
    if kind == "u" and int(numbers.max(initial=0)) > MAX_HEIGHT:
        return None
    try:
        return normalised(field, np.array(numbers, np.int64, order="C"))
    except OverflowError:
        return None


def normalised(field: Field, integers: Array) -> Array | None:
    """Return the int64 array for any 64-bit integers, or None if one is too long."""
    if field.characteristic:
        return remainders(integers, field.characteristic)
    return integers if height(integers) <= MAX_HEIGHT else None


def of_matrix(field: Field, matrix: Raw) -> Array | None:
    """Return the int64 array of a raw matrix, if it has one."""
    if field is QQ:
        matrix, denominator = matrix.numer_denom()
        if denominator != 1:
            return None
    numbers = _read(field, matrix.entries())
    return None if numbers is None else numbers.reshape(matrix.nrows(), matrix.ncols())


def of_polynomials(field: Field, entries: Sequence[Raw], length: int) -> Array | None:
    """Return the int64 array of raw polynomials, one in each column, if they have one."""
    if field is QQ:
        if any(entry.denom() != 1 for entry in entries):
            return None
        entries = [entry.numer() for entry in entries]
    lengths = np.array([entry.length() for entry in entries])
    numbers = _read(field, [number for entry in entries for number in entry.coeffs()])
    if numbers is None:
        return None
    table = np.zeros((length, len(entries)), np.int64)
    table.T[np.arange(length) < lengths[:, None]] = numbers
    return table


def _read(field: Field, numbers: list[Raw]) -> Array | None:
    try:
        integers = np.fromiter(map(int, numbers), np.int64, len(numbers))
    except OverflowError:
        return None
    return integers if field.characteristic else normalised(field, integers)


def to_matrix(field: Field, stack: Array) -> Raw:
    """Return the raw matrix of a two-dimensional int64 array."""
    # FLINT's integer types take a list faster than the others do, and convert in no time.
    if 2 * np.count_nonzero(stack) > stack.size:
        integers = fmpz_mat(stack.shape[0], stack.shape[1], stack.ravel().tolist())
    else:
        integers, (rows, columns) = fmpz_mat(*stack.shape), stack.nonzero()
        places = zip(rows.tolist(), columns.tolist(), strict=True)
        for place, number in zip(places, stack[rows, columns].tolist(), strict=True):
            integers[place] = number
    return fmpq_mat(integers) if field is QQ else nmod_mat(integers, field.characteristic)


def to_polynomials(field: Field, stack: Array) -> list[Raw]:
    """Return the raw polynomials, row after row, of an array whose first axis counts the powers."""
    entries = map(fmpz_poly, stack.reshape(len(stack), prod(stack.shape[1:])).T.tolist())
    if field is QQ:
        return list(map(fmpq_poly, entries))
    prime = field.characteristic
    return [nmod_poly(entry, prime) for entry in entries]


def trimmed(stack: Array) -> Array:
    """Return the int64 array of a polynomial matrix without trailing zero coefficients."""
    if not len(stack) or np.count_nonzero(stack[-1]):
        return stack
    used = np.flatnonzero(stack.any(axis=(1, 2)))
    return stack[: used[-1] + 1 if used.size else 0]


def padded(stack: Array, length: int) -> Array:
    """Return the int64 array of a polynomial matrix with zero coefficients up to a length."""
    if len(stack) == length:
        return stack
    return np.concatenate([stack, np.zeros((length - len(stack), *stack.shape[1:]), np.int64)])


def degrees(stack: Array) -> Array:
    """Return the degree of each entry."""
    return ((stack != 0) * np.arange(1, len(stack) + 1)[:, None, None]).max(axis=0, initial=0) - 1


def column_coefficients(stack: Array, exponents: Sequence[int]) -> Array:
    """Return the matrix whose column k is that of the coefficient of ``s**exponents[k]``."""
    chosen = [k for k, exponent in enumerate(exponents) if 0 <= exponent < len(stack)]
    matrix = np.zeros(stack.shape[1:], np.int64)
    matrix[:, chosen] = stack[[exponents[k] for k in chosen], :, chosen].T
    return matrix


def negated(field: Field, stack: Array) -> Array:
    """Return the int64 array of the negative."""
    return remainders(-stack, field.characteristic) if field.characteristic else -stack


def added(field: Field, first: Array, second: Array) -> Array | None:
    """Return the int64 array of the sum of two polynomial matrices, or None if it is too long."""
    length = max(len(first), len(second))
    # Less p, the sum of two residues does not overflow.
    return normalised(field, padded(first, length) - field.characteristic + padded(second, length))
