"""The errors that the entries of a model may have: as the user states them, or as files show."""

from __future__ import annotations

from collections.abc import Sequence
from operator import ge
from typing import Any

import numpy as np

from polymat import InvalidInputError, Model, PolyMatrix
from polymat_stability.modal.digits import rounded
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.request import DEFAULT_ACCURACY, real_number
from polymat_stability.verified.entries import with_absolute_errors


def require_accuracy(accuracy: Any) -> float | tuple[float, ...]:
    """Return the relative accuracy of all coefficients, or of each."""
    if accuracy is None:
        return DEFAULT_ACCURACY
    is_list = isinstance(accuracy, Sequence) and not isinstance(accuracy, (str, bytes))
    if is_list or (isinstance(accuracy, np.ndarray) and accuracy.ndim):
        return tuple(map(_relative_error, accuracy))
    return _relative_error(accuracy)


def _relative_error(accuracy: Any) -> float:
    value = real_number(accuracy, "the accuracy")
    if not 0 <= value < 1:
        raise InvalidInputError(
            "the accuracy is the relative error of the entries, from 0 to below 1, such as 5e-6 "
            f"for six digits, not {accuracy}"
        )
    return value


def of_each_coefficient(accuracy: float | tuple[float, ...], degree: int) -> tuple[float, ...]:
    """Return one accuracy for each power. A list may go on, since a leading term may vanish."""
    count = max(degree + 1, 1)
    if not isinstance(accuracy, tuple):
        return (accuracy,) * count
    if len(accuracy) < count:
        raise InvalidInputError(
            f"give one accuracy, or one for each of the {count} coefficients with the lowest power "
            f"first, not {len(accuracy)}"
        )
    return accuracy[:count]


def covers_rounding(accuracies: tuple[float, ...], given: Model) -> bool:
    """Tell whether these accuracies allow for the rounding of a model's files."""
    return all(map(ge, accuracies, _stated(given, len(accuracies) - 1)))


def of_files(given: Model, degree: int) -> tuple[float, ...]:
    """Return the accuracy of each file. One with all digits still has the errors of its program."""
    return tuple(max(x, DEFAULT_ACCURACY) for x in _stated(given, degree))


def _stated(given: Model, degree: int) -> tuple[float, ...]:
    return of_each_coefficient(given.accuracies or given.accuracy or 0.0, degree)


def as_read(system: PolyMatrix, given: Model) -> tuple[RoundedModel, tuple[float, ...]]:
    """Return the model with the rounding of its files.

    With it comes, for each coefficient, a relative error that every entry is allowed.
    """
    allowed = list(of_files(given, system.degree))
    model = RoundedModel.of(system, tuple(allowed))
    if given.absolute_errors is None:
        return model, tuple(allowed)
    terms, radii = list(model.terms), list(model.radii)
    degrees = np.full(model.size, -1)
    for power, term in enumerate(terms):
        degrees[term.diagonal() != 0] = power
    for power, errors in enumerate(given.absolute_errors.sparse_coefficients()[: len(terms)]):
        if errors.nnz:
            terms[power], radii[power] = with_absolute_errors(
                terms[power], errors, degrees >= power, DEFAULT_ACCURACY
            )
            ratios = radii[power].data / abs(terms[power].data)
            allowed[power] = float(rounded(ratios.min(initial=1), 1, up=False))
    return RoundedModel(tuple(terms), tuple(radii)), tuple(allowed)
