"""Keeps a number whole, where its spelling would pass for a product with a variable or a sum."""

import re
from collections.abc import Collection, Iterator

from polymat._support.notes import note, warn
from polymat._support.text_notes import power_as_variable
from polymat.text.tokens import IMAGINARY_UNITS, VARIABLES, Token, ambiguity, quoted, shortened

_FORTRAN = re.compile(r"[dDqQ][-+]([0-9]+)(?![0-9.]*[\w.^(])")
_SUFFIX = re.compile(r"[dDfFqQ][0-9]+|[fFL]|x[0-9A-Fa-f]{2,}|[eE]")
_LAG = re.compile(r"(?<![\w.])1(?: [-+−] |[-+−])[0-9.]+L")  # no long integer, but 1 − 0.5L
_DATE = re.compile(r"[0-9]{4}([-/])[0-9]{2}\1[0-9]{2}|[0-9]{1,2}([-/])[0-9]{1,2}\2[0-9]{4}")
_BARE_EXPONENT = re.compile(r"[-+]?[0-9]?\.[0-9]{4,}[-+][0-9]{3}")
_TIMES = re.compile(r"[0-9.] ?([xX]) ?10 ?(?:\^|\*\*|[⁻⁰¹²³⁴-⁹])")
# Copying flattens 1.5×10⁻³ and 1.5×10³.
_FLATTENED = re.compile(
    r"[0-9] ?× ?(?=10[-−–][0-9])|\.[0-9]+ ?[×·⋅] ?(?=10(?:[-−–][0-9]|[1-9](?![0-9.])))"
)
# It also flattens 1 − z⁻¹ and z⁻¹ + z⁻², whose terms nobody would write in that order.
_FLAT_DELAY = re.compile(
    r"(?<![\w.^])1\s*[-+−–]\s*[\w.]{0,30}[ *]?([zq][-−–][1-9])(?![\w.*/^(])"
    r"|([zq][-−–]1)\s*[-+−–]\s*[\w.]{0,30}[ *]?[zq][-−–]2(?![\w.*/^(])"
)
# A denominator that has lost its brackets: 1/s^2+2s+1, or the whole of 1/s+1.
_OPEN_DENOMINATOR = re.compile(
    r"/ ?(([sz])(?:\^[2-9]|[²³⁴]) ?[-+] ?[\w.]{0,30}[ *]?\2(?:\^[2-9]|[²³])?"
    r" ?[-+] ?[\w.]+)(?![\w.]| ?/)"
    r"|(?:\A|= ?)[\w.]+/([sz][-+][\w.]+)\Z"
)
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DAY = re.compile(rf"[0-9]{{1,2}}-{_MONTH}(?:-[0-9]{{2,4}})?|{_MONTH}-[0-9]{{2,4}}")
# Words; constants and mistyped digits; and the marks of binary and octal numbers.
_NO_VARIABLE = re.compile(r"(?!lam|var)[^\W\d_]{3,}|[eElO]|[bo][0-9]+|.*[年月日].*")
_PREFIXES = frozenset("kKMGmnuμµNb")
_SPLIT = re.compile(r"[0-9](?:,0[0-9]|[^\S\r\n]0[0-9]{2}(?![0-9]))")
_UNITS = frozenset(["kg", "mm", "cm", "Hz", "kHz", "kN", "Nm", "Pa", "kPa", "MPa", "GPa", "rad"])


@note
def exponent_as_variable(word: str, letter: str) -> str:
    """A word such as 2d+1 may be a number of Fortran."""
    return f"{word!r} was read as a polynomial in {letter}: for a number, write e"


@note
def unit_as_variable(word: str, unit: str) -> str:
    """A number is followed by the name of a physical unit."""
    return f"in {word!r}, {unit} was read as a variable: leave out units"


@note
def power_as_difference(word: str) -> str:
    """A negative exponent may have been lowered in copying."""
    return f"{word!r} was read as a difference: for a delay, write {word[0]}^{word[1:]}"


@note
def sum_after_quotient(terms: str) -> str:
    """A sum follows a division sign without brackets."""
    return f"only the first term of {terms} was read as the denominator: for all, write ({terms})"


@note
def word_as_variable(name: str) -> str:
    """The only name looks like a word, a constant or the end of a number."""
    return f"{name!r} was read as the variable: if it belongs to a number, write that out"


def _names(tokens: list[Token]) -> Iterator[tuple[int, bool]]:
    """Yield the place of each name, and whether it touches a number and has no power."""
    for index, token in enumerate(tokens):
        if token.kind == "name":
            touches = index > 0 and not token.spaced and tokens[index - 1].kind == "number"
            has_power = index + 1 < len(tokens) and tokens[index + 1].kind == "^"
            yield index, touches and not has_power


def free_names(tokens: list[Token]) -> set[str]:
    """Return the names that somewhere cannot be the end of a number, and so are symbols."""
    return {tokens[index].text for index, touches in _names(tokens) if not touches}


