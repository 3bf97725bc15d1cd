"""Rigorous norms of tall blocks of vectors, in the norm of a sparse positive definite matrix.

All bounds go through small Gram matrices, so a block costs a few products in BLAS.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from polymat_stability.verified.rounding import (
    Array,
    Ball,
    longest_line,
    norm_bound,
    product_rounding,
    upward,
)
from polymat_stability.verified.sparse_inertia import sparse_norm_bound


def column_norms(block: Array, squared_weights: Array | None = None) -> Array:
    """Bound the Euclidean norm of each column, with the rows weighted if that is asked for."""
    weights = np.ones(len(block)) if squared_weights is None else squared_weights
    parts = (block.real, block.imag) if np.iscomplexobj(block) else (block,)
    return upward(np.sqrt(upward(sum(np.einsum("i,ij,ij->j", weights, x, x) for x in parts))))


class Uncertain(NamedTuple):
    """The sparse matrices within a distance `error` of `mid`, in the 2-norm."""

    mid: Any
    error: float

    def product_error(self, block: Array) -> Array:
        """Bound the 2-norm of each column of ``X @ block`` less the computed ``mid @ block``."""
        rounding = product_rounding(longest_line(self.mid, axis=1) + 2, self.mid, block)
        return upward((self.error + rounding * sparse_norm_bound(self.mid)) * column_norms(block))


class Block(NamedTuple):
    """Vectors, each within its entry of `errors` of that column of `mid`, in the norm at hand."""

    mid: Array
    errors: Array

    @staticmethod
    def exact(mid: Array) -> Block:
        """Return these very vectors."""
        return Block(mid, np.zeros(mid.shape[1]))


def solve(matrix: Uncertain, factors: Any, terms: Sequence[tuple[Uncertain, Array]]) -> Block:
    """Guess the X with A X + Σ B Y = 0. The errors bound the 2-norms of the true left side."""
    right: Any = sum(term.mid @ block for term, block in terms)
    solution = np.ascontiguousarray(factors.solve(-right)) if right.size else right
    errors = matrix.product_error(solution) + sum(x.product_error(block) for x, block in terms)
    # `product_error` counts two more terms, which cover the two sums.
    return Block(solution, upward(errors + column_norms(matrix.mid @ solution + right)))


class Form:
    """The form x* N y of an exactly Hermitian sparse N. For a definite N it gives the norm."""

    def __init__(self, matrix: Any, diagonal: Array | None = None) -> None:
        from scipy.sparse import diags_array

        self.matrix = matrix
        self._diagonal = matrix.diagonal().real if diagonal is None else diagonal
        scaling = diags_array(1 / np.sqrt(self._diagonal))
        self._norm = upward(sparse_norm_bound(scaling @ matrix @ scaling))

    def _lengths(self, block: Array) -> Array:
        """Return numbers l with |x_i|ᵀ |N| |x_j| ≤ l_i l_j, which bound the norms too."""
        return upward(np.sqrt(self._norm) * column_norms(block, self._diagonal))

    def gram(self, block: Block) -> Ball:
        """Enclose X* N X. A block with errors needs a definite N."""
        X, image = block.mid, self.matrix @ block.mid
        mid, lengths = X.conj().T @ image, self._lengths(X)
        first = product_rounding(longest_line(self.matrix, axis=1), image) * lengths
        # The second product, by Cauchy and Schwarz with the diagonal as weights.
        second = product_rounding(len(X), image) * column_norms(image, 1 / self._diagonal)
        radius = upward(np.outer(lengths, upward(first + second / np.sqrt(self._norm))))
        norms = upward(np.sqrt(abs(mid.diagonal()) + radius.diagonal()))
        cross = np.outer(norms + block.errors / 2, block.errors)
        return Ball.around(mid, upward(radius + cross + cross.T))

    def minus(self, block: Block, basis: Array, coordinates: Array) -> Block:
        """Enclose ``block − basis @ coordinates``."""
        rounding = product_rounding(len(coordinates) + 1, block.mid, basis, coordinates)
        sizes = self._lengths(block.mid) + self._lengths(basis) @ abs(coordinates)
        return Block(block.mid - basis @ coordinates, upward(block.errors + rounding * sizes))

    def projected(self, block: Block, basis: Array, gram: Ball) -> Ball:
        """Enclose a Gram matrix that bounds the part of the block that is normal to the basis."""
        coordinates = np.linalg.solve(gram.mid, basis.conj().T @ (self.matrix @ block.mid))
        return self.gram(self.minus(block, basis, coordinates))


def largest_ratio(numerator: Ball, denominator: Ball) -> float:
    """Bound √(c* A c / c* B c) over all c, for Hermitian members of the balls.

    A finite result proves that B is positive definite. Z is a guess that makes Z* B Z nearly I and
    Z* A Z nearly diagonal, and row sums bound both.
    """
    from scipy.linalg import eigh

    size = len(denominator.mid)
    if not size:
        return 0.0
    try:
        basis = eigh(numerator.mid, denominator.mid)[1]
    except (np.linalg.LinAlgError, ValueError):
        return np.inf
    left, right, identity = Ball.around(basis.conj().T), Ball.around(basis), np.eye(size)
    top = norm_bound((left @ numerator @ right).magnitude(identity))
    defect = norm_bound((left @ denominator @ right - Ball.around(identity)).magnitude(identity))
    return float(upward(np.sqrt(top / (1 - defect)))) if defect < 0.5 and top < np.inf else np.inf
