"""Invariant factors by fraction-free elimination, in which the known common factors are cancelled.

Let s_1 | s_2 | … be the invariant factors. After j − 1 steps of Bareiss's elimination, the entries
are the j×j minors that border the pivots. If t_l divides s_l, they are multiples of t_1⋯t_j, and we
keep the quotients. The next minors are multiples of t_1⋯t_j·t_j, so the usual division by the
previous pivot stays exact. For the numerators of a rational matrix, whose s_l hold most of the
common denominator, the degrees then do not grow from step to step.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import TypeAlias

from polymat.exact.determinant.direct import bareiss_step
from polymat.fields import Raw
from polymat.values import AnyPolyArray

Rows: TypeAlias = list[list[Raw]]


def eliminated(rows: Rows, row: int, column: int, divisor: Raw) -> Rows:
    """Return the 2×2 minors through one entry, each divided by a common divisor of them."""
    lines = [[line[column], *line[:column], *line[column + 1 :]] for line in rows]
    top = lines.pop(row)
    return bareiss_step(lines, top, None if divisor == 1 else divisor)


def divided(rows: Rows, divisor: Raw) -> Rows:
    """Divide each entry by a common divisor of them."""
    return rows if divisor == 1 else [[x // divisor for x in row] for row in rows]


def invariants_modulo(rows: Rows, modulus: Raw, previous: Raw = 1) -> list[Raw]:
    """Return gcd(s_j, modulus) for each j up to the shorter side. The modulus is monic.

    The rows may be the state of an elimination whose last pivot, `previous`, is prime to the
    modulus. A pivot that is prime to it is a unit at each of its factors, so the entries that are
    left have the remaining invariant factors there, and their gcd is the next.
    """
    count = min(len(rows), len(rows[0])) if rows else 0
    factors = [modulus**0] * count
    for step in range(count):
        common = _content(rows, modulus)
        if common.degree() > 0:
            factors[step:] = [factor * common for factor in factors[step:]]
            modulus = modulus // common
        if modulus.degree() == 0 or step == count - 1:
            break
        rows = divided(rows, common)
        # No entry need be prime to all of the modulus. Then its coprime parts go separate ways.
        for row, column in _by_degree(rows):
            free = coprime_part(modulus, rows[row][column])
            aside, modulus = sorted([modulus // free, free], key=lambda part: part.degree())
            if aside.degree() > 0:
                local = invariants_modulo([[x % aside for x in line] for line in rows], aside)
                factors[step:] = [a * b for a, b in zip(factors[step:], local, strict=True)]
            if modulus is free:
                break
        rows, previous = eliminated(rows, row, column, previous), rows[row][column]
    return factors


def reduced_minor(rows: Rows, divisors: Sequence[Raw]) -> tuple[int, Raw]:
    """Return the rank r and a nonzero r×r minor over t_1⋯t_r, for divisors t_j | t_(j+1) of s_j."""
    pivot: Raw = 1
    for rank, (known, divisor) in enumerate(pairwise([1, *divisors])):
        if (position := next(_by_degree(rows), None)) is None:
            return rank, pivot
        rows, (row, column) = divided(rows, divisor // known), position
        rows, pivot = eliminated(rows, row, column, pivot), rows[row][column]
    return len(divisors), pivot


def primitive_rows(matrix: AnyPolyArray) -> tuple[AnyPolyArray, list[Raw]]:
    """Return P and the gcds c of the rows, with F = diag(c)·P. That of a zero row counts as 1."""
    field, rows = matrix.field, matrix.raw_rows()
    contents = [_content([row], field.polynomial([])) or field.polynomial([1]) for row in rows]
    entries = [x // content for row, content in zip(rows, contents, strict=True) for x in row]
    return matrix.from_raw_entries(field, matrix.shape, entries), contents


def coprime_part(polynomial: Raw, other: Raw) -> Raw:
    """Return the largest factor of a polynomial that is prime to another."""
    while (other := polynomial.gcd(other)).degree() > 0:
        polynomial = polynomial // other
    return polynomial


def _content(rows: Rows, modulus: Raw) -> Raw:
    for entry in chain(*rows):
        if modulus.degree() == 0:
            break
        modulus = modulus.gcd(entry)
    return modulus


def _by_degree(rows: Rows) -> Iterator[tuple[int, int]]:
    """Yield the positions of the nonzero entries, lowest degree first."""
    entries = ((x.degree(), i, j) for i, row in enumerate(rows) for j, x in enumerate(row))
    return ((i, j) for degree, i, j in sorted(entries) if degree >= 0)
