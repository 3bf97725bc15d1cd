"""The roots of f(·, α) inside a region, outside it and on its edge, for a real algebraic α.

The region is mapped onto the left half-plane. Turn the image g(iω) into p + iq, with real p and q
and deg q < deg p. Its roots on the axis are the real roots of gcd(p, q), with their multiplicity,
and the Cauchy index of q/p is the number on the right less that on the left. Both are found exactly
in Q(α). The roots that a disc's map sends to infinity lie on the circle too.

Balls are tried first, since they are far cheaper. They enclose each root by itself. If no enclosure
meets the axis, they give the counts. So they do if a root is known to lie on the axis, and only one
enclosure meets it, or for a real g only two, since the conjugate is a root as well.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, ctx

from polymat_stability.parameters.family import Family
from polymat_stability.parameters.reals.algebraic import RealAlgebraic, is_root
from polymat_stability.parameters.reals.extension import Extension, Terms
from polymat_stability.parameters.reals.isolation import Unsure, at_enough_precision
from polymat_stability.regions.images import substitution
from polymat_stability.regions.shapes import Region
from polymat_stability.roots.counts import along_axis, to_fmpq
from polymat_stability.verdict import Inertia

_DOUBLE_BITS = 64


class _Layer(NamedTuple):
    """The polynomial in ω with so many distinct `real` roots, and its gcd with its slope."""

    polynomial: Terms
    real: int
    repeated: Terms


class Member:
    """One member of a family.

    `is_change` says that the counts are not the same for all values around this one. Unless the
    degree drops here, a root then lies on the edge.
    """

    def __init__(
        self, family: Family, value: RealAlgebraic, region: Region, *, is_change: bool = False
    ) -> None:
        self.value, self.region = value, region
        shorter = family.truncated_at(value)
        self.degree, self.lost, self.zeros = shorter.degree, 0, 0
        if self.degree < 0:
            return
        image = shorter.image(region).truncated_at(value)
        self.lost = self.degree - image.degree
        while is_root(value, image.leading(self.zeros)):
            self.zeros += 1
        self._image = image
        self._rest = Family(image.real[self.zeros :], image.imag[self.zeros :])
        is_explained = self.degree < family.degree or self.lost or self.zeros
        self._is_on_axis = is_change and not is_explained

    @cached_property
    def field(self) -> Extension:
        """The field of the coefficients."""
        return Extension(self.value)

    def _enclosures(self) -> list[acb]:
        """Enclose each root of the image but 0, at the working precision."""
        parts = (map(self.field.ball, part) for part in (self._rest.real, self._rest.imag))
        return _isolated(list(map(acb, *parts)))

    @cached_property
    def _by_balls(self) -> tuple[int, int | None]:
        """Return how many roots are surely outside, and how many on the axis if balls prove it."""
        with suppress(Unsure), ctx.workprec(256 + 16 * self.degree):
            roots = self._enclosures()
            near = sum(0 in root.real for root in roots)
            is_settled = not near or (
                self._is_on_axis and near <= (1 if any(self._rest.imag) else 2)
            )
            return sum(root.real > 0 for root in roots), near if is_settled else None
        return 0, None

    @property
    def least_outside(self) -> int:
        """A cheap lower bound on the number of roots outside."""
        return self._by_balls[0]

    def _exactly(self, family: Family) -> tuple[int, list[_Layer]]:
        """Return the Cauchy index, and the layers: the k-th has the roots of order k or more."""
        a, b = family.real[-1], family.imag[-1]
        pairs = list(zip(family.real, family.imag, strict=True))
        if b:
            pairs = [(x * a + y * b, y * a - x * b) for x, y in pairs]
        parts = along_axis([x for x, _ in pairs], [y for _, y in pairs], -family.degree)
        index, common = self.field.sturm(*map(self.field.polynomial, parts))
        layers = []
        while (found := self.field.real_roots(common))[0]:
            layers.append(_Layer(common, *found))
            common = found[1]
        return index, layers

    @cached_property
    def _exact(self) -> tuple[int, list[_Layer]]:
        return self._exactly(self._rest)

    @cached_property
    def counts(self) -> Inertia:
        """The roots inside, outside and on the edge. The member must not be zero."""
        outside, on_axis = self._by_balls
        if on_axis is None:
            index, layers = self._exact
            on_axis = sum(layer.real for layer in layers)
            outside = (self._rest.degree - on_axis + index) // 2
        on_edge = on_axis + self.zeros + self.lost
        return Inertia(self.degree - outside - on_edge, outside, on_edge)

    def repeated_on_axis(self) -> Terms | None:
        """Return a polynomial whose real roots are the multiple ω, each once less; or None."""
        if self._by_balls[1] is not None and self.zeros < 2:
            return None
        layers = (self._exactly(self._image) if self.zeros > 1 else self._exact)[1]
        return layers[1].polynomial if len(layers) > 1 else None

    def frequencies(self) -> list[list[arb]]:
        """Enclose the ω ≠ 0 with a root iω of the image, at the working precision.

        The k-th list has those of order k or more.
        """
        if (count := self._by_balls[1]) is not None:
            roots = self._enclosures() if count else []
            return [_exactly_so_many([x.imag for x in roots if 0 in x.real], count)]
        return list(map(self._real_roots, self._exact[1]))

    def _real_roots(self, layer: _Layer) -> list[arb]:
        squarefree = self.field.quotient(layer.polynomial, layer.repeated)
        roots = _isolated([acb(self.field.ball(term)) for term in squarefree])
        return _exactly_so_many([x.real for x in roots if 0 in x.imag], layer.real)

    def on_edge(self) -> tuple[complex, ...]:
        """Return the roots on the edge with their multiplicity, rounded to doubles."""
        if self.degree < 0:
            return ()
        roots = at_enough_precision(lambda: list(map(_rounded, self._edge_balls())))
        return tuple(sorted(roots, key=lambda x: (x.imag, x.real)))

    def _edge_balls(self) -> Iterator[acb]:
        top, bottom = (
            acb_poly(list(map(_ball, x.coefficients))) for x in substitution(self.region)
        )
        frequencies = [x for layer in self.frequencies() for x in layer]
        if any(x.rel_accuracy_bits() < 2 * _DOUBLE_BITS for x in frequencies):
            raise Unsure
        for frequency in [*frequencies, *[arb(0)] * self.zeros]:
            yield top(acb(0, frequency)) / bottom(acb(0, frequency))
        for _ in range(self.lost):
            yield top[1] / bottom[1]


def _isolated(coefficients: list[acb]) -> list[acb]:
    """Return disjoint balls with one root each. The leading coefficient must not be zero."""
    if 0 in coefficients[-1]:
        raise Unsure
    try:
        return list(acb_poly(coefficients).roots(tol=arb(2) ** -(ctx.prec // 4)))
    except ValueError:  # multiple roots, or too little precision
        raise Unsure from None


def _exactly_so_many(candidates: Sequence[arb], count: int) -> list[arb]:
    if len(candidates) != count:
        raise Unsure
    return list(candidates)


def _ball(number: Any) -> acb:
    return acb(arb(to_fmpq(number.real)), arb(to_fmpq(number.imag)))


def _rounded(ball: acb) -> complex:
    return complex(*(0.0 if 0 in part else float(part) for part in (ball.real, ball.imag)))
