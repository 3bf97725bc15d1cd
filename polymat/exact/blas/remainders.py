"""Integers from their residues modulo several small primes.

Let M be the product of the primes p, and y ≡ x·(M/p)⁻¹ a residue modulo each. Then x ≡ Σ y·M/p, so
x = Σ y·M/p − k·M, where k = Σ y/p − x/M. If |x| ≤ M/4, then k is the integer nearest to Σ y/p. In
doubles, that sum of r terms below 1 is off by less than r²·2^−52, which is far less than the 1/4
that is to spare: there are fewer than 2^20 of these primes.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import numpy as np
from flint import fmpz, fmpz_poly

from polymat.exact.blas.residues import powers, primes, reduce
from polymat.fields import Array


def primes_for(bound: int, terms: int, least: int = 0) -> list[int] | None:
    """Return primes that determine the integers up to a bound, or None if there are too few.

    Each is above `least` and has a capacity of `terms`.
    """
    chosen, product = [], 1
    for prime in primes(terms):
        if prime <= least:
            break
        chosen.append(prime)
        product *= prime
        if product >= 4 * bound:
            return chosen
    return None


def _digits(images: Sequence[Array], moduli: Sequence[int]) -> tuple[list[Array], list[int]]:
    """Return all y and k, and the factors M/p and −M that belong to them."""
    product = prod(moduli)
    factors = [product // prime for prime in moduli]
    digits = [
        reduce(image * float(pow(factor, -1, prime)), prime)
        for image, factor, prime in zip(images, factors, moduli, strict=True)
    ]
    excess = np.rint(sum(digit * (1 / prime) for digit, prime in zip(digits, moduli, strict=True)))
    return [*digits, excess], [*factors, -product]


def combine_to_int64(images: Sequence[Array], moduli: Sequence[int], modulus: int = 0) -> Array:
    """Return the integers with these residues: below 2^63, or else modulo a number below 2^63.

    The sum S = Σ y·M/p − k·M is formed modulo 2^64, which determines a result below 2^63. With a
    modulus m, the factors are reduced first. The digits are below 2^23 and at most 16, so S/m is
    found in doubles to within 2^−20, and S less the nearest multiple of m is below 2^63 again.
    """
    digits, factors = _digits(images, moduli)
    if modulus:
        factors = [factor % modulus for factor in factors]
        quotient = sum(x * (factor / modulus) for x, factor in zip(digits, factors, strict=True))
        digits, factors = [*digits, np.rint(quotient)], [*factors, -modulus]
    total = np.zeros(images[0].shape, np.int64)
    for digit, factor in zip(digits, factors, strict=True):
        total += digit.astype(np.int64) * ((factor + 2**63) % 2**64 - 2**63)
    if modulus:
        total += (total >> 63) & modulus
    return total


def combine_polynomials(images: Sequence[Array], moduli: Sequence[int]) -> list[fmpz_poly]:
    """Return the integer polynomials whose coefficients have these columns of residues."""
    digits, factors = _digits(images, moduli)
    polynomials = [fmpz_poly()] * images[0].shape[1]
    for digit, factor in zip(digits, map(fmpz, factors), strict=True):
        parts = map(fmpz_poly, digit.astype(np.int64).T.tolist())
        polynomials = [x + part * factor for x, part in zip(polynomials, parts, strict=True)]
    return polynomials


class LongIntegers:
    """An array of Python's integers, cut into 16-bit digits for reduction modulo many primes."""

    # A digit times a residue is below 2^16·2^22, so this many products stay within `LIMIT`.
    TERMS = 2**14

    def __init__(self, integers: Array) -> None:
        numbers = integers.ravel().tolist()
        width = max(map(int.bit_length, numbers), default=0) // 16 + 1
        digits = b"".join([abs(number).to_bytes(2 * width, "little") for number in numbers])
        self._digits = np.frombuffer(digits, "<u2").reshape(-1, width).astype(float)
        self._digits[integers.ravel() < 0] *= -1
        self._shape = integers.shape

    def residues(self, prime: int) -> Array:
        """Return the residues modulo one of the `primes`."""
        weights, total = powers(2**16, self._digits.shape[1], prime), np.zeros(len(self._digits))
        for start in range(0, len(weights), self.TERMS):
            part = slice(start, start + self.TERMS)
            total += reduce(self._digits[:, part] @ weights[part], prime)
        return reduce(total, prime).reshape(self._shape)
