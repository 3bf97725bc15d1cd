"""Discs in the plane, rounded outwards."""

from __future__ import annotations

from typing import Any

from polymat_stability.verified.rounding import UNIT, Array

_ROWS_AT_ONCE = 256


def meeting(centres: Array, radii: Array) -> Any:
    """Return a sparse matrix with an entry for each pair of closed discs that may meet."""
    from scipy.sparse import csr_array, vstack

    def rows(chosen: slice) -> Any:
        sums = (radii[chosen, None] + radii) * (1 + 8 * UNIT)
        return csr_array(abs(centres[chosen, None] - centres) <= sums)

    starts = range(0, len(centres), _ROWS_AT_ONCE)
    parts = [rows(slice(start, start + _ROWS_AT_ONCE)) for start in starts]
    return parts[0] if len(parts) == 1 else vstack(parts)
