"""From the entries of a polynomial matrix to its coefficient matrices."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from polymat.fields.base import Field, Raw
from polymat.fields.coercion import (
    as_table,
    convert_parsed,
    field_of_parsed,
    field_of_type,
    joint_field,
)
from polymat.fields.indexing import Shape
from polymat.fields.matrix import Matrix
from polymat.fields.polynomial import Polynomial
from polymat.limits import check_dimensions
from polymat.text import parse_matrix, parse_polynomials


def coefficients_of_entries(field: Field, shape: Shape, entries: Sequence[Raw]) -> list[Matrix]:
    """Return the coefficient matrices of raw polynomials that are given row after row."""
    layers = zip_longest(*[entry.coeffs() for entry in entries], fillvalue=field.element(0))
    return [Matrix.from_raw(field, field.matrix(*shape, list(layer))) for layer in layers]


def read_entries(entries: Any, field: Field | None) -> tuple[Field, Shape, list[Matrix]]:
    """Return the field, the shape and the coefficients of text, a matrix or a table of entries."""
    if isinstance(entries, str):
        parsed = parse_matrix(entries)
        field, shape = field or field_of_parsed(parsed.entries), parsed.shape
        polynomials = [convert_parsed(entry, field) for entry in parsed.entries]
    else:
        table = entries if isinstance(entries, Matrix) else as_table(entries)
        if isinstance(table, Matrix) or table.dtype.kind != "O":
            constant = Matrix(table, field)
            return constant.field, constant.shape, [constant]
        shape = table.shape[0], table.shape[1]
        field, polynomials = _read_mixed(table.ravel().tolist(), field)
    check_dimensions(*shape, max([0, *(entry.degree() for entry in polynomials)]))
    return field, shape, coefficients_of_entries(field, shape, polynomials)


def _read_mixed(entries: list[Any], field: Field | None) -> tuple[Field, list[Raw]]:
    """Read texts, numbers and polynomials into one field."""
    parsed = parse_polynomials([entry for entry in entries if isinstance(entry, str)])
    kinds = {type(entry) for entry in entries if not isinstance(entry, (str, Polynomial))}
    plain = [field_of_parsed(parsed), *map(field_of_type, kinds)]
    field = field or joint_field({x.field for x in entries if isinstance(x, Polynomial)}, plain)
    texts = iter(parsed)
    return field, [
        convert_parsed(next(texts), field) if isinstance(x, str) else Polynomial(x, field).raw
        for x in entries
    ]
