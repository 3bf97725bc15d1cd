"""A column reduced form to a tolerance, with its transform.

The form is the greatest common left divisor of the columns, with zero columns added. The transform
solves F·X = divisor, and is completed by a minimal basis of the kernel. Shifts become powers of s
that multiply the rows.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from polymat.errors import NoSolutionError
from polymat.exact.forms import Decomposition
from polymat.fields import Array
from polymat.limits import check_dimensions
from polymat.numerical.balancing import float_stack, from_stack
from polymat.numerical.divisors import left_divisor, solve
from polymat.numerical.structure import kernel_of, scaled_matrix
from polymat.numerical.tolerances.decisions import Judge
from polymat.numerical.tolerances.rank import rank_of
from polymat.values import AnyPolyArray


def reduce_within(
    matrix: AnyPolyArray, shifts: Sequence[int], judge: Judge, *, with_transform: bool
) -> Decomposition[AnyPolyArray]:
    """Return the form, and the transform if it is asked for. Otherwise that is the identity."""
    rows, columns = matrix.shape
    check_dimensions(rows, columns, matrix.degree + max(shifts, default=0))
    transform = from_stack(matrix, np.eye(columns)[None])
    shifted = from_stack(matrix, _shifted(float_stack(matrix), shifts, 1))
    form = _if_reduced(shifted, judge)
    if form is None:
        divisor = left_divisor(shifted, judge)
        form = np.pad(float_stack(divisor), [(0, 0), (0, 0), (0, columns - divisor.shape[1])])
        if with_transform:
            kernel = from_stack(matrix, kernel_of(scaled_matrix(shifted, judge), judge))
            if divisor.shape[1] + kernel.shape[1] != columns:
                raise NoSolutionError(
                    f"the tolerance {judge.tol:g} gives no transform: the form has the rank "
                    f"{divisor.shape[1]}, but the kernel the dimension {kernel.shape[1]}"
                )
            transform = matrix.hstack([solve(shifted, divisor, judge), kernel])
    return Decomposition(from_stack(matrix, _shifted(form, shifts, -1)), transform)


def _shifted(stack: Array, shifts: Sequence[int], sign: int) -> Array:
    """Multiply each row by a power of s, or divide it and drop the remainder."""
    moved = np.zeros((len(stack) + max(shifts, default=0), *stack.shape[1:]), stack.dtype)
    for row, shift in enumerate(shifts):
        start, terms = max(sign * shift, 0), stack[max(-sign * shift, 0) :, row]
        moved[start : start + len(terms), row] = terms
    return moved


def _if_reduced(matrix: AnyPolyArray, judge: Judge) -> Array | None:
    """Return the coefficients without negligible leading ones, if the matrix is then reduced."""
    attempt = Judge(judge.tol)
    scaled = scaled_matrix(matrix, attempt).stack
    sizes = np.linalg.norm(scaled, axis=1)
    is_kept = np.logical_or.accumulate(sizes[::-1] > judge.tol)[::-1]
    attempt.are_zero(sizes[~is_kept])
    used = np.flatnonzero(is_kept[0])
    leading = scaled[is_kept.sum(axis=0)[used] - 1, :, used]
    if rank_of(leading[None], attempt) < len(used):
        return None
    judge.adopt(attempt)
    return np.where(is_kept[:, None], float_stack(matrix), 0)
