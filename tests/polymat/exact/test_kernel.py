from random import Random

import numpy as np
import pytest
from flint import fmpz

from polymat import GF, QQ, QQ_I, PolyMatrix, Polynomial, ShapeError
from polymat.exact import kernel
from polymat.exact.blas import multiplier
from polymat.exact.blas.residues import capacity, primes
from polymat.exact.forms.elimination import eliminate
from polymat.exact.forms.packing import pack, unpack
from polymat.exact.kernel import padic
from tests.algebra import FIELDS, FIRST_PRIMES, random_matrix, samples


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_kernels_are_minimal_bases(field):
    for matrix in samples(field, count=10):
        count = matrix.shape[1]
        shifts = [7 * column for column in range(count)]
        basis, shifted = matrix.right_kernel(), matrix.right_kernel(shifts=shifts)
        assert basis.shape == (count, count - matrix.rank())
        assert (matrix @ basis).is_zero()
        assert basis.is_popov()
        assert basis.invariant_factors() == (1,) * basis.shape[1]
        assert shifted.is_popov(shifts=shifts)
        assert shifted.popov_form() == basis
        assert matrix.T.left_kernel(shifts=shifts) == shifted.T


def test_left_kernel_of_zero():
    assert PolyMatrix.zeros(2, 1).left_kernel() == PolyMatrix.identity(2)


def test_shifts_count_the_entries_of_a_kernel_vector():
    with pytest.raises(ShapeError, match="by columns, give one shift for each column: 2, not 1"):
        PolyMatrix("[s, 1]").right_kernel(shifts=[0])


def by_elimination(matrix):
    vectors = eliminate(matrix.field, pack(matrix), matrix.shape[0], record=True).kernel
    return unpack(matrix, matrix.shape[1], vectors)


def uneven(field):
    """Kernels of unequal degrees, behind a common factor, and with a singular constant term."""
    random = Random(1)
    wide = PolyMatrix.hstack([random_matrix(random, field, 2, 2, d) for d in (6, 1, 0)])
    yield from (wide, random_matrix(random, field, 2, 2, 2) @ wide, wide * Polynomial("s^2", field))
    yield random_matrix(random, field, 4, 5, 3)
    yield random_matrix(random, field, 3, 6, 2).T


@pytest.mark.parametrize("prime", [2, 3, 65537, next(primes(1))])
def test_steps_on_blocks_give_the_same_basis(prime, monkeypatch):
    monkeypatch.setattr(kernel, "MIN_BLOCK_COLUMNS", 0)
    for matrix in [*samples(GF(prime), count=12), *uneven(GF(prime))]:
        assert matrix.right_kernel() == by_elimination(matrix)


@pytest.mark.parametrize("rows", [4, 5])
def test_blocks_at_the_capacity_of_the_prime_and_beyond(rows):
    prime = next(p for p in range(2**26, 0, -1) if capacity(p) >= 4 and fmpz(p).is_prime())
    signs = np.random.default_rng(0).choice([-1, 1], (4, rows, 12))
    matrix = PolyMatrix.from_coefficients(signs * (prime // 2), GF(prime))
    assert kernel._suits_doubles(matrix) == (rows == 4)
    assert matrix.right_kernel() == by_elimination(matrix)


@pytest.mark.parametrize("field", [QQ, QQ_I], ids=str)
@pytest.mark.parametrize("tables", [True, False])
def test_lifting_gives_the_same_basis(field, tables, request, monkeypatch):
    matrices = list(uneven(field))[: 4 if field is QQ else 2]
    matrices.append(PolyMatrix("[s^2 + 3^80, s/7^30 - 1, 2^70*s^3; s, 1, 5^40]", field))
    solved = [matrix.right_kernel() for matrix in matrices]
    request.getfixturevalue("lifted")
    if not tables:
        monkeypatch.setattr(multiplier, "_MAX_POINTS", 0)
    assert [matrix.right_kernel() for matrix in matrices] == solved


@pytest.mark.parametrize(
    "text",
    ["[P*s, P]", "[s, s + P]", "[P*s + 1, s]", "[s, 1, 1; s, 1 + P, 1]", "[s, s + P^9]",
     "[s + 1/P, 1]", "[1, P*s^2 + s, s^2]", "[s, 1; s, 1 + P]"],
)  # fmt: skip
def test_an_unlucky_prime_is_given_up(text):
    matrix = PolyMatrix(text.replace("P", str(next(primes(1)))))
    assert padic.lifted_kernel(matrix) == by_elimination(matrix).raw_entries()


def test_a_prime_that_invents_a_kernel(lifted):
    assert PolyMatrix(f"[s, 1; s, 1 + {FIRST_PRIMES[0]}*i]").right_kernel().shape == (2, 0)


def test_a_term_that_the_first_prime_hides():
    vector = PolyMatrix(f"[-s^2 - {FIRST_PRIMES[0]}*s; 1]")
    assert PolyMatrix([[1, -vector[0, 0]]]).right_kernel() == -vector


@pytest.mark.parametrize("bits", [0, 18, 19, 34, 35, 42, 43])
def test_the_product_with_long_integers_at_its_bounds(bits):
    short, ones = np.array([[[1, 1, -1, -1]]]) * 2**bits, 2**320 - 1
    for vector in [ones] * 4, [ones, -ones, 5, -5], [0] * 4, [2**300, 0, 1, 2**300 - 1]:
        for error in 0, 1, -(2**319), 2**64:
            long = np.array([[vector[0] + error, *vector[1:]]], object)
            assert multiplier.is_product_zero(short, long) is (None if bits > 42 else not error)
