"""Radicals, roots of polynomials and expressions in symbols: between SymPy and `FieldElement`."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

from polymat._support.extras import import_extra
from polymat.errors import FieldError, LimitError
from polymat.fields import QQ, Field, FieldElement
from polymat.fields.extension.algebraic import field_of
from polymat.fields.extension.base import ExtensionField
from polymat.fields.extension.generators import UNIT, Generator, nearest_root
from polymat.fields.extension.printing import name_key
from polymat.fields.extension.radicals import principal_root
from polymat.fields.extension.tower import check_field_degree
from polymat.fields.gaussian import GaussianRational

_DIGITS = 60


def _sympy() -> Any:
    return import_extra("sympy", "interop")


def _index(minimal: tuple[int, ...], root: Any) -> int:
    # The evalf of a complex CRootOf bisects, which takes seconds.
    values = {x: x.eval_approx(_DIGITS) for x in root.atoms(_sympy().CRootOf)}
    parts = (Fraction(str(part)) for part in root.xreplace(values).evalf(_DIGITS).as_real_imag())
    return nearest_root(minimal, GaussianRational(*parts))


class Elements:
    """Evaluates SymPy's numbers, and expressions in the names of a field.

    Attributes
    ----------
    named : dict
        The element for each symbol of the expressions that the field knows.
    """

    def __init__(self, expressions: Any, field: Field | None) -> None:
        self._field = field if isinstance(field, ExtensionField) else None
        names = {name_key(x): y for x, y in self._field.names.items()} if self._field else {}
        keys = {symbol: name_key(str(symbol)) for symbol in expressions.free_symbols}
        self.named = {symbol: names[key] for symbol, key in keys.items() if key in names}
        self._roots = sorted(expressions.atoms(_sympy().CRootOf), key=str)
        self._known: dict[Any, Any] = dict(self.named)

    def number(self, expression: Any) -> Any:
        """Return a fraction or a Gaussian rational if the value is one, and else an element."""
        try:
            value = self._value(expression)
        except RecursionError:
            raise LimitError(
                "the expression is nested beyond Python's limit: expand() it"
            ) from None
        if not isinstance(value, FieldElement) or value.field.characteristic:
            return value
        if value.core.bottom is None and value.core.top.is_constant():
            return value.raw_gaussian().real
        return value if value.field.simplest.is_extension else value.raw_gaussian()

    def _value(self, node: Any) -> Any:
        if node not in self._known:
            self._known[node] = self._combined(node)
        return self._known[node]

    def _combined(self, node: Any) -> Any:
        sympy = _sympy()
        if node.is_Rational:
            return Fraction(int(node.p), int(node.q))
        if node is sympy.I:
            return field_of([UNIT], ()).value_of(UNIT)
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, map(self._value, node.args))
        if node.is_Pow and node.exp.is_Rational:
            base = self._value(node.base)
            base = base if isinstance(base, FieldElement) else field_of((), ()).element(base)
            return principal_root(base, int(node.exp.q)) ** int(node.exp.p)
        if isinstance(node, sympy.CRootOf):
            return self._root(node)
        if isinstance(node, sympy.AlgebraicNumber):
            return self._value(node.as_expr())
        if node is sympy.GoldenRatio:
            return self._value(node.rewrite(sympy.sqrt))
        raise FieldError(f"{node!s:.60} is not rational, nor a radical: round it with evalf()")

    def _root(self, node: Any) -> FieldElement:
        check_field_degree(node.poly.degree())
        whole = QQ.polynomial([QQ.element(Fraction(str(x))) for x in node.poly.all_coeffs()[::-1]])
        ((factor, _),) = whole.numer().factor()[1]
        minimal = tuple(map(int, factor.coeffs()))
        # Where a field is given, its own generators say how the value is written.
        name = f"r{self._roots.index(node) + 1}" if len(self._roots) > 1 else "r"
        generator = Generator(minimal, _index(minimal, node), name, is_named=True)
        value = field_of([generator], ()).value_of(generator)
        return self._field.element(value) if self._field else value


@lru_cache(maxsize=256)
def _generator_expression(generator: Generator) -> Any:
    sympy = _sympy()
    if generator.radicand is not None:
        return expression_of(generator.radicand) ** sympy.Rational(1, generator.order)
    polynomial = sympy.Poly(generator.minimal[::-1], sympy.Symbol("x"))
    roots = (sympy.rootof(polynomial, index) for index in range(generator.degree))
    return next(root for root in roots if _index(generator.minimal, root) == generator.index)


def expression_of(number: FieldElement) -> Any:
    """Return an element as an expression. The generator of GF(p^k) is the symbol a."""
    sympy, field = _sympy(), number.field
    if field.characteristic:
        values, parts = [sympy.Symbol(*field.names)], field.monomials(number.core)
    else:
        generators = map(_generator_expression, field.tower.generators[::-1])
        values, parts = [*map(sympy.Symbol, field.symbols), *generators], field.encode(number.core)
    top, bottom = (
        sympy.Add(*(sympy.Mul(sympy.Rational(c), *map(pow, values, powers)) for powers, c in part))
        for part in parts
    )
    return top / bottom
