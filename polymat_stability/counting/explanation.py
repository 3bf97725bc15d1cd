"""The paper's steps on one matrix, written out for a reader."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from itertools import groupby

from polymat import Matrix, PolyMatrix, hermitian_inertia
from polymat_stability.criteria.hankel import find_hermitian_form
from polymat_stability.criteria.moments import find_reduced_form
from polymat_stability.hankel.markov import markov_parameters
from polymat_stability.hankel.matrices import hankel_matrices, triangularizer
from polymat_stability.hankel.moments import assemble_moments, moments_of
from polymat_stability.hankel.splitting import split_columns
from polymat_stability.inputs.matrices import least_order
from polymat_stability.verdict import CriterionNotApplicable

# An explanation should not cost more than the proof did.
_LARGEST_ORDER_TO_TRY = 60


def describe_degrees(matrix: PolyMatrix) -> str:
    """Return the size, the field and the degrees."""
    size = matrix.shape[0]
    return (
        f"F is {size}×{size} of degree {matrix.degree} over {matrix.field}\n"
        f"column degrees: {_listed(matrix.column_degrees)}\n"
        f"row degrees: {_listed(matrix.row_degrees)}"
    )


def _listed(degrees: Sequence[int]) -> str:
    if len(degrees) <= 16:
        return ", ".join(map(str, degrees))
    return ", ".join(f"{len(list(run))} of degree {d}" for d, run in groupby(sorted(degrees)))


def describe_criterion(matrix: PolyMatrix, *, was_used: bool) -> str:
    """Return Steps 1 to 5, or why the criterion does not apply."""
    if not was_used and least_order(matrix) > _LARGEST_ORDER_TO_TRY:
        return 'The Hankel criterion is not shown at this size: method="hankel" tries it.'
    try:
        form, origin, weight, _ = find_hermitian_form(matrix, may_reduce=was_used)
    except CriterionNotApplicable as refusal:
        return f"The Hankel criterion does not apply: {refusal}."
    dominant, subordinated = split_columns(form)
    parts = [f"The Hankel criterion applies to {origin}."]
    if form != matrix:
        parts.append(_shown(origin, form))
    parts += [_shown("F_d", dominant), _shown("F_s", subordinated), "Markov parameters:"]
    parts += [_shown(f"s_{k}", term) for k, term in enumerate(markov_parameters(form))]
    if weight is not None:
        parts += ["Each s_k is multiplied by the weight W, which makes it Hermitian."]
        parts += [_shown("W", weight)]
    if not form.hcdc.is_upper_triangular():
        parts += ["The hcdc is not upper triangular but T⁻¹·hcdc is, so s_k becomes T* s_k T."]
        parts += [_shown("T", triangularizer(form))]
    for name, hankel in hankel_matrices(form, weight=weight)._asdict().items():
        parts += [_shown(name, hankel), _signs(hankel)]
    return "\n".join(parts)


def describe_moments(matrix: PolyMatrix) -> str:
    """Return the moments and their matrix, or why there are none."""
    try:
        origin, form = find_reduced_form(matrix)
        scaled, scale = moments_of(form)
    except CriterionNotApplicable as refusal:
        return f"The moment matrix is not shown: {refusal}."
    terms = [term / scale for term in scaled]
    parts = [] if form == matrix else [_shown(origin, form)]
    parts.append(f"Moments of {origin}, with 0 for the entries that P does not hold:")
    parts += [_shown(f"m_{n}", term) for n, term in enumerate(terms)]
    parts.append("Entry ((i, k), (j, q)) of the moment matrix P is (−1)^j m_(i+j)[k, q].")
    parts += [_shown("P", assemble_moments(terms, form)), _signs(assemble_moments(scaled, form))]
    return "\n".join(parts)


def _signs(matrix: Matrix) -> str:
    positive, negative, zero = hermitian_inertia(matrix)
    return f"  eigenvalues: {positive} positive, {negative} negative, {zero} zero"


def _shown(name: str, matrix: Matrix | PolyMatrix) -> str:
    return f"{name} =\n" + textwrap.indent(PolyMatrix(matrix).to_text(shorten=True), "  ")
