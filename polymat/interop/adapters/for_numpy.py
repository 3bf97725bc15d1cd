"""The polynomials of NumPy."""

from typing import Any

import numpy as np

from polymat.errors import InputTypeError
from polymat.interop.adapters.system import Numbers


def is_series(value: Any) -> bool:
    """Tell whether a value is a ``numpy.poly1d``, or a series in any basis."""
    return isinstance(value, np.poly1d) or hasattr(value, "mapparms")


def series_numbers(series: Any) -> Numbers:
    """Return the coefficients of a ``numpy.poly1d``, or of a series in any basis."""
    if isinstance(series, np.poly1d):
        return series.coefficients.tolist()[::-1]
    if not is_series(series):
        raise InputTypeError(f"expected a NumPy polynomial, not {type(series).__name__}")
    # Other bases, and the shifted variable of a fit, must first be multiplied out.
    if not isinstance(series, np.polynomial.Polynomial) or series.mapparms() != (0, 1):
        series = series.convert(kind=np.polynomial.Polynomial)
    return list(series.coef)
