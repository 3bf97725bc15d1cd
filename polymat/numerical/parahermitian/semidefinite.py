"""Spectral factors of a regular B that is semidefinite on the boundary, and singular in places.

Newton's iteration crawls there, and finds a zero of order m only to the 2m-th root of the rounding.
So the zeros on the boundary are found first. Each has an even multiplicity in det B, and half of it
goes to W. A single polynomial is then built from its roots, in Arb.

For a matrix, let B(λ)·v = 0 with v_j = 1, and let G be the identity with v as column j. Column j of
G*·B·G vanishes at λ, and so does row j. Their common entry does not change its sign, and so
vanishes twice. Both can be divided by x − λ, which leaves a semidefinite B₁ with B = T~·B₁·T for
T = diag(1, …, x − λ, …, 1)·G⁻¹. In the end B₁ is definite, and goes to Newton's iteration. On the
axis x is s. On the circle it is 1/s, in which the factor is outer, and so keeps the degree n.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, ctx

from polymat.exact.determinant import determinant
from polymat.fields import Array
from polymat.numerical.balancing import float_stack
from polymat.numerical.cascade import as_balls, left_null_vector
from polymat.numerical.kronecker import linearise
from polymat.numerical.parahermitian.boundary import Boundary
from polymat.numerical.parahermitian.lyapunov import adjoint, padded
from polymat.numerical.parahermitian.wilson import Factor, newton_factor
from polymat.numerical.structure import finite_eigenvalues
from polymat.numerical.tolerances.rank import scale
from polymat.values import PolyArray
from polymat.values.roots import root_balls

NOISE_LEVELS = 1e-15, 1e-13, 1e-11
"""The relative errors of floats that are assumed in turn, to tell which zeros are one."""
# Beside the largest, the entries of a null vector that are taken for zero: of floats, and exactly.
_FAINT, _VANISHING = 1e-7, 1e-30


class Zeros(NamedTuple):
    """The eigenvalues of W: those on the boundary, and those inside the region."""

    on: list[acb]
    inside: list[acb]


def semidefinite_factors(
    matrix: PolyArray, degrees: Sequence[int], *, circle: bool
) -> Iterator[Factor]:
    """Yield candidates for a W with zeros on the boundary. The caller checks their residuals."""
    precision = 256 + 8 * sum(degrees)
    for zeros in _readings(matrix, degrees[0] if circle else None, precision):
        with ctx.workprec(precision):
            found = _with_zeros(matrix, zeros, degrees, circle)
        yield from found
    # Zeros that are too close to tell apart are moved into the region, within the noise.
    for lifted in () if matrix.field.is_exact else _lifted(matrix, degrees, circle):
        with ctx.workprec(precision):
            if len(degrees) == 1:
                inside = [x for x in _roots(lifted, precision) if _depth(x, circle) > 0]
                found = _with_zeros(lifted, Zeros([], inside), degrees, circle)
            else:
                sides = padded(float_stack(lifted), 2 * max(degrees) + 1)
                found = list(filter(None, [newton_factor(sides, degrees, circle=circle)]))
        yield from found


def _with_zeros(
    matrix: PolyArray, zeros: Zeros, degrees: Sequence[int], circle: bool
) -> list[Factor]:
    """Return the factor with these eigenvalues, or none."""
    if len(degrees) == 1:
        stack = _from_roots(matrix, zeros, degrees[0], circle)
    else:
        stack = _by_extraction(matrix, zeros, list(degrees), circle)
    if stack is None or not np.isfinite(stack).all():
        return []
    return [Factor(stack, np.array([*map(complex, zeros.on + zeros.inside)]), np.inf)]


def _lifted(matrix: PolyArray, degrees: Sequence[int], circle: bool) -> Iterator[PolyArray]:
    """Yield a regular B with a definite diagonal of each level of noise added."""
    if not Boundary(matrix, degrees[0] if circle else None).is_definite_somewhere():
        return
    lift = abs(float_stack(matrix)) * np.eye(len(degrees))
    if circle:
        lift[np.arange(len(lift)) != degrees[0]] = 0
    else:
        lift[1::2], lift[2::4] = 0, -lift[2::4]
    for level in NOISE_LEVELS:
        yield matrix + matrix.from_coefficients(level * lift)


def _roots(matrix: PolyArray, precision: int) -> list[acb]:
    det = determinant(matrix)
    return [root.mid() for root in root_balls(det.raw, precision)] if det else []


def _readings(matrix: PolyArray, centre: int | None, precision: int) -> Iterator[Zeros]:
    """Yield the zeros of floats as they may be meant, and those of the numbers as they are."""
    is_exact, circle = matrix.field.is_exact, centre is not None
    if is_exact or matrix.shape[0] == 1:
        with ctx.workprec(precision):
            roots = _roots(matrix, precision)
            exact = _paired(roots, arb(2) ** -(precision // 2), circle)
    else:
        # Plain QZ: a refinement of each eigenvalue would spoil the mean of a cluster.
        scaled, exact = scale(float_stack(matrix)), None
        roots = [*map(acb, finite_eigenvalues(linearise(scaled.stack), scaled.variable).tolist())]
    for level in () if is_exact else NOISE_LEVELS:
        clusters = Boundary(matrix, centre).clusters(np.array([*map(complex, roots)]), level)
        if clusters and not any(len(cluster) % 2 for cluster in clusters):
            with ctx.workprec(precision):
                zeros = _merged(roots, clusters, circle)
            yield zeros
    if exact is not None:
        yield exact


def _depth(root: acb, circle: bool) -> arb:
    """Return how far inside the region a point lies."""
    return (1 - abs(root) if circle else -root.real).mid()


def _paired(roots: list[acb], error: arb, circle: bool) -> Zeros | None:
    """Halve the roots on the boundary. None means that there is none, or one of odd order."""
    on, inside, unpaired = [], [], list[acb]()
    for root in roots:
        bound = (error * abs(root)).mid()
        if abs(depth := _depth(root, circle)) > bound:
            if depth > 0:
                inside.append(root)
        elif twins := [k for k, other in enumerate(unpaired) if abs(other - root).mid() <= bound]:
            on.append(unpaired.pop(twins[0]))
        else:
            unpaired.append(root)
    return Zeros(on, inside) if on and not unpaired else None


def _merged(roots: list[acb], clusters: list[list[int]], circle: bool) -> Zeros:
    """Put each cluster at its mean, which noise moves far less than it does the members."""
    on = []
    for cluster in clusters:
        mean = sum((roots[k] for k in cluster), acb(0)) / len(cluster)
        spread = max(abs(complex(roots[k] - mean)) for k in cluster)
        if abs(float(mean.imag)) <= spread * _FAINT:
            mean = acb(mean.real)
        on += [(mean.sgn() if circle else acb(0, mean.imag)).mid()] * (len(cluster) // 2)
    taken = {k for cluster in clusters for k in cluster}
    return Zeros(on, [x for k, x in enumerate(roots) if k not in taken and _depth(x, circle) > 0])


def _from_roots(matrix: PolyArray, zeros: Zeros, degree: int, circle: bool) -> Array | None:
    terms = acb_poly.from_roots(zeros.on + zeros.inside).coeffs()
    if len(terms) != degree + 1:
        return None
    given = abs(as_balls(matrix.to_exact().coefficient(degree if circle else 2 * degree))[0, 0])
    gain = (given / sum(abs(x) ** 2 for x in terms) if circle else given).sqrt()
    return np.array([complex(x * gain) for x in terms])[:, None, None]


def _by_extraction(
    matrix: PolyArray, zeros: Zeros, degrees: list[int], circle: bool
) -> Array | None:
    length, exact = max(degrees) + 1, matrix.to_exact()
    order = slice(None, None, -1 if circle else 1)  # of the powers of x
    terms = [as_balls(exact.coefficient(k)).tolist() for k in range(2 * length - 1)]
    sides, steps = np.array(terms, object)[order], []
    # The size of the columns at s = 0 may be noise: they are compared at the slowest other zero.
    slowest = min((abs(complex(x)) for x in zeros.on + zeros.inside if x != 0), default=1)
    for zero in zeros.on:
        point = zero.conjugate() if circle else zero
        radius, faint = (
            abs(complex(point)) or slowest,
            _VANISHING if matrix.field.is_exact else _FAINT,
        )
        column, vector = _null_vector(sides, point, degrees, radius, faint)
        sides[:, :, column] = _divided(sides @ vector, point)
        row = _divided(np.array([x.conjugate() for x in vector]) @ sides, point)
        sides[:, column] = np.roll(row, 1, axis=0) * -point if circle else -row
        steps.append((column, vector.astype(complex), complex(point)))
        if not circle:
            degrees[column] -= 1
    core = sides[order].astype(complex)
    # What Arb's rounding leaves of a zero would lead the balancing in Newton's steps astray.
    for part in core.real, core.imag:
        part[abs(part) < 2.0 ** (-0.75 * ctx.prec) * abs(core).max()] = 0
    core = (core + adjoint(core, circle=circle)) / 2
    if min(degrees) < 0:
        return None
    found = newton_factor(core[: 2 * max(degrees) + 1], degrees, circle=circle)
    if found is None:
        return None
    stack = padded(found.stack[order], length + len(steps))
    for column, vector, point in reversed(steps):
        own = stack[:, :, column]
        stack[:, :, column] = np.roll(own, 1, axis=0) - point * own - (stack @ vector - own)
    return stack[:length][order]


def _null_vector(
    sides: Array, point: acb, degrees: list[int], radius: float, faint: float
) -> tuple[int, Array]:
    """Return j and v. Column j has the highest degree of those in v, so that none gains one."""
    diagonal = abs(sides.diagonal(axis1=1, axis2=2).astype(complex))
    scales = np.sqrt(radius ** np.arange(len(sides)) @ diagonal)
    units = np.array([acb(1 / x if x else 1) for x in scales.tolist()])
    row = left_null_vector([acb_mat((units[:, None] * x * units).tolist()) for x in sides], point)
    weights = abs(np.array(row).astype(complex))
    highest = max(np.array(degrees)[~(weights <= faint)])
    column = int(np.argmax(weights * np.equal(degrees, highest)))
    vector = np.array([x.conjugate() for x in row]) * units
    vector[np.greater(degrees, highest) | (weights <= _VANISHING)] = acb(0)
    return column, np.array([(x / vector[column]).mid() for x in vector])


def _divided(polynomials: Array, point: acb) -> Array:
    """Divide each column by x − λ. A remainder is spread over the terms, in proportion to them."""
    quotients = np.full(polynomials.shape, acb(0))
    powers = [point**k for k in range(len(polynomials))]
    for place, terms in enumerate(polynomials.T.tolist()):
        values = [term * power for term, power in zip(terms, powers, strict=True)]
        if point != 0 and (size := sum((abs(x) for x in values), arb(0)).mid()) != 0:
            share = sum(values) / size
            terms = [x - share * abs(y) / z for x, y, z in zip(terms, values, powers, strict=True)]
        for k in range(len(terms) - 1, 0, -1):
            quotients[k - 1, place] = (terms[k] + point * quotients[k, place]).mid()
    return quotients
