"""A matrix over a prime field or QQ has the same forms in an extension, which takes other paths.

The sizes lie beyond the thresholds of the modular methods, all of which must decline.
"""

from random import Random

import pytest

from polymat import GF, QQ, NumberField, PolyMatrix, RationalMatrix, SymbolField
from polymat_stability import analyze
from tests.algebra import random_matrix

QUESTIONS = [
    PolyMatrix.det,
    PolyMatrix.det_degree,
    PolyMatrix.adjugate,
    PolyMatrix.smith_form,
    PolyMatrix.hermite_form,
    lambda F: F @ F,
    lambda F: (F[:, :7] @ F[:7, :]).rank(),
    lambda F: (F[:, :2] @ F[:2, :]).smith_form(),
    lambda F: F.hstack([F, F.T])[:2, :].right_kernel(),
    lambda F: F[:2, :3].approximant_basis(20),
    lambda F: RationalMatrix(F[:2, :2] ** 17).inverse(),
]


@pytest.mark.parametrize(
    ("base", "field"),
    [(GF(3), GF(9)), (QQ, NumberField("sqrt(2)")), (QQ, SymbolField("p"))],
    ids=str,
)
def test_large_matrices_keep_their_forms(base, field):
    F = random_matrix(Random(0), base, 9, 9, 1) + PolyMatrix.diagonal(["s + 5"] * 9, base)
    for question in QUESTIONS:
        assert question(F.to_field(field)) == question(F)


@pytest.mark.parametrize("size", [7, 14])
def test_large_matrices_keep_their_counts(size):
    F = random_matrix(Random(0), QQ, size, size, 2) + PolyMatrix.diagonal(["9*s^2"] * size)
    scaled = F * NumberField("sqrt(2)").generator
    for factor in PolyMatrix("[1]")[0, 0], PolyMatrix("[s]")[0, 0]:
        assert analyze(scaled * factor).inertia == analyze(F * factor).inertia
