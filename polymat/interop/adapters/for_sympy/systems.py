"""The systems of ``sympy.physics.control``."""

import sys
from typing import Any

from polymat.interop.adapters.system import LinearSystem, Transfer


def is_system(value: Any) -> bool:
    """Tell whether a value is one of them."""
    return type(value).__module__.startswith("sympy.physics.control")


def taken_apart(value: Any) -> LinearSystem:
    """Return the parts of a system, with its connections carried out."""
    system = value.doit()
    is_sampled = not getattr(value, "is_continuous", True)
    found = LinearSystem(type(value).__name__, is_sampled=is_sampled)
    if hasattr(system, "state_matrix"):
        return found._replace(states=tuple(system.args[:4]))
    rows = [[system]] if hasattr(system, "den") else system.args[0]
    entries = [[Transfer(x.num, x.den) for x in (entry.doit() for entry in row)] for row in rows]
    return found._replace(entries=entries, variable=system.var)


def parameters(system: LinearSystem) -> list[str]:
    """Return the names of the symbols beside the variable. Other libraries have none."""
    if system.variable is None:
        return []
    parts = (part for row in system.transfers() for entry in row for part in entry)
    return sorted(map(str, {x for part in parts for x in part.free_symbols} - {system.variable}))


def lowest_denominator(entry: Transfer) -> Any:
    """Return the denominator once the common factors have cancelled."""
    return (entry.numerator / entry.denominator).cancel().as_numer_denom()[1]


def quotients_in_s(system: LinearSystem) -> Any:
    """Return the transfer matrix, or its only entry, in the variable s. Another s gives way."""
    sympy = sys.modules["sympy"]
    quotients = sympy.Matrix([[top / bottom for top, bottom in row] for row in system.transfers()])
    names = {x: sympy.Symbol("s0") for x in quotients.free_symbols if str(x) == "s"}
    quotients = quotients.xreplace(names | {system.variable: sympy.Symbol("s")})
    return quotients[0, 0] if quotients.shape == (1, 1) else quotients
