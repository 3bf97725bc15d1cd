"""Conversions to and from SymPy."""

from typing import Any

from polymat._support.aliases import MatrixLike, SymbolLike
from polymat._support.extras import import_extra
from polymat.errors import InputTypeError, InvalidInputError
from polymat.fields import Field, FieldElement
from polymat.interop.adapters.for_sympy.expressions import is_expression, is_matrix, is_symbol
from polymat.polymatrix import PolyMatrix
from polymat.rational import RationalFunction, RationalMatrix
from polymat.values import Matrix, Polynomial


class _DefaultName(str):
    """Tells the default from an "s" that the caller has given."""


_OWN_NAME = _DefaultName("s")


def _sympy() -> Any:
    return import_extra("sympy", "interop")


def _require_symbol(symbol: Any) -> Any:
    if isinstance(symbol, str):
        return _sympy().Symbol(symbol)
    if not is_symbol(symbol):
        raise InputTypeError(f"symbol must be a name or a Symbol, not {type(symbol).__name__}")
    return symbol


def to_sympy(
    value: PolyMatrix | RationalMatrix | Matrix | Polynomial | RationalFunction,
    symbol: SymbolLike = _OWN_NAME,
) -> Any:
    """Return a matrix as a SymPy matrix, and a polynomial or a quotient as an expression.

    Parameters
    ----------
    value : PolyMatrix, RationalMatrix, Matrix, Polynomial or RationalFunction
        Values of ``GF(p)`` become integers from 0 to p − 1, and those of ``GF(p^k)`` polynomials
        in the symbol a.
    symbol : str or sympy.Symbol
        The variable. By default it has the name in which the value prints.

    Examples
    --------
    >>> to_sympy(PolyMatrix("[s^2/2, 1 + i]"), "z")
    Matrix([[z**2/2, 1 + I]])
    """
    if symbol is _OWN_NAME:
        symbol = getattr(value, "variable", "s")
    sympy, variable = _sympy(), _require_symbol(symbol)

    def expression(entry: Any) -> Any:
        if isinstance(entry, RationalFunction):
            return expression(entry.numerator) / expression(entry.denominator)
        terms = []
        for power, number in enumerate(Polynomial(entry).coefficients):
            if isinstance(number, FieldElement):
                terms.append(number.to_sympy() * variable**power)
                continue
            kind = sympy.Float if isinstance(number, (float, complex)) else sympy.Rational
            parts = (number.real, 1), (number.imag, sympy.I)
            terms += [kind(part) * unit * variable**power for part, unit in parts if part]
        return sympy.Add(*terms)

    if str(variable) in getattr(getattr(value, "field", None), "names", ()):
        raise InvalidInputError(f"{variable} is a name in {value.field}: choose another symbol")
    if isinstance(value, (Polynomial, RationalFunction, FieldElement)):
        return expression(value)
    if not isinstance(value, (PolyMatrix, RationalMatrix, Matrix)):
        raise InputTypeError(f"expected a matrix or polynomial of ours, not {type(value).__name__}")
    return sympy.Matrix(*value.shape, [expression(x) for row in value.tolist() for x in row])


def _is_matrix(value: Any) -> bool:
    # Text is never handed to SymPy, which would evaluate it as code.
    if not (is_matrix(value) or is_expression(value)):
        raise InputTypeError(f"expected a SymPy matrix or expression, not {type(value).__name__}")
    return is_matrix(value)


def from_sympy(value: MatrixLike, *, field: Field | None = None) -> PolyMatrix | Polynomial:
    """Return a SymPy matrix as a `PolyMatrix`, and an expression or ``Poly`` as a `Polynomial`.

    Parameters
    ----------
    value : sympy.Matrix, sympy.Expr or sympy.Poly
        Polynomial in one symbol, of any name, beside those of the field.
    field : Field, optional
        By default the smallest that holds the coefficients. A ``Float`` makes it a floating one.

    Raises
    ------
    FieldError
        If a coefficient, such as ``pi``, is neither algebraic nor a float.
    NonFiniteError
        If a ``Float`` is outside the range of doubles, and the field is not exact.
    """
    return PolyMatrix(value, field) if _is_matrix(value) else Polynomial(value, field)


def rational_from_sympy(
    value: MatrixLike, *, field: Field | None = None
) -> RationalMatrix | RationalFunction:
    """Return a SymPy matrix as a `RationalMatrix`, and an expression as a `RationalFunction`.

    The parameters are those of `from_sympy`. Floats count at their binary value.
    """
    if _is_matrix(value):
        return RationalMatrix(value, field)
    return RationalFunction(value, field=field)
