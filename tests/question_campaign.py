"""Seeded questions on edges, known signs and delays, each held against an independent method.

Run ``python -m tests.question_campaign COUNT [FIRST]``; the tests run a slice. Edges are judged by
the roots of known factors at 120 digits, and by the rank at each repeated one. Conditions are
judged by Arb's roots of a matrix of numbers. Delays are judged by a winding number in floats.
"""

import math
import sys
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import mpmath
import numpy as np
from flint import fmpq, fmpq_mat

from polymat import PreconditionError, read_parametric, track
from polymat_stability import (
    RealAlgebraic,
    stability_conditions,
    stable_delays,
    stable_gains,
    stable_intervals,
)

TINY = 1e-20
CUT = 41
MARGINS = {
    "left": lambda x: x.real,
    "disc": lambda x: abs(x) - 1,
    "|s-1|>1": lambda x: 1 - abs(x - 1),
}


def _mp(x):
    return mpmath.mpf(x.numerator) / x.denominator


def _factor(random):
    """Return coefficients, lowest first, each as (constant, slope in v)."""

    def line():
        return random.choice([-1, -0.5, 0, 0.5, 1, 2]), random.choice([-1, 0, 0.5, 1])

    one, unit = (1, 0), (random.choice([-1, 1]), 0)
    return random.choice(
        [
            [unit, one],
            [(0, 0), one],
            [line(), one],
            [line(), (random.choice([0, 1, 2]), 1)],
            [one, line(), one],
            [line(), (0, 0), one],
            [(-1, 0), (0, 2j), one],
            [(0.5j, 0.5), (1, 0)],
            [line(), line(), one],
            [line(), line(), line(), (2, 0)],
        ]
    )


def _factor_text(factor):
    def number(x):
        return f"({complex(x).real} + ({complex(x).imag})*i)"

    return " + ".join(f"({number(a)} + {number(b)}*v)*s^{k}" for k, (a, b) in enumerate(factor))


def _roots(terms):
    while terms and abs(terms[-1]) < 1e-90:
        terms = terms[:-1]
    if len(terms) < 3:
        return [-terms[0] / terms[1]] if len(terms) == 2 else [] if terms else None
    if len(terms) == 3:
        c, b, a = terms
        return [(-b + side * mpmath.sqrt(b * b - 4 * a * c)) / (2 * a) for side in (1, -1)]
    last = [-x / terms[-1] for x in terms[:-1]]
    return mpmath.eig(mpmath.matrix([[0, 1, 0], [0, 0, 1], last]), right=False)


def check_edges(seed):
    """A product of factors, or a disguised triangular matrix with two such on its diagonal."""
    random = Random(seed)
    factors = [_factor(random) for _ in range(random.randint(1, 3))]
    if random.random() < 0.4:
        factors.append(factors[0])
    coupling = random.choice([(0, 0, 0), (1, 0, 0), (-1, 2, 0), (-2, 0, 1)])
    is_matrix = len(factors) > 1 and random.random() < 0.6
    texts = [f"({_factor_text(x)})" for x in factors]
    text = "*".join(texts)
    if is_matrix:
        a, b, c = texts[0], "*".join(texts[1:]), "({} + {}*v + {}*v^2)".format(*coupling)
        text = f"[{a}, {c} + 2*{a}; s*{a}, {b} + s*({c} + 2*{a})]"
    region = random.choice(["left", "disc", "disc", "|s-1|>1"])

    @cache
    def spectrum(value):
        """Return the number outside, the roots on the edge, and whether these are semisimple."""
        v = _mp(value.refine("1e-110").bounds[0] if isinstance(value, RealAlgebraic) else value)
        parts = [_roots([mpmath.mpc(a) + b * v for a, b in x]) for x in factors]
        if None in parts:
            return None
        edge = [[x for x in part if abs(MARGINS[region](x)) < TINY] for part in parts]
        outside = sum(MARGINS[region](x) >= TINY for part in parts for x in part)
        every, simple = [x for part in edge for x in part], True
        for root in every:
            order, first = (sum(abs(x - root) < TINY for x in xs) for xs in (every, edge[0]))
            is_uncoupled = abs(mpmath.polyval(coupling[::-1], v)) < TINY
            nullity = 2 if is_matrix and 0 < first < order and is_uncoupled else 1
            simple &= order == nullity
        return outside, every, simple

    seen = Counter()
    questions = {"any": ("any", 0), "simple": ("simple", 0), "plain": ("none", 0)}
    questions["outside"] = random.choice(["none", "none", "any", "simple"]), random.randint(1, 2)
    for name, (edge, outside) in questions.items():
        found = stable_intervals(text, "v", region=region, edge=edge, outside=outside)
        ends = [(x.lower, x.lower_crossing) for x in found]
        ends += [(x.upper, x.upper_crossing) for x in found]
        ends = [(end, roots) for end, roots in ends if isinstance(end, RealAlgebraic)]
        values = [Fraction(k, 2) for k in range(-8, 9)] + [RealAlgebraic("s^2 - 2", 1)]
        for end, roots in ends:
            values += [end, *(Fraction(float(end) + step) for step in (-1e-7, 1e-7))]
            expected = [complex(x) for x in (spectrum(end) or (0, []))[1]]
            assert len(roots) == len(expected), (text, region, end)
            assert np.allclose(np.poly(roots), np.poly(expected), 0, 1e-12), (text, region, end)
        for value in values:
            count, on_edge, simple = spectrum(value) or (None, [], True)
            allowed = {"none": not on_edge, "simple": simple, "any": True}[edge]
            assert (value in found) == (count == outside and allowed), (text, region, name, value)
        seen.update({name: 1, f"{name}, not empty": bool(found), "ends of edges": len(ends)})
    return seen


