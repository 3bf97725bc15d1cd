"""The roots of an exact polynomial, rounded to doubles."""

from __future__ import annotations

import numpy as np
from flint import acb, acb_poly, ctx

from polymat.errors import FieldError
from polymat.fields.base import Array, Field, Raw
from polymat.gaussian import GaussianPoly

_ACCURATE_BITS = 64


def approximate_roots(polynomial: Raw, field: Field) -> Array:
    """Return the roots of a nonzero raw polynomial over the rationals or Gaussian rationals."""
    if field.characteristic:
        raise FieldError(f"a polynomial over {field} has no complex roots")
    polynomial = GaussianPoly.of(polynomial)
    real_factor = polynomial.real.gcd(polynomial.imag)
    with ctx.workprec(_ACCURATE_BITS):
        roots = [root for root, count in real_factor.complex_roots() for _ in range(count)]
    rest = polynomial // real_factor
    while rest.degree() > 0:
        repeated = rest.gcd(rest.derivative())
        roots += _simple_roots(rest // repeated)
        rest = repeated
    return np.sort(np.array([complex(root) for root in roots], np.complex128))


def _simple_roots(polynomial: GaussianPoly) -> list[acb]:
    """Isolate the roots of a squarefree polynomial that does not vanish at zero."""
    precision = 2 * _ACCURATE_BITS
    while True:
        with ctx.workprec(precision):
            balls = acb_poly([acb(*value.parts) for value in polynomial.coeffs()])
            try:
                smallest = 1 / acb_poly(balls.coeffs()[::-1]).root_bound()
                tolerance = smallest.lower() / 2**_ACCURATE_BITS
                return list(balls.roots(tol=tolerance, maxprec=precision))
            except ValueError:
                precision *= 2
