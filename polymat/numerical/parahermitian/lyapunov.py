"""W~·X + X~·W = E in floats, by one Lyapunov equation of the order of W.

A matrix is a stack of its coefficients. W is column reduced, with the column degrees d. For the
unit circle, ~ takes 1/s in place of −s, all d_k are n, and E is stored times s^n.

Let z hold the s^i·y_k with i ≤ d_k, so that E = z~·M·z for a constant Hermitian M. Change to the
states x, which are those with i < d_k, and the input w = W·y: then s·x = A·x + b·w. For any
Hermitian K, the form x~·K·(A·x + b·w) + (A·x + b·w)~·K·x is zero. The K that cancels the part of M
in x alone leaves w~·(…) + (…)~·w, and the bracket is X. On the circle, the zero form is
(A·x + b·w)~·K·(A·x + b·w) − x~·K·x.
"""

from collections.abc import Sequence

import numpy as np

from polymat._support.companion import companion_states
from polymat._support.lyapunov import solve_lyapunov
from polymat._support.powers_of_two import balanced_similar
from polymat.fields import Array


def adjoint(stack: Array, *, circle: bool = False) -> Array:
    """Return the paraconjugate. For the circle it comes times s to the length of the stack − 1."""
    transposed = stack.conj().transpose(0, 2, 1)
    if circle:
        return transposed[::-1]
    return transposed * (-1.0) ** np.arange(len(stack))[:, None, None]


def product(left: Array, right: Array) -> Array:
    """Return the product, with room for its full degree."""
    shape = len(left) + len(right) - 1, left.shape[1], right.shape[2]
    result = np.zeros(shape, np.result_type(left, right))
    for power, term in enumerate(left):
        result[power : power + len(right)] += term @ right
    return result


def padded(stack: Array, length: int) -> Array:
    """Return the first `length` coefficients, with zeros where there are none."""
    return np.pad(stack[:length], [(0, max(length - len(stack), 0)), (0, 0), (0, 0)])


class SymmetricEquation:
    """The equation for one W, factored so that it can be solved for several E.

    Attributes
    ----------
    eigenvalues : ndarray
        Those of W.

    Raises
    ------
    numpy.linalg.LinAlgError
        If the leading coefficient or the equation is singular in floats, or a value overflows.
    """

    def __init__(self, stack: Array, degrees: Sequence[int], *, circle: bool = False) -> None:
        from scipy.linalg import schur

        size, order = len(degrees), sum(degrees)
        states = companion_states([degree + 1 for degree in degrees])
        self._stack, self._circle, self._degrees = stack, circle, np.array(degrees)
        self._powers, self._columns = states.powers, states.columns
        flat = stack[self._powers, :, self._columns].T
        # z = change·(x, w)
        self._change = np.eye(order + size, dtype=stack.dtype)
        self._change[order:] = np.linalg.solve(
            flat[:, order:], np.hstack([-flat[:, :order], np.eye(size)])
        )
        if not np.isfinite(self._change).all():
            raise np.linalg.LinAlgError
        shifted = self._change[states.successors]
        self._a, self._b = shifted[:, :order], shifted[:, order:]
        balanced, scales = balanced_similar(self._a)
        self._triangle, vectors = schur(balanced, output="complex")
        self._into, self._back = scales[:, None] * vectors, vectors / scales[:, None]
        self.eigenvalues: Array = self._triangle.diagonal()

    def solve(self, sides: Array) -> Array:
        """Return the X within the column degrees of W for which X·W⁻¹ is Hermitian at infinity.

        Entry (k, q) of E must have a degree of at most d_k + d_q.
        """
        order = len(self._a)
        form = self._change.conj().T @ self._quadratic_form(sides) @ self._change
        weighted = self._b.conj().T @ self._storage(form[:order, :order])
        on_states, on_inputs = form[order:, :order], form[order:, order:]
        if self._circle:
            on_states, on_inputs = on_states + weighted @ self._a, on_inputs + weighted @ self._b
        else:
            on_states = on_states + weighted
        solution = on_inputs / 2 @ self._stack
        solution[self._powers[:order], :, self._columns[:order]] += on_states.T
        return solution

    def _quadratic_form(self, sides: Array) -> Array:
        """Return an M, with each coefficient of E at one place."""
        i, j = self._powers[:, None], self._powers
        k, q = self._columns[:, None], self._columns
        sides = padded(sides, 2 * self._degrees.max() + 1)
        if self._circle:
            form = np.where(i * j == 0, sides[self._degrees[0] + j - i, k, q], 0)
        else:
            # Near the diagonal of its block, a term has the size that its place suggests.
            share = self._degrees[k] / np.maximum(self._degrees[k] + self._degrees[q], 1)
            form = np.where(i == np.rint((i + j) * share), sides[i + j, k, q] * (-1.0) ** i, 0)
        return (form + form.conj().T) / 2

    def _storage(self, cost: Array) -> Array:
        """Return K with A*·K + K·A + cost = 0, or A*·K·A − K + cost = 0."""
        known = self._into.conj().T @ cost @ self._into
        storage = solve_lyapunov(self._triangle, -known, circle=self._circle)
        storage = self._back @ storage @ self._back.conj().T
        storage = (storage + storage.conj().T) / 2
        return storage if np.iscomplexobj(self._stack) else storage.real
