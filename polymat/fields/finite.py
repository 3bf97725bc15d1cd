"""The integers modulo a prime."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import flint
import numpy as np

from polymat.errors import FieldError, InputTypeError, LimitError
from polymat.fields.base import Array, Field, Raw
from polymat.fields.floating import require_finite
from polymat.fields.rationals import QQ

MAX_MODULUS_BITS = 1024


class PrimeField(Field):
    """The integers modulo a word-size prime. Entries come out as `int` from 0 to p − 1."""

    def __init__(self, prime: int) -> None:
        self.characteristic = prime
        self.name = f"GF({prime})"

    def _residue(self, integer: Any) -> Raw:
        return flint.nmod(integer, self.characteristic)

    def element(self, value: Any) -> Raw:
        if isinstance(value, (int, flint.nmod, flint.fmpz_mod)):
            return self._residue(int(value))
        rational = QQ.element(value)
        if rational.q % self.characteristic == 0:
            raise FieldError(f"{rational} is not in {self}: the prime divides its denominator")
        return self._residue(rational.p) / self._residue(rational.q)

    def export(self, raw: Raw) -> int:
        return int(raw)

    def polynomial(self, coefficients: Sequence[Raw]) -> Raw:
        return flint.nmod_poly(list(coefficients), self.characteristic)

    def matrix(self, rows: int, columns: int, entries: Sequence[Raw]) -> Raw:
        return flint.nmod_mat(rows, columns, list(entries), self.characteristic)

    def zeros(self, rows: int, columns: int) -> Raw:
        return flint.nmod_mat(rows, columns, self.characteristic)

    def convert_array(self, numbers: Array) -> Raw:
        prime = self.characteristic
        if numbers.dtype != np.float64 or prime == 2:
            return super().convert_array(numbers)
        # A double is an integer of 53 bits times one of few powers of two.
        fractions, exponents = np.frexp(require_finite(numbers).ravel())
        distinct, positions = np.unique(exponents, return_inverse=True)
        powers = np.array([pow(2, e - 53, prime) for e in distinct.tolist()], object)
        integers = np.ldexp(fractions, 53).astype(np.int64).astype(object)
        return self.from_array((integers * powers[positions] % prime).reshape(numbers.shape))

    def convert_matrix(self, matrix: Raw, source: Field) -> Raw:
        if source is QQ and self.characteristic.bit_length() <= 64:
            integers, denominator = matrix.numer_denom()
            if denominator % self.characteristic:
                image = flint.nmod_mat(integers, self.characteristic)
                return image if denominator == 1 else image * (1 / self._residue(denominator))
        return super().convert_matrix(matrix, source)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PrimeField) and other.characteristic == self.characteristic

    def __hash__(self) -> int:
        return hash(self.characteristic)

    def __reduce__(self) -> tuple[Any, ...]:
        return GF, (self.characteristic,)


class LargePrimeField(PrimeField):
    """The integers modulo a prime that does not fit a machine word."""

    def __init__(self, prime: int) -> None:
        super().__init__(prime)
        self._scalars = flint.fmpz_mod_ctx(prime)
        self._polynomials = flint.fmpz_mod_poly_ctx(self._scalars)

    def _residue(self, integer: Any) -> Raw:
        return self._scalars(integer)

    def polynomial(self, coefficients: Sequence[Raw]) -> Raw:
        return self._polynomials(list(coefficients))

    def matrix(self, rows: int, columns: int, entries: Sequence[Raw]) -> Raw:
        return flint.fmpz_mod_mat(rows, columns, list(entries), self._scalars)

    def zeros(self, rows: int, columns: int) -> Raw:
        return flint.fmpz_mod_mat(rows, columns, self._scalars)


@lru_cache(maxsize=4096)
def _prime_field(prime: int) -> PrimeField:
    if prime.bit_length() > MAX_MODULUS_BITS:
        raise LimitError(f"the modulus of GF(p) may have at most {MAX_MODULUS_BITS} bits")
    # FLINT aborts the process when it cannot invert modulo a composite number.
    if prime < 2 or not flint.fmpz(prime).is_prime():
        raise FieldError(f"GF(p) needs a prime, and {prime} is not one")
    return PrimeField(prime) if prime.bit_length() <= 64 else LargePrimeField(prime)


def GF(p: int) -> Field:
    """Return the field of the integers modulo a prime.

    Parameters
    ----------
    p : int
        A prime of at most 1024 bits.

    Examples
    --------
    >>> GF(7).characteristic
    7
    """
    if not isinstance(p, numbers.Integral):
        raise InputTypeError(f"GF(p) needs an integer, not {type(p).__name__}")
    return _prime_field(int(p))
