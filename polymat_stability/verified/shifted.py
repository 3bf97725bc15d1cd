"""F(τ + z) = M z² + C z + K̃, with a positive definite Hermitian part K of K̃.

Each of M and C gets a Hermitian matrix that *dominates* it: X⁺ dominates X if |y* X x| is at most
‖y‖ ‖x‖ in the seminorm of X⁺. That holds for X⁺ ⪰ 0 and X = X⁺, for −X⁺ ⪯ iX ⪯ X⁺, and for sums.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from polymat._support.notes import note
from polymat._support.powers_of_two import scaled
from polymat_stability.guesses.undamped import largest_eigenvalue
from polymat_stability.verified.energy import Block, Form, Uncertain, solve
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.rounding import UNIT, Array, hermitian_part, upward
from polymat_stability.verified.sparse_factors import factorise, factorise_definite
from polymat_stability.verified.sparse_inertia import (
    sparse_lowest_eigenvalue_bound,
    sparse_norm_bound,
    unit_diagonal_exponents,
)
from polymat_stability.verified.sparse_signs import is_semidefinite
from polymat_stability.verified.taylor import taylor_coefficient

# A multiple of K that is too small to shorten the reach, with z in units of the band.
_SLACK = 2.0**-14


@note
def indefinite_diagonal() -> str:
    """Say why there is no energy."""
    return "the diagonal of F(τ) has zeros or both signs"


@note
def not_definite() -> str:
    """Say why there is no energy."""
    return "the Hermitian part of F(τ) is not provably positive definite"


@note
def ill_conditioned(condition: float) -> str:
    """Say why δ is too large."""
    return (
        f"the stiffness has a condition near {condition:.0e}, so the accuracy of its entries "
        "leaves the lowest modes undetermined"
    )


@note
def singular_stiffness() -> str:
    """Say why nothing can be solved."""
    return "F(τ) is singular in doubles"


@note
def no_dominator(name: str) -> str:
    """Say why there is no X⁺."""
    return f"no bound on the negative part of the {name} could be verified"


class Dominator(NamedTuple):
    """X⁺. Unless it has a lumped part, |y*(X⁺ − X)v|² ≤ excess·(y*Ky)(v*X⁺v)."""

    matrix: Any
    excess: float


class Shifted:
    """The three coefficients, with s in units of ``2**variable`` and the diagonal of K near 1.

    Attributes
    ----------
    stiffness, damping, mass : Uncertain
        K̃, C and M, for all entries within the accuracy.
    energy : Form
        That of K, which is exactly Hermitian.
    lowest : float
        K ⪰ lowest·I. So ‖f‖ in the norm of K⁻¹ is at most ‖f‖₂/√lowest.
    stiffness_error : float
        δ with Re x* K̃ x ≥ (1 − δ) x* K x. So ‖K̃⁻¹ f‖ in K is at most ‖f‖ in K⁻¹ over 1 − δ.
    """

    def __init__(
        self, terms: Sequence[Any], radii: Sequence[Any], shift: float, variable: int
    ) -> None:
        self.shift, self.variable, self.degree = shift, variable, len(terms) - 1
        diagonal: Any = sum(
            term.diagonal().real * (shift * 2.0**variable) ** k for k, term in enumerate(terms)
        )
        if not ((diagonal > 0).all() or (diagonal < 0).all()):
            raise Obstacle(indefinite_diagonal())
        self.columns = unit_diagonal_exponents(diagonal)
        dtype = np.result_type(*(term.dtype for term in terms))
        terms = [
            scaled(term, self.columns + k * variable, self.columns).astype(dtype)
            * np.sign(diagonal[0])
            for k, term in enumerate(terms)
        ]
        radii = [
            scaled(radius, self.columns + k * variable, self.columns)
            for k, radius in enumerate(radii)
        ]
        self.stiffness, self.damping, self.mass = (
            _taylor_coefficient(terms, radii, shift, order) for order in range(3)
        )
        K = hermitian_part(self.stiffness.mid).tocsr()
        factors = factorise_definite(K)
        self.lowest = 0.0 if factors is None else sparse_lowest_eigenvalue_bound(K, factors)
        if factors is None or not self.lowest:
            raise Obstacle(not_definite())
        self.energy_factors = factors
        self.energy, self.norm = Form(K), sparse_norm_bound(K)
        # K is within 2u|K| of the true Hermitian part. The rest of the 8u serves `_dominator`.
        self.stiffness_error = float(
            upward((self.stiffness.error + 8 * UNIT * self.norm) / self.lowest)
        )
        if not self.stiffness_error < 1 / 32:
            raise Obstacle(ill_conditioned(self.norm / self.lowest))

    @cached_property
    def factors(self) -> Any:
        """Those of K̃. They only guess, so K's serve where the two differ by rounding alone."""
        if sparse_norm_bound(self.stiffness.mid - self.energy.matrix) < 8 * UNIT * self.norm:
            return self.energy_factors
        factors = factorise(self.stiffness.mid)
        if factors is None:
            raise Obstacle(singular_stiffness())
        return factors

    def displacements(self, *forces: tuple[Uncertain, Array]) -> Block:
        """Enclose −K̃⁻¹ Σ B Y in the norm of K."""
        mid, defects = solve(self.stiffness, self.factors, forces)
        return Block(mid, upward(defects / np.sqrt(self.lowest) / (1 - self.stiffness_error)))

    def representers(self, matrix: Uncertain, block: Array) -> Block:
        """Enclose −K⁻¹ B Y in the norm of K."""
        exact = Uncertain(self.energy.matrix, 0.0)
        mid, defects = solve(exact, self.energy_factors, [(matrix, block)])
        return Block(mid, upward(defects / np.sqrt(self.lowest)))

    @cached_property
    def mass_dominator(self) -> Dominator:
        """M⁺, which is positive definite."""
        return self._dominator(self.mass, "mass", may_lump=False)

    @cached_property
    def damping_dominator(self) -> Dominator:
        """C⁺."""
        return self._dominator(self.damping, "damping", may_lump=True)

    def _dominator(self, term: Uncertain, name: str, *, may_lump: bool) -> Dominator:
        """Write X = P − hK + S + Δ, with P ⪰ 0, S skew and Δ small, and dominate each part."""
        from scipy.sparse import diags_array

        K, centre = self.energy.matrix, hermitian_part(term.mid).tocsr()
        skew = ((term.mid - term.mid.conj().T) / 2).tocsr()
        base, lift = centre, 0.0
        if not is_semidefinite(base):
            lift = _SLACK
            if not is_semidefinite(base := centre + lift * K):
                lift += 1.1 * max(largest_eigenvalue(-centre, K, self.energy_factors), 0)
                if not is_semidefinite(base := centre + lift * K):
                    raise Obstacle(no_dominator(name))
        turn, lumped = float(upward(sparse_norm_bound(skew) / self.lowest)), np.zeros(K.shape[0])
        if turn > _SLACK:
            estimate = 1.1 * np.sqrt(abs(self._squared_norm(skew)))
            if (estimate < 0.1 or not may_lump) and self._bounds_skew(skew, estimate):
                turn = estimate
            elif may_lump:
                # A matrix is dominated by the diagonal of its row sums, if its moduli are
                # symmetric.
                turn, lumped = 0.0, upward(abs(skew).sum(axis=1))
        # Splitting X, and forming P and X⁺, err by less than half of `rounding`, but for multiples
        # of |K|. Those are below 3tδK for the multiple t, which the factor 9/8 covers.
        rounding = 16 * UNIT * (sparse_norm_bound(term.mid) + lumped.max())
        multiple = 9 / 8 * float(upward(lift + turn + (term.error + rounding) / self.lowest))
        multiple = max(multiple, 2.0**-20)
        # X⁺ ⪰ tK/2, and X⁺ − X is dominated by 2.5tK.
        return Dominator((base + multiple * K + diags_array(lumped)).tocsr(), 13 * multiple)

    def _squared_norm(self, skew: Any) -> float:
        from scipy.sparse.linalg import LinearOperator

        factors = self.energy_factors

        def apply(block: Array) -> Array:
            return -(skew @ factors.solve(skew @ block))

        square = LinearOperator(skew.shape, apply, matmat=apply, dtype=skew.dtype)
        return largest_eigenvalue(square, self.energy.matrix, factors)

    def _bounds_skew(self, skew: Any, multiple: float) -> bool:
        """Verify that gK ± iS ⪰ 0, but for the rounding of that sum, which `_dominator` covers."""
        signs = (1j, -1j) if skew.dtype.kind == "c" else (1j,)
        return all(is_semidefinite(multiple * self.energy.matrix + sign * skew) for sign in signs)


def _taylor_coefficient(terms: list[Any], radii: list[Any], shift: float, order: int) -> Uncertain:
    return taylor_coefficient(terms, radii, shift, order).in_norm()