def whole_numbers(text: str, tokens: list[Token], symbols: Collection[str]) -> list[Token]:
    """Return the tokens with Fortran's 2.0D+03 and Julia's 2im read as numbers.

    A letter that may end a number, and is nowhere clearly a symbol, is refused.
    """
    for flat in _FLATTENED.finditer(text) if not text.isascii() else ():
        if any(token.offset == flat.end() for token in tokens):
            reason = "this may be a power of ten whose exponent was lowered in copying"
            raise ambiguity(text, flat.start(), f"{reason}: write it as in 1.5e-3, or use *")
    names = list(_names(tokens))
    if not names:
        return tokens
    if ("z" in text or "q" in text) and (delay := _FLAT_DELAY.search(text)):
        warn(power_as_difference(delay[1] or delay[2]))
    if "/" in text and (bottom := _OPEN_DENOMINATOR.search(text.removesuffix(" = 0"))):
        warn(sum_after_quotient(shortened(bottom[1] or bottom[3])))
    times = _TIMES.search(text)
    if times and any(tokens[index].offset == times.start(1) for index, _ in names):
        raise ambiguity(text, times.start(1), "write a power of ten as in 1.5e3 or 1.5*10^3")
    known = {*symbols, *(tokens[index].text for index, touches in names if not touches)}
    if "L" in text and _LAG.search(text):
        known.add("L")
    ends = [index for index, touches in names if touches]
    exponents = {
        index: match
        for index in ends
        if len(tokens[index].text) == 1 and (match := _FORTRAN.match(text, tokens[index].offset))
    }
    # Nobody adds 03. One such exponent shows what the others are.
    is_fortran = any(re.match("0[0-9]", match[1]) for match in exponents.values())
    result: list[Token | None] = list(tokens)
    for index in ends:
        number, name = tokens[index - 1], tokens[index]
        if (
            index in exponents
            and is_fortran
            and (name.text not in known or exponents[index][1][0] == "0")
        ):
            result[index - 1] = number._replace(text=f"{number.text}e{exponents[index][0][1:]}")
            result[index : index + 3] = [None] * 3
            if "e" in number.text.lower() or "*" in number.text:
                raise ambiguity(text, number.offset, "this number has two exponents")
        elif name.text not in known and name.text not in IMAGINARY_UNITS:
            _check_suffix(text, number, name, exponents.get(index))
    if "im" not in symbols or "im" in free_names(tokens):
        for index, _ in names:
            if tokens[index].text == "im":
                result[index] = tokens[index]._replace(text="i")
    return [token for token in result if token is not None]


def _check_suffix(text: str, number: Token, name: Token, exponent: re.Match[str] | None) -> None:
    """Refuse a name that only ever follows a number, if programs end their numbers so."""
    if exponent is not None:
        # 2d+1 is how a polynomial is typed, and q is the usual name of a shift.
        is_typed = number.text.isdigit() and re.fullmatch(r".\+[0-9]", exponent[0])
        is_ambiguous = not is_typed and name.text in "dD"
    else:
        is_ambiguous = bool(_SUFFIX.fullmatch(name.text))
        if name.text[0] == "x":
            is_ambiguous = is_ambiguous and number.text == "0"
        elif len(name.text) == 1 and name.text != "L":
            is_ambiguous = is_ambiguous and "." in number.text
    word = number.text + (exponent[0] if exponent else name.text)
    if is_ambiguous:
        raise ambiguity(
            text,
            number.offset,
            f"{quoted(word)} may be one number, or a product with {quoted(name.text)}: "
            "write the number as in 1.5e-3, or the product with *",
        )
    if exponent is not None and name.text in "dD":
        warn(exponent_as_variable(shortened(word), name.text))
    if name.text in _UNITS:
        warn(unit_as_variable(shortened(word), name.text))


def warn_of_odd_variable(name: str | None, entries: list[list[Token]]) -> None:
    """Warn if what was taken for the variable has no power, and looks like something else."""
    if name is None or name in VARIABLES:
        return
    uses = [(x, k) for x in entries for k, token in enumerate(x) if token.text == name]
    if not uses or any(token.kind == "^" for x, k in uses for token in x[k + 1 : k + 2]):
        return
    is_suffix = all(k and x[k - 1].kind == "number" and not x[k].spaced for x, k in uses)
    if re.fullmatch("[szλ][2-9]", name):
        warn(power_as_variable(name))
    elif name not in _UNITS and (_NO_VARIABLE.fullmatch(name) or (is_suffix and name in _PREFIXES)):
        warn(word_as_variable(shortened(name)))


def refuse_lookalike(text: str, entry: list[Token]) -> None:
    """Refuse an entry that is a date, the end of a number, or one with Fortran's bare exponent."""
    first = entry[0]
    if first.text[0] == "0" and _SPLIT.match(text, max(first.offset - 2, 0)) and first.offset > 1:
        reason = f"{quoted(first.text)} may be the end of the number before it"
        raise ambiguity(text, first.offset, f"{reason}: write it without spaces and commas")
    if not 2 < len(entry) < 6:
        return
    if any(token.spaced for token in entry[1:]):
        return
    word = "".join(token.text for token in entry)
    if _DATE.fullmatch(word) or _DAY.fullmatch(word):
        reason = f"{quoted(word)} looks like a date: write the number that it stands for"
        raise ambiguity(text, entry[0].offset, reason)
    if _BARE_EXPONENT.fullmatch(word):
        reason = f"{quoted(word)} may be a number whose exponent has no letter: put in the e"
        raise ambiguity(text, entry[0].offset, f"{reason}, or spaces around the sign")
