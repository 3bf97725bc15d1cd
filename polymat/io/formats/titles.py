"""Accounts for the lines of words that stand above or below a matrix."""

import re
from collections.abc import Mapping, Sequence

from polymat._support.notes import note
from polymat.io.notes import caution, listed

_INSTRUCTION = re.compile(
    r"scal(e|ing)|factor|multipl|divide|\btimes\b|transpos|triang|^\W*(un|skew.?)?symmetric\W*$"
    r"|(\bx|[×*·]) ?10|\b10 ?(\^|\*\*)|\b1(\.0*)?e[-+]?[0-9]|= *[-+.0-9]",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+]?[0-9.]*[0-9][0-9.]*([eEdD][-+]?[0-9]+)?")


@note
def skipped_titles(lines: tuple[int, ...]) -> str:
    """Word the lines that were left out."""
    return f"skipped as title or header: line {listed(lines)}"


@note
def skipped_words(titles: tuple[str, ...]) -> str:
    """Word the lines that were left out above matrix text."""
    return f"skipped as title: {listed(list(map(repr, titles)))}"


@caution
def more_than_a_title(line: int, text: str) -> str:
    """Word a skipped line that reads like an instruction, or like data."""
    return (
        f"line {line} was skipped, but may be more than a title: {text!r}. Apply it to the "
        "numbers if it is, and then delete it or begin it with #"
    )


def title_notes(titles: Mapping[int, str], numbering: Sequence[int] = ()) -> list[str]:
    """Return the notes on titles, by their lines, and on the lines that number the columns."""
    if not titles and not numbering:
        return []
    return [skipped_titles(tuple(sorted([*titles, *numbering]))), *_cautions(titles)]


def quoted_titles(titles: Mapping[int, str]) -> list[str]:
    """Return the notes on titles, with their words."""
    return [skipped_words(tuple(text[:60] for text in titles.values())), *_cautions(titles)]


def _cautions(titles: Mapping[int, str]) -> list[str]:
    suspects = [(line, text) for line, text in titles.items() if says_more(text)]
    return [more_than_a_title(line, text[:60]) for line, text in suspects[:3]]


def says_more(text: str) -> bool:
    """Tell whether a line reads like an instruction, or like data."""
    words = re.findall(r"[^\s,;|]+", text)
    numbers = sum(bool(_NUMBER.fullmatch(word)) for word in words if len(word) < 50)
    return bool(_INSTRUCTION.search(text)) or (numbers >= 2 and 3 * numbers >= 2 * len(words))
