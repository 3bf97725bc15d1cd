"""The roots of an exact polynomial, rounded to doubles."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from polymat.errors import FieldError, NonFiniteError
from polymat.fields.base import Array, Field, Raw
from polymat.gaussian import GaussianPoly

_ACCURATE_BITS = 60
_ROUNDS_TO_ZERO = fmpq(1, 2**1075)


def approximate_roots(polynomial: Raw, field: Field) -> Array:
    """Return the roots of a nonzero raw polynomial over the rationals or Gaussian rationals."""
    if field.characteristic:
        raise FieldError(f"a polynomial over {field} has no complex roots")
    polynomial = GaussianPoly.of(polynomial)
    real_factor = polynomial.real.gcd(polynomial.imag)
    # A part that is zero takes the most precision to tell, so the imaginary roots go apart.
    mirrored = real_factor.gcd(real_factor(fmpq_poly([0, -1])))
    factors = mirrored, real_factor // mirrored
    roots = [root for factor in factors for root in _rounded(partial(_roots_of_real, factor))]
    rest = polynomial // real_factor
    while rest.degree() > 0:
        repeated = rest.gcd(rest.derivative())
        roots += _rounded(partial(_simple_roots, rest // repeated))
        rest = repeated
    values = np.array(roots, np.complex128)
    if not np.isfinite(values).all():
        raise NonFiniteError("a root or eigenvalue is too large for a double: scale s first")
    return np.sort(values)


def _rounded(isolate: Callable[[int], list[acb] | None]) -> list[complex]:
    """Raise the precision until both parts of each root are known, each relative to itself.

    A ball that is only small beside the modulus would leave the side of the axis to chance.
    """
    precision = 64
    while True:
        # The block restores FLINT's global precision, and the balls are right whatever it was.
        with ctx.workprec(precision):
            balls = isolate(precision)
            if balls is not None and all(_is_known(x.real) and _is_known(x.imag) for x in balls):
                return [complex(float(x.real) + 0.0, float(x.imag) + 0.0) for x in balls]
        precision *= 3


def _is_known(part: arb) -> bool:
    return part.rel_accuracy_bits() >= _ACCURATE_BITS or part.abs_upper() < arb(_ROUNDS_TO_ZERO)


def _roots_of_real(polynomial: Raw, _precision: int) -> list[acb]:
    return [root for root, count in polynomial.complex_roots() for _ in range(count)]


def _simple_roots(polynomial: GaussianPoly, precision: int) -> list[acb] | None:
    """Isolate the roots of a squarefree polynomial that does not vanish at zero, or fail."""
    with ctx.workprec(2 * precision):
        balls = acb_poly([acb(*value.parts) for value in polynomial.coeffs()])
        smallest = 1 / acb_poly(balls.coeffs()[::-1]).root_bound()
        try:
            return list(balls.roots(tol=smallest.lower() / 2**precision, maxprec=2 * precision))
        except ValueError:
            return None
