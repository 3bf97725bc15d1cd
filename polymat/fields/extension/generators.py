"""Algebraic numbers that generate a field: each is a chosen root of its minimal polynomial."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar
from zlib import crc32

from flint import acb, arb, ctx, fmpq, fmpz_poly

from polymat.errors import InvalidInputError
from polymat.fields.extension.printing import Factor, named_power
from polymat.fields.gaussian import GaussianRational

Candidate = TypeVar("Candidate")
Minimal = tuple[int, ...]
"""The coefficients of an irreducible polynomial: coprime, and the last one positive."""

_FIRST_PRECISION = 64
_TIE_PRECISION = 2**13


@lru_cache(maxsize=1024)
def _roots(minimal: Minimal, precision: int) -> list[acb]:
    """Return disjoint balls with one root each. A real root has the exact imaginary part 0."""
    with ctx.workprec(precision):
        found: Any = fmpz_poly(list(minimal)).complex_roots()
    return [root for root, _ in found]


@lru_cache(maxsize=4096)
def _ball(minimal: Minimal, index: int, precision: int) -> acb:
    isolating = _roots(minimal, _FIRST_PRECISION)[index]
    while len(near := [x for x in _roots(minimal, precision) if x.overlaps(isolating)]) > 1:
        precision *= 2
    return near[0]


def only_one(candidates: Sequence[Candidate], value: Callable[[Candidate], acb]) -> Candidate:
    """Return the candidate whose value is zero. It must be known that exactly one is."""
    precision = _FIRST_PRECISION
    while len(candidates) > 1:
        with ctx.workprec(precision):
            candidates = [x for x in candidates if value(x).contains(0)]
        precision *= 2
    return candidates[0]


def _exact(number: arb) -> Any:
    mantissa, exponent = number.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


@dataclass(frozen=True)
class Generator:
    """A root of an irreducible polynomial, and how it is written.

    One that the user `is_named` stays in a field even where the others generate it. A radical is
    the principal root of the `radicand`, a `FieldElement`, of this `order`.
    """

    minimal: Minimal
    index: int
    name: str
    is_named: bool = False
    radicand: Any = field(default=None, compare=False)
    order: int = 1

    @property
    def degree(self) -> int:
        """The degree over the rationals."""
        return len(self.minimal) - 1

    @property
    def has_name(self) -> bool:
        """Whether text writes it as a name of its own, and not as a radical or as i."""
        return self.radicand is None and self != UNIT

    @property
    def is_real(self) -> bool:
        """Whether the value is real."""
        return bool(_roots(self.minimal, _FIRST_PRECISION)[self.index].imag.is_zero())

    @property
    def rank(self) -> tuple[Any, ...]:
        """The place in a field: after whatever its spelling refers to."""
        inner = () if self.radicand is None else self.radicand.field.tower.generators
        depth = 0 if self.is_named else max([0, *(x.rank[0] for x in inner)]) + 1
        return (
            depth,
            not self.is_real,
            self.order,
            len(self.name),
            self.name,
            self.minimal,
            self.index,
        )

    def ball(self) -> acb:
        """Return the value at the working precision."""
        return _ball(self.minimal, self.index, max(ctx.prec, _FIRST_PRECISION))

    def conjugate(self) -> Generator:
        """Return the generator with the conjugate value."""
        if self.is_real:
            return self
        index = only_one(
            range(self.degree),
            lambda k: Generator(self.minimal, k, "").ball() - self.ball().conjugate(),
        )
        stem = self.name if self.radicand is None else f"c{crc32(self.name.encode()) % 1000}"
        return Generator(self.minimal, index, f"{stem}bar" if "_" in stem else f"{stem}_bar")

    def near(self) -> tuple[Fraction, Fraction]:
        """Return a short decimal to which no other root is as near, for `nearest_root`."""
        digits = 6
        while True:
            with ctx.workprec(_FIRST_PRECISION * digits):
                ball = self.ball()
                real, imag = (
                    Fraction(int((_exact(x) * 10**digits).round()), 10**digits)
                    for x in (ball.real, ball.imag)
                )
            if _nearest(self.minimal, GaussianRational(real, imag)) == self.index:
                return real, imag
            digits *= 2

    def power(self, exponent: int) -> Factor:
        """Return the spelling of a power."""
        if self.radicand is None:
            return named_power(self.name, exponent)
        return radical_power(self.radicand, exponent, self.order)


def radical_power(radicand: Any, exponent: int, order: int) -> Factor:
    """Return the spelling of radicand^(exponent/order)."""
    text, latex, share = str(radicand), radicand.to_latex(), Fraction(exponent, order)
    if share == Fraction(1, 2):
        return Factor(f"sqrt({text})", rf"\sqrt{{{latex}}}")
    if not text.isdigit():
        text, latex = f"({text})", f"({latex})"
    return Factor(f"{text}^({share})", f"{latex}^{{{share}}}")


def _nearest(minimal: Minimal, point: GaussianRational) -> int | None:
    indices, precision = list(range(len(minimal) - 1)), _FIRST_PRECISION
    limit = _TIE_PRECISION + 8 * max(part.height_bits() for part in point.parts)
    while len(indices) > 1:
        if precision > limit:
            return None
        with ctx.workprec(precision):
            gaps = {k: abs(_ball(minimal, k, precision) - acb(*point.parts)) for k in indices}
            indices = [k for k in indices if not any(gap < gaps[k] for gap in gaps.values())]
        precision *= 2
    return indices[0]


def nearest_root(minimal: Minimal, point: GaussianRational) -> int:
    """Return the index of the root that is nearest to a number."""
    if (index := _nearest(minimal, point)) is None:
        raise InvalidInputError(f"two roots are equally near to {point}: give a nearer value")
    return index


def usual_root(minimal: Minimal) -> int:
    """Return the index of the largest real root, or else of the rightmost above the real axis."""
    roots = _roots(minimal, _FIRST_PRECISION)

    def preference(index: int) -> tuple[Any, ...]:
        root = roots[index]
        if root.imag.is_zero():
            return 2, _exact(root.real)
        # Equal real parts must tie, whatever the midpoints of their balls.
        real = (_exact(root.real) / _exact(abs(roots[0])) * 2**40).round()
        return int(root.imag.mid() > 0), real, _exact(root.imag)

    return max(range(len(roots)), key=preference)


UNIT = Generator((1, 0, 1), nearest_root((1, 0, 1), GaussianRational(0, 1)), "i")
