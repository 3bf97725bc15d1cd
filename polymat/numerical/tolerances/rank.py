"""The scaling under which `tol` is applied, and the rank to a tolerance from a few values."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from polymat._support.notes import warn
from polymat._support.powers_of_two import times_powers_of_two
from polymat.fields import Array
from polymat.numerical.tolerances import reasons
from polymat.numerical.tolerances.decisions import Judge, ToleranceWarning
from polymat.numerical.tolerances.scaling import balancing_exponents, magnitudes, unit_columns

# Rows or columns that differ by fewer bits stay as they are: scaling would only raise their noise.
_EVEN_BITS = 8
# Relative to the largest entry: what is of its order, and the least that rounding leaves.
_ORDINARY = 1e-3
_FAINTEST_NOISE = 1e-19
_SMALL_SIZE, _POWER_STEPS = 50, 10
_POINTS = np.exp([0.9137j, 2.3719j, -1.6183j])
ROUNDING = 4 * np.finfo(float).eps


class Scaled(NamedTuple):
    """``diag(2**rows) @ F(2**variable * s) @ diag(2**columns) / norm``, of largest 2-norm 1."""

    stack: Array
    rows: Array
    columns: Array
    variable: int
    norm: float

    @property
    def T(self) -> Scaled:
        """The transpose."""
        return Scaled(self.stack.mT, self.columns, self.rows, self.variable, self.norm)


def scale(stack: Array, variable: int | None = None) -> Scaled:
    """Balance the coefficients, as far as they need it."""
    rows, columns, variable = balancing_exponents(stack, variable)
    for exponents, used in (rows, stack.any(axis=(0, 2))), (columns, stack.any(axis=(0, 1))):
        if used.any():
            exponents[~used | (np.ptp(exponents[used]) <= _EVEN_BITS)] = exponents[used].min()
    powers = np.arange(len(stack))[:, None, None] * variable
    scaled = times_powers_of_two(stack, powers + rows[:, None] + columns)
    norm = max(map(spectral_norm, scaled)) or 1.0
    return Scaled(scaled / norm, rows, columns, variable, norm)


def spectral_norm(matrix: Array) -> float:
    """Return the 2-norm, or for a large matrix an estimate by the power method."""
    if not matrix.any():
        return 0.0
    if min(matrix.shape) <= _SMALL_SIZE:
        return float(np.linalg.norm(matrix, 2))
    largest = abs(matrix).max()
    unit = matrix / largest
    vector = unit[np.linalg.norm(unit, axis=1).argmax()].conj()
    for _ in range(_POWER_STEPS):
        vector = ((unit @ (vector / np.linalg.norm(vector))).conj() @ unit).conj()
    return float(largest * np.linalg.norm(vector) ** 0.5)


def scale_with_care(stack: Array, judge: Judge, *, is_exact: bool) -> Scaled:
    """Balance the coefficients, and tell the judge if that may have turned noise into data.

    Rows, columns or coefficients look like noise if they are below the tolerance, all the others
    are of one order, and no entry is zero. They are data all the same if they have a structure that
    noise has not: if they leave a low rank as it is.
    """
    scaled = scale(stack)
    after = magnitudes(scaled.stack)
    norms = after.max(axis=(1, 2), initial=0)
    if len(norms) > 2 and norms[-1] <= judge.tol < norms[-2] < _ORDINARY:
        judge.mark_unclear(reasons.gradual_coefficients())
    if is_exact or not stack.size or not _is_full(stack):
        return scaled
    sizes = magnitudes(stack) / magnitudes(stack).max()
    terms, rows, columns = (
        looks_like_noise(sizes.max(axis=x), judge.tol) for x in ((1, 2), (0, 2), (0, 1))
    )
    # A faint coefficient that the scaling leaves faint is simply dropped later.
    terms &= norms > judge.tol
    faint = terms[:, None, None] | rows[:, None] | columns
    faint = (faint & (stack != 0)) | (looks_like_noise(sizes, judge.tol) & (after > judge.tol))
    if not faint.any():
        return scaled
    full = min(stack.shape[1:])
    rank, plain = (rank_of(x.stack, Judge(judge.tol)) for x in (scaled, scale(stack * ~faint)))
    if rank == plain < full:
        return scaled
    is_regular = plain == max(stack.shape[1:])
    if is_regular and not terms[-1]:
        return scaled
    mark_faint(sizes[faint], judge)
    return scale(stack, 0) if terms.any() and not is_regular else scaled


def mark_faint(sizes: Array, judge: Judge) -> None:
    """Tell the judge of the parts, if any, that look like noise and were scaled up."""
    if sizes.size:
        judge.mark_unclear(reasons.faint_part(float(sizes.max())))


def _is_full(stack: Array) -> bool:
    """Tell whether no entry is zero, except where a whole row or column has a lower degree."""
    present = stack != 0
    by_lines = (np.logical_and.accumulate(present.all(axis=x, keepdims=True)) for x in (1, 2))
    return bool(present[0].all()) and any((present == full).all() for full in by_lines)


def looks_like_noise(sizes: Array, tol: float) -> Array:
    """Mark what looks like noise. Only its largest part need: a unit of time grades the rest."""
    faint = sizes <= tol
    return faint & ((faint | (sizes > _ORDINARY)).all() and (sizes[faint] > _FAINTEST_NOISE).any())


def rank_of(stack: Array, judge: Judge) -> int:
    """Return the highest rank of scaled coefficients at a few points of the unit circle."""
    if not stack.size:
        return 0
    largest = np.zeros(min(stack.shape[1:]))
    for point in _POINTS if len(stack) > 1 else [1.0]:
        value = np.tensordot(point ** np.arange(len(stack)), stack, 1)
        largest = np.maximum(largest, np.linalg.svd(value, compute_uv=False))
        if largest[-1] > judge.tol**0.5:
            break
    return judge.rank(largest)


def null_space(scaled: Scaled, judge: Judge) -> Array:
    """Return unit columns that span the kernel of a constant matrix."""
    _, values, adjoint = np.linalg.svd(scaled.stack[0])
    return unit_columns(adjoint[judge.rank(values) :].conj().T, scaled.columns)


def warn_of_rounded_rank(stack: Array, exact_rank: Callable[[], int], method: str) -> None:
    """Warn if floats have a lower rank within rounding than exactly."""
    full = min(stack.shape[1:])
    if full < 2:
        return
    scaled, limit = scale(stack).stack, ROUNDING * (len(stack) * max(stack.shape)) ** 0.5
    if _is_clearly_regular(scaled, limit):
        return
    lower = rank_of(scaled, Judge(limit))
    if lower < full and lower < (rank := exact_rank()):
        warn(reasons.rank_due_to_rounding(rank, lower, method), ToleranceWarning)


def _is_clearly_regular(stack: Array, limit: float) -> bool:
    """Tell by an inverse, which costs a fraction of the singular values."""
    try:
        inverse = np.linalg.inv(np.tensordot(_POINTS[0].real ** np.arange(len(stack)), stack, 1))
    except np.linalg.LinAlgError:
        return False
    return bool(abs(inverse).max() * len(inverse) * limit < 1)
