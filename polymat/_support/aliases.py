"""What the public functions take, as types. The classes are named by what they have.

So no optional library is imported for them, and they may stand below the values that they describe.
"""

from collections.abc import Sequence
from typing import Any, Protocol, SupportsComplex, SupportsFloat, TypeAlias


class Shaped(Protocol):
    """One of our matrices, an array of NumPy or SciPy, a data frame or a matrix of SymPy."""

    @property
    def shape(self) -> tuple[int, ...]:
        """Its rows and columns."""


class Function(Protocol):
    """A polynomial or a rational function of ours or of NumPy."""

    def __call__(self, point: Any, /) -> Any:
        """Return its value."""


class Symbolic(Protocol):
    """A symbol, an expression, a relation or a system of SymPy."""

    @property
    def free_symbols(self) -> Any:
        """Its symbols."""


class System(Protocol):
    """A transfer function or a state-space system of python-control or SciPy."""

    @property
    def dt(self) -> Any:
        """Its sampling time."""


class Parametric(Protocol):
    """A `ParametricMatrix`."""

    @property
    def parameters(self) -> Sequence[str]:
        """The names of its symbols."""


MatrixLike: TypeAlias = (
    str | SupportsFloat | SupportsComplex | Sequence[Any] | Shaped | Function | Symbolic
)
"""A matrix, its text or its rows, or a single entry. A `Model` is such a sequence."""

SystemLike: TypeAlias = MatrixLike | System
"""What has a stability: a matrix, an equation, a transfer matrix or a system."""

FamilyLike: TypeAlias = SystemLike | Parametric
"""The same with symbols."""

SymbolLike: TypeAlias = str | Symbolic
"""A name, or a symbol of SymPy."""

Assumptions: TypeAlias = SymbolLike | Sequence[SymbolLike]
"""Inequalities, as text or as relations of SymPy."""
