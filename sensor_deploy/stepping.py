"""Long work is a generator that yields often, so that its caller can stay responsive."""

from collections.abc import Generator
from typing import Any, TypeVar

T = TypeVar("T")

Work = Generator[None, None, T]
"""Yields nothing in particular, and returns its result."""


def finish(work: Generator[Any, None, T]) -> T:
    """Run stepped work to its end and return its result."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        result: T = end.value
        return result
