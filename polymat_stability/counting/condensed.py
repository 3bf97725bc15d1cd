"""The counts of a model with many algebraic unknowns, from the discs of the dense modes."""

from __future__ import annotations

import math

import numpy as np

from polymat import InvalidInputError, LimitError, NonFiniteError, PolyMatrix
from polymat._support.notes import message_of, note
from polymat_stability.modal.attempts import DENSE_AT_MOST
from polymat_stability.modal.dense import (
    condensing_pays,
    first_run,
    not_told_from_infinity,
    too_nearly_singular,
)
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.request import Request
from polymat_stability.verdict import CriterionNotApplicable, Inertia, Verdict, proof_of
from polymat_stability.verified.rounding import LAST_PLACE

# The discs of the modes take about five times as long as the signs alone.
_COST_OF_DISCS = 5


@note
def near_the_axis(count: int, distance: float) -> str:
    """Say why the discs give no counts."""
    which = "an eigenvalue lies" if count == 1 else f"{count} eigenvalues lie"
    return f"{which} within {distance * 1.06:.1e} of the axis, and rounding hides on which side"


def condensable_model(matrix: PolyMatrix) -> RoundedModel | None:
    """Return the values within one unit in the last place, if condensing them saves work."""
    try:
        model = RoundedModel.of(matrix, LAST_PLACE)
    except (InvalidInputError, NonFiniteError):  # an exact entry beyond doubles
        return None
    if not (model.terms and condensing_pays(model)) or model.has_empty_determinant():
        return None
    states = model.condensed_order
    return (
        model if states <= DENSE_AT_MOST and _COST_OF_DISCS * states**3 < model.order**3 else None
    )


def condensed_seconds(model: RoundedModel) -> float:
    """Estimate the time of `condensed_enclosure`."""
    return 1e-9 * _COST_OF_DISCS * model.condensed_order**3


def condensed_enclosure(model: RoundedModel) -> Verdict:
    """Prove the inertia for all values in the model."""
    try:
        with np.errstate(all="ignore"):
            covering = first_run(model, Request(), condense=True).covering
    except LimitError as failure:
        raise CriterionNotApplicable(message_of(failure)) from None
    if covering is None:
        raise CriterionNotApplicable(too_nearly_singular())
    if covering.reach < math.inf:
        raise CriterionNotApplicable(not_told_from_infinity())
    if undecided := [x for x in covering.enclosures if not abs(x.centre.real) > x.radius]:
        distance = max(abs(x.centre.real) + x.radius for x in undecided)
        raise CriterionNotApplicable(
            near_the_axis(sum(x.multiplicity for x in undecided), distance)
        )
    right = sum(x.multiplicity for x in covering.enclosures if x.centre.real > 0)
    reason = (
        f"verified discs around the eigenvalues of a pencil of order {model.order}, condensed to "
        f"{model.condensed_order}, miss the axis"
    )
    return proof_of(Inertia(covering.total - right, right, 0), reason, robust=True)
