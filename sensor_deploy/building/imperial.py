"""Feet and inches, told from metres by the heights of rooms and doors.

A room 10 units high may be an office in feet or a hall in metres, so these units are only ever
suggested.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

_METRES = {"feet": 0.3048, "inches": 0.0254}
_DOOR_HEIGHTS = (1.85, 2.6)
_DOOR_WIDTHS = (0.7, 1.1)
_ROOM_HEIGHTS = (2.25, 4.5)
_NARROWEST_ROOM = 1.5
_HIGHEST_DOOR = 4.0
_HIGHEST_HALL = 16.0
_HALL_SPAN = 3
"""A hall is usually at least this many times as wide as it is high."""


@dataclass(frozen=True)
class Proportions:
    """A building's usual sizes in file units; zero where there is nothing to measure."""

    height: float
    span: float
    door_height: float = 0.0
    door_width: float = 0.0
    stacked: bool = False
    """Whether rooms of that height stand on each other, which halls seldom do."""


def imperial_unit(sizes: Proportions) -> tuple[str, float] | None:
    """Return "feet" or "inches" and the metres in one, if that is likelier than a metric unit.

    >>> imperial_unit(Proportions(height=10, span=90, door_height=7))
    ('feet', 0.3048)
    >>> imperial_unit(Proportions(height=10, span=20, door_height=2.1))
    """
    if has_metric_doors(sizes):
        return None
    return next(((name, unit) for name, unit in _METRES.items() if _fits(sizes, unit)), None)


def has_metric_doors(sizes: Proportions) -> bool:
    """Return whether the doors show that a unit is a metre, however high the rooms are."""
    return _DOOR_HEIGHTS[0] <= sizes.door_height <= _HIGHEST_DOOR


def doors_among(openings: Floats, unit: float) -> Floats:
    """Return the heights that suit a door, in a unit of so many metres."""
    return openings[(openings * unit >= _DOOR_HEIGHTS[0]) & (openings * unit <= _DOOR_HEIGHTS[1])]


def door_height(openings: Floats) -> float:
    """Return the usual height of the openings that are doors in some unit, or zero."""
    doors = max((doors_among(openings, unit) for unit in (1, 0.01, *_METRES.values())), key=np.sum)
    return float(np.median(doors)) if len(doors) else 0.0


def _fits(sizes: Proportions, unit: float) -> bool:
    def within(size: float, limits: tuple[float, float]) -> bool:
        return limits[0] <= size * unit <= limits[1]

    if sizes.span * unit < _NARROWEST_ROOM:
        return False
    if not sizes.height:
        return within(sizes.door_width, _DOOR_WIDTHS)
    if within(sizes.door_height, _DOOR_HEIGHTS) and sizes.door_height <= sizes.height:
        return True
    unlike_a_hall = sizes.stacked or sizes.span < _HALL_SPAN * sizes.height
    return within(sizes.height, _ROOM_HEIGHTS) and (unlike_a_hall or sizes.height > _HIGHEST_HALL)
