"""Holds the forms over extension fields against SageMath, and generic results against special ones.

    python -m tests.field_campaign 300

runs that many random matrices for each kind of field. The comparison needs the extra "benchmark".
"""

import argparse
import signal
import sys
from collections import Counter
from contextlib import contextmanager
from fractions import Fraction
from random import Random

import numpy as np

from polymat import (
    GF,
    NumberField,
    PolymatError,
    PolyMatrix,
    Polynomial,
    RationalMatrix,
    SymbolField,
    gcrd,
    record_decisions,
    solve_right,
)
from polymat_stability import hankel_matrices, markov_parameters
from tests.algebra import random_matrix, with_invariant_factors
from tests.benchmarks.peers import from_sage, to_sage

SECONDS = 2
KINDS = {
    "finite fields": [GF(4), GF(9), GF(256)],
    "number fields": [NumberField("sqrt(2)"), NumberField("r^3 - 2"), NumberField("w^2 + w + 1")],
    "symbols": [SymbolField("p"), SymbolField("p", "q")],
}


def draw(random, field):
    """A matrix of any shape: random, of low rank, or with repeated invariant factors."""
    longest = 3 if field.symbols else 4
    rows, columns = random.randint(1, longest), random.randint(1, longest)
    kind = random.randrange(3)
    if kind == 0:
        return random_matrix(random, field, rows, columns, 2 if rows * columns < 9 else 1)
    if kind == 1:
        inner = random.randint(1, 2)
        left = random_matrix(random, field, rows, inner, 1)
        return left @ random_matrix(random, field, inner, columns, 1)
    root = random.choice([*field.names] or ["sqrt(2)"])
    factors = [f"s + {root}", f"(s + {root})*s"][: min(rows, columns)]
    return with_invariant_factors(random, field, min(rows, 3), min(columns, 3), factors)


class TooSlow(BaseException):
    """SageMath catches ordinary errors as it tries its conversions."""


@contextmanager
def time_limit(seconds):
    def stop(*_):
        raise TooSlow

    previous = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def differences_from_sage(matrix):
    """Return the names of the forms on which SageMath has another answer."""
    theirs = to_sage(matrix)
    with time_limit(SECONDS):
        popov, hermite = theirs.popov_form(), theirs.hermite_form()
        smith = theirs.smith_form(transformation=False)
    factors = [from_sage(x, matrix.field).monic() for x in smith.diagonal() if x]
    agreement = {
        "Popov": matrix.popov_form(by="rows") == from_sage(popov, matrix.field),
        "Hermite": matrix.hermite_form(by="rows") == from_sage(hermite, matrix.field),
        "Smith": list(matrix.invariant_factors()) == factors,
    }
    return [name for name, agrees in agreement.items() if not agrees]


def run_against_sage(fields, count):
    """Return the failures among that many matrices, and how many others were given up."""
    failures, skipped, seed = [], 0, 0
    while seed - skipped < count:
        matrix = draw(Random(seed), fields[seed % len(fields)])
        try:
            failures += [f"{name}: {matrix!r}" for name in differences_from_sage(matrix)]
        except TooSlow:
            skipped += 1
        seed += 1
    return failures, skipped


QUESTIONS = {
    "rank": PolyMatrix.rank,
    "det": PolyMatrix.det,
    "det degree": PolyMatrix.det_degree,
    "adjugate": PolyMatrix.adjugate,
    "is unimodular": PolyMatrix.is_unimodular,
    "is reduced": PolyMatrix.is_reduced,
    "reduced": PolyMatrix.reduced_form,
    "weak Popov": PolyMatrix.weak_popov_form,
    "Popov": PolyMatrix.popov_decomposition,
    "shifted Popov": lambda F: F.popov_form(shifts=range(0, 9 * F.shape[0], 9)),
    "Hermite": PolyMatrix.hermite_form,
    "Smith": PolyMatrix.smith_form,
    "kernel": PolyMatrix.right_kernel,
    "approximants": lambda F: F.approximant_basis(2),
    "gcrd": lambda F: gcrd(F, F[::-1, ::-1]),
    "solution": lambda F: solve_right(F, F),
    "inverse": lambda F: RationalMatrix(F).inverse(),
    "fraction": lambda F: RationalMatrix(F).inverse().right_fraction(),
    "Markov": markov_parameters,
    "Hankel": hankel_matrices,
}


def specialized(result, values):
    if isinstance(result, tuple):
        return tuple(specialized(part, values) for part in result)
    return result.specialize(values) if hasattr(result, "specialize") else result


def check_specialisation(matrix, random, tally):
    """Return the questions whose generic answer is wrong at values that keep its assumptions.

    The values are small, so that they often are special.
    """
    wrong = []
    for name, question in QUESTIONS.items():
        with record_decisions() as assumed:
            try:
                generic = question(matrix)
            except PolymatError:
                continue
        for _ in range(4):
            values = {x: Fraction(random.randint(-4, 4)) for x in matrix.field.symbols}
            is_kept = all(expression.specialize(values) != 0 for expression in assumed)
            tally["kept" if is_kept else "excluded"] += 1
            if is_kept and specialized(generic, values) != question(matrix.specialize(values)):
                wrong.append(f"{name} at {values}")
    return wrong


def run_specialisation(count, seed=0):
    """Return the failures, and how many values kept the assumptions."""
    failures, tally = [], Counter()
    for index in range(seed, seed + count):
        random = Random(index)
        matrix = draw(random, random.choice(KINDS["symbols"]))
        if index % 2:  # symbols in the leading terms are what makes values special
            term = Polynomial(
                f"(p - {random.randint(0, 2)})*s^{max(matrix.degree, 0)}", matrix.field
            )
            matrix += PolyMatrix(np.eye(*matrix.shape, dtype=int)) * term
        failures += [f"{x}: {matrix!r}" for x in check_specialisation(matrix, random, tally)]
    return failures, tally


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int)
    parser.add_argument("--only", choices=[*KINDS, "specialisation"])
    options = parser.parse_args()
    failures = []
    for kind, fields in KINDS.items():
        if options.only in (None, kind):
            found, skipped = run_against_sage(fields, options.count)
            print(
                f"{kind}: {options.count} matrices, {len(found)} differences; "
                f"{skipped} more took SageMath too long",
                flush=True,
            )
            failures += found
    if options.only in (None, "specialisation"):
        found, tally = [], Counter()
        for seed in range(options.count):
            try:
                with time_limit(SECONDS):
                    wrong, counts = run_specialisation(1, seed)
            except TooSlow:
                wrong, counts = [], Counter(skipped=1)
            found, tally = found + wrong, tally + counts
        print(
            f"specialisation: {tally['kept']} results compared, {len(found)} differences; "
            f"{tally['excluded']} values broke an assumption; "
            f"{tally['skipped']} matrices took too long"
        )
        failures += found
    print(*failures, sep="\n")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
