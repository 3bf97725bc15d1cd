"""A window, a band from 0 or a count of modes as a task for the probes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

from polymat._support.notes import note
from polymat._support.progress import announce
from polymat_stability.modal.covering import Covering, Enclosure, tidied
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.request import Request
from polymat_stability.modal.sparse.windows import cover_window
from polymat_stability.modal.unproved import computed_eigenvalues
from polymat_stability.verified.deflation import nearly_singular
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.window import Window

# So far above the largest ratio of the coefficients, a count stops looking for more eigenvalues.
_OCTAVES_BEYOND = 12


@note
def no_more_eigenvalues() -> str:
    """Say why a count is not met."""
    return "no further eigenvalue was found, and the others may be infinite"


class Probed(NamedTuple):
    """A covering, why it falls short, and the `gaps` of a window, as ranges of |s|.

    For a window the covering speaks of that alone: below its reach no other eigenvalue *of the
    window* lies, and its discs go on beyond.
    """

    covering: Covering
    obstacle: str
    gaps: tuple[tuple[float, float], ...] | None = None


def probed(
    model: RoundedModel, request: Request, chance: float, executor: Executor | None
) -> Probed:
    """Certify as much of a request as can be. Raises `Obstacle` if that is nothing."""
    if (window := request.window) is not None:
        cover = cover_window(model, window, chance, executor)
        if cover.gaps == (window[:2],) and not any(map(request.may_hold, cover.enclosures)):
            raise Obstacle(cover.obstacle)
        # A reach of 0 would mean that nothing is covered. This one lies in the first gap.
        reach = max(math.nextafter(cover.gaps[0][0], 0), math.ulp(0)) if cover.gaps else window.high
        return Probed(Covering(cover.enclosures, reach), cover.obstacle, cover.gaps)
    band = request.band if request.count is None else _estimated_band(model, request)
    adjust = partial(_following, model, request)
    cover = cover_window(model, Window(0.0, band), chance, executor, adjust, request.count)
    reach = cover.gaps[0][0] if cover.gaps else cover.window.high
    if _are_all(model, cover.enclosures):
        reach = math.inf
    covering = tidied(cover.enclosures, reach, is_real=False)
    return Probed(covering, cover.obstacle or no_more_eigenvalues())


def _are_all(model: RoundedModel, enclosures: Sequence[Enclosure]) -> bool:
    return bool(sum(disc.multiplicity for disc in enclosures) == model.column_degrees.sum())


def _estimated_band(model: RoundedModel, request: Request) -> float:
    announce("estimating the band")
    computed = computed_eigenvalues(model, request)
    if computed is None:
        raise Obstacle(nearly_singular())
    points = [disc._replace(radius=0.0) for disc in computed]
    extent = request.extent(points, is_real=model.is_real)
    if extent == math.inf:
        extent = max((disc.farthest for disc in points), default=2.0 ** (model.scales[0] - 4))
    # Around 0 the computed eigenvalues are noise, and give no scale.
    least = 2.0 ** (model.scales[0] - 16)
    clear = (x.farthest / 2 for x in points if x.farthest > least)
    return float(1.02 * (extent if extent > least else min(clear, default=least)))


def _following(
    model: RoundedModel,
    request: Request,
    window: Window,
    enclosures: Sequence[Enclosure],
    is_covered: bool,
) -> Window:
    """Move the edge of the band to just beyond the discs that are wanted."""
    edge = request.extent(enclosures, is_real=model.is_real)
    if edge == math.inf:
        may_go_on = math.log2(window.high) < model.scales[-1] + _OCTAVES_BEYOND
        goes_on = is_covered and may_go_on and not _are_all(model, enclosures)
        return Window(0.0, 2 * window.high) if goes_on else window
    if request.count is not None:
        edge *= 1.002  # so that a few digits of the reach lie beyond the last mode
    for disc in sorted(enclosures, key=lambda disc: disc.nearest):
        if disc.nearest <= edge:
            edge = max(edge, disc.farthest * (1 + 2.0**-40))
    return Window(0.0, edge)
