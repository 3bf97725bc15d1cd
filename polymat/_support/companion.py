"""The unknowns of a companion form by column degrees, for exact, dense and sparse pencils alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from polymat._support.powers_of_two import Array


class States(NamedTuple):
    """The unknowns s^power · x[column], for each power below the degree of its column.

    Attributes
    ----------
    powers, columns : ndarray
        Those of each unknown.
    places : ndarray
        The number of the unknown at ``[power, column]``.
    inner, successors : ndarray
        Multiplying an inner unknown by s gives its successor. The others are the highest of their
        columns, and the matrix's own equations tell their derivatives.
    """

    powers: Array
    columns: Array
    places: Array
    inner: Array
    successors: Array


def companion_states(degrees: Sequence[int] | Array, *, highest_last: bool = True) -> States:
    """Return the unknowns by power and then by column, by default with the highest ones last."""
    counts = np.asarray(degrees, int)
    exists = np.arange(counts.max(initial=0))[:, None] < counts
    inner = exists[1:].nonzero()
    if highest_last:
        active = counts.nonzero()[0]
        powers, columns = map(np.concatenate, zip(inner, (counts[active] - 1, active), strict=True))
    else:
        powers, columns = exists.nonzero()
    places = np.full(exists.shape, -1)
    places[powers, columns] = np.arange(len(powers))
    return States(powers, columns, places, places[inner], places[1:][inner])
