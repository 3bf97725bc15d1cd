"""Those notes of the parser that the stability questions act upon."""

from polymat._support.advice import call
from polymat._support.notes import note


@note
def cancelled_factor() -> str:
    """A characteristic equation has a factor in its numerator and in its denominator."""
    return (
        "a zero cancels a pole in the equation. The pole stays in the loop, so it still "
        "counts as a root: cancel the factor yourself if it should not"
    )


@note
def side_as_label(name: str) -> str:
    """A name before "=" was dropped, though it may be the variable or a parameter."""
    return (
        f"'{name} =' was read as a label, and left out. If {name} belongs to the equation, "
        f"bring it to the other side and write '… = 0'. If it is a label, call it F"
    )


@note
def power_as_variable(name: str) -> str:
    """The only name is one such as s2."""
    return f"{name} was read as the name of the variable: for a power, write {'^'.join(name)}"


@note
def read_as_products(products: tuple[str, ...]) -> str:
    """Words were taken apart. Each product is spelled as in ``ms = m*s``."""
    return f"read as products: {', '.join(products)}"


@note
def second_variable(first: str, second: str, symbol: str) -> str:
    """Text has two names where one is allowed. `symbol` is the likely parameter."""
    intervals = call("stable_intervals", f"stable_intervals(F, {symbol!r})", symbol)
    return (
        f"{second!r} is a second variable beside {first!r}: put a number for {symbol}, "
        f"or find its stable values with {intervals}, and those of several symbols "
        f"with {call('stability_conditions')}"
    )
