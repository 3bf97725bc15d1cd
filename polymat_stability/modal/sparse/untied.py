"""A model without its multipliers, for the energy proof. `verified/null_space` has the argument."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from polymat._support.patterns import row_and_column_components, split_by_label
from polymat_stability.constraints import find_constraints
from polymat_stability.modal.covering import Covering, Enclosure
from polymat_stability.modal.model import RoundedModel
from polymat_stability.verified.null_space import dependence, restricted
from polymat_stability.verified.rounding import Array
from polymat_stability.verified.taylor import Coefficient

# Constraints that are linked to each other are solved together, densely.
_MOST_LINKED = 2000
_LEAST_FILL = 250_000


class Untied(NamedTuple):
    """A `model` with the same eigenvalues, and what turns its shapes into the given model's."""

    model: RoundedModel
    restored: Callable[[Covering], Covering]


class _Split(NamedTuple):
    """The dependent unknown of each constraint, a guess for B_d⁻¹, and a label for each group."""

    dependent: Array
    inverse: Any
    row_labels: Array
    column_labels: Array


def untied(model: RoundedModel) -> Untied:
    """Eliminate constant constraints. A model with none, or with too dense ones, stays as it is."""
    from scipy.sparse import csr_array, eye_array

    unchanged = Untied(model, lambda covering: covering)
    if (constraints := find_constraints(model.terms)) is None:
        return unchanged
    multipliers, others, rows, signs = constraints
    terms = [
        Coefficient(term[others][:, others], radius[others][:, others])
        for term, radius in zip(model.terms, model.radii, strict=True)
    ]
    split = _split(rows, terms[0].mid.diagonal(), max(model.terms[0].nnz, _LEAST_FILL))
    if split is None or len(multipliers) == len(others):
        return unchanged
    errors = model.radii[0]
    radii = errors[multipliers][:, others].maximum(errors[others][:, multipliers].T).tocsr()
    free = np.setdiff1d(np.arange(len(others)), split.dependent)
    labels = eye_array(rows.shape[0] + len(others), format="csr")
    groups = csr_array(labels[split.row_labels] @ labels[split.column_labels[free]].T)
    groups.sum_duplicates()
    halves = (Coefficient(rows[:, x], radii[:, x]) for x in (split.dependent, free))
    if (G := dependence(next(halves), next(halves), split.inverse, groups)) is None:
        return unchanged
    unit = eye_array(len(others), format="csc")
    places = unit[:, split.dependent]
    basis = Coefficient((places @ G.mid + unit[:, free]).tocsr(), (places @ G.radius).tocsr())
    smaller = [restricted(term, basis) for term in terms]
    while len(smaller) > 1 and not smaller[-1].mid.nnz:
        smaller.pop()
    reduced = RoundedModel(tuple(x.mid for x in smaller), tuple(x.radius for x in smaller))
    if not all(np.isfinite(x.data).all() for x in (*reduced.terms, *reduced.radii)):
        return unchanged
    dependent_rows = [term.mid[split.dependent] for term in terms]

    def with_multipliers(disc: Enclosure) -> Enclosure:
        motion = basis.mid @ disc.shapes
        forces = sum(disc.centre**k * (part @ motion) for k, part in enumerate(dependent_rows))
        shapes = np.empty((model.size, disc.multiplicity), complex)
        shapes[others] = motion
        shapes[multipliers] = -signs[:, None] * (split.inverse.conj().T @ forces)
        return disc._replace(shapes=shapes)

    return Untied(
        reduced, lambda x: x._replace(enclosures=tuple(map(with_multipliers, x.enclosures)))
    )


def _split(rows: Any, diagonal: Array, most_fill: int) -> _Split | None:
    """Choose dependent unknowns by pivoting, in units that give the stiffness a unit diagonal."""
    from scipy.linalg import qr
    from scipy.sparse import block_diag, csr_array

    count, labels = rows.shape[0], row_and_column_components(rows != 0)
    linked, unknowns = (np.bincount(x, minlength=len(labels)) for x in np.split(labels, [count]))
    fill = (np.maximum(unknowns - linked, 0) * unknowns)[linked > 0].sum()
    if (linked > np.minimum(unknowns, _MOST_LINKED)).any() or fill > most_fill:
        return None
    units = 1 / np.sqrt(np.where(diagonal == 0, abs(diagonal).max() or 1, abs(diagonal)))
    members, dependent, inverses = split_by_label(labels[:count]), np.empty(count, int), []
    for group in members:
        part = rows[group]
        used = np.unique(part.indices)
        block = part[:, used].toarray()
        weighted = block * units[used]
        weighted /= abs(weighted).max(axis=1, keepdims=True)
        chosen = qr(weighted, mode="r", pivoting=True, check_finite=False)[1][: len(group)]
        dependent[group] = used[chosen]
        try:
            inverses.append(np.linalg.inv(block[:, chosen]))
        except np.linalg.LinAlgError:
            return None
    places = np.argsort(np.concatenate(members))
    inverse = csr_array(block_diag(inverses))[places][:, places]
    return _Split(dependent, inverse, labels[:count], labels[count:])
