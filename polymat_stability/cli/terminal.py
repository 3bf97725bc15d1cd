"""Keeps the command responsive during long native calls, and alive without standard error."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import IO, Any

from polymat._support.progress import Work, displayed_by
from polymat_stability.cli import clock


@contextlib.contextmanager
def on_interrupt(action: signal.Handlers) -> Iterator[None]:
    """Let the operating system deal with Ctrl-C. Python would wait for a native call to return."""
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or previous in (
        signal.SIG_IGN,
        None,
    ):
        yield
        return
    signal.signal(signal.SIGINT, action)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def discard(stream: IO[str]) -> None:
    """Send a failed stream to nowhere, or Python would fail once more as it flushes at exit."""
    with contextlib.suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


class _Forgiving:
    """Standard error, on which writing cannot fail."""

    def __init__(self, stream: IO[str] | None) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        if self._stream is not None:
            try:
                self._stream.write(text)
                self._stream.flush()
            except (OSError, ValueError):
                discard(self._stream)
                self._stream = None
        return len(text)

    def flush(self) -> None:
        """Do nothing: every write is flushed."""

    def isatty(self) -> bool:
        return self._stream is not None and not self._stream.closed and self._stream.isatty()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def forgiving_errors() -> contextlib.AbstractContextManager[Any]:
    """Let a standard error that is full or closed change neither the answer nor the status."""
    stream: Any = _Forgiving(sys.stderr)
    return contextlib.redirect_stderr(stream)


class _Clock:
    """Standard error, which tells the clock when something is written, and what is being done."""

    def __init__(self, stream: IO[str], pipe: IO[bytes]) -> None:
        self._stream, self._pipe, self._name = stream, pipe, ""

    def write(self, text: str) -> int:
        self._send(clock.WROTE)
        return self._stream.write(text)

    def show(self, under_way: list[Work]) -> None:
        """Name the outermost and the innermost work."""
        name = ", ".join(map(str, under_way[:1] + under_way[1:][-1:]))
        if name != self._name:
            self._name = name
            self._send(clock.NAMED)

    def _send(self, kind: str) -> None:
        with contextlib.suppress(OSError):
            self._pipe.write(f"{kind}{self._name}\n".encode())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextlib.contextmanager
def showing_time(wanted: bool = True) -> Iterator[None]:
    """On a terminal, show after two seconds that work goes on. Show nothing when piped."""
    with contextlib.ExitStack() as stack:
        if wanted and sys.stderr is not None and sys.stderr.isatty():
            with contextlib.suppress(OSError):  # the answer does not depend on the clock
                command = [sys.executable, "-I", "-S", clock.__file__]
                child = subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0)
                stack.enter_context(child)  # on exit: closes the pipe, and waits for a clean line
                assert child.stdin is not None
                errors: Any = _Clock(sys.stderr, child.stdin)
                stack.enter_context(contextlib.redirect_stderr(errors))
                stack.enter_context(displayed_by(errors.show))
        yield
