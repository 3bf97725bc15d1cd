"""Rational results from their images modulo primes.

Nothing here is certain: `candidates` proposes, and its callers prove.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from polymat._support.progress import track
from polymat.fields import GF, Field, Raw
from polymat.fields.gaussian import GaussianPoly, real_parts
from polymat.fields.gaussian.residues import Lift, image, imaginary_unit, primes, real_and_imaginary

Pattern: TypeAlias = tuple[tuple[int, ...], ...]
"""The leading positions of a result. Only images that agree in it are combined."""


class Reduction(NamedTuple):
    """The map onto GF(prime) that sends i to `root`, a square root of −1."""

    prime: int
    root: int

    @property
    def field(self) -> Field:
        """The field of the images."""
        return GF(self.prime)

    def conjugate(self) -> "Reduction":
        """Return the map that sends i to the other root."""
        return Reduction(self.prime, self.prime - self.root)

    def images(self, polynomials: Sequence[Raw]) -> list[Raw]:
        """Return the images of rational or Gaussian rational polynomials."""
        return [
            x.image(*self) if isinstance(x, GaussianPoly) else image(x, self.prime)
            for x in polynomials
        ]


def reductions(polynomials: Sequence[Raw]) -> Iterator[Reduction]:
    """Yield without end the reductions that are defined on all the polynomials."""
    denominators = {part.denom() for part in real_parts(polynomials)}
    for prime in primes():
        if all(denominator % prime for denominator in denominators):
            yield Reduction(prime, imaginary_unit(prime))


def candidates(
    field: Field,
    polynomials: Sequence[Raw],
    compute: Callable[[Field, list[Raw]], Sequence[Sequence[Raw]]],
    minimum_bits: int = 0,
) -> Iterator[list[list[Raw]]]:
    """Yield ever better guesses at what `compute` would return over QQ or QQ_I.

    `compute` takes a prime field and the images of the polynomials, and returns groups of
    polynomials. The degrees in all groups but the first are the `Pattern`. Each guess comes from
    primes with one pattern, whose product exceeds ``2**minimum_bits``. A coefficient that is 0 or 1
    in all their images is so in the guess, which therefore has their shape.
    """
    lifts: dict[Pattern, Lift] = {}
    for reduction in track(reductions(polynomials), "primes"):
        maps = [reduction, reduction.conjugate()] if field.is_complex else [reduction]
        results = [compute(reduction.field, each.images(polynomials)) for each in maps]
        pattern = _pattern(results[0])
        if pattern != _pattern(results[-1]):
            continue
        parts = list(chain(*results[0]))
        if field.is_complex:
            pairs = zip(parts, chain(*results[1]), strict=True)
            parts = [
                x for plus, minus in pairs for x in real_and_imaginary(plus, minus, reduction.root)
            ]
        lift = lifts.setdefault(pattern, Lift(len(parts)))
        lift.add(parts, reduction.prime)
        fractions = lift.fractions() if lift.modulus.bit_length() > minimum_bits + 1 else None
        if fractions is not None:
            found = iter(fractions)
            values = map(GaussianPoly, found, found) if field.is_complex else found
            yield [[next(values) for _ in group] for group in results[0]]


def _pattern(result: Sequence[Sequence[Raw]]) -> Pattern:
    return ((len(result[0]),), *(tuple(x.degree() for x in group) for group in result[1:]))
