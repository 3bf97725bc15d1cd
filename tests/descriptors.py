"""Generated models with algebraic unknowns or multipliers, as sparse coefficients."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu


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


def grid(machines, buses, seed=0):
    """A and E of A + sE, for machines with an angle, a speed and a governor on a lossy network.

    The bus angles are algebraic. Turning all angles alike changes nothing, so one eigenvalue is 0,
    exactly: all entries are multiples of 1/64.
    """
    rng = np.random.default_rng(seed)
    own, near = np.arange(1, buses), np.arange(0, buses - 40, 7)
    # Each bus hangs on one of the few before it, and some lines close loops.
    starts = np.r_[own, near, buses + np.arange(machines)]
    ends = np.r_[
        np.maximum(own - rng.integers(1, 30, buses - 1), 0),
        near + rng.integers(1, 40, len(near)),
        rng.integers(0, buses, machines),
    ]
    lines = rng.integers(200, 2000, len(starts)) / 64
    lines[-machines:] = rng.integers(40, 200, machines) / 64
    flows = np.r_[lines, lines + rng.integers(0, 3, len(lines)) / 64]
    coupling = sp.csr_array((flows, (np.r_[starts, ends], np.r_[ends, starts])))
    network = (sp.diags_array(coupling.sum(axis=1)) - coupling).tocsr()
    damping, gain, lag, inertia = (
        sp.diags_array(rng.integers(low, high, machines) / 64)
        for low, high in ((1, 8), (2, 20), (16, 256), (2, 16))
    )
    one, zero = sp.eye_array(machines), sp.csr_array((buses, buses))
    by_bus, by_machine = network[:buses], network[buses:]
    constant = [
        [by_bus[:, :buses], by_bus[:, buses:], None, None],
        [None, None, -one, None],
        [by_machine[:, :buses], by_machine[:, buses:], damping, -one],
        [None, None, gain, one],
    ]
    leading = sp.csr_array(sp.block_diag([zero, one, inertia, lag]))
    return [sp.block_array(constant, format="csr"), leading]


def state_eigenvalues(terms):
    """Those of a grid in the unproved way: sparse factors, the state matrix, and LAPACK."""
    A, E = terms
    is_state = E.diagonal() != 0
    states, others = np.flatnonzero(is_state), np.flatnonzero(~is_state)
    solved = splu(A[others][:, others].tocsc()).solve(A[others][:, states].toarray())
    reduced = A[states][:, states] - A[states][:, others] @ solved
    return np.linalg.eigvals(-reduced / E.diagonal()[states, None])
