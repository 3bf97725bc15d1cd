"""All eigenvalues of a sparse pencil F + zE in a disc |z| < r, with no symmetry or definiteness.

Let V be a guess for the invariant subspace of T = −F⁻¹E that belongs to its largest eigenvalues
μ = 1/z, with TV ≈ VΘ. Let V⁺ be its pseudo-inverse, and P = I − VV⁺. F and E are the stored
matrices, and F̃ and Ẽ any within the errors δ_F and δ_E of them. All norms of matrices are 2-norms,
and ‖·‖_F is that of Frobenius.

1. *Deflation.* Put D(z) = F̃ + zẼP, and R̃ = ẼV + F̃VΘ. As DV = F̃V,

       F̃ + zẼ = D + zẼVV⁺ = D + z (R̃ − DVΘ) V⁺.

   Where D is invertible, det(F̃ + zẼ) = det D · det(I − zΘ + zV⁺D⁻¹R̃). So the eigenvalues there
   are, with their multiplicities, the 1/μ for the roots of det(μ − Θ + V⁺D⁻¹R̃), and
   `small_problem` encloses those, given a bound on ‖D⁻¹‖. It also counts all μ outside its central
   disc, and μ = ∞ is no root. No other eigenvalue has a smaller |z|.

2. *A series.* Let B_j = (TP)^j F⁻¹, with bounds N_j ≥ ‖B_j‖ for j < m. As (TP)^m = −B_(m−1)EP, put
   θ = N_(m−1) ‖E‖ r^m. If θ < 1, then for |z| ≤ r the series (F + zEP)⁻¹ = Σ z^j B_j converges,
   to a norm of at most g = Σ_(j<m) N_j |z|^j / (1 − θ). If also gδ < 1 for δ = δ_F + |z|δ_E, then D
   is invertible, and ‖D⁻¹‖ ≤ g/(1 − gδ). The m-th root in θ < 1 forgives crude N_j.

3. *One run gives all N_j.* Take any X and any Y_0, Y_1, …, with the residuals ρ_0 = FY_0 − X and
   ρ_(j+1) = FY_(j+1) + EPY_j. Then Y_j = B_jX + Σ_(i≤j) B_(j−i)ρ_i. For the first right singular
   vector v_j of B_j, ‖B_jX‖_F ≥ ‖B_j‖ ‖v_j*X‖. So if ‖v_j*X‖ ≥ w,

       ‖B_j‖ (w − ‖ρ_0‖_F) ≤ ‖Y_j‖_F + Σ_(0<i≤j) ‖B_(j−i)‖ ‖ρ_i‖_F,

   which bounds each from those before it. If F is singular, let v_0 be a unit vector with v_0*F = 0
   instead. Then ‖v_0*X‖ = ‖v_0*ρ_0‖, and the run ends at its test of ‖ρ_0‖_F < w.

4. *Rounding.* We compute C_j ≈ V⁺Y_j, then U_j ≈ Y_j − VC_j, and Y_(j+1) ≈ −F⁻¹EU_j. So
   U_j = PY_j + Ve_j + d_j, with e_j = V⁺Y_j − C_j, and d_j from the second step. Step 3 is applied
   to Y_(j+1) − VΘe_j in the place of Y_(j+1). P does not see the difference, and the residual is

       (FY_(j+1) + EU_j) − Ed_j − Re_j,    with R = EV + FVΘ.

   The long sums in C_j thus meet only the small R. Nothing is assumed of the solver.

5. *The chance.* The vectors v_j depend on F, E and V alone, and V is fixed before X is drawn. All
   of the above holds unless ‖v_j*X‖ < w for some j < MOST_STEPS. `probes` bounds the chance of
   each, and they add up. On the other draws it holds for every m, r, F̃ and Ẽ at once, so m and r
   may be chosen after looking at the run. With X = I and w = 1 it is a proof.

Nothing is assumed of V or Θ. If an eigenvalue is missing from V, then TP has it, the N_j grow like
its powers, and r ends below its |z|.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from polymat._support.notes import note
from polymat_stability.verified.discs import Group
from polymat_stability.verified.energy import Uncertain, column_norms
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.probes import Probes
from polymat_stability.verified.rounding import Array, longest_line, product_rounding, upward
from polymat_stability.verified.small_problem import enclose_small_problem
from polymat_stability.verified.sparse_inertia import sparse_norm_bound

MOST_STEPS = 64

# What θ and gδ may be. Each costs the discs a factor of 1/(1 − that).
_TAIL, _PERTURBATION = 0.5, 0.5


@note
def not_orthonormal() -> str:
    """Say why V⁺ has no bound."""
    return "the computed modes are not orthonormal"


@note
def nearly_singular() -> str:
    """Say why no disc around a shift can be certified."""
    return "within the accuracy of its entries, the matrix is too nearly singular there"


class ShiftedPencil(NamedTuple):
    """F and E, and a function that guesses F⁻¹ times a block."""

    constant: Uncertain
    linear: Uncertain
    solve: Callable[[Array], Array]


class Step(NamedTuple):
    """Bounds on ‖Y_j‖_F and on ‖ρ_j‖_F."""

    length: float
    residual: float


def _frobenius(block: Array) -> float:
    flat = block.ravel("K")
    return float(upward(np.sqrt(upward(np.vdot(flat, flat).real))))


def _product_error(matrix: Any) -> float:
    """Bound the rounding of a product with a block, and of one sum, relative to that block."""
    rounding = product_rounding(longest_line(matrix, axis=1) + 2, 1j)
    return float(upward(rounding * sparse_norm_bound(matrix)))


class Deflation:
    """A pencil with V and Θ, which are fixed from here on."""

    def __init__(self, pencil: ShiftedPencil, basis: Array, matrix: Array) -> None:
        self.pencil, self.basis, self.matrix = pencil, basis, matrix
        F, E = pencil.constant.mid, pencil.linear.mid
        self._adjoint, self._linear_norm = basis.conj().T, sparse_norm_bound(E)
        self._constant_rounding, self._linear_rounding = _product_error(F), _product_error(E)
        self._basis_size, self._matrix_size = _frobenius(basis), _frobenius(matrix)
        self._long_rounding, self._short_rounding = (
            upward(product_rounding(length + 1, 1j) * self._basis_size) for length in basis.shape
        )
        # ‖V*V − I‖ ≤ defect < 1/8 gives ‖V‖ < 1.07, ‖V⁺‖ < 1.07 and ‖V⁺ − V*‖ < 1.07·defect.
        defect = _frobenius(self._adjoint @ basis - np.eye(len(matrix)))
        self._defect = upward(defect + self._long_rounding * self._basis_size)
        if not self._defect < 1 / 8:
            raise Obstacle(not_orthonormal())
        # Each column of R is within its error of the computed one.
        images = F @ basis
        self._residual = E @ basis + images @ matrix
        rounding = product_rounding(len(matrix) + 1, 1j)
        image_errors = upward(1.07 * self._constant_rounding + rounding * column_norms(images))
        self._residual_errors = upward(1.07 * self._linear_rounding + image_errors @ abs(matrix))
        self._residual_norm = _frobenius(self._residual) + _frobenius(self._residual_errors)

    def run(self, probes: Probes) -> Iterator[Step]:
        """Carry out step 4, for as long as the caller asks."""
        F, E = self.pencil.constant.mid, self.pencil.linear.mid
        right, error, correction = probes.columns, probes.error, 0.0
        for _ in range(MOST_STEPS):
            Y = self.pencil.solve(right)
            length = _frobenius(Y)
            residual = _frobenius(F @ Y - right) + self._constant_rounding * length + error
            yield Step(upward(length + correction), upward(residual))
            C = self._adjoint @ Y
            U = Y - self.basis @ C if len(C) else Y
            e = upward((1.07 * self._defect + self._long_rounding) * length)
            d = upward(product_rounding(1, 1j) * length + self._short_rounding * _frobenius(C))
            right = E @ U
            right *= -1
            error = self._linear_rounding * _frobenius(U) + self._linear_norm * d
            error += self._residual_norm * e
            correction = 1.07 * self._matrix_size * e

    def power_bounds(self, steps: Iterable[Step], floor: float, radius: float) -> Array:
        """Return the N_j of step 3, until they suffice for a radius or the steps end."""
        bounds, residuals = np.zeros(0), np.zeros(0)
        for length, residual in steps:
            residuals = np.append(residuals, residual)
            if not residuals[0] < floor / 2:
                break
            total = length + bounds[::-1] @ residuals[1:]
            if not total < 2.0**400:
                break
            bounds = np.append(bounds, upward(total / (floor - residuals[0])))
            if self._tail(bounds, radius) < _TAIL:
                break
        return bounds

    def _tail(self, bounds: Array, radius: Any) -> Any:
        """Bound θ."""
        power = np.power(radius, len(bounds))  # that of a Python float would raise on overflow
        return upward(bounds[-1] * upward(self._linear_norm * upward(power)))

    def _inverse_norm(self, bounds: Array, moduli: Array) -> Array:
        """Bound ‖D⁻¹‖ for |z| up to each of the moduli, or return inf. This is step 2."""
        tail = self._tail(bounds, moduli)
        series = upward(upward(np.power.outer(moduli, np.arange(len(bounds)))) @ bounds)
        series = upward(series / (1 - np.minimum(tail, _TAIL)))
        change = upward(series * (self.pencil.constant.error + moduli * self.pencil.linear.error))
        holds = (tail <= _TAIL) & (change <= _PERTURBATION)
        return np.where(holds, upward(series / (1 - np.minimum(change, _PERTURBATION))), np.inf)

    def enclose(self, bounds: Array, radius: float) -> tuple[list[Group], Array]:
        """Return discs for μ, and their members' vectors, for the largest r up to a radius."""
        radii = radius * 0.96 ** np.arange(200)
        # With an eigenvalue left inside, fewer steps can allow a larger radius.
        options = [
            (radii[np.isfinite(self._inverse_norm(bounds[:count], radii))].max(initial=0), count)
            for count in range(len(bounds), 0, -4)
        ]
        reached, count = max(options, default=(0.0, 0))
        if not reached:
            raise Obstacle(nearly_singular())

        def gain(moduli: Array) -> Array:
            # The small problem asks only about |μ| ≥ floor, where |z| ≤ reached.
            return upward(
                1.07 * self._inverse_norm(bounds[:count], np.minimum(upward(1 / moduli), reached))
            )

        groups, vectors = enclose_small_problem(
            self.matrix, self._residual_norms, gain, float(upward(1 / reached))
        )
        return groups, self.basis @ vectors

    def _residual_norms(self, vectors: Array) -> Array:
        """Bound ‖R̃c‖ ≤ ‖Rc‖ + δ_E ‖Vc‖ + δ_F ‖VΘc‖ for each column c."""
        rounding, moduli = product_rounding(len(vectors), 1j), abs(vectors)
        errors = self._residual_errors + rounding * column_norms(self._residual)
        images = column_norms(self.matrix @ vectors) + rounding * column_norms(self.matrix) @ moduli
        changes = self.pencil.linear.error * column_norms(vectors)
        changes += self.pencil.constant.error * images
        return upward(column_norms(self._residual @ vectors) + errors @ moduli + 1.07 * changes)


def side_by_side(runs: Iterable[Iterator[Step]], count: int) -> Sequence[Step]:
    """Return that many steps for an X whose columns were run in several blocks."""
    squares = sum(np.array(list(islice(run, count))) ** 2 for run in runs)
    return [Step(*row) for row in upward(np.sqrt(upward(squares)))]
