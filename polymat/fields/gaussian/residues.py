"""Word-size primes modulo which i exists, and the way from rational polynomials there and back."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from flint import fmpq_poly, fmpz, fmpz_poly, nmod, nmod_poly

from polymat.errors import FieldError

IMAGE_PRIME = 2**62 - 87
"""The largest prime below 2**62 modulo which −1 is a square."""

SPARE_BITS = 32
"""A fraction is proposed only if it is this much shorter than the modulus."""


@cache
def _prime_below(prime: int) -> int:
    candidate = prime - 4
    while not fmpz(candidate).is_prime():
        candidate -= 4
    return candidate


def primes() -> Iterator[int]:
    """Yield the 62-bit primes of the form 4k + 1, downwards. Modulo each, −1 is a square."""
    prime = IMAGE_PRIME
    while True:
        yield prime
        prime = _prime_below(prime)


def imaginary_unit(prime: int) -> int:
    """Return the smaller square root of −1 modulo a prime."""
    if prime % 4 == 3:
        raise FieldError(f"−1 is no square modulo {prime}: choose a prime of the form 4k + 1")
    root = int(fmpz(prime - 1).sqrtmod(prime))
    return min(root, prime - root)


def image(polynomial: fmpq_poly, prime: int) -> nmod_poly:
    """Return a polynomial modulo a prime that does not divide its denominator."""
    top, denominator = nmod_poly(polynomial.numer(), prime), polynomial.denom()
    return top if denominator == 1 else top * (1 / nmod(denominator, prime))


def real_and_imaginary(plus: nmod_poly, minus: nmod_poly, root: int) -> list[nmod_poly]:
    """Return a and b from a + root·b and a − root·b."""
    half = 1 / nmod(2, plus.modulus())
    return [(plus + minus) * half, (plus - minus) * (half / root)]


class Lift:
    """Polynomials modulo a growing product of primes."""

    def __init__(self, size: int) -> None:
        self.modulus = fmpz(1)
        self._residues = [fmpz_poly()] * size
        self._hardest = 0
        self._due_bits = 0

    def add(self, images: Sequence[Any], prime: int) -> None:
        """Take in the images modulo one more prime."""
        inverse = 1 / nmod(self.modulus, prime)
        for index, image in enumerate(images):
            known = self._residues[index]
            digits = (image - nmod_poly(known, prime)) * inverse
            self._residues[index] = known + fmpz_poly([*map(int, digits.coeffs())]) * self.modulus
        self.modulus *= prime

    def fractions(self) -> list[Any] | None:
        """Return the rational polynomials with these residues, if all look settled."""
        bits, size = self.modulus.bit_length(), len(self._residues)
        if bits < self._due_bits:
            return None
        self._due_bits = bits + bits // 8
        found: list[Any] = [None] * size
        denominator = fmpz(1)
        # The polynomial that failed last time is the likeliest to fail again, so it goes first.
        for index in (*range(self._hardest, size), *range(self._hardest)):
            residues = self._residues[index].coeffs()
            fraction = reconstruct(residues, self.modulus, denominator)
            if fraction is None and denominator != 1:
                fraction = reconstruct(residues, self.modulus, fmpz(1))
            if fraction is None:
                self._hardest = index
                return None
            found[index], denominator = fraction, fraction.denom()
        return found


def reconstruct(residues: list[fmpz], modulus: fmpz, denominator: fmpz) -> fmpq_poly | None:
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
