"""The determinant of a matrix with a parameter v, and the values where its inertia may change."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

from flint import fmpq_poly, fmpz, fmpz_poly

from polymat import LimitError, track
from polymat._support.advice import call
from polymat._support.notes import note, warn
from polymat_stability.counting.costs import LONG_SECONDS, duration
from polymat_stability.counting.modal_summary import LongCountWarning
from polymat_stability.parameters.reals.algebraic import RealAlgebraic, is_root
from polymat_stability.regions.images import half_plane_image, is_stable_in, without_zero_top
from polymat_stability.regions.shapes import Region
from polymat_stability.roots.counts import along_axis, to_fmpq

Integers = tuple[tuple[int, ...], ...]
"""The coefficients of some polynomials, in a type that can be pickled."""

MAX_PARAMETER_DEGREE = 5_000
"""The degree in the parameter of the determinant, and of its resultant."""


@dataclass(frozen=True)
class Family:
    """f(s, v) = Σ (real[k](v) + i·imag[k](v)) s^k, without zero terms at the top."""

    real: tuple[fmpz_poly, ...]
    imag: tuple[fmpz_poly, ...]

    @staticmethod
    def of(real: Sequence[fmpq_poly], imag: Sequence[fmpq_poly]) -> Family:
        """Clear the denominators of rational coefficients."""
        scale = reduce(fmpz.lcm, (part.denom() for part in (*real, *imag)), fmpz(1))
        whole = ([(part * scale).numer() for part in parts] for parts in (real, imag))
        return Family(*without_zero_top(*whole))

    @staticmethod
    def from_integers(parts: tuple[Integers, Integers]) -> Family:
        """Undo `to_integers`."""
        return Family(*(tuple(fmpz_poly(list(x)) for x in part) for part in parts))

    def to_integers(self) -> tuple[Integers, Integers]:
        """Return the real and the imaginary coefficients."""
        return as_integers(self.real), as_integers(self.imag)

    @property
    def degree(self) -> int:
        """The degree in s for all but a few v. It is −1 if f is zero."""
        return len(self.real) - 1

    def leading(self, power: int = -1) -> fmpz_poly:
        """Return a real polynomial with the real roots of a coefficient, by default the last."""
        return self.real[power].gcd(self.imag[power])

    def is_stable_at(self, value: Fraction, region: Region) -> bool:
        """Tell whether f(·, value) is nonzero and has all its roots in the region."""
        point = to_fmpq(value)
        return is_stable_in([a(point) for a in self.real], [b(point) for b in self.imag], region)

    def truncated_at(self, value: RealAlgebraic) -> Family:
        """Drop the top terms that vanish at the value, which leaves f(·, value) as it is."""
        kept = len(self.real)
        while kept and is_root(value, self.leading(kept - 1)):
            kept -= 1
        return Family(self.real[:kept], self.imag[:kept])

    def times(self, factor: fmpz_poly) -> Family:
        """Return the family that is zero, and so not stable, at the roots of a factor."""
        return Family(tuple(a * factor for a in self.real), tuple(b * factor for b in self.imag))

    def image(self, region: Region) -> Family:
        """Map the region onto the left half-plane, and drop the factors that do not have s."""
        parts = without_zero_top(*half_plane_image(self.real, self.imag, region))
        content = reduce(fmpz_poly.gcd, reversed((*parts[1], *parts[0])))
        return Family(*(tuple(term // content for term in part) for part in parts))

    def axis_equations(self) -> tuple[Sequence[fmpz_poly], Sequence[fmpz_poly]]:
        """Return two real polynomials that both vanish where f has a root iω.

        For a real f they are those of f(s) = even(s²) + s·odd(s²), and leave out the root 0.
        Otherwise they are those of f(iω) = p(ω) + i·q(ω).
        """
        if any(self.imag):
            return along_axis(self.real, self.imag)
        return self.real[::2], self.real[1::2]

    def mirror_polynomials(self) -> list[fmpz_poly]:
        """Return factors of R(v), which tells where f has a root on the axis or a mirrored pair.

        Where the leading coefficient is not zero, R(v) = 0 implies such roots, and so that f is
        not stable; and a root on the axis implies R(v) = 0.
        """
        if self.degree == 0:
            return []
        # A common root of even and odd gives ±s, and one of p and q gives iω and i·conj(ω).
        at_zero = fmpz_poly([1]) if any(self.imag) else self.real[0]
        return [at_zero, resultant(*self.axis_equations())] if at_zero else [at_zero]


def resultant(first: Sequence[fmpz_poly], second: Sequence[fmpz_poly]) -> fmpz_poly:
    """Eliminate the outer variable. FLINT's own is a hundred times slower at degree 20."""
    first, second = trimmed(first), trimmed(second)
    if not (first and second):
        return fmpz_poly()
    # The Sylvester matrix has deg(second) rows of the first, and deg(first) rows of the second.
    bound = sum(
        (len(other) - 1) * max(term.degree() for term in own)
        for own, other in ((first, second), (second, first))
    )
    check_parameter_degree(bound, "resultant")
    if bound and not any(any(term.coeffs()[1::2]) for term in (*first, *second)):
        # It is even, as for a rotor that may turn either way, so half the points are enough.
        in_squares = ([fmpz_poly(x.coeffs()[::2]) for x in part] for part in (first, second))
        return resultant(*in_squares).inflate(2)
    _warn_if_long([*first, *second], bound)
    # Evaluation commutes with the resultant where both degrees are kept.
    leading, start = first[-1] * second[-1], 0
    while drops := [v for v in range(start, start + bound + 1) if leading(v) == 0]:
        start = drops[-1] + 1
    values = [
        fmpz_poly([term(v) for term in first]).resultant(fmpz_poly([term(v) for term in second]))
        for v in track(range(start, start + bound + 1), "resultant")
    ]
    return interpolate(values, fmpq_poly([-start, 1])).numer()


