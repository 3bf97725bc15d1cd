"""Proved inertia beside the unproved calls in use today, and our routes beside each other."""

import os
from pathlib import Path

import numpy as np
import scipy.linalg

import polymat
from polymat import PolyMatrix, Polynomial
from polymat_stability import analyze
from tests.benchmarks.algebra_jobs import square
from tests.benchmarks.harness import Contender, Job
from tests.benchmarks.peers import sympy

EXAMPLE = Path(__file__).parents[2] / "docs/examples/paper_example.txt"


def fresh(data):
    """A copy that remembers nothing, not even its degrees."""
    (matrix,) = data
    return PolyMatrix.from_coefficients(matrix.coefficients)


def route(method="auto", name="polymat"):
    return Contender(name, lambda F: tuple(analyze(F, method).inertia), fresh, load=warm_up)


def warm_up():
    analyze(PolyMatrix("[s + 1, s^2 - 1; 1, 1]").to_float())


def signs(values):
    parts = values[np.isfinite(values)].real
    return int((parts < 0).sum()), int((parts > 0).sum()), int((parts == 0).sum())


def pencil(data):
    return [np.array(part) for part in data[0].to_float().companion_pencil()]


QZ = Contender("SciPy eigvals(A, B)", lambda AB: scipy.linalg.eigvals(*AB), pencil, signs)
SOLVE = Contender(
    "NumPy eigvals(solve(B, A))",
    lambda AB: np.linalg.eigvals(np.linalg.solve(*AB[::-1])),
    pencil,
    signs,
)


def routh(matrix):
    """The regular case of Routh's table, in SymPy's own rational numbers."""
    coefficients = matrix.det().to_list()
    upper, lower, column = coefficients[::2], coefficients[1::2], [coefficients[0]]
    while lower:
        column.append(lower[0])
        ratio = upper[0] / lower[0]
        upper, lower = (
            lower,
            [a - ratio * b for a, b in zip(upper[1:], [*lower[1:], 0], strict=False)],
        )
    right = int(np.count_nonzero(np.diff([value > 0 for value in column])))
    return len(coefficients) - 1 - right, right, 0


def normal(random, *shape):
    return np.random.default_rng(random.getrandbits(64)).normal(size=shape)


def floats(size, degree):
    return lambda random: (PolyMatrix.from_coefficients(normal(random, degree + 1, size, size)),)


def definite(size):
    return lambda random: (
        PolyMatrix.from_coefficients(x @ x.T for x in normal(random, 3, size, size)),
    )


def hermitian(size, degree):
    """A stable F with Hermitian Markov parameters: a polynomial in s and one symmetric matrix."""

    def make(random):
        factor = np.array([[random.randint(-3, 3) for _ in range(size)] for _ in range(size)])
        symmetric, one = factor @ factor.T + np.eye(size, dtype=int), PolyMatrix.identity(size)
        product = one
        for _ in range(degree // 2):
            product @= one * Polynomial([random.randint(1, 9), random.randint(1, 9), 1]) + symmetric
        return (product,)

    return make


def jobs():
    table = "Proved inertia"
    by_routh = sympy(routh)
    by_routh = Contender("SymPy and Routh", by_routh.call, by_routh.prepare, load=by_routh.load)
    yield Job(table, "exact", "(32, 8)", square(32, 8), route(), [by_routh], 50)
    for shape in (500, 2), (100, 10):
        yield Job(table, "dense floats", str(shape), floats(*shape), route(), [QZ], 3)
    yield Job(table, "definite M, D, K", "(1000, 2)", definite(1000), route(), [QZ], 20)
    yield Job(table, "the paper's example", "(4, 3)", lambda _: (polymat.read(EXAMPLE),), route())

    table = "Beside the cheapest unproved answer"
    for shape in (100, 2), (500, 2), (100, 10), (1000, 2):
        yield Job(table, "dense floats", str(shape), floats(*shape), route(), [SOLVE])

    table = "Growth of the exact verdict"
    for shape in (8, 8), (8, 80):
        yield Job(table, "exact", str(shape), square(*shape), route())

    table = "The paper's route beside the others"
    others = [route(method, method) for method in ("determinant", "enclosure")]
    for shape in (5, 2), (4, 6), (12, 2), (2, 20), (20, 2), (10, 10), (50, 2), (50, 8), (200, 2):
        yield Job(table, "hankel", str(shape), hermitian(*shape), route("hankel"), others)

    if corpus := os.environ.get("POLYMAT_CORPUS"):
        for name in "shaft", "damped_beam", "speaker_box", "orr_sommerfeld", "sign1", "sign2":
            path = Path(corpus, "nlevp", "problems", f"{name}.mat")
            yield Job("NLEVP models", name, "", lambda _, path=path: (polymat.read(path),), route())
