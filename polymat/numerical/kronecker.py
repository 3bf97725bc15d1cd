"""The Kronecker structure of a pencil, and its minimal kernel basis, from staircase reductions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polymat.fields import Array
from polymat.limits import check_memory
from polymat.numerical.staircase import Reduction, Stairs
from polymat.numerical.tolerances.decisions import Judge
from polymat.numerical.tolerances.rank import spectral_norm

_SMALL_BLOCK = 100


class Kronecker(NamedTuple):
    """Minimal indices, chains at infinity, and the square pencil of the finite eigenvalues."""

    right: list[int]
    left: list[int]
    infinite: list[int]
    regular: Array


def linearise(stack: Array) -> Array:
    """Return A and B of the companion pencil on the unknowns x, s·x, …, for any shape.

    It has the matrix's eigenvalues, finite and infinite, and its left minimal indices. The right
    ones are higher by the degree less 1. A constant matrix counts as of degree 1.
    """
    if len(stack) == 1:
        stack = np.array([stack[0], 0 * stack[0]])
    degree, rows, columns = len(stack) - 1, *stack.shape[1:]
    inner = (degree - 1) * columns
    order = inner + max(rows, columns)
    # The pencil and its twin, a few copies of both, and the factors of a step.
    work = f"the reduction of a pencil of order {order:,}"
    check_memory(16 * stack.itemsize * order**2, work, "leave out tol")
    pencil = np.zeros((2, inner + rows, inner + columns), stack.dtype)
    pencil[0, :inner, columns:] = pencil[1, :inner, :inner] = np.eye(inner)
    pencil[0, inner:], pencil[1, inner:, inner:] = -np.hstack(list(stack[:-1])), stack[-1]
    return pencil


def kronecker_structure(pencil: Array, nullity: int, judge: Judge) -> Kronecker:
    """Split off the right and infinite blocks, and then the left ones."""
    reduction, first = separate(Reduction.of(pencil, judge.tol), judge, nullity=nullity)
    reduction, second = separate(reduction.after(first).T, judge, finite=True)
    regular = reduction.after(second).pencil
    return Kronecker(first.right_indices, second.right_indices, first.infinite, regular)


def separate(
    given: Reduction, judge: Judge, *, nullity: int = 0, finite: bool = False
) -> tuple[Reduction, Stairs]:
    """Climb the staircase, and take back what noise has drawn into it.

    That may be eigenvalues, or left blocks. The second are noticed by the `nullity`, which is the
    number of right minimal indices as the values of the pencil show it.
    """
    attempt = Judge(judge.tol)
    reduction = Reduction(given.twins.copy(), given.inputs.copy(), given.outputs.copy())
    stairs = reduction.climb(attempt, finite=finite)
    rows, columns = given.pencil.shape[1:]
    is_clear = len(stairs.right_indices) >= nullity and attempt.is_clear
    if not is_clear and nullity > max(columns - rows, 0):
        repair = Judge(judge.tol)
        if mended := _without_left_blocks(given, nullity, repair):
            (reduction, stairs), attempt = mended, repair
    while any(stairs.right_indices) and (not attempt.is_clear or _may_hide(stairs, attempt)):
        repair = Judge(judge.tol)
        repair.dropped += attempt.dropped
        if not (mended := _without_eigenvalues(reduction, stairs, repair, finite)):
            break
        (reduction, stairs), attempt = mended, repair
    judge.adopt(attempt)
    return reduction, stairs


def _may_hide(stairs: Stairs, judge: Judge) -> bool:
    """Tell whether the chains may have absorbed a large eigenvalue so fully that the twin agrees.

    Each step can divide the noise by the smallest value kept. Only a small block is worth the look.
    """
    growth = min(judge.smallest_kept, 1) ** stairs.right_indices[-1]
    return stairs.shape[0] <= _SMALL_BLOCK and growth <= judge.tol


def _climb_block(
    reduction: Reduction, shape: tuple[int, int], judge: Judge, finite: bool = False
) -> tuple[Reduction, Stairs] | None:
    """Climb a leading block, if it holds all the right and infinite blocks and is split off."""
    below = reduction.pencil[:, shape[0] :, : shape[1]]
    if not judge.is_zero(max(map(spectral_norm, below))):
        return None
    reduction = reduction.renewed(judge.tol, shape)
    stairs = reduction.climb(judge, shape=shape, finite=finite)
    return (
        None if reduction.after(stairs).climb(judge, finite=finite).widths else (reduction, stairs)
    )


def _random_columns(rows: int, columns: int) -> Array:
    return np.linalg.qr(np.random.default_rng(1).normal(size=(rows, columns)))[0]


def _without_left_blocks(
    given: Reduction, nullity: int, judge: Judge
) -> tuple[Reduction, Stairs] | None:
    """Find the right blocks in as many combinations of the rows as the rank.

    There the left blocks have become eigenvalues, which can be taken back.
    """
    rows, columns = given.pencil.shape[1:]
    pencil = _random_columns(rows, columns - nullity).T @ given.pencil
    fewer, stairs = separate(
        Reduction.of(pencil, judge.tol, outputs=np.eye(columns)), Judge(judge.tol)
    )
    (height, width), reduction = stairs.shape, given.renewed(judge.tol)
    reduction.to_front(fewer.outputs[None, :, :width])
    image = np.hstack(list(reduction.pencil[..., :width]))
    reduction.to_top(np.linalg.svd(image, full_matrices=False)[0][None, :, :height])
    return _climb_block(reduction, stairs.shape, judge)


def _without_eigenvalues(
    given: Reduction, stairs: Stairs, judge: Judge, finite: bool
) -> tuple[Reduction, Stairs] | None:
    """Move the finite eigenvalues of the block of the steps to its end.

    They are among those of any square projection of the block, and are told from the others by a
    left eigenvector that serves the whole block: the test of Popov, Belevitch and Hautus. Unlike
    a staircase, it does not lose accuracy with the length of the chains.
    """
    from scipy.linalg import eig, ordqz

    rows, columns = stairs.shape
    block = given.pencil[:, :rows, :columns]
    square = block @ _random_columns(columns, rows)
    (alpha, beta), left = eig(*square, left=True, right=False, homogeneous_eigvals=True)
    sizes = np.hypot(abs(alpha), abs(beta))
    if not sizes.all():
        return None
    alpha, beta = alpha / sizes, beta / sizes
    images = (left / np.linalg.norm(left, axis=0)).T.conj() @ block
    hidden = (
        np.linalg.norm(beta[:, None] * images[0] - alpha[:, None] * images[1], axis=1) <= judge.tol
    )
    hidden[np.argsort(abs(beta))[: sum(stairs.infinite)]] = False

    def stays(tops: Array, bottoms: Array) -> Array:
        return ~hidden[abs(np.outer(tops, beta) - np.outer(bottoms, alpha)).argmin(axis=1)]

    if not hidden.any():
        return None
    try:
        *_, tops, bottoms, rotation, _ = ordqz(*square, sort=stays)
    except ValueError:  # LAPACK cannot exchange eigenvalues that are too ill-conditioned
        return None
    if not (count := int(np.count_nonzero(~stays(tops, bottoms)))):
        return None
    reduction = given.renewed(judge.tol)
    reduction.to_top(rotation[None])
    last = np.vstack(list(reduction.pencil[:, rows - count : rows, :columns]))
    reduction.to_front(np.linalg.svd(last)[2][None, ::-1].mT.conj())
    return _climb_block(reduction, (rows - count, columns - count), judge, finite)


def minimal_basis(
    pencil: Array, kept: slice, nullity: int, judge: Judge
) -> tuple[Array, list[int]]:
    """Return the coefficients of these rows of a minimal right kernel basis, and its degrees.

    A vector begins in the null space of a step's block of A. Back substitution through the earlier
    steps, whose blocks of A have full row rank, raises its degree by one in each.
    """
    reduction = Reduction.of(pencil, judge.tol, outputs=np.eye(pencil.shape[2])[kept])
    reduction, stairs = separate(reduction, judge, nullity=nullity)
    degrees, (first, second) = stairs.right_indices, reduction.pencil
    tops, starts = np.cumsum([0, *stairs.heights]), np.cumsum([0, *stairs.widths])
    steps = max(degrees, default=0) + 1
    basis = np.zeros((steps, stairs.shape[1], len(degrees)), first.dtype)
    for step in reversed(range(steps if degrees else 0)):
        rows, columns = slice(*tops[step : step + 2]), slice(*starts[step : step + 2])
        later, height = slice(starts[step + 1], starts[-1]), stairs.heights[step]
        left, values, adjoint = np.linalg.svd(first[rows, columns])
        sides = -first[rows, later] @ basis[:, later]
        sides[1:] += second[rows, later] @ basis[:-1, later]
        basis[:, columns] = adjoint[:height].T.conj() / values @ left.T.conj() @ sides
        basis[0, columns][:, np.equal(degrees, step)] = adjoint[height:].T.conj()
        basis /= np.maximum(abs(basis).max(axis=(0, 1)), 1)
    return reduction.outputs[:, : stairs.shape[1]] @ basis, degrees
