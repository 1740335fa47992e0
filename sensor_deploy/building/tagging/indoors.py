"""Which part of a level is indoors."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ...arrays import Floats
from ...stepping import Work
from ..model import HEADROOM
from ..plan_geometry import grow, outline, split, united, width_of, without_holes, without_slivers
from ..plan_sampling import rim_of, samples_of
from ..planes import polygons_of
from .footprints import Clearing
from .levels import LEAST_AREA
from .probe import EYE, Surroundings

_KNEE = 0.5
_LINTEL = 2.25
_OPENINGS = 0.15
"""The share of the horizon that a room's doorways may take up."""
_DOORWAY = 1.3
WIDEST_GAP = 2.5
"""The widest opening without a lintel that still separates indoors from outdoors."""
_NARROWEST = 0.1
_LEAST_HEADROOM = 0.2
"""The share of a room that must be high enough to stand in."""
_BEYOND_A_WALL = 0.8


@dataclass
class Sorted:
    """The parts of a level that have headroom."""

    indoors: list[shapely.Geometry] = field(default_factory=list)
    unroofed: list[shapely.Geometry] = field(default_factory=list)
    """Those of `indoors` that have no ceiling."""
    outdoors: list[shapely.Geometry] = field(default_factory=list)


def sorting_indoors(around: Surroundings, clear: Clearing) -> Work[Sorted]:
    """Sort a level's open floor by whether it is indoors. Doors may stand open."""
    result = Sorted()
    for cell in split(without_slivers(clear.plan, _NARROWEST), clear.lines):
        if cell.area < LEAST_AREA:
            continue
        yield
        heights, roofed = _survey(around, cell)
        if not (heights >= HEADROOM).any():
            continue
        if roofed and around.envelope(_DOORWAY).contains(grow(cell, -0.001)):
            result.indoors += [cell] if (heights >= HEADROOM).mean() >= _LEAST_HEADROOM else []
            continue
        verdicts = Sorted()
        lines = np.concatenate([_lintels(around, heights), _edges_of_shelter(around, cell, roofed)])
        yield
        for part in split(cell, lines):
            _sort(around, part, verdicts)
            yield
        for room in polygons_of(united(verdicts.indoors)):
            if (_survey(around, room)[0] >= HEADROOM).mean() >= _LEAST_HEADROOM:
                result.indoors.append(room)
        result.unroofed += verdicts.unroofed
        result.outdoors += verdicts.outdoors
    return result


def outdoor_share(around: Surroundings) -> float:
    """Estimate how much of a level has neither a roof over it nor walls round it."""
    xy = samples_of(around.patch.plan, 60)[0]
    bare = xy[np.isinf(_heights(around, xy))]
    return float((around.enclosure(bare, (EYE, _LINTEL)) < 0.6).sum() / len(xy)) if len(bare) else 0


def _sort(around: Surroundings, cell: shapely.Polygon, verdicts: Sorted) -> None:
    if cell.area < LEAST_AREA / 2:  # A sill or a reveal is not worth a closer look.
        if around.envelope(_DOORWAY).contains(cell.point_on_surface()):
            verdicts.indoors.append(cell)
        return
    xy = samples_of(cell, int(np.clip(4 * cell.area, 3, 30)))[0]
    heights = _heights(around, xy)
    cover, shut = float(np.isfinite(heights).mean()), 1.0
    if not shapely.contains_xy(around.envelope(_DOORWAY), *xy.T).all():
        few = xy[:: max(1, len(xy) // 5)]
        # Lintels shut a room's doors and windows, but a beam round a porch makes no room of it.
        shut = min(
            around.enclosure(few, (EYE, _lintel_height(heights))).mean(),
            around.enclosure(few, (_KNEE, EYE)).mean() + _OPENINGS,
        )
    if cover >= 0.5:
        # A room may lack a wall, and a car park all of them, if it is deep enough under its roof.
        width = width_of(cell) if shut < 0.8 else 0.0
        indoors = shut >= 0.8 or (shut >= 0.65 and width >= 3) or width >= 6
    else:
        indoors = shut >= 0.85 and not _is_courtyard(around, cell)
        verdicts.unroofed += [cell] if indoors else []
    if indoors:
        verdicts.indoors.append(cell)
    elif np.median(heights) >= HEADROOM:
        verdicts.outdoors.append(cell)


def _survey(around: Surroundings, cell: shapely.Polygon) -> tuple[Floats, bool]:
    """Return heights sampled over a cell, and whether every nook of it has something above."""
    xy, nooks = samples_of(cell, int(np.clip(4 * cell.area, 8, 40)))
    heights = _heights(around, np.concatenate([xy, nooks[:: len(nooks) // 100 + 1]]))
    return heights[: len(xy)], bool(np.isfinite(heights).all())


def _heights(around: Surroundings, xy: Floats) -> Floats:
    return around.probe.overhead(around.patch.lift(xy)).heights


def _lintel_height(heights: Floats) -> float:
    """Return a height just under the ceiling, where a room is shut and a porch is still open."""
    ceilings = heights[np.isfinite(heights) & (heights >= HEADROOM)]
    return float(np.floor(np.median(ceilings) * 10 - 0.3) / 10) if len(ceilings) else _LINTEL


def _lintels(around: Surroundings, heights: Floats) -> np.ndarray:
    highest = _lintel_height(heights)
    return np.concatenate([around.lines(height) for height in {highest, min(highest, _LINTEL)}])


def _edges_of_shelter(around: Surroundings, cell: shapely.Polygon, roofed: bool) -> np.ndarray:
    """Return the outline of the walls with their gaps shut, and that of the roof over a cell."""
    # A line just inside the walls meets a doorway's jambs squarely.
    shelters = [grow(around.envelope(WIDEST_GAP), -0.002)]
    if not roofed:
        probe, inner = around.probe, grow(cell, -0.001)
        faces = probe.near(replace(around.patch, plan=cell), HEADROOM, np.inf)
        faces = faces[probe.flatness[faces] * probe.areas[faces] > 0.002]
        shapely.prepare(inner)
        faces = faces[shapely.intersects(inner, shapely.polygons(probe.triangles[faces, :, :2]))]
        # A skylight does not take the floor under it out of doors.
        shelters.append(without_holes(outline(probe.triangles[faces, :, :2])))
    return shapely.get_rings(polygons_of(shapely.geometrycollections(shelters)))


def _is_courtyard(around: Surroundings, cell: shapely.Polygon) -> bool:
    """Tell a courtyard from a room with no ceiling: behind its walls lie rooms that have one."""
    behind = around.patch.raised(1.0).lift(rim_of(shapely.Polygon(cell.exterior), _BEYOND_A_WALL))
    return bool(np.isfinite(around.probe.overhead(behind).heights).mean() > 0.6)
