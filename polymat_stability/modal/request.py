"""Which modes are wanted: those in a band or a window, the lowest few, or all."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from polymat import InputTypeError, InvalidInputError
from polymat._support.advice import argument
from polymat_stability.inputs.arguments import require_integer
from polymat_stability.modal.covering import Covering, Enclosure
from polymat_stability.verified.window import Window

DEFAULT_ACCURACY = 2e-14
"""A hundred units in the last place. Exported stiffness matrices are off by tens of them."""


DEFAULT_CHANCE = 1e-30
"""The most that the chance of a wrong certificate ever is."""


@dataclass(frozen=True)
class Request:
    """The eigenvalues with a modulus below `band`, or those of the lowest `count` modes."""

    band: float = math.inf
    count: int | None = None
    is_second_order: bool = False
    """Each mode then has two eigenvalues, also a rigid-body or an overdamped one."""
    window: Window | None = None
    """The part of the band that is wanted, unless that is all of it."""

    @staticmethod
    def of(
        below_hz: Any = None, count: Any = None, above_hz: Any = None, damping_below: Any = None
    ) -> Request:
        """Check the arguments of `modes`."""
        is_window = above_hz is not None or damping_below is not None
        if count is not None:
            if below_hz is not None or is_window:
                raise InvalidInputError(
                    f"give a {'window' if is_window else 'band'} ({argument('below_hz')}) or a "
                    "count of modes, not both"
                )
            return Request(count=require_integer(count, "the count of modes", 1))
        band = math.inf if below_hz is None else 2 * math.pi * real_number(below_hz, "the band")
        if below_hz is not None and not 0 < band < math.inf:
            raise InvalidInputError(
                f"the band must be a positive, finite frequency in Hz, not {below_hz}"
            )
        return Request(band, window=_window(above_hz, band, damping_below) if is_window else None)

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

    def may_hold(self, disc: Enclosure) -> bool:
        """Tell whether a disc may meet the window, if there is one."""
        return self.window is None or bool(self.window.may_meet(np.array(disc.centre), disc.radius))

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


def _window(above_hz: Any, band: float, damping_below: Any) -> Window | None:
    low = 0.0 if above_hz is None else 2 * math.pi * real_number(above_hz, "the lower frequency")
    if not 0 <= low < band:
        raise InvalidInputError(
            f"{argument('above_hz')} must be a finite frequency in Hz, from 0 to less than "
            f"{argument('below_hz')}, not {above_hz}"
        )
    if damping_below is None:
        return Window(low, band) if low else None
    damping = real_number(damping_below, "the damping ratio")
    if not 0 <= damping <= 1:
        raise InvalidInputError(
            f"{argument('damping_below')} is a damping ratio from 0 to 1, such as 0.05 for 5%, "
            f"not {damping_below}"
        )
    return Window(low, band, damping)


def require_chance(chance: Any) -> float:
    """Return the chance of error that a certificate may have."""
    value = real_number(chance, "the chance")
    if not 0 <= value < 1:
        raise InvalidInputError(
            f"{argument('chance')} is a probability below 1, or 0 for a proof, not {chance}"
        )
    return min(value, DEFAULT_CHANCE)
