"""Cells that lie on one spot. Each is compared with all the others, so piles must stay low."""

import numpy as np
import shapely

from ...building.notes import Notes
from ...building.plan_geometry import middle_of
from . import limits
from .cells import Cell, Neighbours
from .features import Feature, Model
from .geometry import corners_of


def merge_copies(model: Model, notes: Notes) -> None:
    """Keep the first of the cells that have the same faces, meaning, storey and layer."""
    firsts: dict[tuple, Feature] = {}
    kept: dict[Feature, Feature] = {}
    for cell in model.cells:
        shells = (cell.shape.polygons, *cell.shape.voids)
        faces = tuple(
            frozenset(corners_of([ring]) for rings in shell for ring in rings) for shell in shells
        )
        key = (faces, cell.label.meanings, cell.label.storey, cell.layer)
        first = kept[cell] = firsts.setdefault(key, cell)
        if first is not cell:
            first.crossed |= cell.crossed
            notes.count("Copies of another cell, skipped", cell.label.name)
    model.cells = list(firsts.values())
    for boundary in model.boundaries:
        boundary.cells = list(dict.fromkeys(kept.get(cell, cell) for cell in boundary.cells))
    pairs = [(kept.get(a, a), kept.get(b, b)) for a, b in model.connections]
    model.connections = [(a, b) for a, b in pairs if a is not b]


def check_piles(cells: list[Cell]) -> None:
    """Refuse a file in which too many cells of one storey share a point."""
    storeys: dict[str, list[Cell]] = {}
    for cell in cells:
        storeys.setdefault(cell.feature.label.storey, []).append(cell)
    for storey in (storey for storey in storeys.values() if len(storey) > limits.PILE):
        neighbours = Neighbours(storey)
        for cell in storey:
            xy = middle_of(cell.plan)
            near = neighbours.near(np.array([[*xy, (cell.bottom + cell.top) / 2]] * 2))
            if len(near) > limits.PILE:
                count = shapely.intersects_xy([other.plan for other in near], *xy).sum()
                limits.check_limit(count, limits.PILE, f"cells on one spot, at {cell.name[:40]}")
