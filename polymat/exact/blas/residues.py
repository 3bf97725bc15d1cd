"""Residues modulo a small prime p, held in doubles.

A *residue* here is an integer of absolute value at most ``radius(p)``. It is not unique, except
that 0 is the only multiple of an odd p.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from math import isqrt

import numpy as np
from flint import fmpz

from polymat.fields import Array

LIMIT = 2**52
"""The largest absolute value that `reduce` takes."""

# Pieces of this many numbers stay in the cache between the passes of `reduce`.
_PIECE = 2**14
# Below this, all inverses take a millisecond to list, and a look-up is twenty times as fast.
_TABLE_PRIME = 2**17


def radius(prime: int) -> int:
    """Return the largest absolute value of a residue."""
    return prime // 2 + 1


def capacity(prime: int) -> int:
    """Return how many products of two residues may be added to a residue within `LIMIT`."""
    return (LIMIT - radius(prime)) // radius(prime) ** 2


def reduce(values: Array, prime: int) -> Array:
    """Turn doubles that are integers of at most `LIMIT` into residues, in place.

    Two roundings change x/p by at most (2^−52 + 2^−106)·|x|/p < 1.1/p. So the nearest integer q has
    |x − q·p| < p/2 + 1.1, and both q·p and that difference are exact.
    """
    if values.size > 2 * _PIECE and values.flags.c_contiguous:
        flat = values.reshape(-1)
        for start in range(0, flat.size, _PIECE):
            reduce(flat[start : start + _PIECE], prime)
        return values
    multiples = values * (1 / prime)
    np.rint(multiples, out=multiples)
    multiples *= prime
    values -= multiples
    return values


def remainders(integers: Array, modulus: int) -> Array:
    """Return 64-bit integers modulo a number below 2^63, from 0 up."""
    # NumPy's // by one number needs no division, but its % does. An overflow cancels.
    multiples = integers // modulus
    multiples *= modulus
    return np.subtract(integers, multiples, out=multiples)


def to_residues(integers: Array, height: int, prime: int) -> Array:
    """Return the residues of 64-bit integers whose absolute values are at most `height`."""
    values = (remainders(integers, prime) if height > LIMIT else integers).astype(float, order="C")
    return values if height <= radius(prime) else reduce(values, prime)


def transformed(matrix: Array, stack: Array, prime: int) -> Array:
    """Return the residues of a matrix times a stack, along its first axis of at most `capacity`."""
    flat = matrix[:, : len(stack)] @ stack.reshape(len(stack), -1)
    return reduce(flat, prime).reshape(len(matrix), *stack.shape[1:])


def running_products(factors: Array, prime: int) -> Array:
    """Return the products of the first 0, 1, 2, … of a vector of residues, up to all."""
    products, step = np.concatenate([[1.0], factors]), 1
    while step < len(products):
        products[step:] = reduce(products[step:] * products[:-step], prime)
        step *= 2
    return products


def powers(base: int, count: int, prime: int) -> Array:
    """Return the residues of the powers 0, …, count − 1 of an integer."""
    first = reduce(np.full(count - 1, float(base % prime)), prime)
    return running_products(first, prime)


def inverses(values: Array, prime: int) -> Array:
    """Return the inverses of a vector of nonzero residues."""
    if prime < _TABLE_PRIME:
        return _table_of_inverses(prime)[values.astype(np.intp)]
    return _inverses_by_pairs(values, prime)


@lru_cache(maxsize=8)
def _table_of_inverses(prime: int) -> Array:
    """Return the inverse of each residue at its index, where a negative one counts from the end."""
    return np.concatenate([[0], _inverses_by_pairs(np.arange(1, prime), prime)])


def _inverses_by_pairs(values: Array, prime: int) -> Array:
    """Invert the products of pairs, and multiply each by the other member."""
    # A product of two integers below p is far below 2^63. Short vectors need fewer calls so.
    level = np.ones(1 << (len(values) - 1).bit_length(), np.int64)
    level[: len(values)] = values
    levels = []
    while len(level) > 4:
        levels.append(level.reshape(2, -1))
        level = levels[-1][0] * levels[-1][1] % prime
    level = np.array([pow(product, -1, prime) for product in level.tolist()])
    for pairs in reversed(levels):
        level = (pairs[::-1] * level % prime).reshape(-1)
    return reduce(level[: len(values)].astype(float), prime)


@cache
def _prime_below(number: int) -> int:
    return next((x for x in range(number - 1, 2, -1) if fmpz(x).is_prime()), 0)


def primes(terms: int) -> Iterator[int]:
    """Yield odd primes whose `capacity` is at least `terms`, downwards from about the largest."""
    # Few distinct primes keep the tables that are cached for them few.
    terms = max(256, 1 << (terms - 1).bit_length())
    prime = 2 * isqrt(LIMIT // (terms + 1))
    while prime := _prime_below(prime):
        yield prime
