"""Numbers with only the digits that their bounds support."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from polymat_stability.modal.mode import Mode


def rounded(value: float, digits: int, *, up: bool) -> str:
    """Return that many digits, rounded towards inf or towards −inf."""
    context = Context(prec=digits, rounding=ROUND_CEILING if up else ROUND_FLOOR)
    number = float(context.create_decimal(repr(float(value))))
    return f"{number:.{max(digits, 4)}g}"


def rounded_up(value: float) -> str:
    """Return an upper bound with one digit."""
    return rounded(value, 1, up=True)


def supported(value: float, error: float, most: int) -> str:
    """Return up to `most` digits, of which the last is within one of the truth, or else bounds."""
    if not math.isfinite(abs(value) + 2 * error):
        return "-"
    leading = math.floor(math.log10(abs(value))) if value else -400
    last = math.ceil(math.log10(2 * error)) if error else -400
    digits = min(leading - last + 1, most)
    # A number such as 67 or 670 would otherwise need an exponent to show its few digits.
    if digits > 1 and not digits <= leading <= 2:
        return f"{value:#.{digits}g}".replace(".e", "e").removesuffix(".")
    if abs(value) > error:
        return _between(value - error, value + error, max(digits + 1, 2))
    return f"0 ± {rounded_up(abs(value) + error)}" if value or error else "0"


def _between(low: float, high: float, digits: int = 2) -> str:
    """Round outwards."""
    return f"{rounded(low, digits, up=False)} to {rounded(high, digits, up=True)}"


def _radius(mode: Mode) -> float:
    """A mode without a proof is shown as it was computed."""
    return mode.radius if mode.radius < math.inf else 0.0


def real_part(mode: Mode, most: int) -> str:
    """Return Re s, or for a cluster that grows the bounds on its largest real part."""
    if mode.grows and mode.side != "right":
        return _between(*mode.growth)
    return supported(mode.eigenvalue.real, _radius(mode), most)


def frequency(mode: Mode, most: int, *, is_signed: bool) -> str:
    """Return the frequency in Hz."""
    hertz = mode.eigenvalue.imag / (2 * math.pi) if is_signed else mode.frequency_hz
    return supported(hertz, _radius(mode) / (2 * math.pi), most)


def damping_ratio(mode: Mode, most: int) -> str:
    """Return −Re s / |s|."""
    value, radius = mode.eigenvalue, _radius(mode)
    if abs(value) <= radius:
        return "-"
    # The ratio is the sine of an angle, which the disc changes by at most this.
    error = radius / (abs(value) - radius)
    if mode.side == "undecided" or error < abs(mode.damping_ratio) / 4:
        return supported(mode.damping_ratio, error, most)
    real, modulus = abs(value.real), abs(value)
    least = (real - radius) / (modulus + radius)
    return _decided(mode, least, min((real + radius) / (modulus - radius), 1))


def log_decrement(mode: Mode, most: int) -> str:
    """Return −2π Re s / |Im s|."""
    real, imag, radius = abs(mode.eigenvalue.real), abs(mode.eigenvalue.imag), _radius(mode)
    if imag <= radius:
        return "-"
    # The largest change of the quotient in a square around the disc.
    error = 2 * math.pi * radius * (1 + real / imag) / (imag - radius)
    if mode.side == "undecided" or error < abs(mode.log_decrement) / 4:
        return supported(mode.log_decrement, error, most)
    least, most_damped = (real - radius) / (imag + radius), (real + radius) / (imag - radius)
    return _decided(mode, 2 * math.pi * least, 2 * math.pi * most_damped)


def _decided(mode: Mode, least: float, most: float) -> str:
    """Give bounds on the modulus of a measure of damping the sign that is proved."""
    if not math.isfinite(most):
        return "-"
    low, high = (least, most) if mode.side == "left" else (-most, -least)
    return _between(low, high)


def with_hertz(digits: str) -> str:
    """Add the unit to a frequency, and to a single number its prefix."""
    if " " in digits or digits == "-":
        return f"{digits} Hz"
    hertz, precision = float(digits), max(len(digits), 6)
    for prefix, factor in ("M", 1e6), ("k", 1e3):
        if factor <= abs(hertz) < 1e9:
            return f"{hertz / factor:.{precision}g} {prefix}Hz"
    return f"{hertz:.{precision}g} Hz"
