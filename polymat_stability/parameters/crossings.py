"""The values of v at which a large family has a root on the axis, found from its frequencies.

The two equations of `Family.axis_equations` have a high degree in x (which is s² or ω), and a low
one in v. So it is far cheaper to eliminate v than x: the numbers grow by the degree that goes.

1. Each solution has its x among the roots of the resultant W(x). Take an irreducible factor w of W.
2. Euclid's algorithm over the field Q[x]/(w) gives G(x, v). At each root x of w, the solutions are
   exactly the roots v of G(x, ·).
3. A rational v that solves it at one root of w solves it at all, so it is a common root of the
   coordinates of G in Q[x]/(w). If they have none modulo a prime, every solution is irrational.
4. The roots x that belong to the axis, and then the real roots of G(x, ·), are enclosed in balls.

Each value is thereby known to any precision. Its minimal polynomial needs the elimination of x
after all, and is computed only if somebody asks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache, partial, reduce
from typing import Any, NamedTuple

from flint import arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly, nmod_poly

from polymat import track
from polymat_stability.parameters.characteristic import Characteristic
from polymat_stability.parameters.family import (
    Family,
    Integers,
    as_integers,
    resultant,
    transposed,
    trimmed,
)
from polymat_stability.parameters.reals.algebraic import RealAlgebraic, real_roots
from polymat_stability.parameters.reals.extension import pseudo_division, without_content
from polymat_stability.parameters.reals.isolation import (
    Bounds,
    Unsure,
    as_fractions,
    at_enough_precision,
    in_balls,
    narrowed,
    real_root_bounds,
    spanning,
)
from polymat_stability.roots.counts import to_fmpq
from polymat_stability.roots.mirror import PRIME

# The bits in the resultant, beyond which it takes more than about a tenth of a second.
_LARGE = 400_000
_BITS = 128


def axis_values(family: Family) -> list[RealAlgebraic]:
    """Return values that include those with a root on the axis, unless none at all is stable.

    At each of them the family is not stable, or its leading coefficient is zero. Some may repeat.
    """
    if not _is_large(family) or not (family.real[0] or family.imag[0]):
        return _by_resultant(family)
    values = []
    for factor in _factors(family):
        try:
            values += _by_frequencies(factor) if _is_large(factor) else _by_resultant(factor)
        except Unsure:
            values += _by_resultant(factor)
    return values


def _is_large(family: Family) -> bool:
    terms = *family.real, *family.imag
    powers, bits = max(x.degree() for x in terms), max(x.height_bits() for x in terms)
    return 4 * powers <= family.degree and family.degree**2 * powers * bits > _LARGE


def _by_resultant(family: Family) -> list[RealAlgebraic]:
    mirror = family.mirror_polynomials()
    return real_roots(*mirror) if all(mirror) else []


def _factors(family: Family) -> list[Family]:
    return [factor.family() for factor in Characteristic.from_family(family).factors()]


def _by_frequencies(family: Family) -> list[RealAlgebraic]:
    first, second = map(transposed, family.axis_equations())
    frequencies = resultant(first, second)
    if not frequencies or len(first) == len(second) == 1:
        raise Unsure
    sides = (-1, 1) if any(family.imag) else (-1,)
    values, whole = real_roots(family.leading(0)), family.to_integers()
    for factor, _ in frequencies.factor()[1]:
        if factor[0] == 0:  # the root s = 0, which the constant coefficient has shown
            continue
        roots = at_enough_precision(partial(_isolated, factor, sides))
        common = _common_factor(first, second, factor) if roots else []
        if len(common) == 1 or not roots:
            continue
        if not _has_only_irrational_roots(common, factor):
            values += real_roots(_without_x(common, factor))
            continue
        for root in track(roots, "crossings"):
            source = _Source(whole, as_integers([factor]), as_integers(common), as_fractions(root))
            values += [_Crossing(source, *x) for x in enumerate(source.enclosures(_BITS))]
    return values


def _isolated(factor: fmpz_poly, sides: tuple[int, ...]) -> list[Bounds]:
    if factor.degree() == 1:
        root = fmpq(-factor[0], factor[1])
        return [(root, root) for side in sides if side * root > 0]
    return real_root_bounds(in_balls(factor.coeffs()), sides)


def _common_factor(
    first: list[fmpz_poly], second: list[fmpz_poly], modulus: fmpz_poly
) -> list[fmpz_poly]:
    """Run Euclid's algorithm in v, modulo an irreducible polynomial in x.

    A coefficient is either zero at all roots of the modulus or at none, and is then a unit. So
    remainders may be scaled by such coefficients, and none need be reduced.
    """

    image = nmod_poly(modulus, PRIME)

    def is_unit(term: fmpz_poly) -> bool:
        # A multiple of the modulus is one modulo a prime too, which is the quicker test.
        return bool(image and nmod_poly(term, PRIME) % image) or term.gcd(modulus).degree() == 0

    def cleaned(terms: list[fmpz_poly]) -> list[fmpz_poly]:
        return without_content(trimmed([x if is_unit(x) else x * 0 for x in terms]))[0]

    first, second = cleaned(first), cleaned(second)
    while second:
        first, second = second, cleaned(pseudo_division(first, second)[1])
    if not first:  # every v solves it
        raise Unsure
    return first


def _has_only_irrational_roots(common: list[fmpz_poly], modulus: fmpz_poly) -> bool:
    """Prove step 3. A root p/q would be one modulo the prime too, at infinity if it divides q."""
    image = nmod_poly(modulus, PRIME)
    if image.degree() < modulus.degree():
        return False
    terms = [nmod_poly(term, PRIME) % image for term in common]
    coordinates = (nmod_poly([term[k] for term in terms], PRIME) for k in range(image.degree()))
    return bool(terms[-1]) and reduce(nmod_poly.gcd, coordinates).degree() == 0


def _without_x(common: list[fmpz_poly], modulus: fmpz_poly) -> fmpz_poly:
    """Return the polynomial in v alone of which G is a multiple, as where all modes cross at 0."""
    terms = [fmpq_poly(term) % fmpq_poly(modulus) for term in common]
    coordinates = (fmpq_poly([term[k] for term in terms]) for k in range(modulus.degree()))
    shared = reduce(fmpq_poly.gcd, coordinates)
    if shared.degree() < len(common) - 1:
        raise Unsure
    return shared.numer()


class _Source(NamedTuple):
    """A family, w, G, and bounds that isolate one root of w, in types that can be pickled."""

    family: tuple[Integers, Integers]
    modulus: Integers
    common: Integers
    frequency: tuple[Fraction, Fraction]

    def enclosures(self, bits: int) -> list[tuple[Fraction, Fraction]]:
        """Return the real roots of G at this x, ascending, to a relative width of 2^−bits."""

        def attempt() -> list[tuple[Fraction, Fraction]]:
            start = to_fmpq(self.frequency[0]), to_fmpq(self.frequency[1])
            x = spanning(*narrowed(in_balls(*self.modulus), start, ctx.prec // 2))
            member = arb_poly([in_balls(term)(x) for term in self.common])
            return [as_fractions(narrowed(member, root, bits)) for root in real_root_bounds(member)]

        return at_enough_precision(attempt, max(bits // _BITS, 1))


@lru_cache(maxsize=4)
def _exact_values(family: tuple[Integers, Integers]) -> list[RealAlgebraic]:
    return _by_resultant(Family.from_integers(family))


class _Crossing(RealAlgebraic):
    """An irrational number that gets its minimal polynomial when that is first needed."""

    __slots__ = ("_place", "_source")

    def __init__(self, source: _Source, place: int, bounds: tuple[Fraction, Fraction]) -> None:
        self._source, self._place, self._bounds = source, place, bounds

    def __getattr__(self, name: str) -> Any:
        if name not in ("_coefficients", "_index"):
            raise AttributeError(name)
        # It is one of the exact values, so narrowing leaves just that one.
        candidates = _exact_values(self._source.family)
        for number in self._ever_narrower():
            width = number.bounds[1] - number.bounds[0]
            candidates = [x.refine(width) for x in candidates if x._overlaps(number)]
            if len(candidates) == 1:
                break
        (exact,) = candidates
        self._coefficients, self._index = exact._coefficients, exact._index
        self._bounds = self._within(*exact.bounds)
        return getattr(self, name)

    @property
    def is_rational(self) -> bool:
        return False

    def _narrowed(self, bits: int) -> Bounds:
        low, high = self._source.enclosures(bits)[self._place]
        return to_fmpq(low), to_fmpq(high)

    def _ever_narrower(self) -> Iterator[_Crossing]:
        yield self
        bits = _BITS
        while True:
            bits *= 2
            bounds = self._source.enclosures(bits)[self._place]
            yield _Crossing(self._source, self._place, self._within(*bounds))

    def _within(self, low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
        return max(low, self._bounds[0]), min(high, self._bounds[1])

    def _until(self, is_narrow: Callable[[Fraction, Fraction], bool]) -> RealAlgebraic:
        return next(x for x in self._ever_narrower() if is_narrow(*x.bounds))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Crossing) and self._source == other._source:
            return self._place == other._place
        if isinstance(other, RealAlgebraic):
            if other.is_rational or not self._overlaps(other):
                return False
            width = abs(self._bounds[0]) / 2 ** (2 * _BITS)
            if not self.refine(width)._overlaps(other.refine(width)):
                return False
        return super().__eq__(other)

    __hash__ = RealAlgebraic.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return _Crossing, (self._source, self._place, self._bounds)

    def __repr__(self) -> str:
        return f"<RealAlgebraic: {self}>"
