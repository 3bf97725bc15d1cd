"""The Popov basis of a rational kernel, one p-adic digit after another (Dixon).

One elimination modulo p gives the first digit K and solves F·x ≡ r for every r. The next digit is
the solution for the error so far, reduced modulo K, and costs a few products in machine numbers.
"""

from __future__ import annotations

from collections.abc import Iterator
from operator import mul

import numpy as np
from flint import fmpq_poly, fmpz, fmpz_poly

from polymat._support.progress import track
from polymat.errors import LimitError
from polymat.exact.blas.multiplier import Multiplier, integer_product, is_product_zero
from polymat.exact.blas.product import MAX_HEIGHT
from polymat.exact.blas.residues import primes, radius, to_residues
from polymat.exact.forms.basis import recorded_basis
from polymat.exact.modular.denominators import rational_vectors
from polymat.exact.modular.integers import integer_rows, integer_stack
from polymat.exact.series import left_quotient
from polymat.fields import GF, Array, Raw
from polymat.values import PolyArray, Polynomial, int64


def lifted_kernel(matrix: PolyArray) -> list[Raw]:
    """Return the entries, row after row, of the Popov basis of the kernel of a matrix over QQ.

    Each guess has the shape of the basis modulo a prime, and is returned only if it is in the
    kernel. A prime with a wrong shape is given up once the next digit does not exist. That must
    happen, since p-adic solutions of a linear system imply rational ones.
    """
    integers, count = _integers(matrix), matrix.shape[1]
    for prime in primes(len(integers) * count):
        digits, due = [], 0
        for digit in track(_digits(integers, prime), "digits"):
            digits.append(digit.T.astype(np.int32))
            if len(digits) <= due:
                continue
            due = len(digits) + len(digits) // 8
            columns = rational_vectors(digits, prime)
            if columns is not None and all(
                _is_monic(*column, first) and _annihilates(integers, column[0])
                for column, first in zip(columns, digits[0], strict=True)
            ):
                return [
                    fmpq_poly(numerators[row].tolist(), denominator)
                    for row in range(count)
                    for numerators, denominator in columns
                ]
    raise LimitError("the kernel cannot be lifted: no small prime keeps its degrees")


def _is_monic(numerators: Array, denominator: fmpz, first_digit: Array) -> bool:
    """Tell whether a vector has a 1 where its first digit has the leading term."""
    return bool(numerators.T.flat[np.flatnonzero(first_digit.T)[-1]] == denominator)


def _annihilates(integers: Array, column: Array) -> bool:
    """Tell whether a stack of integers maps a vector to zero, whose rows are its coefficients."""
    if (answer := is_product_zero(integers, column.T)) is not None:
        return answer
    entries, zero = [fmpz_poly(entry) for entry in column.tolist()], fmpz_poly()
    rows = (map(fmpz_poly, row) for row in integers.transpose(1, 2, 0).tolist())
    return not any(sum(map(mul, row, entries), zero) for row in rows)


def _integers(matrix: PolyArray) -> Array:
    """Return the stack of coefficients, with each row cleared of its denominators."""
    if (stack := matrix.raw_int64(convert=False)) is not None:
        return stack
    return integer_stack(integer_rows(matrix)[0], max(matrix.degree, 0) + 1)


def _digits(integers: Array, prime: int) -> Iterator[Array]:
    """Yield the digits of the basis as stacks, for as long as they keep the shape of the first."""
    _, rows, count = integers.shape
    places = []
    while integers.any():
        high = (integers + prime // 2) // prime
        places.append((integers - high * prime).astype(np.int64))
        integers = high
    solver = _Solver(
        PolyArray.from_raw_int64(GF(prime), (rows, count), places[0] % prime), len(integers)
    )
    digit, tall = solver.kernel, np.hstack(places).astype(float)
    # F times the digits so far, over their modulus, is Σ error[:, t]·p^t.
    error = np.zeros((len(digit) + len(tall) - 1, len(places), rows, digit.shape[2]), np.int64)
    while not digit[solver.is_fixed].any() or digit is solver.kernel:
        yield digit
        error += integer_product(tall, digit, radius(prime)).reshape(error.shape)
        carry = error // prime
        error -= carry * prime
        if error[:, 0].any():
            return
        carry[:, :-1] += error[:, 1:]
        error = carry
        digit = solver.solve(to_residues(-error[:, 0], MAX_HEIGHT, prime))


class _Solver:
    """The solution of F·x = r modulo a prime that is reduced modulo the kernel K, if there is one.

    With F·X = G in Popov form, r = G·q and x = X·q − K·Q. Each quotient by a Popov basis is the
    polynomial part of a fraction of its pivot rows, whose expansion is found once.
    """

    def __init__(self, image: PolyArray, terms: int) -> None:
        form, self._pivots, transform, kernel = recorded_basis(image)
        prime, count = image.field.characteristic, image.shape[1]
        self.kernel = _residues(kernel)
        length = len(self.kernel)
        span = length + terms - 1
        packed = self.kernel.reshape(length * count, -1)
        leads = len(packed) - 1 - (packed[::-1] != 0).argmax(axis=0)
        self.is_fixed = (np.arange(len(packed))[:, None] >= leads).reshape(self.kernel.shape)
        """The leading term of each vector and all above it, where later digits vanish."""
        free, power = (leads % count).tolist(), Polynomial([0] * span + [1], image.field)

        def quotients(top: PolyArray, bottom: PolyArray, wanted: int) -> Multiplier:
            series = _residues(left_quotient(top * power, bottom))
            return Multiplier(series, span, span, span + wanted, prime)

        square = form[self._pivots, :]
        one = square.identity(len(self._pivots), image.field)
        self._by_form = quotients(one, square, span) if square.degree > 0 else None
        self._by_kernel = quotients(transform[free, :], kernel[free, :], length)
        both = _residues(PolyArray.hstack([transform, -kernel]))
        self._combination = Multiplier(both[:length], length, 0, length, prime)

    def solve(self, sides: Array) -> Array:
        """Return as many terms of the solutions as the kernel has."""
        sides = sides[:, self._pivots]
        if self._by_form is not None:
            sides = self._by_form.times(sides)
        multiples = self._by_kernel.times(sides)
        return self._combination.times(np.hstack([sides[: len(multiples)], multiples]))


def _residues(matrix: PolyArray) -> Array:
    stack, prime = matrix.raw_int64(), matrix.field.characteristic
    assert stack is not None, "the prime is small"
    return to_residues(int64.padded(stack, max(len(stack), 1)), prime, prime)
