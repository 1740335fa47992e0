"""Cells in metres, as faces with roles."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from ...arrays import Floats
from ...building.model import Role
from ...building.notes import Notes
from ...building.planes import polygons_of
from .boxes import BoxIndex
from .faces import Face, make_faces
from .features import Feature
from .shells import of_role, plan_of, shell_faces

ROOMS = ("room", "hall", "corridor", "stairs")
GENTLE_SLOPE = 5
"""Degrees up to which a floor is a tilted storey, not a way between two."""


@dataclass(eq=False)
class Cell:
    """A cell. Its measures are those that it was made with, whatever is cut from it later."""

    feature: Feature
    faces: list[Face]
    extruded: bool = False
    kind: str = "room"
    """One of `ROOMS`, or "door", "window", "hatch", "wall" or "obstacle"."""
    floors: list[Face] = field(init=False)
    box: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.floors = of_role(self.faces, Role.FLOOR)
        points = np.concatenate([face.points for face in self.faces])
        self.box = np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def name(self) -> str:
        return self.feature.label.name

    @property
    def bottom(self) -> float:
        return float(self.box[0, 2])

    @property
    def top(self) -> float:
        return float(self.box[1, 2])

    @cached_property
    def plan(self) -> shapely.Geometry:
        """The floor seen from above; without a floor, the outline of the other faces."""
        if self.floors:
            return plan_of(self.floors)
        corners = np.concatenate([face.points[:, :2] for face in self.faces])
        return shapely.multipoints(corners).convex_hull

    @cached_property
    def _main_floor(self) -> Face | None:
        return max(self.floors, key=lambda floor: floor.shape.area, default=None)

    @cached_property
    def level(self) -> float:
        """The height of the main floor."""
        return float(self._main_floor.box[:, 2].mean()) if self._main_floor else self.bottom

    @property
    def slope(self) -> float:
        """The main floor's slope in degrees."""
        return (
            math.degrees(math.acos(min(self._main_floor.normal[2], 1))) if self._main_floor else 0
        )

    @cached_property
    def sides(self) -> Floats:
        """The short and the long side of the smallest rectangle round the plan, as vectors."""
        corners = shapely.get_coordinates(shapely.oriented_envelope(self.plan))
        sides = np.diff(corners[:3], axis=0) if len(corners) > 3 else np.zeros((2, 2))
        return sides[np.argsort(np.hypot(*sides.T))]

    def floor_at(self, xy: Floats) -> float:
        """Return the height of the floor that is nearest in plan."""
        if len(self.floors) < 2:
            return self.floors[0].height_at(xy) if self.floors else self.bottom
        distances = shapely.distance([floor.shape for floor in self.floors], shapely.Point(xy))
        return self.floors[distances.argmin()].height_at(xy)

    def raised(self, height: float) -> "Cell":
        """Return the cell moved straight up."""
        return replace(self, faces=[face.raised(height) for face in self.faces])

    def extruded_by(self, height: float) -> "Cell":
        """Return the cell's floor with new walls and a ceiling, `height` above it."""
        ceilings = [replace(floor.raised(height), role=Role.CEILING) for floor in self.floors]
        level = np.ptp([floor.box[:, 2] for floor in self.floors]) < 1e-6
        outline = self.plan.simplify(1e-4) if level else self.plan
        up = np.array([0, 0, height])
        quads = []
        for ring in shapely.get_rings(polygons_of(outline)):
            corners = shapely.get_coordinates(ring)
            feet = [np.array([*xy, self.bottom if level else self.floor_at(xy)]) for xy in corners]
            quads += [[np.array([a, b, b + up, a + up])] for a, b in pairwise(feet)]
        walls = make_faces(quads, self.name, Notes())
        return replace(self, faces=self.floors + walls + ceilings, extruded=True)

    def lowered_to(self, top: float) -> "Cell":
        """Return the cell with its walls cut off, and its ceilings brought down, at `top`."""
        faces = []
        for face in self.faces:
            if face.box[1, 2] <= top:
                faces.append(face)
            elif face.lying:
                faces.append(face.raised(min(0, top - face.box[0, 2])))
            else:
                left, low, right, _ = face.shape.bounds
                high = (top - face.origin[2]) / face.axes[1, 2]
                kept = shapely.box(left - 1, min(low, high) - 1, right + 1, high)
                faces += face.with_shape(face.shape.intersection(kept))
        return replace(self, faces=faces or self.faces)


class Neighbours:
    """Cells, indexed by where they are."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._cells = list(cells)
        self._index = BoxIndex([cell.box for cell in cells])

    def near(self, box: Floats, margin: float = 0.0) -> list[Cell]:
        """Return the cells whose boxes come within `margin` of `box`."""
        return [self._cells[index] for index in self._index.near(box, margin)]

    def overlapping(self, cell: Cell, low: float, high: float) -> Iterator[tuple[Cell, float]]:
        """Yield the others that share plan area with a cell between two heights, and that area."""
        box = np.column_stack([cell.box[:, :2] + [[1e-3], [-1e-3]], (low, high)])
        for other in self.near(box) if low <= high else ():
            if other is not cell and (area := cell.plan.intersection(other.plan).area) > 1e-4:
                yield other, area


def make_cells(features: list[Feature], notes: Notes) -> list[Cell]:
    """Return a cell for each feature that has any area."""
    cells = []
    for feature in features:
        if faces := shell_faces(feature.shape, feature.label.name, notes):
            cells.append(Cell(feature, faces))
        else:
            notes.count("Cells collapsed to a line or a point, skipped", feature.label.name)
    return cells
