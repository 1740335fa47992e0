"""Openings that a file implies without drawing them."""

from itertools import combinations

import numpy as np
import shapely

from ...building.model import HEADROOM
from ...building.notes import Notes
from .cells import ROOMS, Cell, Neighbours
from .features import Feature
from .kinds import THICKEST_WALL, WIDEST_DOOR
from .opening_outlines import Portal, Side, Walls
from .openings import Opening

_TOUCHING = 0.05
_SLOPPY_GAP = 0.2
"""Metres by which hand-drawn parts of one corridor miss each other."""
_CIRCULATION = {"corridor", "hall"}

Pair = tuple[Cell, Cell]


def implied_openings(
    connections: list[tuple[Feature, Feature]],
    cells: list[Cell],
    known: list[Opening],
    walls: Walls,
    notes: Notes,
) -> list[Opening]:
    """Open the contact between rooms that have no door drawn, where it cannot be a wall.

    Elsewhere the graph only says that there is a door somewhere, so the wall stays shut.
    """
    rooms = {cell.feature: cell for cell in cells if cell.kind in ROOMS}
    joined = [(rooms[a], rooms[b]) for a, b in connections if a in rooms and b in rooms]
    gaps = _gaps(list(rooms.values()))
    # Where most neighbours stand a wall apart, two that touch have no wall between them.
    thick_walls = sum(gap > _TOUCHING for gap in gaps.values()) > len(gaps) / 2
    touching = [
        (a, b)
        for (a, b), gap in gaps.items()
        if thick_walls and gap <= _TOUCHING and {a.kind, b.kind} <= _CIRCULATION
    ]
    doors_drawn = any(opening.kind == "door" for opening in known)
    settled = {
        frozenset(pair)
        for opening in known
        for pair in combinations((side.cell for side in opening.sides), 2)
    }

    openings = []
    for index, (a, b) in enumerate(joined + touching):
        if frozenset((a, b)) in settled or not _side_by_side(a, b):
            continue
        settled.add(frozenset((a, b)))
        name, in_graph = f"{a.name} to {b.name}", index < len(joined)
        one_way = {a.kind, b.kind} <= (_CIRCULATION if doors_drawn else {"corridor"})
        contacts = _contacts(a, b, walls, _SLOPPY_GAP if one_way and in_graph else _TOUCHING)
        if contacts and _is_door_shaped([portal for portal, _ in contacts], a, b):
            kind = "door"
        elif contacts and (thick_walls or one_way):
            kind = "passage"
        else:
            if in_graph:
                notes.count("Connections in the graph with no door drawn, left shut", name)
            continue
        notes.count(f"Contacts between connected rooms, taken as {kind}s", name)
        openings += [Opening(kind, name, portal, sides) for portal, sides in contacts]
    return openings


def _side_by_side(a: Cell, b: Cell) -> bool:
    return min(a.top, b.top) - max(a.bottom, b.bottom) > HEADROOM / 2


def _gaps(rooms: list[Cell]) -> dict[Pair, float]:
    """Return the distance between each two rooms that are at most a wall apart."""
    neighbours = Neighbours(rooms)
    order = {room: index for index, room in enumerate(rooms)}
    pairs = [
        (room, other)
        for room in rooms
        for other in neighbours.near(room.box, THICKEST_WALL)
        if order[room] < order[other] and _side_by_side(room, other)
    ]
    gaps = shapely.distance([a.plan for a, _ in pairs], [b.plan for _, b in pairs])
    return {pair: gap for pair, gap in zip(pairs, gaps, strict=True) if gap <= THICKEST_WALL}


def _contacts(a: Cell, b: Cell, walls: Walls, reach: float) -> list[tuple[Portal, list[Side]]]:
    contacts = []
    for face in a.faces:
        apart = (face.box[0] > b.box[1] + reach) | (face.box[1] < b.box[0] - reach)
        if face.lying or apart.any():
            continue
        sides = [side for side in walls.facing(Portal.of_face(face), reach) if side.cell is b]
        for other in sides[0].faces if sides else ():
            for part in face.with_shape(face.shape.intersection(Portal.of_face(other).on(face))):
                portal = Portal.of_face(part)
                both = [Side(a, [face], 0, portal.width), Side(b, [other], 0, portal.width)]
                contacts.append((portal, both))
    return contacts


def _is_door_shaped(portals: list[Portal], a: Cell, b: Cell) -> bool:
    ends = np.concatenate([portal.ends for portal in portals])
    bottom, top = min(p.bottom for p in portals), max(p.top for p in portals)
    narrow = np.hypot(*np.ptp(ends, axis=0)) <= WIDEST_DOOR
    return bool(narrow and top - bottom >= HEADROOM and top < min(a.top, b.top) - 0.1)
