"""Which modes are wanted: those in a band, the lowest few, or all."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from polymat import InputTypeError, InvalidInputError
from polymat_stability.inputs.arguments import require_integer
from polymat_stability.modal.covering import Covering, Enclosure

DEFAULT_ACCURACY = 2e-14
"""A hundred units in the last place. Exported stiffness matrices are off by tens of them."""


@dataclass(frozen=True)
class Request:
    """The eigenvalues with a modulus below `band`, or those of the lowest `count` modes."""

    band: float = math.inf
    count: int | None = None
    is_second_order: bool = False
    """Each mode then has two eigenvalues, also a rigid-body or an overdamped one."""

    @staticmethod
    def of(below_hz: Any, count: Any) -> Request:
        """Check the arguments of `modes`."""
        if below_hz is not None and count is not None:
            raise InvalidInputError("give a band (below_hz) or a count of modes, not both")
        if count is not None:
            return Request(count=require_integer(count, "the count of modes", 1))
        if below_hz is None:
            return Request()
        band = 2 * math.pi * real_number(below_hz, "the band")
        if not 0 < band < math.inf:
            raise InvalidInputError(
                f"the band must be a positive, finite frequency in Hz, not {below_hz}"
            )
        return Request(band)

    @property
    def is_everything(self) -> bool:
        """Whether the whole spectrum is wanted."""
        return self.band == math.inf and self.count is None

    def extent(self, enclosures: Sequence[Enclosure], *, is_real: bool) -> float:
        """Return the modulus up to which discs are wanted. A conjugate pair is one mode."""
        if self.count is None:
            return self.band
        seen = 0
        for disc in enclosures:
            is_counted = self.is_second_order or disc.centre.imag >= 0 or not is_real
            seen += disc.multiplicity * is_counted
            if seen >= self.count * (1 + self.is_second_order):
                return disc.farthest
        return math.inf

    def is_met(self, covering: Covering, *, is_real: bool) -> bool:
        """Tell whether all that is wanted lies below the reach."""
        return self.extent(covering.enclosures, is_real=is_real) <= covering.reach


def real_number(value: Any, name: str) -> float:
    """Return an argument as a float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputTypeError(f"{name} must be a real number, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        return math.inf
