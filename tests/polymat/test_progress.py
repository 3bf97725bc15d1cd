import io
import sys

from polymat._support import progress
from polymat._support.progress import announce, displayed_by, track, working


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_display_is_told_loops_and_stages(monkeypatch):
    monkeypatch.setattr(progress, "_FRAME_SECONDS", 0)
    shown = []
    with displayed_by(lambda under_way: shown.append([str(work) for work in under_way])):
        for item in track("ab", "sweep"):
            with working("modes"):
                announce(item)
    assert ["sweep:  50%", "modes: b"] in shown and shown[-1] == []


def test_a_terminal_sees_only_long_work(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    assert list(track(range(3), "primes")) == [0, 1, 2] and not sys.stderr.getvalue()
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    for _ in track(range(3), "primes"):
        break
    with working("modes"):
        announce("factorising")
    assert "primes" in sys.stderr.getvalue() and "modes: factorising" in sys.stderr.getvalue()
