"""A differential campaign: hard matrices through every route.

Run ``python -m tests.campaign COUNT [FIRST]``; the tests run a slice. Exact matrices of most
families have their inertia by construction. For the others, and for rounded ones, "determinant" is
the reference. A robust answer must also hold for the matrix before rounding, and for a neighbour.
"""

import random
import sys
import warnings
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from math import prod

import numpy as np
from scipy.sparse import csr_array

from polymat import (
    QQ,
    QQ_I,
    GaussianRational,
    InvalidInputError,
    NonFiniteError,
    PolyMatrix,
    Polynomial,
    track,
)
from polymat_stability import METHODS, CriterionNotApplicable, Inertia, analyze, modes
from polymat_stability.criteria.enclosure import precise_enclosure
from polymat_stability.guesses.eigenvectors import diagonalise
from polymat_stability.research.generators import random_hermitian_markov, random_with_inertia
from polymat_stability.verdict import by_blocks
from polymat_stability.verified.diagonal import diagonal_signs
from polymat_stability.verified.lyapunov import lyapunov_signs
from polymat_stability.verified.pencil import linearise
from tests.structures import assert_holds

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
    units = rng.choice([[1], [1], [1, 0], [1, 1j, 1 + 1j], [1, 1j, 0]])
    values = [value * rng.choice(units) for value in values]
    return PolyMatrix.from_coefficients(np.reshape(values, shape)), None


def generated(rng, size):
    """Unequal degrees, with Hermitian parameters that do not commute and may need the weight."""
    degrees = [rng.randint(0, 4) for _ in range(min(size, 5))]
    sides = rng.choice([[-1], [-1] * 6 + [1], [-1, -1, 1, 0]])
    truth = inertia_of(rng.choices(sides, k=sum(degrees)))
    options = {"column_degrees": degrees, "field": rng.choice([QQ, QQ_I])}
    options["seed"] = rng.getrandbits(32)
    if rng.random() < 0.25:
        return random_with_inertia(truth, **options), truth
    matrix = random_hermitian_markov(truth, triangular=rng.random() < 0.5, **options)
    if rng.random() < 0.4:
        matrix = matrix.hcdc.H @ matrix
    return matrix if rng.random() < 0.7 else matrix.T, truth


def constrained(rng, size):
    """Zero blocks that need row factors. The constraints hold one more unknown still."""
    core, truth = diagonal(rng, size, rng.random() < 0.3)
    above = PolyMatrix.from_coefficients([integers(rng, size, 1) for _ in range(3)])
    corner = PolyMatrix([[factor_near_axis(rng, False)[0]]])
    free = PolyMatrix.block([[core, above], [above.T, corner]])
    tie, mix = np.eye(size + 1, dtype=int)[-1:], unimodular(rng, size + 1, 0)
    tie = tie @ mix
    return PolyMatrix.block([[mix.T @ free @ mix, tie.T], [tie, [[0]]]]), truth


