"""The invariant factors: split into blocks, and look only at the factors that can repeat."""

from collections.abc import Iterable

from polymat.exact.determinant import determinant
from polymat.exact.forms.basis import popov_basis
from polymat.exact.invariants.blocks import independent_blocks
from polymat.exact.invariants.local import local_factors
from polymat.exact.invariants.minors import invariants_modulo
from polymat.exact.rank import generic_value, rank
from polymat.fields import Raw
from polymat.fields.extension.decisions import budgeted
from polymat.fields.factoring import monic
from polymat.values import PolyArray, Polynomial

MAX_DIRECT_SIZE = 8
"""Up to here, elimination on the entries is faster than any planning."""


@budgeted
def invariant_factors(matrix: PolyArray) -> tuple[Polynomial, ...]:
    """Return the nonzero diagonal of the Smith form."""
    matrix = matrix.to_exact()
    factors = _merged(_of_block(block.matrix) for block in independent_blocks(matrix))
    return tuple(Polynomial.from_raw(matrix.field, factor) for factor in factors)


def _merged(chains: Iterable[list[Raw]]) -> list[Raw]:
    """Return the invariant factors of a direct sum: an insertion sort at every factor at once."""
    merged: list[Raw] = []
    for chain in chains:
        if not merged:
            merged = chain[::-1]
            continue
        for factor in chain:
            rest = factor
            for index, held in enumerate(merged):
                if rest.degree() == 0:
                    break
                common = held.gcd(rest)
                merged[index], rest = held * (rest // common), common
            merged.append(rest)
    return merged[::-1]


def _of_block(matrix: PolyArray) -> list[Raw]:
    matrix = matrix if matrix.shape[0] <= matrix.shape[1] else matrix.T
    if matrix.shape[0] == matrix.shape[1] and (det := determinant(matrix)):
        return _of_regular(matrix, monic(det.raw))
    if matrix.shape[0] > MAX_DIRECT_SIZE and not matrix.field.is_extension:
        value = generic_value(matrix)
        columns, rows = list(value.rref().pivots), list(value.T.rref().pivots)
        if 0 < len(rows) == rank(matrix):
            # All invariant factors divide a nonzero minor of the largest size.
            minor = monic(determinant(matrix[rows, columns]).raw)
            return local_factors(matrix.T, len(rows), minor, None)
    core = popov_basis(matrix).form
    core = core if core.shape[0] == core.shape[1] else popov_basis(core.T).form
    return _of_regular(core, monic(determinant(core).raw))


def _of_regular(matrix: PolyArray, det: Raw) -> list[Raw]:
    size = matrix.shape[0]
    # A factor that occurs e times in the determinant occurs in the last invariant factor, so less
    # than e times in each other one. Those thus divide gcd(det, det').
    repeated = det.gcd(det.derivative())
    if size <= 1 or repeated.degree() == 0:
        factors = [matrix.field.polynomial([1])] * (size - 1)
    elif size <= MAX_DIRECT_SIZE or matrix.field.is_extension:
        factors = invariants_modulo(matrix.raw_rows(), repeated)[:-1]
    else:
        factors = local_factors(matrix, size, repeated, det)
    for factor in factors:
        det = det // factor
    return [*factors, det][:size]
