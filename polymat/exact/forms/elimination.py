"""The Popov basis of packed columns, by the simple transformations of Mulders and Storjohann."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeAlias

from polymat.exact.forms.packing import height, unit_vectors
from polymat.fields import Field, Raw
from polymat.fields.extension.decisions import budgeted

Reducers: TypeAlias = dict[int, tuple[int, Raw, Raw]]
"""For each pivot: the leading position, the monic column, and its record or None."""


class Elimination(NamedTuple):
    """Packed columns with F·[transform | kernel] = [basis | 0], each group in order of pivots."""

    basis: list[Raw]
    transform: list[Raw]
    kernel: list[Raw]


class SwellError(Exception):
    """Coefficients outgrew their limit. Callers catch it and turn to modular images."""


@budgeted
def eliminate(
    field: Field, columns: Sequence[Raw], rows: int, *, record: bool, bit_limit: int = 0
) -> Elimination:
    """Return the Popov basis of the module that the columns span.

    With `record`, the kernel comes in Popov form too and the transform is reduced modulo it, which
    makes all three unique. Without it they are empty. A `bit_limit` of 0 means none.
    """
    count = len(columns)
    records = unit_vectors(field, count) if record else [None] * count
    reducers, relations = _separate_pivots(columns, records, rows, bit_limit)
    _normalize(reducers, rows, count)
    ordered = [reducers[pivot] for pivot in sorted(reducers)]
    basis = [column for _, column, _ in ordered]
    if not record:
        return Elimination(basis, [], [])
    transform = [history for _, _, history in ordered]
    if not relations:
        return Elimination(basis, transform, [])
    kernel = eliminate(field, relations, count, record=False, bit_limit=bit_limit).basis
    reducers = as_reducers(kernel, count)
    return Elimination(basis, [normal_form(x, reducers, count) for x in transform], kernel)


def as_reducers(basis: Sequence[Raw], rows: int) -> Reducers:
    """Index monic columns with distinct pivots for `normal_form`."""
    return {column.degree() % rows: (column.degree(), column, None) for column in basis}


def normal_form(column: Raw, reducers: Reducers, rows: int) -> Raw:
    """Return the remainder of a column: no term of it is a multiple of a leading term."""
    return _reduce(column, None, column.degree(), reducers, rows)[0]


def _separate_pivots(
    columns: Sequence[Raw], records: Sequence[Raw], rows: int, bit_limit: int
) -> tuple[Reducers, list[Raw]]:
    """Return a weak Popov basis, and the records of the columns that became zero."""
    # The highest leading term goes first, and among equals the shortest record. All columns then
    # come down together, which keeps records of even degree and rational coefficients short.
    relations, pending = [], []
    for index, (column, history) in enumerate(zip(columns, records, strict=True)):
        if column.degree() >= 0:
            pending.append((-column.degree(), 0, index, column, history))
        elif history is not None:
            relations.append(history)
    heapify(pending)
    reducers: Reducers = {}
    owners: dict[int, int] = {}
    while pending:
        lead, _, index, column, history = heappop(pending)
        lead = -lead
        pivot = lead % rows
        held = reducers.get(pivot)
        factor = column[lead]
        if held is None or held[0] > lead:
            if factor != 1:
                factor = 1 / factor
                column = column * factor
                history = None if history is None else history * factor
            if bit_limit and height(column) > bit_limit:
                raise SwellError
            reducers[pivot] = (lead, column, history)
            if held is not None:
                heappush(pending, (-held[0], 0, owners[pivot], held[1], held[2]))
            owners[pivot] = index
            continue
        gap, term = lead - held[0], held[1] * factor
        column = column - (term.left_shift(gap) if gap else term)
        length = 0
        if history is not None:
            history = history - (held[2] * factor).left_shift(gap // rows * len(columns))
            length = history.degree()
        lead = column.degree()
        if lead >= 0:
            heappush(pending, (-lead, length, index, column, history))
        elif history is not None:
            relations.append(history)
    return reducers, relations


def _normalize(reducers: Reducers, rows: int, record_rows: int) -> None:
    """Turn a weak Popov basis into the Popov basis, lowest leading term first."""
    for lead, column, history in sorted(reducers.values(), key=lambda held: held[0]):
        column, history = _reduce(column, history, lead - 1, reducers, rows, record_rows)
        reducers[lead % rows] = (lead, column, history)


def _reduce(
    column: Raw, history: Raw, top: int, reducers: Reducers, rows: int, record_rows: int = 0
) -> tuple[Raw, Raw]:
    """Cancel every multiple of a leading term, from position `top` downwards."""
    positions = [x for lead, _, _ in reducers.values() for x in range(lead, top + 1, rows)]
    positions.sort(reverse=True)
    for position in positions:
        factor = column[position]
        if factor != 0:
            lead, reducer, record = reducers[position % rows]
            gap, term = position - lead, reducer * factor
            column = column - (term.left_shift(gap) if gap else term)
            if history is not None:
                history = history - (record * factor).left_shift(gap // rows * record_rows)
    return column, history
