"""The coefficients of F(σ + z), for all entries within their radii, and their companion pencil."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, prod
from typing import Any, NamedTuple

import numpy as np

from polymat._support.powers_of_two import scaled
from polymat_stability.verified.energy import Uncertain
from polymat_stability.verified.rounding import TINY, UNIT, Array, upward
from polymat_stability.verified.sparse_inertia import sparse_norm_bound

MOST_DEGREE = 100
"""Up to this degree, and with |σ| at most 2, no factor magnifies an underflow by 2**200."""


class Coefficient(NamedTuple):
    """The sparse matrices whose entries are within `radius` of `mid`.

    The radius is itself rounded, and leaves out underflow. `in_norm` covers both, unless `scaled`
    has magnified an entry by over 2**300.
    """

    mid: Any
    radius: Any

    def scaled(self, rows: Array, columns: Array) -> Coefficient:
        """Multiply the rows and the columns by these powers of two."""
        return Coefficient(scaled(self.mid, rows, columns), scaled(self.radius, rows, columns))

    def in_norm(self) -> Uncertain:
        """Keep only a bound on the 2-norm of the error."""
        return Uncertain(self.mid.tocsr(), float(upward(sparse_norm_bound(self.radius))))


def taylor_coefficient(
    terms: Sequence[Any], radii: Sequence[Any], shift: complex, order: int
) -> Coefficient:
    """Enclose the coefficient of z**order.

    At degree d an entry of a term takes d + 1 products and d sums. Each errs by at most u, but for
    a complex product, which errs by less than 3u.
    """
    from scipy.sparse import csr_array

    degree = len(terms) - 1
    rounding = UNIT * (4 * degree + 4 if shift.imag else 2 * degree + 2)
    mid = csr_array(terms[0].shape, dtype=np.result_type(terms[0].dtype, shift))
    radius = csr_array(terms[0].shape)
    for power, term in enumerate(terms[order:], start=order):
        factor = comb(power, order) * prod([shift] * (power - order))
        size = abs(factor) + TINY
        mid = mid + factor * term
        radius = radius + size * radii[power] + (rounding * size + TINY) * abs(term)
    return Coefficient(mid, radius)


def linearised(coefficients: Sequence[Uncertain]) -> tuple[Uncertain, Uncertain, float]:
    """Return F, E and ω, where det(F + zE) is a power of ω times that of Σ G_j z^j.

    The unknowns are x, zx, z²x, …. The first rows are the given ones. The others, which are exact,
    say that each block is z times the one before, with a weight ω like that of G_1, G_2, ….
    """
    from scipy.sparse import block_diag, eye_array, hstack, vstack

    constant, *others = coefficients
    size, top = constant.mid.shape[0], hstack([term.mid for term in others], "csr")
    inner, weight = top.shape[1] - size, max(sparse_norm_bound(top) / 4, 2.0**-100)
    F = block_diag([constant.mid, weight * eye_array(inner)], "csr")
    E = vstack([top, -weight * eye_array(inner, size + inner)], "csr")
    error = float(upward(sum(term.error for term in others)))
    return Uncertain(F, constant.error), Uncertain(E, error), weight
