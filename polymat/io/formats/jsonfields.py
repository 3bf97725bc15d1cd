"""How version 2 of the JSON format describes a number field, a field of symbols or GF(p^k)."""

from fractions import Fraction
from typing import Any

from polymat.errors import FileFormatError
from polymat.fields import GF, QQ, Field, NumberField, SymbolField
from polymat.fields.extension.algebraic import AlgebraicField
from polymat.fields.extension.galois import GaloisField
from polymat.fields.extension.naming import defining_text
from polymat.fields.gaussian import GaussianRational
from polymat.values import Polynomial

_MOST_GENERATORS = 16


def describe(field: Field) -> dict[str, Any]:
    """Return the value of "field" for an extension field."""
    if isinstance(field, GaloisField):
        return {"order": str(field.order), "modulus": field.modulus}
    assert isinstance(field, AlgebraicField)
    generators = [
        {"polynomial": defining_text(x), "near": list(map(str, x.near()))}
        if x.has_name
        else {"radical": x.name}
        for x in field.tower.generators
    ]
    return {"symbols": list(field.symbols), "generators": generators}


def _texts(values: Any, what: str) -> list[str]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise FileFormatError(f'in "field", {what} must be text')
    return values


def _number(text: str) -> Any:
    if (polynomial := Polynomial(text)).degree > 0:
        raise FileFormatError(f'in "field", {text!r:.40} must be a number')
    return polynomial.leading_coefficient


def described(description: dict[str, Any]) -> Field:
    """Return the field that `describe` wrote."""
    if description.keys() == {"order", "modulus"}:
        order, modulus = _texts([description["order"], description["modulus"]], "both values")
        if not (order.isascii() and order.isdigit() and len(order) < 400):
            raise FileFormatError('in "field", "order" must be a whole number, as text')
        return GF(int(order), modulus)
    symbols, generators = description.get("symbols"), description.get("generators")
    if (
        len(description) != 2
        or not isinstance(generators, list)
        or len(generators) > _MOST_GENERATORS
    ):
        raise FileFormatError(
            '"field" must have "order" and "modulus", or "symbols" and "generators"'
        )
    texts, points = [], []
    for item in generators:
        keys = item.keys() if isinstance(item, dict) else set()
        if keys not in ({"radical"}, {"polynomial", "near"}):
            raise FileFormatError('a generator must have "radical", or "polynomial" and "near"')
        texts += _texts([item.get("radical", item.get("polynomial"))], "a generator")
        if "near" in item:
            parts = list(map(_number, _texts(item["near"], 'each part of "near"')))
            if len(parts) != 2 or not all(isinstance(part, Fraction) for part in parts):
                raise FileFormatError('"near" must hold a real and an imaginary part')
            points.append(GaussianRational(*parts))
    names = _texts(symbols, "each symbol")
    base = NumberField(*texts, near=points or None) if texts or not names else QQ
    return SymbolField(*names, base=base) if names else base
