"""Reads SymPy's exp(-T*s) and its like as whole powers of one new symbol."""

from collections.abc import Sequence
from typing import Any

from polymat._support.extras import import_extra
from polymat.interop.adapters.for_sympy.symbols import read_expressions
from polymat.text.delays import NAME, common_delay
from polymat.text.equations import Symbolic


def read_with_delays(
    value: Any, declared: Sequence[str], variable: str | None
) -> tuple[Symbolic, dict[str, Any]]:
    """Read as `read_expressions` does. If there are delays, the first parameter stands for them."""
    sympy = import_extra("sympy", "interop")
    found = sorted((x for x in value.atoms(sympy.exp) if x.free_symbols), key=str)
    if not found:
        return read_expressions(value, declared, variable)
    read, symbols = read_expressions(sympy.Matrix([x.exp for x in found]), declared, variable)
    delay, powers = common_delay(read.values, read.parameters)
    new = {x: sympy.Symbol(NAME) ** power for x, power in zip(found, powers, strict=True)}
    if isinstance(value, sympy.Equality):  # which would try to decide itself
        value = sympy.Eq(value.lhs.xreplace(new), value.rhs.xreplace(new), evaluate=False)
    else:
        value = (value.as_expr() if isinstance(value, sympy.Poly) else value).xreplace(new)
    whole, others = read_expressions(value, [NAME, *declared], read.variable)
    return whole._replace(delay=delay._replace(symbol=symbols.get(delay.symbol))), symbols | others
