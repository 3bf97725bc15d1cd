"""A progress bar for long loops: on a terminal only, and only after two seconds."""

import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")

QUIET_SECONDS = 2.0


def track(items: Iterable[Item], description: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, with a progress bar on standard error if that takes long.

    Parameters
    ----------
    items : iterable
    description : str
        The label of the bar.
    total : int, optional
        The number of items, where `items` has no length.
    """
    remaining = iter(items)
    if sys.stderr is None or not sys.stderr.isatty():
        yield from remaining
        return
    # Making a bar costs more than most loops take, so none is made before it is due.
    due = monotonic() + QUIET_SECONDS
    for done, item in enumerate(remaining, start=1):
        yield item
        if monotonic() >= due:
            from tqdm import tqdm

            if total is None and hasattr(items, "__len__"):
                total = items.__len__()
            yield from tqdm(remaining, description, total=total, initial=done, leave=False)
            return
