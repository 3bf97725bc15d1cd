"""Limits on arithmetic with symbols, checked before each product so that a refusal is quick."""

from __future__ import annotations

from typing import Any

from polymat import LimitError
from polymat._support.advice import call

MAX_SYMBOLIC_DEGREE = 100
"""The degree of the determinant in conditions, tables, boxes and delays."""

MAX_TERMS = 100_000
"""The terms of one polynomial in the parameters."""

MAX_PRODUCTS = 50_000_000
"""The products of two terms in one question. Long numbers and many symbols count extra."""

MAX_SYMBOL_POWER = 500
"""The degree in one parameter of a polynomial that must be factored."""

# One call into FLINT costs as much as this many products.
_CALL = 1_000


def _remedy() -> str:
    questions = f"{call('stable_intervals')} or {call('stability_map')}"
    return f"put numbers for some symbols, or use {questions}"


def check_symbolic_degree(degree: int) -> None:
    """Refuse a degree beyond `MAX_SYMBOLIC_DEGREE`."""
    if degree > MAX_SYMBOLIC_DEGREE:
        raise LimitError(
            f"the degree {degree:,} is beyond the limit of {MAX_SYMBOLIC_DEGREE} for conditions, "
            f"tables, boxes and delays: use {call('inertia')}, {call('stable_intervals')} or "
            f"{call('stability_map')}"
        )


def check_symbol_powers(polynomial: Any) -> None:
    """Refuse a power of a parameter beyond `MAX_SYMBOL_POWER`."""
    if (power := int(max(polynomial.degrees(), default=0))) > MAX_SYMBOL_POWER:
        raise LimitError(
            f"a symbol reaches the power {power:,}, beyond the limit of {MAX_SYMBOL_POWER}: "
            f"{_remedy()}"
        )


class Budget:
    """The work that one question has left."""

    def __init__(self) -> None:
        self._left = MAX_PRODUCTS

    def multiply(self, first: Any, second: Any) -> Any:
        """Return the product of two polynomials in the parameters."""
        if not (first and second):
            return first * second
        a, b = (1 + x.leading_coefficient().height_bits() // 256 for x in (first, second))
        weight = max(a, b) * min(a, b, 16) * (1 + first.context().nvars() // 8)
        self._left -= len(first) * len(second) * weight + _CALL
        if self._left < 0:
            raise LimitError(
                f"with these symbols and this degree, the work is beyond the limit of "
                f"{MAX_PRODUCTS:,} products of terms: {_remedy()}"
            )
        product = first * second
        if len(product) > MAX_TERMS:
            raise LimitError(
                f"with these symbols and this degree, a polynomial has more terms than the limit "
                f"of {MAX_TERMS:,}: {_remedy()}"
            )
        check_symbol_powers(product)
        return product
