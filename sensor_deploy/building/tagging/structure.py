"""Walls and ceilings, told from obstacles; and their room's side, told from the other."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import Bools, Floats, Ints, least_of_each
from ...stepping import Work
from ..model import Role
from ..plan_geometry import EMPTY, grow
from ..plan_sampling import scatter
from ..planes import PLANE_TOLERANCE, normals_and_areas
from ..rays import FaceIndex
from .floors import Floor
from .outlines import WIDEST_COLUMN
from .probe import UPRIGHT, Probe, extents, joined

_OVERHEAD = 1.9
_TALLEST_FURNITURE = 2.35
_THICKEST_PARTITION = 0.45
_BESIDE = 0.7
"""How far from the floor's edge a thing may stand and still be in the room."""
_OFF_THE_FACE = 0.02
_SAMPLES_AT_ONCE = 1500
_PARTS_AT_ONCE = 500


def finding_obstacles(probe: Probe, faces: Ints, floors: list[Floor]) -> Work[Bools]:
    """Return which of the faces belong to furniture, columns and other things in a room."""
    if not len(faces):
        return np.zeros(0, dtype=bool)
    parts = joined(probe.corners[faces])
    shapes = yield from _measuring(probe, faces, parts, floors)
    reaches, unroofed = yield from _looking_up(probe, shapes)
    obstacles = (shapes.in_a_room & ~_is_structure(shapes, reaches, unroofed))[parts]
    # A column may be joined to the ceiling and so to the walls, but not by its sides.
    sides = np.flatnonzero(~obstacles & (probe.flatness[faces] < UPRIGHT))
    if len(sides):
        parts = joined(probe.corners[faces[sides]])
        shapes = yield from _measuring(probe, faces[sides], parts, floors)
        obstacles[sides] = (shapes.in_a_room & shapes.is_column & shapes.stands_free)[parts]
    return obstacles


def facing_rooms(triangles: Floats, roles: Ints, faces: Ints, floors: list[Floor]) -> Work[Bools]:
    """Return which of the faces have, somewhere, open air over floor on one side."""
    normals, areas = normals_and_areas(triangles)
    shell = np.flatnonzero((roles != Role.OBSTACLE) & (np.abs(normals[:, 2]) * areas > 2e-4))
    index = FaceIndex(triangles[shell])
    yield
    ground = shapely.union_all([EMPTY, *(floor.plan for floor in floors)])
    shapely.prepare(ground)
    found = np.zeros(len(triangles), dtype=bool)
    # One sample settles most faces; the others get enough not to miss a small room.
    for density in (0.0, 2.0):
        waiting = faces[~found[faces] & (areas[faces] * density >= (density > 0))]
        picks = np.repeat(waiting, np.clip(areas[waiting] * density, 1, 400).astype(int))
        for start in range(0, len(picks), _SAMPLES_AT_ONCE):
            some = picks[start : start + _SAMPLES_AT_ONCE]
            points, offsets = scatter(triangles, some), normals[some] * _OFF_THE_FACE
            points, some = np.concatenate([points + offsets, points - offsets]), np.tile(some, 2)
            hopeful = shapely.contains_xy(ground, *points[:, :2].T) & ~found[some]
            some = some[hopeful]
            point, face, drop = index.plumb(points[hopeful])
            point, face, drop = point[drop > 0], shell[face[drop > 0]], drop[drop > 0]
            is_floor = roles[face] == Role.FLOOR
            first = least_of_each(point, drop - is_floor * 2 * PLANE_TOLERANCE)
            first = first[is_floor[first] & (drop[first] > 2 * _OFF_THE_FACE)]
            found[some[point[first]]] = True
            yield
    return found[faces]


@dataclass(frozen=True, eq=False)
class _Shapes:
    """The measures of connected parts."""

    bottom: Floats
    top: Floats
    """Heights above the floor that the part stands on or hangs over; NaN if there is none."""
    length: Floats
    width: Floats
    has_lid: Bools
    stands_free: Bools
    highest_faces: Ints

    @property
    def in_a_room(self) -> Bools:
        return ~np.isnan(self.top)

    @property
    def is_column(self) -> Bools:
        stout = (self.length <= WIDEST_COLUMN) & (self.length < 2.5 * self.width)
        return stout & (self.bottom < 0.5) & (self.top > _OVERHEAD)


