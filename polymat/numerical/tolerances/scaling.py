"""The powers of two that bring the entries of a stack of coefficients near 1."""

from __future__ import annotations

import numpy as np

from polymat._support.powers_of_two import times_powers_of_two
from polymat.fields import Array

_SWEEPS = 8
ABSENT = -(2**28)
# Entries at the level of rounding cannot pull the fit this many bits away from the norms.
_BEYOND_NOISE = 64
# In bits: the spread of the entries in a close fit, and a gap that shows other units.
_TIGHT, _GRADED = 2.5, 8


def magnitudes(values: Array) -> Array:
    """Return the larger of the real and the imaginary part in size. Unlike `abs` it is finite."""
    return (
        np.maximum(abs(values.real), abs(values.imag)) if np.iscomplexobj(values) else abs(values)
    )


def unit_columns(vectors: Array, exponents: Array) -> Array:
    """Return the columns of ``diag(2**exponents) @ vectors`` with norm 1, without overflow."""
    logs = np.where(vectors != 0, np.frexp(magnitudes(vectors))[1] + exponents[:, None], ABSENT)
    scaled = times_powers_of_two(vectors, exponents[:, None] - logs.max(axis=0, initial=ABSENT))
    with np.errstate(all="ignore"):
        return scaled / np.linalg.norm(scaled, axis=0)


def balancing_exponents(stack: Array, variable: int | None = None) -> tuple[Array, Array, int]:
    """Return the exponents of the rows, the columns and, unless it is given, the variable."""
    present, logs = stack != 0, np.frexp(magnitudes(stack))[1]
    powers = np.arange(len(stack), dtype=np.int32)[:, None, None]
    if not present.any():
        return np.zeros(stack.shape[1], np.int32), np.zeros(stack.shape[2], np.int32), variable or 0
    fitted_rows, fitted_columns, fitted_variable = _fit(logs, present)
    logs[~present] = ABSENT

    def spread(rows: Array, columns: Array, variable: int) -> float:
        return float((logs + powers * variable + rows[:, None] + columns)[present].std())

    is_tight = False
    if variable is None:
        variable = _variable_from_norms(logs.max(axis=(1, 2)))
        # Rows or columns in other units mislead the norms, and a close fit then overrules them.
        # Noise could lead it away from the given unit, so that takes several ratios within entries.
        # Noise fits two terms of an entry as well as data does, but not three.
        ratios = present.sum() - present.any(axis=0).sum()
        is_tight = (
            ratios > (0 if abs(fitted_variable) <= abs(variable) else 2)
            and spread(fitted_rows, fitted_columns, fitted_variable) <= _TIGHT
            and (present.sum(axis=0).max() > 2 or _is_uneven(logs.max(axis=0)))
        )
        limit = _GRADED / (len(stack) - 1) if is_tight else _BEYOND_NOISE
        if abs(variable - fitted_variable) > limit:
            variable = fitted_variable
    largest = (logs + powers * variable).max(axis=0)
    used_rows, used_columns = present.any(axis=(0, 2)), present.any(axis=(0, 1))
    # The larger the mean exponent of an entry, the nearer a minor's largest term is to 1. Unlike
    # the sum of all exponents, it gains nothing from moving a factor between rows and columns.
    rows, columns = _rows_then_columns(largest, np.zeros_like(fitted_columns))
    for start in _negated_maxima(largest, axis=0), fitted_columns:
        other_rows, other_columns = _rows_then_columns(largest, start)
        gain = (other_rows - rows)[used_rows].mean()
        if gain + (other_columns - columns)[used_columns].mean() > 2:
            rows, columns = other_rows, other_columns
    if is_tight and spread(rows, columns, variable) > 2 * _TIGHT:
        rows, columns = _rows_then_columns(largest, fitted_columns)
    return rows, columns, variable


def typical_variable(stack: Array) -> int:
    """Return the exponent of a middling eigenvalue. A few huge entries hardly move it."""
    present = stack != 0
    return _fit(np.frexp(magnitudes(stack))[1], present)[2]


def _is_uneven(logs: Array) -> bool:
    """Tell whether the nonzero rows, or the nonzero columns, differ much in size."""
    return any(np.ptp(x[x > ABSENT]) > _GRADED for x in (logs.max(axis=0), logs.max(axis=1)))


def _variable_from_norms(logs: Array) -> int:
    """Return the exponent nearest to 0 between the smallest and the largest tropical root.

    Those estimate the sizes of the eigenvalues. Where they are far apart, the user's own unit of
    time is kept, so that a negligible outer coefficient stays negligible.
    """
    powers = np.flatnonzero(logs > ABSENT)
    if len(powers) < 2:
        return 0
    logs = logs[powers]
    smallest = ((logs[0] - logs[1:]) / (powers[1:] - powers[0])).min()
    largest = ((logs[:-1] - logs[-1]) / (powers[-1] - powers[:-1])).max()
    return round(float(np.clip(0, smallest, largest)))


def _negated_maxima(logs: Array, axis: int) -> Array:
    maxima = logs.max(axis=axis, initial=ABSENT)
    return np.where(maxima > ABSENT // 2, -maxima, 0).astype(np.int32)


def _rows_then_columns(logs: Array, columns: Array) -> tuple[Array, Array]:
    rows = _negated_maxima(logs + columns, axis=1)
    return rows, _negated_maxima(logs + rows[:, None], axis=0)


def _fit(logs: Array, present: Array) -> tuple[Array, Array, int]:
    """Make ``logs[k, i, j] + rows[i] + columns[j] + k * variable`` small where present."""
    powers = np.arange(len(logs), dtype=float)
    counts = present.sum(axis=0, dtype=float)
    power_sums = np.tensordot(powers, present, 1)
    column_logs, row_logs = logs.sum(axis=1, dtype=float), logs.sum(axis=(0, 2), dtype=float)
    in_column, in_row = np.maximum(counts.sum(axis=0), 1), np.maximum(counts.sum(axis=1), 1)
    # With the powers centred in each column, the variable and the columns are fitted at once.
    centres = power_sums.sum(axis=0) / in_column
    centred = powers[:, None] - centres
    spread = (centred**2 * present.sum(axis=1)).sum()
    row_weights = (power_sums - counts * centres).sum(axis=1)
    rows = np.zeros(logs.shape[1])
    for _ in range(_SWEEPS):
        variable = -((centred * column_logs).sum() + rows @ row_weights) / spread if spread else 0
        columns = -(column_logs.sum(axis=0) + rows @ counts) / in_column - variable * centres
        rows = -(row_logs + counts @ columns + variable * power_sums.sum(axis=1)) / in_row
    return rows, np.rint(columns).astype(np.int32), round(float(variable))
