"""Refuses text that is laid out for the eye, and that line by line would say something else.

These displays differ from program to program, and every program has a flat form too. So they are
recognized, and none is read.
"""

import re
from collections.abc import Iterator

from polymat.text.tokens import Token, ambiguity, tokenize

_FLAT = (
    "paste a form with each entry on one line, such as str(M) in SymPy, char(M) or mat2str(A, 17) "
    "in MATLAB, lprint(M) in Maple, InputForm[M] in Mathematica or sci2exp(M) in Scilab"
)
_COMMENT = re.compile(r"[#%].*")
_BORDER = str.maketrans("[]|()⎡⎢⎣⎤⎥⎦", " " * 11)
# No operand follows a bar, as one would follow a minus sign.
_NO_OPERAND = r"(?=\s{2}|\s*$|\s*[\]|]| [-+] )"
_LONG_BAR = re.compile(rf"(?<![^\s\[|(])(?:[-−–]{{3,}}|[─━—]+|--{_NO_OPERAND})(?![^\s\]|)])")
_SHORT_BAR = re.compile(rf"(?:^ ?|(?<=  )|(?<=[\[|]) ?|(?<=[-+,] ))-{_NO_OPERAND}")
_RAISED_POWER = re.compile(r"[^\W\d]\)?  +[-+] ")
_PIECES = re.compile(r"^[ \t]*Columns? [0-9]+(?: (?:through|and|to) [0-9]+)?:?\s*$", re.M | re.I)
# A comment sign would swallow these, and the rest of their line.
_LOST_NUMBER = re.compile(
    r"[0-9]\.#[A-Z]|#(?:[A-ZА-Я/0]+[!?]|N/A)|[0-9]%[ \t]*(?:[-+*,;\])]|[0-9]|$)"
    r"|[0-9]%[ \t]*(?:i\b|[szλ][ \t]*(?:[-+*^,;\])]|$))"
    r"|(?<!#)#{3,}+(?:[ \t]*[,;\]]|(?:[ \t]+[-+]?[0-9.][-+0-9.eE]*)+[ \t]*(?:[,;\]]|$))"
    r"|[-+*,\[][ \t]*#{4,}+[ \t]*$",
    re.MULTILINE,
)


def scan(text: str) -> list[Token]:
    """Return the tokens of a text that is no display."""
    _refuse_displays(text)
    return tokenize(text)


def _refuse_displays(text: str) -> None:
    """Raise an error for fraction bars, raised exponents, pieces, and numbers that were lost."""
    if "#" in text or "%" in text:
        for comment in _COMMENT.finditer(text):
            start = max(comment.start() - 4, 0)
            lost = _LOST_NUMBER.search(text, start, comment.end())
            if lost and lost.start() <= comment.start() < lost.end():
                reason = "this may be part of a number, or what a program shows in the place of one"
                remedy = "write the number as a decimal, or begin the comment with a space and '# '"
                raise ambiguity(text, comment.start(), f"{reason}: {remedy}")
    if "\n" not in text and "\r" not in text:
        return
    if pieces := _PIECES.search(text):
        reason = f"{pieces[0].strip()!r} shows that the matrix was printed in pieces: {_FLAT}"
        raise ambiguity(text, pieces.start(), reason)
    for offset, above, line, below in _lines(text):
        if "-" in line or not line.isascii():
            for bar in _LONG_BAR.finditer(line) if above.strip() and below.strip() else ():
                raise ambiguity(text, offset + bar.start(), f"this is a fraction bar: {_FLAT}")
            # The first line may have lost its indentation in copying.
            is_moved = above[:1].isalnum() and text.startswith(above)
            for bar in _SHORT_BAR.finditer(line):
                place = bar.end() - 1
                has_top = is_moved or above[place : place + 1].isalnum()
                if has_top and below[place : place + 1].isalnum():
                    raise ambiguity(text, offset + place, f"this is a fraction bar: {_FLAT}")
        # A display closes its border on each line, and no exponent goes on in the next.
        goes_on = line.count("[") > line.count("]") or line.endswith("-")
        if not goes_on and _are_exponents(line.translate(_BORDER), below):
            reason = f"these numbers are raised exponents of the next line: {_FLAT}"
            raise ambiguity(text, offset, reason)


def _lines(text: str) -> Iterator[tuple[int, str, str, str]]:
    """Yield each line without its comment: its offset, and it between its neighbours."""
    whole = text.splitlines(keepends=True)
    lines = ["", *(_COMMENT.sub("", line).rstrip() for line in whole), ""]
    offset = 0
    for index, line in enumerate(whole):
        yield offset, lines[index], lines[index + 1], lines[index + 2]
        offset += len(line)


def _are_exponents(line: str, below: str) -> bool:
    """Tell whether a line has only integers, each over the gap after a name or a bracket."""
    if not re.fullmatch(r"[ 0-9-]*", line) or not re.search(r"[^\W\d]", below):
        return False
    places = [match.span() for match in re.finditer(r"-?[0-9]+", line)]
    if places and len(places) == len(_RAISED_POWER.findall(below)) and line[0] != " ":
        return True  # the first line has lost its indentation in copying
    return bool(places) and all(
        re.fullmatch(r"[^\W\d]|\)", below[max(start - 1, 0) : start])
        and not below[start:stop].strip()
        for start, stop in places
    )
