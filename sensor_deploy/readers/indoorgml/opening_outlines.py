"""Portals, the outlines of doors and windows, and the walls in which they lie."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ...arrays import Floats, dot
from .boxes import BoxIndex
from .cells import Cell
from .faces import Face

REACH = 0.4
"""Metres by which a door may miss its wall, as when it is drawn on one side of a thick one."""
_PARALLEL = 0.9
_SAME_WALL = 0.05
_LEAST_OVERLAP = 0.02


@dataclass(frozen=True, eq=False)
class Portal:
    """An upright outline, in (distance along `direction` from `start`, height)."""

    start: Floats
    direction: Floats
    outline: shapely.Geometry
    """A level line, where the file gives no height."""
    depth: float = 0.0
    """How far the portal extends to either side of its plane."""

    @classmethod
    def around(cls, points: Floats, direction: Floats) -> "Portal":
        """Return the portal that holds the points, as wide as they are along `direction`."""
        direction = direction / np.hypot(*direction)
        across = np.array([-direction[1], direction[0]])
        sides = points[:, :2] @ across
        outline = shapely.multipoints(np.column_stack([points[:, :2] @ direction, points[:, 2]]))
        start = across * (sides.min() + sides.max()) / 2
        return cls(start, direction, outline.convex_hull, float(np.ptp(sides)) / 2)

    @classmethod
    def of_face(cls, face: Face) -> "Portal":
        """Return the portal with the outline of a steep face."""
        portal = cls.around(face.points, face.axes[0, :2])
        outline = shapely.transform(face.shape, lambda uv: portal.locate(face.lift(uv)))
        return replace(portal, outline=outline)

    @cached_property
    def _bounds(self) -> tuple[float, float, float, float]:
        return self.outline.bounds

    @property
    def across(self) -> Floats:
        return np.array([-self.direction[1], self.direction[0]])

    @property
    def span(self) -> tuple[float, float]:
        return self._bounds[0], self._bounds[2]

    @property
    def width(self) -> float:
        return self._bounds[2] - self._bounds[0]

    @property
    def bottom(self) -> float:
        return self._bounds[1]

    @property
    def top(self) -> float:
        return self._bounds[3]

    @property
    def waist(self) -> float:
        """A height that is in the portal's own storey, however wrong its top may be."""
        height = self.top - self.bottom
        return self.bottom + (min(height / 2, 1.0) if height > 0.1 else 0.5)

    @property
    def ends(self) -> Floats:
        """The two ends in plan."""
        return self.start + np.outer(self.span, self.direction)

    def locate(self, points: Floats) -> Floats:
        """Return points in the coordinates of the outline."""
        return np.column_stack([(points[:, :2] - self.start) @ self.direction, points[:, 2]])

    def between(self, bottom: float, top: float) -> "Portal":
        """Return a rectangular portal of the same width."""
        return replace(self, outline=shapely.box(self.span[0], bottom, self.span[1], top))

    def on(self, wall: Face) -> shapely.Geometry:
        """Return the outline, carried straight across onto a wall, in the wall's coordinates."""
        origin = self.locate(wall.origin[None])[0]
        inverse = np.linalg.inv(self.locate(wall.origin + wall.axes) - origin)
        return shapely.transform(self.outline, lambda flat: (flat - origin) @ inverse)

    def as_face(self) -> Face:
        """Return the outline as a wall."""
        axes = np.array([[*self.direction, 0], [0, 0, 1]])
        return Face(np.array([*self.across, 0]), np.array([*self.start, 0]), axes, self.outline)


@dataclass(frozen=True)
class Side:
    """A cell that a portal opens into, its faces there, and the width that they share."""

    cell: Cell
    faces: list[Face]
    distance: float
    width: float


class Walls:
    """The walls of all cells, indexed by where they are."""

    def __init__(self, cells: list[Cell]) -> None:
        self._walls = [
            (cell, face)
            for cell in cells
            for face in cell.faces
            if not face.lying and cell.kind != "obstacle"
        ]
        self._index = BoxIndex([face.box for _, face in self._walls])
        self._normals = np.array([face.normal for _, face in self._walls]).reshape(-1, 3)

    def sides_of(self, portal: Portal, own: Cell | None = None) -> list[Side]:
        """Return the nearest cell on each side of a portal, and any solid wall between them."""
        sides, width = [], 0.0
        for side in sorted(self.facing(portal, REACH), key=lambda side: side.distance):
            if side.cell is own or not side.cell.bottom <= portal.waist <= side.cell.top:
                continue
            if side.cell.kind == "wall":
                sides.append(side)
            elif width < 1.5 * portal.width or side.distance <= portal.depth + _SAME_WALL:
                sides.append(side)
                width += side.width
        return sides

    def facing(self, portal: Portal, reach: float) -> list[Side]:
        """Return each cell's nearest faces that are parallel to a portal and within reach."""
        ends = portal.ends
        low, high = portal.bottom, max(portal.top, portal.waist)
        margin = np.abs(portal.across) * (portal.depth + reach)
        box = np.array([[*ends.min(axis=0) - margin, low], [*ends.max(axis=0) + margin, high]])
        near = np.array(self._index.near(box), dtype=int)
        found: dict[Cell, list[tuple[float, float, Face]]] = {}
        for index in near[np.abs(dot(self._normals[near, :2], portal.across)) > _PARALLEL]:
            cell, face = self._walls[index]
            if min(face.box[1, 2], high) - max(face.box[0, 2], low) < _LEAST_OVERLAP:
                continue
            along = face.points[:, :2] @ portal.direction
            left, right = max(along.min(), portal.span[0]), min(along.max(), portal.span[1])
            middle = np.array([*portal.start + portal.direction * (left + right) / 2, portal.waist])
            distance = abs(float((middle - face.origin) @ face.normal))
            if right - left >= _LEAST_OVERLAP and distance <= portal.depth + reach:
                found.setdefault(cell, []).append((distance, right - left, face))
        sides = []
        for cell, hits in found.items():
            nearest = min(distance for distance, _, _ in hits)
            if cell.kind not in ("wall", "door"):
                # A broad face counts even behind a sliver, as where the wall has a small jog.
                nearest = min(
                    (d for d, width, _ in hits if width > portal.width / 4), default=nearest
                )
                hits = [hit for hit in hits if hit[0] <= max(nearest, portal.depth) + _SAME_WALL]
            width = min(portal.width, sum(width for _, width, _ in hits))
            sides.append(Side(cell, [face for _, _, face in hits], nearest, width))
        return sides