def check_signs(seed):
    """A state matrix in three symbols, which half the time has flows that are not negative."""
    random = Random(seed)
    size, is_flow, region = (
        random.randint(2, 4),
        random.random() < 0.5,
        random.choice([*MARGINS][:2]),
    )
    known = {
        "a > 0": lambda a, b, c: a > 0,
        "b > 0": lambda a, b, c: b > 0,
        "c >= 0": lambda a, b, c: c >= 0,
        "a < 2": lambda a, b, c: a < 2,
        "b >= a": lambda a, b, c: b >= a,
        "a*c <= 1": lambda a, b, c: a * c <= 1,
        "c != 1": lambda a, b, c: c != 1,
        "a*b > c": lambda a, b, c: a * b > c,
    }
    chosen = [x for k, x in enumerate(known) if random.random() < (0.85 if k < 3 else 0.2)]

    def entry(is_diagonal):
        weights = [random.choice([0, 0, 0, 1, 1, 2]) for _ in range(4)]
        if not is_diagonal and random.random() < 0.4:
            return [0] * 4
        side = -1 if is_diagonal and region == "left" else 1 if is_flow else random.choice([-1, 1])
        return [Fraction(side * x, 1 if is_diagonal and side < 0 else 3) for x in weights]

    rows = [[entry(i == j) for j in range(size)] for i in range(size)]
    text = "; ".join(", ".join("{}+({})*a+({})*b+({})*c".format(*x) for x in row) for row in rows)
    model = read_parametric(f"[{text}]", ["a", "b", "c"], state=True)
    conditions, seen = stability_conditions(model, region=region, assume=chosen), Counter(signs=1)
    grid = [Fraction(x, 2) for x in (-1, 0, 1, 2, 3, 6)] + [Fraction(1, 8)]
    points = [x for x in product(grid, repeat=3) if all(known[name](*x) for name in chosen)]
    for point in random.sample(points, min(len(points), 40)):
        numbers = [sum(w * x for w, x in zip(y, (1, *point), strict=True)) for r in rows for y in r]
        matrix = fmpq_mat(size, size, [fmpq(x.numerator, x.denominator) for x in numbers])
        roots = [complex(x) for x, _ in matrix.charpoly().complex_roots()]
        expected = max(map(MARGINS[region], roots)) < -1e-12
        values = dict(zip("abc", point, strict=True))
        assert all(x.holds(values) for x in (*conditions.given, *conditions.assumptions))
        assert all(x.holds(values) for x in conditions.inequalities) == expected, (text, values)
        seen["stable points with signs"] += expected
    return seen


def is_stable_by_winding(function, degree, delay, reach):
    """Tell whether f has no root on the right. Beyond `reach`, its highest power dominates."""
    omega = np.linspace(-reach, reach, 4001 + 2 * int(10 * reach * delay))
    for _ in range(60):
        values = function(1j * omega) / (1 + 1j * omega) ** degree
        steps = np.angle(values[1:] / values[:-1]) if values.all() else None
        if steps is None:
            return False
        if not (is_coarse := abs(steps) > 0.2).any():
            return abs(steps.sum()) < math.pi
        middles = (omega[:-1] + omega[1:])[is_coarse] / 2
        omega = np.unique(np.concatenate([omega, middles]))
    return False


def _check_set(found, is_stable, function, samples):
    """Hold a set against a verdict at samples and beside its ends, and find a root at each end."""
    ends = [(x.lower, x.lower_crossing) for x in found] + [
        (x.upper, x.upper_crossing) for x in found
    ]
    ends = [(float(end), roots) for end, roots in ends if math.isfinite(end) and end != CUT]
    for end, roots in ends[:8]:
        samples += [end - 1e-4, end + 1e-4]
        assert roots or not end
        for root in roots:
            assert abs(function(np.array([root]), end)[0]) < 1e-9 * (1 + abs(root)) ** 6
    for value in samples:
        if (expected := is_stable(value)) is not None:
            assert (value in found) == expected, (found, value)
    return len(ends)


