"""Metres or feet, for people. Everything that is computed or stored is metric."""

import re
from dataclasses import dataclass

_NUMBER = r"-?\d[\d,]*(?:\.\d+)?"
_MEASURE = re.compile(
    rf"""(?P<quoted>(?<!\w)(?:'[^']*'|"[^"]*"))
    |(?<![\w.])(?P<numbers>{_NUMBER}(?:\ (?:x|to|by)\ {_NUMBER})*)\ (?P<unit>px/m|m2|m²|m)(?![\w/])
    |\b(?P<axis>[xyz])\ (?P<place>-?\d+\.\d+)(?!\ (?:x|m)\b)""",
    re.VERBOSE,
)
_POWERS = {"m": 1, "m2": 2, "m²": 2, "px/m": -1}


@dataclass(frozen=True)
class Units:
    """A unit of length."""

    name: str
    symbol: str
    metres: float

    def length(self, metres: float) -> float:
        """Return a length in these units."""
        return metres / self.metres

    def area(self, square_metres: float) -> float:
        """Return an area in these units."""
        return square_metres / self.metres**2

    def surface(self, square_metres: float, digits: int = 0) -> str:
        """Return an area with its unit."""
        return f"{self.area(square_metres):,.{digits}f} {self.symbol}²"

    def told(self, sentence: str) -> str:
        """Return one of the package's sentences in these units. Names in quotes stay as they are.

        Warnings and notes are stored as metric text, and so are converted only as they are shown.

        >>> FEET.told("'Hall 5 m' is 3.0 x 10 m at x 1.0, y 2.0: 99.9 m2, seen at 250 px/m.")
        "'Hall 5 m' is 9.8 x 32.8 ft at x 3.3, y 6.6: 1,075 ft2, seen at 76.2 px/ft."
        """
        return sentence if self.metres == 1 else _MEASURE.sub(self._converted, sentence)

    def heading(self, title: str) -> str:
        """Return a column's title, such as "Floor, m²" or "X (m)", in these units."""
        return re.sub(r"\bm(?=[2²]?\)?$)", self.symbol, title)

    def _converted(self, match: re.Match[str]) -> str:
        if match["quoted"]:
            return match[0]
        if match["axis"]:
            return f"{match['axis']} {self.length(float(match['place'])):.1f}"
        factor = self.metres ** -_POWERS[match["unit"]]
        numbers = re.sub(_NUMBER, lambda number: _scaled(number[0], factor), match["numbers"])
        return f"{numbers} {match['unit'].replace('m', self.symbol)}"


def _scaled(number: str, factor: float) -> str:
    value, digits = float(number.replace(",", "")) * factor, len(number.partition(".")[2])
    # An area was rounded already, and has ten times the figure in feet.
    digits = (
        digits - 1 if factor > 10 and abs(value) >= 10 else max(digits, int(0 < abs(value) < 100))
    )
    return f"{round(value, digits):,.{max(digits, 0)}f}"


METRES, FEET = Units("metres", "m", 1.0), Units("feet", "ft", 0.3048)
UNITS = {units.name: units for units in (METRES, FEET)}
