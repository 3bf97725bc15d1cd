"""The way back to integers from word-size residues that are all at hand: faster than a `Lift`."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz, fmpz_mat


def chinese_remainders(
    residues: Sequence[fmpz_mat], moduli: Sequence[int]
) -> tuple[fmpz_mat, fmpz]:
    """Return a matrix that is congruent to each residue matrix, and the product of the moduli.

    Its entries are not reduced.
    """
    modulus = fmpz(1)
    for prime in moduli:
        modulus *= prime
    level = [
        (residue * pow(int(modulus // prime % prime), -1, prime), fmpz(prime))
        for residue, prime in zip(residues, moduli, strict=True)
    ]
    # Adding the fractions residue / prime in pairs keeps the factors of equal length.
    while len(level) > 1:
        pairs = zip(level[::2], level[1::2], strict=False)
        merged = [(a * n + b * m, m * n) for (a, m), (b, n) in pairs]
        level = merged + level[2 * len(merged) :]
    return level[0]


def balanced_residue(value: fmpz, modulus: fmpz) -> fmpz:
    """Return the congruent integer of least absolute value."""
    value %= modulus
    return value - modulus if 2 * value > modulus else value
