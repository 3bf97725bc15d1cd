"""Eigenvalues over many decades: each range of moduli is solved in a scaling of its own.

One solve resolves the eigenvalues within a few decades of its scale. It gets the others wrong, but
leaves the smaller ones smaller and the larger ones larger. So the k-th by modulus is the same
eigenvalue in every solve, and is taken from the one in which its Newton step is shortest. The next
scale is the modulus of an eigenvalue that is still inaccurate.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polymat._support.companion import companion_states
from polymat._support.powers_of_two import times_powers_of_two
from polymat.exact.companion import companion_pencil
from polymat.fields import Array
from polymat.limits import check_memory
from polymat.numerical.balancing import balance_stack
from polymat.numerical.refinement import LOST, refine
from polymat.numerical.tolerances.scaling import typical_variable, unit_columns
from polymat.values import PolyArray

# On the right, where a stable model has no eigenvalue, and no round number.
_SHIFT = 0.8372919
# After a Newton step of this relative size, the modulus is good to about the last place.
_ACCURATE = 1e-8
# The real part may be far smaller. It is trusted down to this share of the step.
_GAIN = 1e-3
# Another solve is not expected to get below this.
_SHARP = 1e-12
_ROUNDING = 1e-15
_LUCK = 1e-17
_TINY_PIVOT = 1e-20
# In bits: how far a solve can see, and the range of doubles.
_SIGHT = 52
_RANGE = 1100
_MAX_SOLVES = 100


class Spectrum(NamedTuple):
    """Eigenvalues by rising modulus, with unit vectors in columns and the measures of `Refined`.

    A value is `settled` if another solve would not improve it.
    """

    values: Array
    right: Array
    left: Array
    errors: Array
    backward: Array
    settled: Array


class Factors:
    """The LU factors of a balanced matrix that may be singular: a zero pivot becomes a tiny one."""

    def __init__(self, matrix: Array) -> None:
        from scipy.linalg import get_lapack_funcs

        factorise, self._solve = get_lapack_funcs(("getrf", "getrs"), (matrix,))
        self._factors, self._pivots, _ = factorise(matrix)
        diagonal = self._factors.diagonal()
        np.fill_diagonal(self._factors, np.where(diagonal != 0, diagonal, _TINY_PIVOT))

    def solve(self, sides: Array, *, adjoint: bool = False) -> Array:
        """Solve with the matrix, or with its conjugate transpose."""
        return self._solve(self._factors, self._pivots, sides, trans=2 * adjoint)[0]


def spectrum(stack: Array, count: int, zeros: int) -> Spectrum:
    """Return the `count` finite eigenvalues, of which `zeros` are 0. Lost ones are infinite."""
    order, dense_arrays = (len(stack) - 1) * stack.shape[1], 22 if np.iscomplexobj(stack) else 16
    check_memory(8 * dense_arrays * order**2, f"an eigenvalue problem of order {order:,}")
    blank = np.full((stack.shape[1], count), np.nan, complex)
    is_zero = np.arange(count) < zeros
    unknown = np.where(is_zero, 0, np.inf)
    best = Spectrum(unknown.astype(complex), blank, blank, unknown, 1.0 - is_zero, is_zero)
    # Where the degree is high, powers of the variable leave the range of a solve sooner.
    reach = np.clip(8 / max(len(stack) - 1, 1), 0.5, 4)
    tried: list[int] = []
    wanted = np.full(count, float(typical_variable(stack)))
    floor, ceiling = np.full((2, count), np.nan)
    while len(tried) < _MAX_SOLVES:
        is_new = (abs(wanted[:, None] - tried) > reach).all(axis=1) & (abs(wanted) < _RANGE)
        candidates = np.sort(wanted[is_new & ~best.settled])
        if not candidates.size:
            break
        tried.append(round(candidates[candidates.size // 2]))
        found, sizes = _solve(stack, tried[-1], count)
        taken = _better(found, best) & ~is_zero
        best = Spectrum(*(np.where(taken, new, old) for new, old in zip(found, best, strict=True)))
        # A lost value lies beyond the place where it was seen. Between two such places, bisect.
        seen = tried[-1] + np.clip(sizes, -_SIGHT, _SIGHT)
        floor = np.fmax(floor, np.where(sizes >= 0, seen, np.nan))
        ceiling = np.fmin(ceiling, np.where(sizes < 0, seen, np.nan))
        guess = (np.fmin(floor, ceiling) + np.fmax(floor, ceiling)) / 2
        wanted = np.where(best.errors < LOST, np.where(taken, tried[-1] + sizes, wanted), guess)
    return best._replace(values=_onto_axis(best)) if _is_mirrored(stack) else best


def _solve(stack: Array, variable: int, count: int) -> tuple[Spectrum, Array]:
    """Solve at the scale ``2**variable``. Also return the moduli in bits above that scale."""
    scaled = balance_stack(stack, variable)
    # The scaling may flush leading coefficients to zero, but the pencil must keep its order.
    degrees = (np.arange(len(stack))[:, None] * stack.any(axis=1)).max(axis=0, initial=1)
    values, right, left = _shift_and_invert(scaled.coefficients, degrees)
    is_real = not np.iscomplexobj(stack)
    order = np.argsort(abs(values), kind="stable")
    is_whole = len(values) == count
    # LAPACK puts the members of a conjugate pair side by side, so only the first needs the work.
    second = (is_real & (values.imag > 0))[order[:count]]
    chosen = order[:count][~second]
    source = np.cumsum(~second) - 1
    right, left = right[:, chosen], left[:, chosen]
    values, errors, backward = (
        x[source] for x in refine(scaled.coefficients, values[chosen], right, left)
    )
    right = unit_columns(right, scaled.columns)[:, source]
    left = unit_columns(left, scaled.rows)[:, source]
    values, right, left = (np.where(second, x.conj(), x) for x in (values, right, left))
    with np.errstate(all="ignore"):
        sizes = np.log2(abs(values))
        damping = abs(values.real) / abs(values)
    # Rounding scatters infinite eigenvalues, which then solve a nearby problem just as well.
    at_rounding = (backward <= _ROUNDING) & (is_whole | (sizes < 0)) & np.isfinite(sizes)
    at_rounding &= errors > _SHARP
    # Far from the scale a value may be right by luck, and its vectors too poor for the step.
    errors = np.maximum(errors, np.minimum(_LUCK * 2 ** np.minimum(abs(sizes), _SIGHT), 1e-6))
    errors = np.where(_in_order(sizes, (errors < LOST) | at_rounding), errors, np.inf)
    accurate = errors <= np.clip(damping / _GAIN, _SHARP, _ACCURATE)
    settled = accurate | (at_rounding & np.isfinite(errors))
    found = Spectrum(times_powers_of_two(values, variable), right, left, errors, backward, settled)
    return found, sizes


def _shift_and_invert(stack: Array, degrees: Array) -> tuple[Array, Array, Array]:
    """Return all eigenvalues of the companion pencil, with right and left vectors of the matrix."""
    from scipy.linalg import eig

    matrix, size = PolyArray.from_coefficients(stack), stack.shape[1]
    first, second = (part.raw for part in companion_pencil(matrix, degrees.tolist()))
    factors = Factors(first - _SHIFT * second)
    inverted = np.nan_to_num(factors.solve(second), posinf=0, neginf=0)
    inverses, left, right = eig(inverted, left=True, overwrite_a=True)
    rows = factors.solve(np.eye(len(first), size, size - len(first)))
    states = companion_states(degrees.tolist())
    lowest = np.flatnonzero(states.powers == 0)
    with np.errstate(all="ignore"):
        values = np.where(inverses != 0, _SHIFT + 1 / inverses, np.inf)
        # The largest block of a state is the most accurate.
        highest = right[-size:] * values ** (degrees.min() - degrees[:, None])
        right = np.where(abs(values) > 1, highest, right[lowest[states.columns[lowest].argsort()]])
        left = rows.conj().T @ left
    unscaled = np.zeros(size, np.int32)
    return values, unit_columns(right, unscaled), unit_columns(left.astype(complex), unscaled)


def _in_order(sizes: Array, located: Array) -> Array:
    """Mark the values with no lost one between them and the scale: only their places are sure."""
    middle = np.searchsorted(sizes, 0)
    below = np.logical_and.accumulate(located[:middle][::-1])[::-1]
    return np.concatenate([below, np.logical_and.accumulate(located[middle:])])


def _better(new: Spectrum, old: Spectrum) -> Array:
    """Mark the values to take from the new solve. Those of nearly equal modulus go together."""
    with np.errstate(all="ignore"):
        known = np.array([x.errors < LOST for x in (new, old)])
        moduli = np.array([abs(x.values) for x in (new, old)])
        margins = 10 * np.array([x.errors for x in (new, old)]) + _ACCURATE
        upper = np.where(known, moduli * (1 + margins), 0).max(axis=0)
        lower = np.where(known, moduli * (1 - margins), np.inf).min(axis=0)
    is_pair = [
        (x.values[1:] == x.values[:-1].conj()) & (x.values[1:].imag != 0) for x in (new, old)
    ]
    cuts = (upper[:-1] <= lower[1:]) & ~is_pair[0] & ~is_pair[1]
    starts = np.flatnonzero(np.concatenate([[True], cuts]))
    ours, theirs = (
        np.add.reduceat(np.minimum(x.errors, np.where(x.settled, LOST, 1)), starts)
        for x in (new, old)
    )
    return np.repeat(ours <= theirs, np.diff(starts, append=len(new.values)))


def _is_mirrored(stack: Array) -> bool:
    """Tell whether the form of the matrix makes its spectrum symmetric about the imaginary axis."""
    if not np.iscomplexobj(stack) and not stack[1::2].any():
        return True
    return all(np.array_equal(term.conj().T, (-1) ** k * term) for k, term in enumerate(stack))


def _onto_axis(found: Spectrum) -> Array:
    """Drop real parts below the error: a value that is its own mirror image is on the axis."""
    values = found.values
    with np.errstate(all="ignore"):
        near = abs(values.real) <= np.clip(found.errors, _ROUNDING, _ACCURATE) * abs(values)
        return np.where(near & np.isfinite(values), 1j * values.imag + 0.0, values)
