"""Determinants as characteristic polynomials, modulo one prime or many."""

from __future__ import annotations

from math import prod
from typing import NamedTuple

import numpy as np
from flint import fmpq_poly, fmpz, fmpz_mat

from polymat._support.companion import companion_states
from polymat._support.progress import track
from polymat.exact.companion import lower_coefficients
from polymat.exact.determinant.direct import by_elimination
from polymat.exact.modular.remainders import balanced_residue, chinese_remainders
from polymat.fields import Raw
from polymat.fields.gaussian import GaussianPoly
from polymat.fields.gaussian.residues import imaginary_unit, primes, real_and_imaginary
from polymat.values import Matrix, PolyArray, Polynomial


class _Companion(NamedTuple):
    """The blocks of a companion pencil. Reducing them is cheaper than arranging each image."""

    successors: list[int]
    leading: Matrix
    lower: Matrix

    @classmethod
    def of(cls, matrix: PolyArray, degrees: list[int]) -> _Companion:
        states, leading = companion_states(degrees), matrix.column_coefficients(degrees)
        return cls(states.successors.tolist(), leading, -lower_coefficients(matrix, states))

    def modulo(self, prime: int) -> _Companion:
        return self._replace(leading=self.leading.modulo(prime), lower=self.lower.modulo(prime))

    def determinant(self) -> Raw | None:
        """Return the determinant over a finite field, or None if `leading` is singular."""
        scale, order = self.leading.raw.det(), self.lower.shape[1]
        if not scale:
            return None
        companion = self.leading.field.zeros(order, order)
        for row, successor in enumerate(self.successors):
            companion[row, successor] = 1
        last_rows = self.leading.solve(self.lower).raw_entries().tolist()
        for row, entries in enumerate(last_rows, start=len(self.successors)):
            for column, entry in enumerate(entries):
                companion[row, column] = entry
        return companion.charpoly() * scale


def _positive_degrees(matrix: PolyArray) -> list[int]:
    return [max(degree, 1) for degree in matrix.column_degrees]


def finite_field_determinant(matrix: PolyArray) -> Raw:
    """Return the determinant of a square matrix over a finite field."""
    field, degrees = matrix.field, _positive_degrees(matrix)
    if (determinant := _Companion.of(matrix, degrees).determinant()) is not None:
        return determinant
    # A nonzero determinant has at most sum(degrees) roots.
    for point in range(min(sum(degrees) + 1, field.characteristic)):
        if matrix(point).det():
            return _determinant_around(matrix, degrees, point)
    if field.characteristic > sum(degrees):
        return field.polynomial([])
    return by_elimination(matrix.raw_rows(), field)


def _determinant_around(matrix: PolyArray, degrees: list[int], point: int) -> Raw:
    """Substitute s = point + 1/t, which makes the nonsingular F(point) the leading coefficient."""
    field = matrix.field
    moved = matrix.substitute(Polynomial([point, 1], field)) if point else matrix
    top = max(degrees)
    terms = [moved.column_coefficients([d - k for d in degrees]) for k in range(top + 1)]
    reverse: Raw = _Companion.of(
        matrix.from_matrices(field, matrix.shape, terms), degrees
    ).determinant()
    return field.polynomial(reverse.coeffs()[::-1]).compose(field.polynomial([-point, 1]))


def coefficient_bound(matrix: PolyArray) -> fmpz:
    """Bound the coefficients of the determinant of a matrix of (Gaussian) integer polynomials.

    A coefficient is at most the maximum of |det| on the unit circle. There an entry is at most the
    sum of the absolute values of its coefficients, and Hadamard's inequality applies.
    """
    parts: list[Matrix] = list(matrix.coefficients)
    if matrix.field.is_complex:
        parts = [part for term in parts for part in (term.real, term.imag)]
    sums = sum((np.abs(part.raw_entries()) for part in parts), np.zeros(matrix.shape, object))
    squares = min(prod((sums * sums).sum(axis=axis).tolist()) for axis in (0, 1))
    return fmpz(squares.numerator).isqrt() + 1


def integer_determinant(matrix: PolyArray) -> Raw:
    """Return the determinant of a matrix of (Gaussian) integer polynomials.

    Reduction commutes with the determinant, so no prime is unlucky, and their number is fixed in
    advance by a bound on the coefficients.
    """
    length = sum(matrix.column_degrees) + 1
    moduli, modulus, needed = [], 1, 2 * coefficient_bound(matrix)
    for prime in primes():
        moduli.append(prime)
        modulus *= prime
        if modulus > needed:
            break
    sides = [matrix, matrix.bar] if matrix.field.is_complex else [matrix]
    forms = [(side, _Companion.of(side, _positive_degrees(side))) for side in sides]
    residues = [_residues(forms, prime, length) for prime in track(moduli, "determinant")]
    combined, product = chinese_remainders(residues, moduli)
    parts = [fmpq_poly([balanced_residue(x, product) for x in row]) for row in combined.tolist()]
    return GaussianPoly(*parts) if matrix.field.is_complex else parts[0]


def _residues(forms: list[tuple[PolyArray, _Companion]], prime: int, length: int) -> fmpz_mat:
    """Return the determinant's coefficients modulo a prime: a row of real and one of imaginary.

    `forms` holds the matrix and, if it is complex, its conjugate.
    """
    parts = [
        companion.modulo(prime).determinant() or finite_field_determinant(matrix.modulo(prime))
        for matrix, companion in forms
    ]
    if len(parts) == 2:
        parts = real_and_imaginary(parts[0], parts[1], imaginary_unit(prime))
    return fmpz_mat([[int(part[power]) for power in range(length)] for part in parts])
