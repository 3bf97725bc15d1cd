"""Minimal realisations, zeros and orders at infinity of state-space models, to a tolerance."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polymat._support.powers_of_two import times_powers_of_two
from polymat.errors import SingularMatrixError
from polymat.fields import Array
from polymat.numerical.cascade import Triple
from polymat.numerical.kronecker import separate
from polymat.numerical.staircase import Reduction
from polymat.numerical.structure import Eigenstructure, structure_of
from polymat.numerical.systems import FloatSystem, Units, scaled_system
from polymat.numerical.tolerances import reasons
from polymat.numerical.tolerances.decisions import Judge
from polymat.numerical.tolerances.rank import (
    ROUNDING,
    looks_like_noise,
    mark_faint,
    rank_of,
    scale,
    spectral_norm,
)

# Rounding scatters the poles of two or three integrators up to this power of two.
_SLOWEST_BITS = -17


class Parts(NamedTuple):
    """The sum of C·(s − A)⁻¹·B, of D, and of s·C·(1 − s·A)⁻¹·B for a strictly triangular A."""

    finite: Triple
    D: Array
    polynomial: Triple


def minimal_parts(model: FloatSystem, judge: Judge) -> tuple[Parts, Units]:
    """Return the scaled transfer matrix without the modes that are hardly reached or observed."""
    scaled, units = scaled_system(model)
    _check_faint_channels(scaled, units, judge)
    finite, feedthrough, polynomial = _split(scaled, judge)
    full, finite = finite, _minimal(finite, judge)
    if 0 < len(finite.A) < len(full.A):
        _compare_responses(full, finite, feedthrough, judge)
    polynomial = _nilpotent(_minimal(polynomial, judge), judge)
    _check_slow_modes(finite, judge)
    cleared = _cleared(feedthrough, abs(feedthrough), judge)
    if (cleared != feedthrough).any():
        _check_unit_of_time(units.variable, judge)
    return Parts(finite, cleared, polynomial), units


def _cleared(values: Array, sizes: Array, judge: Judge) -> Array:
    """Set to zero the values whose sizes are negligible."""
    judge.are_zero(sizes[sizes <= judge.tol])
    return np.where(sizes <= judge.tol, 0, values)


def _check_faint_channels(scaled: FloatSystem, units: Units, judge: Judge) -> None:
    """Mark as unclear an input or output that was scaled up from the level of noise."""
    for exponents, part in (units.inputs, scaled.B), (units.outputs, scaled.C.T):
        if (used := exponents[part.any(axis=0)]).size:
            sizes = times_powers_of_two(np.ones(used.size), used.min() - used)
            mark_faint(sizes[looks_like_noise(sizes, judge.tol)], judge)


def _check_unit_of_time(variable: int, judge: Judge) -> None:
    """Mark what is found at infinity as unclear, if the poles may be those of rounded integrators.

    Beside poles of size r, one or two zeros of size 1 show as a value of r or r².
    """
    if variable <= _SLOWEST_BITS and judge.decisions.largest_dropped > 4.0**variable / 100:
        judge.mark_unclear(reasons.poles_near_zero())


def _check_slow_modes(part: Triple, judge: Judge) -> None:
    """Look for a mode with a negligible residue, which matters only because its pole is near 0."""
    poles, vectors = np.linalg.eig(part.A)
    if (slow := abs(poles) <= judge.tol**0.5).any():
        inputs, _, rank, _ = np.linalg.lstsq(vectors, part.B)
        residues = abs(part.C @ vectors).max(axis=0) * abs(inputs).max(axis=1)
        # The modes of a Jordan chain have no residues of their own.
        if rank == len(poles) and residues[slow].min() <= judge.tol:
            judge.mark_unclear(reasons.slow_pair_kept())


def in_given_units(parts: Parts, units: Units) -> Parts:
    """Undo the scaling of the variable, the inputs and the outputs."""
    (finite, feedthrough, polynomial), (inputs, outputs, variable) = parts, units

    def unscaled(part: Triple, exponent: int) -> Triple:
        exponents = np.array(exponent), exponent - inputs, -outputs[:, None]
        return Triple(*map(times_powers_of_two, part, exponents))

    feedthrough = times_powers_of_two(feedthrough, -inputs - outputs[:, None])
    return Parts(unscaled(finite, variable), feedthrough, unscaled(polynomial, -variable))


def _compare_responses(full: Triple, reduced: Triple, feedthrough: Array, judge: Judge) -> None:
    """Check that the reduction shows at no pole's frequency: slow modes are small beside others."""
    floor = max(judge.tol, np.finfo(float).eps) ** 0.5
    sizes = np.maximum(abs(np.linalg.eigvals(reduced.A)), floor)
    for point in 4.0 ** np.unique(np.round(np.log2(sizes) / 2)) * np.exp(1.3j):
        before, after = (
            c @ np.linalg.solve(point * np.eye(len(a)) - a, b) + feedthrough
            for a, b, c in (full, reduced)
        )
        if abs(after - before).max() > floor * max(abs(before).max(), 10 * floor):
            judge.mark_unclear(reasons.response_changed())


