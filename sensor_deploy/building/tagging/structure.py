"""Walls and ceilings, told from obstacles; and their room's side, told from the other."""

import numpy as np
import shapely

from ...arrays import Bools, Floats, Ints, least_of_each
from ...stepping import Work
from ..model import Role
from ..planes import PLANE_TOLERANCE, normals_and_areas
from ..rays import FaceIndex
from .floors import Floor
from .outlines import WIDEST_COLUMN
from .plans import EMPTY, scatter
from .probe import UPRIGHT, Probe, extents, joined

_OVERHEAD = 1.9
_TALLEST_FURNITURE = 2.35
_THICKEST_PARTITION = 0.45
_OFF_THE_FACE = 0.02
_SAMPLES_AT_ONCE = 1500
_PARTS_AT_ONCE = 500


def finding_obstacles(probe: Probe, faces: Ints, floors: list[Floor]) -> Work[Bools]:
    """Return which of the faces belong to furniture, columns and other things in a room."""
    obstacles = np.zeros(len(faces), dtype=bool)
    if not len(faces):
        return obstacles
    parts = joined(probe.corners[faces])
    shapes = yield from _measuring(probe, faces, parts, floors)
    obstacles = (shapes.in_a_room & ~_is_structure(probe, shapes))[parts]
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


class _Shapes:
    """The measures of connected parts. Heights are above the floor that each stands on."""

    def __init__(self, count: int) -> None:
        self.base = np.full(count, np.nan)
        self.bottom, self.top, self.length, self.width = np.zeros((4, count))
        self.summits = np.zeros((count, 3))
        self.stands_free = np.zeros(count, dtype=bool)
        self.has_lid = np.zeros(count, dtype=bool)
        self.probe_parts = np.zeros(count, dtype=int)

    @property
    def in_a_room(self) -> Bools:
        return ~np.isnan(self.base)

    @property
    def is_column(self) -> Bools:
        stout = (self.length <= WIDEST_COLUMN) & (self.length < 2.5 * self.width)
        return stout & (self.bottom < 0.5) & (self.top > _OVERHEAD)


def _measuring(probe: Probe, faces: Ints, parts: Ints, floors: list[Floor]) -> Work[_Shapes]:
    low, high = extents(probe.triangles[faces], parts)
    shapes = _Shapes(len(low))
    highest = faces[least_of_each(parts, -probe.triangles[faces, :, 2].sum(axis=1))]
    shapes.summits = np.column_stack([probe.triangles[highest, :, :2].mean(axis=1), high[:, 2]])
    shapes.probe_parts = probe.parts[highest]
    order = np.argsort(parts, kind="stable")
    corners = probe.triangles[faces[order], :, :2].reshape(-1, 2)
    boxes = shapely.linestrings(corners, indices=np.repeat(parts[order], 3))
    for start in range(0, len(boxes), _PARTS_AT_ONCE):
        yield
        some = slice(start, start + _PARTS_AT_ONCE)
        boxes[some] = shapely.oriented_envelope(boxes[some])
    # A rectangle's sides follow from its area and its perimeter.
    half = shapely.length(boxes) / np.where(shapely.get_dimensions(boxes) == 2, 2, 1)
    shapes.length = (half + np.sqrt(np.maximum(half**2 - 4 * shapely.area(boxes), 0))) / 2
    shapes.width = half - shapes.length
    at_the_top = probe.high[faces, 2] > high[parts, 2] - 0.01
    lids = np.bincount(parts, probe.areas[faces] * probe.flatness[faces] * at_the_top)
    shapes.has_lid = lids > 0.1 * shapely.area(boxes)
    tree = shapely.STRtree(boxes)
    for floor in sorted(floors, key=lambda floor: probe.low[floor.level.faces, 2].min()):
        near = tree.query(floor.plan.envelope.buffer(0.7))
        near = near[high[near, 2] > probe.low[floor.level.faces, 2].min() - 0.5]
        shapely.prepare(floor.plan)
        near = near[shapely.dwithin(floor.plan, boxes[near], 0.7)]
        heights = floor.level.patch.lift((low[near, :2] + high[near, :2]) / 2)[:, 2]
        heights = heights.clip(
            probe.low[floor.level.faces, 2].min(), probe.high[floor.level.faces, 2].max()
        )
        stands = heights <= low[near, 2] + 0.5
        stands |= np.isnan(shapes.base[near]) & (heights < high[near, 2])
        near, heights = near[stands], heights[stands]
        shapes.base[near] = heights
        small = near[(shapes.length[near] <= WIDEST_COLUMN) & (high[near, 2] > heights + _OVERHEAD)]
        rims = shapely.boundary(shapely.buffer(boxes[small], 0.05, join_style="mitre"))
        shapes.stands_free[small] |= shapely.contains(floor.plan, rims)
        yield
    shapes.bottom, shapes.top = low[:, 2] - shapes.base, high[:, 2] - shapes.base
    return shapes


def _is_structure(probe: Probe, shapes: _Shapes) -> Bools:
    point, face, rise = probe.plumb(shapes.summits)
    overhead = (probe.parts[face] != shapes.probe_parts[point]) & (
        rise + shapes.top[point] > _OVERHEAD
    )
    every = np.arange(len(shapes.top))
    reaches = np.isin(every, point[overhead & (rise < 0.05)])
    unroofed = ~np.isin(every, point[overhead])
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
