"""Showing that long work is under way."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
PATIENCE = 2.0  # seconds before a bar appears


@contextmanager
def progress(what: str, total: float) -> Iterator[Callable[[float], object]]:
    """A bar on standard error. Call what it gives with each amount of work that is done."""
    from tqdm import tqdm  # slow to import, and `gearlib rate` does without it

    layout = "{desc}: {percentage:3.0f} % |{bar}| {elapsed}, {remaining} to go"
    with tqdm(
        desc=what, total=total, delay=PATIENCE, leave=False, bar_format=layout, file=sys.stderr
    ) as bar:
        yield bar.update


@contextmanager
def counter(what: str, things: str) -> Iterator[Callable[[float], object]]:
    """The same for work of unknown length, and only on a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda amount: None
        return
    from tqdm import tqdm

    layout = f"{what}: {{n:,}} {things} in {{elapsed}}"
    with tqdm(delay=PATIENCE, leave=False, bar_format=layout, file=sys.stderr) as bar:
        yield bar.update


def counted(items: Iterable[Item], things: str) -> Iterator[Item]:
    """The items, with a counter while they are worked through."""
    with counter("Working", things) as done:
        for item in items:
            yield item
            done(1)
