from random import Random

import pytest

import polymat
from polymat import GF, FieldError, InvalidInputError, NoSolutionError, PolyMatrix, ShapeError
from tests.algebra import FIELDS, random_matrix, samples


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_extended_divisors(field):
    random = Random(10)
    for factor in samples(field):
        size = factor.shape[0]
        matrices = [random_matrix(random, field, rows, size, 1) @ factor for rows in (2, 0, 1)]
        divisor, quotients, cofactors = polymat.extended_gcrd(*matrices)
        assert divisor == polymat.gcrd(*matrices)
        assert divisor.is_popov(by="rows")
        assert divisor.rank() == divisor.shape[0]
        assert [quotient @ divisor for quotient in quotients] == matrices
        assert PolyMatrix.hstack(cofactors) @ PolyMatrix.vstack(matrices) == divisor
        assert polymat.are_right_coprime(*quotients)
        transposes = [matrix.T for matrix in matrices]
        assert polymat.gcld(*transposes) == divisor.T
        assert polymat.extended_gcld(*transposes).cofactors == tuple(x.T for x in cofactors)


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_least_common_multiples(field):
    first, second = PolyMatrix("[s, 1; 0, s + 1]", field), PolyMatrix("[s^2, s; 1, s]", field)
    multiple = polymat.lclm(first, second)
    assert multiple.right_divmod(first).remainder.is_zero()
    assert multiple.right_divmod(second).remainder.is_zero()
    product = multiple.det() * polymat.gcrd(first, second).det()
    assert product.monic() == (first.det() * second.det()).monic()
    assert polymat.lcrm(first.T, second.T, multiple.T) == multiple.T
    assert polymat.lclm(first[:1, :], second[1:, :]).shape == (0, 2)


def test_coprimeness_needs_full_rank():
    assert polymat.are_left_coprime("[s]", "[s + 1]")
    assert not polymat.are_left_coprime("[s]", "[s^2]")
    assert not polymat.are_right_coprime("[1, 0]", "[s, 0]")


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_solutions_have_least_degree(field):
    random = Random(11)
    for matrix in samples(field):
        known = random_matrix(random, field, matrix.shape[1], 2, 2)
        sides = matrix @ known
        solution = polymat.solve_right(matrix, sides)
        assert matrix @ solution == sides
        assert all(
            a <= b for a, b in zip(solution.column_degrees, known.column_degrees, strict=True)
        )
        assert polymat.solve_left(matrix.T, sides.T) == solution.T
        a, b = matrix[:, :1], matrix[:, 1:]
        x, y = polymat.solve_diophantine(a.T, b.T, sides.T, by="rows")
        assert x @ a.T + y @ b.T == sides.T


def test_no_solution_says_why():
    with pytest.raises(NoSolutionError, match="only a rational one"):
        polymat.solve_diophantine("[s]", "[s^2]", "[1]")
    with pytest.raises(NoSolutionError, match="not even"):
        polymat.solve_right("[1; s]", "[1; 1]")


def test_a_float_operand_does_not_round_an_exact_one():
    floating = PolyMatrix.from_coefficients([[[1.0]], [[3.0]]])
    assert polymat.gcrd(floating, "[s + 1/3]") == PolyMatrix("[s + 1/3]")


def test_operands_meet_in_one_field():
    assert polymat.gcrd(PolyMatrix("[s + 1]", GF(2)), "[s^2 + 1]") == PolyMatrix("[s + 1]", GF(2))
    with pytest.raises(FieldError):
        polymat.gcrd(PolyMatrix("[s]", GF(2)), PolyMatrix("[s]", GF(3)))
    with pytest.raises(ShapeError, match="equally many columns"):
        polymat.gcrd("[s, 1]", "[s]")
    with pytest.raises(InvalidInputError, match="at least one"):
        polymat.gcld()
