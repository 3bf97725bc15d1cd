"""Reads the keyword lines that may stand around the entries of an Abaqus matrix.

Abaqus ignores case and blanks in them, continues one that ends with a comma, and takes any start
of a word that tells it from the others.
"""

import re
from typing import NamedTuple

from polymat.errors import FileFormatError
from polymat.io.formats.titles import title_notes
from polymat.io.notes import caution, listed

_KEYWORD = re.compile(
    rb"^[ \t]*\*[ \t]*(?=[A-Za-z])"
    rb"(?:.*,[ \t\r]*\n(?:[ \t]*(?:\*\*.*|\r)?\n)*+(?=[ \t]*[A-Za-z]))*.*",
    re.MULTILINE,
)
_PARAMETERS = ("NAME", "TYPE", "SCALEFACTOR", "INPUT")


class Block(NamedTuple):
    """The data of one ``*MATRIX INPUT``, below as many blank lines as keep their numbers."""

    name: str
    data: bytes
    is_symmetric: bool


@caution
def unread_keywords(keywords: tuple[str, ...]) -> str:
    """Word the keywords that have no meaning here."""
    return f"these keywords were not applied: {listed(keywords)}"


def has_keywords(data: bytes) -> bool:
    """Tell whether text has a keyword line."""
    return b"*" in data and bool(_KEYWORD.search(data))


def split_at_keywords(data: bytes) -> tuple[list[Block] | bytes, list[str]]:
    """Return the matrices, or else the text without its keywords, and the notes."""
    found = list(_KEYWORD.finditer(data))
    stops = [match.start() for match in found[1:]] + [len(data)]
    blocks, others, line, passed = [], [], 1, 0
    for match, stop in zip(found, stops, strict=True):
        line, passed = line + data.count(b"\n", passed, match.start()), match.start()
        text = re.sub(r"(?m)^[ \t]*\*\*.*", "", match[0].decode()).upper().replace("\n", ",")
        keyword, *parameters = filter(None, re.sub(r"\s", "", text).split(","))
        if keyword == "*MATRIX" or _abbreviates(keyword, "*USERELEMENT", len("*USERE")):
            raise element_matrices()
        if _abbreviates(keyword, "*MATRIXINPUT", len("*MATRIXI")):
            above = b"\n" * (line - 1 + match[0].count(b"\n"))
            blocks.append(_block(parameters, above + data[match.end() : stop], line))
        else:
            others.append(f"{' '.join(text.split()).partition(',')[0][:30]} (line {line})")
    notes: list[str] = [unread_keywords(tuple(others))] if others else []
    if not blocks:
        return _KEYWORD.sub(lambda match: b"".join(match[0].partition(b"\n")[1:]), data), notes
    head = enumerate(map(str.strip, data[: found[0].start()].decode().split("\n")), start=1)
    return blocks, notes + title_notes({k: x for k, x in head if x and not x.startswith("**")})


def element_matrices() -> FileFormatError:
    """Return the refusal of matrices that are not assembled."""
    return FileFormatError(
        "these are element matrices or a substructure of Abaqus: export the assembled matrix, "
        "with *MATRIX GENERATE (without ELEMENT BY ELEMENT) and *MATRIX OUTPUT, FORMAT=MATRIX INPUT"
    )


def _abbreviates(word: str, full: str, least: int = 1) -> bool:
    return len(word) >= least and full.startswith(word)


def _block(parameters: list[str], data: bytes, line: int) -> Block:
    def refusal(reason: str) -> FileFormatError:
        return FileFormatError(f"line {line}: {reason}")

    given = {}
    for word, _, value in (parameter.partition("=") for parameter in parameters):
        name = next((name for name in _PARAMETERS if _abbreviates(word, name)), None)
        if name is None or name in given:
            raise refusal(f"*MATRIX INPUT has an unknown or repeated parameter, {word[:30]!r}")
        given[name] = value
    if "INPUT" in given:
        raise refusal("the entries are in the file that INPUT names: put them below this line")
    if not re.fullmatch(r"\+?1(\.0*)?([ED][-+]?0+)?", given.get("SCALEFACTOR", "1")):
        raise refusal(
            "the SCALE FACTOR of *MATRIX INPUT is not applied: multiply the entries, and delete it"
        )
    kind = given.get("TYPE", "SYMMETRIC")
    if not _abbreviates(kind, "SYMMETRIC") and not _abbreviates(kind, "UNSYMMETRIC"):
        raise refusal(f"TYPE must be SYMMETRIC or UNSYMMETRIC, not {kind[:30]!r}")
    return Block(given.get("NAME", "matrix"), data, kind.startswith("S"))
