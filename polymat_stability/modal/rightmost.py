"""Eigenvalues of a large model that seem to grow. None is proved, and some may be missed."""

from __future__ import annotations

import math

import numpy as np

from polymat._support.progress import announce
from polymat_stability.guesses.rightmost import growing_near
from polymat_stability.modal.model import RoundedModel

_OCTAVES_APART, _MOST_SHIFTS = 4, 8
_SHIFT = 757 / 1024
# Each guess will cost a factorisation and its probes.
_MOST_GUESSES = 12
# ARPACK's tolerance leaves the guesses this far from the truth, relative to their modulus.
_TOLERANCE = 1e-3
# The search seldom resolves the light damping of a structure, so it may take only seconds there.
_MOST_ORDER_OF_STRUCTURE = 10_000


def search_is_affordable(model: RoundedModel) -> bool:
    """Tell whether the search is worth its cost."""
    return len(model.terms) != 3 or model.order <= _MOST_ORDER_OF_STRUCTURE


def growth_guesses(model: RoundedModel) -> list[complex]:
    """Return the fastest growing ones; of a real model, one of each pair."""
    lowest, highest = float(model.scales[0]) - 4, float(model.scales[-1])
    count = min(math.ceil((highest - lowest) / _OCTAVES_APART) + 1, _MOST_SHIFTS)
    guesses: list[complex] = []
    for place, variable in enumerate(np.rint(np.linspace(lowest, highest, count)).astype(int)):
        announce(f"searching for growth, at shift {place + 1} of {count}")
        pencil = model.companion(int(variable))
        for scaled in growing_near(pencil.A, pencil.B, _SHIFT).tolist():
            # A lower shift has seen the small ones more sharply.
            is_resolved = not place or abs(scaled) > _SHIFT / 2**_OCTAVES_APART
            value = complex(scaled) * 2.0 ** int(variable)
            is_new = not any(is_near(value, x) for x in guesses)
            if is_resolved and is_new and (value.imag >= 0 or not model.is_real):
                guesses.append(value)
    return sorted(guesses, key=lambda x: -x.real)[:_MOST_GUESSES]


def is_near(guess: complex, value: complex) -> bool:
    """Tell whether a guess may stand for a value."""
    return abs(guess - value) <= _TOLERANCE * abs(guess)


def clearly_grows(guess: complex) -> bool:
    """Tell whether the error of a guess is too small to decide its side."""
    return guess.real > _TOLERANCE * abs(guess)
