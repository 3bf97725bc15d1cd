"""The rational and the Gaussian rational numbers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz

from polymat.errors import FieldError
from polymat.fields.base import Array, Field, Raw
from polymat.fields.gaussian import (
    GaussianMat,
    GaussianPoly,
    GaussianRational,
    to_fmpq,
    to_fraction,
)


def _integer_matrices(matrices: Sequence[fmpq_mat]) -> tuple[list[Raw], fmpz]:
    """Write rational matrices as integer ones over one denominator."""
    pairs = [matrix.numer_denom() for matrix in matrices]
    common = fmpz(1)
    for _, denominator in pairs:
        common = common.lcm(denominator)
    return [top if bottom == common else top * (common // bottom) for top, bottom in pairs], common


class RationalField(Field):
    """The rational numbers. Entries come out as `fractions.Fraction`."""

    name = "QQ"

    def element(self, value: Any) -> fmpq:
        if isinstance(value, (int, float, fmpq)):
            return to_fmpq(value)
        real, imag = GaussianRational.of(value).parts
        if imag:
            raise FieldError(f"{value} is not real: use the field QQ_I or COMPLEX")
        return real

    def export(self, raw: fmpq) -> Fraction:
        return to_fraction(raw)

    def polynomial(self, coefficients: Sequence[Raw]) -> fmpq_poly:
        return fmpq_poly(list(coefficients))

    def matrix(self, rows: int, columns: int, entries: Sequence[Raw]) -> fmpq_mat:
        return fmpq_mat(rows, columns, entries)

    def zeros(self, rows: int, columns: int) -> fmpq_mat:
        return fmpq_mat(rows, columns)

    def convolve(self, left: Sequence[Raw], right: Sequence[Raw]) -> list[Raw]:
        # Over the integers no gcd is taken until the sums are complete.
        first, first_denominator = _integer_matrices(left)
        second, second_denominator = _integer_matrices(right)
        product = [fmpq_mat(term) for term in super().convolve(first, second)]
        denominator = first_denominator * second_denominator
        return product if denominator == 1 else [term / denominator for term in product]


class GaussianField(Field):
    """The Gaussian rationals. Entries come out as `GaussianRational`."""

    name = "QQ_I"
    is_complex = True

    def element(self, value: Any) -> GaussianRational:
        return GaussianRational.of(value)

    def export(self, raw: GaussianRational) -> GaussianRational:
        return raw

    def polynomial(self, coefficients: Sequence[Raw]) -> GaussianPoly:
        return GaussianPoly.from_coefficients(coefficients)

    def matrix(self, rows: int, columns: int, entries: Sequence[Raw]) -> GaussianMat:
        return GaussianMat.from_entries(rows, columns, entries)

    def zeros(self, rows: int, columns: int) -> GaussianMat:
        return GaussianMat(fmpq_mat(rows, columns))

    def convert_matrix(self, matrix: Raw, source: Field) -> GaussianMat:
        return GaussianMat(matrix) if source is QQ else super().convert_matrix(matrix, source)

    def convert_array(self, numbers: Array) -> GaussianMat:
        if numbers.dtype.kind == "O":
            return super().convert_array(numbers)
        return GaussianMat(QQ.convert_array(numbers.real), QQ.convert_array(numbers.imag))

    def convolve(self, left: Sequence[Raw], right: Sequence[Raw]) -> list[Raw]:
        reals = QQ.convolve([x.real for x in left], [x.real for x in right])
        imags = QQ.convolve([x.imag for x in left], [x.imag for x in right])
        sums = QQ.convolve([x.real + x.imag for x in left], [x.real + x.imag for x in right])
        return [GaussianMat(a - b, c - a - b) for a, b, c in zip(reals, imags, sums, strict=True)]


QQ = RationalField()
QQ_I = GaussianField()
