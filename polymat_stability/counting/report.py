"""The result of an analysis."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from polymat import PolyMatrix
from polymat._support.advice import argument, call
from polymat._support.notes import note
from polymat_stability.counting.explanation import (
    describe_criterion,
    describe_degrees,
    describe_moments,
)
from polymat_stability.counting.modal_summary import ModalSummary, summarise_modes, use_modes
from polymat_stability.inputs.systems import POLES
from polymat_stability.verdict import Inertia, by_blocks


@note
def robust_counts(rounded: str = "entries") -> str:
    return f"robust: the counts hold for all values within rounding of the {rounded}"


@note
def not_robust(*, see_modes: bool = False) -> str:
    return (
        "not robust: the counts are proved for these doubles exactly, but not for all values "
        "within their rounding. If the entries stand for decimals, give them as text or use "
        f"{call('to_exact', 'F.to_exact(decimal=True)')}. If rounding may have made a singular "
        f"leading coefficient nonsingular, pass {argument('tol')}"
        + (f". See also {use_modes()}" if see_modes else "")
    )


class RobustnessWarning(UserWarning):
    """An answer holds for the given doubles, and may fail for values within their rounding."""


@dataclass(frozen=True, kw_only=True)
class Report:
    """What `analyze` found.

    Attributes
    ----------
    stable : bool
        Every finite eigenvalue has a negative real part.
    inertia : Inertia or None
        None only where a criterion of your own gave none.
    infinite : int
        The multiplicity of the eigenvalue at infinity: size × degree − deg det.
    method : str
        The route that gave the answer. Where diagonal blocks took their own, the largest one's.
    proved : bool
        False if the caller passed `tol`, or a criterion that does not vouch for its answer.
    robust : bool or None
        For float input, whether the counts are proved for all values within one unit in the last
        place of each nonzero entry. None for exact input.
    reason : str
        What settled the answer.
    declined : tuple of (str, str)
        The routes that were tried before, each with the condition that failed.
    deflation : str or None
        With `tol`, what was treated as zero.
    matrix : PolyMatrix
    subject : str or None
        For a transfer matrix or a system, what the eigenvalues of `matrix` stand for.
    region : {"left", "disc"}
        The unit disc is that of a system with a sampling time. `stable` then says that all poles
        lie inside it, and `inertia` counts those inside, outside and on the circle.
    notes : tuple of str
        What about the input may not be as it was meant.
    """

    stable: bool
    inertia: Inertia | None
    infinite: int
    method: str
    proved: bool
    robust: bool | None
    reason: str = field(repr=False)
    declined: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    deflation: str | None = field(default=None, repr=False)
    matrix: PolyMatrix = field(repr=False)
    subject: str | None = field(default=None, repr=False)
    region: str = field(default="left", repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __bool__(self) -> bool:
        """Return `stable`, so that ``if analyze(F)`` cannot pass an unstable system."""
        return self.stable

    @cached_property
    def _modal_summary(self) -> ModalSummary | None:
        """Only who prints the report pays for the modes."""
        return summarise_modes(self.matrix)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_modal_summary"}

    def _mode_lines(self) -> list[str]:
        if self.region != "left" or self.matrix.field.is_exact:
            return []
        if self._modal_summary is None:
            return [f"for what holds within rounding, see {use_modes()}"]
        return self._modal_summary.lines(self.inertia)

    def __str__(self) -> str:
        verdict = "stable" if self.stable else "not stable"
        lines = [f"{verdict}, by {self.method} ({'proved' if self.proved else 'not proved'})"]
        if self.subject is not None:
            where = "left half-plane" if self.region == "left" else "unit disc (discrete time)"
            lines.append(f"judged by {self.subject}, in the {where}")
        if self.inertia is not None and self.region == "disc":
            lines.append(
                "eigenvalues: {} inside, {} outside, {} on the circle".format(*self.inertia)
            )
        elif self.inertia is not None:
            left, right, axis = self.inertia
            lines.append(
                f"eigenvalues: {left} left, {right} right, {axis} on the axis, "
                f"{self.infinite} infinite"
            )
        if self.deflation is not None:
            lines.append(self.deflation)
        elif self.robust:
            # Other numerators could change what cancels.
            rounded = "denominators" if self.subject == POLES else "entries"
            lines.append(robust_counts(rounded))
        elif self.robust is not None and self.proved:
            lines += [*self._mode_lines(), not_robust()]
        return "\n".join([*lines, *(f"note: {item}" for item in self.notes)])

    def explain(self) -> str:
        """Return the report with the work behind it, as text.

        It gives the degrees; then F_d, F_s, the Markov parameters, H0 and H1, or why the paper's
        criterion does not apply; then the moments, if they gave the answer; then what each route
        found. Large matrices are shortened.
        """
        routes = [f"{name} declined: {why}" for name, why in self.declined if name != "hankel"]
        routes.append(f"{self.method} answered" + (f": {self.reason}" if self.reason else ""))
        if self.region == "disc":
            mapped = "s = (1 + z)/(1 - z) maps the disc onto the left half-plane of z. There:"
            return "\n\n".join([str(self), "\n".join([mapped, *routes])])
        is_whole = self.deflation is None and not by_blocks.matches(self.reason)
        was_used = self.method == "hankel" and is_whole
        criterion = describe_criterion(self.matrix, was_used=was_used)
        if self.method == "moments" and self.deflation is None:
            criterion += "\n\n" + describe_moments(self.matrix)
        return "\n\n".join([str(self), describe_degrees(self.matrix), criterion, "\n".join(routes)])

    def to_dict(self) -> dict[str, Any]:
        """Return the six fields of the command's JSON, as plain values.

        For a transfer matrix or a system, `subject` and `region` are added.
        """
        added = {} if self.subject is None else {"subject": self.subject, "region": self.region}
        return {
            "stable": self.stable,
            "inertia": None if self.inertia is None else self.inertia._asdict(),
            "infinite": self.infinite,
            "method": self.method,
            "proved": self.proved,
            "robust": self.robust,
            **added,
        }
