"""Spaces and storeys, with names by which the user can choose them."""

import re

import numpy as np

from ...building.model import SPACE_KINDS, Role, Space
from ...building.notes import Notes
from ...building.storeys import Storey
from ...wording import numbered_repeats
from .cells import GENTLE_SLOPE, ROOMS, Cell, Neighbours
from .shells import STEP

_STOREY_GAP = 2.0
_GENERATED_ID = re.compile(r"\w{8}(-\w{4}){3}-\w{12}")


def find_spaces(cells: list[Cell], notes: Notes) -> tuple[list[Space], list[int]]:
    """Return a space for each cell that has floor, and each cell's space or -1."""
    walkable = [
        cell
        for cell in cells
        if cell.kind in SPACE_KINDS and any(face.role == Role.FLOOR for face in cell.faces)
    ]
    spaces = []
    for cell, name in zip(walkable, numbered_repeats(cell.name for cell in walkable), strict=True):
        if name != cell.name:
            notes.count("Spaces with the name of another, numbered", name)
        spaces.append(Space(name, cell.kind))
    ids = {cell: index for index, cell in enumerate(walkable)}
    return spaces, [ids.get(cell, -1) for cell in cells]


def find_storeys(cells: list[Cell], notes: Notes) -> tuple[list[Storey], list[int]]:
    """Return the storeys from the bottom up, and each cell's: by its label, else its height."""
    rooms = [cell for cell in cells if cell.kind in ROOMS and cell.floors] or cells
    # Stairs lie between the levels, so they found a storey only where nothing else does.
    rooms = sorted(rooms, key=lambda cell: (cell.kind == "stairs", -cell.plan.area))
    labelled: dict[str, list[Cell]] = {}
    for room in rooms:
        labelled.setdefault(room.feature.label.storey, []).append(room)
    levels = [(_main_level(members), label) for label, members in labelled.items() if label]
    neighbours = Neighbours([room for room in rooms if room.slope <= GENTLE_SLOPE])

    def on_a_storey(room: Cell) -> bool:
        return any(abs(room.level - level) < _STOREY_GAP for level, _ in levels)

    def continues_a_storey(room: Cell) -> bool:
        xy = room.box[:, :2].mean(axis=0)
        return any(
            abs(other.floor_at(xy) - room.level) <= 2 * STEP and on_a_storey(other)
            for other in neighbours.near(room.box, 2 * STEP)
        )

    for room in labelled.get("", ()):
        if not levels or not (
            room.kind == "stairs" or on_a_storey(room) or continues_a_storey(room)
        ):
            levels.append((room.level, ""))
    levels.sort()
    elevations = np.array([level for level, _ in levels])
    by_label = {label: index for index, (_, label) in enumerate(levels) if label}

    ids = []
    for cell in cells:
        standing = max(int(np.searchsorted(elevations, cell.level + _STOREY_GAP / 4)) - 1, 0)
        nearest = int(np.abs(elevations - cell.level).argmin())
        by_height = nearest if cell.kind in ("room", "hall", "corridor", "door") else standing
        index = by_label.get(cell.feature.label.storey, by_height)
        if index != by_height and abs(cell.level - elevations[by_height]) < 0.1 < (
            abs(cell.level - elevations[index]) - _STOREY_GAP
        ):
            notes.count("Cells labelled with one storey but lying on another, moved", cell.name)
            index = by_height
        ids.append(index)
    names = numbered_repeats(
        label if label and not _GENERATED_ID.fullmatch(label) else f"Storey {number}"
        for number, (_, label) in enumerate(levels, 1)
    )
    return [Storey(name, float(z)) for name, z in zip(names, elevations, strict=True)], ids


def _main_level(rooms: list[Cell]) -> float:
    areas: dict[float, float] = {}
    for room in rooms:
        key = round(room.level, 1)
        areas[key] = areas.get(key, 0) + room.plan.area
    main = max(areas, key=lambda key: areas[key])
    return next(room.level for room in rooms if round(room.level, 1) == main)
