"""Eigenvectors of a matrix from LAPACK, and Newton's step that improves them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polymat_stability.guesses import Array


class Diagonalisation(NamedTuple):
    """Approximate eigenvalues and eigenvectors.

    Real `vectors` hold a conjugate pair as its real and imaginary part, in adjacent columns.
    """

    values: Array
    vectors: Array


def diagonalise(matrix: Array, *, single: bool = False) -> Diagonalisation:
    """Compute eigenvalues and eigenvectors. Should LAPACK fail, they merely fail the check."""
    from scipy.linalg import get_lapack_funcs

    dtype = (
        np.result_type(np.float32, 1j if np.iscomplexobj(matrix) else 0) if single else matrix.dtype
    )
    working = np.nan_to_num(np.array(matrix, dtype, order="F"), copy=False)
    solve, query = get_lapack_funcs(("geev", "geev_lwork"), (working,))
    workspace = int(query(len(working), compute_vl=False)[0].real) + 1
    *parts, _, vectors, _ = solve(working, compute_vl=False, lwork=workspace, overwrite_a=True)
    values = parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0]
    return Diagonalisation(values.astype(np.complex128), vectors.astype(matrix.dtype, copy=False))


def newton_step(residual: Array, values: Array) -> tuple[Array, Array]:
    """Return corrections of the eigenvalues, and the Z by which X becomes X(I + Z).

    Within a cluster of eigenvalues the vectors stay as they are.
    """
    gaps = values - values[:, None]
    return residual.diagonal().copy(), np.where(abs(residual) < abs(gaps) / 16, residual / gaps, 0)


def paired_newton_step(residual: Array, values: Array, partners: Array) -> tuple[Array, Array]:
    """Take the step in the basis of the complex eigenvectors, and return it in the given one."""
    from scipy.sparse import csr_array

    own = np.arange(len(values))
    side = np.sign(partners - own)
    diagonal = np.choose(side + 1, [-1j * 0.5**0.5, 1, 0.5**0.5])
    coupling = np.choose(side + 1, [0.5**0.5, 0, 1j * 0.5**0.5])
    unitary = csr_array((diagonal, (own, own))) + csr_array((coupling, (partners, own)))
    unitary = unitary.astype(np.complex64)
    # A correction needs few digits, and single precision halves the memory.
    rotated = unitary.conj().T @ residual.astype(np.complex64) @ unitary
    shifts, mixing = newton_step(rotated, values.astype(np.complex64))
    mixing = unitary @ mixing @ unitary.conj().T
    return shifts, mixing if np.iscomplexobj(residual) else mixing.real
