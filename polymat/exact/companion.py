"""Pencils with the finite eigenvalues of a matrix polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from operator import lt
from typing import NamedTuple

import numpy as np

from polymat._support.companion import States, companion_states
from polymat.errors import InvalidInputError
from polymat.fields.coercion import require_integers
from polymat.limits import check_dimensions
from polymat.values import Matrix, PolyArray
from polymat.values.indexing import require_square


class Pencil(NamedTuple):
    """The pencil ``s * B - A``, in the order that ``scipy.linalg.eigvals(A, B)`` takes.

    Attributes
    ----------
    A, B : Matrix
    """

    A: Matrix
    B: Matrix


def lower_coefficients(matrix: PolyArray, states: States) -> Matrix:
    """Return the matrix that holds, for each unknown, the column of coefficients of it."""
    stack = matrix.raw_int64(convert=False)
    if stack is not None and states.powers.max(initial=0) < len(stack):
        return Matrix.from_raw_int64(matrix.field, stack[states.powers, :, states.columns].T)
    entries = np.zeros((matrix.shape[0], states.powers.size), matrix.field.dtype)
    for power, term in enumerate(matrix.coefficients):
        chosen = states.powers == power
        if chosen.any():
            entries[:, chosen] = term.raw_entries()[:, states.columns[chosen]]
    return Matrix.from_raw_entries(matrix.field, entries)


def companion_pencil(matrix: PolyArray, degrees: Sequence[int] | None = None) -> Pencil:
    """Return the companion pencil, in which column k counts as having degree ``degrees[k]``."""
    size, field = require_square(matrix.shape, "companion pencil"), matrix.field
    if degrees is None:
        degrees = [max(matrix.degree, 1)] * size
    degrees = require_integers(degrees, "degrees")
    least = [max(degree, 1) for degree in matrix.column_degrees]
    if len(degrees) != size or any(map(lt, degrees, least)):
        raise InvalidInputError("give one degree for each column: at least 1, and at least its own")
    order = sum(degrees)
    check_dimensions(order, order)
    states, inner = companion_states(degrees), np.arange(order - size)
    first, second = np.zeros((order, order), field.dtype), np.zeros((order, order), field.dtype)
    first[inner, states.successors] = 1
    first[order - size :] = (-lower_coefficients(matrix, states)).raw_entries()
    second[inner, inner] = 1
    second[order - size :, order - size :] = matrix.column_coefficients(degrees).raw_entries()
    return Pencil(Matrix.from_raw_entries(field, first), Matrix.from_raw_entries(field, second))
