"""Tells the variable from the parameters, and names from products such as ``as`` and ``ab``.

Every word that is taken apart is reported, and one with two plausible readings is refused.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from polymat._support.advice import argument, call
from polymat._support.notes import note
from polymat._support.text_notes import read_as_products
from polymat.errors import InputTypeError, InvalidInputError, LimitError, ParseError
from polymat.limits import MAX_PARAMETERS
from polymat.text.expression import is_reserved
from polymat.text.tokens import (
    CLOSING,
    GREEK,
    IMAGINARY_UNITS,
    Token,
    plain_name,
    quoted,
    syntax_error,
)

_VARIABLES = ("s", "z", "λ")
_RARER_VARIABLES = ("p", "q", "r", "w")
_AFTER_VARIABLE = r"(?:[A-Z]\w*|[a-z](?:\d*|_\w+))"
_SPELLED = {letter: word for word, letter in GREEK.items()}
# A new name begins at a Greek letter, after a digit, and at the letter before a second subscript.
_JOINT = re.compile(r"(?<=[^_Δδ])(?=[α-ω])|(?<=\d)(?=[^\W\d_])|(?<=_\w)(?=[^\W\d_]_)")
_LONGEST_PRODUCT = 40


class Names(NamedTuple):
    """The names of a text in their plain spelling, and its entries with products taken apart."""

    variable: str
    parameters: list[str]
    entries: list[list[Token]]
    notes: list[str]


@note
def unit_not_symbol() -> str:
    """Text has an I among its symbols."""
    return "I was read as the imaginary unit: for a moment of inertia write J"


def plain_symbol(name: object) -> str:
    r"""Return the one spelling of a name, so that ``omega_n`` and ``\omega_{n}`` are the same."""
    if not isinstance(name, str):
        raise InputTypeError(f"a name must be text, not {type(name).__name__}")
    head, mark, index = re.sub(r"[\\{}]", "", name.strip()).partition("_")
    plain = plain_name(head) + mark + plain_name(index)
    if not plain.isidentifier() or plain in IMAGINARY_UNITS:
        raise InvalidInputError(
            f"{quoted(name)} cannot name a parameter: use a name such as v or k "
            "(i, j and I are the imaginary unit)"
        )
    return plain


def as_written(name: str, text: str) -> str:
    """Spell out the Greek letters of a plain name, unless the text has the letters themselves."""
    text = unicodedata.normalize("NFKC", text)
    return "_".join(x if x in text else _SPELLED.get(x, x) for x in name.split("_"))


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Sort names so that a2 comes before a10."""
    return sorted(names, key=lambda x: (re.sub(r"\d+", lambda n: n[0].zfill(9), x.lower()), x))


def check_parameter_count(count: int) -> None:
    """Refuse more than `MAX_PARAMETERS` symbols."""
    if count > MAX_PARAMETERS:
        raise LimitError(
            f"{count:,} symbols are beyond the limit of {MAX_PARAMETERS}: put numbers for some"
        )


def choose_variable(free: Collection[str], glued: Collection[str] = ()) -> str:
    """Return the variable, of the names that are not known to be parameters.

    `glued` are the letters that end longer names, as s does in ``ms^2``.
    """
    for letters in _VARIABLES, ("x",), _RARER_VARIABLES:
        found = [x for x in letters if x in free] or [x for x in letters if x in glued]
        if len(found) == 1 or (found and letters is _VARIABLES):
            return found[0]
    if len(free) > 1:
        raise InvalidInputError(
            f"it is unclear which of {', '.join(in_natural_order(free)[:8])} is the variable: "
            f"call it s or z, or name it with {argument('variable')}. For a state matrix use "
            f"{call('read_parametric', 'read_parametric(A, state=True)')}"
        )
    return next(iter(free), "s")


