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
