"""Openings cut into the cells' faces."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from ...arrays import Floats
from ...building.model import Role
from ...building.notes import Notes
from ...building.plan_geometry import NEEDLE, grow, middle_of
from ...building.planes import polygonal
from .cells import ROOMS, Cell, Neighbours
from .faces import Face
from .kinds import WIDEST_DOOR
from .openings import Opening
from .shells import STEP, of_role

_SLIVER = 0.03
"""Metres of wall, left beside or under a door drawn a little too small, that are removed."""
_DOORWAY_MARGIN = 0.25


class Cuts:
    """Outlines to remove from faces, and outlines to keep free of mounts.

    They are gathered first and applied together, because several openings may meet one face.
    """

    def __init__(self, cells: list[Cell], doors_open: bool, notes: Notes) -> None:
        self._cells = cells
        self._rooms = Neighbours([cell for cell in cells if cell.kind in ROOMS])
        self._doors_open = doors_open
        self._notes = notes
        self._holes: dict[Face, list[shapely.Geometry]] = defaultdict(list)
        self._bare: dict[Face, list[shapely.Geometry]] = defaultdict(list)

    def add_opening(self, opening: Opening) -> None:
        """Cut an open door out of its walls; a shut door or a window stays, and carries nothing."""
        portal = opening.portal
        is_open = opening.kind == "passage" or (opening.kind == "door" and self._doors_open)
        if not opening.sides:
            self._add_loose(opening, is_open)
        if opening.kind == "wall":
            return
        for side in opening.sides:
            if is_open and side.cell.kind == "window":
                continue
            for face in side.faces:
                (self._holes if is_open else self._bare)[face].append(portal.on(face))
            if opening.kind == "door" and portal.width <= WIDEST_DOOR:
                self._clear_ceiling(side.cell, opening)
        if is_open and opening.cell:
            for face in opening.cell.faces:
                if not face.lying and abs(face.normal[:2] @ portal.across) > 0.7:
                    self._holes[face].append(face.shape)
        elif not is_open and opening.sides and not opening.cell:
            self._fill_gap(opening)

    def add_hatch(self, plan: shapely.Geometry, box: Floats) -> None:
        """Cut an opening out of the floors and ceilings at its height."""
        xy = middle_of(plan)
        for room in self._rooms.near(box, STEP):
            for face in room.faces:
                if face.lying and box[0, 2] - STEP <= face.height_at(xy) <= box[1, 2] + STEP:
                    self._holes[face].append(plan)

    def apply(self) -> None:
        """Replace the cells' faces with what is left of them."""
        for cell in self._cells:
            cell.faces = [part for face in cell.faces for part in self._parts(face)]

    def _add_loose(self, opening: Opening, is_open: bool) -> None:
        """A boundary on no wall of any cell stands free in its room, if it is solid."""
        portal = opening.portal
        if opening.kind == "door":
            self._notes.count("Doors that lie in no wall, so open nothing", opening.name)
        if is_open or opening.cell:
            return
        face = replace(portal.as_face(), mountable=opening.kind == "wall")
        for room in self._rooms.near(np.array([[*portal.ends.mean(axis=0), portal.waist]] * 2))[:1]:
            room.faces = [*room.faces, face]

    def _fill_gap(self, opening: Opening) -> None:
        """Where a shell leaves a hole for its window or shut door, the boundary must close it."""
        side = opening.sides[0]
        pane = opening.portal.as_face()
        gap = pane.shape
        for face in side.faces:
            gap = gap.difference(
                shapely.transform(face.shape, lambda uv, f=face: opening.portal.locate(f.lift(uv)))
            )
        if gap.area > pane.shape.area / 2:
            side.cell.faces = [*side.cell.faces, pane.fixed_as(Role.WALL)]

    def _clear_ceiling(self, cell: Cell, opening: Opening) -> None:
        """Without a lintel, the ceiling would offer a mount right in the doorway."""
        portal = opening.portal
        for ceiling in of_role(cell.faces, Role.CEILING):
            if ceiling.mountable and ceiling.box[0, 2] <= portal.top + 0.1:
                margin = portal.depth + _DOORWAY_MARGIN
                doorway = shapely.LineString(portal.ends).buffer(margin, cap_style="flat")
                self._bare[ceiling].append(doorway)

    def _parts(self, face: Face) -> list[Face]:
        if face not in self._holes and face not in self._bare:
            return [face]
        shape = face.shape
        if face in self._holes:
            shape = _without_slivers(shape.difference(shapely.union_all(self._holes[face])))
        if face not in self._bare or not face.mountable:
            return face.with_shape(shape)
        free = _without_slivers(shape.difference(shapely.union_all(self._bare[face])))
        bare = face.fixed_as(face.role).with_shape(shape.difference(free, grid_size=1e-7))
        return face.with_shape(free) + bare


def _without_slivers(shape: shapely.Geometry) -> shapely.Geometry:
    if shape.is_empty:
        return shape
    # The core is grown a hair larger than the shape, which so keeps its own corners.
    kept = shape.intersection(grow(grow(shape, -_SLIVER / 2, NEEDLE), _SLIVER / 2 + 1e-6, NEEDLE))
    # Shrinking can fail on a tangled outline, and must never cost a whole wall.
    only_slivers_lost = shape.area - kept.area <= _SLIVER * shape.length / 2
    return polygonal(kept if only_slivers_lost else shape)
