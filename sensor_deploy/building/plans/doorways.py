"""A door set into a wall, which may have a gap for it already."""

import numpy as np
import shapely

from ...arrays import Floats
from ..planes import polygonal
from .description import DOOR, THIN_WALL, Opening, direction_of, left_of, length_of, strip

_THICKEST = 0.9
_NEAR = 0.2
_TO_JAMB = 0.45


def section_of(walls: shapely.Geometry, point: Floats, way: Floats) -> tuple[float, float] | None:
    """Return from where to where along `way` the wall at a point reaches, if there is one."""
    probe = shapely.LineString(
        [point - (_THICKEST + _NEAR) * way, point + (_THICKEST + _NEAR) * way]
    )
    spans = [
        np.sort((shapely.get_coordinates(part) - point) @ way)[[0, -1]]
        for part in shapely.get_parts(probe & walls)
        if part.length
    ]
    low, high = min(spans, key=lambda span: max(span[0], -span[1]), default=(np.inf, np.inf))
    return (float(low), float(high)) if max(low, -high) < _NEAR and high - low < _THICKEST else None


def with_doorway(walls: shapely.Geometry, chord: Floats) -> tuple[shapely.Geometry, Opening]:
    """Return the walls with a way through them along a chord, (2, 2), and the door in it."""
    along, width = direction_of(chord), float(length_of(chord))
    across, near = left_of(along), walls & shapely.LineString(chord).buffer(1.5, quad_segs=1)

    def sections(*places: float) -> list[tuple[float, float]]:
        found = (section_of(near, chord[0] + place * along, across) for place in places)
        return [section for section in found if section]

    through = sections(*(width * np.array([0.3, 0.5, 0.7])))
    beside = sorted(sections(-0.12, width + 0.12), key=lambda span: span[1] - span[0])
    if len(through) > 1:
        low, high = np.median(through, axis=0)
    else:
        low, high = beside[0] if beside else (-THIN_WALL / 2, THIN_WALL / 2)
    ends, depth = chord + across * (low + high) / 2, float(high - low)
    cut = strip(ends, depth + 0.12, -0.01)
    near = near - cut
    for end, way in ((0, -along), (1, along)):
        reach = near & strip(np.array([ends[end], ends[end] + _TO_JAMB * way]), depth)
        if not reach.is_empty:
            ends[end] += way * ((shapely.get_coordinates(reach) - ends[end]) @ way).min()
    return polygonal(walls - cut), Opening(DOOR, ends, depth)
