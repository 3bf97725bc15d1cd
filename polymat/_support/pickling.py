"""Keeps pickles independent of the folders: new ones name only the packages, and old ones open.

A class keeps its true ``__module__``, which `inspect` needs to find its source. Its instances are
pickled as a call of the package's ``_rebuild`` with the class's public name.
"""

import copyreg
import inspect
import sys
from collections.abc import Iterable
from functools import partial
from types import ModuleType
from typing import Any

_CREATE = "__new__"


def rebuild(path: str, *arguments: Any) -> Any:
    """Call the class or the class method that a path such as ``polymat:Matrix`` names."""
    package, _, name = path.partition(":")
    name, _, method = name.partition(".")
    __import__(package)
    kind = getattr(sys.modules[package], name)
    if method == _CREATE:
        return kind.__new__(kind, *arguments)
    return (getattr(kind, method) if method else kind)(*arguments)


rebuild.__module__, rebuild.__qualname__ = "polymat", "_rebuild"


def _reduce(path: str, value: Any) -> Any:
    """Return what Python would pickle, with the path in place of the class."""
    reduced = value.__reduce_ex__(2)
    if isinstance(reduced, str):
        return reduced
    function, arguments, *rest = reduced
    if function is copyreg.__newobj__:  # type: ignore[attr-defined]
        return rebuild, (f"{path}.{_CREATE}", *arguments[1:]), *rest
    if function is type(value):
        return rebuild, (path, *arguments), *rest
    if getattr(function, "__self__", None) is type(value):
        return rebuild, (f"{path}.{function.__name__}", *arguments), *rest
    return reduced


def publish(package: ModuleType, names: Iterable[str]) -> None:
    """Let pickles refer to these values by their names in the package."""
    for name in names:
        value = getattr(package, name)
        if inspect.isclass(value):
            if value not in copyreg.dispatch_table:
                copyreg.pickle(value, partial(_reduce, f"{package.__name__}:{name}"))
        elif not inspect.ismodule(value) and _is_below(value, package):
            value.__module__ = package.__name__


def _is_below(value: Any, package: ModuleType) -> bool:
    return str(getattr(value, "__module__", "")).startswith(f"{package.__name__}.")


def keep_former_modules(package: ModuleType, modules: Iterable[str]) -> None:
    """Let the pickles of earlier releases, which name these modules, find the public names."""
    for module in modules:
        sys.modules[f"{package.__name__}.{module}"] = package
