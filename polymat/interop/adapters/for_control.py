"""The systems of python-control, and whatever has their attributes."""

from typing import Any

from polymat.interop.adapters.system import LinearSystem, of_descending


def is_system(value: Any) -> bool:
    """Tell whether a value has a time base. The ``dt`` of pandas is something else."""
    return hasattr(value, "dt") and not hasattr(value, "dtype") and not hasattr(value, "columns")


def taken_apart(system: Any) -> LinearSystem:
    """Return the parts of a system."""
    found = LinearSystem(
        type(system).__name__, is_sampled=bool(system.dt), has_open_time=system.dt is None
    )
    if hasattr(system, "A"):
        return found._replace(states=(system.A, system.B, system.C, system.D))
    if hasattr(system, "den"):
        rows = zip(system.num, system.den, strict=True)
        return found._replace(entries=[list(map(of_descending, *row)) for row in rows])
    return found
