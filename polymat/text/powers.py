"""Restores the exponents that copying has lowered, as in ``s3 + 4s2 + 2s + K``."""

import re
from collections.abc import Collection
from itertools import pairwise

from polymat._support.notes import note
from polymat.text.tokens import VARIABLES, Token

_COEFFICIENT = r"((?:[^\W\d_](?:\d*|_\w))?)"


@note
def read_as_powers(powers: tuple[str, ...]) -> str:
    return (
        f"read as powers whose exponents were lowered in copying: {', '.join(powers)}. "
        "Write ^ to confirm that, or _ for a subscript"
    )


@note
def power_as_symbol(name: str) -> str:
    return f"{name} was read as a symbol: for a power write ^, and for a subscript _"


def with_powers(
    entries: list[list[Token]], declared: Collection[str], variable: str | None
) -> tuple[list[list[Token]], list[str]]:
    """Return the entries with s^2 in the place of s2, unless the text has s1 or a power of s."""
    tokens = [token for entry in entries for token in entry]
    words = dict.fromkeys(x.text for x in tokens if x.kind == "name" and x.text not in declared)
    if not any(word[-1].isdigit() for word in words):
        return entries, []
    letter, found = _words_with_the_variable(words, variable)
    numbered = {word: match for word, match in found.items() if match[2]}
    is_indexed = any(match[2] == "1" or match[2][0] == "0" for match in numbered.values())
    # Without a plain x, x2 and x3 are states.
    if not numbered or is_indexed or (letter == "x" and len(found) == len(numbered)):
        return entries, []
    has_power = any(x.text in found and after.kind == "^" for x, after in pairwise(tokens))
    spelled = " ".join(token.text for token in tokens)
    is_root = any(f"( {letter} {sign} {word} )" in spelled for word in numbered for sign in "+-")
    bare = [word for word, match in numbered.items() if not match[1]]
    if has_power or is_root or (not bare and "*" in spelled):
        return entries, [power_as_symbol(word) for word in bare[:1]]

    def restored(token: Token) -> list[Token]:
        if (match := numbered.get(token.text)) is None:
            return [token]
        sign = Token("^", "^", token.offset, False)
        exponent = Token("number", match[2], token.offset, False)
        return [token._replace(text=match[1] + letter), sign, exponent]

    powers = tuple(f"{word} = {word.removesuffix(x[2])}^{x[2]}" for word, x in numbered.items())
    entries = [[x for token in entry for x in restored(token)] for entry in entries]
    return entries, [read_as_powers(powers)]


def _words_with_the_variable(
    words: Collection[str], variable: str | None
) -> tuple[str, dict[str, re.Match[str]]]:
    """Return the likely variable, and the words that are it between a coefficient and digits."""
    for letter in [variable] if variable else [*VARIABLES, "x", "S"]:
        pattern = re.compile(rf"{_COEFFICIENT}{re.escape(letter)}(\d{{0,2}})")
        if found := {word: match for word in words if (match := pattern.fullmatch(word))}:
            return letter, found
    return "s", {}
