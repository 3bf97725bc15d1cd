"""What the modes say about a model whose exact counts are about rounding noise, or slow to get."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from polymat import LimitError, PolymatError, PolyMatrix
from polymat._support.advice import call
from polymat._support.notes import note, warn
from polymat_stability.counting.costs import Costs, duration
from polymat_stability.inputs.matrices import least_order
from polymat_stability.modal.blocks import Blocks
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.search import find_modes
from polymat_stability.verdict import Inertia

# Up to the first order the whole spectrum takes a few seconds. Beyond it the lowest modes are read.
_QUICK_ORDER, _SLOW_ORDER = 1000, 2500
_LOWEST = 20


def use_modes() -> str:
    """Name `modes` for the present reader."""
    return call("modes", "polymat_stability.modes(F)")


@note
def long_count(seconds: float, summary: str | None, answers: bool = True) -> str:
    advice = f"For which modes decay or grow, {use_modes()} is much quicker"
    lead = "It reads:" if answers else "The lowest modes alone do not answer this, and are"
    found = "" if summary is None else f". {lead} {summary}"
    return f"counting all eigenvalues may take {duration(seconds)}. {advice}{found}"


@note
def out_of_reach(
    size: int, declined: tuple[tuple[str, str], ...], seconds: float | None, summary: str = ""
) -> str:
    reasons = "; ".join(f"{route}: {why}" for route, why in declined)
    cost = "not fit in memory" if seconds is None else f"take {duration(seconds)}"
    advice = f"Use {use_modes()}, which tells of each mode that it lists whether it grows"
    if summary:
        advice = f"{use_modes()} lists the whole spectrum, and reads: {summary}"
    return (
        f"no quick proof counts all eigenvalues of these {size:,} coupled unknowns ({reasons}), "
        f"and the exact count would {cost}. {advice}"
    )


class LongCountWarning(UserWarning):
    """An exact count or a set of intervals is about to take over ten seconds or so."""


class ModalSummary(NamedTuple):
    """The `summary` of the modes. Of so many `listed` eigenvalues, those `growing` are proved to.

    The others have a real part of at most `hidden_growth`. The verdict `answers` for the whole
    spectrum, unless it is that of a band which may have growth beyond it.
    """

    summary: str
    listed: int
    growing: int
    hidden_growth: float
    answers: bool = True

    def lines(self, counts: Inertia | None) -> list[str]:
        """Return the summary, and what it says of the eigenvalues that are counted on the right."""
        lines = [f"modes: {self.summary}"]
        if counts is None:
            return lines
        # Any eigenvalue that is not listed could be one of those on the right.
        unlisted = sum(counts) - self.listed
        if (noise := counts.right - self.growing - unlisted) > 0:
            which = "the" if noise == counts.right else f"{noise} of the"
            if unlisted > 0 and noise != counts.right:
                which = f"at least {which}"
            noun = "eigenvalues" if counts.right > 1 else "eigenvalue"
            verb, pronoun = ("lies", "it") if noise == 1 else ("lie", "them")
            lines.append(
                f"{which} {noun} on the right {verb} within rounding of the axis, with a real part "
                f"below {self.hidden_growth * 1.06:.1e}: rounding of the entries may have put "
                f"{pronoun} there"
            )
        return lines


def _whole_spectrum_is_quick(matrix: PolyMatrix) -> bool:
    if least_order(matrix) <= _QUICK_ORDER:
        return True
    try:
        model = RoundedModel.of(matrix, 0.0)
    except PolymatError:
        return False
    return not model.has_empty_determinant() and Blocks(model).order <= _QUICK_ORDER


def summarise_modes(matrix: PolyMatrix, *, may_wait: bool = False) -> ModalSummary | None:
    """Return the summary if it is proved and takes seconds, or with `may_wait` up to a minute."""
    costs = Costs(matrix)
    if may_wait:
        is_affordable = matrix.is_sparse or costs.order <= _SLOW_ORDER
    else:
        is_affordable = matrix.is_sparse and not costs.is_large_and_sparse
    is_quick = _whole_spectrum_is_quick(matrix)
    if not (is_quick or is_affordable):
        return None
    try:
        found = find_modes(matrix, scope={}, count=None if is_quick else _LOWEST)
    except PolymatError:
        return None
    if not found.proved:
        return None
    undecided = [mode.growth[1] for mode in found if mode.side == "undecided" and not mode.grows]
    return ModalSummary(
        found.summary,
        sum(mode.multiplicity for mode in found),
        sum(mode.multiplicity for mode in found if mode.grows),
        max(undecided, default=0.0),
        answers=found.verdict == "growing" or found.growth_beyond <= 0,
    )


class WaitWarner:
    """Warns that a count will be long, with the summary of the matrix if one is given."""

    def __init__(self, matrix: PolyMatrix | None = None) -> None:
        self.matrix, self.announced = matrix, 0.0

    @cached_property
    def modal_summary(self) -> ModalSummary | None:
        """The summary, which the report may want again."""
        return None if self.matrix is None else summarise_modes(self.matrix, may_wait=True)

    @contextmanager
    def explaining_refusal(self) -> Iterator[None]:
        """Add to the error for a count that is out of reach what the modes prove in seconds."""
        try:
            yield
        except LimitError as refusal:
            if self.matrix is None or not out_of_reach.matches(refusal):
                raise
            if _whole_spectrum_is_quick(self.matrix) and self.modal_summary:
                fields = refusal.args[0].fields | {"summary": self.modal_summary.summary}
                raise LimitError(out_of_reach(**fields)) from None
            raise

    def __call__(self, seconds: float) -> None:
        """Warn of a step of so many seconds, unless one of a like length was announced."""
        if seconds < 10 * self.announced:
            return
        self.announced = seconds
        found = self.modal_summary
        summary, answers = (None, False) if found is None else (found.summary, found.answers)
        warn(long_count(seconds, summary, answers), LongCountWarning)
