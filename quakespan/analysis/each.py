"""How an analysis lets its caller share the parts of a long job among threads."""

from collections.abc import Callable, Iterable
from typing import Any

# Applies a function to each item, and gives the results in the items' order: `map` itself, or `Work.each`.
Each = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


def slices(count: int, size: int) -> list[slice]:
    """`count` rows, in runs of `size`."""
    return [slice(start, start + size) for start in range(0, count, size)]