def _text(terms):
    return "(" + " + ".join(f"({x})*s^{k}" for k, x in enumerate(terms)).replace("j", "i") + ")"


def check_delays(seed):
    """One equation, or a 2 × 2 matrix, with up to two multiples of the delay."""
    random = Random(seed)
    size, multiples = random.choice([1, 1, 2]), random.choice([1, 1, 2])
    degree = random.choice([1, 2, 2, 3 if size == 1 else 2])
    terms = np.zeros((multiples + 1, size, size, degree + 1), complex)
    for place in np.ndindex(multiples + 1, size, size, degree):
        is_own = place[0] == 0 and place[1] == place[2]
        choices = [0, 0.125, 0.5, 1, 1, 2, 3] if is_own else [-1, -0.5, -0.25, 0, 0, 0.25, 0.5, 1]
        terms[place] = random.choice(choices) * (1j if random.random() < 0.02 else 1)
    terms[0, :, :, degree] = np.eye(size)
    if (
        degree == 2 and random.random() < 0.6
    ):  # oscillators, which switch often, or start on the axis
        terms[1:] /= 2
        for power, choices in enumerate([[1, 2, 2.5, 4], [0, 0, 0.125, 0.25]]):
            terms[0, :, :, power] = np.diag(random.choices(choices, k=size))

    def entry(i, j):
        return " + ".join(f"{_text(x[i, j].tolist())}*exp(-{k}*T*s)" for k, x in enumerate(terms))

    def function(s, delay):
        powers = np.exp(-np.outer(np.arange(multiples + 1), s) * delay)
        return np.linalg.det(
            np.einsum("kijd,kn,nd->nij", terms, powers, np.vander(s, degree + 1, True))
        )

    def is_stable(delay):
        if delay < 0:
            return None
        reach, total = 4 * size * abs(terms).sum(), size * multiples * delay
        return is_stable_by_winding(lambda s: function(s, delay), size * degree, total, reach)

    text = "[" + "; ".join(", ".join(entry(i, j) for j in range(size)) for i in range(size)) + "]"
    try:
        found, kind = stable_delays(text), "delays"
    except PreconditionError:  # it touches the axis for ever
        found, kind = stable_delays(text, assume=f"T < {CUT}"), "delays, touching"
    samples = [0.0, *(random.uniform(0, x) for x in (1, 2, 3, 5, 8, 12, 20))]
    ends = _check_set(found, is_stable, function, samples)
    return Counter({kind: 1, "ends of delays": ends, "delays, several intervals": len(found) > 1})


def check_delayed_gains(seed):
    """A plant whose poles and zeros may lie on the axis or on the right."""
    random = Random(seed)
    parts = [
        [0, 1],
        [1, 1],
        [1, 2],
        [3, 1],
        [-0.25, 1],
        [1, 0, 1],
        [4, 0.125, 1],
        [2, 1, 1],
        [1, -0.5],
    ]

    def polynomial(chosen):
        return math.prod(map(np.polynomial.Polynomial, chosen), start=np.polynomial.Polynomial([1]))

    poles = random.choices(parts, k=random.randint(1, 3))
    zeros = [x for x in random.choices(parts, k=random.randint(0, 2)) if x not in poles]
    while polynomial(zeros).degree() >= polynomial(poles).degree():
        zeros.pop()
    top, bottom, delay = polynomial(zeros), polynomial(poles), random.choice([0.125, 0.5, 1, 2, 5])

    def function(s, gain):
        return bottom(s) + gain * top(s) * np.exp(-delay * s)

    def is_stable(gain):
        reach = 4 * (abs(bottom.coef).sum() + abs(gain * top.coef).sum()) / abs(bottom.coef[-1])
        return is_stable_by_winding(lambda s: function(s, gain), bottom.degree(), delay, reach)

    found = stable_gains(
        f"exp(-{delay}*s)*{_text(top.coef.tolist())}/{_text(bottom.coef.tolist())}"
    )
    samples = [0.0, *(random.uniform(-x, x) for x in (0.1, 0.5, 1, 1, 3, 10, 30))]
    ends = _check_set(found, is_stable, function, samples)
    return Counter({"gains": 1, "ends of gains": ends, "gains, not empty": bool(found)})


CHECKS = check_edges, check_signs, check_delays, check_delayed_gains


def run(seeds, checks=CHECKS):
    """Return how many questions and ends of each kind were checked."""
    seen = Counter()
    with mpmath.workdps(120):
        for check, seed in track(list(product(checks, seeds)), "campaign"):
            try:
                seen.update(check(seed))
            except Exception as error:
                error.add_note(f"{check.__name__}, seed {seed}")
                raise
    return seen


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    for name, number in sorted(run(range(first, first + count)).items()):
        print(f"{number:8} {name}")
    print("no wrong answer")
