"""The floor that is left once overlaps count once and solid things stand on it."""

import shapely

from ...building.model import Role
from ...building.notes import Notes
from ...building.planes import polygonal
from .boxes import BoxIndex
from .cells import Cell
from .faces import Face
from .shells import STEP

_SAME_FLOOR = 0.6
"""Metres of height within which two floors over one spot are the same floor."""
_SAME_LEVEL = 0.002
_NOTABLE_AREA = 0.01
_SOLIDS = ("obstacle", "wall")


def trim_floors(cells: list[Cell], notes: Notes) -> None:
    """Remove floor under obstacles and walls, and give shared floor to one cell.

    The higher floor wins, as it hides the other; at one level the smaller cell does.
    """
    pieces = [
        (cell, face)
        for cell in sorted(cells, key=lambda cell: cell.plan.area)
        for face in (cell.floors if cell.kind in _SOLIDS else cell.faces)
        if face.role == Role.FLOOR
    ]
    index = BoxIndex([face.box for _, face in pieces])
    trimmed: dict[Face, list[Face]] = {}
    for rank, (cell, floor) in enumerate(pieces):
        if cell.kind in _SOLIDS:
            continue
        box = floor.box.copy()
        box[:, 2] += (-_SAME_FLOOR, _SAME_FLOOR)
        near = [other for other in index.near(box) if other != rank]
        overlaps = shapely.intersection(floor.shape, [pieces[other][1].shape for other in near])
        lost, shared_area = [], 0.0
        for other, overlap, area in zip(near, overlaps, shapely.area(overlaps), strict=True):
            if area < 1e-5:
                continue
            owner, face = pieces[other]
            corners = shapely.get_coordinates(polygonal(overlap))
            heights = floor.lift(corners)[:, 2]
            rises = face.lift(corners)[:, 2] - heights
            rise = rises.mean()
            if owner.kind in _SOLIDS:
                through_wall = cell.kind == "door" and owner.kind == "wall"
                if rise <= STEP and owner.top > heights.mean() + 0.02 and not through_wall:
                    lost.append(face.shape)
            elif abs(rises).max() <= _SAME_FLOOR and (
                other < rank if abs(rise) <= _SAME_LEVEL else rise > 0
            ):
                lost.append(face.shape)
                shared_area += area
        if shared_area > _NOTABLE_AREA:
            notes.count("Floors that overlap another, counted once and with walls kept", cell.name)
        if lost:
            trimmed[floor] = floor.with_shape(floor.shape.difference(shapely.union_all(lost)))
    for cell in cells:
        cell.faces = [part for face in cell.faces for part in trimmed.get(face, [face])]
