"""The pencil of a state equation."""

from typing import Any

from polymat.errors import InvalidInputError, ShapeError
from polymat.fields import Field
from polymat.values import csr, indexing
from polymat.values.matrix import Matrix
from polymat.values.polyarray import AnyPolyArray
from polymat.values.polynomial import Polynomial


def state_pencil(kind: type[AnyPolyArray], A: Any, E: Any, field: Field | None) -> AnyPolyArray:
    """Return s·E − A, which is sparse if A or E is."""
    parts = kind._over_one_field([A] if E is None else [A, E], field)
    state = parts[0]
    if any(part.degree > 0 for part in parts):
        raise InvalidInputError("A and E must be constant, but an entry has a variable")
    if E is None:
        size = indexing.require_square(state.shape, "state equations")
        identity = csr.eye(size, size) if state.is_sparse else Matrix.identity(size, state.field)
        parts.append(kind(identity, state.field))
    if parts[1].shape != state.shape:
        shapes = [indexing.describe(part.shape) for part in parts]
        raise ShapeError("A is {} and E is {}: both need one shape".format(*shapes))
    return parts[1] * Polynomial([0, 1], state.field) - state
