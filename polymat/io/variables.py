"""Decides which variables of a .mat or .npz file are the coefficients, or says why it cannot."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from polymat.errors import FileFormatError
from polymat.fields import Array
from polymat.limits import check_dimensions

Variables: TypeAlias = dict[str, Any]
"""Arrays, sparse arrays, lists (cell arrays), dictionaries (structures) and `Unusable`, by name."""

MAX_DEPTH = 2
"""How deep readers follow structures and cell arrays."""

_LISTED = 20
_REMEDY = (
    "Name the coefficients, lowest power first, with --coefficients (in Python: coefficients=[...])"
    ", such as --coefficients K,D,M; I stands for the identity and 0 for zero"
)


class Unusable(NamedTuple):
    """A variable that holds no numbers."""

    description: str


class Term(NamedTuple):
    """A coefficient, with the name that reports give it."""

    label: str
    value: Any


PLACEHOLDERS = {"I": Term("the identity", "I"), "0": Term("zero", "0")}
"""Coefficients that take their shape from the others."""


def sparse_columns(values: Array, rows: Array, starts: Array, shape: Sequence[int]) -> Any:
    """Return a sparse array from compressed columns, after checking every index."""
    from scipy.sparse import coo_array

    starts, rows = starts.astype(np.int64), rows.astype(np.int64)
    counts = np.diff(starts)
    if starts.size == shape[1] + 1 and starts[0] == 0 and (counts >= 0).all():
        stored = int(starts[-1])
        rows = rows[:stored]
        if rows.size == stored <= values.size and ((rows >= 0) & (rows < shape[0])).all():
            columns = np.repeat(np.arange(shape[1]), counts)
            return coo_array((values[:stored], (rows, columns)), shape=tuple(shape))
    raise FileFormatError("the file is damaged (a sparse matrix has impossible indices)")


def flatten(variables: Variables, prefix: str = "") -> Variables:
    """Return the variables with each field of a structure as ``structure.field``."""
    flat = {}
    for name, value in variables.items():
        name = prefix + (name if name.isprintable() else ascii(name))
        flat.update(flatten(value, f"{name}.") if isinstance(value, dict) else {name: value})
    return flat


def _is_matrix(value: Any) -> bool:
    return getattr(value, "ndim", None) in (0, 2)


def _is_stack(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(map(_is_matrix, value))
    return getattr(value, "ndim", None) == 3


def _describe(value: Any) -> str:
    if isinstance(value, Unusable):
        return value.description
    if isinstance(value, list):
        return f"a cell array of {len(value)}"
    return (
        f"a vector of {value.size}" if value.ndim == 1 else "×".join(map(str, value.shape)) or "1×1"
    )


def _unclear(variables: Variables, reason: str, remedy: str = _REMEDY) -> FileFormatError:
    listed = [f"{name} ({_describe(value)})" for name, value in variables.items()]
    if not listed:
        return FileFormatError("the file holds no variables")
    if len(listed) > _LISTED:
        listed[_LISTED:] = [f"and {len(listed) - _LISTED} more"]
    return FileFormatError(f"{reason}. The file holds {', '.join(listed)}. {remedy}")


def _numbered(matrices: Variables, prefix: str) -> list[str]:
    """Return the names A0, A1, ... if they are there without a gap."""
    for stem in ("A", "A_", "a"):
        pattern = re.compile(re.escape(prefix + stem) + "[0-9]+")
        found = {name for name in matrices if pattern.fullmatch(name)}
        names = [f"{prefix}{stem}{power}" for power in range(len(found))]
        if found and found == set(names):
            return names
    return []


def _mechanical(matrices: Variables, prefix: str) -> list[str]:
    """Return the names of stiffness, damping and mass, if they leave no doubt."""
    for stiffness, *dampings, mass in (list("KDCM"), list("kdcm")):
        stiffness, mass = prefix + stiffness, prefix + mass
        if stiffness not in matrices or mass not in matrices:
            continue
        others = {name for name in matrices if name not in (stiffness, mass)}
        alike = {name for name in others if matrices[name].shape == matrices[mass].shape}
        named = others & {prefix + damping for damping in dampings}
        damping = named if len(named) == 1 else named & alike
        # Without D or C, another matrix of that shape may well be the damping.
        if len(damping) == 1 or not (alike or named):
            return [stiffness, damping.pop() if damping else "0", mass]
    return []


def choose_names(variables: Variables, descending: bool) -> list[str]:
    """Return the names of the coefficients, where the file allows just one reading."""
    matrices = {name: value for name, value in variables.items() if _is_matrix(value)}
    prefixes = {name[: name.rfind(".") + 1] for name in matrices}
    rules = [_numbered] if descending else [_numbered, _mechanical]  # M, D and K have their order
    readings = [rule(matrices, prefix) for prefix in prefixes for rule in rules]
    readings = [names for names in readings if names]
    readings = readings or [[name] for name, value in variables.items() if _is_stack(value)]
    if len(readings) != 1:
        raise _unclear(variables, "it is not clear which variables are the coefficients")
    return readings[0]


def only_matrix(variables: Variables) -> Any:
    """Return the matrix of a file that stands for one coefficient."""
    matrices = [value for value in variables.values() if _is_matrix(value)]
    if len(matrices) != 1:
        remedy = "Give it as the only file, and name its variables with --coefficients"
        raise _unclear(variables, "a file for one coefficient must hold one matrix", remedy)
    return matrices[0]


def _layers(name: str, stack: Any, matlab: bool, axis: str | None) -> list[Term]:
    if isinstance(stack, list):
        return [Term(f"{name}{{{index}}}", value) for index, value in enumerate(stack, start=1)]
    first, middle, last = stack.shape
    if axis is None and (first == middle) != (middle == last):
        axis = "last" if first == middle else "first"  # the one that leaves square matrices
    if axis == "first" or (axis is None and not matlab):
        check_dimensions(middle, last, first - 1)
        layers, label = stack, "({},:,:)" if matlab else "[{}]"
    else:
        check_dimensions(first, middle, last - 1)
        layers, label = np.moveaxis(stack, 2, 0), "(:,:,{})" if matlab else "[:, :, {}]"
    return [Term(name + label.format(k), layer) for k, layer in enumerate(layers, int(matlab))]


def select(
    variables: Variables, names: Sequence[str], matlab: bool, axis: str | None
) -> list[Term]:
    """Return the named coefficients. A cell array or a 3-D array gives all its matrices."""
    terms = []
    for name in names:
        value = variables.get(name)
        if value is None and name in PLACEHOLDERS:
            terms.append(PLACEHOLDERS[name])
        elif _is_matrix(value):
            terms.append(Term(name, value))
        elif _is_stack(value):
            terms += _layers(name, value, matlab, axis)
        else:
            reason = f"there is no variable {name!r}" if value is None else f"{name} is no matrix"
            raise _unclear(variables, reason)
    return terms


def unused(variables: Variables, names: Sequence[str], shape: tuple[int, int]) -> list[str]:
    """Return the names of the other variables that could have been coefficients."""
    return [
        name
        for name, value in variables.items()
        if name not in names and (_is_stack(value) or getattr(value, "shape", None) == shape)
    ]
