"""How much more memory this process can take, as far as the operating system tells."""

import contextlib
import math
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path


def _text(path: str | Path) -> str:
    try:
        return Path(path).read_text("ascii", "replace")
    except OSError:
        return ""


def _figures(path: str | Path) -> dict[str, int]:
    """Return the lines of a name and a size, in bytes."""
    found = re.findall(r"^(\w+):?\s+([0-9]+)( kB)?$", _text(path), re.MULTILINE)
    return {name: int(number) * (1024 if unit else 1) for name, number, unit in found}


def _of_machine() -> Iterator[int]:
    figures = _figures("/proc/meminfo")
    if "MemAvailable" in figures:
        yield figures["MemAvailable"] + figures.get("SwapFree", 0)
    else:
        with contextlib.suppress(AttributeError, ValueError, OSError):
            yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _of_process() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        used = _figures("/proc/self/status")
        for kind, name in (resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData"):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - used.get(name, 0)


def _of_container() -> Iterator[int]:
    """Yield the room in each control group around the process. Cached files would give way."""
    for own in re.findall(r"^0::/(.*)$", _text("/proc/self/cgroup"), re.MULTILINE):
        for group in Path(own), *Path(own).parents:
            folder = "/sys/fs/cgroup" / group
            if (limit := _text(folder / "memory.max").strip()).isdigit():
                yield int(limit) - _figures(folder / "memory.stat").get("anon", 0)


def available() -> float:
    """Return the number of bytes, which is infinite where nothing is known."""
    return max(min([*_of_machine(), *_of_process(), *_of_container()], default=math.inf), 0)
