"""Input that meets a bound, or that only one check tells from the usual case."""

from itertools import combinations
from random import Random

import numpy as np
import pytest
import scipy.linalg

from polymat import GF, QQ, PolyMatrix, Polynomial
from polymat.exact.determinant.modular import coefficient_bound, finite_field_determinant
from polymat.exact.forms.basis import _minor_bits
from polymat.exact.forms.packing import height, pack
from polymat.exact.invariants.smith import _diagonalize
from polymat.fields.gaussian.residues import imaginary_unit
from tests.algebra import FIRST_PRIMES, random_matrix, with_invariant_factors

P = FIRST_PRIMES[0]
FULL = 2**20 - 1

LARGE_MINORS = [
    PolyMatrix(scipy.linalg.hadamard(16)) * FULL,
    scipy.linalg.hadamard(2) * Polynomial([FULL] * 64),
    scipy.linalg.hadamard(2) * Polynomial([FULL, -FULL, 1, -1]),
    scipy.linalg.hadamard(4) * Polynomial(f"{FULL}*i"),
    PolyMatrix([[1, FULL, 0, 0], [0, 0, FULL, 1]]),
]


def parts(polynomial):
    return [abs(part) for x in polynomial.coefficients for part in (x.real, x.imag)]


@pytest.mark.parametrize("matrix", LARGE_MINORS, ids=range(len(LARGE_MINORS)))
def test_the_bounds_exceed_every_coefficient_of_a_minor(matrix):
    rows, columns = matrix.shape
    for chosen in combinations(range(columns), rows):
        square = matrix[:, list(chosen)]
        largest = max(parts(square.det()), default=0)
        assert largest < 2 ** _minor_bits(pack(matrix), rows)
        assert largest <= int(coefficient_bound(square))


def test_a_complex_column_has_one_denominator():
    assert height(Polynomial("s/3^40 + i/5^30").raw) == (5**30).bit_length()


@pytest.mark.parametrize("sign", "+-")
def test_the_rank_drops_under_one_image_of_i(sign, lifted):
    matrix = PolyMatrix(f"[i {sign} {imaginary_unit(P)}]")
    assert matrix.popov_form() == [[1]] and matrix.right_kernel().shape == (1, 0)


def test_the_first_entry_is_the_hermite_pivot_whatever_stands_below(lifted):
    for given, form in ("[2; 4]", "[1; 2]"), ("[2; 4*s^3]", "[1; 2*s^3]"):
        assert PolyMatrix(given).hermite_form() == PolyMatrix(form)
        assert PolyMatrix(form).is_hermite()


@pytest.mark.parametrize("field", [QQ, GF(7)], ids=str)
def test_a_small_repeated_part_keeps_its_multiplicity(field):
    factors = ["1", "s^2", "s^2*(s^8 + s + 1)"]
    matrix = with_invariant_factors(Random(0), field, 3, 3, factors)
    assert matrix.invariant_factors() == tuple(Polynomial(text, field) for text in factors)


def test_a_corner_that_takes_several_rounds_to_clear():
    random, field = Random(0), GF(2)
    for _ in range(60):
        matrix = random_matrix(random, field, 3, 3, 3)
        if matrix.det():
            left, right = (PolyMatrix.identity(3, field).raw_rows() for _ in range(2))
            diagonal = _diagonalize(matrix.raw_rows(), left, right)
            left, right, (diagonal,) = (
                [[Polynomial.from_raw(field, x) for x in row] for row in rows]
                for rows in (left, right, [diagonal])
            )
            assert left @ matrix @ PolyMatrix(right).T == PolyMatrix.diagonal(diagonal)


def test_the_highest_terms_of_a_determinant_cancel():
    assert with_invariant_factors(Random(0), QQ, 7, 7, [1] * 6 + ["s"]).det_degree() == 1


@pytest.mark.parametrize("field", [QQ, GF(101)], ids=str)
@pytest.mark.parametrize("size", [7, 9])
def test_dense_singular_matrices(field, size):
    terms = np.random.default_rng(0).integers(1, 100, (9, size, size))
    for factor in 0, 2:
        terms[:, 3] = factor * terms[:, 0]
        matrix = PolyMatrix.from_coefficients(terms, field)
        assert matrix.det() == matrix.T.det() == 0


@pytest.mark.parametrize("prime", [2, 3, 5])
def test_a_determinant_that_vanishes_at_the_first_points(prime):
    matrix = PolyMatrix.diagonal(["s*(s - 1)", 1], GF(prime))
    assert finite_field_determinant(matrix) == matrix[0, 0].raw


def test_a_minor_that_vanishes_at_all_points_but_the_last():
    assert PolyMatrix(f"[{P}*s*(s - 1)]").rank() == 1
    assert PolyMatrix(f"[s*(s - 1), 0; 0, {P}*(s - 2)*(s - 3)*s]").rank() == 2
    assert PolyMatrix(f"[s - 4, 0; 0, {P}*s*(s - 1)*(s - 2)*(s - 3)]").rank() == 2
    assert PolyMatrix("[s^2 + s]", GF(2)).rank() == 1
