"""Warnings, grouped by kind and counted."""

_EXAMPLES = 3
_LONGEST_EXAMPLE = 40


class Notes:
    """What was repaired, guessed or skipped while reading one file.

    >>> notes = Notes()
    >>> notes.count("Unclosed rings, closed", "Hall")
    >>> notes.count("Unclosed rings, closed", "Hall")
    >>> notes.lines()
    ['Unclosed rings, closed: 2 (Hall).']
    """

    def __init__(self) -> None:
        self._statements: list[str] = []
        self._places: dict[str, list[str]] = {}

    def say(self, statement: str) -> None:
        """Note something about the whole file."""
        self._statements.append(statement)

    def count(self, what: str, place: str) -> None:
        """Note one more case of `what`, in the feature named `place`."""
        self._places.setdefault(what, []).append(place)

    def lines(self) -> list[str]:
        """Return one line a kind, with the first few places where it was met."""
        lines = list(self._statements)
        for what, places in self._places.items():
            distinct = list(dict.fromkeys(places))
            shown = [place[:_LONGEST_EXAMPLE] for place in distinct[:_EXAMPLES]]
            more = ", ..." if len(distinct) > _EXAMPLES else ""
            lines.append(f"{what}: {len(places)} ({', '.join(shown)}{more}).")
        return lines
