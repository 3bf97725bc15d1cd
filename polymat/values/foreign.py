"""Takes the values of SymPy, NumPy's polynomials, python-control and SciPy apart into numbers.

None of these libraries is imported here: whoever holds such a value has loaded its library.
"""

import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from polymat._support.notes import note, warn
from polymat._support.written import record
from polymat.errors import FieldError, InputTypeError, InvalidInputError, NonFiniteError
from polymat.fields import COMPLEX, GF, Array, Field
from polymat.fields.gaussian import GaussianRational
from polymat.limits import check_degree, check_dimensions

Numbers = list[Any]
"""The coefficients of a polynomial, lowest power first."""

_MODULES = ("sympy.", "numpy.polynomial.", "control.", "scipy.signal.")
_QUOTIENT = "a quotient belongs in a RationalMatrix or a RationalFunction (rational_from_sympy)"


class _Transfer(NamedTuple):
    """One entry of a transfer function, highest powers first."""

    numerator: Array
    denominator: Array


@lru_cache(maxsize=256)
def _is_foreign_type(kind: type) -> bool:
    return issubclass(kind, (np.poly1d, _Transfer)) or any(
        base.__module__.startswith(_MODULES) for base in kind.__mro__
    )


def is_foreign(value: object) -> bool:
    """Tell whether a value belongs to one of these libraries."""
    return _is_foreign_type(type(value))  # type: ignore[arg-type]


def places(values: Sequence[Any]) -> list[int]:
    """Return the positions of the foreign values."""
    kinds = set(filter(_is_foreign_type, set(map(type, values))))
    return [index for index, value in enumerate(values) if type(value) in kinds] if kinds else []


def _is_sympy(value: Any, *names: str) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, tuple(getattr(sympy, name) for name in names))


def is_state_space(value: Any) -> bool:
    """Tell whether a value is a state-space system of python-control or SciPy."""
    return is_foreign(value) and all(hasattr(value, name) for name in ("A", "B", "C", "D", "dt"))


@note
def sampling_time_dropped() -> str:
    """A system in discrete time became a value that has no time base."""
    return (
        "the sampling time of the system is not kept, and stability would be judged in the "
        "half-plane: give the system itself to the stability functions, or use "
        "from_control() to drop the sampling time on purpose"
    )


def warn_of_sampling_time(system: Any) -> None:
    """Warn that the sampling time of a system is lost."""
    if system.dt:
        warn(sampling_time_dropped())


def as_entries(value: Any) -> Any:
    """Return a foreign value as an array of its entries, and any other as it is."""
    if not is_foreign(value):
        return value
    if _is_sympy(value, "MatrixExpr") and not _is_sympy(value, "MatrixBase"):
        value = value.doit()
        if _is_sympy(value, "BlockMatrix"):
            value = value.as_explicit()
    elif _is_sympy(value, "NDimArray") and value.rank() == 2:
        value = value.tomatrix()
    elif hasattr(value, "to_Matrix") and not value.domain.characteristic():  # a DomainMatrix
        value = value.to_Matrix()
    if _is_sympy(value, "MatrixBase"):
        shape: tuple[int, ...] = value.shape
        check_dimensions(*shape)
        entries: Iterable[Any] = value
    elif all(hasattr(value, name) for name in ("num", "den", "dt")):
        warn_of_sampling_time(value)
        tops, bottoms = value.num, value.den
        if isinstance(bottoms, np.ndarray) and bottoms.dtype.kind != "O":  # SciPy's: one input
            tops = np.atleast_2d(tops)[:, None]
            bottoms = [[bottoms]] * len(tops)
        shape = len(tops), len(tops[0])
        entries = [x for rows in zip(tops, bottoms, strict=True) for x in map(_Transfer, *rows)]
    else:
        shape, entries = (1, 1), [value]
    return np.fromiter(entries, object).reshape(shape)


def series_numbers(series: Any) -> Numbers:
    """Return the coefficients of a ``numpy.poly1d``, or of a series in any basis."""
    if isinstance(series, np.poly1d):
        return series.coefficients.tolist()[::-1]
    if not hasattr(series, "mapparms"):
        raise InputTypeError(f"expected a NumPy polynomial, not {type(series).__name__}")
    # Other bases, and the shifted variable of a fit, must first be multiplied out.
    if not isinstance(series, np.polynomial.Polynomial) or series.mapparms() != (0, 1):
        series = series.convert(kind=np.polynomial.Polynomial)
    return list(series.coef)


