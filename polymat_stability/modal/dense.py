"""Discs around all eigenvalues, from the whole companion pencil.

With μ = 1/(s − τ), the pencil sB − A becomes μ(A − τB) − B. Eigenvalues near τ are then the large,
accurate ones, and infinite ones go to 0, so a singular mass needs no special care. `clusters` and
`discs` enclose the μ for all entries within the accuracy. One τ resolves about seven decades, and
the discs of several are spliced.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from polymat import limits
from polymat._support.progress import announce
from polymat_stability.guesses.clusters import Clusters, block_diagonalise
from polymat_stability.modal.cluster_growth import Diagonalised, with_cluster_growth
from polymat_stability.modal.covering import Covering, Enclosure, inverted, spliced
from polymat_stability.modal.model import Companion, Obstacle, RoundedModel, mode_shapes
from polymat_stability.modal.request import Request
from polymat_stability.verified.clusters import as_perturbed_diagonal
from polymat_stability.verified.discs import enclose_groups
from polymat_stability.verified.rounding import UNIT, Array, Ball

# Unlikely to be eigenvalues, and short enough to leave small integers exact.
_SHIFTS = (757 / 1024, 1381 / 1024, 463 / 1024)
_SHARP_OCTAVES = 11
_MOST_PASSES = 12


def dense_covering(model: RoundedModel, request: Request) -> Covering:
    """Enclose the eigenvalues that are asked for, or as many of the smallest as can be."""
    limits.check_memory(400 * model.order**2, "the dense method")
    covering = _from_the_smallest_up(model, request)
    if len(model.terms) > 3 and (covering is None or _falls_short(covering, model, request)):
        # Each octave between the unit of s and most eigenvalues costs one bit for each degree.
        found = _cover(model, round(float(np.median(model.tropical_roots))))
        if found is not None and found.reach:
            covering = found if covering is None else spliced(covering, found)
    if covering is None:
        raise Obstacle("within the accuracy of its entries, the matrix is too nearly singular")
    return covering


def _falls_short(covering: Covering, model: RoundedModel, request: Request) -> bool:
    is_met = request.is_met(covering, is_real=model.is_real)
    return not is_met or any(map(_is_blurred, covering.enclosures))


def _is_blurred(disc: Enclosure) -> bool:
    return disc.radius > 1e-9 * abs(disc.centre)


def _from_the_smallest_up(model: RoundedModel, request: Request) -> Covering | None:
    """Raise the shift until the request is met or nothing helps."""
    scales = model.scales
    lowest = min((scales[0] + scales[-1]) / 2 - 2, scales[0] + 6, math.log2(request.band) - 1)
    variable, escapes = round(lowest), iter((6, -11, 17))
    covering: Covering | None = None
    for _ in range(_MOST_PASSES):
        announce(f"all eigenvalues of a pencil of order {model.order}")
        found = _cover(model, variable)
        if found is None or not (found.reach or covering):
            # F(τ) is ill-conditioned: for a small τ by stiffness, for a large one by constraints.
            if (step := next(escapes, None)) is None:
                break
            variable += step
            continue
        covering = found if covering is None else spliced(covering, found)
        sharp = _sharp_up_to(covering, variable)
        if request.extent(covering.enclosures, is_real=model.is_real) <= sharp:
            break
        target = max(math.log2(max(sharp, 2.0**-1000)), variable + 2)
        if covering.total < model.most_eigenvalues and variable > scales[-1] + 24:
            break
        # Skip the decades in which no column has a root.
        ahead = scales[scales > target]
        is_gap = sharp == covering.reach and len(ahead) and ahead[0] > target + 16
        variable = round(min(ahead[0] if is_gap else target + 6, math.log2(request.band) + 8))
    return covering


def _sharp_up_to(covering: Covering, variable: int) -> float:
    """Return the least modulus at which a larger shift may give better discs."""
    limit = np.ldexp(1.0, variable + _SHARP_OCTAVES)
    blurred = (
        abs(x.centre) for x in covering.enclosures if abs(x.centre) > limit and _is_blurred(x)
    )
    return min(blurred, default=covering.reach)


def _cover(model: RoundedModel, variable: int) -> Covering | None:
    pencil = model.companion(variable)
    A, B = _ball(pencil.A, pencil.A_radius), _ball(pencil.B, pencil.B_radius)
    # A cluster that is formed late has a poor basis, so the estimate errs on the large side.
    A_error = 2 * pencil.A_radius + 16 * UNIT * abs(pencil.A)
    B_error = 2 * pencil.B_radius + 16 * UNIT * abs(pencil.B)
    try:
        shift, inverse, operator = _shifted_inverse(pencil)

        def sensitivity(guess: Clusters) -> Array:
            moduli, values = abs(guess.vectors), guess.blocks.diagonal()
            spread = A_error @ moduli * abs(values) + B_error @ moduli * abs(1 + shift * values)
            left = abs(guess.inverse @ inverse)
            return np.asarray(np.einsum("ij,ji->i", left, spread))

        guess = block_diagonalise(operator, sensitivity)
    except np.linalg.LinAlgError:
        return None
    from scipy.sparse import eye_array

    times_shift = Ball.around(shift * eye_array(model.order, format="csr"))
    X, Y = Ball.around(guess.vectors), Ball.around(guess.inverse @ inverse)
    images = X @ Ball.around(guess.blocks)
    # BX − (A − τB)XΛ, arranged so that the errors of B enter once.
    residual = Y @ (B @ (X - Ball.around(-times_shift.mid) @ images) - A @ images)
    near_identity = Y @ (A @ X - times_shift @ (B @ X))
    perturbed = as_perturbed_diagonal(guess.blocks, near_identity, residual)
    groups = perturbed and enclose_groups(perturbed.values, perturbed.bound, guess.labels)
    if not groups:
        return None
    shapes = mode_shapes(guess.vectors, pencil.columns)
    found = inverted(groups, shapes, shift, variable, is_real=model.is_real)
    split = Diagonalised(A, B, guess, Y.mid, shift, variable)
    found = with_cluster_growth(found, groups, split, is_real=model.is_real)
    # No change of the entries gives the determinant a higher degree, so the rest are infinite.
    return found._replace(reach=math.inf) if found.total == model.most_eigenvalues else found


def _ball(matrix: Any, radius: Any) -> Ball:
    if matrix.nnz > matrix.shape[0] ** 2 / 16:
        return Ball.around(matrix.toarray(), radius.toarray())
    return Ball.around(matrix, radius)


def _shifted_inverse(pencil: Companion) -> tuple[float, Array, Array]:
    """Return a τ that is not too near an eigenvalue, (A − τB)⁻¹, and that times B."""
    best = None
    for shift in _SHIFTS:
        try:
            inverse = np.linalg.inv((pencil.A - shift * pencil.B).toarray())
        except np.linalg.LinAlgError:
            continue
        operator = inverse @ pencil.B
        norm = abs(operator).max()
        if np.isfinite(inverse).all() and (best is None or norm < best[0]):
            best = norm, (shift, inverse, operator)
        if norm < 2.0**8:
            break
    if best is None:
        raise np.linalg.LinAlgError
    return best[1]
