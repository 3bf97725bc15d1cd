"""Seeded polynomial matrices for the tests of the algebra."""

from itertools import islice
from random import Random

from polymat import GF, QQ, QQ_I, GaussianRational, PolyMatrix, Polynomial
from polymat.fields.gaussian.residues import primes
from tests.extensions import EXTENSIONS, IS_THOROUGH, random_element

MODULAR_FIELDS = [QQ, QQ_I, GF(2), GF(7), GF(2**89 - 1)]
"""Those that have methods of their own for large input, all of which work modulo primes."""
FIELDS = [*MODULAR_FIELDS, *EXTENSIONS]
FIRST_PRIMES = list(islice(primes(), 6))


def random_polynomial(random, field, degree):
    def number():
        if field.is_extension:
            return random_element(random, field)
        if field is QQ_I:
            return GaussianRational(random.randint(-3, 3), random.randint(-2, 2))
        return random.randint(-4, 4)

    return Polynomial([number() for _ in range(degree + 1)], field)


def from_function(field, rows, columns, entry):
    if not rows * columns:
        return PolyMatrix.zeros(rows, columns, field)
    return PolyMatrix([[entry(i, j) for j in range(columns)] for i in range(rows)], field)


def random_matrix(random, field, rows, columns, degree):
    """Entries of uneven degrees, some of them zero."""
    return from_function(
        field,
        rows,
        columns,
        lambda i, j: random_polynomial(random, field, min(random.randint(-1, degree + 1), degree)),
    )


def random_unimodular(random, field, size):
    def triangle():
        return from_function(
            field,
            size,
            size,
            lambda i, j: random_polynomial(random, field, 1) if i < j else int(i == j),
        )

    return triangle() @ triangle().T


def with_invariant_factors(random, field, rows, columns, factors):
    diagonal = from_function(
        field, rows, columns, lambda i, j: factors[i] if i == j < len(factors) else 0
    )
    left, right = (random_unimodular(random, field, size) for size in (rows, columns))
    return left @ diagonal @ right


def samples(field, count=6, seed=0):
    """Empty and zero matrices, then random ones: of any shape, and products of low rank."""
    random, longest = Random(seed), 4
    if field.is_extension and (field.symbols or not IS_THOROUGH):
        count, longest = count if IS_THOROUGH else 2, 3
    for shape in [(0, 0), (0, 2), (2, 0), (2, 3)]:
        yield PolyMatrix.zeros(*shape, field)
    yield with_invariant_factors(random, field, 3, 3, ["1", "s", "s^3 + s^2"])
    for index in range(count):
        rows, columns, inner = *(random.randint(1, longest) for _ in range(2)), random.randint(1, 3)
        if index % 2:
            yield random_matrix(random, field, rows, columns, 2)
        else:
            left = random_matrix(random, field, rows, inner, 1)
            yield left @ random_matrix(random, field, inner, columns, 1)
