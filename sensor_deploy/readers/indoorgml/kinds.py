"""What each cell is: by its label where its size agrees, else by its shape and place."""

from dataclasses import replace

import numpy as np
import shapely

from ...building.model import HEADROOM, Role
from ...building.notes import Notes
from ...building.plan_geometry import middle_of
from ...building.planes import polygons_of
from .cells import ROOMS, Cell, Neighbours
from .shells import STEP, with_columns, without_ledges

WIDEST_DOOR = 3.5
THICKEST_WALL = 0.6
_NARROWEST_DOOR = 0.5
_NARROWEST_ROOM = 0.45
_DEEPEST_DOORWAY = 3.0
_STAIR_SLOPE = 20
_LARGEST_FIXTURE = 30.0
_LARGEST_UNLABELLED_COLUMN = 1.5
_GUESSES = {
    "door": "Unlabelled cells shaped like a doorway, taken as doors",
    "window": "Unlabelled thin cells above the floor, taken as windows",
    "hatch": "Unlabelled low cells between two storeys, taken as openings in the floor",
    "wall": "Unlabelled cells too narrow to stand in, taken as walls",
    "stairs": "Unlabelled cells with a steep floor, taken as stairs",
    "obstacle": "Unlabelled small or low cells inside a room, taken as obstacles",
}


def classify_cells(cells: list[Cell], notes: Notes) -> None:
    """Set each cell's kind."""
    for cell in cells:
        cell.kind = _labelled_kind(cell)
    rooms = Neighbours([cell for cell in cells if cell.kind in ROOMS and not _is_thin(cell)])
    for cell in cells:
        if cell.kind == "obstacle":
            if _is_structure(cell, rooms):
                cell.kind = "wall"
            if "solid" not in cell.feature.label.meanings:
                notes.count("Cells named as columns or furniture, taken as obstacles", cell.name)
        elif cell.kind == "room" and not cell.feature.label.first_of(*ROOMS):
            cell.kind = _guessed_kind(cell, rooms)
            if cell.kind != "room":
                notes.count(_GUESSES[cell.kind], cell.name)


def assign_roles(cell: Cell, doors_open: bool, notes: Notes) -> None:
    """Give a cell's faces the roles that follow from its kind."""
    if cell.kind in ROOMS:
        if not cell.floors:
            notes.count("Rooms whose shell has no floor, kept as walls only", cell.name)
        cell.faces = with_columns(without_ledges(cell.faces, cell.name, notes))
    elif cell.kind == "obstacle":
        cell.faces = [face.fixed_as(Role.OBSTACLE) for face in cell.faces]
    elif cell.kind == "wall":
        cell.faces = [face.fixed_as(Role.WALL) if face.lying else face for face in cell.faces]
    elif cell.kind == "door" and doors_open:
        cell.faces = [replace(face, mountable=False) for face in cell.faces]
    else:
        sides = [face for face in cell.faces if cell.kind != "hatch" or not face.lying]
        cell.faces = [face.fixed_as(Role.WALL) for face in sides]


def _thickness(cell: Cell) -> float:
    """Return the width of the strip with the plan's area and outline, so that bends count."""
    quarter = cell.plan.length / 4
    return float(quarter - np.sqrt(max(quarter**2 - cell.plan.area, 0)))


def _is_thin(cell: Cell) -> bool:
    return _thickness(cell) <= THICKEST_WALL


def _labelled_kind(cell: Cell) -> str:
    label = cell.feature.label
    if "solid" in label.meanings:
        return label.first_of("wall", "window") or "obstacle"
    opening = label.first_of("door", "window")
    room = label.first_of("hall", "corridor", "stairs") or label.first_of("room")
    # "Door to the hall" is a door and "Window Hall" is a hall, which only their sizes tell.
    if opening and _thickness(cell) <= (2 * THICKEST_WALL if room else _DEEPEST_DOORWAY):
        return opening
    if room:
        return room
    if "wall" in label.meanings and _thickness(cell) <= 2 * THICKEST_WALL:
        return "wall"
    if "fixture" in label.meanings and cell.plan.area <= _LARGEST_FIXTURE:
        return "obstacle"
    return "room"


def _stands_in_room(cell: Cell, rooms: Neighbours, share: float) -> bool:
    """Return whether a share of a cell is in a larger room, perhaps in a hole of its floor."""
    for room in rooms.near(cell.box):
        if room.plan.area > 4 * cell.plan.area and (
            min(cell.top, room.top) - max(cell.bottom, room.bottom) > 0.01
        ):
            outlines = shapely.polygons(shapely.get_exterior_ring(polygons_of(room.plan)))
            inside = shapely.area(shapely.intersection(outlines, cell.plan)).sum()
            if inside > share * cell.plan.area:
                return True
    return False


def _is_structure(cell: Cell, rooms: Neighbours) -> bool:
    """Tell walls and slabs from obstacles, whose clearance would forbid every mount on them."""
    slender = _is_thin(cell) or cell.top - cell.bottom <= THICKEST_WALL
    return slender and not _stands_in_room(cell, rooms, 0.5)


def _guessed_kind(cell: Cell, rooms: Neighbours) -> str:
    height, area = cell.top - cell.bottom, cell.plan.area
    if cell.slope >= _STAIR_SLOPE:
        return "stairs"
    if not area or (
        height >= HEADROOM and area > _LARGEST_UNLABELLED_COLUMN and not _is_thin(cell)
    ):
        return "room"
    if height <= THICKEST_WALL and not cell.extruded and _joins_storeys(cell, rooms):
        return "hatch"
    if _stands_in_room(cell, rooms, 0.9):
        return "room" if cell.feature.crossed and height >= HEADROOM else "obstacle"
    xy = middle_of(cell.plan)
    beside = [
        room
        for room in rooms.near(cell.box, STEP)
        if room.bottom < (cell.bottom + cell.top) / 2 < room.top
        and room.plan.distance(cell.plan) <= STEP
    ]
    if not beside or not _is_thin(cell):
        return "room"
    depth, width = np.hypot(*cell.sides.T)
    if not cell.extruded and all(cell.bottom > room.floor_at(xy) + STEP for room in beside):
        return "window"
    lintel = not cell.extruded and all(cell.top < room.top - 0.1 for room in beside)
    door_sized = _NARROWEST_DOOR <= width <= WIDEST_DOOR
    if depth <= THICKEST_WALL and (
        (lintel and height >= HEADROOM and width >= _NARROWEST_DOOR)
        or (door_sized and (cell.feature.crossed or _is_set_in_wall(cell, beside)))
    ):
        return "door"
    return "wall" if _thickness(cell) <= _NARROWEST_ROOM else "room"


def _is_set_in_wall(cell: Cell, beside: list[Cell]) -> bool:
    """Return whether a thin cell has a room at each long side, and none at either end."""
    centre = shapely.get_coordinates(cell.plan.centroid)[0]
    plans = [room.plan for room in beside]
    found = [
        shapely.contains_xy(plans, *(centre + sign * side * (0.5 + 0.1 / np.hypot(*side)))).any()
        for side in cell.sides
        for sign in (1, -1)
    ]
    return found == [True, True, False, False]


def _joins_storeys(cell: Cell, rooms: Neighbours) -> bool:
    covering = [
        room
        for room, area in rooms.overlapping(cell, cell.bottom - 0.02, cell.top + 0.02)
        if area > cell.plan.area / 2
    ]
    return any(abs(room.top - cell.bottom) < 0.02 for room in covering) and any(
        abs(room.bottom - cell.top) < 0.02 for room in covering
    )
