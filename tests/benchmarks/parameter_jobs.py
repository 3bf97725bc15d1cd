"""Questions with symbols, beside SymPy and beside loops of unproved eigenvalues."""

import os
from fractions import Fraction
from importlib import import_module
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import scipy.io

from polymat import PolyMatrix
from polymat_stability import (
    routh_table,
    stability_conditions,
    stability_map,
    stable_delays,
    stable_gains,
    stable_intervals,
    stable_on_box,
)
from tests.benchmarks.harness import Contender, Job

GENERIC = "[[" + " + ".join(f"a{k}*s**{k}" for k in range(9)) + "]]"
QUADRATIC = (
    "[[s**2 + a*s + 2, b*s - 1, c], [-1, s**2 + 3*s + d, a*s - 1], [b, c*s - 1, 2*s**2 + d*s + 4]]"
)
ISLAND = "s^3 + (2 + a + b)*s^2 + (2 + a + b)*s + 2 + 6a + 6b + 2a*b + {}"
CHAIN = "[m1*s^2 + c*s + k1 + k2, -k2, 0; -k2, m2*s^2 + k2 + k3, -k3; 0, -k3, m3*s^2 + s + k3]"
SEIR = "[s+mu,0,beta,0; 0,s+sigma+mu,-beta,0; 0,-sigma,s+gamma+mu,0; 0,0,-gamma,s+mu]"
ADAMS = "z^4 - z^3 - v*(55z^3 - 59z^2 + 37z - 9)/24"
TEXTBOOK = {
    "the root condition": lambda: stable_intervals(ADAMS, region="disc", edge="simple"),
    "one outside": lambda: stable_intervals("z^3 - v*z^2 + z - 1/4", region="disc", outside=1),
    "an SEIR model": lambda: stability_conditions(SEIR, assume="positive"),
    "a crossing": lambda: stable_gains("1/(s + 1)^7")[0].upper_crossing,
    "stable delays": lambda: stable_delays("s^2 + s/10 + 1 + 0.4*exp(-T*s)"),
    "gains with a delay": lambda: stable_gains("exp(-s)/((2s + 1)(s + 1)^2)"),
}


def points(names):
    """Values around a stable member, at which both sides must give the same verdicts."""
    random = Random(0)
    middle = [1, 8, 28, 56, 70, 56, 28, 8, 1] if len(names) == 9 else [1] * len(names)
    return [[x * Fraction(random.randint(1, 40), 20) for x in middle] for _ in range(40)]


def our_verdicts(conditions):
    names = conditions.parameters
    return [conditions.holds(dict(zip(names, x, strict=True))) for x in points(names)]


def table_verdicts(table):
    names = next(x.parameters for x in table.first_column if callable(x))
    values = (dict(zip(names, x, strict=True)) for x in points(names))
    columns = ([x(point) if callable(x) else x for x in table.first_column] for point in values)
    return [all(x * column[0] > 0 for x in column) for column in columns]


def sympy_routh(matrix):
    """The first column, in SymPy's fastest types: DomainMatrix and sparse rational functions."""
    sympy = import_module("sympy")
    exact = import_module("sympy.polys.matrices").DomainMatrix.from_Matrix(matrix)
    s = sympy.Symbol("s")
    domain = sympy.QQ.frac_field(*sorted(matrix.free_symbols - {s}, key=str))
    falling = sympy.Poly(exact.domain.to_sympy(exact.det()), s, domain=domain).rep.to_list()
    upper, lower, column = falling[::2], falling[1::2], falling[:1]
    while lower:
        column.append(lower[0])
        ratio, shifted = upper[0] / lower[0], [*lower[1:], 0]
        upper, lower = lower, [a - ratio * b for a, b in zip(upper[1:], shifted, strict=False)]
    return column


def sympy_verdicts(column):
    signs = (
        [x.numer(*point) * x.denom(*point) for x in column]
        for point in points(column[0].field.symbols)
    )
    return [all(x * values[0] > 0 for x in values) for values in signs]


def sympy_matrix(text):
    sympy = import_module("sympy")
    sympy.core.cache.clear_cache()
    return sympy.Matrix(sympy.sympify(text))


def quadratic(a, b):
    return [[3.1, b - 1], [-1.2 - b, 2.7]], [[a, 0.2], [0.1, 0.4]], [[2.0, 0.1], [0.1, 1.3]]


