"""Seeded matrix fractions with prescribed column degrees."""

from polymat import Matrix, PolyMatrix, Polynomial, RationalMatrix
from tests.algebra import from_function, random_polynomial
from tests.samples import random_matrix, random_number

UNEQUAL_DEGREES = [(2, 1), (1, 3), (3, 0, 2), (1, 2, 2)]


def nonzero_number(rng, field):
    while not Polynomial(number := random_number(rng, field), field):
        pass
    return number


def with_column_degrees(rng, field, rows, degrees):
    """A matrix whose columns have at most these degrees."""
    return from_function(
        field, rows, len(degrees), lambda i, j: random_polynomial(rng, field, degrees[j])
    )


def column_reduced(rng, field, degrees):
    while True:
        matrix = with_column_degrees(rng, field, len(degrees), degrees)
        if matrix.column_degrees == tuple(degrees) and matrix.hcdc.det():
            return matrix


def right_factor(rng, field, degrees, diagonal, step=1):
    """An upper triangular G such that an upper triangular hcdc of D stays so in D·G.

    With step 2, columns that hold only even or only odd powers stay so too.
    """
    diagonal = [Polynomial(entry, field) * nonzero_number(rng, field) for entry in diagonal]

    def entry(i, j):
        top = degrees[j] + diagonal[j].degree - degrees[i]
        powers = range(top + 1)
        above = [random_number(rng, field) * ((top - k) % step == 0) for k in powers]
        return Polynomial(above, field) if i < j else diagonal[j] * (i == j)

    return from_function(field, len(degrees), len(degrees), entry)


def chain_fraction(rng, field, degrees, *, odd=False, definite=False):
    """A coprime strictly proper N·D⁻¹ that is symmetric about the real line, with D in Popov form.

    It is B*·J·(s − J·K)⁻¹·B for signs J and a block tridiagonal Hermitian K, whose blocks have the
    sizes that give these column degrees. If `odd`, K is skew with zero diagonal blocks, so that
    D + N has Hermitian Markov parameters.
    """
    states = [(j, k) for j in range(max(degrees)) for k, d in enumerate(degrees) if j < d]
    size = len(states)

    def coupling(later, earlier):
        if later[0] == earlier[0] + 1 and later[1] <= earlier[1]:
            return nonzero_number(rng, field)
        return random_number(rng, field) if later[0] == earlier[0] and not odd else 0

    def entry(state, k):
        return nonzero_number(rng, field) if state[0] == 0 and state[1] <= k else 0

    lower = Matrix([[coupling(a, b) for b in states] for a in states], field)
    signs = [1 if definite else rng.choice([1, -1]) for _ in states]
    J = Matrix([[signs[i] * (i == j) for j in range(size)] for i in range(size)], field)
    B = Matrix([[entry(state, k) for k in range(len(degrees))] for state in states], field)
    A = J @ (lower - lower.H if odd else lower + lower.H)
    return RationalMatrix.from_state_space(A, B, B.H @ J).right_fraction()


def symmetric_fraction(rng, field, degrees, common="1"):
    """A proper symmetric N·D⁻¹ with an upper triangular hcdc, and a given common factor."""
    N, D = chain_fraction(rng, field, degrees)
    limit = random_matrix(rng, field, len(degrees), len(degrees))
    G = right_factor(rng, field, D.column_degrees, ["1"] * (len(degrees) - 1) + [common])
    return (N + PolyMatrix(limit + limit.H) @ D) @ G, D @ G
