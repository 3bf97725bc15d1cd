"""The unimodular congruence that gives a para-Hermitian matrix a nonsingular leading matrix.

This is Callier's diagonal reduction. If B is positive definite on the imaginary axis, entry (k, k)
has an even degree 2·d_k, and entry (k, q) a degree of at most d_k + d_q. The coefficients at those
degrees are the leading matrix. For B = W~·W with a column reduced W, it is hcdc*·hcdc.
"""

from typing import Generic, NamedTuple

import numpy as np

from polymat.exact.series import common_denominator
from polymat.values import AnyPolyArray, Matrix, PolyArray


class Congruence(NamedTuple, Generic[AnyPolyArray]):
    """B = factor~·core·factor, where the factor is unimodular with Gaussian integer entries."""

    core: AnyPolyArray
    factor: AnyPolyArray


def half_degrees(matrix: PolyArray) -> list[int] | None:
    """Return the d_k, or None if the degrees alone show that the matrix is not definite."""
    degrees = matrix.entry_degrees
    halves, odd = np.divmod(degrees.diagonal(), 2)
    return None if odd.any() or (degrees > np.add.outer(halves, halves)).any() else halves.tolist()


def leading_matrix(matrix: PolyArray, halves: list[int]) -> Matrix:
    """Return the limit of diag(s^−d)~·B·diag(s^−d) at infinity."""
    entries, powers = np.zeros(matrix.shape, matrix.field.dtype), np.add.outer(halves, halves)
    for power in np.unique(powers).tolist():
        entries[powers == power] = matrix.coefficient(power).raw_entries()[powers == power]
    entries[np.mod(halves, 2) == 1] *= -1
    return Matrix.from_raw_entries(matrix.field, entries)


def diagonally_reduced(matrix: AnyPolyArray) -> Congruence[AnyPolyArray] | None:
    """Return the congruence of an exact matrix, or None if it turns out not to be definite."""
    field, size = matrix.field, matrix.shape[0]
    identity = factor = matrix.identity(size, field)
    while (halves := half_degrees(matrix)) is not None:
        kernel = leading_matrix(matrix, halves).right_kernel()
        if not kernel.shape[1]:
            return _with_integer_factor(matrix, factor)
        # The column of highest degree in a null vector loses its leading terms to the others.
        vector = kernel.raw_entries()[:, 0]
        support = [k for k in range(size) if vector[k] != 0]
        target = max(support, key=halves.__getitem__)
        entries = [field.polynomial([])] * size**2
        for k in set(support) - {target}:
            term = field.polynomial([vector[k] / vector[target]])
            entries[k * size + target] = term.left_shift(halves[target] - halves[k])
        step = matrix.from_raw_entries(field, matrix.shape, entries)
        matrix = (identity + step).paraconjugate() @ matrix @ (identity + step)
        factor = (identity - step) @ factor
    return None


def _with_integer_factor(core: AnyPolyArray, factor: AnyPolyArray) -> Congruence[AnyPolyArray]:
    rows = [factor[k : k + 1, :] for k in range(factor.shape[0])]
    scale = core.diagonal([int(common_denominator(row)) for row in rows], core.field).coefficient(0)
    inverse = type(core)(scale.inverse())
    return Congruence(inverse @ core @ inverse, type(core)(scale) @ factor)
