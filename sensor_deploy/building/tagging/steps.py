"""Work that is done in short steps, so that an interface can draw between them."""

import time
from collections.abc import Generator
from typing import TypeVar

Result = TypeVar("Result")
Steps = Generator[None, None, Result]

_STEP_SECONDS = 0.03


def finish(steps: Steps[Result]) -> Result:
    """Take all the steps and return their result."""
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value


def paced(steps: Steps[Result]) -> Steps[Result]:
    """Join steps that are too short to be worth a redraw each."""
    started = time.perf_counter()
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value
        if time.perf_counter() - started > _STEP_SECONDS:
            yield
            started = time.perf_counter()
