"""Radii of the entries of sparse coefficients, through reading, rounding and scaling."""

from __future__ import annotations

from typing import Any

from polymat._support.powers_of_two import times_powers_of_two
from polymat_stability.verified.rounding import (
    UNIT,
    Array,
    entry_radii,
    upward,
)


def with_rounding(relative: float) -> float:
    """Widen the relative error of exact entries by that of their rounding to doubles."""
    return float(upward(relative + 2 * UNIT))


def relative_bound(term: Any, radius: Any) -> float:
    """Bound the relative errors of a CSR matrix from its radii, which have its pattern."""
    return float(upward((radius.data / abs(term.data)).max(initial=0)))


def scaled_radii(radii: Array, exponents: Array) -> Array:
    """Scale by powers of two. `upward` covers underflow, also that of the entries themselves."""
    return upward(times_powers_of_two(radii, exponents))


def with_absolute_errors(
    term: Any, errors: Any, has_this_power: Array, relative: float
) -> tuple[Any, Any]:
    """Return a coefficient and its radii, with one pattern.

    A printed 0.000000 may stand for a small number, and becomes a much smaller one with a radius.
    It stays 0 for a massless unknown or a multiplier, whose zeros are meant.
    """
    zeros = errors.tocoo(copy=True)
    is_open = has_this_power[zeros.row] & has_this_power[zeros.col]
    zeros.data *= 2.0**-50 * (is_open & (term[zeros.row, zeros.col] == 0))
    term = (term + zeros).tocsr()
    term.sum_duplicates()
    # The relative part covers the reading of decimals, and the factor covers the stand-ins.
    entries, radii = term.tocoo(), entry_radii(term, relative)
    if term.nnz:
        radii.data += errors[entries.row, entries.col] * (1 + 2.0**-48)
    return term, radii
