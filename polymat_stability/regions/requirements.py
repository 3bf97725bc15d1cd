"""What a question asks of the eigenvalues: a region, and which may lie on its edge or outside."""

from __future__ import annotations

import re
from typing import NamedTuple

from polymat import InvalidInputError
from polymat._support.advice import argument
from polymat_stability.inputs.arguments import require_integer
from polymat_stability.regions.shapes import Region, as_region
from polymat_stability.verdict import Inertia

EDGES = ("none", "simple", "any")
"""Which eigenvalues may lie on the edge: none, the semisimple ones, or all."""

_CLOSED = re.compile("([<>])=|[≤≥]")
_STRICT = {"≤": "<", "≥": ">"}


class Requirement(NamedTuple):
    """Exactly so many finite eigenvalues lie `outside` the closure of an open `region`."""

    region: Region
    edge: str = "none"
    outside: int = 0

    @property
    def is_plain(self) -> bool:
        """Whether all eigenvalues must lie in the open region."""
        return self.edge == "none" and not self.outside

    def allows(self, counts: Inertia) -> bool:
        """Judge the counts inside, outside and on the edge, which do not show Jordan blocks."""
        return counts.right == self.outside and not (counts.axis and self.edge == "none")

    def needs_semisimple(self, counts: Inertia) -> bool:
        """Tell whether the Jordan blocks on the edge are left to decide."""
        return self.edge == "simple" and counts.axis > 1 and self.allows(counts)

    def __str__(self) -> str:
        text = str(self.region)
        if self.edge != "none":
            text = re.sub("[<>]", r"\g<0>=", text)
        if self.edge == "simple":
            text += ", semisimple on the edge"
        if self.outside:
            text += f", with exactly {self.outside} outside"
        return text


def as_requirement(region: Region | str, edge: str | None = None, outside: int = 0) -> Requirement:
    """Check the arguments of a question. Text with <= or >= allows eigenvalues on the edge."""
    is_closed = isinstance(region, str) and bool(_CLOSED.search(region))
    if edge is not None and not (isinstance(edge, str) and edge in EDGES):
        raise InvalidInputError(f"{argument('edge')} takes none, simple or any, not {edge!r:.40}")
    if is_closed and edge == "none":
        raise InvalidInputError(
            f"the region holds its edge, which {argument('edge', edge)} forbids: leave out one"
        )
    if isinstance(region, str):
        region = _CLOSED.sub(lambda sign: sign[1] or _STRICT[sign[0]], region)
    edge = edge or ("any" if is_closed else "none")
    return Requirement(as_region(region), edge, require_integer(outside, "outside"))
