"""Columns: small, compact shapes that stand free, drawn with a pen of walls or of columns."""

import numpy as np
import shapely

from ....building.plan_geometry import faces_of
from ....building.planes import polygons_of
from ..drawing import Marks

_AREAS = (0.03, 1.3)


def find_columns(marks: Marks, floor: shapely.Geometry) -> shapely.Geometry:
    """Return the marks that are shaped like columns, and stand on the floor."""
    shapes = [shapely.Polygon()]
    for pen, own in marks.items():
        if pen.filled:
            shapes += [p for p in polygons_of(shapely.union_all(own)) if p.area > 0.07 * pen.traced]
        elif not pen.traced:
            lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(own)))
            rings = lines[shapely.is_closed(lines) & (shapely.length(lines) < 5)]
            shapes += [face for ring in rings for face in faces_of(np.array([ring]))]
    found = np.array(shapes)
    found = found[(shapely.area(found) > _AREAS[0]) & (shapely.area(found) < _AREAS[1])]
    areas, boxes = shapely.area(found), shapely.oriented_envelope(found)
    is_compact = (areas > 0.045 * shapely.length(found) ** 2) & (areas > 0.76 * shapely.area(boxes))
    is_compact &= areas > 0.95 * shapely.area(shapely.convex_hull(found))
    stands = shapely.area(shapely.intersection(found, floor)) > 0.3 * areas
    return shapely.union_all(found[is_compact & stands]).simplify(0.01)
