"""Spells advice as its reader would type it: a Python argument, or a flag of the command.

Messages name an argument through `argument` and a function through `call`, at the time that they
are made, never in a constant. The command installs its own spelling for as long as it runs.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any


class Spelling:
    """That of Python. The command overrides both methods."""

    def argument(self, name: str, value: Any) -> str:
        """Spell a keyword argument. With ``...`` as its value, only its name."""
        if value is ...:
            return f"{name}="
        return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value!r}"

    def call(self, name: str, example: str, value: str | None = None) -> str:
        """Spell the use of a function or method, of which the example is Python."""
        return example


_PYTHON = Spelling()
_spelling: ContextVar[Spelling] = ContextVar("spelling", default=_PYTHON)


def argument(name: str, value: Any = ...) -> str:
    """Return ``layout="dense"``, or for the command ``--layout dense``."""
    return _spelling.get().argument(name, value)


def call(name: str, example: str | None = None, value: str | None = None) -> str:
    """Return the name of a function or an example of its use, or its flag with this value."""
    return _spelling.get().call(name, example or name, value)


@contextmanager
def spelled(spelling: Spelling) -> Iterator[None]:
    """Spell all advice of this thread in another way."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)
