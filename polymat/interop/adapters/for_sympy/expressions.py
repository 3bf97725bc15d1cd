"""Recognises the expressions, equations and matrices of SymPy, and takes them apart."""

import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from polymat.limits import check_dimensions


def _is(value: Any, *names: str) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, tuple(getattr(sympy, name) for name in names))


def is_sympy(value: Any) -> bool:
    """Tell whether a value is anything of SymPy's that can have symbols."""
    return hasattr(value, "free_symbols")


def is_symbol(value: Any) -> bool:
    """Tell whether a value is a symbol."""
    return bool(getattr(value, "is_Symbol", False))


def is_expression(value: Any) -> bool:
    """Tell whether a value is an expression or a ``Poly``."""
    return _is(value, "Expr", "Poly")


def is_matrix(value: Any) -> bool:
    """Tell whether a value is a matrix with explicit entries."""
    return _is(value, "MatrixBase")


def is_matrix_expression(value: Any) -> bool:
    """Tell whether a value is a matrix, perhaps only by its name or as a product."""
    return _is(value, "MatrixBase", "MatrixExpr")


def is_equation(value: Any) -> bool:
    """Tell whether a value is an ``Eq``."""
    return _is(value, "Equality")


def is_loop(value: Any) -> bool:
    """Tell whether a value has the form 1 + G."""
    return _is(value, "Add") and sys.modules["sympy"].S.One in value.args


def has_quotients(value: Any) -> bool:
    """Tell whether a value is an expression or a matrix that is not polynomial."""
    entries = value if is_matrix(value) else [value] if _is(value, "Expr") else []
    return not all(entry.is_polynomial() for entry in entries)


def has_floats(value: Any) -> bool:
    """Tell whether an expression or a matrix has a ``Float``."""
    return bool(value.has(sys.modules["sympy"].Float))


def names(value: Any) -> list[str]:
    """Return the names of the symbols, sorted."""
    return sorted(map(str, value.free_symbols))


def symbols_named(value: Any, name: str) -> tuple[Any, ...]:
    """Return the symbols with this name. What is not of SymPy has none."""
    return tuple(x for x in getattr(value, "free_symbols", ()) if str(x) == name)


def entries(value: Any) -> tuple[tuple[int, int], Iterable[Any]] | None:
    """Return the shape and the entries of any kind of matrix whose entries can be had."""
    if _is(value, "MatrixExpr") and not is_matrix(value):
        value = value.doit()
        if _is(value, "BlockMatrix"):
            value = value.as_explicit()
    elif _is(value, "NDimArray") and value.rank() == 2:
        value = value.tomatrix()
    elif hasattr(value, "to_Matrix") and not value.domain.characteristic():  # a DomainMatrix
        value = value.to_Matrix()
    if not is_matrix(value):
        return None
    check_dimensions(*value.shape)
    return value.shape, value


def one_side(equation: Any) -> tuple[Any, Any]:
    """Return the numerator and the denominator of left − right. Nothing cancels."""
    return (equation.lhs - equation.rhs).as_numer_denom()


def equal_to_zero(value: Any) -> Any:
    """Return the equation for a single expression with symbols, and None for anything else."""
    if not (getattr(value, "is_scalar", False) and is_sympy(value) and value.free_symbols):
        return None
    return sys.modules["sympy"].Eq(value, 0, evaluate=False)


def known_sign(symbol: Any) -> str | None:
    """Return how a symbol says that it compares with 0: >, <, >=, <= or !=."""
    signs = {
        "positive": ">",
        "negative": "<",
        "nonnegative": ">=",
        "nonpositive": "<=",
        "nonzero": "!=",
    }
    return next((x for name, x in signs.items() if getattr(symbol, f"is_{name}", None)), None)


def relations(value: Any) -> list[str] | None:
    """Return a relation, or an ``And`` of them, as texts; and None for anything else."""
    if not is_sympy(value):
        return None
    sympy = sys.modules["sympy"]
    if value in (sympy.true, sympy.false):  # SymPy has decided it by the signs of its symbols
        return [] if value else ["0 > 0"]
    parts = value.args if _is(value, "And") else [value]
    if not all(_is(part, "Rel") for part in parts):
        return None
    exact = {x: sympy.Rational(x) for x in value.atoms(sympy.Float)}
    return [f"{x.lhs.xreplace(exact)} {x.rel_op} {x.rhs.xreplace(exact)}" for x in parts]


def minimal_polynomial(value: Any) -> list[int] | None:
    """Return that of a real irrational algebraic number, lowest power first; else None."""
    if not (getattr(value, "is_algebraic", False) and value.is_comparable) or value.is_Rational:
        return None
    polynomial = sys.modules["sympy"].minimal_polynomial(value, polys=True).clear_denoms()[1]
    return [int(x) for x in reversed(polynomial.all_coeffs())]


def matrix(rows: Sequence[Sequence[Any]]) -> Any:
    """Return the matrix of rows of expressions."""
    return sys.modules["sympy"].Matrix(rows)


def with_floats_moved(value: Any, move: Callable[[float], Fraction | None]) -> Any:
    """Replace the floats that are doubles and that `move` moves. Without any, return the value."""
    sympy = sys.modules["sympy"]
    if isinstance(value, sympy.Poly):  # which would keep its domain of floats
        result = with_floats_moved(expression := value.as_expr(), move)
        return value if result is expression else sympy.Poly(result, *value.gens)
    exact = {x: sympy.Rational(x) for x in value.atoms(sympy.Float)}
    moved = {
        x: sympy.Rational(number)
        for x in exact
        if (number := move(float(x))) is not None and exact[x] == sympy.Rational(float(x))
    }
    # All floats are replaced, since one that stayed would round the others again.
    return value.xreplace(exact | moved) if moved else value
