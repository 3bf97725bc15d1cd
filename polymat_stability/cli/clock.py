"""A program that shows the time spent, while the command itself is silent.

FLINT keeps Python's interpreter lock for the whole of a long call, so no thread of the command
could draw this. The command writes to this program's input whenever it draws a progress bar of its
own, and closes it when the work is done. Only the standard library is imported, to start quickly.
"""

import os
import queue
import signal
import sys
import threading
import time

_QUIET_SECONDS = 2.0
_FRAME_SECONDS = 0.2
_WIDTH, _BLOCK = 20, 4


def frame(seconds: float) -> str:
    """Return the line for a moment: a block that swings, since the total is unknown."""
    room = _WIDTH - _BLOCK
    start = room - abs(int(seconds / _FRAME_SECONDS) % (2 * room) - room)
    return f"working |{' ' * start + '#' * _BLOCK:{_WIDTH}}| {seconds:.0f} s, Ctrl-C stops"


def _run() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    news: queue.SimpleQueue[bool] = queue.SimpleQueue()

    def listen() -> None:
        while os.read(0, 4096):
            news.put(True)
        news.put(False)

    threading.Thread(target=listen, daemon=True).start()
    started, drawn, running = time.monotonic(), "", True
    while running:
        try:
            running = news.get(timeout=_FRAME_SECONDS if drawn else _QUIET_SECONDS)
            line = f"\r{' ' * len(drawn)}\r" if drawn else ""
            drawn = ""
        except queue.Empty:
            drawn = frame(time.monotonic() - started)
            drawn = drawn.ljust(os.get_terminal_size(2).columns - 1)  # covers a stalled bar
            line = f"\r{drawn}"
        print(line, end="", file=sys.stderr, flush=True)


if __name__ == "__main__":
    _run()
