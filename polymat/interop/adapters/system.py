"""A linear system of any library, in plain parts."""

from typing import Any, NamedTuple

from polymat.errors import InputTypeError

Numbers = list[Any]
"""The coefficients of a polynomial, lowest power first."""


class Transfer(NamedTuple):
    """One entry of a transfer matrix. Each part is `Numbers`, or an expression of SymPy."""

    numerator: Any
    denominator: Any


def of_descending(numerator: Any, denominator: Any) -> Transfer:
    """Return the entry with these arrays of coefficients, highest power first."""
    return Transfer(numerator.tolist()[::-1], denominator.tolist()[::-1])


class LinearSystem(NamedTuple):
    """A system as it was given. One with neither `states` nor `entries` has another form.

    Attributes
    ----------
    kind : str
        The name of its class.
    states : tuple or None
        A, B, C and D.
    entries : list of rows of Transfer, or None
    is_sampled : bool
    has_open_time : bool
        It does not say whether its time is continuous.
    variable : sympy.Symbol or None
    """

    kind: str
    states: tuple[Any, ...] | None = None
    entries: list[list[Transfer]] | None = None
    is_sampled: bool = False
    has_open_time: bool = False
    variable: Any = None

    def transfers(self) -> list[list[Transfer]]:
        """Return the entries of a system that has no states."""
        if self.entries is None:
            raise InputTypeError(
                f"a {self.kind} cannot be judged: "
                "convert it to a transfer function or a state-space system"
            )
        return self.entries