def read_names(
    text: str, entries: list[list[Token]], declared: Sequence[str], variable: str | None
) -> Names:
    """Find the names in the entries. The `declared` parameters come first in the result."""
    reader = _Reader(text, entries, declared)
    variable = variable or reader.likely_variable()
    parts = reader.factors(variable)
    names = {name for factors in parts.values() for name in factors}
    others = in_natural_order(names - {variable, *declared, *IMAGINARY_UNITS})
    check_parameter_count(len(declared) + len(others))
    reader.check_symbols(parts, others, variable)
    products = [
        f"{word} = {'*'.join(factors)}"
        for word, factors in parts.items()
        if len(factors) > 1 and set(factors) & set(others)
    ]
    notes: list[str] = [read_as_products(tuple(products))] if products else []
    if (others or declared) and "I" in names:
        notes.append(unit_not_symbol())
    separated = [
        [
            token._replace(text=part, spaced=token.spaced and not place)
            for token in entry
            for place, part in enumerate(
                parts[token.text] if token.kind == "name" else [token.text]
            )
        ]
        for entry in entries
    ]
    return Names(variable, [*declared, *others], separated, notes)


def _plain(word: str) -> str:
    return word if word in IMAGINARY_UNITS or not word[0].isidentifier() else plain_symbol(word)


def _as_product(word: str, names: Collection[str]) -> list[str] | None:
    """Return the fewest of the other names that spell the word."""
    if len(word) > _LONGEST_PRODUCT:
        return None
    spellings: dict[int, list[str]] = {0: []}
    for stop in range(1, len(word) + 1):
        ways = [
            [*factors, name]
            for start, factors in spellings.items()
            if (name := plain_name(word[start:stop])) in names and name != word
        ]
        if ways:
            spellings[stop] = min(ways, key=len)
    return spellings.get(len(word))


