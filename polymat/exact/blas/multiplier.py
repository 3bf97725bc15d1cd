"""The products of a lifting: many with one left factor, and the last with long integers."""

from __future__ import annotations

import numpy as np

from polymat.exact.blas.convolution import convolve
from polymat.exact.blas.points import has_points, points
from polymat.exact.blas.product import Sizes, height, multiply, plan_product
from polymat.exact.blas.residues import LIMIT, capacity, radius, reduce, to_residues, transformed
from polymat.fields import Array

# The tables grow with the square of the points, and the values with the size of the factor.
_MAX_POINTS = 600
_MAX_VALUES = 2**24


class Multiplier:
    """The terms of A·B from s^start up to but without s^stop, for stacks B of one length.

    All are residues. The values of A are kept, and only the wanted terms are interpolated.
    """

    def __init__(self, left: Array, length: int, start: int, stop: int, prime: int) -> None:
        self._left, self._window, self._prime = left, slice(start, stop), prime
        count, self._tables = max(len(left) + length - 1, stop), None
        is_exact = has_points(prime, count) and left.shape[2] <= capacity(prime)
        if is_exact and count <= _MAX_POINTS and count * left[0].size <= _MAX_VALUES:
            nodes = points(prime, count)
            values = transformed(nodes.vandermonde(len(left), 0, count), left, prime)
            inverse = nodes.interpolate(np.eye(count))[start:stop]
            self._tables = nodes.vandermonde(length, 0, count), values, inverse

    def times(self, right: Array) -> Array:
        """Return the stack of those terms."""
        prime = self._prime
        if self._tables is not None:
            vandermonde, values, inverse = self._tables
            products = reduce(values @ transformed(vandermonde, right, prime), prime)
            return transformed(inverse, products, prime)
        product = integer_product(self._left, right, radius(prime), prime)
        terms = np.zeros((self._window.stop - self._window.start, *product.shape[1:]))
        part = product[self._window]
        terms[: len(part)] = to_residues(part, prime, prime)
        return terms


def integer_product(left: Array, right: Array, bound: int, modulus: int = 0) -> Array:
    """Return the product of two stacks of integers up to a bound, which must fit in 62 bits."""
    sizes = Sizes(len(left), len(right), left.shape[1], left.shape[2], right.shape[2])
    heights = bound, bound
    plan = plan_product(sizes, heights, modulus)
    assert plan is not None
    return multiply(left, right, heights, modulus, plan)


def is_product_zero(short: Array, long: Array) -> bool | None:
    """Tell whether a stack of integers maps a vector to zero, or None if they are not short.

    The vector is a stack with two axes, of integers of any length. They are cut into digits so
    narrow that each sum of products with one digit stays within `LIMIT`.
    """
    room = LIMIT // (len(short) * short.shape[2] * max(height(short), 1))
    size = next((size for size in (4, 2, 1) if 256**size <= room), None)
    if size is None:
        return None
    numbers = list(map(int, long.flat))
    width = max(map(int.bit_length, numbers)) // (8 * size) + 1
    data = b"".join([abs(number).to_bytes(size * width, "little") for number in numbers])
    digits = np.frombuffer(data, f"<u{size}").reshape(*long.shape, width).astype(float)
    digits[long < 0] *= -1
    sums = convolve(short.astype(float), digits).reshape(-1, width).T.astype(np.int64, order="C")
    carry = np.zeros_like(sums[0])
    for place in sums:
        carry += place
        place[:] = carry & (256**size - 1)
        carry >>= 8 * size
    return not (sums.any() or carry.any())
