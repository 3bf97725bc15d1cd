"""Rational results from their images modulo primes.

Nothing here is certain: `candidates` proposes, and its callers prove.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from flint import fmpq_poly, fmpz, fmpz_poly, nmod, nmod_poly

from polymat.algorithms.modular import primes
from polymat.fields import GF, Field, Raw
from polymat.fields.finite import imaginary_unit
from polymat.gaussian import GaussianPoly
from polymat.progress import track

SPARE_BITS = 32
"""A fraction is proposed only if it is this much shorter than the modulus."""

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
        return list(map(self._image, polynomials))

    def _image(self, polynomial: Raw) -> nmod_poly:
        if isinstance(polynomial, GaussianPoly):
            return self._image(polynomial.real) + self._image(polynomial.imag) * self.root
        image, denominator = nmod_poly(polynomial.numer(), self.prime), polynomial.denom()
        return image if denominator == 1 else image * (1 / nmod(denominator, self.prime))


def reductions(polynomials: Sequence[Raw]) -> Iterator[Reduction]:
    """Yield without end the reductions that are defined on all the polynomials."""
    parts = [
        part
        for whole in polynomials
        for part in ((whole.real, whole.imag) if isinstance(whole, GaussianPoly) else (whole,))
    ]
    denominators = {part.denom() for part in parts}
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
    lifts: dict[Pattern, _Lift] = {}
    for reduction in track(reductions(polynomials), "primes"):
        maps = [reduction, reduction.conjugate()] if field.is_complex else [reduction]
        results = [compute(reduction.field, each.images(polynomials)) for each in maps]
        pattern = _pattern(results[0])
        if pattern != _pattern(results[-1]):
            continue
        parts = list(chain(*results[0]))
        if field.is_complex:
            parts = _real_and_imaginary(parts, list(chain(*results[1])), reduction)
        lift = lifts.setdefault(pattern, _Lift(len(parts)))
        lift.add(parts, reduction.prime)
        fractions = lift.fractions() if lift.modulus.bit_length() > minimum_bits + 1 else None
        if fractions is not None:
            found = iter(fractions)
            values = map(GaussianPoly, found, found) if field.is_complex else found
            yield [[next(values) for _ in group] for group in results[0]]


def _pattern(result: Sequence[Sequence[Raw]]) -> Pattern:
    return ((len(result[0]),), *(tuple(x.degree() for x in group) for group in result[1:]))


def _real_and_imaginary(plus: list[Raw], minus: list[Raw], reduction: Reduction) -> list[Raw]:
    """Return a and b in turn, from the images a + root·b and a − root·b."""
    half = 1 / nmod(2, reduction.prime)
    over_root = half / reduction.root
    pairs = zip(plus, minus, strict=True)
    return [part for x, y in pairs for part in ((x + y) * half, (x - y) * over_root)]


class _Lift:
    """Polynomials modulo a growing product of primes."""

    def __init__(self, size: int) -> None:
        self.modulus = fmpz(1)
        self._residues = [fmpz_poly()] * size
        self._hardest = 0
        self._due_bits = 0

    def add(self, images: Sequence[Raw], prime: int) -> None:
        inverse = 1 / nmod(self.modulus, prime)
        for index, image in enumerate(images):
            known = self._residues[index]
            digits = (image - nmod_poly(known, prime)) * inverse
            self._residues[index] = known + fmpz_poly([*map(int, digits.coeffs())]) * self.modulus
        self.modulus *= prime

    def fractions(self) -> list[Raw] | None:
        """Return the rational polynomials with these residues, if all look settled."""
        bits, size = self.modulus.bit_length(), len(self._residues)
        if bits < self._due_bits:
            return None
        self._due_bits = bits + bits // 8
        found: list[Raw] = [None] * size
        denominator = fmpz(1)
        # The polynomial that failed last time is the likeliest to fail again, so it goes first.
        for index in (*range(self._hardest, size), *range(self._hardest)):
            residues = self._residues[index].coeffs()
            fraction = _reconstruct(residues, self.modulus, denominator)
            if fraction is None and denominator != 1:
                fraction = _reconstruct(residues, self.modulus, fmpz(1))
            if fraction is None:
                self._hardest = index
                return None
            found[index], denominator = fraction, fraction.denom()
        return found


def _reconstruct(residues: list[fmpz], modulus: fmpz, denominator: fmpz) -> fmpq_poly | None:
    """Return the polynomial of short fractions over a multiple of the denominator, if any."""
    half = modulus // 2
    tops: list[fmpz] = []
    room = modulus.bit_length() - SPARE_BITS - denominator.bit_length()
    for residue in residues:
        top = residue * denominator % modulus
        if top > half:
            top -= modulus
        if top.bit_length() > room:
            fraction = _short_fraction(top % modulus, modulus, room)
            if fraction is None:
                return None
            top, factor = fraction
            tops = [earlier * factor for earlier in tops]
            denominator *= factor
            room -= factor.bit_length()
        tops.append(top)
    return fmpq_poly(tops, denominator)


def _short_fraction(residue: fmpz, modulus: fmpz, room: int) -> tuple[fmpz, fmpz] | None:
    """Return a and b with a ≡ b·residue, which together have at most `room` bits.

    b need not be prime to the modulus. If the image at a prime p is wrong, the true fraction n/d
    still appears as (p·n, p·d) once the modulus is long enough, so that prime only costs time.
    """
    previous, top, earlier, bottom = modulus, residue, fmpz(0), fmpz(1)
    while top:
        if top.bit_length() + bottom.bit_length() <= room:
            return top, bottom
        quotient, remainder = divmod(previous, top)
        previous, top, earlier, bottom = top, remainder, bottom, earlier - quotient * bottom
    return (top, bottom) if bottom.bit_length() <= room else None
