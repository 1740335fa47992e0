"""Which part of a level is indoors."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from ...arrays import Floats
from ...stepping import Work
from ..planes import polygons_of
from .footprints import EYE, Clearing
from .levels import LEAST_AREA
from .plans import (
    grow,
    outline,
    rim_of,
    samples_of,
    split,
    tidy,
    width_of,
    without_holes,
    without_slivers,
)
from .probe import HEADROOM, Surroundings

_LINTEL = 2.25
_WIDEST_GAP = 2.5
"""The widest opening without a lintel that still separates indoors from outdoors."""
_NARROWEST = 0.1
_BEYOND_A_WALL = 0.8


@dataclass
class Sorted:
    """The parts of a level that have headroom."""

    indoors: list[shapely.Geometry] = field(default_factory=list)
    unroofed: list[shapely.Geometry] = field(default_factory=list)
    """Those of `indoors` that have no ceiling."""
    outdoors: list[shapely.Geometry] = field(default_factory=list)
    courtyards: list[shapely.Geometry] = field(default_factory=list)
    """Those of `outdoors` that are sheltered by a roof or by the building round them."""


def sorting_indoors(around: Surroundings, clear: Clearing) -> Work[Sorted]:
    """Sort a level's open floor by whether it is indoors. Doors may stand open."""
    result = Sorted()
    for cell in split(without_slivers(clear.plan, _NARROWEST), clear.lines):
        if cell.area < LEAST_AREA:
            continue
        verdicts = Sorted()
        heights = _heights(around, samples_of(cell, 40)[0])
        if (heights >= HEADROOM).any():
            for part in split(cell, _lintels(around, heights)):
                _sort(around, part, verdicts, refine=True)
                yield
        for room in polygons_of(_united(verdicts.indoors)):
            if (_heights(around, samples_of(room, 40)[0]) >= HEADROOM).mean() >= 0.2:
                result.indoors.append(room)
                result.unroofed += [part for part in verdicts.unroofed if room.intersects(part)]
        result.outdoors += verdicts.outdoors
        result.courtyards += verdicts.courtyards
        yield
    return result


def outdoor_share(around: Surroundings) -> float:
    """Estimate how much of a level has neither a roof over it nor walls round it."""
    xy = samples_of(around.patch.plan, 60)[0]
    bare = xy[np.isinf(_heights(around, xy))]
    return float((around.enclosure(bare, (EYE, _LINTEL)) < 0.6).sum() / len(xy))


def _sort(around: Surroundings, cell: shapely.Polygon, verdicts: Sorted, *, refine: bool) -> None:
    xy, nooks = samples_of(cell, int(np.clip(4 * cell.area, 6, 40)))
    heights = _heights(around, np.concatenate([xy, nooks]))
    uniform = np.isfinite(heights).all()
    heights = heights[: len(xy)]
    # A table out of doors is no roof.
    roofed = np.isfinite(heights)
    roofed &= (heights >= HEADROOM).any() <= (np.isfinite(heights) & (heights >= HEADROOM)).any()
    enclosure = around.enclosure(xy[:: max(1, len(xy) // 6)], (EYE, _lintel_height(heights)))
    shut, cover = float(enclosure.mean()), float(roofed.mean())
    if refine and not uniform and enclosure.min() < 0.97 and cell.area > 1:
        for part in split(cell, _edges_of_shelter(around, cell)):
            _sort(around, part, verdicts, refine=False)
        return
    if cover >= 0.5:
        width = width_of(cell) if shut < 0.8 else 0.0
        indoors = shut >= 0.8 or (shut >= 0.65 and width >= 3) or width >= 6
    else:
        indoors = shut >= 0.85 and (cover > 0.3 or not _is_courtyard(around, cell))
        verdicts.unroofed += [cell] if indoors else []
    if indoors:
        verdicts.indoors.append(cell)
    elif np.median(heights) >= HEADROOM:
        verdicts.outdoors.append(cell)
        verdicts.courtyards += [cell] if cover >= 0.5 or shut >= 0.85 else []


def _heights(around: Surroundings, xy: Floats) -> Floats:
    return around.probe.overhead(around.patch.lift(xy)).heights


def _lintel_height(heights: Floats) -> float:
    """Return a height just under the ceiling, where a room is shut and a porch is still open."""
    ceilings = heights[np.isfinite(heights) & (heights >= HEADROOM)]
    return float(np.floor(np.median(ceilings) * 10 - 0.3) / 10) if len(ceilings) else _LINTEL


def _lintels(around: Surroundings, heights: Floats) -> np.ndarray:
    highest = _lintel_height(heights)
    return np.concatenate([around.lines(height) for height in {highest, min(highest, _LINTEL)}])


def _edges_of_shelter(around: Surroundings, cell: shapely.Polygon) -> np.ndarray:
    """Return the outline of the roof over a cell, and that of the walls with their gaps shut."""
    probe = around.probe
    faces = probe.near(around.patch, HEADROOM, np.inf)
    faces = faces[(probe.flatness[faces] * probe.areas[faces] > 0.002)]
    shapely.prepare(cell)
    inner = grow(cell, -0.001)
    shapely.prepare(inner)
    faces = faces[shapely.intersects(inner, shapely.polygons(probe.triangles[faces, :, :2]))]
    roof = without_holes(outline(probe.triangles[faces, :, :2]), 1.0)
    walls = around.lines(EYE)
    walls = walls[shapely.dwithin(cell, walls, _WIDEST_GAP) & (shapely.length(walls) > 0.3)]
    thick = shapely.buffer(walls, _WIDEST_GAP / 2, cap_style="square", join_style="mitre")
    envelope = grow(without_holes(shapely.union_all(thick)), -_WIDEST_GAP / 2 + 1e-4)
    return shapely.get_rings(np.concatenate([polygons_of(roof), polygons_of(envelope)]))


def _is_courtyard(around: Surroundings, cell: shapely.Polygon) -> bool:
    """Tell a courtyard from a room with no ceiling: behind its walls lie rooms that have one."""
    if cell.area < 1:
        return False
    behind = around.patch.raised(1.0).lift(rim_of(shapely.Polygon(cell.exterior), _BEYOND_A_WALL))
    return bool(np.isfinite(around.probe.overhead(behind).heights).mean() > 0.6)


def _united(cells: list[shapely.Geometry]) -> shapely.Geometry:
    return tidy(grow(shapely.union_all(grow(np.array(cells, dtype=object), 1e-5)), -1e-5))
