"""What the sparse rows of the table of attempts do, and when each is tried."""

from __future__ import annotations

from contextlib import suppress

from polymat import LimitError
from polymat._support.notes import Note, NoteKind, note
from polymat._support.progress import announce
from polymat_stability.modal.problem import Outcome, Problem, Search
from polymat_stability.modal.rightmost import clearly_grows
from polymat_stability.modal.sparse.band import estimated_band, widest_band
from polymat_stability.modal.sparse.energy import (
    MANY_MODES,
    discs_run_together,
    energy_covering,
    most_modes,
    strongly_coupled,
    too_many_modes,
)
from polymat_stability.modal.sparse.probing import probed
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
    return any(kind.is_in(search.obstacles[-1:]) for kind in kinds)


def _energy(problem: Problem, band: float, shift: float) -> Outcome:
    model, restored = problem.untied
    # With method="sparse", no probes would follow the proof of a part of a band.
    has_probes = problem.method == "auto" or problem.request.window is not None
    covering, obstacle = energy_covering(
        model, problem.request, band, shift, is_thrifty=has_probes and bool(problem.chance)
    )
    return Outcome(restored(covering), obstacle)


def wants_a_part(problem: Problem, _: Search) -> bool:
    """Tell whether the energy proof is asked for, or may be."""
    return problem.method in ("auto", "sparse") and not problem.request.is_everything


def energy(problem: Problem, _: Search, shift: float = _SMALL_SHIFT) -> Outcome:
    """Run the energy proof, with τ at that part of the band."""
    if (degree := len(problem.untied.model.terms) - 1) not in (1, 2):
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
    model = problem.untied.model
    if problem.request.count and _ended_by(search, strongly_coupled, discs_run_together):
        with suppress(Obstacle, LimitError):
            few = min(_FEW_MODES, most_modes(model), model.size)
            return _WIDENING * problem.band < estimated_band(model, few)
    return False


def energy_in_wider_band(problem: Problem, _: Search) -> Outcome:
    """Look for a count of modes far above the undamped ones."""
    return _energy(problem, _WIDENING * problem.band, _SMALL_SHIFT)


def _overflow(search: Search) -> Note | None:
    """Return the obstacle of an energy proof that would have taken too many modes."""
    notes = (x for x in search.obstacles if isinstance(x, Note))
    return next(filter(too_many_modes.matches, notes), None)


def _growth_answers(problem: Problem) -> bool:
    """Tell whether a first-order model seems to grow. Its lowest modes then matter little."""
    return len(problem.model.terms) == 2 and any(map(clearly_grows, problem.growth_guesses))


def _lacks_digits(obstacle: str) -> bool:
    return ill_conditioned.matches(obstacle) or discs_run_together.matches(obstacle)


def may_probe(problem: Problem, search: Search) -> bool:
    """Tell whether probes are asked for, or may answer what no proof has."""
    request, overflow = problem.request, _overflow(search)
    if problem.chance is None or problem.method == "dense" or request.is_everything:
        return False
    if problem.method == "probes" or request.window is not None:
        return True
    if _growth_answers(problem):
        return False
    # Near 0 the probes need more digits than the energy proof.
    if search.method == "sparse" and _lacks_digits(search.best.obstacle):
        return False
    if problem.method == "sparse":
        return search.best.covering is None and overflow is None
    is_far_over = overflow is not None and overflow.fields["is_far_over"]
    return not is_far_over and (request.count or 0) <= MANY_MODES


def probes(problem: Problem, _: Search) -> Outcome:
    """Cover the request with patches around complex shifts."""
    chance = problem.chance or 0.0
    covering, obstacle, gaps = probed(problem.model, problem.request, chance, problem.executor)
    return Outcome(covering, obstacle, chance=chance, gaps=gaps)


def band_is_too_full(problem: Problem, search: Search) -> bool:
    """Tell whether even the first cut took too many modes, and no other proof has covered any."""
    is_unproved = search.best.covering is None or search.best.chance > 0
    return problem.request.window is None and is_unproved and _overflow(search) is not None


def energy_in_narrower_band(problem: Problem, search: Search) -> Outcome:
    """Prove an affordable part. τ follows the band down, or it would blur the modes that stay."""
    announce("estimating the widest band")
    model = problem.untied.model
    widest = widest_band(model, min(2 * most_modes(model) // 3, model.size))
    found = _energy(problem, min(0.85 * problem.band, widest), _SMALL_SHIFT)
    return found._replace(obstacle=_overflow(search) or "")
