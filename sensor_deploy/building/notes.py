"""What a reader repaired, guessed or skipped, added up so that each kind is told once."""

from collections.abc import Iterable

_EXAMPLES = 3
_LONGEST_PLACE = 40
_LEAST_AREA = 0.05


class Notes:
    """A tally of warnings. Kinds are told in the given `order`, and then as they were met.

    >>> notes = Notes()
    >>> notes.count("Unclosed rings, closed", "Hall")
    >>> notes.count("Unclosed rings, closed", "Hall")
    >>> notes.add("Balconies were left out ({count}, {area:.1f} m2).", area=4.5)
    >>> notes.warnings()
    ['Unclosed rings, closed: 2 (Hall).', 'Balconies were left out (1, 4.5 m2).']
    """

    def __init__(self, order: Iterable[str] = ()) -> None:
        self._statements: list[str] = []
        self._cases: dict[str, list[tuple[int, float, str]]] = {kind: [] for kind in order}

    def say(self, statement: str) -> None:
        """Note something about the whole file."""
        self._statements.append(statement)

    def add(self, template: str, *, count: int = 1, area: float = 0.0, name: str = "") -> None:
        """Note `count` more cases of a kind.

        The template may use their `count` and `area`, and the first few `names`, which are quoted,
        or `places`, which are not.
        """
        if count:
            self._cases.setdefault(template, []).append((count, area, name))

    def count(self, what: str, place: str) -> None:
        """Note one more case of `what`, in the feature named `place`."""
        literal = what.replace("{", "{{").replace("}", "}}")
        self.add(literal + ": {count} ({places}).", name=place)

    def warnings(self) -> list[str]:
        """Return the statements, and one sentence for each kind that occurred."""
        sentences = list(self._statements)
        for template, cases in self._cases.items():
            area = sum(area for _, area, _ in cases)
            if not cases or ("{area" in template and area < _LEAST_AREA):
                continue
            names = list(dict.fromkeys(name for _, _, name in cases))
            more = ", ..." if len(names) > _EXAMPLES else ""
            sentences.append(
                template.format(
                    count=sum(count for count, _, _ in cases),
                    area=area,
                    names=", ".join(map(repr, names[:_EXAMPLES])) + more,
                    places=", ".join(name[:_LONGEST_PLACE] for name in names[:_EXAMPLES]) + more,
                )
            )
        return sentences
