"""Number fields, fields of symbols and GF(p^k) for the tests, and seeded elements of them."""

import os

from polymat import GF, QQ_I, NumberField, SymbolField

KINDS = [GF(4), NumberField("sqrt(2)"), SymbolField("p")]
MORE = [
    GF(25),
    GF(256),
    GF((2**64 + 13) ** 2),
    NumberField("r^3 - 2"),
    NumberField("w^2 + w + 1"),
    NumberField("sqrt(2)", "sqrt(3)", "i"),
    SymbolField("p", "q"),
    SymbolField("p", base=QQ_I),
    SymbolField("p", base=NumberField("sqrt(2)")),
]
IS_THOROUGH = bool(os.environ.get("POLYMAT_ALL_FIELDS"))
EXTENSIONS = KINDS + MORE if IS_THOROUGH else KINDS
"""Those over which the suite of identities runs."""


def random_element(random, field):
    """A short element. Few have symbols, since results grow quickly with them."""
    if field.characteristic:
        return field.from_integer(random.randrange(field.order))
    numbers = field.base if field.symbols else field
    generators = (
        numbers.generators if numbers.is_extension else [field("i")] if field.is_complex else []
    )
    element = field(random.randint(-3, 3))
    if generators and (not field.symbols or random.random() < 0.2):
        element += random.randint(-2, 2) * random.choice(generators)
    if field.symbols and random.random() < 0.1:
        element += field(random.choice(field.symbols))
    return element
