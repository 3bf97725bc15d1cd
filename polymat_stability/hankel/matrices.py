"""Steps 4 and 5 of Ni, Hu and Zhan: the two rectangular block Hankel matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from polymat import InvalidInputError, Matrix, MatrixLike, PolyMatrix, ShapeError, hermitian_inertia
from polymat_stability.hankel.markov import markov_parameters
from polymat_stability.inputs.matrices import as_system


class HankelPair(NamedTuple):
    """The matrices `H0` and `H1`. Their sizes add up to the degree of the determinant."""

    H0: Matrix
    H1: Matrix


def hankel_indices(column_degrees: Sequence[int], shift: int) -> tuple[tuple[int, int], ...]:
    """Return the labels of the rows and columns of H0 (shift 0) or H1 (shift 1).

    They are the pairs (i, k) with ``2 * i + shift < column_degrees[k]``, ordered by i, then by k.

    Examples
    --------
    >>> hankel_indices([3, 2, 0], 0)
    ((0, 0), (0, 1), (1, 0))
    """
    if shift not in (0, 1):
        raise InvalidInputError(f"shift must be 0 or 1, not {shift!r}")
    blocks = range((max(column_degrees, default=0) + 1) // 2)
    return tuple((i, k) for i in blocks for k, d in enumerate(column_degrees) if 2 * i + shift < d)


def assemble_hankel(parameters: Sequence[Matrix], column_degrees: Sequence[int]) -> HankelPair:
    """Arrange parameters as they are: entry ((i, k), (j, q)) of H_r is entry (k, q) of s_(i+j+r).

    Parameters
    ----------
    parameters : sequence of Matrix
        s_0 … s_l, as from `markov_parameters`.
    column_degrees : sequence of int
    """
    parameters = [Matrix(term) for term in parameters]
    size, needed = len(column_degrees), max(column_degrees, default=0)
    if len(parameters) < needed or any(term.shape != (size, size) for term in parameters):
        raise ShapeError(f"these column degrees need {needed} parameters of size {size}")
    if not parameters:
        return HankelPair(Matrix.zeros(0, 0), Matrix.zeros(0, 0))
    sequence = Matrix.hstack(parameters)

    def arrange(shift: int) -> Matrix:
        labels = hankel_indices(column_degrees, shift)
        block_rows = [
            sequence[
                [k for at, k in labels if at == i], [(i + j + shift) * size + q for j, q in labels]
            ]
            for i in range(labels[-1][0] + 1 if labels else 1)
        ]
        return Matrix.vstack(block_rows)

    return HankelPair(arrange(0), arrange(1))


def triangularizer(matrix: MatrixLike) -> Matrix:
    """Return a T with orthogonal columns such that T⁻¹ times the hcdc is upper triangular.

    It is the identity where the hcdc is triangular already. In floats it is the paper's Q, from
    hcdc = QR with a positive diagonal in R. For exact input the columns are not normalised, which
    would need square roots.

    Parameters
    ----------
    matrix : PolyMatrix or text
        Column reduced.
    """
    leading = as_system(matrix, takes_symbols=True).hcdc
    size = leading.shape[0]
    if leading.rank() < size:
        raise InvalidInputError("the matrix is not column reduced: its hcdc is singular")
    if leading.is_upper_triangular():
        return Matrix.identity(size, leading.field)
    if not leading.field.is_exact:
        unitary, triangle = np.linalg.qr(np.asarray(leading))
        return Matrix(unitary * np.where(triangle.diagonal().real < 0, -1, 1))
    columns = []
    while leading.shape[1]:
        column, rest = leading[:, 0], leading[:, 1:]
        leading = rest - column @ (column.H @ rest) / (column.H @ column)[0, 0]
        columns.append(column)
    return Matrix.hstack(columns)


def hankel_matrices(matrix: MatrixLike, *, weight: MatrixLike | None = None) -> HankelPair:
    """Return H0 and H1 of a column reduced matrix, after making its hcdc triangular.

    They are built from ``T* W s_k T``, with T from `triangularizer`. In floats they are the
    paper's; for exact input they differ from those by a positive diagonal congruence. They decide
    stability only if every ``W s_k`` is Hermitian, which they do not show themselves.

    Parameters
    ----------
    matrix : PolyMatrix or text
    weight : Matrix or array, optional
        W, Hermitian positive definite. By default the identity.

    Raises
    ------
    CriterionNotApplicable
        If the matrix is not column reduced.

    Examples
    --------
    >>> print(*hankel_matrices("[s^2 + 3*s + 2]"))
    [3] [6]
    """
    system: PolyMatrix = as_system(matrix, takes_symbols=True)
    parameters, change = markov_parameters(system), triangularizer(system)
    left = change.H if weight is None else change.H @ _as_weight(weight, system)
    if not parameters:
        return HankelPair(*[Matrix.zeros(0, 0, system.field)] * 2)
    return assemble_hankel([left @ term @ change for term in parameters], system.column_degrees)


def _as_weight(value: Any, system: PolyMatrix) -> Matrix:
    has_names = isinstance(value, str) and system.field.symbols
    weight, shape = Matrix(value, system.field if has_names else None), system.shape
    # A computed inverse is seldom exactly Hermitian, so only its Hermitian part is examined.
    exact = weight.to_exact()
    # With symbols it is for the caller to know where that is definite.
    if weight.shape != shape or (
        not exact.field.symbols and hermitian_inertia(exact + exact.H).positive < shape[0]
    ):
        raise InvalidInputError(f"the weight must be positive definite, and of size {shape[0]}")
    return weight
