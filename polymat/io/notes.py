"""The account that a reader gives of a file.

Each keyword, line, variable, sheet and trailing byte is used, refused, or named in a note. Only
what the format itself marks as a comment needs none. A reader attaches its notes to what it
returns, so that those of a sheet or a variable count only if it is used. A *caution* is a note of
something that could change the answer: `read`, which returns no notes, warns of it.
"""

import re
from collections.abc import Callable, Sequence

from polymat._support.notes import Fields, Note, NoteKind, note

_LISTED = 20
_WORDS = re.compile(rb"\S.*")
_cautions: list[NoteKind[...]] = []


def caution(wording: Callable[Fields, str]) -> NoteKind[Fields]:
    """Declare a kind of note of which `read` warns."""
    _cautions.append(kind := note(wording))
    return kind


def is_caution(item: str) -> bool:
    """Tell whether a note is of something that could change the answer."""
    while isinstance(item, Note) and about.matches(item):
        item = item.fields["remark"]
    return any(kind.matches(item) for kind in _cautions)


def listed(items: Sequence[object]) -> str:
    """Return the first items, and the number of the others."""
    shown = ", ".join(map(str, items[:_LISTED]))
    return shown if len(items) <= _LISTED else f"{shown}, and {len(items) - _LISTED} more"


@note
def about(source: str, remark: str) -> str:
    """Word a note on one file or variable."""
    return f"{source}: {remark}"


@note
def not_used(names: tuple[str, ...]) -> str:
    """Word the variables, sheets or parts of a file that are no part of the model."""
    return f"not used: {listed(names)}"


@caution
def unread_text(line: int, text: str, place: str) -> str:
    """Word text that its format has no place for."""
    return f"the text {place} was not read, from line {line} on: {text!r}"


def unread(text: bytes, line: int, place: str, comments: bytes = b"") -> tuple[str, ...]:
    """Return the note on text that begins at this line, unless it is blank or all comments."""
    for found in _WORDS.finditer(text):
        if found[0][:1] not in comments:
            line += text.count(b"\n", 0, found.start())
            return (unread_text(line, found[0][:40].decode(errors="replace").strip(), place),)
    return ()
