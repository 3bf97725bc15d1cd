"""Irreducible factors over every exact field."""

from itertools import count

from flint import fmpq_poly

from polymat.fields.base import Raw
from polymat.fields.gaussian import GaussianPoly


def monic(polynomial: Raw) -> Raw:
    """Return a nonzero polynomial over its leading coefficient."""
    return polynomial * (1 / polynomial.leading_coefficient())


def irreducible_factors(polynomial: Raw) -> list[tuple[Raw, int]]:
    """Return the monic irreducible factors of a nonzero polynomial, with their multiplicities."""
    if not isinstance(polynomial, GaussianPoly):
        return [(monic(factor), times) for factor, times in polynomial.factor()[1]]
    reals = (GaussianPoly(monic(real)) for real, _ in polynomial.norm().factor()[1])
    pairs = ((x, multiplicity(polynomial, x)) for real in reals for x in _over_gaussians(real))
    return [(factor, times) for factor, times in pairs if times]


def multiplicity(polynomial: Raw, factor: Raw) -> int:
    """Return how often a factor of positive degree divides a nonzero polynomial."""
    times = 0
    while not (division := divmod(polynomial, factor))[1]:
        polynomial, times = division[0], times + 1
    return times


def _over_gaussians(real: GaussianPoly) -> list[GaussianPoly]:
    """Split a polynomial that is irreducible over QQ: into two conjugates, or not at all.

    After Trager. Where f(s + c·i) has a squarefree norm, its factors are its gcds with the norm's.
    """
    if real.degree() % 2:
        return [real]
    variable, shifts = fmpq_poly([0, 1]), count(1)
    while True:
        shift = GaussianPoly(variable, fmpq_poly([next(shifts)]))
        factors = real(shift).norm().factor()[1]
        if all(times == 1 for _, times in factors):
            break
    if len(factors) == 1:
        return [real]
    half = real.gcd(GaussianPoly(factors[0][0])(shift.conjugate()))
    return [half, half.conjugate()]
