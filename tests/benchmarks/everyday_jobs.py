"""Small matrices, everyday operations of high degree, and transfer matrices of models and lags."""

import operator

import numpy as np
import scipy.linalg

from polymat import GF, PolyMatrix, RationalMatrix
from tests.benchmarks.harness import Contender, Job
from tests.benchmarks.peers import ours, sage
from tests.benchmarks.tolerance_jobs import generator

REPEATS = 1000


def matrices(count, size, degree, field=None):
    def make(random):
        stacks = generator(random).integers(-9, 10, (count, degree + 1, size, size))
        return [PolyMatrix.from_coefficients(stack, field) for stack in stacks]

    return make


def repeated(call):
    def run(*operands):
        for _ in range(REPEATS):
            result = call(*operands)
        return result

    return run


def model(order):
    def make(random):
        return [generator(random).normal(size=x) for x in ((order, order), (order, 3), (3, order))]

    return make


def zeros_by_qz(parts):
    a, b, c = parts
    pencil = np.block([[a, b], [c, np.zeros((3, 3))]])
    values = scipy.linalg.eigvals(pencil, np.diag([1] * len(a) + [0] * 3))
    return values[abs(values) < 1e8]


def lags(size, count):
    def make(random):
        def entry():
            factors = (f"({random.randint(10, 200) / 10}*s + 1)" for _ in range(count))
            return f"{random.randint(-99, 99) / 10}/({'*'.join(factors)})"

        return RationalMatrix([[entry() for _ in range(size)] for _ in range(size)])

    return make


def jobs():
    table = "Everyday operations"
    for name, count, mine, theirs in (
        ("product", 2, operator.matmul, operator.mul),
        ("sum", 2, operator.add, operator.add),
        ("determinant", 1, PolyMatrix.det, lambda f: (f._clear_cache(), f.det())[1]),
        ("entry", 1, lambda f: f[0, 1], lambda f: f[0, 1]),
    ):
        make, peers = matrices(count, 2, 2), [sage(repeated(theirs))]
        yield Job(table, name, f"(2, 2), {REPEATS} times", make, ours(repeated(mine)), peers)
    shift = sage(lambda f: f.apply_map(lambda x: x(x.parent().gen() + 1)))
    substitute = ours(lambda f: f.substitute("s + 1"))
    yield Job(table, "substitute", "(2, 1000)", matrices(1, 2, 1000), substitute, [shift], 1)
    kron = sage(lambda f, g: f.tensor_product(g, subdivide=False))
    make = matrices(2, 3, 300, GF(65537))
    yield Job(table, "kron", "(3, 300) over GF(65537)", make, ours(PolyMatrix.kron), [kron], 1)

    def transfer(parts):
        return RationalMatrix.from_state_space(*parts)

    qz = Contender("QZ", zeros_by_qz, answer=len)
    zeros = Contender("polymat", lambda r: r.zeros(tol=1e-10), transfer, len)
    yield Job(table, "zeros with tol", "floats, order 70, 3×3", model(70), zeros, [qz])
    reduced = Contender("polymat", lambda x: RationalMatrix.from_state_space(*x, tol=1e-10))
    yield Job(table, "from_state_space with tol", "floats, order 200, 3×3", model(200), reduced)
    for name, label, make, call in (
        ("zeros", "15×15, one lag", lags(15, 1), RationalMatrix.zeros),
        (
            "Smith–McMillan transforms",
            "8×8, two lags",
            lags(8, 2),
            RationalMatrix.smith_mcmillan_decomposition,
        ),
    ):
        yield Job(table, name, label, make, Contender("polymat", call, RationalMatrix))
