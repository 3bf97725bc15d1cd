"""The Smith–McMillan form of R = N/d from the minors of N, with no matrix fraction.

The invariant factors of N are s_j = d·ε_j/ψ_j. As ε_j is prime to ψ_j, gcd(s_j, d) = d/ψ_j.
"""

from math import prod
from typing import NamedTuple

from polymat.exact.eigenstructure import infinite_multiplicities
from polymat.exact.invariants.minors import invariants_modulo, reduced_minor
from polymat.fields.factoring import monic
from polymat.values import PolyArray, Polynomial


class InfiniteStructure(NamedTuple):
    """The Smith–McMillan form of a rational matrix at infinity.

    Attributes
    ----------
    rank : int
    pole_orders, zero_orders : tuple of int
        Ascending. For one input and one output, the order of the zero is the relative degree.
    """

    rank: int
    pole_orders: tuple[int, ...]
    zero_orders: tuple[int, ...]


def pole_factors(numerator: PolyArray, denominator: Polynomial) -> list[Polynomial]:
    """Return the ψ_j, and ones from the rank up to the shorter side."""
    found = invariants_modulo(numerator.raw_rows(), denominator.raw)
    return [Polynomial.from_raw(numerator.field, denominator.raw // x) for x in found]


def zero_factors(
    numerator: PolyArray, denominator: Polynomial, poles: list[Polynomial]
) -> list[Polynomial]:
    """Return the ε_j, given the ψ_j."""
    rows, known = numerator.raw_rows(), [(denominator // pole).raw for pole in poles]
    rank, minor = reduced_minor(rows, known)
    if not rank:
        return []
    # The product of the ε_j divides this. For a regular matrix the two are equal, and then all but
    # the last divide the derivative too.
    minor, is_regular = monic(minor), numerator.shape == (rank, rank)
    multiple = minor.gcd(minor.derivative()) if is_regular else minor
    factors = [multiple] * rank
    if multiple.degree() > 0:
        found = invariants_modulo(rows, denominator.raw * multiple)
        factors = [a // b for a, b in zip(found[:rank], known, strict=False)]
    if is_regular:
        factors[-1] = minor // prod(factors[:-1], start=minor**0)
    return [Polynomial.from_raw(numerator.field, factor) for factor in factors]


def infinite_structure(
    numerator: PolyArray, denominator: Polynomial, rank: int
) -> InfiniteStructure:
    """Return the form at infinity, for a matrix of this rank."""
    chains = infinite_multiplicities(numerator, None)
    chains = (0,) * (rank - len(chains)) + chains
    orders = [length + denominator.degree - numerator.degree for length in chains]
    poles = tuple(-order for order in orders[::-1] if order < 0)
    return InfiniteStructure(rank, poles, tuple(order for order in orders if order > 0))
