"""Doors as named things. A reader gives their outlines, and the floor tells which way is in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Point, as_point
from ..wording import numbered_repeats
from .rays import FaceIndex

_PROBES = (0.45, 0.8)
"""Metres from a door's face at which floor is looked for."""
_SILL = 0.5
_NARROWEST = 0.4


@dataclass(frozen=True)
class Door:
    """A door, in the building's coordinates."""

    name: str
    position: Point
    """The middle of its sill, on the inner face."""
    width: float
    inward: float
    """The way in, anticlockwise from +X. Between two spaces, that is into the smaller."""
    outer: bool
    """Whether the file says so, or else whether there is floor on one side only."""

    def moved(self, stretch: Floats, offset: Floats) -> "Door":
        """Return it scaled along each axis, alike in plan, and then shifted."""
        position = as_point(self.position * stretch + offset)
        return replace(self, position=position, width=self.width * float(stretch[0]))


@dataclass(frozen=True, eq=False)
class DoorOutline:
    """What a reader knows of a door."""

    name: str
    points: Floats
    """Any points that span it, (n, 3)."""
    along: Floats
    """Its unit direction in plan."""
    external: bool | None = None
    """Whether the file says that it leads outside."""


def place_doors(
    outlines: Sequence[DoorOutline], floor: Floats, room_sizes: Floats
) -> tuple[Door, ...]:
    """Return the doors that open onto floor. Each `floor` triangle has the size of its space."""
    if not outlines:
        return ()
    index = FaceIndex(floor)
    doors: list[Door] = []
    # Some exporters call no door external.
    trusted = any(outline.external for outline in outlines)
    for outline in outlines:
        door = _placed(outline if trusted else replace(outline, external=None), index, room_sizes)
        # Files often give a door once for each room, or its leaf and its frame apart.
        if door and not any(_is_same(door, other) for other in doors):
            doors.append(door)
    names = numbered_repeats(door.name or "Door" for door in doors)
    return tuple(replace(door, name=name) for door, name in zip(doors, names, strict=True))


def _placed(outline: DoorOutline, floor: FaceIndex, room_sizes: Floats) -> Door | None:
    plan = outline.points[:, :2] - outline.points[0, :2]
    along = outline.along
    axes = np.array([along, (-along[1], along[0])])
    low, high = (plan @ axes.T).min(axis=0), (plan @ axes.T).max(axis=0)
    width, depth = (high - low).tolist()
    if width < _NARROWEST:
        return None
    middle = np.append(outline.points[0, :2] + (low + high) / 2 @ axes, outline.points[:, 2].min())
    half = depth / 2
    sides = []
    for way in (np.append(axes[1], 0), np.append(-axes[1], 0)):
        _, faces, drops = floor.plumb(middle + np.outer(half + np.array(_PROBES), way))
        if (level := faces[np.abs(drops) <= _SILL]).size:
            sides.append((room_sizes[level].min(), way))
    if not sides:
        return None
    way = (max if outline.external else min)(sides, key=lambda side: side[0])[1]
    outer = len(sides) == 1 if outline.external is None else outline.external
    inward = round(math.degrees(math.atan2(way[1], way[0])), 6) % 360
    return Door(outline.name, as_point(middle + half * way), width, inward, outer)


def _is_same(one: Door, other: Door) -> bool:
    turn = (one.inward - other.inward + 90) % 180 - 90
    return abs(turn) < 10 and math.dist(one.position, other.position) < _NARROWEST
