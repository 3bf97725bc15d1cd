"""Generated models with algebraic unknowns or multipliers, as sparse coefficients."""

import numpy as np
import scipy.sparse as sp


def chain(size, *, grounded=True):
    """K, D and M of unit masses in a row, with damping in proportion to both."""
    diagonal = np.r_[1.0 + grounded, np.full(size - 2, 2.0), 1.0]
    K = sp.diags_array([diagonal, -np.ones(size - 1), -np.ones(size - 1)], offsets=[0, 1, -1])
    M = sp.eye_array(size)
    return [K.tocsr(), (K / 8 + M / 16).tocsr(), M.tocsr()]


def ties(size, pairs):
    """Constraints that make the unknowns of each pair equal."""
    where = np.repeat(np.arange(len(pairs)), 2), np.ravel(pairs)
    return sp.csr_array((np.tile([1.0, -1.0], len(pairs)), where), shape=(len(pairs), size))


def with_multipliers(terms, rows, sign=1):
    """The coefficients of [Q, ±B*; B, 0]."""
    zero = sp.csr_array((rows.shape[0],) * 2)
    first = sp.block_array([[terms[0], sign * rows.conj().T], [rows, zero]], format="csr")
    return [first, *(sp.csr_array(sp.block_diag([term, zero])) for term in terms[1:])]
