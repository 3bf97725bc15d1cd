"""What the three kinds of field share, and what each of them supplies."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Protocol

from flint import fmpq

from polymat.errors import FieldError
from polymat.fields.base import Field, Raw
from polymat.fields.extension.element import Core, FieldElement
from polymat.fields.extension.generators import Generator
from polymat.fields.extension.matrix import ExtensionMat
from polymat.fields.extension.polynomial import ExtensionPoly, joined
from polymat.fields.extension.printing import Terms
from polymat.fields.gaussian import GaussianRational


class Reader(Protocol):
    """Reads what users give to the fields themselves."""

    def number(self, value: Any, field: ExtensionField) -> Any:
        """Return text or a value of SymPy as a number, in which the field's names may occur."""

    def coefficients(self, value: Any) -> list[Any]:
        """Return those of a polynomial in any one variable, lowest power first."""

    def expression(self, number: FieldElement) -> Any:
        """Return an element as SymPy's."""

    def generators(self, values: Sequence[Any], near: Any) -> list[Generator]:
        """Return what the arguments of `NumberField` stand for."""


class ExtensionField(Field):
    """A field whose numbers are `FieldElement` values. Calling it gives the element for a text."""

    is_extension = True
    is_lifted = False
    zero: Core
    one: Core
    reader: ClassVar[Reader]
    """Is set by `polymat.values`, since the parser and SymPy's adapter lie in higher layers."""

    def _start(self, zero: Core, one: Core) -> None:
        self.zero, self.one = zero, one
        # With a class of its own, the type of a number tells its field, as it does for all others.
        self.wrap: type[FieldElement] = type(
            "FieldElement", (FieldElement,), {"__slots__": (), "field": self}
        )

    @abstractmethod
    def rational(self, number: fmpq) -> Core:
        """Return a rational number as a core."""

    @abstractmethod
    def imported(self, core: Core, source: ExtensionField) -> Core:
        """Return a core of another field as one of this field, or raise `FieldError`."""

    @abstractmethod
    def common_with(self, other: Field) -> Field | None:
        """Return the smallest field that holds this one and another exact one, if there is one."""

    @abstractmethod
    def gcd(self, first: Core, second: Core) -> Core:
        """Return the monic greatest common divisor."""

    @abstractmethod
    def xgcd(self, first: Core, second: Core) -> tuple[Core, Core, Core]:
        """Return that with its two cofactors."""

    @abstractmethod
    def factors(self, core: Core) -> list[tuple[Core, int]]:
        """Return the monic irreducible factors of a nonzero core, with their powers."""

    @abstractmethod
    def terms(self, core: Core) -> tuple[Terms, Terms]:
        """Return the numerator of a constant for printing, and its denominator if it has one."""

    @abstractmethod
    def encode(self, core: Core) -> Any:
        """Return a constant as plain values."""

    @abstractmethod
    def decode(self, data: Any) -> Core:
        """Undo `encode`."""

    @abstractmethod
    def hash_of(self, core: Core) -> int:
        """Return a hash of a constant that is the same in every field that holds it."""

    @property
    @abstractmethod
    def names(self) -> Mapping[str, FieldElement]:
        """The elements that have a name in text."""

    def gaussian(self, number: GaussianRational) -> Core:
        """Return a number that is not real as a core."""
        raise FieldError(f"{number} is not in {self}")

    def growth_bits(self, rows: Iterable[Iterable[Raw]]) -> int:
        """Estimate the bits that a power of a matrix of numbers gains with each factor."""
        return 0

    def length(self, core: Core) -> int:
        """Return how long a core is, so that the shortest can be the pivot."""
        return 0

    def inner_product(self, left: Sequence[Core], right: Sequence[Core]) -> Core:
        """Return the sum of the products of cores."""
        return sum((a * b for a, b in zip(left, right, strict=True)), self.zero)

    def core(self, value: Any) -> Core:
        """Return a number of any type as a core."""
        if type(value) is self.wrap:
            return value.core
        if type(value) is int:
            return self.rational(fmpq(value)) if value else self.zero
        if isinstance(value, FieldElement):
            return self.imported(value.core, value.field)
        number = GaussianRational.of(value)
        real, imag = number.parts
        return self.gaussian(number) if imag else self.rational(real)

    def __call__(self, value: Any) -> FieldElement:
        """Return a text or a number as an element."""
        return self.element(self.reader.number(value, self))

    def element(self, value: Any) -> FieldElement:
        return value if type(value) is self.wrap else self.wrap(self.core(value))

    def export(self, raw: Raw) -> FieldElement:
        return self.element(raw)

    def polynomial(self, coefficients: Iterable[Raw]) -> ExtensionPoly:
        return ExtensionPoly(self, joined(list(map(self.core, coefficients)), self.zero))

    def matrix(self, rows: int, columns: int, entries: Sequence[Raw]) -> ExtensionMat:
        return ExtensionMat(self, rows, columns, list(map(self.core, entries)))

    def zeros(self, rows: int, columns: int) -> ExtensionMat:
        return ExtensionMat(self, rows, columns, [self.zero] * (rows * columns))

    def dot(self, left: Sequence[Raw], right: Sequence[Raw]) -> ExtensionPoly:
        return ExtensionPoly(
            self, self.inner_product(*([x.core for x in y] for y in (left, right)))
        )
