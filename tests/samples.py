"""Seeded matrices over every field, and the way to SymPy."""

from fractions import Fraction

import sympy

from polymat import COMPLEX, GF, QQ, QQ_I, REAL, GaussianRational, Matrix, PolyMatrix
from tests.extensions import EXTENSIONS, random_element

MODULAR_FIELDS = [QQ, QQ_I, GF(2), GF(7), GF(65537), GF(2**89 - 1)]
EXACT_FIELDS = [*MODULAR_FIELDS, *EXTENSIONS]
FIELDS = [*EXACT_FIELDS, REAL, COMPLEX]
S = sympy.Symbol("s")


def random_number(rng, field):
    """A small number for which floating-point arithmetic is exact too."""
    if field.is_extension:
        return random_element(rng, field)
    if field.characteristic:
        return rng.randint(-9, 9)
    parts = (Fraction(rng.randint(-9, 9), rng.choice([1, 1, 2, 4])) for _ in range(2))
    return GaussianRational(*parts) if field.is_complex else next(parts)


def random_matrix(rng, field, rows, columns, density=1.0):
    if not rows:
        return Matrix.zeros(0, columns, field)
    entries = [
        [random_number(rng, field) if rng.random() < density else 0 for _ in range(columns)]
        for _ in range(rows)
    ]
    return Matrix(entries, field)


def random_polymatrix(rng, field, rows, columns, degree, density=1.0):
    terms = [random_matrix(rng, field, rows, columns, density) for _ in range(degree + 1)]
    return PolyMatrix.from_coefficients(terms)


def sympy_number(value):
    real, imag = Fraction(value.real), Fraction(value.imag)
    return sympy.Rational(real) + sympy.I * sympy.Rational(imag)


def sympy_polynomial(polynomial):
    return sympy.Add(*(sympy_number(c) * S**k for k, c in enumerate(polynomial.coefficients)))


def sympy_matrix(matrix):
    entries = [sympy_polynomial(x) for row in PolyMatrix(matrix).tolist() for x in row]
    return sympy.Matrix(*matrix.shape, entries)
