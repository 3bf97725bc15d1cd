"""The modes along a parameter, and the value at which one begins to grow."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from polymat import InputTypeError, InvalidInputError, PolyMatrix, track
from polymat_stability.inputs.arguments import exact_real
from polymat_stability.inputs.matrices import in_its_variable
from polymat_stability.inputs.reading import with_guesses
from polymat_stability.modal.account import total
from polymat_stability.modal.accuracy import require_accuracy
from polymat_stability.modal.digits import rounded
from polymat_stability.modal.mode import Mode
from polymat_stability.modal.request import DEFAULT_CHANCE, Request, require_chance
from polymat_stability.modal.result import Modes
from polymat_stability.modal.search import modes
from polymat_stability.modal.sentences import hidden_growth
from polymat_stability.sweeps import Failure, sweep

_NARROW = 1e-6
_MOST_STEPS = 64
# Two modes that differ by more than this, in shape and in eigenvalue, are not taken for one.
_UNLIKE = 1.0


@dataclass(frozen=True, repr=False)
class Tracks:
    """The modes at each value of a parameter. Nothing is proved between the values.

    Attributes
    ----------
    values : tuple
    modes : tuple of Modes
        One for each value.
    branches : tuple of tuples
        Each follows one mode along the values, with None where it is outside the band. Of a
        conjugate pair it has the upper one. The matching, by shape and eigenvalue, is a guess.
    onset : (float, float) or None
        The first place where growth begins: none is proved to grow at the first end, and one is at
        the second. Growth may have begun earlier in a mode that is undecided at the first end, as
        rigid-body motion is; the printed form then says how much.
    """

    values: tuple[Any, ...]
    modes: tuple[Modes, ...]
    branches: tuple[tuple[Mode | None, ...], ...]
    onset: tuple[float, float] | None
    _ends: tuple[Modes, ...] = field(default=(), compare=False)

    @property
    def reading(self) -> str:
        """What the input was taken to be at the first value."""
        return f"at {self.values[0]}: {self.modes[0].reading}"

    @property
    def _basis(self) -> str:
        """What the claims rest on."""
        found = (*self.modes, *self._ends)
        return "certified" if any(0 < x.chance < 1 for x in found) else "proved"

    def _sentence(self) -> str:
        basis = self._basis
        growing = [x for x, found in zip(self.values, self.modes, strict=True) if _grows(found)]
        if self.onset is not None and (places := _around_onset(self.modes)):
            before = self._ends[0] if self._ends else self.modes[places[0]]
            clauses = _onset_clauses(self.onset, before, basis)
            if any(map(_grows, self.modes[: places[0]])):
                clauses.append(f"a mode also grows at {growing[0]}")
            return "; ".join([*clauses, *_beyond_the_band([before], ["the first"])])
        if growing:
            return f"a mode grows already at {growing[0]} ({basis})"
        which = "mode in the band" if any(x.stable is False for x in self.modes) else "mode"
        clauses = [f"no {which} is {basis} to grow at any of the {len(self.values)} values"]
        if undecided := [x for found in self.modes for x in _undecided_modes(found)]:
            clauses.append(f"undecided ones may grow at {hidden_growth(undecided)}")
        return "; ".join([*clauses, *_beyond_the_band(self.modes, self.values)])

    def __str__(self) -> str:
        lines = [self._sentence()]
        short = [(x, y.reason) for x, y in zip(self.values, self.modes, strict=True) if y.reason]
        if short:
            lines.append(f"the proof is incomplete at {len(short)} values, first at {short[0][0]}")
            lines[-1] += f": {short[0][1]}"
        if self._basis == "certified":
            lines.append(f"random probes leave a chance of error of at most {DEFAULT_CHANCE:g}")
        text = "\n".join([*lines, "nothing is proved between the values"])
        return with_guesses(text, self.modes[0].reading)

    def __repr__(self) -> str:
        return f"<Tracks: {self._sentence()}>"


def _onset_clauses(onset: tuple[float, float], before: Modes, basis: str) -> list[str]:
    """Word an onset. Its first end is proved only if every mode in the band decays there."""
    a, b = onset
    width = abs(b - a) / max(abs(a), abs(b)) if a != b else 1
    digits = min(max(2 - math.floor(math.log10(width)), 3), 15)
    # Rounded outwards, so that the onset stays between them.
    ends = f"{rounded(a, digits, up=a > b)} and {rounded(b, digits, up=a <= b)}"
    undecided = _undecided_modes(before)
    if not undecided and not before.reason:
        start = "growth in the band" if before.growth_beyond > 0 else "growth"
        return [f"{start} begins between {ends} (both {basis})"]
    amount = "" if before.reason else f" of {hidden_growth(undecided)}"
    return [
        f"growth is first {basis} between {ends} ({basis} at the second, undecided at the first)",
        f"growth{amount} may have begun earlier",
    ]


def _beyond_the_band(found: Sequence[Modes], places: Sequence[Any]) -> list[str]:
    """Say what keeps bands without growth from standing for the whole spectrum."""
    for result, place in zip(found, places, strict=True):
        if result.stable is False:
            basis = "proved" if result.proved else "certified"
            return [f"a mode beyond the band grows at {place} ({basis})"]
    is_open = any(result.chance < 1 and result.growth_beyond > 0 for result in found)
    return ["growth beyond the band is not excluded"] if is_open else []


def track_modes(
    family: Callable[[Any], Any] | Sequence[Any],
    values: Iterable[Any],
    *,
    above_hz: float | None = None,
    below_hz: float | None = None,
    damping_below: float | None = None,
    count: int | None = None,
    accuracy: float | Sequence[float] | None = None,
    chance: float = DEFAULT_CHANCE,
    executor: Executor | None = None,
) -> Tracks:
    """Follow the modes along a parameter, such as a speed, and narrow down the onset of growth.

    Nothing is proved between the values: a window of growth that lies between two is missed.

    Parameters
    ----------
    family : callable or sequence of PolyMatrix
        A function from the value to the matrix, or the matrices that multiply the powers of the
        value, lowest first. The function also gets floats between the values.
    values : iterable of real numbers
        Rising or falling.
    above_hz, below_hz, damping_below, count, accuracy
        As in `modes`.
    chance : float, optional
        As in `modes`, but for all values and the onset together.
    executor : concurrent.futures.Executor, optional
        As in `sweep`.

    Returns
    -------
    Tracks
        Its onset is narrowed to a relative 1e-6, or as far as the discs allow.

    Examples
    --------
    >>> print(track_modes(["s^2 + s + 100", "-s/4"], [0, 3, 6]))
    growth begins between 3.999999... and 4.000000... (both proved)
    nothing is proved between the values
    """
    scope = {"above_hz": above_hz, "below_hz": below_hz, "damping_below": damping_below}
    Request.of(count=count, **scope)
    require_accuracy(accuracy)
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputTypeError(f"give a list of values, not a {type(values).__name__}")
    points = tuple(values)
    numbers = [exact_real(value, "each value") for value in points]
    if not points or sorted(set(numbers)) not in (numbers, numbers[::-1]):
        raise InvalidInputError("give one or more values that rise or fall strictly")
    share = require_chance(chance) / (len(points) + _MOST_STEPS)
    at = partial(
        _modes_at, _as_function(family), **scope, count=count, accuracy=accuracy, chance=share
    )
    found: list[Modes] = []
    for value, result in zip(points, sweep(at, points, executor=executor), strict=True):
        if isinstance(result, Failure):
            result.error.add_note(f"at the value {value}")
            raise result.error
        found.append(result)
    places = _around_onset(found)
    if places is None:
        return Tracks(points, tuple(found), _branches(found), None)
    onset, ends = _narrowed(at, *((float(numbers[k]), found[k]) for k in places))
    return Tracks(points, tuple(found), _branches(found), onset, ends)


def _as_function(family: Any) -> Callable[[Any], Any]:
    if isinstance(family, (PolyMatrix, str)) or not (
        callable(family) or (isinstance(family, Sequence) and family)
    ):
        raise InputTypeError(
            "give a function of the value, or a list of the matrices for its powers, "
            "such as polymat.parse_parametric(text, name) returns"
        )
    if callable(family):
        return family
    return partial(_evaluated, list(map(in_its_variable, family)))


def _evaluated(terms: Sequence[PolyMatrix], value: Any) -> PolyMatrix:
    # Exact terms stay exact, so that their cancellation is not taken for accuracy.
    number = exact_real(value, "the value")
    factor = number if all(x.field.is_exact and not x.is_sparse for x in terms) else float(number)
    matrix = terms[-1]
    for term in reversed(terms[:-1]):
        matrix = matrix * factor + term
    return matrix


def _modes_at(family: Callable[[Any], Any], value: Any, **options: Any) -> Modes:
    return modes(family(value), **options)


def _grows(found: Modes) -> bool:
    return found.verdict == "growing"


def _undecided_modes(found: Modes) -> list[Mode]:
    return [mode for mode in found if mode.side == "undecided" and mode.radius < math.inf]


def _undecided(found: Modes) -> int:
    return total(_undecided_modes(found))


def _decaying(found: Modes) -> int:
    return total(mode for mode in found if mode.side == "left")


def _around_onset(found: Sequence[Modes]) -> tuple[int, int] | None:
    """Return the indices of a value without proved growth, and of the first later one with it.

    Growth may have begun already where a mode that decayed has become undecided, or where the proof
    falls short. Such a value is passed over if there is a clearer one before it.
    """
    calm = None
    for index, result in enumerate(found):
        if _grows(result):
            if calm is not None:
                return calm, index
        elif result.chance < 1 and (calm is None or not _is_less_clear(result, found[calm])):
            calm = index
    return None


def _is_less_clear(later: Modes, earlier: Modes) -> bool:
    if later.reason and not earlier.reason:
        return True
    return _decaying(later) < _decaying(earlier) and _undecided(later) > _undecided(earlier)


def _narrowed(
    at: Callable[[float], Modes], calm: tuple[float, Modes], growing: tuple[float, Modes]
) -> tuple[tuple[float, float], tuple[Modes, ...]]:
    """Close in on the onset from both sides, and return it with the modes at its ends.

    A value with more undecided modes than at the start becomes neither end. So the ends hold the
    true crossing between them, wherever the discs can tell.
    """
    (a, at_a), (b, at_b) = calm, growing
    usual, last_width = _undecided(at_a), math.inf
    undecided: list[float] = []
    for _ in track(range(_MOST_STEPS), "narrowing the onset"):
        width, goal = abs(b - a), _NARROW * min(abs(a), abs(b))
        undecided = sorted((x for x in undecided if min(a, b) < x < max(a, b)), reverse=b < a)
        if width <= goal:
            break
        if undecided:
            zone = abs(undecided[-1] - undecided[0])
            edge, end = max((undecided[0], a), (undecided[-1], b), key=lambda x: abs(x[0] - x[1]))
            if abs(end - edge) <= max(zone / 4, goal / 3, 2.0**-40 * abs(growing[0] - calm[0])):
                break
            # Usually the undecided zone is far narrower than the goal.
            step = (abs(end - edge) * zone) ** 0.5 if zone else max(goal / 4, 2.0**-42 * width)
            value = edge + math.copysign(min(step, abs(end - edge) / 2), end - edge)
        else:
            share = _crossing(at_a, at_b) if width < last_width / 1.5 else 0.5
            # Aim a little past the estimate, so that the far end moves too.
            share += math.copysign(goal / width / 4, 0.5 - share)
            value, last_width = a + share * (b - a), width
        if not min(a, b) < value < max(a, b):
            break
        found = at(value)
        if _grows(found):
            b, at_b = value, found
        elif found.chance < 1 and not found.reason and _undecided(found) <= usual:
            a, at_a = value, found
        else:
            undecided.append(value)
    return (a, b), (at_a, at_b)


def _crossing(calm: Modes, growing: Modes) -> float:
    """Guess at which share of the way the worst mode crosses the axis."""
    worst = max(growing, key=lambda mode: mode.growth[0])
    before = min(calm, key=lambda mode: _unlikeness(mode, worst), default=None)
    if before is None or (before.side, worst.side) != ("left", "right"):
        return 0.5
    return before.eigenvalue.real / (before.eigenvalue.real - worst.eigenvalue.real)


def _unlikeness(first: Mode, second: Mode) -> float:
    """Add the relative distance of the eigenvalues to 1 less the modal assurance criterion."""
    x, y = first.shape, second.shape
    size = abs(first.eigenvalue) + abs(second.eigenvalue) + first.radius + second.radius
    distance = abs(first.eigenvalue - second.eigenvalue) / (size if 0 < size < math.inf else 1)
    if x.shape != y.shape or max(first.multiplicity, second.multiplicity) > 1:
        return 2 * distance + 0.1  # the shape of a cluster is any of many
    overlap = abs(np.vdot(x, y)) ** 2 / max(float(np.vdot(x, x).real * np.vdot(y, y).real), 1)
    return float(2 * distance + 0.8 * (1 - overlap))


def _branches(found: Sequence[Modes]) -> tuple[tuple[Mode | None, ...], ...]:
    from scipy.optimize import linear_sum_assignment

    is_paired = all(
        {x.eigenvalue for x in step} == {x.eigenvalue.conjugate() for x in step} for step in found
    )
    branches: list[list[Mode | None]] = []
    for done, step in enumerate(found):
        present = [
            mode
            for mode in step
            if mode.eigenvalue.imag >= 0 or not is_paired
            for _ in range(mode.multiplicity)
        ]
        alive = [(branch, end) for branch in branches if (end := branch[-1]) is not None]
        costs = np.array([[_unlikeness(end, mode) for mode in present] for _, end in alive])
        costs = np.minimum(costs.reshape(len(alive), len(present)), _UNLIKE)
        matches = zip(*linear_sum_assignment(costs), strict=True)
        owners = {new: alive[old][0] for old, new in matches if costs[old, new] < _UNLIKE}
        for branch in branches:
            branch.append(None)
        for index, mode in enumerate(present):
            if index in owners:
                owners[index][-1] = mode
            else:
                branches.append([*[None] * done, mode])
    return tuple(map(tuple, branches))