QUADRATIC_TEXT = "[2s^2+a*s+3.1, 0.1s^2+0.2s+b-1; 0.1s^2+0.1s-1.2-b, 1.3s^2+0.4s+2.7]"


def grid(_):
    return {"a": np.linspace(-1, 3, 100), "b": np.linspace(-2, 2, 100)}


def state_matrix(a, b):
    K, D, M = quadratic(a, b)
    return np.vstack([np.eye(2, 4, 2), -np.linalg.solve(M, np.hstack([K, D]))])


def right_counts(result):
    return [counts.right for row in result.inertias for counts in row]


def map_jobs():
    def signs(spectra):
        return [int((x.real > 0).sum()) for x in spectra]

    def each(build, axes):
        return {point: build(*point) for point in product(*axes.values())}

    def matrix(a, b):
        return PolyMatrix.from_coefficients(quadratic(a, b))

    with_building = Contender(
        "loop of eigvals",
        lambda axes: [np.linalg.eigvals(state_matrix(*x)) for x in product(*axes.values())],
        answer=signs,
    )
    bare = Contender(
        "loop of eigvals, matrices given",
        lambda matrices: [np.linalg.eigvals(x) for x in matrices.values()],
        lambda axes: each(state_matrix, axes),
        signs,
    )
    table, size = "Maps of 10,000 quadratics", "(2, 2)"
    for name, source, peer in ("text", QUADRATIC_TEXT, bare), ("function", matrix, with_building):
        ours = Contender("polymat", lambda x, f=source: stability_map(f, x), answer=right_counts)
        yield Job(table, name, size, grid, ours, [peer], 0.2)
    given = Contender(
        "polymat",
        lambda data: stability_map(lambda a, b: data[1][a, b], data[0]),
        lambda axes: (axes, each(matrix, axes)),
        right_counts,
    )
    yield Job(table, "matrices given", size, grid, given, [bare], 0.2)


def rotor(corpus, bearing):
    """The coefficients by powers of the cross-coupling. Another bearing breaks the symmetry."""
    low, high = (
        scipy.io.loadmat(Path(corpus, "models", f"ross_cross{x}4_500.mat")) for x in ("low", "high")
    )
    coupling = np.sign((high["K"] - low["K"]).toarray())
    direct = np.where(coupling, 0, low["K"].toarray())
    direct[0, 0] *= bearing
    return [direct, low["D"].toarray(), low["M"].toarray()], [coupling]


def jobs():
    table = "Conditions in several symbols"
    peer = Contender(
        "SymPy and Routh", sympy_routh, sympy_matrix, sympy_verdicts, lambda: import_module("sympy")
    )
    for name, text in ("generic, degree 8", GENERIC), ("(3, 2), four symbols", QUADRATIC):
        for job, call, answer in (
            ("conditions", stability_conditions, our_verdicts),
            ("table", routh_table, table_verdicts),
        ):
            ours = Contender("polymat", call, answer=answer)
            yield Job(table, job, name, lambda _, text=text: text, ours, [peer], 1)

    table, square = "Boxes", {"a": ("0.3", "2.5"), "b": (0, "1.7")}
    on_box = Contender("polymat", lambda data: stable_on_box(*data).stable)
    for name, data in {
        "an island of radius 1e-6": (ISLAND.format("1e-12").replace("a", "(a + 0.12345)"), square),
        "a margin of 1e-12": (ISLAND.format("(-1e-12)"), square),
        "three masses, seven symbols": (
            CHAIN,
            dict.fromkeys(["m1", "m2", "m3", "k1", "k2", "k3", "c"], (1, 2)),
        ),
    }.items():
        yield Job(table, "stable_on_box", name, lambda _, data=data: data, on_box)

    yield from map_jobs()

    for name, question in TEXTBOOK.items():
        ours = Contender("polymat", lambda ask: str(ask()))
        yield Job("Edges, signs and delays", name, "textbook", lambda _, x=question: x, ours)

    if corpus := os.environ.get("POLYMAT_CORPUS"):
        ours = Contender(
            "polymat",
            lambda terms: str(stable_intervals(terms)),
            lambda data: list(map(PolyMatrix.from_coefficients, data)),
        )
        for name, bearing in ("cross-coupled rotor", 1), ("with unequal bearings", 1.37):
            yield Job("One parameter", name, "(28, 2)", lambda _, x=bearing: rotor(corpus, x), ours)
