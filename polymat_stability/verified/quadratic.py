"""The Hermitian and skew parts of the coefficients of a quadratic, and bounds on their forms.

Arrays are dense or sparse, whichever is quicker. A *scaling* is a vector of powers of two, by which
the unknowns and the equations are multiplied alike.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from polymat import NonFiniteError, PolyMatrix
from polymat._support.powers_of_two import times_powers_of_two
from polymat_stability.verdict import CriterionNotApplicable
from polymat_stability.verified.rounding import (
    UNIT,
    Array,
    hermitian_part,
    upward,
)

# Below this size, and above this share of nonzero entries, LAPACK is quicker than SuperLU.
_SPARSE_SIZE, _SPARSE_SHARE = 300, 0.05


class Norms(NamedTuple):
    """Bounds on 2-norms in one scaling, for all coefficients within one unit in the last place.

    Attributes
    ----------
    hermitian, skew : float
        Of the two parts.
    error : float
        Of the Hermitian part less the computed one.
    stored_skew : float
        Of the skew part of the doubles themselves.
    """

    hermitian: float
    skew: float
    error: float
    stored_skew: float


class Coefficient:
    """A coefficient X in doubles. Underflow has moved no entry by more than `floor`."""

    def __init__(self, doubles: Any, floor: float) -> None:
        self.doubles, self.floor = doubles, floor
        self.diagonal: Array = doubles.diagonal().real

    @cached_property
    def hermitian(self) -> Any:
        """(X + X*) / 2, with each real part rounded once. It is exactly Hermitian."""
        return hermitian_part(self.doubles)

    @cached_property
    def _moduli(self) -> tuple[Any, Any, Array]:
        """Return the moduli of H off its diagonal, of the skew part, and of that diagonal."""
        off = abs(self.hermitian)
        diagonal = off.diagonal().copy()
        if isinstance(off, np.ndarray):
            np.fill_diagonal(off, 0)
        else:
            off.data[off.indices == _rows(off)] = 0
        return off, abs(self.doubles - self.doubles.conj().T) / 2, diagonal

    def norms(self, scaling: Array) -> Norms:
        """Bound the parts of the scaled coefficient. Their moduli are symmetric: row sums do."""
        off_moduli, skew_moduli, diagonal = self._moduli
        off, skew = scaling * (off_moduli @ scaling), scaling * (skew_moduli @ scaling)
        whole = off + diagonal * scaling * scaling
        underflow = len(scaling) * (self.floor * scaling.max() * scaling.max())
        # One unit in the last place is at most 2u|X| ≤ 2u(|H| + |A|), for the Hermitian part H and
        # the skew part A. It can go to either part, but a real diagonal has no skew part.
        movable = whole if self.doubles.dtype.kind == "c" else off
        error = 2 * UNIT * (whole + skew) + UNIT * whole
        sums = whole + error, skew + 2 * UNIT * (movable + skew), error, skew
        return Norms(*(float(upward(rows.max() + underflow)) for rows in sums))

    def scaled(self, scaling: Array) -> Any:
        """Return the scaled Hermitian part, in the rows and columns whose scaling is not 0.

        That is exact but for underflow, which the `error` of the norms covers.
        """
        kept = np.flatnonzero(scaling)
        block = self.hermitian if len(kept) == len(scaling) else self.hermitian[kept][:, kept]
        exponents = np.frexp(scaling[kept])[1] - 1
        if isinstance(block, np.ndarray):
            return _times_power(block, exponents[:, None] + exponents)
        return _times_power(block, exponents[_rows(block)] + exponents[block.indices])

    def by_diagonal(self, support: Array | None = None) -> Array | None:
        """Return the scaling that brings a positive diagonal near 1, and is 0 off the support."""
        diagonal = self.diagonal if support is None else np.where(support, self.diagonal, 1)
        if not (diagonal > 0).all():
            return None
        return _inverse_root(diagonal) if support is None else _inverse_root(diagonal) * support

    def by_rows(self) -> Array:
        """Return a scaling that brings the row sums of the Hermitian part near 1."""
        off, _, diagonal = self._moduli
        scaling = np.ones(len(diagonal))
        for _ in range(4):
            scaling = _inverse_root((off @ scaling + diagonal * scaling) / scaling)
        return scaling


def _inverse_root(values: Array) -> Array:
    # Within this range `upward` covers an underflow that a scaling has magnified.
    return np.ldexp(1.0, np.clip(-(np.frexp(values)[1] // 2), -500, 500))


def _rows(array: Any) -> Array:
    return np.repeat(np.arange(array.shape[0]), np.diff(array.indptr))


def _times_power(array: Any, exponents: Any) -> Any:
    if not isinstance(array, np.ndarray):
        data = times_powers_of_two(array.data, exponents)
        return type(array)((data, array.indices, array.indptr), shape=array.shape, copy=True)
    return times_powers_of_two(array, exponents)


def coefficients_in_doubles(matrix: PolyMatrix) -> list[Coefficient]:
    """Return the coefficients of 1, s and s² of c·F(v·s), for powers of two c and v."""
    try:
        terms = _arrays(matrix)
    except NonFiniteError:
        raise CriterionNotApplicable("an entry is too large for a double") from None
    middles = [np.sort(abs(term.diagonal()))[matrix.shape[0] // 2] for term in terms]
    logs = np.frexp(middles)[1].tolist()
    present = np.flatnonzero(middles).tolist() or [0]
    first, last = present[0], present[-1]
    variable = (logs[first] - logs[last]) // max(last - first, 1)
    shifts = [(power - first) * variable - logs[first] for power in range(3)]
    # The last place of a subnormal entry is 2**-1074, and so is the error of each underflow.
    return [
        Coefficient(_times_power(term, shift), float(np.ldexp(1.0, max(shift, 0) - 1070)))
        for term, shift in zip(terms, shifts, strict=True)
    ]


def _arrays(matrix: PolyMatrix) -> list[Any]:
    size, terms = matrix.shape[0], []
    if matrix.is_sparse:
        terms = list(matrix.sparse_coefficients())
    else:
        terms = [np.asarray(term) for term in matrix.coefficients]
    is_sparse = size > _SPARSE_SIZE and all(
        (term.nnz if matrix.is_sparse else np.count_nonzero(term)) < _SPARSE_SHARE * size**2
        for term in terms
    )
    if is_sparse != matrix.is_sparse:
        from scipy.sparse import csr_array

        terms = [csr_array(term) if is_sparse else term.toarray() for term in terms]
    return terms + [terms[0] * 0 for _ in range(3 - len(terms))]
