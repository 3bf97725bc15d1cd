"""Shortens a set of strict inequalities, without changing the points that satisfy it.

Each inequality says that a sign times a product of distinct irreducible factors is positive. Every
step replaces one inequality by another that is equivalent wherever the remaining ones hold:

- it is multiplied by another one, and squares are dropped;
- a factor is taken out, if the others plainly give it a sign.

What the caller assumes counts among the others, and is never changed.

"Plainly" means by the signs of its terms; by the roots of polynomials in one symbol; or by a sum,
with positive weights, of the others and of their products with signed symbols.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations, permutations
from operator import mul, xor
from typing import Any, NamedTuple

from flint import fmpq_mat, fmpz_poly

from polymat_stability.parameters.characteristic import symbols_of, univariate
from polymat_stability.parameters.reals.algebraic import real_roots, samples_between
from polymat_stability.roots.counts import to_fmpq

# Sums are sought only among polynomials of this many terms, and among this many of them.
_SHORT = 12
_MOST_SUMMANDS = 120
# Roots are isolated up to this degree.
_HIGHEST_POWER = 100
# The bit that stands for the sign in a set of symbols, whose bits follow it.
_MINUS = 1


class Product(NamedTuple):
    """The statement that `sign` times the factors with these numbers is positive."""

    sign: int
    factors: frozenset[int]

    def times(self, other: Product) -> Product:
        """Multiply, and drop squares."""
        return Product(self.sign * other.sign, self.factors ^ other.factors)


class Signs:
    """Numbers the irreducible factors of some polynomials, and reasons about their signs."""

    def __init__(self) -> None:
        self.factors: list[Any] = []
        self._numbers: dict[str, int] = {}
        self.assumed: list[Product] = []
        self.nonnegative: list[Any] = []
        self.nonzero: set[int] = set()

    def assume(self, polynomial: Any, relation: str) -> bool:
        """Take a polynomial to be >, >= or != 0. Tell whether that is not plainly impossible."""
        product, factors = self.split(polynomial)
        is_possible = relation == "!=" or Facts(self, [], []).sign_of_product(polynomial) != -1
        if relation == ">=":
            self.nonnegative.append(polynomial)
        else:
            self.nonzero |= factors
        if relation == ">":
            self.assumed.append(product)
        # The signs of single symbols, as from a > 1, are what the signs of terms rest on.
        for symbol in map(polynomial.context().gen, symbols_of(polynomial)):
            sign = Facts(self, [], []).sign(symbol)
            if sign and (known := self.split(sign * symbol)[0]) not in self.assumed:
                self.assumed.append(known)
        return is_possible

    def split(self, polynomial: Any) -> tuple[Product, set[int]]:
        """Return the product that has the sign of a nonzero polynomial, and all its factors."""
        constant, found = polynomial.factor()
        exponents = {}
        for factor, exponent in found:
            number = self._numbers.setdefault(str(factor), len(self.factors))
            if number == len(self.factors):
                self.factors.append(factor)
            exponents[number] = exponent
        odd = frozenset(number for number, exponent in exponents.items() if exponent % 2)
        return Product(1 if constant > 0 else -1, odd), set(exponents)

    def length(self, numbers: Iterable[int]) -> int:
        """Return the number of terms that it takes to print these factors."""
        return sum(len(self.factors[number]) for number in numbers)

    def simplified(self, products: list[Product], nonzero: set[int]) -> list[Product] | None:
        """Return equivalent products where the `nonzero` factors are so, or None if none can be.

        Each factor that is taken out without a known sign must be among `nonzero`.
        """
        current, is_changed = list(products), True
        while is_changed:
            is_changed = self._multiply_out(current)
            if Product(-1, frozenset()) in current:
                return None
            # The last go first, since the simple ones that are listed first should stay.
            for at in reversed(range(len(current))):
                shorter = self._reduced(current[at], current[:at] + current[at + 1 :], nonzero)
                is_changed |= shorter != current[at]
                current[at] = shorter
            current = [product for product in current if product != Product(1, frozenset())]
        return current

    def _multiply_out(self, products: list[Product]) -> bool:
        before = list(products)
        pairs = permutations(range(len(products) + len(self.assumed)), 2)
        for kept, changed in (pair for pair in pairs if pair[1] < len(products)):
            both = [*products, *self.assumed][kept].times(products[changed])
            if self.length(both.factors) < self.length(products[changed].factors):
                products[changed] = both
        return products != before

    def _reduced(self, product: Product, others: list[Product], nonzero: set[int]) -> Product:
        facts = Facts(self, others, nonzero)
        for number in sorted(product.factors):
            if sign := facts.sign(self.factors[number]):
                product = product.times(Product(sign, frozenset([number])))
        if len(product.factors) > 1 and (whole := self.expanded(product)) is not None:
            sign = facts.sign(whole)
            return Product(sign, frozenset()) if sign else product
        return product

    def expanded(self, product: Product) -> Any:
        """Return a product multiplied out, or None if that is long or constant."""
        factors = [self.factors[number] for number in product.factors]
        if not factors or math.prod(map(len, factors)) > _SHORT:
            return None
        return reduce(mul, factors) * product.sign


class Facts:
    """What plainly follows from some products, and from factors that are not zero."""

    def __init__(self, signs: Signs, products: Sequence[Product], nonzero: Iterable[int]) -> None:
        self._signs, products = signs, [*signs.assumed, *products]
        self._positive = [x for x in map(signs.expanded, products) if x is not None]
        known = {
            *nonzero,
            *signs.nonzero,
            *(number for product in products for number in product.factors),
        }
        lone = [factor for factor in map(signs.factors.__getitem__, known) if len(factor) == 1]
        self._nonzero = {index for factor in lone for index in symbols_of(factor)}
        # The positive monomials, as a basis over GF(2) with distinct highest bits.
        self._basis: list[int] = []
        # Of those that may be zero only symbols count, since ab ≥ 0 and b ≥ 0 leave a open.
        weak = (x for x in signs.nonnegative if x.total_degree() == 1)
        for monomial in (x for x in (*self._positive, *weak) if len(x) == 1):
            ((powers, number),) = monomial.terms()
            if (bits := self._remainder(powers) ^ (number < 0)) > _MINUS:
                self._basis.append(bits)

    def _remainder(self, powers: Sequence[Any]) -> int:
        bits = reduce(xor, (2 << index for index, power in enumerate(powers) if power % 2), 0)
        for vector in self._basis:
            bits = min(bits, bits ^ vector)
        return bits

    def _monomial_sign(self, powers: Sequence[Any]) -> int:
        """Return ±1 if the monomial has that sign or is zero, and 0 if that is unknown."""
        return {0: 1, _MINUS: -1}.get(self._remainder(powers), 0)

    def _is_nonzero(self, powers: Sequence[Any]) -> bool:
        return all(index in self._nonzero for index, power in enumerate(powers) if power)

    def sign(self, polynomial: Any) -> int:
        """Return the strict sign of a squarefree polynomial if it follows plainly, else 0."""
        return self._by_terms(polynomial) or self._by_roots(polynomial) or self._by_sums(polynomial)

    def sign_of_product(self, polynomial: Any, *, may_vanish: bool = False) -> int:
        """Return the sign of any nonzero polynomial, from those of its factors, or else 0."""
        product, numbers = self._signs.split(polynomial)
        sign = product.sign
        for number in product.factors if may_vanish else numbers:
            factor = self._signs.factors[number]
            own = self.sign(factor) or (self._weak_sign(factor) if may_vanish else 0)
            sign *= own if number in product.factors else abs(own)
        return sign

    def _by_terms(self, polynomial: Any) -> int:
        sign = self._weak_sign(polynomial)
        return sign if sign and any(map(self._is_nonzero, polynomial.monoms())) else 0

    def _weak_sign(self, polynomial: Any) -> int:
        sign = 0
        for powers, number in polynomial.terms():
            own = self._monomial_sign(powers) * (1 if number > 0 else -1)
            if not own or own == -sign:
                return 0
            sign = own
        return sign

    def _by_roots(self, polynomial: Any) -> int:
        """The facts hold on an open set. So a simple root in it shows as a change of sign."""
        symbols = symbols_of(polynomial)
        if len(symbols) != 1 or polynomial.total_degree() > _HIGHEST_POWER:
            return 0
        own, *facts = (
            univariate(x, symbols[0])
            for x in (polynomial, *self._positive)
            if symbols_of(x) == symbols and x.total_degree() <= _HIGHEST_POWER
        )
        roots = real_roots(reduce(mul, (x.numer() for x in (own, *facts)), fmpz_poly([1])))
        points = map(to_fmpq, samples_between(roots))
        seen = {own(x) > 0 for x in points if all(fact(x) > 0 for fact in facts)}
        return 0 if len(seen) == 2 else 1 if True in seen else -1

    def _by_sums(self, polynomial: Any) -> int:
        if len(polynomial) > _SHORT or not (self._positive or self._signs.nonnegative):
            return 0
        ring = polynomial.context()
        symbols = [x * self._monomial_sign(x.monomial(0)) for x in ring.gens()]
        multipliers = [
            ring.constant(1),
            *(x for x in symbols if x and self._is_nonzero(x.monomial(0))),
        ]
        weak = [m * x for m in multipliers for x in self._signs.nonnegative if len(x) > 1]
        sums = [x for x in self._positive if len(x) > 1]
        strict = [m * x for m in multipliers for x in self._positive if len(x) > 1 or m.is_one()]
        strict += [a * b for a, b in combinations(sums, 2) if len(a) * len(b) <= _SHORT]
        for sign in 1, -1:
            if self._adds_up_to_zero(
                strict, [*weak, *(-sign * m * polynomial for m in multipliers)]
            ):
                return sign
        return 0

    def _adds_up_to_zero(self, positive: list[Any], nonnegative: list[Any]) -> bool:
        """Look for a contradiction: weights ≥ 0, some on a positive one, with the sum zero."""
        columns = [(x.to_dict(), True) for x in positive]
        columns += [(x.to_dict(), False) for x in nonnegative]
        for powers in sorted({powers for terms, _ in columns for powers in terms}):
            if sign := self._monomial_sign(powers):
                columns.append(({powers: sign}, self._is_nonzero(powers)))
        while True:
            # A term that nothing can cancel rules out its summand.
            present = {(powers, x > 0) for terms, _ in columns for powers, x in terms.items()}
            usable = [
                column
                for column in columns
                if all((powers, x < 0) in present for powers, x in column[0].items())
            ]
            if len(usable) == len(columns):
                break
            columns = usable
        if not 0 < len(columns) <= _MOST_SUMMANDS:
            return False
        monomials = sorted({powers for powers, _ in present})
        rows = [[terms.get(powers, 0) for terms, _ in columns] + [0] for powers in monomials]
        return _is_feasible([*rows, [int(is_strict) for _, is_strict in columns] + [1]])


def _is_feasible(rows: list[list[Any]]) -> bool:
    """Tell whether A·x = b has a solution x ≥ 0, for the rows of [A b] with b ≥ 0.

    This is the first phase of the simplex method, exact, with Bland's rule so that it ends.
    """
    height, width = len(rows), len(rows[0])
    table = fmpq_mat([*rows, [sum(column) for column in zip(*rows, strict=True)]])
    basis = [width + row for row in range(height)]
    while table[height, width - 1] > 0:
        entering = next((k for k in range(width - 1) if table[height, k] > 0), None)
        if entering is None:
            return False
        column = [table[row, entering] for row in range(height + 1)]
        *_, leaving = min(
            (table[row, width - 1] / column[row], basis[row], row)
            for row in range(height)
            if column[row] > 0
        )
        pivot_row = fmpq_mat([[table[leaving, k] / column[leaving] for k in range(width)]])
        column[leaving] -= 1
        table, basis[leaving] = table - fmpq_mat(height + 1, 1, column) * pivot_row, entering
    return True
