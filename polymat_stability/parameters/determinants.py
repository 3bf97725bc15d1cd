"""The determinant of a matrix with parameters, in the ring of s, i and the parameters."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
from flint import fmpq_mpoly_ctx

from polymat import PolyMatrix, Polynomial, track
from polymat._support.minors import by_minors
from polymat_stability.parameters.budget import Budget
from polymat_stability.parameters.family import check_parameter_degree, interpolate
from polymat_stability.roots.counts import to_fmpq

Terms = Sequence[tuple[tuple[int, ...], PolyMatrix]]

# Up to this size, and beyond this number of points, minors are the quicker way.
_SMALL_SIZE = 3
_MANY_POINTS = 2_000


def parameter_ring(count: int, *others: str) -> Any:
    """Return the polynomials in that many parameters, and then in some other names."""
    return fmpq_mpoly_ctx.get((*(f"v{k}" for k in range(count)), *others), "deglex")


def evaluate_terms(terms: Terms, point: Sequence[Any]) -> PolyMatrix:
    """Return the matrix at exact values of the parameters."""
    first, *others = (
        matrix * math.prod(map(pow, point, powers)) if any(powers) else matrix
        for powers, matrix in terms
    )
    return sum(others, first)


def determinant(terms: Terms, budget: Budget) -> Any:
    """Return the determinant. The generators are the parameters, s and i, which has power ≤ 1."""
    count, size = len(terms[0][0]), terms[0][1].shape[0]
    ring, bounds = parameter_ring(count, "s", "i"), _degree_bounds(terms)
    check_parameter_degree(max(bounds, default=0), "determinant")
    points = math.prod(bound + 1 for bound in bounds)
    if size == 1 or (count > 1 and (size <= _SMALL_SIZE or points > _MANY_POINTS)):
        tables = [(powers, matrix.tolist()) for powers, matrix in terms]
        rows = [
            [_in_ring(ring, [(powers, x[j][k]) for powers, x in tables]) for k in range(size)]
            for j in range(size)
        ]
        nonzero = [{k: x for k, x in enumerate(row) if x} for row in rows]
        expansion = by_minors(nonzero, budget.multiply) if rows else ring.constant(1)
        return (expansion or ring.constant(0)) % (ring.gens()[-1] ** 2 + 1)
    grid = track(product(*(range(bound + 1) for bound in bounds)), "determinant", points)
    values = [_in_ring(ring, [((0,) * count, evaluate_terms(terms, x).det())]) for x in grid]
    for axis in reversed(range(count)):
        length, symbol = bounds[axis] + 1, ring.gen(axis)
        values = [
            interpolate(values[k : k + length], symbol) for k in range(0, len(values), length)
        ]
    return values[0]


def _degree_bounds(terms: Terms) -> list[int]:
    """Bound the degree in each parameter, by the sum over the rows or over the columns."""
    patterns, bounds = [(powers, matrix.entry_degrees >= 0) for powers, matrix in terms], []
    for index in range(len(terms[0][0])):
        degrees = np.zeros(terms[0][1].shape, int)
        for powers, pattern in patterns:
            degrees = np.maximum(degrees, powers[index] * pattern)
        bounds.append(min(int(degrees.max(axis=axis, initial=0).sum()) for axis in (0, 1)))
    return bounds


def _in_ring(ring: Any, terms: list[tuple[tuple[int, ...], Polynomial]]) -> Any:
    def monomials() -> Iterator[tuple[tuple[int, ...], Any]]:
        for powers, polynomial in terms:
            for power, number in enumerate(polynomial.coefficients):
                for unit, part in enumerate((number.real, number.imag)):
                    if part:
                        yield (*powers, power, unit), to_fmpq(part)

    return ring.from_dict(dict(monomials()))
