"""Makes sure that the command ends with the status of a verdict only if it has reached one.

OpenBLAS calls ``exit(1)`` when it runs out of memory, even while it is being loaded, and Python
does so for an error in an import. No Python code could catch the first. So in the command's own
process a handler of the C library's ``exit`` is set before anything else is imported, and it
leaves with the status of an error until another has been settled. FLINT and GMP call ``abort``
instead, so that signal gets a handler in C too: one of Python's own would come too late.
"""

import contextlib
import os
import signal
import sys
from collections.abc import Callable

ERROR = 2

_leave_with: Callable[[int], object] | None = None
_on_abort: object = None  # the C library keeps no reference to it
_ABORTED = (
    b"polymat-stability: error: a library ended the work, as FLINT and GMP do when the numbers "
    b"outgrow the memory: use a machine with more, a smaller model, or --modes\n"
)


def _aborted(_: int) -> None:
    try:
        os.write(2, _ABORTED)
    finally:
        os._exit(ERROR)


def _is_the_command() -> bool:
    program = os.path.basename(sys.argv[0]) if getattr(sys, "argv", None) else ""
    if program != "-m":  # which it is while Python looks for the module to run
        return program == "polymat-stability"
    return sys.orig_argv[-len(sys.argv)].rpartition("-m")[2] == "polymat_stability"


def _guard() -> None:
    global _leave_with, _on_abort
    with contextlib.suppress(ImportError, OSError, AttributeError, TypeError):  # as on Windows
        import ctypes

        library = ctypes.CDLL(None)
        register, leave = library["__cxa_atexit"], library["_exit"]
        _leave_with = lambda status: register(leave, ctypes.c_void_p(status), None)  # noqa: E731
        _leave_with(ERROR)
        _on_abort = ctypes.CFUNCTYPE(None, ctypes.c_int)(_aborted)
        library.signal(int(signal.SIGABRT), _on_abort)


def settle(status: int) -> int:
    """Let the process end with this status. The last handler that was set runs first."""
    if _leave_with is not None:
        _leave_with(status)
    return status


if _is_the_command():
    _guard()
