"""Modes in words and in a table, with only the digits that their discs support."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

import numpy as np

from polymat_stability.inputs.arguments import require_integer
from polymat_stability.modal.mode import Mode

_SHORT_TABLE = 10
_MOTIONS = {"right": "grows", "undecided": "undecided", "left": "decays"}


class Account(NamedTuple):
    """What there is to tell. The fields are those of `Modes`."""

    modes: Sequence[Mode]
    verdict: str
    proved: bool
    reach: float
    below_hz: float | None
    accuracy: float
    reason: str
    growth_beyond: float
    rigid_bodies: int
    labels: Sequence[str] | None
    notes: Sequence[str]

    def sentence(self) -> str:
        """Return the verdict with its counts and its band."""
        if not self.proved:
            right = sum(x.multiplicity for x in self.modes if x.eigenvalue.real > 0)
            total = _counted(sum(x.multiplicity for x in self.modes), "computed eigenvalue")
            return f"not proved: {total}, {right} of them with a positive real part"
        counts = dict.fromkeys(_MOTIONS, 0)
        for mode in self.modes:
            counts[mode.side] += mode.multiplicity * (not mode.holds_zero)
        grow, unsure, decay = counts.values()
        parts = [self._worst(grow)] if grow else []
        parts += [self._at_zero(mode) for mode in self.modes if mode.holds_zero]
        band = "" if self.reach == math.inf and self.below_hz is None else f" below {self._band()}"
        if unsure:
            more = "other " * bool(parts)
            parts.append(
                f"{_counted(unsure, more + 'eigenvalue')}{band} "
                f"{'is' if unsure == 1 else 'are'} too near the axis to tell"
            )
            parts += [f"the other {decay} decay{'s' * (decay == 1)}"] * bool(decay)
        elif decay:
            which = "the other" if parts else "the" if decay <= 2 else "all"
            amount = "eigenvalue" if decay == 1 else f"{decay} eigenvalues"
            parts.append(f"{which} {amount}{band} decay{'s' * (decay == 1)}")
        else:
            parts.append(f"there is no {'other ' * bool(parts)}eigenvalue{band}")
        return f"{self.verdict}: {'; '.join(parts)} (proved)"

    def _band(self) -> str:
        hertz, fewest = self.reach / (2 * math.pi), 3
        if self.below_hz is not None and 2 * math.pi * self.below_hz <= self.reach:
            hertz, fewest = self.below_hz, 6
        # The count stays true if the edge is rounded down, but not past a mode that is listed.
        top = max((abs(x.eigenvalue) + x.radius for x in self.modes), default=0) / (2 * math.pi)
        for digits in range(fewest, 16):
            text = rounded(hertz, digits, up=False)
            if float(text) >= min(top, hertz):
                break
        return _in_hertz(hertz, text)

    def _worst(self, count: int) -> str:
        mode = self.ranked()[0]
        many = sum(x.multiplicity for x in self.ranked() if x.side == "right") > 1
        start = f"{_counted(count, 'eigenvalue')} grow{'s' * (count == 1)}{', the worst' * many}"
        if abs(mode.eigenvalue.imag) <= mode.radius:
            rate = supported(mode.eigenvalue.real, mode.radius, 3)
            if self.is_paired() and _is_single_on_real_axis(mode):
                return f"{start} without oscillating, at a rate of {rate}/s"
            hertz = _rounded_up((abs(mode.eigenvalue.imag) + mode.radius) / (2 * math.pi))
            return f"{start} at a rate of {rate}/s and a frequency below {hertz} Hz"
        hertz = supported(mode.frequency_hz, mode.radius / (2 * math.pi), 3)
        frequency = hertz + " Hz" if "±" in hertz else _in_hertz(mode.frequency_hz, hertz)
        return f"{start} at {frequency} with log decrement {_log_decrement(mode, 3)}"

    def _at_zero(self, mode: Mode) -> str:
        if not self.rigid_bodies:
            return f"{_counted(mode.multiplicity, 'eigenvalue')} within {_above(mode)} of 0"
        bodies = _counted(self.rigid_bodies, "rigid-body mode")
        is_plain = self.rigid_bodies == mode.multiplicity
        return bodies if is_plain else f"{bodies} ({mode.multiplicity} eigenvalues at 0)"

    def is_paired(self) -> bool:
        """Tell whether each mode has its conjugate in the list."""
        centres = {mode.eigenvalue for mode in self.modes}
        return all(centre.conjugate() in centres for centre in centres)

    def ranked(self) -> list[Mode]:
        """Return one mode of each pair: growing ones, undecided ones, then the least damped."""
        is_paired = self.is_paired()

        def urgency(mode: Mode) -> tuple[int, float, float]:
            is_blurred = self.proved and mode.side == "undecided"
            # Three digits, so that equally damped modes stay in the order of their frequency.
            ratio = 0.0 if is_blurred or not mode.eigenvalue else float(f"{mode.damping_ratio:.3g}")
            rate = mode.eigenvalue.real if mode.side == "right" else 0.0
            return list(_MOTIONS).index(mode.side), ratio, -rate

        return sorted(
            (mode for mode in self.modes if mode.eigenvalue.imag >= 0 or not is_paired), key=urgency
        )

    def remarks(self) -> list[str]:
        """Return the lines under the table."""
        lines = [self.reason] * bool(self.reason)
        if self.proved:
            lines.append(f"valid for all entries within a relative {self.accuracy:g}")
        growing = [mode for mode in self.modes if mode.side == "right"]
        if growing:
            # Radii grow in proportion to the accuracy, once that exceeds the rounding.
            margin = max(mode.eigenvalue.real / mode.radius for mode in growing)
            limit = min(max(self.accuracy, 2e-15) * margin, 0.5)
            lines[-1] += f"; growth would no longer be proved at roughly {limit:.0e}"
            lines[-1] += ", so check how many digits the entries have" * (limit < 1e-5)
        if self.proved and self.reach < math.inf:
            lines.append(self._beyond())
        return [*lines, *(f"note: {note}" for note in self.notes)]

    def _beyond(self) -> str:
        if self.growth_beyond == math.inf:
            return "nothing is proved of the eigenvalues beyond"
        if self.growth_beyond <= 0:
            return "no eigenvalue beyond grows"
        return f"the eigenvalues beyond have real parts below {_rounded_up(self.growth_beyond)}"


def _is_single_on_real_axis(mode: Mode) -> bool:
    """Tell whether the disc is its own mirror image, and has no room for a conjugate pair."""
    return not mode.eigenvalue.imag and mode.multiplicity == 1


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _in_hertz(hertz: float, digits: str) -> str:
    precision = max(len(digits), 6)
    for prefix, factor in ("M", 1e6), ("k", 1e3):
        if factor <= hertz < 1e9:
            return f"{float(digits) / factor:.{precision}g} {prefix}Hz"
    return f"{float(digits):.{precision}g} Hz"


def rounded(value: float, digits: int, *, up: bool) -> str:
    """Return that many digits, rounded towards inf or towards −inf."""
    context = Context(prec=digits, rounding=ROUND_CEILING if up else ROUND_FLOOR)
    return f"{float(context.create_decimal(repr(float(value)))):.{digits}g}"


def _rounded_up(value: float) -> str:
    return rounded(value, 1, up=True)


def _above(mode: Mode) -> str:
    return _rounded_up(abs(mode.eigenvalue) + mode.radius)


def supported(value: float, error: float, most: int) -> str:
    """Return up to `most` digits, of which the last is within one of the truth, or a bound."""
    if not math.isfinite(abs(value) + 2 * error):
        return "-"
    leading = math.floor(math.log10(abs(value))) if value else -400
    last = math.ceil(math.log10(2 * error)) if error else -400
    digits = min(leading - last + 1, most)
    if digits < 1:
        return f"0 ± {_rounded_up(abs(value) + error)}" if value or error else "0"
    return f"{value:#.{digits}g}".replace(".e", "e").removesuffix(".")


def _log_decrement(mode: Mode, most: int) -> str:
    real, imag = abs(mode.eigenvalue.real), abs(mode.eigenvalue.imag)
    radius = mode.radius if mode.radius < math.inf else 0.0
    if imag <= radius:
        return "-"
    # The largest change of the quotient in a square around the disc.
    error = 2 * math.pi * radius * (1 + real / imag) / (imag - radius)
    return supported(mode.log_decrement, error, most)


def largest_entries(mode: Mode, labels: Sequence[str] | None, count: int) -> list[int | str]:
    """Return the labels, or else the indices, of the unknowns that move most."""
    moduli = abs(mode.shape)
    chosen = np.argsort(-moduli, kind="stable")[:count].tolist()
    return [index if labels is None else labels[index] for index in chosen if moduli[index] > 1e-8]


def _cells(account: Account, rows: int | None) -> tuple[list[list[str]], int]:
    """Return the header and the rows, and the number of modes that are left out."""
    ranked, is_paired = account.ranked(), account.is_paired()
    table = [["mode", "frequency (Hz)", "damping ratio", "log decrement", "Re s", "largest at"]]
    for mode in ranked[: None if rows is None else require_integer(rows, "the number of rows")]:
        value, radius = mode.eigenvalue, mode.radius if account.proved else 0.0
        motion = _MOTIONS[mode.side] if account.proved else "computed"
        # The ratio is the sine of an angle, which the disc changes by at most this.
        angle = math.inf if abs(value) <= radius else radius / (abs(value) - radius)
        hertz = math.copysign(mode.frequency_hz, 1 if is_paired else value.imag)
        is_real = is_paired and _is_single_on_real_axis(mode)
        table.append(
            [
                ("at zero" if mode.holds_zero else motion)
                + f" ×{mode.multiplicity}" * (mode.multiplicity > 1),
                "0" if is_real else supported(hertz, radius / (2 * math.pi), 6),
                supported(mode.damping_ratio, angle, 3),
                _log_decrement(mode, 3),
                supported(value.real, radius, 4),
                "".join(map(str, largest_entries(mode, account.labels, 1))),
            ]
        )
    if account.labels is None:
        table = [row[:-1] for row in table]
    return table, len(ranked) - len(table) + 1


def _rest(count: int) -> list[str]:
    return [f"… and {count} more, none of them worse"] * bool(count)


def text_table(account: Account, rows: int | None) -> str:
    """Return aligned columns."""
    table, left_out = _cells(account, rows)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if k in (0, 5) else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in table
    ]
    return "\n".join([*lines, *_rest(left_out)])


def as_text(account: Account) -> str:
    """Return the sentence, a short table and the remarks."""
    table = [text_table(account, _SHORT_TABLE)] if account.modes else []
    return "\n".join([account.sentence(), *table, *account.remarks()])


def as_html(account: Account) -> str:
    """Return the same for a notebook. Labels are users' text, and are escaped like all else."""

    def tagged(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    (header, *rows), left_out = _cells(account, 2 * _SHORT_TABLE)
    body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in rows)
    table = f"<table><tr>{tagged('th', header)}</tr>{body}</table>" * bool(rows)
    remarks = tagged("p", [*_rest(left_out), *account.remarks()])
    return f"<div><p>{tagged('b', [account.sentence()])}</p>{table}{remarks}</div>"