def _split(model: FloatSystem, judge: Judge) -> Parts:
    """Decouple the finite from the infinite eigenvalues of s·E − A."""
    a, b, c, d, e = model
    if np.array_equal(e, np.eye(len(e))):
        return Parts(Triple(a, b, c), d, Triple(a[:0, :0], b[:0], c[:, :0]))
    reduction = Reduction.of(np.array([a, e]), judge.tol, b, c)
    stairs = reduction.climb(judge)
    rank = rank_of(np.array([a, e]), Judge(max(judge.tol, ROUNDING)))
    if stairs.right_indices or rank < len(a):
        raise SingularMatrixError(
            f"s·E − A is singular to the tolerance {judge.tol:g}, so there is no transfer matrix"
        )
    (a, e), b, c = reduction.pencil, reduction.inputs, reduction.outputs
    one, two = slice(stairs.shape[0]), slice(stairs.shape[0], None)
    state, inputs = (np.linalg.solve(e[two, two], x) for x in (a[two, two], b[two]))
    # Column operations by Y, and row operations, clear the block above the diagonal. Since the
    # leading block of E is nilpotent, the iteration for Y ends.
    y, coupling = 0 * e[one, two], e[one, two]
    for _ in stairs.widths:
        y = np.linalg.solve(a[one, one], coupling @ state - a[one, two])
        coupling = e[one, one] @ y + e[one, two]
    shift, gain = (
        np.linalg.solve(a[one, one], x) for x in (e[one, one], b[one] - coupling @ inputs)
    )
    finite = Triple(state, inputs, c[:, two] + c[:, one] @ y)
    return Parts(finite, d - c[:, one] @ gain, Triple(shift, shift @ gain, -c[:, one]))


def _minimal(part: Triple, judge: Judge) -> Triple:
    """Keep what is reached, and then, on the transpose, what is observed."""
    for _ in range(2):
        a, b, c = _reachable(part, judge)
        part = Triple(a.T, c.T, b.T)
    # A channel that had only the removed modes is left with noise, and so is the A of plain
    # integrators. That must not be scaled up later.
    a, b, c = part
    inputs, outputs = np.linalg.norm(b, axis=0), np.linalg.norm(c, axis=1, keepdims=True)
    a = _cleared(a, np.array(spectral_norm(a)), judge)
    return Triple(a, _cleared(b, inputs, judge), _cleared(c, outputs, judge))


def _reachable(part: Triple, judge: Judge) -> Triple:
    """The rows that a staircase on [s − A, B] covers span the reachable states."""
    a, b, c = part
    order = len(a)
    first = np.hstack([x / max(spectral_norm(x), 1) for x in (a, b)])
    pencil = np.array([first, np.eye(*first.shape)])
    reduction = Reduction.of(pencil, judge.tol, np.eye(order))
    reduction, stairs = separate(reduction, judge, finite=True)
    reached = stairs.shape[0]
    if reached == order:
        return part
    basis = reduction.inputs[:reached]
    return Triple(basis @ a @ basis.T.conj(), basis @ b, c @ basis.T.conj())


def _nilpotent(part: Triple, judge: Judge) -> Triple:
    """Give a nearly nilpotent A exact zeros, which hold its Jordan structure."""
    a, b, c = part
    identity = np.eye(len(a))
    pencil = np.array([identity, a / max(spectral_norm(a), 1)])
    reduction = Reduction.of(pencil, judge.tol, outputs=identity)
    widths, basis = reduction.climb(judge).widths, reduction.outputs
    if missing := len(a) - sum(widths):
        judge.mark_unclear(reasons.finite_and_infinite())
    steps = np.repeat(np.arange(len(widths) + missing), widths + [1] * missing)
    a = np.where(steps[:, None] < steps, basis.T.conj() @ a @ basis, 0)
    return Triple(a, basis.T.conj() @ b, c @ basis)


def system_structure(model: FloatSystem, variable: int, judge: Judge) -> Eigenstructure:
    """Return the structure of Rosenbrock's system matrix [A − s·E, B; C, D] at s / 2**variable."""
    (a, b, c, d, e), units = scaled_system(model)
    # Noise in the place of zeros would lead the next scaling astray.
    a, b, c = (_cleared(x, abs(x), Judge(judge.tol / 100)) for x in (a, b, c))
    constant = np.block([[a, b], [c, d]])
    slope = np.zeros_like(constant)
    slope[: len(e), : len(e)] = -e
    scaled = scale(np.array([constant, slope]), 0)
    is_lifted = (abs(constant) <= judge.tol) & (abs(scaled.stack[0]) > judge.tol**0.5)
    is_lifted[len(a) :, len(a) :] = False
    if is_lifted.any():
        judge.are_zero(abs(constant[is_lifted]))
        scaled = scale(np.array([np.where(is_lifted, 0, constant), slope]), 0)
    found = structure_of(scaled._replace(variable=units.variable + variable), 1, judge)
    if max(found.infinite_multiplicities, default=0) > 1:
        _check_unit_of_time(variable, judge)
    return found


def negligible_markov(model: FloatSystem, judge: Judge, count: int) -> Array:
    """Return for each entry how many of C·B, C·A·B, … are zero to the tolerance, up to `count`.

    Each row of C is held against orthonormal bases of the Krylov spaces, since powers of A fade.
    """
    a, b, c, *_ = scaled_system(model)[0]
    counts = np.zeros(model.D.shape, int)
    for column, start in enumerate(b.T):
        basis, vector = np.zeros((0, len(a)), a.dtype), start
        for power in range(min(count, len(a))):
            for _ in range(2):
                vector = vector - basis.T @ (basis.conj() @ vector)
            if np.linalg.norm(vector) <= judge.tol:
                break
            basis = np.vstack([basis, vector / np.linalg.norm(vector)])
            sizes, vector = abs(c @ basis[-1]), a @ basis[-1]
            for row in np.flatnonzero(counts[:, column] == power):
                counts[row, column] += judge.is_zero(sizes[row])
    return counts
