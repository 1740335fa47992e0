"""The physical layer, among layers of sensor ranges, security zones and the like."""

import re
from collections import Counter

from ...building.notes import Notes
from .cells import Cell, Neighbours
from .features import Layer, Model

_PHYSICAL = re.compile(r"\b(topograph\w*|physical)\b")
_NOT_PHYSICAL = re.compile(
    r"\b(sensors?|logical|virtual|tags|wi ?fi|rfid|beacons?|bluetooth|coverage|lights)\b"
)
_SKIPPED = "Cells of a layer that is not the physical one, skipped"


def drop_declared_layers(model: Model, notes: Notes) -> None:
    """Remove the cells of layers that say they are not physical, unless there are no others."""
    foreign = {
        cell: cell.layer.name
        for cell in model.cells
        if cell.layer and not _is_physical(cell.layer) and _NOT_PHYSICAL.search(cell.layer.words)
    }
    if len(foreign) < len(model.cells):
        for name in foreign.values():
            notes.count(_SKIPPED, name)
        model.cells = [cell for cell in model.cells if cell not in foreign]


def without_overlaid_layers(cells: list[Cell], model: Model, notes: Notes) -> list[Cell]:
    """Return the cells without the layers that lie over a more likely one.

    Layers that lie beside or above each other are wings or storeys, and are all kept.
    """
    layers: dict[Layer, list[Cell]] = {}
    for cell in cells:
        if cell.feature.layer:
            layers.setdefault(cell.feature.layer, []).append(cell)
    if len(layers) < 2:
        return cells
    boundaries = Counter(cell.layer for boundary in model.boundaries for cell in boundary.cells)
    ranked = sorted(
        layers, key=lambda layer: (not _is_physical(layer), not boundaries[layer], layer.order)
    )
    neighbours = Neighbours(cells)
    kept: set[Layer | None] = {None, ranked[0]}

    def overlaid(cell: Cell) -> bool:
        if cell.feature.label.first_of("solid", "wall", "fixture", "door", "window"):
            return False
        middle = (cell.bottom + cell.top) / 2
        storey = cell.feature.label.storey
        shared = sum(
            area
            for other, area in neighbours.overlapping(cell, middle, middle)
            if other.feature.layer in kept
            and (not storey or other.feature.label.storey in ("", storey))
        )
        return shared > cell.plan.area / 4

    for layer in ranked[1:]:
        members = layers[layer]
        if _is_physical(layer) or sum(map(overlaid, members)) < len(members) / 2:
            kept.add(layer)
        else:
            for _ in members:
                notes.count(_SKIPPED, layer.name)
    return [cell for cell in cells if cell.feature.layer in kept]


def _is_physical(layer: Layer) -> bool:
    return bool(_PHYSICAL.search(layer.words))
