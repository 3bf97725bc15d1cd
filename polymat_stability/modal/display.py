"""A result as text and as HTML: its leading lines, a table of modes, and remarks."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence

import numpy as np

from polymat._support.advice import argument
from polymat_stability.inputs.arguments import require_integer
from polymat_stability.modal import digits
from polymat_stability.modal.account import Account
from polymat_stability.modal.mode import Mode
from polymat_stability.modal.sentences import judgements, summary

SHORT_TABLE = 10
_MOTIONS = {"right": "grows", "undecided": "undecided", "left": "decays"}


def largest_entries(mode: Mode, labels: Sequence[str] | None, count: int) -> list[int | str]:
    """Return the labels, or else the indices, of the unknowns that move most."""
    moduli = abs(mode.shape)
    chosen = np.argsort(-moduli, kind="stable")[:count].tolist()
    return [index if labels is None else labels[index] for index in chosen if moduli[index] > 1e-8]


def leading_participants(
    mode: Mode, labels: Sequence[str] | None, count: int
) -> list[tuple[int | str, float]]:
    """Return the unknowns that take part most in a mode of a first-order model, with their shares.

    The entries of its shape are angles, speeds and voltages, whose sizes cannot be compared.
    """
    if not is_first_order(mode):
        return []
    shares = abs(mode.participation)
    # An angle and its speed have equal shares, which rounding should not reorder.
    order = np.argsort(-shares.round(6), kind="stable")[:count].tolist()
    chosen = (k for k in order if shares[k] >= 0.005)
    return [(k if labels is None else labels[k], float(shares[k])) for k in chosen]


def is_first_order(mode: Mode) -> bool:
    """Tell whether a mode is known to belong to a matrix of degree 1."""
    return mode._system is not None and mode._system.degree == 1


def _motion(account: Account, mode: Mode) -> str:
    if mode.grows and mode.side != "right":
        return f"≥1 of {mode.multiplicity} grows"
    motion = _MOTIONS[mode.side] if account.has_discs else "computed"
    return motion if mode.multiplicity == 1 else f"{motion} ×{mode.multiplicity}"


def _cells(account: Account, rows: int | None) -> tuple[list[list[str]], list[str]]:
    """Return the header and the rows, and a line on the modes that are left out."""
    ranked, is_signed = account.ranked(account.modes), not account.is_paired
    table = [["mode", "frequency (Hz)", "damping ratio", "log decrement", "Re s", "largest at"]]
    for mode in ranked[: None if rows is None else require_integer(rows, "the number of rows")]:
        table.append(
            [
                _motion(account, mode),
                "0" if account.is_real(mode) else digits.frequency(mode, 6, is_signed=is_signed),
                digits.damping_ratio(mode, 3),
                digits.log_decrement(mode, 3),
                digits.real_part(mode, 4),
                "".join(map(str, largest_entries(mode, account.labels, 1))),
            ]
        )
    if account.labels is None:
        table = [row[:-1] for row in table]
    elif any(map(is_first_order, ranked)):
        table[0].append("participation")
        for row, mode in zip(table[1:], ranked, strict=False):
            leading = leading_participants(mode, account.labels, 2)
            row.append(", ".join(f"{label} {share:.2f}" for label, share in leading))
    return table, _rest(account, ranked[len(table) - 1 :])


def _rest(account: Account, modes: Sequence[Mode]) -> list[str]:
    twins = sum(map(account.is_twin, modes))
    parts = []
    if len(modes) > twins:
        parts.append(f"{len(modes) - twins} more, none of them worse")
    if twins:
        parts.append(f"{twins} at negative frequencies")
    return [f"… and {', and '.join(parts)}"] if parts else []


def _remarks(account: Account) -> list[str]:
    """Return the lines under the table."""
    lines = [account.reason] if account.reason else []
    if account.has_discs:
        lines.append("; ".join([_validity(account), *_margin(account)]))
        if account.reach < math.inf and account.growth_beyond <= 0:
            lines.append("no eigenvalue beyond grows")
        elif account.reach < math.inf and account.growth_beyond < math.inf:
            bound = digits.rounded_up(account.growth_beyond)
            lines.append(f"the eigenvalues beyond have real parts below {bound}")
    return [*lines, *(f"note: {note}" for note in account.notes)]


def _validity(account: Account) -> str:
    relative = f"{account.accuracy:g}"
    if len(set(account.accuracies)) > 1:
        relative = ", ".join(f"{x:g} in s^{power}" for power, x in enumerate(account.accuracies))
    if account.stored is None or account.is_unconfirmed:
        return f"valid for all entries within a relative {relative}"
    return (
        f"valid for all entries within the rounding of the files, or within a relative {relative}; "
        f"{argument('accuracy', account.stored.accuracy)} takes them as they are stored"
    )


def _margin(account: Account) -> list[str]:
    """Estimate the accuracy at which the growth would be lost, if that is one number."""
    growing = [mode for mode in account.modes if mode.side == "right" and not account.is_twin(mode)]
    if not growing or account.stored is not None or len(set(account.accuracies)) > 1:
        return []
    # Radii grow in proportion to the accuracy, once that exceeds the rounding.
    margin = max(mode.eigenvalue.real / mode.radius for mode in growing)
    limit = min(max(account.accuracy, 2e-15) * margin, 0.5)
    words = f"growth would no longer be {account.basis} at roughly {limit:.0e}"
    return [f"{words}, so check how many digits the entries have" if limit < 1e-5 else words]


def text_table(account: Account, rows: int | None) -> str:
    """Return aligned columns."""
    table, rest = _cells(account, rows)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if k in (0, 5, 6) else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in table
    ]
    return "\n".join([*lines, *rest])


def as_text(account: Account) -> str:
    """Return the leading lines, a short table and the remarks."""
    table = [text_table(account, SHORT_TABLE)] if account.modes else []
    return "\n".join([summary(account), *judgements(account), *table, *_remarks(account)])


def as_html(account: Account) -> str:
    """Return the same for a notebook. Labels are users' text, and are escaped like all else."""

    def tagged(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    (header, *rows), rest = _cells(account, 2 * SHORT_TABLE)
    body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in rows)
    table = f"<table><tr>{tagged('th', header)}</tr>{body}</table>" if rows else ""
    lead = f"<p>{tagged('b', [summary(account)])}</p>{tagged('p', judgements(account))}"
    return f"<div>{lead}{table}{tagged('p', [*rest, *_remarks(account)])}</div>"
