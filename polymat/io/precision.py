"""Tells how far the numbers of a file were rounded: to few digits, or to single precision.

Rounding can make a rigid-body mode grow, so a statement about modes must allow for it.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from polymat.fields import Array
from polymat.fields.gaussian import GaussianRational
from polymat.io.contents import Dense
from polymat.io.listings import Listing

_SAMPLE = 200


class Rounding(NamedTuple):
    """A bound on the relative error of each number, and what the numbers have."""

    accuracy: float
    cause: str

    def note(self) -> str:
        """Return what a report says of it."""
        figure = np.format_float_scientific(self.accuracy, trim="-", exp_digits=1)
        return f"the numbers have only {self.cause}: for modes, give --accuracy {figure}"


_SINGLE, _HALF = Rounding(6e-8, "single precision"), Rounding(5e-4, "half precision")
_OF_TYPE = {"e": _HALF, "f": _SINGLE, "F": _SINGLE}


def coarsest_rounding(coefficients: Iterable[Any]) -> Rounding | None:
    """Return the rounding of the least accurate coefficient, or None if all may be doubles."""
    return max((x for value in coefficients for x in _roundings(value)), default=None)


def _roundings(value: Any) -> Iterator[Rounding]:
    if isinstance(value, Listing):
        numbers = value.values
        if value.is_single and numbers.size:
            yield _SINGLE
    elif isinstance(value, Dense):
        numbers = value.entries[value.entries != 0]
    elif isinstance(value, np.ndarray):
        numbers = value[value != 0]
    elif hasattr(value, "tocoo"):
        numbers = value.tocoo().data
    else:
        return
    sample = _sample(numbers)
    # Numbers such as 3 and 0.25, which leave half of their bits unused, were not rounded.
    if numbers.dtype.char in _OF_TYPE and _exceed(sample, np.finfo(numbers.dtype).nmant // 2).any():
        yield _OF_TYPE[numbers.dtype.char]
    lengths = [len(np.format_float_scientific(x).partition("e")[0]) - 1 for x in sample]
    # Doubles that were singles once. Round numbers, and whole ones below 2^24, are so by chance.
    with np.errstate(over="ignore", under="ignore"):
        fit_singles = (sample.astype(np.float32) == sample).all()
    is_telling = _exceed(sample, 20) & ((sample % 1 > 0) | (sample > 2**24))
    if fit_singles and (is_telling & (np.array(lengths) >= 8)).sum() >= 3:
        yield _SINGLE
    # A few short numbers are more likely meant as they stand.
    digits = max(lengths, default=0)
    is_text = isinstance(value, (Listing, Dense))
    if is_text and 6 <= digits <= 14 and lengths.count(digits) >= (10 if digits < 8 else 3):
        yield Rounding(float(f"5e-{digits}"), f"{digits} digits")


def _exceed(sizes: Array, bits: int) -> Array:
    """Tell which numbers have more significant bits than that."""
    return np.asarray(np.frexp(sizes)[0] * 2**bits % 1 > 0)


def _sample(numbers: Array) -> Array:
    """Return the different sizes of some real and imaginary parts. Integers are not rounded."""
    if numbers.size > _SAMPLE:  # even steps could meet the same few entries of a regular mesh
        numbers = numbers[np.random.default_rng(0).integers(numbers.size, size=_SAMPLE)]
    if numbers.dtype.kind == "O":
        exact = map(GaussianRational.of, numbers)
        parts = [part for x in exact for part in (x.real, x.imag) if abs(part) < 10**300]
        numbers = np.array(parts if any(x.denominator > 1 for x in parts) else [], float)
    if numbers.dtype.kind not in "fc":
        return np.zeros(0)
    with np.errstate(over="ignore"):
        sizes = np.abs(np.append(numbers.real, numbers.imag)).astype(float)
    return np.unique(sizes[(sizes > 0) & (sizes < np.inf)])
