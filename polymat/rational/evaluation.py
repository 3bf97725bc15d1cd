"""Values of rational functions at many points, each to a relative accuracy.

Near its roots, a polynomial of high degree loses all digits to Horner's rule in doubles. So each
value has a bound on its error. Where that fails, the polynomial is expanded about a point nearby,
and the few values that still fail are found in ball arithmetic.

The bound, for n coefficients c_k and an offset t from the centre. With u = 2^−53, rounding has a
relative error of at most 2u for a coefficient, u for t and for a sum, and √8·u for a complex
product. A term meets fewer than n of each of the last three. So the error is below
5n·u·Σ|c_k|·|t|^k, where 5 in place of 2 + √8 covers the terms of higher order and the rounding of
that sum. A coefficient that is known to within r counts as |c_k| + r/u. Underflow adds less than
2^−1072 in a step, which `_FLOOR` covers in the same way.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb, acb_poly, ctx

from polymat.errors import DivisionByZeroError
from polymat.fields import Array, Field
from polymat.fields.coercion import ball_of
from polymat.fields.gaussian import GaussianPoly
from polymat.numerical.evaluation import horner, read_points, stacked
from polymat.rational.function import RationalFunction
from polymat.values import Polynomial
from polymat.values.indexing import Shape

ACCURACY = 1e-10
"""The relative error of a value, unless it is below the range of normal doubles."""

_FLOOR = 2.0**-1000
# NumPy's complex division does not overflow inside if its operands are below this.
_CEILING = 2.0**1000
_PRECISIONS = (128, 512, 2048)
# An expansion costs as much as this many values in ball arithmetic.
_CLUSTER = 32


def evaluate(entries: Sequence[RationalFunction], field: Field, shape: Shape, points: Any) -> Array:
    """Return the values of a matrix whose entries are given row after row."""
    doubles = read_points(points, field, shape)
    flat = doubles.ravel()
    values = np.zeros((len(entries), flat.size), flat.dtype)
    denominators: list[_Values] = []
    for entry, row in zip(entries, values, strict=True):
        if not entry:
            continue
        # Entries often share a denominator with a neighbour in their row or column.
        bottom = next((x for x in denominators if x.polynomial == entry.denominator), None)
        if bottom is None:
            bottom = _Values(entry.denominator, flat)
            denominators = [bottom, *denominators[: shape[1]]]
        top = _Values(entry.numerator, flat)
        with np.errstate(all="ignore"):
            np.divide(top.doubles, bottom.doubles, out=row)
        for index in np.flatnonzero(~(top.is_accurate & bottom.is_accurate)).tolist():
            value = _careful_quotient(entry, top, bottom, flat.item(index))
            row[index] = value if flat.dtype.kind == "c" else value.real
    return stacked(np.ascontiguousarray(values.T), doubles, shape)


class _Values:
    """A polynomial's values in doubles, and which of them have half the error that is allowed."""

    def __init__(self, polynomial: Polynomial, points: Array) -> None:
        self.polynomial, self._points = polynomial, points
        self._balls: dict[int, acb_poly] = {}
        self.doubles = np.zeros_like(points)
        self.is_accurate = np.zeros(len(points), bool)
        with ctx.workprec(precision := _PRECISIONS[0] + 2 * polynomial.degree):
            balls = self.balls(precision)
            pending = [self._expand(balls, 0.0, np.arange(len(points)))]
            while pending:
                if len(failed := pending.pop()) >= 2 * _CLUSTER:
                    some = points[failed]
                    along = max(some.real, some.imag, key=lambda x: x.max() / 2 - x.min() / 2)
                    for half in np.array_split(failed[along.argsort()], 2):
                        centre = points.item(half[len(half) // 2])
                        pending.append(self._expand(balls(acb_poly([centre, 1])), centre, half))

    def _expand(self, moved: acb_poly, centre: complex, chosen: Array) -> Array:
        """Evaluate the expansion about a centre at some points, and return those that fail."""
        balls = moved.coeffs()
        table = np.array(list(map(complex, balls)))[:, None]
        radii = np.array([float(ball.rad()) for ball in balls])[:, None]
        with np.errstate(all="ignore"):
            offsets = self._points[chosen] - centre
            values = horner(table if offsets.dtype.kind == "c" else table.real, offsets)[:, 0]
            sizes = horner(np.abs(table) + radii * 2**53 + _FLOOR, np.abs(offsets))[:, 0]
            fits = 5 * len(table) * 2.0**-53 * sizes <= 0.49 * ACCURACY * np.abs(values)
        self.doubles[chosen], self.is_accurate[chosen] = values, fits & (sizes < _CEILING)
        # No other centre helps against overflow.
        return chosen[~fits & (sizes < _CEILING)]

    def balls(self, precision: int) -> acb_poly:
        """Return the polynomial at the working precision, which is the given one."""
        if precision not in self._balls:
            if self.polynomial.field.is_extension:
                self._balls[precision] = acb_poly(list(map(ball_of, self.polynomial.raw.coeffs())))
            else:
                parts = GaussianPoly.of(self.polynomial.raw)
                self._balls[precision] = acb_poly(parts.real) + acb_poly(parts.imag) * acb(0, 1)
        return self._balls[precision]


def _careful_quotient(
    entry: RationalFunction, top: _Values, bottom: _Values, point: complex
) -> complex:
    for precision in _PRECISIONS:
        with ctx.workprec(precision):
            at = acb(point)
            quotient = top.balls(precision)(at) / bottom.balls(precision)(at)
            if quotient.is_finite() and quotient.rel_accuracy_bits() >= 53:
                return complex(quotient)
    try:
        return entry(point)
    except DivisionByZeroError:
        raise DivisionByZeroError(
            f"{point} is a pole, so there is no value at it: leave that point out"
        ) from None