class _Reader:
    def __init__(self, text: str, entries: list[list[Token]], declared: Sequence[str]) -> None:
        self.text, self.declared = text, set(declared)
        # Each occurrence of a word, with the three tokens after it.
        self.uses: dict[str, list[list[Token]]] = {}
        for entry in entries:
            for index, token in enumerate(entry):
                if token.kind == "name":
                    self.uses.setdefault(token.text, []).append(entry[index : index + 4])
        if len(self.uses) > MAX_PARAMETERS**2:
            check_parameter_count(len(self.uses))
        self.pieces = {word: self.cut(word) for word in self.uses}

    def fail(self, word: str, reason: str) -> ParseError:
        return syntax_error(self.text, self.uses[word][0][0].offset, reason)

    def cut(self, word: str) -> list[str]:
        """Cut where the shape of a word shows that a new name begins."""
        if _plain(word) in self.declared:
            return [_plain(word)]
        if product := _as_product(word, {*self.declared, *_VARIABLES}):
            return product
        head, brace, index = word.partition("{")
        *first, last = _JOINT.split(head)
        return [*map(_plain, first), _plain(last + brace + index)]

    def is_followed_by(self, word: str, *patterns: tuple[str, ...]) -> bool:
        following = (
            [x.text if x.kind == "name" else x.kind for x in use] for use in self.uses[word]
        )
        return any(tuple(x[1 : len(p) + 1]) == p for x in following for p in patterns)

    def likely_variable(self) -> str:
        free = {piece for pieces in self.pieces.values() for piece in pieces}
        free -= self.declared | IMAGINARY_UNITS
        ends = {
            word: last[-1]
            for word, (*_, last) in self.pieces.items()
            if last in free and re.search(r"[^_][^_]$", last) and not word.endswith("}")
        }
        # In ms^2 + cs + λ the variable is s.
        if any(end == "s" and self.is_followed_by(word, ("^",)) for word, end in ends.items()):
            return "s"
        glued = {*ends.values(), *(x[0] for x in free if re.fullmatch("[sz][A-Z].*", x))}
        if self.declared and len(free) == 1 and not glued & set(_VARIABLES):
            (name,) = free
            return "s" if self.with_unit(name, "s") else name
        return choose_variable(free, glued)

    def with_unit(self, name: str, variable: str) -> list[str] | None:
        """Take apart iv or js. Ki and Ti are an integral gain and an integral time."""
        if re.match("[KkTtτ]i", name):
            return None
        return _as_product(name, {*self.declared, variable, *IMAGINARY_UNITS})

    def factors(self, variable: str) -> dict[str, list[str]]:
        """Return the names that each word stands for."""
        fixed = {*self.declared, variable, *IMAGINARY_UNITS}
        whole = fixed | {piece for pieces in self.pieces.values() for piece in pieces}
        times_variable = ("*", variable), (variable,)
        # Where signs are written, as in m*s^2 + c*s + ks, a word that ends in s may be a name.
        before_variable = {
            pieces[-1]
            for word, pieces in self.pieces.items()
            if pieces[-1] not in IMAGINARY_UNITS and self.is_followed_by(word, *times_variable)
        }
        parts: dict[str, list[str]] = {}
        for word, pieces in self.pieces.items():
            parts[word] = []
            for piece in pieces:
                if piece in fixed or (word.endswith("}") and piece == pieces[-1]):
                    parts[word].append(piece)
                else:
                    parts[word] += self.with_unit(piece, variable) or self.off_variable(
                        word, piece, variable, whole, before_variable
                    )
        names = {name for factors in parts.values() for name in factors} - IMAGINARY_UNITS
        if len(names) > MAX_PARAMETERS**2:
            check_parameter_count(len(names))
        names = (names | self.declared) - {variable}
        products = {name: _as_product(name, names) for name in names - fixed}

        def expanded(name: str) -> list[str]:
            return [x for part in products.get(name) or () for x in expanded(part)] or [name]

        return {word: [x for name in parts[word] for x in expanded(name)] for word in parts}

    def off_variable(
        self, word: str, name: str, variable: str, whole: set[str], before_variable: set[str]
    ) -> list[str]:
        """Take the variable off the end of ``as``, or off the front of ``sT``."""
        if name in before_variable or (is_reserved(name) and self.is_followed_by(word, ("(",))):
            return [name]
        if name.endswith(variable) and not name.endswith(f"_{variable}"):
            stem = _plain(name.removesuffix(variable))
            factors = [stem, variable]
        elif re.fullmatch(re.escape(variable) + _AFTER_VARIABLE, name):
            stem = _plain(name.removeprefix(variable))
            factors = [variable, stem]
        else:
            return [name]
        letters = {other[0] for other in whole if other[1:] == variable}
        is_known = stem in whole or _as_product(stem, (whole | letters) - {variable})
        if not is_known and (name == "eps" or is_reserved(name)):
            return [name]
        is_word = not is_known and re.search("[a-z]{3}$", stem)
        has_power = factors[-1] == variable and self.is_followed_by(word, ("^",))
        has_twins = any(x != variable and x.endswith(variable) for x in before_variable)
        if is_word and before_variable and not has_power:
            return [name]
        if is_word or has_twins or (before_variable and not (is_known or has_power)):
            raise self.fail(
                word,
                f"{quoted(name)} may be one name or {'*'.join(factors)}: "
                "write the product with *, or give the symbol another name",
            )
        return factors

    def check_symbols(self, parts: dict[str, list[str]], others: list[str], variable: str) -> None:
        """Refuse constants and functions, which would pass for parameters."""
        for word, factors in parts.items():
            name = factors[-1]
            if name in others and self.is_followed_by(word, ("(", variable, ")")):
                raise self.fail(
                    word,
                    f"{name}({variable}) looks like a function: write out its formula, "
                    f"or {name}*{variable} for a product",
                )
            is_call = re.fullmatch("[A-Za-z][a-z]{2,}", name) and self.is_followed_by(
                word, *((bracket,) for bracket in CLOSING)
            )
            for part in set(factors) & set(others):
                if is_reserved(part) or not part.isidentifier() or (is_call and part == name):
                    raise self.fail(
                        word,
                        f"{quoted(part)} cannot be read: entries are made of finite numbers, "
                        "symbols and + - * / ^, so write its value as a decimal, or as a symbol",
                    )
