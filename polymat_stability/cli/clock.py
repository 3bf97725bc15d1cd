"""A program that shows the time spent, while the command itself is silent.

FLINT keeps Python's interpreter lock for the whole of a long call, so no thread of the command
could draw this. The command sends it lines: `WROTE` or `NAMED`, and then the name of the present
work. It closes the pipe when it is done. Only the standard library is imported, to start quickly.
"""

import os
import queue
import signal
import sys
import threading
import time

WROTE = "."
"""The command has written to the terminal itself, so the clock stands back for a while."""
NAMED = "="
"""Only the name has changed."""

_QUIET_SECONDS = 2.0
_FRAME_SECONDS = 0.2
_WIDTH, _BLOCK = 10, 3


def frame(name: str, seconds: float) -> str:
    """Return the line for a moment: a block that swings, since the total is unknown."""
    room = _WIDTH - _BLOCK
    start = room - abs(int(seconds / _FRAME_SECONDS) % (2 * room) - room)
    block = " " * start + "#" * _BLOCK
    return f"{name or 'working'} |{block:{_WIDTH}}| {seconds:.0f} s, Ctrl-C stops"


def _run() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    news: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin.buffer:
            news.put(line.decode(errors="replace").rstrip("\n"))
        news.put(None)

    threading.Thread(target=listen, daemon=True).start()
    started = time.monotonic()
    due, name, drawn = started + _QUIET_SECONDS, "", ""
    while True:
        try:
            message = news.get(timeout=max(due - time.monotonic(), 0))
        except queue.Empty:
            # The line must not wrap. Some terminals report no width.
            width = (os.get_terminal_size(2).columns or 80) - 1
            drawn = frame(name, time.monotonic() - started).ljust(width)[:width]
            print(f"\r{drawn}", end="", file=sys.stderr, flush=True)
            due = time.monotonic() + _FRAME_SECONDS
            continue
        if message is None or message.startswith(WROTE):
            if drawn:
                print(f"\r{' ' * len(drawn)}\r", end="", file=sys.stderr, flush=True)
            due, drawn = time.monotonic() + _QUIET_SECONDS, ""
        if message is None:
            return
        name = message[1:]


if __name__ == "__main__":
    _run()
