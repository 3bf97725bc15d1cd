"""Rational vectors from their p-adic digits. These are guesses, which the caller checks.

One fraction needs as many digits as its numerator and its denominator have together. Several with
one denominator reveal it much earlier, as a short vector of a lattice.
"""

import numpy as np
from flint import fmpz, fmpz_mat, fmpz_poly

from polymat.fields import Array
from polymat.fields.gaussian.residues import SPARE_BITS, reconstruct

PROBES = 4
"""So many sums of the entries look for the denominator, and need 5/8 of the digits for one."""


def rational_vectors(digits: list[Array], prime: int) -> list[tuple[Array, fmpz]] | None:
    """Return the numerators and the denominator of each vector, if all look settled.

    The first axis of a digit counts the vectors. The prime is below 2^30, and bounds the digits.
    """
    if not (count := len(digits[0])):
        return []
    shape, modulus, known = digits[0].shape[1:], fmpz(prime) ** len(digits), fmpz(1)
    weights = np.random.default_rng(0).integers(-15, 16, (PROBES, digits[0][0].size))
    found = []
    for index in range(count):
        table = np.array([digit[index].ravel() for digit in digits]).T
        probes = [fmpz_poly(row)(prime) for row in (weights @ table).tolist()]
        if (short := _short_multiple(probes, modulus, known)) is None:
            return None
        known, bits = short
        # Numerators take fewer digits than the lattice did.
        found.append((table[:, : (bits + 3 * SPARE_BITS) // (prime.bit_length() - 1) + 1], known))
    vectors = []
    for table, denominator in found:
        residues = [x * denominator for x in _values(table, prime)]
        # The probes may have missed a small factor of the denominator, which this finds.
        if (vector := reconstruct(residues, fmpz(prime) ** table.shape[1], fmpz(1))) is None:
            return None
        numerators = np.zeros(len(table), object)
        numerators[: vector.length()] = np.fromiter(vector.numer().coeffs(), object)
        vectors.append((numerators.reshape(shape), denominator * vector.denom()))
    return vectors


def _values(table: Array, prime: int) -> list[fmpz]:
    """Return the integers with these rows of digits."""
    pairs = table[:, ::2].astype(np.int64)
    pairs[:, : table.shape[1] // 2] += table[:, 1::2].astype(np.int64) * prime
    return [fmpz_poly(row)(prime * prime) for row in pairs.tolist()]


def _short_multiple(probes: list[fmpz], modulus: fmpz, known: fmpz) -> tuple[fmpz, int] | None:
    """Return a factor that makes all probes far shorter than chance would, and their bits then.

    The `known` one is tried first.
    """
    room = modulus.bit_length() * PROBES // (PROBES + 1) - SPARE_BITS
    if room <= 0:
        return None
    short = [known, *(min(x * known % modulus, -x * known % modulus) for x in probes)]
    if max(short).bit_length() > room:
        multiples = np.eye(PROBES + 1, dtype=object)[1:] * int(modulus)
        short = list(map(abs, fmpz_mat([[1, *probes], *multiples.tolist()]).lll().tolist()[0]))
    bits = max(short).bit_length()
    return (short[0], bits) if bits <= room else None
