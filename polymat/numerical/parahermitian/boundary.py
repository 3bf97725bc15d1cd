"""Whether a para-Hermitian matrix is positive definite on the axis or the circle, and where not.

A place is the ω of s = iω, or the θ of s = exp(iθ). For the circle, B is stored times s^n.
"""

from contextlib import suppress

import numpy as np

from polymat.errors import PolymatError, PreconditionError
from polymat.exact.determinant import determinant
from polymat.exact.hermitian import hermitian_inertia
from polymat.fields import Array
from polymat.numerical.balancing import float_stack
from polymat.numerical.polyeig import polyeig
from polymat.values import PolyArray, Polynomial

CLEAR_MARGIN = 1e-9
"""A relative eigenvalue beyond this is not an effect of rounding."""
ROUNDING_MARGIN = 1e-15
"""Times the root of the size: a relative eigenvalue within this may be an effect of rounding."""


class Boundary:
    """One matrix on the imaginary axis, or with a `centre` n on the unit circle."""

    def __init__(self, matrix: PolyArray, centre: int | None) -> None:
        self._matrix, self._centre = matrix, centre
        self._stack = float_stack(matrix)
        self._noise = ROUNDING_MARGIN * matrix.shape[0] ** 0.5

    def check_near(self, eigenvalues: Array) -> None:
        """Raise an error unless B is definite, given the eigenvalues of a factor that fits it.

        Such a factor also exists for a singular B, with an eigenvalue next to the singular place.
        """
        places = self._places(eigenvalues)
        if self._centre is None and not self._matrix.field.is_exact:
            # A matrix with a singular leading matrix fades into rounding towards infinity.
            places = np.array([x for x in places if not x or not self._has_faded(x)])
        place, margin = self._worst(places)
        if margin <= CLEAR_MARGIN:
            self._judge(place, margin)

    def failure(self) -> PreconditionError:
        """Raise the error that says where B is not definite, or return one for why else."""
        places = np.zeros(1)
        with suppress(PolymatError):
            values = polyeig(*self._stack).eigenvalues
            places = self._places(values[np.isfinite(values)])
        # Between the places where it is singular, B keeps its inertia.
        outer = [-np.pi, np.pi] if self._centre is not None else 4 * places[[0, -1]] + [-2, 2]
        ends = np.sort([*places, *outer])
        place, margin = self._worst(np.concatenate([places, (ends[1:] + ends[:-1]) / 2]))
        crossings = [x for x in places if abs(self._margin(x)) <= CLEAR_MARGIN]
        if margin < -CLEAR_MARGIN and crossings:
            crossing = min(crossings, key=lambda x: abs(x - place))
            raise self._refusal(
                f"it is singular at {self._describe(crossing)}, and has a negative eigenvalue at "
                f"{self._describe(place)}"
            )
        self._judge(place, margin)
        self._check_exactly()
        return PreconditionError(
            f"the matrix is positive definite on the {self._name}, but its factor is too "
            f"ill-conditioned for doubles. It is nearest to singular at {self._describe(place)}"
        )

    def is_definite_somewhere(self) -> bool:
        """Tell whether B is clearly definite at one of a few places, and so regular."""
        return any(self._margin(place) > CLEAR_MARGIN for place in 0.73 * 10.0 ** np.arange(-9, 10))

    def clusters(self, zeros: Array, level: float) -> list[list[int]]:
        """Group the indices of the zeros of B that errors of this size may have scattered.

        Such errors can make B singular all the way from these zeros to the boundary, and along
        it from each to the next.
        """
        circle = self._centre is not None
        places = np.angle(zeros) if circle else zeros.imag

        def is_singular(points: Array) -> bool:
            return all(self._least_singular_value(point) <= level for point in points.tolist())

        def nearest(place: Array) -> Array:
            return np.exp(1j * place) if circle else 1j * place

        steps, groups = np.array([0, 0.37, 0.71]), list[list[int]]()
        for k in np.argsort(places).tolist():
            if not is_singular(nearest(places[k]) * (1 - steps) + zeros[k] * steps):
                continue
            last = places[groups[-1][-1]] if groups else np.nan
            if groups and is_singular(nearest(last + (places[k] - last) * steps)):
                groups[-1].append(k)
            else:
                groups.append([k])
        if circle and len(groups) > 1:
            first, last = places[groups[0][0]] + 2 * np.pi, places[groups[-1][-1]]
            if is_singular(nearest(last + (first - last) * steps)):
                groups[0] += groups.pop()
        return groups

    def _least_singular_value(self, point: complex) -> float:
        value = self._scaled_value(point ** np.arange(len(self._stack)))
        return float(np.linalg.svd(value)[1][-1]) if np.isfinite(value).all() else np.inf

    def _judge(self, place: float, margin: float) -> None:
        is_exact = self._matrix.field.is_exact
        if margin < -(CLEAR_MARGIN if is_exact else self._noise):
            raise self._refusal(f"it has a negative eigenvalue at {self._describe(place)}")
        if is_exact and margin <= CLEAR_MARGIN:
            self._check_exactly()
        elif margin <= self._noise:
            cause = f"within rounding, it is singular at {self._describe(place)}"
            if self._centre is None and place and self._has_faded(place):
                cause += " and from there to infinity. If B is F~·F, take F.reduced_form() for F"
            else:
                cause += ", and no factor with an eigenvalue there fits it"
            raise self._refusal(cause)

    def _check_exactly(self) -> None:
        """Raise an error unless B is definite at one place and singular at none."""
        matrix = self._matrix.to_exact()
        det = determinant(matrix)
        if not det:
            raise self._refusal("it is singular everywhere, since its determinant is zero")
        if self._centre is None:
            places = [x.imag for x in det.roots() if x.real == 0]
        else:
            places = [2 * np.arctan(x.imag) for x in _cayley(det).roots() if x.real == 0]
            if det(-1) == 0:
                places.append(np.pi)
        if places:
            nearest = min(places, key=lambda x: (abs(x), -x))
            raise self._refusal(
                f"it is singular at {self._describe(nearest)}, and indefinite beside that or too "
                "ill-conditioned for doubles"
            )
        value = matrix(0 if self._centre is None else 1)
        if hermitian_inertia(value + value.H).negative:
            raise self._refusal(f"it has a negative eigenvalue at {self._describe(0)}")

    def _places(self, eigenvalues: Array) -> Array:
        """Return the places next to the eigenvalues, and those where a real B is real."""
        if self._centre is None:
            return np.unique([0, *eigenvalues.imag])
        return np.unique([0, np.pi, *np.angle(eigenvalues)])

    def _worst(self, places: Array) -> tuple[float, float]:
        """Return the place of the least `_margin`, and that margin."""
        margins = np.array([self._margin(place) for place in places])
        # Among places that are about as bad, the simplest is the most helpful.
        noise = ROUNDING_MARGIN if margins.min() > -ROUNDING_MARGIN else -0.01 * margins.min()
        tied = np.flatnonzero(margins <= margins.min() + noise)
        chosen = min(tied, key=lambda k: (float(f"{abs(places[k]):.4g}"), -places[k]))
        return float(places[chosen]), float(margins.min())

    def _has_faded(self, place: float) -> bool:
        return max(self._margin(place * k) for k in (1.5, 2.5, 10, 1000)) <= self._noise

    def _margin(self, place: float) -> float:
        """Return the least eigenvalue, relative to the terms that make up the diagonal."""
        powers = np.arange(len(self._stack))
        if self._centre is not None:
            weights = np.exp(1j * place * (powers - self._centre))
        else:
            weights = (1j * place) ** powers
        value = self._scaled_value(weights)
        return float(np.linalg.eigvalsh(value)[0]) if np.isfinite(value).all() else np.inf

    def _scaled_value(self, weights: Array) -> Array:
        scales = np.sqrt(abs(weights) @ abs(self._stack.diagonal(axis1=1, axis2=2)))
        scales[scales == 0] = 1
        return np.tensordot(weights, self._stack, 1) / scales / scales[:, None]

    @property
    def _name(self) -> str:
        return "imaginary axis" if self._centre is None else "unit circle"

    def _describe(self, place: float) -> str:
        if self._centre is None:
            return f"s = {place:.6g}i" if place else "s = 0"
        if abs(np.sin(place)) < 1e-12:
            return f"s = {np.cos(place):.0f}"
        return f"s = exp({place:.6g}i)"

    def _refusal(self, cause: str) -> PreconditionError:
        return PreconditionError(
            f"a spectral factor needs a regular matrix that is positive semidefinite on the "
            f"{self._name}, but {cause}"
        )


def _cayley(polynomial: Polynomial) -> Polynomial:
    """Return (1 − s)^n·p((1 + s)/(1 − s)), which has the root i·tan(θ/2) for exp(iθ)."""
    s = Polynomial([0, 1])
    # The fraction is 2/(1 − s) − 1.
    return Polynomial(polynomial(2 * s - 1).coefficients[::-1], polynomial.field)(1 - s)
