"""Tells whether the name before "=" is a label, as in ``P = …``, or one side of an equation."""

import re
from collections.abc import Collection
from enum import Enum, auto
from itertools import pairwise

from polymat._support.notes import note
from polymat.text.layout import Layout
from polymat.text.names import as_product, plain_word
from polymat.text.tokens import IMAGINARY_UNITS, VARIABLES

_GAIN = re.compile(r"[Kk](?:[a-z0-9]|_\w+)?")


class Role(Enum):
    """What the name is. A likely role is a guess that could well be wrong."""

    LABEL = auto()
    LIKELY_LABEL = auto()
    LIKELY_SIDE = auto()
    SIDE = auto()


@note
def label_as_side(name: str) -> str:
    return f"{name} was read as one side of an equation. If '{name} =' is a label, leave it out"


def is_gain(name: str) -> bool:
    """Tell whether a name is one that gains usually have."""
    return bool(_GAIN.fullmatch(name))


def lone_label(layout: Layout) -> str | None:
    """Return the label, if it is a single name before a single expression."""
    name = (layout.label or "").rpartition(" = ")[2]
    return plain_word(name) if name and layout.is_bare and "(" not in name else None


def role_of(name: str, layout: Layout, declared: Collection[str], variable: str | None) -> Role:
    """Return the role of a `lone_label`, given the names that the caller has fixed."""
    (right,) = layout.entries
    words = {plain_word(token.text) for token in right if token.kind == "name"}
    known = {name, *declared, *VARIABLES}
    factors = {x for word in words for x in as_product(word, known) or [word]}
    ends_a_word = name in VARIABLES and any(re.fullmatch(f"[^_]{name}", x) for x in words)
    if name in factors or ends_a_word or name in declared or name == variable:
        return Role.SIDE
    free = factors - {*declared, *IMAGINARY_UNITS}
    has_variable = variable is not None or bool(free & {*VARIABLES, "x"})
    if not has_variable and name in VARIABLES:
        return Role.LIKELY_SIDE if free else Role.SIDE
    if not has_variable and factors & set(declared) and not free:
        return Role.LIKELY_SIDE if name.islower() else Role.LIKELY_LABEL
    if is_gain(name) and free:
        # A root locus is written as K = −D(s)/N(s).
        return Role.LIKELY_SIDE if right[0].kind == "-" else Role.LIKELY_LABEL
    is_linear = not any(token.kind == "^" for token in right)
    if name in VARIABLES or (
        free and is_linear and not has_variable and len(name) == 1 and name.islower()
    ):
        return Role.LIKELY_LABEL
    return Role.LABEL


def named_variable(layout: Layout, declared: Collection[str]) -> str | None:
    """Return the y of a label such as ``p(y)``, if the entries use it as a variable."""
    found = re.search(r"\((\w+)\)$", layout.label or "")
    if found is None or found[1] in declared or found[1] in IMAGINARY_UNITS:
        return None
    words = [token.text for entry in layout.entries for token in entry]
    if found[1] in VARIABLES:
        return found[1] if found[1] in words else None
    is_raised = any(word == found[1] and after in ("^", "**") for word, after in pairwise(words))
    return found[1] if is_raised and not set(words) & set(VARIABLES) else None
