"""Openings that only the navigation graph records."""

from itertools import combinations

import numpy as np

from .cells import HEADROOM, ROOMS, Cell, Neighbours
from .features import Feature
from .kinds import THICKEST_WALL, WIDEST_DOOR
from .notes import Notes
from .openings import Opening
from .portals import Portal, Side, Walls

_TOUCHING = 0.02
_CIRCULATION = ("corridor", "hall")


def graph_openings(
    connections: list[tuple[Feature, Feature]],
    cells: list[Cell],
    known: list[Opening],
    walls: Walls,
    notes: Notes,
) -> list[Opening]:
    """Open the contact between joined rooms that have no door, where it cannot be a wall.

    Elsewhere the graph only says that there is a door somewhere, so the wall stays shut.
    """
    rooms = {cell.feature: cell for cell in cells if cell.kind in ROOMS}
    settled = {
        frozenset(pair)
        for opening in known
        for pair in combinations((side.cell for side in opening.sides), 2)
    }
    pairs = []
    for first, second in connections:
        if first in rooms and second in rooms:
            a, b = pair = rooms[first], rooms[second]
            if frozenset(pair) not in settled and _side_by_side(a, b):
                settled.add(frozenset(pair))
                pairs.append(pair)
    thick_walls = bool(pairs) and _walls_have_thickness(list(rooms.values()))

    openings = []
    for a, b in pairs:
        name = f"{a.name} to {b.name}"
        contacts = _contacts(a, b, walls)
        if contacts and _is_door_shaped([portal for portal, _ in contacts], a, b):
            kind = "door"
        elif contacts and (thick_walls or (a.kind in _CIRCULATION and b.kind in _CIRCULATION)):
            kind = "passage"
        else:
            notes.count("Connections in the graph with no door drawn, left shut", name)
            continue
        notes.count(f"Connections in the graph where rooms touch, taken as {kind}s", name)
        openings += [Opening(kind, name, portal, sides) for portal, sides in contacts]
    return openings


def _side_by_side(a: Cell, b: Cell) -> bool:
    return min(a.top, b.top) - max(a.bottom, b.bottom) > HEADROOM / 2


def _walls_have_thickness(rooms: list[Cell]) -> bool:
    """Return whether most neighbours stand a wall apart, so that touching means no wall."""
    neighbours = Neighbours(rooms)
    gaps = np.array(
        [
            room.plan.distance(other.plan)
            for room in rooms
            for other in neighbours.near(room.box, THICKEST_WALL)
            if other is not room and _side_by_side(room, other)
        ]
    )
    gaps = gaps[gaps <= THICKEST_WALL]
    return bool((gaps > _TOUCHING).sum() > len(gaps) / 2)


def _contacts(a: Cell, b: Cell, walls: Walls) -> list[tuple[Portal, list[Side]]]:
    contacts = []
    for face in a.faces:
        apart = (face.box[0] > b.box[1] + _TOUCHING) | (face.box[1] < b.box[0] - _TOUCHING)
        if face.lying or apart.any():
            continue
        for side in walls.facing(Portal.of_face(face), _TOUCHING):
            for other in side.faces if side.cell is b else ():
                shared = face.shape.intersection(Portal.of_face(other).on(face))
                for part in face.with_shape(shared):
                    portal = Portal.of_face(part)
                    faces = ((a, face), (b, other))
                    contacts.append((portal, [Side(c, [f], 0, portal.width) for c, f in faces]))
    return contacts


def _is_door_shaped(portals: list[Portal], a: Cell, b: Cell) -> bool:
    ends = np.concatenate([portal.ends for portal in portals])
    bottom, top = min(p.bottom for p in portals), max(p.top for p in portals)
    narrow = np.hypot(*np.ptp(ends, axis=0)) <= WIDEST_DOOR
    return bool(narrow and top - bottom >= HEADROOM and top < min(a.top, b.top) - 0.1)
