"""Short conditions for the parts of a state matrix whose flows between states are not negative.

Let a diagonal block of the matrix be s·E + K, with a diagonal E > 0, and with no positive entry
of K off the diagonal. By Perron and Frobenius, its rightmost eigenvalue is real. It is negative
exactly if K is a nonsingular M-matrix, that is, if its leading principal minors are positive, in
any one order of the states. If the diagonal of K is not positive either, the eigenvalues lie in the
unit disc exactly if the same holds for E + K.

In an epidemic model, all minors but the last are plainly positive once a state that receives the
new infections comes last. The last one is the threshold.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from polymat import ParametricMatrix
from polymat._support.minors import by_minors
from polymat._support.patterns import block_triangular, split_by_label
from polymat_stability.parameters.budget import Budget
from polymat_stability.parameters.characteristic import Characteristic
from polymat_stability.parameters.determinants import determinant
from polymat_stability.parameters.formulas.implication import Facts
from polymat_stability.regions.images import LEFT
from polymat_stability.regions.shapes import Disc, Region

Rows = list[list[Any]]


def split_compartments(
    model: ParametricMatrix, region: Region, facts: Facts, budget: Budget
) -> tuple[list[Any], ParametricMatrix]:
    """Return polynomials that are positive exactly where such blocks are stable, and the rest."""
    if region not in (LEFT, Disc()) or max(x.degree for _, x in model.terms) != 1:
        return [], model
    from scipy.sparse import csr_array

    pattern = np.any([x.entry_degrees >= 0 for _, x in model.terms], axis=0)
    form = block_triangular(csr_array(pattern | np.eye(len(pattern), dtype=bool)))
    assert form is not None, "the diagonal is full"
    minors, others = [], []
    for states in (x.tolist() for x in split_by_label(form.labels)):
        rows = _comparison_matrix(model, states, region, facts) if len(states) > 1 else None
        if rows is None:
            others += states
        else:
            minors += _nested_minors(rows, facts, budget)
    terms = tuple((powers, x[others, :][:, others]) for powers, x in model.terms)
    return minors, replace(model, terms=terms)


def _comparison_matrix(
    model: ParametricMatrix, states: Sequence[int], region: Region, facts: Facts
) -> Rows | None:
    """Return K, or E + K for the disc, if the block plainly has the signs."""
    rows = []
    for at, row in enumerate(states):
        entries = [_entry(model, row, column) for column in states]
        degrees = [max(x.degree, 0) for x in entries]
        if not all(x.is_real for x in entries) or sum(degrees) != 1 or degrees[at] != 1:
            return None
        if not (side := facts.sign_of_product(entries[at].real[1])):
            return None
        constants = [side * x.real[0] if x.real else x.ring.constant(0) for x in entries]
        flows = [x for k, x in enumerate(constants) if x and (k != at or region != LEFT)]
        if any(facts.sign_of_product(x, may_vanish=True) != -1 for x in flows):
            return None
        if region != LEFT:
            constants[at] = constants[at] + side * entries[at].real[1]
        rows.append(constants)
    return rows


def _entry(model: ParametricMatrix, row: int, column: int) -> Characteristic:
    terms = [(powers, x[[row], :][:, [column]]) for powers, x in model.terms]
    return Characteristic.collect(determinant(terms, Budget()))


def _nested_minors(rows: Rows, facts: Facts, budget: Budget) -> list[Any]:
    """Take away one state after the other, each time that which leaves the plainest minor."""

    def minor(states: Sequence[int]) -> Any:
        part = [{k: rows[i][j] for k, j in enumerate(states) if rows[i][j]} for i in states]
        return by_minors(part, budget.multiply) or rows[0][0] * 0

    def length(polynomial: Any) -> int:
        return 0 if not polynomial or facts.sign_of_product(polynomial) else len(polynomial)

    states = list(range(len(rows)))
    minors = [minor(states)]
    while len(states) > 1:
        fewer = ([k for k in states if k != gone] for gone in states)
        found, states = min(((minor(x), x) for x in fewer), key=lambda pair: length(pair[0]))
        minors.append(found)
    return minors[::-1]