def zero_pivots(rng, size):
    """Scalars of high degree and length, whose Sturm sequences skip degrees."""
    degree, sign = rng.randint(3, 24), rng.choice([1, -1])
    # The roots of s^n + sign·c lie at these numbers of quarter turns, times 1/n.
    turns = [(4 * k + 1 + sign) % (4 * degree) for k in range(degree)]
    parts = [(turn - degree) * (turn - 3 * degree) for turn in turns]
    polynomial = s**degree + sign * Fraction(rng.randint(2, 9), 7) ** rng.randint(1, 60)
    for _ in range(size // 2):
        factor, offsets = factor_near_axis(rng, rng.random() < 0.2)
        polynomial, parts = polynomial * factor, parts + offsets
    return PolyMatrix([[polynomial]]), inertia_of(parts)


def definite(rng, size):
    """Definite mass, with or without damping, and a stiffness that may have buckled, or nearly."""
    turn = GaussianRational(0, 1) * (rng.random() < 0.2)
    first, second, third, skew = (
        PolyMatrix(integers(rng, size, size)) + PolyMatrix(integers(rng, size, size)) * turn
        for _ in range(4)
    )
    identity = PolyMatrix.identity(size)
    signs = (
        rng.choice([1, 1, -1]) * Fraction(1, 10 ** rng.choice([0, 0, 8, 15, 17]))
        for _ in range(size)
    )
    K = first @ (PolyMatrix.diagonal(signs) if rng.random() < 0.7 else identity) @ first.vee
    D = (second @ second.vee + identity) * rng.choice([0, 1, 1, Fraction(1, 10**15)])
    return K + (D + (skew - skew.vee) * rng.randint(0, 1)) * s + (
        third @ third.vee + identity
    ) * s**2, None


def blocks(rng, size):
    """Block triangular after two permutations, and of an order at which "auto" looks for that."""
    parts = []
    while sum(part.shape[0] * max(part.degree, 1) for part, _ in parts) <= 24 + size:
        parts.append(rng.choice([near_axis, jordan, mechanical, definite])(rng, rng.randint(1, 3)))
    sizes = [part.shape[0] for part, _ in parts]
    rows = [
        [
            part if k == row else integers(rng, len(part.row_degrees), n) * (k > row)
            for k, n in enumerate(sizes)
        ]
        for row, (part, _) in enumerate(parts)
    ]
    first, second = (rng.sample(range(sum(sizes)), sum(sizes)) for _ in range(2))
    return PolyMatrix.block(rows)[first, :][:, second], None


def dense_model(rng, size, slightest):
    """A coupled second-order model, with one damping as given. Doubles hold all else exactly."""
    damping = [Fraction(rng.choice([1, 1, -1]) * rng.randint(8, 64), 64) for _ in range(size)]
    damping[0] = rng.choice([1, -1]) * slightest
    turn = GaussianRational(0, 1) if rng.random() < 0.3 else 0
    core = PolyMatrix.diagonal(
        (s + turn) ** 2 + d * (s + turn) + k + 1 for k, d in enumerate(damping)
    )
    left, right = (integers(rng, size, size) for _ in range(2))
    return left @ core @ right, inertia_of([-d for d in damping] * 2)


def beyond_doubles(rng, size):
    """Large enough for "auto" to refine in Arb."""
    return dense_model(rng, 31 + size, Fraction(1, 2 ** rng.randint(30, 150)))


def large(rng, size):
    """Large enough for eigenvectors in single precision."""
    return dense_model(rng, 99 + size, Fraction(rng.random() < 0.9, 2 ** rng.randint(0, 36)))


FAMILIES = [
    *(near_axis, hermitian_markov, jordan, unreduced, scaled, mechanical, sparse, wild),
    *(generated, constrained, zero_pivots, definite),
]
COSTLY_FAMILIES = dict.fromkeys(range(7, 500, 40), blocks) | {
    150: beyond_doubles,
    350: beyond_doubles,
    499: large,
}
"""By the seed modulo 500."""


def nudged(rng, matrix):
    """Move each nonzero part of each entry to a neighbouring double."""

    def nudge(parts):
        targets = np.reshape([rng.choice([-np.inf, np.inf]) for _ in parts.flat], parts.shape)
        return np.where(parts != 0, np.nextafter(parts, targets), 0)

    stack = np.array([np.asarray(term) for term in matrix.coefficients])
    moved = nudge(stack.real) + 1j * nudge(stack.imag) if matrix.field.is_complex else nudge(stack)
    return PolyMatrix.from_coefficients(moved)


def later_stages(matrix):
    """Yield the answers of the proofs that "enclosure" seldom reaches on a small matrix."""
    with np.errstate(all="ignore"), suppress(CriterionNotApplicable):
        plan = linearise(matrix)
        pencil = plan.ball_pencil()
        explicit = pencil.explicit()
        single = diagonal_signs(pencil, diagonalise(explicit, single=True), steps=1)
        for name, signs in ("single", single), ("lyapunov", lyapunov_signs(pencil, explicit)):
            if signs is not None:
                yield name, plan.inertia(signs), True
        yield "arb", precise_enclosure(matrix).inertia, False


def has_mirrored_eigenvalues(matrix):
    det = matrix.det()
    return det.gcd(det.bar(-s)).degree > 0


def answers(matrix, methods):
    for method in methods:
        try:
            report = analyze(matrix, method)
        except CriterionNotApplicable:
            assert method not in ("auto", "determinant")
            assert method != "moments" or has_mirrored_eigenvalues(matrix)
            continue
        yield method, report.inertia, report.robust
        if method == "auto":
            route = report.method + " in Arb" * ("ball arithmetic" in report.reason)
            route = "blocks" if by_blocks.matches(report.reason) else route
            yield f"auto by {route}", report.inertia, report.robust


def held_sparse(matrix):
    """The same matrix with sparse coefficients, if it has floats or small integers."""
    if matrix.field.is_exact:
        values = [x for term in matrix.coefficients for row in term.tolist() for x in row]
        if matrix.field != QQ or any(x.denominator > 1 or abs(x) > 2**62 for x in values):
            return matrix
    dtype = np.int64 if matrix.field.is_exact else None
    held = PolyMatrix.from_coefficients(
        csr_array(np.asarray(x, dtype)) for x in matrix.coefficients
    )
    assert held == matrix
    return held


def modes_hold(rng, matrix, truth):
    """Hold the discs against the exact roots, and tell whether they are proved."""
    accuracy = rng.choice([None, None, 0, 1e-10, 1e-5])
    try:
        found, roots = modes(matrix, accuracy=accuracy), matrix.det().roots()
    except InvalidInputError as refusal:
        assert "double" in str(refusal)
        return False
    sides = Counter(mode.side for mode in found for _ in range(mode.multiplicity))
    assert sides["left"] <= truth.left and sides["right"] <= truth.right
    if found.proved:
        assert_holds(found, roots)
    return found.proved


def reference(matrix):
    return analyze(matrix.to_exact(), "determinant").inertia


def check(seed):
    """Hold every route against the reference on one matrix, and return who answered."""
    rng = random.Random(seed)
    family = COSTLY_FAMILIES.get(seed % 500, FAMILIES[seed % len(FAMILIES)])
    matrix, truth = family(rng, rng.choices([1, 2, 3, 4, 5, 8], [4, 9, 9, 5, 2, 1])[0])
    original, original_truth = matrix, truth
    if matrix.field.is_exact and rng.random() < 0.5:
        with suppress(NonFiniteError):  # Beyond the range of doubles it stays exact.
            matrix = matrix.to_float()
            truth = truth if matrix == original else None
    if not matrix.is_regular():
        return []
    truth = truth or reference(matrix)
    # The exact moments of the larger matrices are slow, so only a twentieth of those get them.
    methods = [x for x in METHODS if x != "moments" or matrix.shape[0] <= 3 or rng.random() < 0.05]
    if family in (large, blocks):
        methods = ["auto"]
    stored = held_sparse(matrix) if rng.random() < 0.4 else matrix
    found = list(answers(stored, methods))
    if seed % 3 == 0 and family is not large:
        found += later_stages(matrix)
    for name, inertia, _ in found:
        assert inertia == truth, name
    names = [name for name, _, _ in found] + ["sparse storage"] * stored.is_sparse
    if family in FAMILIES and rng.random() < 0.2 and modes_hold(rng, stored, truth):
        names.append("modes")
    if matrix.field.is_exact or not any(robust for _, _, robust in found):
        return names
    if family is not large:
        assert reference(nudged(rng, matrix)) == truth
    terms = zip(matrix.coefficients, original.coefficients, strict=False)
    if matrix.degree == original.degree and all(
        (a.nonzero() == b.nonzero()).all() for a, b in terms
    ):
        assert (original_truth or reference(original)) == truth
    return [*names, "robust"]


def run(seeds, check=check):
    """Return how often each route answered. A warning counts as a failure."""
    answered = Counter()
    with warnings.catch_warnings(action="error"):
        for seed in track(seeds, "campaign"):
            try:
                answered.update(check(seed))
            except Exception as error:
                error.add_note(f"seed {seed}")
                raise
    return answered


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    counts = run(range(first, first + count))
    print(f"{counts['auto']} regular matrices of {count}, and no wrong answer")
    for name in sorted(counts):
        print(f"{counts[name]:8} {name}")
