"""A storey as an architect draws it: cut through at chest height and seen from above."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Floats
from ..building.model import Building, Region, Role
from ..building.planes import Patch, polygons_of, repaired

_CUT_HEIGHT = 1.23  # Not a round number, where the tops of furniture and sills would lie.
_SAME_LEVEL = 0.6
_THICKEST_WALL = 0.7
_LARGEST_COLUMN = 4.0  # m2
_GRID = 1e-3


@dataclass(frozen=True)
class Section:
    """Plan geometry in the building's coordinates."""

    floor: shapely.Geometry
    solid: shapely.Geometry
    """The insides of walls and columns: the narrow gaps between floor and wall faces."""
    walls: shapely.Geometry
    obstacles: shapely.Geometry
    """Outlines only, since floor under a desk counts and must show."""
    filled: shapely.Geometry
    """Where an obstacle stands in place of the floor."""


def flatten(region: Region) -> shapely.Geometry:
    """Return a part of the floor as seen from above."""
    return shapely.multipolygons(polygons_of(shapely.union_all(list(region.values()))))


def cut_storey(building: Building, storey: int, floor: Region) -> Section:
    """Return the section of a storey whose floor is `floor`."""
    plan = flatten(floor)
    elevation = building.storeys[storey].elevation
    level = Patch(np.array([0.0, 0.0, 1.0]), elevation, plan)
    # Ramps and split levels are cut at their own height, or they would lose their walls.
    apart = [
        Patch(building.patches[index].normal, building.patches[index].offset, part)
        for index, part in floor.items()
        if _strays(building.patches[index], part, elevation)
    ]
    walls, obstacles = (building.triangles[building.roles == r] for r in (Role.WALL, Role.OBSTACLE))
    low_obstacles = obstacles[
        (obstacles[:, :, 2].max(axis=1) > elevation + 0.05)
        & (obstacles[:, :, 2].max(axis=1) < elevation + _CUT_HEIGHT)
    ]
    cut_walls, cut_obstacles = _cut(walls, level, apart), _cut(obstacles, level, apart)
    enclosed = shapely.polygonize([shapely.node(cut_obstacles)])
    footprints = shapely.union_all([_outline(low_obstacles), *polygons_of(enclosed)])
    return Section(
        floor=plan,
        solid=_solid(plan, cut_walls),
        walls=cut_walls,
        obstacles=shapely.union_all([*shapely.boundary(polygons_of(footprints)), cut_obstacles]),
        filled=footprints.difference(plan),
    )


def _strays(patch: Patch, plan: shapely.Geometry, elevation: float) -> bool:
    heights = patch.lift(shapely.get_coordinates(plan))[:, 2]
    return plan.area > 1 and bool(np.abs(heights - elevation).max() > _SAME_LEVEL)


def _cut(triangles: Floats, level: Patch, apart: list[Patch]) -> shapely.Geometry:
    lines = [_crossings(triangles, level)]
    low, high = triangles[:, :, :2].min(axis=1), triangles[:, :, :2].max(axis=1)
    for patch in apart:
        around = patch.plan.buffer(_THICKEST_WALL / 2, join_style="mitre")
        near = (high >= around.bounds[:2]).all(axis=1) & (low <= around.bounds[2:]).all(axis=1)
        lines.append(shapely.intersection(_crossings(triangles[near], patch), around))
    parts = shapely.get_parts(np.concatenate(lines))
    parts = parts[shapely.length(parts) > 0]
    return shapely.line_merge(shapely.multilinestrings(parts)).simplify(2 * _GRID)


def _crossings(triangles: Floats, floor: Patch) -> np.ndarray:
    """Return the line that each triangle leaves in the plane at cutting height above `floor`."""
    segments = floor.raised(_CUT_HEIGHT).cut(triangles)
    return shapely.linestrings(np.round(segments / _GRID) * _GRID)


def _outline(triangles: Floats) -> shapely.Geometry:
    pieces = shapely.polygons(triangles[:, :, :2])
    united = shapely.union_all(pieces[shapely.area(pieces) > 1e-3])
    return shapely.multipolygons(
        polygons_of(united.buffer(0.01, join_style="bevel").simplify(0.01))
    )


def _solid(plan: shapely.Geometry, walls: shapely.Geometry) -> shapely.Geometry:
    reach = _THICKEST_WALL / 2
    grown = shapely.buffer(
        [plan, *shapely.get_parts(walls)], reach, cap_style="square", join_style="mitre"
    )
    closed = shapely.union_all(grown).buffer(-reach - _GRID, join_style="mitre")
    holes = [shapely.Polygon(ring) for part in polygons_of(plan) for ring in part.interiors]
    columns = [hole for hole in holes if hole.area < _LARGEST_COLUMN]
    return shapely.union_all([repaired(closed), *columns]).difference(plan)
