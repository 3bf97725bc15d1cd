"""The Greek letters that LaTeX has commands for."""

import unicodedata


def _word(letter: str) -> str:
    word = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return word.title() if letter.isupper() else word


GREEK = {_word(letter): letter for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΣΦΨΩ"}
"""Each letter by its name, such as ``omega`` or ``Omega``."""

VARIANTS = {"varepsilon": "ε", "vartheta": "θ", "varkappa": "κ", "varrho": "ρ", "varphi": "φ"}
SPELLED = {letter: word for word, letter in GREEK.items()}
