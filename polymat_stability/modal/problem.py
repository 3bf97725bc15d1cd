"""What an attempt of `modes` is given, and what it hands back."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from polymat import PolyMatrix
from polymat._support.progress import announce
from polymat_stability.modal.blocks import Blocks
from polymat_stability.modal.covering import Covering
from polymat_stability.modal.dense import Run
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.request import Request
from polymat_stability.modal.rightmost import growth_guesses
from polymat_stability.modal.sparse.band import estimated_band
from polymat_stability.modal.sparse.energy import most_modes
from polymat_stability.modal.sparse.untied import Untied, untied


@dataclass(frozen=True)
class Problem:
    """A matrix, its `model` in doubles, and the modes that are wanted by which `method`."""

    system: PolyMatrix
    model: RoundedModel
    request: Request
    method: str
    may_be_exact: bool
    """Whether the entries may be taken as they are, where the accuracy stands in the way."""
    chance: float | None = None
    """That of a wrong answer by probes. With 0 they are all unit vectors, and with None unused."""
    executor: Executor | None = None
    seeks_growth: bool = False
    """Whether the request stands in for the whole spectrum, and growth is searched for beyond."""

    @cached_property
    def untied(self) -> Untied:
        """The model without its multipliers, to which arguments from energy apply."""
        return untied(self.model)

    @cached_property
    def band(self) -> float:
        """The band of the request, or for a count the one that its undamped modes suggest."""
        model, count = self.untied.model, self.request.count
        if count is None:
            return self.request.band
        announce("estimating the band")
        return estimated_band(model, min(count, most_modes(model), model.size))

    @cached_property
    def blocks(self) -> Blocks:
        """The diagonal blocks, which the dense method takes one by one."""
        return Blocks(self.model)

    @cached_property
    def growth_guesses(self) -> list[complex]:
        """Eigenvalues that seem to grow, if those are sought."""
        return growth_guesses(self.model) if self.seeks_growth else []

    def is_met(self, covering: Covering | None) -> bool:
        """Tell whether a covering holds all that is wanted."""
        return covering is not None and self.request.is_met(covering, is_real=self.model.is_real)


class Outcome(NamedTuple):
    """The `covering` of an attempt, and the `obstacle` that it met if that falls short."""

    covering: Covering | None
    obstacle: str = ""
    is_exact: bool = False
    """Whether it holds only for the entries as they are."""
    chance: float = 0.0
    gaps: tuple[tuple[float, float], ...] | None = None
    """Given if the covering speaks of a window alone: the ranges of |s| that it leaves open."""
    runs: tuple[Run, ...] = ()
    """Where the dense method stands in each part of the matrix."""


class Search(NamedTuple):
    """The `best` outcome so far, the `method` that gave it, and a note on each of the attempts."""

    method: str = ""
    best: Outcome = Outcome(None)
    attempts: tuple[str, ...] = ()
    obstacles: tuple[str, ...] = ()
    """That of each attempt which fell short."""
    runs: tuple[Run, ...] = ()
    """Those of the last attempt, from which the next may go on."""
