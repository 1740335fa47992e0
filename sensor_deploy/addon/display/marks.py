"""What is drawn over the floor: sensors, zones, the selection and Voronoi cells."""

from collections.abc import Collection, Sequence
from itertools import product

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ...arrays import Floats, dot
from ...coverage.evaluation import Evaluation, SensorResult
from ...coverage.problem import Problem
from ...coverage.regions import intersect, subtract, unite
from ...coverage.sensors import Directional, camera_axes
from ...optimize.voronoi.cells import voronoi_cells
from ...stepping import Work
from . import palette
from .coloured_triangles import Sheet, beams, fill, join, outline, shaded
from .palette import Swatch
from .scope import Scope

MARKER_SIZE = 4.0
"""A sensor's radius, in line widths."""

_OCTAHEDRON = np.array([np.diag(signs) for signs in product((1.0, -1.0), repeat=3)])
_PICTURE_CORNERS = np.array([[1.0, 1, 1], [1, 1, -1], [1, -1, -1], [1, -1, 1]])


def swatch_of(result: SensorResult) -> Swatch:
    """Return the colour of a sensor. An existing camera may hang anywhere."""
    if result.sensor.locked:
        return palette.LOCKED
    return palette.FAULTY if result.fault else palette.SENSOR


def marking_sensors(scope: Scope, problem: Problem, evaluation: Evaluation) -> Work[Sheet]:
    """Return a diamond for each sensor on show, with a stem to the floor and its frustum."""
    sheets, size = [], MARKER_SIZE * scope.line_width
    for result in evaluation.sensors:
        if not scope.shows(result.storey):
            continue
        sensor, colour = result.sensor, swatch_of(result).colour
        position, model = np.array(sensor.position), problem.optics(sensor)
        diamond = size * _OCTAHEDRON
        lines = [[(0, 0, 0), (0, 0, -(result.height or 0))], *diamond[::2, :2]]
        if isinstance(model, Directional):
            halves = np.radians(np.minimum(model.angles, 170)) / 2
            rays = _PICTURE_CORNERS * (1, *np.tan(halves))
            rays = rays @ camera_axes(sensor.pan, sensor.tilt) * 6 * size / np.linalg.norm(rays[0])
            lines += [[(0, 0, 0), ray] for ray in rays] + [[rays[n - 1], rays[n]] for n in range(4)]
        sheets.append(shaded(position + diamond, colour))
        sheets.append(beams(position + np.array(lines), palette.SECTION, 0.7 * scope.line_width))
        yield
    return join(sheets)


def marking_zones(scope: Scope, evaluation: Evaluation) -> Work[Sheet]:
    """Return the outline of each zone's floor."""
    sheets = []
    for zone in evaluation.zones:
        colour, region = palette.ZONES[zone.kind].colour, scope.clip(zone.region)
        sheets.append(outline(scope.building, region, colour, 2.5 * scope.line_width, layer=3))
        yield
    return join(sheets)


def highlighting(scope: Scope, evaluation: Evaluation, names: Collection[str]) -> Work[Sheet]:
    """Return what the named sensors see, brightest where only one sensor does."""
    seen = scope.clip(unite(r.region for r in evaluation.sensors if r.sensor.name in names))
    yield
    sole, shared = subtract(seen, evaluation.overlap), intersect(seen, evaluation.overlap)
    parts = ((sole, palette.SOLE), (shared, palette.SHARED))
    return join(fill(scope.building, region, swatch.colour, layer=2) for region, swatch in parts)


def drawing_cells(scope: Scope, results: Sequence[SensorResult]) -> Work[Sheet]:
    """Return the edges of the Voronoi cell of each sensor on show."""
    if not results:
        return join([])
    positions = np.array([result.sensor.position for result in results])
    sheets = []
    for cell, result in zip(voronoi_cells(positions, scope.building.bounds), results, strict=True):
        if scope.shows(result.storey):
            sheets.append(beams(_edges(cell.vertices), palette.CELLS.colour, scope.line_width))
            yield
    return join(sheets)


def _edges(vertices: Floats) -> Floats:
    """Return the edges of a convex body, without the diagonals of its faces."""
    try:
        hull = ConvexHull(vertices)
    except (QhullError, ValueError):  # A sensor far outside the building has no cell in it.
        return np.empty((0, 2, 3))
    normals = hull.equations[:, :3]
    bent = dot(normals[:, None], normals[hull.neighbors]) < 1 - 1e-9
    facets, corners = np.nonzero(bent & (hull.neighbors > np.arange(len(normals))[:, None]))
    return vertices[hull.simplices[facets[:, None], (corners[:, None] + (1, 2)) % 3]]
