"""Whether the eigenvalues on the edge are semisimple, for a matrix with one parameter.

The last invariant factor of an n × n matrix is its determinant over the gcd of its minors of order
n − 1. So an eigenvalue of order m is semisimple exactly if each such minor has it m − 1 times or
more. On the axis, the order of a root iω is that of ω in the gcd of the real and imaginary parts.

Take a factor h(ω, v) that divides the determinant m times. If it divides each minor m − 1 times,
its roots are semisimple wherever their order is m. Otherwise one minor has fewer, and they can be
semisimple only where the rest of that minor shares a root with h.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

from polymat_stability.parameters.budget import Budget
from polymat_stability.parameters.characteristic import Characteristic
from polymat_stability.parameters.determinants import Terms, determinant
from polymat_stability.parameters.edge.critical import eliminated, in_frequency
from polymat_stability.parameters.edge.members import Member
from polymat_stability.regions.shapes import Region
from polymat_stability.roots.counts import along_axis


class Minors:
    """The nonzero minors of order n − 1. Each is computed when it is first needed."""

    def __init__(self, terms: Terms, region: Region) -> None:
        self._terms, self._region = terms, region
        self._known: dict[tuple[int, ...], Characteristic] = {}

    def __iter__(self) -> Iterator[Characteristic]:
        size = self._terms[0][1].shape[0]
        for place in product(range(size), repeat=2):
            if place not in self._known:
                rows, columns = ([k for k in range(size) if k != gone] for gone in place)
                terms = [(powers, x[rows, :][:, columns]) for powers, x in self._terms]
                self._known[place] = Characteristic.collect(determinant(terms, Budget()))
            if self._known[place].degree >= 0:
                yield self._known[place]

    def critical_polynomials(self, polynomial: Characteristic) -> list[Any]:
        """Return polynomials that vanish wherever a lasting Jordan block on the edge splits."""
        found = []
        first, second = self._on_axis(polynomial)
        for factor, order in first.gcd(second).factor()[1]:
            if order > 1 and factor.degrees()[-1] > 0:
                parts = (part for minor in self for part in self._on_axis(minor))
                if (
                    rest := next((x for x in parts if x % factor ** (order - 1)), None)
                ) is not None:
                    while not rest % factor:
                        rest /= factor
                    found.append(eliminated(factor, rest))
        if (lost := self._lost(polynomial)) > 1:
            few = next((minor for minor in self if self._lost(minor) < lost - 1), None)
            found += [] if few is None else [few.image(self._region).leading()]
        return found

    def _on_axis(self, polynomial: Characteristic) -> list[Any]:
        image = polynomial.image(self._region)
        return [in_frequency(x, image.ring) for x in along_axis(image.real, image.imag)]

    def _lost(self, polynomial: Characteristic) -> int:
        """Return the order of the root that the map sends to infinity, for almost all values."""
        return polynomial.degree - polynomial.image(self._region).degree

    def are_semisimple(self, member: Member) -> bool:
        """Tell whether all eigenvalues on the edge are, for a member of the determinant."""
        repeated, field = member.repeated_on_axis(), member.field
        if repeated is None and member.lost < 2:
            return True
        for minor in self:
            own = Member(minor.family(), member.value, self._region)
            if own.degree < 0:
                continue
            if own.lost < member.lost - 1:
                return False
            if repeated is not None:
                # The content of the image matters here, so it is not that of `Family.image`.
                image = minor.image(self._region).family()
                for part in along_axis(image.real, image.imag):
                    shared = field.gcd(repeated, field.polynomial(part))
                    if field.real_roots(field.quotient(repeated, shared))[0]:
                        return False
        return True
