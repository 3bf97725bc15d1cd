"""Second-order systems with definite coefficients, dense or sparse, proved in floats.

`verified.damping` has the argument, and `constraints` the form of a model with multipliers.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from polymat import PolyMatrix
from polymat_stability.constraints import find_constraints
from polymat_stability.verdict import CriterionNotApplicable, Inertia, Verdict, proof_of
from polymat_stability.verified.damping import (
    damping_prevails,
    definite_part,
    lowest_frequency,
    separated_part,
    skew_ratio,
)
from polymat_stability.verified.kernel import has_full_row_rank, proved_rank
from polymat_stability.verified.quadratic import Norms, coefficients_in_doubles
from polymat_stability.verified.rounding import Array

_EXACT_INTEGERS = 2.0**53


class NotConservative(CriterionNotApplicable):
    """The model is of another kind than `conservative` takes."""


class _Free(NamedTuple):
    """A `matrix` without its multipliers, and the `rows` of its constraints, if it has any."""

    matrix: PolyMatrix
    rows: Any = None

    def dimensions(self, has_mass: Array) -> tuple[int, int]:
        """Return the dimension of the kernel of the rows, and the rank of the mass there."""
        size, masses = len(has_mass), int(has_mass.sum())
        if self.rows is None:
            return size, masses
        count, held = self.rows.shape[0], proved_rank(self.rows[:, np.flatnonzero(~has_mass)])
        if held is None or not has_full_row_rank(self.rows):
            raise CriterionNotApplicable("the constraints are not provably independent")
        # The motions without mass that they allow have the dimension size − masses − held.
        return size - count, masses - count + held

    def qualified(self, reason: str) -> str:
        """Say where a reason holds."""
        return (
            reason if self.rows is None else f"on the motions that the constraints allow, {reason}"
        )


def _without_multipliers(matrix: PolyMatrix) -> _Free:
    if 0 not in matrix.column_degrees or not _is_held_in_doubles(matrix):
        return _Free(matrix)
    if (constraints := find_constraints(matrix.sparse_coefficients())) is None:
        return _Free(matrix)
    others = constraints.others.tolist()
    return _Free(matrix[others, others], constraints.rows)


def damped(matrix: PolyMatrix) -> Verdict:
    """Prove the inertia where D is definite: if possible, for all values within rounding."""
    if matrix.degree not in (1, 2):
        raise CriterionNotApplicable(f"the degree is {matrix.degree}, not 1 or 2")
    matrix, rows = free = _without_multipliers(matrix)
    with np.errstate(all="ignore"):
        terms = stiffness, damping, mass = coefficients_in_doubles(matrix)
        by_damping = damping.by_diagonal()
        if by_damping is None:
            raise CriterionNotApplicable("a diagonal entry of D is not positive")
        has_mass = _has_mass(matrix)
        _, damping_gap = definite_part(damping, "D", rows=rows)
        by_mass, mass_gap = definite_part(mass, "M", has_mass)
        by_stiffness, (negative, stiffness_gap) = separated_part(stiffness, rows)
        at_stiffness, at_damping = (
            [x.norms(by) for x in terms] for by in (by_stiffness, by_damping)
        )
        at_mass = mass.norms(by_mass)
        # Rounding could make the constraints differ from their transposes.
        for robust in (True, False) if rows is None else (False,):
            if not robust:
                if not _is_held_in_doubles(matrix):
                    break
                at_stiffness, at_damping = map(_as_stored, (at_stiffness, at_damping))
                (at_mass,) = _as_stored([at_mass])
            slowest = lowest_frequency(stiffness_gap, *at_stiffness, is_definite=not negative)
            ratio = skew_ratio(at_mass, mass_gap) if has_mass.any() else 0.0
            if damping_prevails(damping_gap, *at_damping, slowest=slowest, ratio=ratio):
                counts = Inertia(sum(free.dimensions(has_mass)) - negative, negative, 0)
                return proof_of(counts, free.qualified(_reason(negative, has_mass)), robust=robust)
    raise CriterionNotApplicable("the damping does not outweigh asymmetry and rounding")


def conservative(matrix: PolyMatrix) -> Verdict:
    """Prove that all eigenvalues are on the axis, where F is Hermitian along it.

    At an eigenvector, m s² + i g s + k = 0 with m ≥ 0 and k > 0, so s is imaginary. If an unknown
    has no mass, its row and column must be constant: the hcdc is then nonsingular as above.
    """
    matrix, rows = free = _without_multipliers(matrix)
    if matrix.degree != 2 or 1 in matrix.column_degrees or matrix != matrix.paraconjugate():
        raise NotConservative("the model is not exactly conservative")
    with np.errstate(all="ignore"):
        stiffness, _, mass = coefficients_in_doubles(matrix)
        has_mass = _has_mass(matrix)
        definite_part(stiffness, "K", rows=rows)
        definite_part(mass, "M", has_mass)
        _, masses = free.dimensions(has_mass)
    reason = "M and K are positive definite and nothing damps, so all eigenvalues are on the axis"
    return proof_of(Inertia(0, 0, 2 * masses), free.qualified(reason))


def _reason(negative: int, has_mass: Array) -> str:
    mass = "M" if has_mass.all() else "the nonzero part of M"
    noun = "eigenvalues" if negative > 1 else "eigenvalue"
    stiffness = f"has {negative} negative {noun}" if negative else "is too"
    return f"{mass} and D are positive definite and K {stiffness}, by verified factorisations"


def _has_mass(matrix: PolyMatrix) -> Array:
    return np.equal(matrix.column_degrees, 2) | np.equal(matrix.row_degrees, 2)


def _is_held_in_doubles(matrix: PolyMatrix) -> bool:
    if not matrix.field.is_exact:
        return True
    # An exact matrix is sparse only if it has integer entries.
    terms = matrix.sparse_coefficients() if matrix.is_sparse else ()
    return bool(terms) and all((abs(term.data) < _EXACT_INTEGERS).all() for term in terms)


def _as_stored(bounds: list[Norms]) -> list[Norms]:
    return [norms._replace(skew=norms.stored_skew) for norms in bounds]
