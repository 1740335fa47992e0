"""The warnings that the package logs, collected for the command line or an operator to show."""

import logging
from collections.abc import Iterable
from typing import Self


class Collector(logging.Handler):
    """Keeps each warning once, in order."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def add(self, messages: Iterable[str]) -> None:
        """Add the messages that are new."""
        self.messages = list(dict.fromkeys([*self.messages, *messages]))

    def emit(self, record: logging.LogRecord) -> None:
        self.add([record.getMessage()])

    def __enter__(self) -> Self:
        logging.getLogger(__package__).addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        logging.getLogger(__package__).removeHandler(self)
