"""Descriptor models with hidden algebraic unknowns or constraints, against the exact determinant.

Run ``python -m tests.descriptor_campaign COUNT [FIRST]``; the tests run a slice. The models are too
small for condensing to pay, so it is forced. Discs must also hold for a neighbouring model.
"""

import random
import sys
from contextlib import suppress
from fractions import Fraction
from functools import partial
from unittest import mock

import numpy as np

from polymat import GaussianRational, PolyMatrix, SingularMatrixError
from polymat_stability import CriterionNotApplicable, analyze, modes
from polymat_stability.constraints import redundant_constraints
from polymat_stability.counting.condensed import condensed_enclosure
from polymat_stability.criteria.definite import conservative, damped
from polymat_stability.modal.model import RoundedModel
from polymat_stability.verified.rounding import LAST_PLACE
from tests.campaign import diagonal, integers, jordan, nudged, reference, run, s, unimodular
from tests.structures import assert_holds, moved


def hidden(rng, index):
    """States beside a chain of algebraic unknowns of this index, mixed by constant factors."""
    size = rng.randint(1, 4)
    kind = rng.random()
    if kind < 0.4:
        core = PolyMatrix.from_coefficients(
            integers(rng, size, size, 9) for _ in range(rng.randint(2, 4))
        )
    else:
        core, _ = jordan(rng, size) if kind < 0.6 else diagonal(rng, size, rng.random() < 0.3)
    count = index + rng.randint(0, 3)
    links = np.diag([int(k + 1 < index) for k in range(count - 1)], 1).astype(int)
    chain = PolyMatrix.identity(count) + s * PolyMatrix(links)
    matrix = PolyMatrix.block(
        [[core, integers(rng, size, count)], [np.zeros((count, size), int), chain]]
    )
    total = size + count
    # Adding algebraic columns to the others keeps them constant. A full factor hides them all.
    right = (
        np.eye(total, dtype=int)
        + np.tril(integers(rng, total, total), -1) * (np.array(matrix.column_degrees) <= 0)[:, None]
    )
    right = unimodular(rng, total, 0) if rng.random() < 0.15 else right
    matrix = unimodular(rng, total, 0) @ matrix @ right
    units = [Fraction(2) ** rng.choice([0, 0, rng.randint(-30, 30)]) for _ in range(2 * total)]
    matrix = PolyMatrix.diagonal(units[:total]) @ matrix @ PolyMatrix.diagonal(units[total:])
    return matrix if rng.random() < 0.7 else matrix.T


def tied(rng):
    """Coefficients that may be definite only on the kernel of constraints, which may repeat."""
    size = rng.randint(2, 6)
    count, turn = rng.randint(1, size), GaussianRational(0, 1) * (rng.random() < 0.2)

    def factor(rows, columns):
        return (
            PolyMatrix(integers(rng, rows, columns))
            + PolyMatrix(integers(rng, rows, columns)) * turn
        )

    B = factor(count, size) @ np.diag([int(rng.random() < 0.8) for _ in range(size)])
    ranks = (rng.choice([size + 1, size + 1, size - count + 1, size - 1]) for _ in range(2))
    K, D = (x @ x.vee for x in (factor(size, rank) for rank in ranks))
    K -= B.vee @ B * rng.choice([0, 0, 1, 50]) + PolyMatrix.identity(size) * rng.choice(
        [0] * 5 + [1]
    )
    skew, inertia = factor(size, size) * rng.randint(0, 1), factor(size, size + 1)
    massive = np.diag([int(rng.random() < 0.85) for _ in range(size)]) * (rng.random() < 0.85)
    D = D * rng.choice([0, 1, 1, 1, Fraction(1, 2**48)]) + skew - skew.vee
    Q = K + D * s + massive @ inertia @ inertia.vee @ massive * s**2
    signs = np.diag([rng.choice([1, -1]) for _ in range(count)])
    order = rng.sample(range(size + count), size + count)
    return PolyMatrix.block([[Q, B.vee @ signs], [B, np.zeros((count, count), int)]])[order, order]


FAMILIES = {f"index {k}": partial(hidden, index=k) for k in (1, 2, 3)} | {"constraints": tied}


def refusal_is_true(matrix):
    """A singular matrix gets an error, and the rows that it names are dependent."""
    try:
        analyze(matrix)
    except SingularMatrixError as error:
        if not redundant_constraints.matches(error):
            return []
        rows = list(error.args[0].fields["names"])
        assert matrix[rows, :].to_exact().rank() < len(rows)
        return ["redundant constraints named"]
    raise AssertionError("a singular matrix got a verdict")


def counts_hold(rng, matrix):
    truth = reference(matrix)
    assert analyze(matrix).inertia == truth

    def condensed(matrix):
        return condensed_enclosure(RoundedModel.of(matrix, LAST_PLACE))

    for route in damped, conservative, condensed:
        with suppress(CriterionNotApplicable):
            verdict = route(matrix)
            assert verdict.inertia == truth, route
            assert not verdict.robust or reference(nudged(rng, matrix)) == truth, route
            yield f"counts by {route.__name__}"


def discs_hold(rng, matrix):
    accuracy = rng.choice([2e-14, 2e-14, 1e-10, 1e-6])
    with mock.patch("polymat_stability.modal.blocks.condensing_pays", lambda _: True):
        found = modes(matrix, accuracy=accuracy, method="dense")
    if found.proved:
        neighbour = moved(np.random.default_rng(rng.getrandbits(32)), matrix, accuracy)
        for member in matrix, neighbour:
            assert_holds(found, member.to_exact().det().roots())
        yield "whole spectrum" if found.reach == np.inf else "part of the spectrum"


def check(seed):
    """Hold the routes against the exact determinant on one model, and return who answered."""
    rng = random.Random(seed)
    name = list(FAMILIES)[seed % len(FAMILIES)]
    matrix = FAMILIES[name](rng).to_float()
    if not matrix.to_exact().is_regular():
        return [f"{name}: {answer}" for answer in ["singular", *refusal_is_true(matrix)]]
    answers = ["regular", *counts_hold(rng, matrix), *discs_hold(rng, matrix)]
    return [f"{name}: {answer}" for answer in answers]


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    counts = run(range(first, first + count), check)
    print(f"{count} models, and no wrong answer")
    for name in sorted(counts):
        print(f"{counts[name]:8} {name}")
