"""Notes, warnings and obstacles: records with a code and fields, and their wording.

Declare each kind beside the code that finds it. The function's name is the code, its parameters are
the fields, and its body is the wording::

    @note
    def cancelled_factor(factor: str) -> str:
        return f"{factor} cancels: to keep it, give {argument('cancel', False)}"

``cancelled_factor("s - 1")`` is then a `Note`. Put it among the notes of a result, `warn` of it, or
raise an error with it. Code asks ``cancelled_factor.matches(x)``, and never reads the wording.
"""

from __future__ import annotations

import inspect
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any, Generic, ParamSpec, Self

from polymat.errors import InputWarning

Fields = ParamSpec("Fields")


class Note(str):
    """A `code` and its `fields`. As a string it is their wording for whoever asked the question.

    Notes are stored with results, so fields hold only plain values, public values and notes.
    """

    code: str
    fields: Mapping[str, Any]

    def __new__(cls, text: str, code: str, fields: Mapping[str, Any]) -> Self:
        """Keep the record beside its wording."""
        self = super().__new__(cls, text)
        self.code, self.fields = code, fields
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Note, (str(self), self.code, self.fields)


class NoteKind(Generic[Fields]):
    """Makes and recognises the notes with one code."""

    def __init__(self, wording: Callable[Fields, str]) -> None:
        self.code, self._wording = wording.__name__, wording
        self._signature = inspect.signature(wording)

    def __call__(self, *values: Fields.args, **named: Fields.kwargs) -> Note:
        """Return the note with these fields."""
        fields = self._signature.bind(*values, **named)
        fields.apply_defaults()
        return Note(self._wording(*values, **named), self.code, dict(fields.arguments))

    def matches(self, item: object) -> bool:
        """Tell whether a note, or the error or warning that carries one, is of this kind."""
        if isinstance(item, BaseException) and item.args:
            item = item.args[0]
        return isinstance(item, Note) and item.code == self.code

    def is_in(self, notes: Iterable[str]) -> bool:
        """Tell whether any of the notes is of this kind."""
        return any(map(self.matches, notes))

    def removed_from(self, notes: Iterable[str]) -> tuple[str, ...]:
        """Return the notes of other kinds."""
        return tuple(item for item in notes if not self.matches(item))


def note(wording: Callable[Fields, str]) -> NoteKind[Fields]:
    """Declare a kind of note by the function that words it."""
    return NoteKind(wording)


def message_of(error: BaseException) -> str:
    """Return the note that an error carries, or else its text."""
    return error.args[0] if error.args and isinstance(error.args[0], Note) else str(error)


_collectors: ContextVar[tuple[tuple[type[Warning], Callable[[str], None]], ...]] = ContextVar(
    "collectors", default=()
)


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Warn at the user's own line, unless the innermost `diverting` of the category takes it."""
    for diverted, take in reversed(_collectors.get()):
        if issubclass(category, diverted):
            return take(message)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and _is_ours(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of(notes: Iterable[str]) -> None:
    """Turn each note about the input into a warning."""
    for item in notes:
        warn(item)


@contextmanager
def diverting(category: type[Warning], take: Callable[[str], None]) -> Iterator[None]:
    """Hand this thread's warnings of a category to a function, whatever Python's filters say."""
    token = _collectors.set((*_collectors.get(), (category, take)))
    try:
        yield
    finally:
        _collectors.reset(token)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Gather the notes about the input in a list, each once, in the place of warnings."""
    collected: list[str] = []

    def take(message: str) -> None:
        if message not in collected:
            collected.append(message)

    with diverting(InputWarning, take):
        yield collected


def _is_ours(frame: FrameType) -> bool:
    # The standard library's frames stand between ours in a `with` block or a cached property.
    package = str(frame.f_globals.get("__name__")).partition(".")[0]
    return package in ("polymat", "polymat_stability", "contextlib", "functools")


def is_direct_call(depth: int) -> bool:
    """Tell whether users' code called the function that is `depth` calls above the asking one."""
    return not _is_ours(sys._getframe(depth + 2))
