"""From the entries of a polynomial matrix to its coefficient matrices."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any

from polymat.fields.base import Field, Raw
from polymat.fields.coercion import (
    as_table,
    convert_parsed,
    field_of_parsed,
    field_of_type,
    joint_field,
)
from polymat.fields.gaussian import GaussianMat, GaussianPoly
from polymat.fields.rationals import QQ, QQ_I
from polymat.text.extended import beside, read_matrix, read_polynomials
from polymat.values import foreign
from polymat.values.indexing import Shape
from polymat.values.matrix import Matrix
from polymat.values.polynomial import Polynomial
from polymat.values.variable import shared_variable


def coefficients_of_entries(field: Field, shape: Shape, entries: Sequence[Raw]) -> list[Matrix]:
    """Return the coefficient matrices of raw polynomials that are given row after row."""
    count = max([entry.degree() for entry in entries], default=-1) + 1
    if field is QQ_I:
        real = _filled(QQ, shape, count, [entry.real for entry in entries])
        imag = _filled(QQ, shape, count, [entry.imag for entry in entries])
        layers: list[Raw] = list(map(GaussianMat, real, imag))
    else:
        layers = _filled(field, shape, count, entries)
    return [Matrix.from_raw(field, layer) for layer in layers]


def _filled(field: Field, shape: Shape, count: int, entries: Sequence[Raw]) -> list[Raw]:
    # Setting an entry costs FLINT no more than reading it from a list, and skips the padding.
    layers = [field.zeros(*shape) for _ in range(count)]
    for position, entry in zip(product(*map(range, shape)), entries, strict=True):
        for layer, value in zip(layers, entry.coeffs(), strict=False):
            layer[position] = value
    return layers


def entries_of_coefficients(field: Field, layers: Sequence[Raw]) -> list[Raw]:
    """Return the raw polynomials, row after row, of one or more raw coefficient matrices."""
    if field is QQ_I:
        real = entries_of_coefficients(QQ, [layer.real for layer in layers])
        imag = entries_of_coefficients(QQ, [layer.imag for layer in layers])
        return list(map(GaussianPoly, real, imag))
    values = [layer.entries() if field.is_exact else layer.ravel().tolist() for layer in layers]
    return list(map(field.polynomial, zip(*values, strict=True)))


def read_entries(
    entries: Any, field: Field | None
) -> tuple[Field, Shape, Matrix | list[Raw], str | None]:
    """Return the field, the shape, a constant matrix or the raw entries, and the variable."""
    variable = None
    if isinstance(entries, str):
        parsed = read_matrix(entries, field)
        field, shape = field or field_of_parsed(parsed.entries), parsed.shape
        polynomials = [convert_parsed(entry, field) for entry in parsed.entries]
    else:
        table = entries if isinstance(entries, Matrix) else as_table(foreign.as_entries(entries))
        if isinstance(table, Matrix) or table.dtype.kind != "O":
            constant = Matrix(table, field)
            return constant.field, constant.shape, constant, None
        shape = table.shape[0], table.shape[1]
        flat = table.ravel().tolist()
        variable = shared_variable(flat)
        field, polynomials = _read_mixed(flat, field)
    return field, shape, polynomials, variable


def _read_mixed(entries: list[Any], field: Field | None) -> tuple[Field, list[Raw]]:
    """Read texts, numbers and polynomials into one field."""
    written = [entry for entry in entries if isinstance(entry, str)]
    if places := foreign.places(entries):
        with beside(entries):
            source = foreign.Foreign([entries[index] for index in places], field)
        field = source.field
        for index, numbers in zip(places, source.polynomials(), strict=True):
            entries[index] = Polynomial(numbers, field)
        if written and source.symbol:
            written.append(source.symbol)  # the texts must use the same name
    with beside(entries if written else ()):
        parsed = read_polynomials(written, field)
    kinds = {type(entry) for entry in entries if not isinstance(entry, (str, Polynomial))}
    plain = [field_of_parsed(parsed), *map(field_of_type, kinds)]
    field = field or joint_field({x.field for x in entries if isinstance(x, Polynomial)}, plain)
    texts = iter(parsed)
    return field, [
        convert_parsed(next(texts), field) if isinstance(x, str) else Polynomial(x, field).raw
        for x in entries
    ]
