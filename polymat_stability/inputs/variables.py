"""What the name and the place of the variable say about a question that was likely meant."""

from __future__ import annotations

from collections.abc import Sequence

from polymat import ParametricMatrix, PolyMatrix
from polymat_stability.inputs.notes import (
    frequency_variable,
    lag_variable,
    other_variable,
    symbol_as_variable,
)

DISCRETE = ("z", "Z")
"""The variables that suggest discrete time."""
_LAGS = ("B", "L")
_FREQUENCIES = ("ω", "Ω", "omega", "Omega")
_FIRST = ("s", "z", "λ", "lambda")
_USUAL = (*_FIRST, "x", "p", "q", "w", "t", "D", "S", "Z", *_LAGS, *_FREQUENCIES)
# The state matrices that people type are small.
_MOST_STATES = 40


def region_guesses(variable: str, terms: Sequence[PolyMatrix], region: object) -> list[str]:
    """Return a note if stability in this variable usually means another region."""
    if variable in _LAGS and not getattr(region, "exterior", False):
        return [lag_variable(variable)]
    is_left = region == "left" or getattr(region, "normal", None) == 1
    # With real odd powers, w is the variable of the bilinear map.
    is_frequency = variable in _FREQUENCIES or (variable == "w" and all(map(_is_real_in_iw, terms)))
    return [frequency_variable(variable)] if is_frequency and is_left else []


def _is_real_in_iw(matrix: PolyMatrix) -> bool:
    coefficients = enumerate(x.tolist() for x in matrix.coefficients)
    return not any(x.real if k % 2 else x.imag for k, rows in coefficients for y in rows for x in y)


def state_guesses(variable: str, terms: Sequence[PolyMatrix], has_symbols: bool) -> list[str]:
    """Return a note if the variable stands in the matrix as a symbol does in a Jacobian.

    In s·I − A and in M·s² + D·s + K, each row has its highest power on the diagonal.
    """
    if variable == "s" or (variable in _USUAL and not has_symbols):
        return []
    degrees = _degrees(terms)
    if variable in _FIRST:
        is_odd = not all(row[k] for k, row in enumerate(degrees)) and max(map(max, degrees)) == 1
    else:
        is_odd = any(
            row[k] < max(row) or row[k] < 1 or (row[k] == 1 and row.count(1) > 1)
            for k, row in enumerate(degrees)
        )
    return [symbol_as_variable(variable)] if is_odd and any(map(any, degrees)) else []


def rival_guesses(model: ParametricMatrix, declared: int) -> list[str]:
    """Return a note if a symbol, beyond the declared ones, has more powers than the variable."""
    degree = max(term.degree for _, term in model.terms)
    for place, name in list(enumerate(model.parameters))[declared:]:
        powers = {exponents[place] for exponents, _ in model.terms}
        is_rival = model.variable not in _FIRST or name in (*_FIRST, "x")
        is_capital = name == model.variable.upper()  # as in S^2 + 2s + K
        if ((is_rival and len(powers) > 2) or is_capital) and max(powers) > degree > 0:
            return [other_variable(model.variable, name)]
    return []


def is_off_the_diagonal(terms: Sequence[PolyMatrix]) -> bool:
    """Tell whether the variable occurs, but not on the diagonal and not in every row."""
    degrees = _degrees(terms)
    in_rows = [any(row) for row in degrees]
    return any(in_rows) and not all(in_rows) and not any(x[k] for k, x in enumerate(degrees))


def _degrees(terms: Sequence[PolyMatrix]) -> list[list[int]]:
    """Return the degree of each entry, at least 0; none for what is no likely state matrix."""
    size = terms[0].shape[0]
    places = range(size if 1 < size <= _MOST_STATES else 0)
    return [[max(0, *(term[k, m].degree for term in terms)) for m in places] for k in places]