@note
def long_resultant(seconds: float) -> str:
    return (
        f"the exact ends of the stable intervals may take {duration(seconds)} or more. For the "
        f"values between which a mode begins to grow, {call('track_modes')} is much quicker"
    )


def _warn_if_long(terms: list[fmpz_poly], points: int) -> None:
    """Warn of a long resultant. The time at a point goes with the square of its length."""
    bits = len(terms) * max(x.height_bits() + x.degree() * points.bit_length() for x in terms)
    if (seconds := 5e-12 * points * bits**2) > LONG_SECONDS:
        warn(long_resultant(seconds), LongCountWarning)


def as_integers(polynomials: Sequence[fmpz_poly]) -> Integers:
    """Return the coefficients as Python's integers."""
    return tuple(tuple(map(int, polynomial.coeffs())) for polynomial in polynomials)


def trimmed(terms: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """Return coefficients without the zeros at the top."""
    return list(without_zero_top(terms, terms)[0])


def transposed(terms: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """Swap the outer and the inner variable."""
    length = max((term.length() for term in terms), default=0)
    return [fmpz_poly([term[power] for term in terms]) for power in range(length)]


def interpolate(values: list[Any], x: Any) -> Any:
    """Return the polynomial in x with these values at 0, 1, …, by forward differences."""
    differences = []
    while any(values):
        differences.append(values[0])
        values = [after - before for before, after in pairwise(values)]
    result = x * 0
    for order, difference in reversed(list(enumerate(differences))):
        result = result * ((x - order) / (order + 1)) + difference
    return result


def check_parameter_degree(bound: int, name: str) -> None:
    """Refuse a degree beyond `MAX_PARAMETER_DEGREE`."""
    if bound > MAX_PARAMETER_DEGREE:
        raise LimitError(
            f"the {name} may have degree {bound:,} in the parameter, beyond the limit of "
            f"{MAX_PARAMETER_DEGREE:,}: test a grid of values with sweep()"
        )
