"""Constant constraints, imposed by Lagrange multipliers.

After one permutation of its rows and columns, such a model is F = [Q(s), B*·S; B, 0], with a
constant B and a diagonal S of signs. If B has full row rank and the columns of Z span its kernel,
det F is a nonzero constant times det(Z* Q Z). Otherwise det F is zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from polymat import NonFiniteError, PolyMatrix, SingularMatrixError
from polymat._support.notes import note
from polymat._support.patterns import components
from polymat_stability.guesses.estimates import generic_vector
from polymat_stability.guesses.sparse_lu import sparse_lu
from polymat_stability.verified.rounding import Array

# The exact rank of so many constraints takes a second or so.
_MOST_CHECKED = 300
_MOST_NAMED = 8


class Constraints(NamedTuple):
    """The indices of the `multipliers` and of the `others`, B as sparse `rows`, and the `signs`."""

    multipliers: Array
    others: Array
    rows: Any
    signs: Array


@note
def redundant_constraints(names: tuple[int | str, ...]) -> str:
    """Name the multipliers whose constraints are linearly dependent."""
    listed = ", ".join(map(str, names[:_MOST_NAMED]))
    if len(names) > _MOST_NAMED:
        listed += f" and {len(names) - _MOST_NAMED} more"
    if isinstance(names[0], int):
        listed += " (counted from 0)"
    return (
        f"the matrix is singular: the constraints in the rows {listed} are redundant, since one of "
        "them follows from the others. Remove one, with its multiplier"
    )


def find_constraints(terms: Sequence[Any]) -> Constraints | None:
    """Find the multipliers among sparse coefficients in doubles, lowest power first."""
    if not terms or (constant := terms[0]).diagonal().all():
        return None
    is_candidate = constant.diagonal() == 0
    for term in terms[1:]:
        is_candidate[np.concatenate(term.nonzero())] = False
    chosen = np.flatnonzero(is_candidate)
    rows, columns = constant[chosen].tocsr(), constant[:, chosen].conj().T.tocsr()
    is_same, is_opposite = (abs(rows - sign * columns).sum(axis=1) == 0 for sign in (1, -1))
    # A row that is both is empty.
    is_kept = (is_same != is_opposite) & (abs(rows[:, chosen]).sum(axis=1) == 0)
    if not is_kept.any():
        return None
    others = np.setdiff1d(np.arange(len(is_candidate)), chosen[is_kept])
    signs = np.where(is_same[is_kept], 1.0, -1.0)
    return Constraints(chosen[is_kept], others, rows[is_kept][:, others], signs)


def refuse_redundant(system: PolyMatrix, labels: Sequence[str] | None = None) -> None:
    """Raise a `SingularMatrixError` that names constraints which are exactly dependent.

    It is no proof of full rank that nothing is raised.
    """
    try:
        constraints = find_constraints(system.sparse_coefficients())
    except NonFiniteError:  # an exact entry beyond doubles
        return
    if constraints is None or not 0 < len(suspects := _suspects(constraints.rows)) <= _MOST_CHECKED:
        return
    rows = constraints.multipliers[suspects].tolist()
    held = system[rows, :]
    held = held[:, np.flatnonzero(np.array(held.column_degrees) >= 0).tolist()]
    if held.to_exact().rank() < len(rows):
        names = rows if labels is None else [labels[row] for row in rows]
        raise SingularMatrixError(redundant_constraints(tuple(names)))


def _suspects(rows: Any) -> Array:
    """Guess a group of dependent rows, by inverse iteration on their Gram matrix."""
    from scipy.sparse import diags_array

    count = rows.shape[0]
    with np.errstate(all="ignore"):
        rows = diags_array(1 / abs(rows).max(axis=1).toarray().ravel()) @ rows
        gram = rows @ rows.conj().T
        try:
            factors = sparse_lu(gram + 2.0**-44 * diags_array(gram.diagonal()))
        except RuntimeError:
            return np.zeros(0, int)
        weights = generic_vector(count).astype(gram.dtype)
        for _ in range(4):
            weights = factors.solve(weights)
            weights /= abs(weights).max()
        if not abs(rows.conj().T @ weights).max() < 2.0**-30:
            return np.zeros(0, int)
    used = np.flatnonzero(abs(weights) > 2.0**-36)
    pattern = (rows[used] != 0).astype(float)
    groups = components(pattern @ pattern.T)
    return np.asarray(used[groups == groups[abs(weights[used]).argmax()]])
