"""Computations that steer a proof or guard its memory. No proof trusts them."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
