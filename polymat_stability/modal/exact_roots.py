"""Discs for entries that are taken as they are, from the roots of the exact determinant."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from polymat import PolyMatrix
from polymat_stability.inputs.matrices import regular_determinant
from polymat_stability.modal.covering import Covering, Enclosure, tidied
from polymat_stability.modal.model import RoundedModel, mode_shapes
from polymat_stability.verified.circles import rounding_radius
from polymat_stability.verified.rounding import Array


def exact_covering(system: PolyMatrix, model: RoundedModel) -> Covering:
    """Enclose all eigenvalues. `roots` isolates them in Arb, with each part right to one unit."""
    enclosures = []
    for root, count in Counter(regular_determinant(system).roots().tolist()).items():
        radius = rounding_radius(root)
        enclosures.append(Enclosure(complex(root), radius, _null_vectors(model, root, count)))
    return tidied(enclosures, math.inf, is_real=model.is_real)


def _null_vectors(model: RoundedModel, root: complex, count: int) -> Array:
    """Return `count` vectors that span the numerical kernel at an eigenvalue."""
    variable = round(math.log2(abs(root)) if root else model.scales[0])
    pencil = model.companion(variable)
    point = complex(*np.ldexp([root.real, root.imag], -variable))
    _, sizes, rows = np.linalg.svd((point * pencil.B - pencil.A).toarray())
    nullity = max(int((sizes < 2.0**-40).sum()), 1)
    return mode_shapes(rows[-1 - np.arange(count) % nullity].conj().T, pencil.columns)
