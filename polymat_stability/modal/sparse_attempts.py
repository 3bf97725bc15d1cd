"""What the sparse rows of the table of attempts do, and when each is tried."""

from __future__ import annotations

from contextlib import suppress

from polymat import LimitError
from polymat._support.notes import NoteKind, note
from polymat._support.progress import announce
from polymat_stability.modal.problem import Outcome, Problem, Search
from polymat_stability.modal.sparse.band import estimated_band, widest_band
from polymat_stability.modal.sparse.energy import (
    discs_run_together,
    energy_covering,
    most_modes,
    strongly_coupled,
    too_many_modes,
)
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.shifted import ill_conditioned, indefinite_diagonal, not_definite

# τ as a part of the band. The smallest needs the fewest undamped modes.
_SMALL_SHIFT = 1 / 16
_WIDENING, _FEW_MODES = 16, 40


@note
def degree_without_energy(degree: int) -> str:
    """Say why the energy proof does not apply."""
    return f"the energy proof needs degree 1 or 2, not {degree}"


def _ended_by(search: Search, *kinds: NoteKind[...]) -> bool:
    return any(kind.matches(search.last_obstacle) for kind in kinds)


def _energy(problem: Problem, band: float, shift: float) -> Outcome:
    model = problem.model
    return Outcome(*energy_covering(model, problem.request, band, shift, most_modes(model)))


def wants_a_part(problem: Problem, _: Search) -> bool:
    """Tell whether the sparse methods are asked for, or may be."""
    return problem.method != "dense" and not problem.request.is_everything


def energy(problem: Problem, _: Search, shift: float = _SMALL_SHIFT) -> Outcome:
    """Run the energy proof, with τ at that part of the band."""
    if (degree := len(problem.model.terms) - 1) not in (1, 2):
        raise Obstacle(degree_without_energy(degree))
    return _energy(problem, problem.band, shift)


def is_indefinite(_: Problem, search: Search) -> bool:
    """Tell whether a larger τ may outweigh buckling or negative damping."""
    return _ended_by(search, indefinite_diagonal, not_definite)


def needs_larger_shift(problem: Problem, search: Search) -> bool:
    """Tell whether a larger τ may make F(τ) definite, or lower its condition."""
    return is_indefinite(problem, search) or _ended_by(search, ill_conditioned, discs_run_together)


def band_seems_narrow(problem: Problem, search: Search) -> bool:
    """Tell whether a count fell short, and a much wider band would still hold few modes.

    The undamped modes say too little where damping or rounding outweighs their stiffness.
    """
    model = problem.model
    if problem.request.count and _ended_by(search, strongly_coupled, discs_run_together):
        with suppress(Obstacle, LimitError):
            few = min(_FEW_MODES, most_modes(model), model.size)
            return _WIDENING * problem.band < estimated_band(model, few)
    return False


def energy_in_wider_band(problem: Problem, _: Search) -> Outcome:
    """Look for a count of modes far above the undamped ones."""
    return _energy(problem, _WIDENING * problem.band, _SMALL_SHIFT)


def band_is_too_full(_: Problem, search: Search) -> bool:
    """Tell whether even the first cut took too many modes."""
    return search.best.covering is None and _ended_by(search, too_many_modes)


def energy_in_narrower_band(problem: Problem, search: Search) -> Outcome:
    """Prove an affordable part. τ follows the band down, or it would blur the modes that stay."""
    announce("estimating the widest band")
    model = problem.model
    widest = widest_band(model, min(2 * most_modes(model) // 3, model.size))
    found = _energy(problem, min(0.8 * problem.band, widest), _SMALL_SHIFT)
    return found._replace(obstacle=search.last_obstacle)
