"""The colours and the layout that all pictures share."""

from typing import Any

import numpy as np

from polymat import import_extra
from polymat_stability.verified.rounding import Array

BLUE, RED, YELLOW, GREY = "#0072b2", "#d55e00", "#e6b800", "#666666"


def new_figure(width: float, height: float) -> Any:
    """Return an empty figure of this size in inches."""
    pyplot = import_extra("matplotlib.pyplot", "plot")
    return pyplot.figure(figsize=(width, height), layout="constrained")


def color_range(name: str, count: int, low: float, high: float) -> Array:
    """Return evenly spaced colours from a part of a colour map."""
    return import_extra("matplotlib", "plot").colormaps[name](np.linspace(low, high, count))
