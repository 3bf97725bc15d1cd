"""All eigenvalues in a window of any sparse model, by covering it with certified patches."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from polymat._support.notes import note
from polymat._support.progress import announce
from polymat_stability.modal.covering import Enclosure
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.sparse.band import require_in_range
from polymat_stability.modal.sparse.merging import Merged, merged
from polymat_stability.modal.sparse.patch import MOST_PATCHES, Patch, Target, blurred, certify
from polymat_stability.modal.sparse.placing import expected_radii, first_target, next_targets
from polymat_stability.sweeps import run_all
from polymat_stability.verified.circles import moduli_ranges
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.rounding import Array
from polymat_stability.verified.taylor import MOST_DEGREE
from polymat_stability.verified.window import Disc, Window, is_inside_any, uncovered

# Unknowns × eigenvalues, of which each has a shape of 16 bytes for each unknown.
_MOST_ENTRIES = 120_000_000
_MOST_EIGENVALUES = 3000
_LEAST_BUDGET = 40
_MOST_FAILURES = 10
_MOST_AT_ONCE = 64


@note
def degree_too_high(most: int) -> str:
    """Name the limit of the probes."""
    return f"the probes end at degree {most}"


@note
def window_too_full() -> str:
    """Say why the search ended."""
    return "too many eigenvalues lie there for one call: ask for a narrower window"


class Cover(NamedTuple):
    """Disjoint discs with their counts. They hold all of a window's eigenvalues but for its `gaps`.

    Each gap is a rising pair of moduli, and the `obstacle` is why there are any.
    """

    enclosures: tuple[Enclosure, ...]
    window: Window
    gaps: tuple[tuple[float, float], ...]
    obstacle: str


def cover_window(
    model: RoundedModel,
    window: Window,
    chance: float,
    executor: Executor | None = None,
    adjust: Callable[[Window, Sequence[Enclosure], bool], Window] | None = None,
    count: int | None = None,
) -> Cover:
    """Add patches in rounds until the window is covered, or nothing more can be.

    The rounds do not depend on the executor, and so neither does the answer. After each, `adjust`
    may change the window, given the discs so far and whether they cover it. If only the lowest
    `count` modes are wanted, the patches grow outwards from 0, and their number is kept in step.
    """
    patches: list[Patch] = []
    targets, obstacle, is_real = [first_target(window)], "", model.is_real
    budget = MOST_PATCHES if count is None else min(_LEAST_BUDGET + count, MOST_PATCHES)
    while targets:
        require_in_range(math.log2(window.high))
        announce(f"certifying discs {len(patches) + 1} to {len(patches) + len(targets)}")
        patches += _certified(model, targets, chance, executor)
        found = merged(patches, is_real=is_real)
        if adjust is not None:
            is_covered = not len(_left_over(window, found, patches, is_real)[0])
            window = adjust(window, found.enclosures, is_covered)
        centres, radii = _left_over(window, found, patches, is_real)
        failures = [patch for patch in patches if patch.obstacle]
        obstacle = failures[0].obstacle if failures else blurred()
        seen = sum(x.multiplicity for patch in patches for x in patch.enclosures)
        if len(patches) == budget or seen > min(_MOST_EIGENVALUES, _MOST_ENTRIES / model.size):
            obstacle = window_too_full()
            break
        is_open = ~is_inside_any(centres, 0.0, _given_up(patches, found))
        most = min(len(patches), _MOST_AT_ONCE, budget - len(patches))
        if len(failures) >= _MOST_FAILURES:
            break
        targets = next_targets(
            patches, centres[is_open], radii[is_open], most, outwards=count is not None
        )
    gaps = _moduli(window, centres, radii)
    return Cover(found.enclosures, window, gaps, obstacle if gaps else "")


def enclose_near(
    model: RoundedModel, points: Sequence[complex], chance: float, executor: Executor | None = None
) -> tuple[Enclosure, ...]:
    """Return disjoint discs, with exact counts, around those of some guesses that can be certified.

    This counts as one search for the `chance`. Nothing is claimed of other eigenvalues.
    """
    is_real, targets = model.is_real, list[Target]()
    for point in points:
        point = complex(point.real, abs(point.imag)) if is_real else complex(point)
        radius = max(abs(point), 2.0 ** float(model.scales[0] - 20)) / 32
        if len(targets) < MOST_PATCHES and all(
            abs(point - x.shift) > x.radius / 8 for x in targets
        ):
            # The points may depend on the draws of a covering, so these take other serial numbers.
            targets.append(Target(point + radius / 16, radius, MOST_PATCHES + len(targets)))
    return merged(_certified(model, targets, chance, executor), is_real=is_real).enclosures


def _certified(
    model: RoundedModel, targets: Sequence[Target], chance: float, executor: Executor | None
) -> list[Patch]:
    if len(model.terms) - 1 > MOST_DEGREE:
        raise Obstacle(degree_too_high(MOST_DEGREE))
    return run_all(partial(certify, model, chance), targets, executor, "discs")


def _left_over(
    window: Window, found: Merged, patches: Sequence[Patch], is_real: bool
) -> tuple[Array, Array]:
    """Return discs around all that is not certified; of a real matrix, in the upper half-plane."""
    centres, radii = uncovered(
        window, found.patches, lambda x: expected_radii(patches, x) / 4, upper_half=is_real
    )
    holes = [x for x in found.holes if window.may_meet(np.array(x[0]), x[1])]
    holes = [x for x in holes if x[0].imag >= 0 or not is_real]
    return np.r_[centres, [x[0] for x in holes]], np.r_[radii, [x[1] for x in holes]]


def _given_up(patches: Sequence[Patch], found: Merged) -> list[Disc]:
    """Return the places where another patch would fare no better than one that is there."""
    failed = [
        (x.centre, 0.7 * x.expected) for x in patches if x.obstacle and x.radius < x.expected / 32
    ]
    tried = [(x.centre, x.radius / 4) for x in patches]
    return failed + (tried if found.holes else [])


def _moduli(window: Window, centres: Array, radii: Array) -> tuple[tuple[float, float], ...]:
    """Return disjoint ranges of |s| that hold all that these discs share with the window."""
    lows, highs = (np.clip(x, window.low, window.high) for x in moduli_ranges(centres, radii))
    ranges: list[tuple[float, float]] = []
    for low, high in sorted(zip(lows.tolist(), highs.tolist(), strict=True)):
        if ranges and low <= ranges[-1][1]:
            low, before = ranges.pop()
            high = max(high, before)
        ranges.append((low, high))
    return tuple(ranges)
