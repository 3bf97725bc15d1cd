"""The systems of ``scipy.signal``."""

import sys
from typing import Any

import numpy as np

from polymat.interop.adapters.system import LinearSystem, of_descending


def is_system(value: Any) -> bool:
    """Tell whether a value is one of them."""
    signal = sys.modules.get("scipy.signal")
    return signal is not None and isinstance(value, (signal.lti, signal.dlti))


def taken_apart(system: Any) -> LinearSystem:
    """Return the parts of a system. A transfer function has one input, and one denominator."""
    found = LinearSystem(type(system).__name__, is_sampled=bool(system.dt))
    if hasattr(system, "A"):
        return found._replace(states=(system.A, system.B, system.C, system.D))
    if hasattr(system, "den"):
        rows = [[of_descending(top, system.den)] for top in np.atleast_2d(system.num)]
        return found._replace(entries=rows)
    return found
