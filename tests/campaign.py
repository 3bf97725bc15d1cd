"""A differential campaign: hard matrices through every route.

Run ``python -m tests.campaign 20000``; the tests run a slice. Exact matrices of most families have
their inertia by construction. For the others, and for rounded ones, "determinant" is the reference.
"""

import random
import sys
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from math import prod

import numpy as np

from polymat import GaussianRational, NonFiniteError, PolyMatrix, Polynomial, track
from polymat_stability import METHODS, CriterionNotApplicable, Inertia, analyze

s = Polynomial("s")


def factor_near_axis(rng, is_complex):
    """A factor with roots from 1 down to 1e-20 off the axis, or on it, and their real parts."""
    offset = rng.choice([-1, -1, -1, 1, 0]) * Fraction(1, 10 ** rng.choice([0, 0, *range(6, 21)]))
    height = Fraction(rng.randint(0, 30), rng.choice([1, 7, 8]))
    if is_complex:
        return s - GaussianRational(offset, height - 2), [offset]
    return ((s - offset) ** 2 + height**2, [offset] * 2) if height else (s - offset, [offset])


def inertia_of(real_parts):
    signs = Counter((x > 0) - (x < 0) for x in real_parts)
    return Inertia(signs[-1], signs[1], signs[0])


def integers(rng, rows, columns, bound=3):
    return np.array([rng.randint(-bound, bound) for _ in range(rows * columns)], int).reshape(
        rows, columns
    )


def unimodular(rng, size, degree):
    terms = [np.tril(integers(rng, size, size, 2), -1) for _ in range(degree + 1)]
    lower = PolyMatrix.from_coefficients(terms) + np.eye(size, dtype=int)
    return lower[rng.sample(range(size), size), :] @ (
        np.triu(integers(rng, size, size), 1) + np.eye(size, dtype=int)
    )


def diagonal(rng, size, is_complex):
    factors = [
        [factor_near_axis(rng, is_complex) for _ in range(rng.randint(0, 2))] for _ in range(size)
    ]
    entries = [prod((f for f, _ in entry), start=s**0) for entry in factors]
    parts = [x for entry in factors for _, offsets in entry for x in offsets]
    return PolyMatrix.diagonal(entries), inertia_of(parts)


def near_axis(rng, size):
    core, truth = diagonal(rng, size, rng.random() < 0.3)
    return unimodular(rng, size, 0) @ core @ unimodular(rng, size, 0), truth


def hermitian_markov(rng, size):
    core, truth = diagonal(rng, size, False)
    skew = integers(rng, size, size) * GaussianRational(0, 1) if rng.random() < 0.5 else 0
    skew = PolyMatrix(integers(rng, size, size) + skew).coefficient(0)
    skew, identity = skew - skew.H, np.eye(size, dtype=int)
    form = (identity + skew).solve(identity - skew) @ core
    return form if rng.random() < 0.7 else form.T, truth


def jordan(rng, size):
    factor, offsets = factor_near_axis(rng, rng.random() < 0.3)
    core = PolyMatrix.identity(size) * factor + np.eye(size, k=1, dtype=int)
    if rng.random() < 0.5:
        core = unimodular(rng, size, 0) @ core @ unimodular(rng, size, 0)
    return core, inertia_of(offsets * size)


def unreduced(rng, size):
    core, truth = diagonal(rng, size, rng.random() < 0.3)
    return unimodular(rng, size, 1) @ core @ unimodular(rng, size, rng.randint(0, 1)).T, truth


def scaled(rng, size):
    matrix, truth = rng.choice([near_axis, jordan])(rng, size)
    reach = rng.choice([10, 75, 150])
    rows, columns = (
        PolyMatrix.diagonal(Fraction(10) ** rng.randint(-reach, reach) for _ in range(size))
        for _ in range(2)
    )
    variable = Fraction(10) ** rng.choice([0, rng.randint(-reach, reach) // 2])
    return rows @ matrix.substitute(variable * s) @ columns, truth


def mechanical(rng, size):
    """Semidefinite coefficients, of which one may be spoilt in its last digits."""
    ranks = (rng.choice([size + 1, size + 1, rng.randint(0, size)]) for _ in range(3))
    factors = [integers(rng, size, rank) for rank in ranks]
    K, D, M = (PolyMatrix(factor @ factor.T) for factor in factors)
    skew = integers(rng, size, size) * rng.randint(0, 1)
    terms = [K, D / 10 ** rng.choice([0, 0, 8, 14, 16, 18]) + (skew - skew.T), M]
    if rng.random() < 0.6:
        noise = integers(rng, size, size)
        noise = PolyMatrix(rng.choice([noise, noise + noise.T])) * rng.choice(
            [1, 1, GaussianRational(0, 1)]
        )
        terms[rng.randrange(3)] += noise / 10 ** rng.randint(12, 20)
    return terms[0] + terms[1] * s + terms[2] * s**2, None


def sparse(rng, size):
    density = rng.choice([0.2, 0.35, 0.6])
    terms = [
        integers(rng, size, size)
        * (np.reshape([rng.random() for _ in range(size**2)], (size, size)) < density)
        for _ in range(rng.randint(2, 4))
    ]
    return PolyMatrix.from_coefficients(terms), None


def wild(rng, size):
    """Entries whose sizes have nothing to do with each other, subnormal ones included."""
    low, high = rng.choice([(-20, 20), (-300, 300), (-323, -300), (290, 307)])
    shape = (rng.randint(2, 3), size, size)
    values = [rng.uniform(-9, 9) * 10.0 ** rng.randint(low, high) for _ in range(prod(shape))]
    return PolyMatrix.from_coefficients(np.reshape(values, shape)), None


FAMILIES = [near_axis, hermitian_markov, jordan, unreduced, scaled, mechanical, sparse, wild]


def nudged(rng, matrix):
    """Move each nonzero part of each entry to a neighbouring double."""

    def nudge(parts):
        targets = np.reshape([rng.choice([-np.inf, np.inf]) for _ in parts.flat], parts.shape)
        return np.where(parts != 0, np.nextafter(parts, targets), 0)

    stack = np.array([np.asarray(term) for term in matrix.coefficients])
    moved = nudge(stack.real) + 1j * nudge(stack.imag) if matrix.field.is_complex else nudge(stack)
    return PolyMatrix.from_coefficients(moved)


def check(seed):
    """Hold every route against the reference on one matrix, and return who answered."""
    rng = random.Random(seed)
    matrix, truth = FAMILIES[seed % len(FAMILIES)](rng, rng.choice([1, 2, 2, 3, 3, 4, 5, 8]))
    if matrix.field.is_exact and rng.random() < 0.5:
        with suppress(NonFiniteError):  # Beyond the range of doubles it stays exact.
            matrix, truth = matrix.to_float(), None
    if not matrix.is_regular():
        return []
    truth = truth or analyze(matrix, "determinant").inertia
    answered, is_robust = [], False
    for method in METHODS:
        try:
            report = analyze(matrix, method)
        except CriterionNotApplicable:
            assert method not in ("auto", "determinant"), seed
            continue
        assert report.inertia == truth, (seed, method)
        answered.append(method)
        is_robust = is_robust or report.robust
    if is_robust:
        assert analyze(nudged(rng, matrix).to_exact(), "determinant").inertia == truth, seed
        answered.append("robust")
    return answered


def run(seeds):
    return Counter(name for seed in track(seeds, "campaign") for name in check(seed))


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    print(dict(run(range(first, first + count))))
