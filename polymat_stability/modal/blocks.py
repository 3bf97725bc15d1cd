"""The dense method, block by block, for a matrix that permutations make block triangular.

The determinant is the product of those of the diagonal blocks. Only zero entries decide the blocks,
so that holds for all entries within the accuracy, and their discs together hold all eigenvalues.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from polymat import limits, track
from polymat._support.patterns import block_triangular, split_by_label
from polymat_stability.guesses.back_substitution import complete_shapes
from polymat_stability.modal.covering import Covering, tidied
from polymat_stability.modal.dense import CONDENSED_FROM, Run, condensing_pays, first_run
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.request import Request
from polymat_stability.verified.rounding import Array

# A run of the dense method takes some milliseconds up to this order, whatever it is given. So if
# there are more blocks than this, the small ones share runs.
_BATCH_ORDER, _MOST_APART = 64, 64


class Blocks:
    """The finest diagonal blocks of a model whose determinant has a term.

    Row ``rows[k]`` has the column k on the diagonal, and both belong to the block ``labels[k]``.
    """

    def __init__(self, model: RoundedModel) -> None:
        form = block_triangular(sum(term != 0 for term in model.terms))
        assert form is not None, "the determinant has a term"
        self.model, self.count, self.rows = model, form.block_count, np.argsort(form.partners)
        self.labels: Array = form.labels[self.rows]

    def _within_blocks(self, matrix: Any) -> Any:
        from scipy.sparse import csr_array

        entries = matrix[self.rows].tocoo()
        kept = self.labels[entries.row] == self.labels[entries.col]
        places = entries.row[kept], entries.col[kept]
        return csr_array((entries.data[kept], places), shape=matrix.shape)

    @cached_property
    def diagonal(self) -> RoundedModel:
        """The model without the entries that couple its blocks."""
        return self.model if self.count == 1 else self.model.mapped(self._within_blocks)

    @cached_property
    def states(self) -> Array:
        """For each block, the sum of the degrees of its columns."""
        return np.bincount(self.labels, self.diagonal.column_degrees).astype(int)

    @cached_property
    def _orders(self) -> Array:
        return np.bincount(self.labels, self.diagonal.state_counts)

    @cached_property
    def _condensed_orders(self) -> Array:
        orders = self._orders.copy()
        for label in np.flatnonzero(orders >= CONDENSED_FROM):
            if condensing_pays(part := self.part(np.flatnonzero(self.labels == label))):
                orders[label] = part.condensed_order
        return orders

    @property
    def most_eigenvalues(self) -> int:
        """A quick bound on their number."""
        return int(min(self.states.sum(), self._condensed_orders.sum()))

    @property
    def order(self) -> float:
        """The order of one pencil that would take as much work, or as much memory for shapes."""
        shapes = self.model.size * self.most_eigenvalues
        return max(float(np.linalg.norm(self._condensed_orders, 3)), math.sqrt(shapes) / 4)

    @property
    def uncondensed_order(self) -> float:
        """The same for the work alone, if every unknown is kept."""
        return float(np.linalg.norm(self._orders, 3))

    @property
    def is_condensed(self) -> bool:
        """Whether condensing pays for any block."""
        return bool((self._condensed_orders < self._orders).any())

    def part(self, unknowns: Array) -> RoundedModel:
        """Return the blocks that these unknowns make up."""
        if self.count == 1:
            return self.model
        return self.diagonal.mapped(lambda matrix: matrix[unknowns][:, unknowns])

    @cached_property
    def parts(self) -> list[Array]:
        """The unknowns of each run of the dense method."""
        return list(self._parts())

    def _parts(self) -> Iterator[Array]:
        diagonal, sizes = self.diagonal, np.bincount(self.labels)
        # A constant that cannot be zero has no eigenvalue.
        is_nonzero = abs(diagonal.terms[0].diagonal()) > 2 * diagonal.radii[0].diagonal()
        is_needed = ~(is_nonzero & ((sizes == 1) & (self.states == 0))[self.labels])
        needed = np.flatnonzero(is_needed)
        blocks = [needed[members] for members in split_by_label(self.labels[needed])]
        batch: list[Array] = []
        order = 0
        for block in blocks:
            own = int(diagonal.state_counts[block].sum())
            if len(blocks) <= _MOST_APART or own >= _BATCH_ORDER:
                yield block
                continue
            batch.append(block)
            if (order := order + own) >= _BATCH_ORDER:
                yield np.concatenate(batch)
                batch, order = [], 0
        if batch:
            yield np.concatenate(batch)


def first_runs(blocks: Blocks, request: Request, *, may_condense: bool = True) -> tuple[Run, ...]:
    """Ask each part for the whole request, which covers that of the matrix."""
    shapes = blocks.model.size * blocks.most_eigenvalues
    limits.check_memory(48 * shapes, "the dense method, for the shapes of all modes,")
    parts = map(blocks.part, track(blocks.parts, "blocks"))
    return tuple(first_run(x, request, condense=may_condense and condensing_pays(x)) for x in parts)


def joint_covering(blocks: Blocks, runs: Sequence[Run]) -> Covering | None:
    """Put the discs of all parts together, with the shapes of the whole matrix."""
    model, coverings = blocks.model, [run.covering for run in runs if run.covering is not None]
    if len(coverings) < len(runs):
        return None
    if blocks.count == 1 and coverings:
        return coverings[0]
    reach = min((covering.reach for covering in coverings), default=math.inf)
    found = [
        (unknowns, disc)
        for unknowns, covering in zip(blocks.parts, coverings, strict=True)
        for disc in covering.enclosures
    ]
    counts = [disc.multiplicity for _, disc in found]
    starts = list(accumulate(counts, initial=0))
    spans = list(map(slice, starts, starts[1:]))
    shapes = np.zeros((model.size, starts[-1]), complex)
    for span, (unknowns, disc) in zip(spans, found, strict=True):
        shapes[unknowns, span] = disc.shapes / (abs(disc.shapes).max() or 1)
    values = np.repeat(np.array([disc.centre for _, disc in found], complex), counts)
    terms = [term[blocks.rows] for term in model.terms]
    complete_shapes(terms, blocks.labels, values, shapes, scale=2.0 ** model.scales[0])
    discs = [x._replace(shapes=shapes[:, span]) for span, (_, x) in zip(spans, found, strict=True)]
    # The discs of each real block are symmetric already.
    return tidied(discs, reach, is_real=False)
