"""Spells the library's advice with the flags of the command."""

import shlex
from typing import Any

from polymat._support.advice import Spelling

ARGUMENTS = {
    "above_hz": "--above",
    "accuracy": "--accuracy",
    "assume": "--assume",
    "below_hz": "--below",
    "chance": "--chance",
    "coefficients": "--coefficients",
    "count": "--count",
    "damping_below": "--damping-below",
    "decimal": "--decimal",
    "decimal_mark": "--decimal-mark",
    "edge": "--edge",
    "layout": "--layout",
    "method": "--method",
    "outside": "--outside",
    "region": "--region",
    "state": "--state",
    "symmetric": "--symmetric",
    "tol": "--tol",
    "variable": "--variable",
}
"""The flag for each keyword argument that has one."""

CALLS = {
    "from_state_matrix": "--state",
    "modes": "--modes",
    "read": "--mass, --damping and --stiffness, or with --coefficients",
    "read_parametric": "--state",
    "stability_conditions": "--conditions",
    "stable_delays": "--delays",
    "stable_gains": "--gains",
    "stable_intervals": "--parameter",
    "to_exact": "--decimal",
}
"""The flag that does the work of each function that has one."""


class Flags(Spelling):
    """What the command cannot do is spelled as in Python, and marked so."""

    def argument(self, name: str, value: Any) -> str:
        """Spell a flag with its value."""
        if (flag := ARGUMENTS.get(name)) is None:
            return f"{super().argument(name, value)} (in Python)"
        if value is False:
            return f"--no-{flag[2:]}"
        if isinstance(value, (list, tuple)):
            value = ",".join(map(str, value))
        return flag if value is True or value is ... else f"{flag} {shlex.quote(str(value))}"

    def call(self, name: str, example: str, value: str | None = None) -> str:
        """Spell the flag of a question."""
        if name not in CALLS:
            return f"{example} (in Python)"
        return CALLS[name] if value is None else f"{CALLS[name]} {value}"
