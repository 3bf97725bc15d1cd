"""Determinants as characteristic polynomials, modulo one prime or many."""

from __future__ import annotations

from math import prod

import numpy as np
from flint import fmpq_poly, fmpz, fmpz_mat

from polymat.algorithms.companion import companion_states, lower_coefficients
from polymat.algorithms.determinant_direct import eliminate
from polymat.algorithms.modular import balanced_residue, chinese_remainders
from polymat.fields import Matrix, PolyArray, Polynomial, Raw
from polymat.gaussian import GaussianPoly
from polymat.gaussian.residues import imaginary_unit, primes, real_and_imaginary
from polymat.progress import track


def finite_field_determinant(matrix: PolyArray) -> Raw:
    """Return the determinant of a square matrix over a finite field."""
    field, degrees = matrix.field, [max(degree, 1) for degree in matrix.column_degrees]
    if matrix.column_coefficients(degrees).det():
        return _companion_determinant(matrix, degrees)
    # A nonzero determinant has at most sum(degrees) roots.
    for point in range(min(sum(degrees) + 1, field.characteristic)):
        if matrix(point).det():
            return _determinant_around(matrix, degrees, point)
    if field.characteristic > sum(degrees):
        return field.polynomial([])
    rank, pivot = eliminate(matrix.raw_rows(), field)
    return pivot if rank == len(degrees) else field.polynomial([])


def _companion_determinant(matrix: PolyArray, degrees: list[int]) -> Raw:
    """Return the determinant where the coefficients of those column degrees are nonsingular."""
    field, leading = matrix.field, matrix.column_coefficients(degrees)
    states, order = companion_states(degrees), sum(degrees)
    last_rows = leading.solve(-lower_coefficients(matrix, states)).raw_entries()
    companion = field.zeros(order, order)
    for row, successor in enumerate(states.successors.tolist()):
        companion[row, successor] = 1
    for row, entries in enumerate(last_rows.tolist(), start=states.successors.size):
        for column, entry in enumerate(entries):
            companion[row, column] = entry
    return companion.charpoly() * leading.raw.det()


def _determinant_around(matrix: PolyArray, degrees: list[int], point: int) -> Raw:
    """Substitute s = point + 1/t, which makes the nonsingular F(point) the leading coefficient."""
    field = matrix.field
    moved = matrix.substitute(Polynomial([point, 1], field)) if point else matrix
    top = max(degrees)
    terms = [moved.column_coefficients([d - k for d in degrees]) for k in range(top + 1)]
    reverse = _companion_determinant(matrix.from_matrices(field, matrix.shape, terms), degrees)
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
    residues = [_residues(matrix, prime, length) for prime in track(moduli, "determinant")]
    combined, product = chinese_remainders(residues, moduli)
    parts = [fmpq_poly([balanced_residue(x, product) for x in row]) for row in combined.tolist()]
    return GaussianPoly(*parts) if matrix.field.is_complex else parts[0]


def _residues(matrix: PolyArray, prime: int, length: int) -> fmpz_mat:
    """Return the determinant's coefficients modulo a prime: a row of real and one of imaginary."""
    parts = [finite_field_determinant(matrix.modulo(prime))]
    if matrix.field.is_complex:
        conjugate = finite_field_determinant(matrix.bar.modulo(prime))
        parts = real_and_imaginary(parts[0], conjugate, imaginary_unit(prime))
    return fmpz_mat([[int(part[power]) for power in range(length)] for part in parts])
