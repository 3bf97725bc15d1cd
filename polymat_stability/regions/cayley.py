"""The exact map of a disc onto the left half-plane."""

from __future__ import annotations

from typing import Any

from polymat import PolyMatrix, Polynomial


def disc_onto_half_plane(system: PolyMatrix, center: Any = 0, radius: Any = 1) -> PolyMatrix:
    """Substitute s = center + radius·(1 + z)/(1 − z), and clear each column's denominator.

    If N is the sum of the column degrees, the new determinant is (1 − z)^N det F(s). So it has
    N − deg det F roots at z = 1, on the right, that stand for no finite eigenvalue. An eigenvalue
    at center − radius, on the circle, goes to infinity and is found by its absence.
    """
    top = Polynomial([center + radius, radius - center])
    exact, degrees = system.to_exact(), system.column_degrees
    # The order of the columns changes only the sign of the determinant.
    groups = [
        _homogeneous(exact[:, [k for k, d in enumerate(degrees) if d == degree]], top)
        for degree in sorted(set(degrees))
    ]
    return PolyMatrix.hstack(groups) if groups else exact


def _homogeneous(columns: PolyMatrix, top: Polynomial) -> PolyMatrix:
    """Return (1 − z)^d F(top / (1 − z)) for columns F of degree d."""
    result, power = PolyMatrix.zeros(*columns.shape), Polynomial(1)
    for coefficient in reversed(columns.coefficients):
        result = result * top + PolyMatrix(coefficient) * power
        power *= Polynomial([1, -1])
    return result