def _measuring(probe: Probe, faces: Ints, parts: Ints, floors: list[Floor]) -> Work[_Shapes]:
    low, high = extents(probe.triangles[faces], parts)
    order = np.argsort(parts, kind="stable")
    corners = probe.triangles[faces[order], :, :2].reshape(-1, 2)
    boxes = shapely.linestrings(corners, indices=np.repeat(parts[order], 3))
    for start in range(0, len(boxes), _PARTS_AT_ONCE):
        yield
        some = slice(start, start + _PARTS_AT_ONCE)
        boxes[some] = shapely.oriented_envelope(boxes[some])
    # A rectangle's sides follow from its area and its perimeter.
    half = shapely.length(boxes) / np.where(shapely.get_dimensions(boxes) == 2, 2, 1)
    length = (half + np.sqrt(np.maximum(half**2 - 4 * shapely.area(boxes), 0))) / 2

    base, stands_free = np.full(len(boxes), np.nan), np.zeros(len(boxes), dtype=bool)
    tree = shapely.STRtree(boxes)
    for floor in sorted(floors, key=lambda floor: probe.low[floor.level.faces, 2].min()):
        yield
        lowest, highest = (
            probe.low[floor.level.faces, 2].min(),
            probe.high[floor.level.faces, 2].max(),
        )
        near = tree.query(floor.plan.envelope.buffer(_BESIDE))
        heights = floor.level.patch.lift((low[near, :2] + high[near, :2]) / 2)[:, 2]
        heights = heights.clip(lowest, highest)
        stands = heights <= low[near, 2] + 0.5
        stands |= np.isnan(base[near]) & (heights < high[near, 2])
        shapely.prepare(floor.plan)
        stands[stands] = shapely.dwithin(floor.plan, boxes[near[stands]], _BESIDE)
        near, heights = near[stands], heights[stands]
        base[near] = heights
        tall = (low[near, 2] < heights + 0.5) & (high[near, 2] > heights + _OVERHEAD)
        posts = near[tall & (length[near] <= WIDEST_COLUMN)]
        stands_free[posts] |= shapely.contains(
            floor.plan, shapely.boundary(grow(boxes[posts], 0.05))
        )

    at_the_top = probe.high[faces, 2] > high[parts, 2] - 0.01
    lids = np.bincount(parts, probe.areas[faces] * probe.flatness[faces] * at_the_top)
    return _Shapes(
        bottom=low[:, 2] - base,
        top=high[:, 2] - base,
        length=length,
        width=half - length,
        has_lid=lids > 0.1 * shapely.area(boxes),
        stands_free=stands_free,
        highest_faces=faces[least_of_each(parts, -probe.triangles[faces, :, 2].sum(axis=1))],
    )


def _looking_up(probe: Probe, shapes: _Shapes) -> Work[tuple[Bools, Bools]]:
    """Return which parts reach a ceiling, and which have none over them."""
    reaches, roofed = np.zeros((2, len(shapes.top)), dtype=bool)
    tall = np.flatnonzero(shapes.top > _OVERHEAD)
    for start in range(0, len(tall), _PARTS_AT_ONCE):
        yield
        some = tall[start : start + _PARTS_AT_ONCE]
        tops = shapes.highest_faces[some]
        summits = np.column_stack([probe.triangles[tops, :, :2].mean(axis=1), probe.high[tops, 2]])
        point, face, rise = probe.plumb(summits)
        overhead = probe.parts[face] != probe.parts[tops[point]]
        overhead &= rise + shapes.top[some[point]] > _OVERHEAD
        roofed[some[point[overhead]]] = True
        reaches[some[point[overhead & (rise < 0.05)]]] = True
    return reaches, ~roofed


def _is_structure(shapes: _Shapes, reaches: Bools, unroofed: Bools) -> Bools:
    height, hangs = shapes.top - shapes.bottom, shapes.bottom >= _OVERHEAD
    thin = shapes.width <= _THICKEST_PARTITION
    tall = shapes.top >= np.where(unroofed & thin, _OVERHEAD, _TALLEST_FURNITURE)
    ceiling = (shapes.width >= 2) | ((height <= 0.1) & (shapes.length >= 0.55))
    lintel = (reaches | unroofed) & (shapes.length >= 0.6)
    wall = (
        reaches | (tall & (thin | unroofed | ~shapes.has_lid | (shapes.width > WIDEST_COLUMN)))
    ) & ~shapes.is_column
    sunk = shapes.top <= 0.05
    return np.where(hangs, ceiling | lintel, wall & (shapes.top > _OVERHEAD)) | sunk
