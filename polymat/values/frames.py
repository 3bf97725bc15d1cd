"""Notices data frames whose labels show that their rows are not in the same order."""

from collections.abc import Sequence
from typing import Any

from polymat._support.notes import note, warn


@note
def labels_in_other_orders() -> str:
    """The axes of data frames have one set of labels, in several orders."""
    return (
        "the data frames have the same labels in different orders, and their entries "
        "were taken by position: align them with reindex(index=..., columns=...)"
    )


def warn_of_label_order(coefficients: Sequence[Any]) -> None:
    """Warn if two axes of the coefficients have the same labels in different orders."""
    orders: dict[frozenset[Any], list[Any]] = {}
    for frame in coefficients:
        for axis in frame.axes if hasattr(frame, "iloc") else ():
            labels = list(axis)
            if orders.setdefault(frozenset(labels), labels) != labels:
                warn(labels_in_other_orders())
                return