class _Expressions:
    """SymPy expressions in one symbol, with floats at their exact value."""

    def __init__(self, values: list[Any]) -> None:
        sympy = self._sympy = sys.modules["sympy"]
        self.field: Field | None = None
        symbols = set()
        for value in values:
            if isinstance(value, sympy.Poly):
                if value.domain.is_FiniteField:
                    self.field = GF(int(value.get_modulus()))
                if value.as_expr().free_symbols:  # Poly(k + 1, s) is no polynomial in k
                    symbols |= value.gens[0].free_symbols
        entries = sympy.Tuple(*(value.as_expr() for value in values))
        if entries.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
            raise NonFiniteError("an entry is NaN or infinite")
        symbols |= entries.free_symbols
        if len(symbols) > 1:
            raise InvalidInputError(
                f"there are several symbols ({', '.join(sorted(map(str, symbols)))}): subs() all "
                "but one, or ask stable_intervals or stability_conditions for their stable values"
            )
        self.symbol = symbols.pop() if symbols else None
        for power in entries.atoms(sympy.Pow):
            if power.exp.is_Integer:
                check_degree(abs(int(power.exp)))
        floats = entries.atoms(sympy.Float)
        self.has_floats = bool(floats)
        for number in floats:
            check_degree(abs(int(number._mpf_[2])) // 32)  # its fraction must fit in memory
        self.entries = entries.xreplace({number: sympy.Rational(number) for number in floats})

    def numbers(self, expression: Any) -> Numbers:
        coefficients = [expression]
        if expression.free_symbols:
            try:
                coefficients = self._sympy.Poly(expression, self.symbol).all_coeffs()
            except (self._sympy.PolynomialError, self._sympy.GeneratorsError):
                remedy = _QUOTIENT
                if not expression.is_rational_function(self.symbol):
                    remedy = "replace it by a rational approximation, such as Padé's for a delay"
                raise InvalidInputError(
                    f"{expression!s:.60} is not a polynomial: {remedy}"
                ) from None
        numbers = []
        for coefficient in reversed(coefficients):
            parts = coefficient.as_real_imag()
            if not all(part.is_Rational for part in parts):
                raise FieldError(f"{coefficient!s:.60} is not rational: round it with evalf()")
            real, imag = (Fraction(int(part.p), int(part.q)) for part in parts)
            numbers.append(GaussianRational(real, imag) if imag else real)
        return numbers


def _rounded(number: Any) -> float | complex:
    value = COMPLEX.element(number)
    for exact, double in (number.real, value.real), (number.imag, value.imag):
        if abs(double) < sys.float_info.min and exact != double:
            raise NonFiniteError(
                "a coefficient is too small for a double: keep it exact with field=QQ or QQ_I"
            )
    return value if value.imag else value.real


class Foreign:
    """Foreign entries of one matrix, which must agree on their variable.

    Attributes
    ----------
    field : Field or None
        The one that was asked for, or else the finite field that an entry names.
    symbol : str or None
        The name of SymPy's variable.
    """

    def __init__(self, values: Sequence[Any], field: Field | None) -> None:
        self._values = [_single(value) for value in values]
        symbolic = [value for value in self._values if _is_sympy(value, "Expr", "Poly")]
        self._expressions = found = _Expressions(symbolic) if symbolic else None
        self.field = field or (found.field if found else None)
        self.symbol = None if found is None or found.symbol is None else str(found.symbol)
        record(self.symbol)

    def _parts(self, split: bool) -> list[tuple[Numbers, Numbers]]:
        found, parts = self._expressions, []
        expressions = iter(found.entries if found else ())
        for value in self._values:
            if found and _is_sympy(value, "Expr", "Poly"):
                entry = next(expressions)
                top, bottom = entry.as_numer_denom() if split else (entry, None)
                parts.append((found.numbers(top), found.numbers(bottom) if split else [1]))
            elif isinstance(value, _Transfer):
                parts.append((value.numerator.tolist()[::-1], value.denominator.tolist()[::-1]))
            else:
                parts.append((series_numbers(value), [1]))
        return parts

    def quotients(self) -> list[tuple[Numbers, Numbers]]:
        """Return the numerator and the denominator of each. SymPy's floats become fractions."""
        return self._parts(split=True)

    def polynomials(self) -> list[Numbers]:
        """Return the coefficients of each. One ``Float`` rounds all, except in an exact field."""
        found, polynomials = self._expressions, []
        rounds = found and found.has_floats and not (self.field and self.field.is_exact)
        for top, bottom in self._parts(split=False):
            if len(bottom) > 1:
                raise InvalidInputError(
                    "the transfer function is no polynomial: use RationalMatrix(system)"
                )
            top = top if bottom == [1] else [number / bottom[0] for number in top]
            polynomials.append(list(map(_rounded, top)) if rounds else top)
        return polynomials

    def constants(self) -> Numbers:
        """Return the value of each, which must be a number."""
        polynomials = self.polynomials()
        if any(any(numbers[1:]) for numbers in polynomials):
            raise InvalidInputError(
                f"expected numbers, but an entry has the variable {self.symbol or 's'}: "
                "give polynomial entries to PolyMatrix, or subs() a number"
            )
        return [numbers[0] for numbers in polynomials]


def _single(value: Any) -> Any:
    """Return a value that stands for one entry."""
    if is_state_space(value):
        raise InputTypeError(
            "a state-space system is no polynomial: PolyMatrix.from_state_matrix(system.A) is "
            "s*I - A, and RationalMatrix(system) is its transfer matrix"
        )
    if hasattr(value, "dt") or _is_sympy(value, "MatrixBase", "MatrixExpr"):
        entries = as_entries(value)
        if entries.shape != (1, 1) or _is_sympy(entries[0, 0], "MatrixExpr"):
            raise InputTypeError(f"expected one entry, not a {type(value).__name__}: use a matrix")
        value = entries[0, 0]
    is_known = isinstance(value, (np.poly1d, _Transfer)) or hasattr(value, "mapparms")
    if not (is_known or _is_sympy(value, "Expr", "Poly")):
        remedy = "give lhs - rhs" if _is_sympy(value, "Equality") else "give its polynomials"
        remedy = "convert it with to_tf()" if hasattr(value, "to_tf") else remedy
        raise InputTypeError(f"a {type(value).__name__} cannot be an entry: {remedy}")
    return value


def plain_numbers(values: list[Any], field: Field | None) -> list[Any]:
    """Return a list with Python's numbers in the place of foreign ones."""
    found = places(values)
    if not found:
        return values
    numbers = Foreign([values[index] for index in found], field).constants()
    replaced = dict(zip(found, numbers, strict=True))
    return [replaced.get(index, value) for index, value in enumerate(values)]
