"""How long computations report on themselves without printing."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")

Progress = Callable[[str, int, int], None]
"""Called with the name of a step, the units done and the units in all."""


def silent(step: str, done: int, total: int) -> None:
    """The progress callback that shows nothing."""


def reported(items: Collection[_Item], step: str, progress: Progress) -> Iterator[_Item]:
    """Yield the items, each of which is a unit of the step."""
    for done, item in enumerate(items):
        progress(step, done, len(items))
        yield item
    progress(step, len(items), len(items))
