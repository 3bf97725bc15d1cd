"""State-space models in doubles, and the units of time, states and channels that suit `tol`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polymat._support.powers_of_two import balanced_similar, times_powers_of_two
from polymat.errors import NonFiniteError
from polymat.fields import Array
from polymat.numerical.tolerances.rank import scale, spectral_norm
from polymat.numerical.tolerances.scaling import ABSENT, magnitudes

# States whose units differ by fewer bits stay as they are.
_EVEN_BITS = 4
# Sums of entries below this do not overflow.
_HUGE = 1e303


class FloatSystem(NamedTuple):
    """The matrices of C·(s·E − A)⁻¹·B + D, as arrays of one type."""

    A: Array
    B: Array
    C: Array
    D: Array
    E: Array


class Units(NamedTuple):
    """Exponents: the scaled transfer matrix is ``2**outputs · R(2**variable · s) · 2**inputs``."""

    inputs: Array
    outputs: Array
    variable: int


def _exponent(sizes: Array | float) -> Array:
    return np.where(sizes, np.frexp(sizes)[1] - 1, 0)


def scaled_system(model: FloatSystem) -> tuple[FloatSystem, Units]:
    """Scale time, states and channels, so that the pencil, B's columns and C's rows are near 1."""
    (a, b, c, d, e), times, order = model, times_powers_of_two, len(model.A)
    if np.array_equal(e, np.eye(order)):
        variable = int(_exponent(spectral_norm(balanced_similar(a)[0]))) if order else 0
        a, b = times(a, -variable), times(b, -variable)
    else:
        pencil = scale(np.array([a, e]))
        shift, variable = int(_exponent(pencil.norm)), pencil.variable
        rows, columns = pencil.rows[:, None] - shift, pencil.columns
        a, e = times(a, rows + columns), times(e, rows + columns + variable)
        b, c = times(b, rows), times(c, columns)
    if not all(magnitudes(x).max(initial=0) < _HUGE for x in (a, b, c, e)):
        raise NonFiniteError("a gain is too large for a double: scale s or the matrix")
    if order:
        states = _state_exponents(abs(a) + abs(e), abs(b), abs(c))
        a, e = (times(x, states - states[:, None]) for x in (a, e))
        b, c = times(b, -states[:, None]), times(c, states)
    inputs, outputs = _channel_exponents(b, c, d, np.linalg.svd(a, compute_uv=False).min(initial=1))
    b, c = times(b, inputs), times(c, outputs[:, None])
    scaled = FloatSystem(a, b, c, times(d, inputs + outputs[:, None]), e)
    return scaled, Units(inputs, outputs, variable)


def _channel_exponents(b: Array, c: Array, d: Array, slowest: float) -> tuple[Array, Array]:
    """Bring B's columns and C's rows near 1, or lower where the feedthrough outweighs them.

    Dynamics count against the feedthrough as they are at the slowest rate. Either the inputs or
    the outputs give way: those that shrink fewer entries, and keep closer to the given units.
    """
    drives, sees = (np.asarray(x.any(axis=0)) for x in (b, c.T))
    inputs, outputs = (-_exponent(np.hypot.reduce(abs(x), axis=0)) for x in (b, c.T))

    def excess(values: Array, counted: Array, axis: int, least: int) -> Array:
        logs = _exponent(abs(values)) + inputs + outputs[:, None]
        largest = logs.max(axis=axis, where=counted & (values != 0), initial=least)
        return np.where(largest > ABSENT, largest, 0)

    def cost(exponents: Array, cut: Array) -> float:
        return float(cut.mean() + (np.ptp(exponents - cut) - np.ptp(exponents)) / 4)

    if (linked := sees[:, None] & drives).any():
        down, across = (excess(slowest * d, linked, axis, 0) for axis in (0, 1))
        if cost(inputs[drives], down[drives]) < cost(outputs[sees], across[sees]):
            inputs = inputs - down
        else:
            outputs = outputs - across
    # A channel without dynamics has its unit from the feedthrough alone.
    inputs = inputs - excess(d, sees[:, None] & ~drives, 0, ABSENT)
    return inputs, outputs - excess(d, ~sees[:, None], 1, ABSENT)


def _state_exponents(links: Array, inputs: Array, outputs: Array) -> Array:
    """Balance the states together with the inputs and outputs, at a gain of about 1.

    The diagonal takes part, so a state that is hardly reached is lifted only as far as it is
    observed more strongly than the others.
    """
    links = links + np.eye(len(links))
    b, c = (x / (x.max(initial=0) or 1) for x in (inputs.sum(axis=1), outputs.sum(axis=0)))
    balanced, first = balanced_similar(links)
    b, c = b / first, c * first
    bound = balanced.sum(axis=1).max()
    gain = (
        np.sqrt(abs(c @ np.linalg.solve(1.1 * bound * np.eye(len(b)) - balanced, b)) * bound) or 1
    )
    system = np.block([[balanced, b[:, None] / gain], [c / gain, np.ones(1)]])
    second = balanced_similar(system)[1]
    exponents = _exponent(first * second[:-1])
    return exponents - exponents.max() if np.ptp(exponents) > _EVEN_BITS else 0 * exponents
