"""What the methods for det A and adj(A)·B cost, in nanoseconds. The constants are measured."""

from __future__ import annotations

from typing import NamedTuple


class Workload(NamedTuple):
    """The sizes of a system A·X = B that set the cost."""

    size: int
    sides: int
    """The columns of B."""
    degree: int
    order: int
    """A bound on the degree of the results."""
    bits: int
    """The length of their coefficients."""
    is_finite: bool

    def evaluation(self) -> float:
        """Estimate elimination at many points, modulo small primes."""
        size, sides, count = self.size, self.sides, self.order + 1
        entries, results = size * (size + sides), size * sides + 1
        steps = size * entries * 0.3 * min(1, (40 / size) ** 0.6) + size * size * sides * 0.4
        point = steps + entries * (6 + self.degree / 14) + count * (0.3 + results / 10)
        prime = 250_000 + size * 90_000 + count * (point + 5 * self.degree)
        if self.is_finite:
            return prime + count * results * 80
        return (self.bits // 21 + 1) * (prime + count * results * (130 + self.bits / 10))

    def single_values(self) -> float:
        """Estimate the determinant alone, from one value at a time modulo a word-size prime."""
        size, count = self.size, self.order + 1
        point = 10_000 + (self.degree + 1) * (500 + 5 * size**2) + size**3 / 2 + 8 * count
        return count * point

    def elimination(self) -> float:
        """Estimate fraction-free elimination on the entries."""
        size, sides, total = self.size, self.sides, 0.0
        for step in range(1, size):
            bits = self.bits if self.is_finite else self.bits * step / size
            limbs = (self.order * step / size + 1) * (2 * bits + 10) / 64
            total += (size - step) * (size - step + 2 * sides) * (1200 + 50 * limbs**1.3)
        return total * (0.9 if self.is_finite else 2.1)

    def companion(self) -> float:
        """Estimate the determinant alone, as a characteristic polynomial modulo large primes."""
        prime = 100_000 + 1.4 * self.order**3 + 600 * self.order * self.size
        return prime * (1 if self.is_finite else self.bits // 62 + 1)

    def series(self) -> float:
        """Estimate the determinant, and then the expansion of det(A)·A⁻¹·B at infinity."""
        limbs, entries = 1 + self.bits / 64, self.size * self.sides
        product = 1500 + entries * (self.size * limbs / 4 + 25 * limbs**1.3)
        term = (self.degree + 2) * product + 250 * entries + 100 * self.size**2 * limbs
        return 500_000 + self.companion() + self.order * (term + 6000)
