"""Flat faces, made from rings that may cross themselves or leave their plane."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ...arrays import Floats, Ints, dot
from ...building.model import Role
from ...building.notes import Notes
from ...building.planes import plane_axes, polygonal, triangulate
from .geometry import Polygon

LEAST_AREA = 1e-6
_FLATNESS = 0.01
"""Metres that a ring may leave its plane and still be one face, which is cheaper than many."""
_TRUENESS = 0.002
"""Metres of lean below which a face is made exactly level or upright."""
_LYING = 0.5
"""The least upward part of a floor's or a ceiling's normal: a slope of 60 degrees."""
# Repair takes minutes on a scribble, and gives nothing that resembles a room.
_MOST_WINDINGS = 50
_MOST_CROSSINGS = 500


@dataclass(frozen=True, eq=False)
class Face:
    """Polygons on the plane of the points ``origin + (u, v) @ axes``.

    On a lying face, (u, v) is the plan position. On a steep one, u is level and v runs upward.
    """

    normal: Floats
    origin: Floats
    axes: Floats
    shape: shapely.Geometry
    role: Role = Role.WALL
    mountable: bool = True

    @property
    def lying(self) -> bool:
        """Whether the face is level enough to be a floor or a ceiling."""
        return bool(self.normal[2] >= _LYING)

    @cached_property
    def points(self) -> Floats:
        """The corners."""
        return self.lift(shapely.get_coordinates(self.shape))

    @cached_property
    def box(self) -> Floats:
        """The lowest and the highest corner of the face's box."""
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    @cached_property
    def plan(self) -> shapely.Geometry:
        """The face seen from above."""
        if self.lying:
            return self.shape
        return shapely.transform(self.shape, lambda uv: self.lift(uv)[:, :2])

    def lift(self, uv: Floats) -> Floats:
        """Return the points of the plane at `uv`."""
        return self.origin + uv @ self.axes

    def height_at(self, xy: Floats) -> float:
        """Return the height of the plane, which must not be upright, at a plan position."""
        return float((self.normal @ self.origin - self.normal[:2] @ xy) / self.normal[2])

    def raised(self, height: float) -> "Face":
        """Return the face moved straight up."""
        return replace(self, origin=self.origin + np.array([0, 0, height]))

    def with_shape(self, shape: shapely.Geometry) -> list["Face"]:
        """Return the face with another outline, or nothing if that has no area."""
        if shape.area < LEAST_AREA:
            return []
        return [replace(self, shape=polygonal(shape))]

    def fixed_as(self, role: Role) -> "Face":
        """Return the face with a role in which it blocks sight and carries nothing."""
        return replace(self, role=role, mountable=False)


def make_faces(polygons: Sequence[Polygon], owner: str, notes: Notes) -> list[Face]:
    """Return the polygons as valid flat faces, without those that have no area."""
    if not polygons:
        return []
    rings = [ring for polygon in polygons for ring in polygon]
    points = np.concatenate(rings)
    ring_of = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    polygon_of_ring = np.repeat(np.arange(len(polygons)), [len(polygon) for polygon in polygons])
    polygon_of = polygon_of_ring[ring_of]
    normals, centres, warps = _fit_planes(points, polygon_of)

    origins, axes, readers = _frames(normals, centres)
    flat = dot(readers[polygon_of], (points - origins[polygon_of])[:, None])
    shapes = shapely.polygons(_linear_rings(flat, ring_of), indices=polygon_of_ring)
    valid, areas = shapely.is_valid(shapes), shapely.area(shapes)

    faces: list[Face] = []
    for index, shape in enumerate(shapes):
        if not valid[index]:
            shape = _repaired(shape, normals[index, 2] < _LYING, owner, notes)
            areas[index] = shape.area
        if areas[index] < LEAST_AREA:
            continue
        face = Face(normals[index], origins[index], axes[index], shape)
        if warps[index] <= _FLATNESS or len(polygons[index][0]) == 3:
            faces.append(face)
            continue
        notes.count("Faces that are not flat, cut into triangles", owner)
        own = polygon_of == index
        corners = points[own][cKDTree(flat[own]).query(triangulate(shape))[1]]
        faces += make_faces([[triangle] for triangle in corners], owner, Notes())
    return faces


def triangles_of(faces: Sequence[Face]) -> tuple[Floats, Ints]:
    """Return the faces' triangles, and each one's index into `faces`."""
    # Corners on a straight edge would only add triangles.
    shapes = shapely.simplify(np.array([face.shape for face in faces], dtype=object), 1e-6)
    pieces = shapely.constrained_delaunay_triangles(shapes)
    triangles, face_of = shapely.get_parts(pieces, return_index=True)
    flat = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
    origins = np.array([face.origin for face in faces]).reshape(-1, 3)
    axes = np.array([face.axes for face in faces]).reshape(-1, 2, 3)
    return origins[face_of, None] + flat @ axes[face_of], face_of


def _fit_planes(points: Floats, polygon_of: Ints) -> tuple[Floats, Floats, Floats]:
    """Return each polygon's upward normal, a point of its plane, and how far it leaves that."""
    starts = np.flatnonzero(np.diff(polygon_of, prepend=-1))
    low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    centres = np.add.reduceat(points, starts) / np.bincount(polygon_of)[:, None]
    spread = points - centres[polygon_of]
    # Unlike a normal from the signed area, this one survives a ring that crosses itself.
    moments = np.add.reduceat(spread[:, :, None] * spread[:, None, :], starts)
    normals = np.linalg.eigh(moments)[1][:, :, 0]
    normals *= np.where(normals[:, 2:] < 0, -1, 1)
    heights = high[:, 2] - low[:, 2]
    normals[(normals[:, 2] * heights < _TRUENESS) & (normals[:, 2] < _LYING), 2] = 0
    level = heights < _TRUENESS
    normals[level] = (0, 0, 1)
    centres[level, 2] = (low[level, 2] + high[level, 2]) / 2
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    warps = np.maximum.reduceat(np.abs(dot(spread, normals[polygon_of])), starts)
    return normals, centres, warps


def _frames(normals: Floats, centres: Floats) -> tuple[Floats, Floats, Floats]:
    """Return each plane's origin and axes, and the rows that take a point to its (u, v)."""
    lying = normals[:, 2] >= _LYING
    readers = np.array(
        [np.eye(2, 3) if flat else plane_axes(n) for n, flat in zip(normals, lying, strict=True)]
    )
    origins, axes = centres.copy(), readers.copy()
    axes[lying, :, 2] = -normals[lying, :2] / normals[lying, 2:]
    origins[lying, 2] -= dot(centres[lying, :2], axes[lying, :, 2])
    origins[lying, :2] = 0
    return origins, axes, readers


def _linear_rings(flat: Floats, ring_of: Ints) -> np.ndarray:
    # Closing each ring here keeps one that has collapsed to a point long enough for GEOS.
    ends = np.flatnonzero(np.diff(ring_of, append=-1)) + 1
    order = np.insert(np.arange(len(flat)), ends, np.concatenate([[0], ends[:-1]]))
    return shapely.linearrings(flat[order], indices=ring_of[order])


def _repaired(shape: shapely.Polygon, steep: bool, owner: str, notes: Notes) -> shapely.Geometry:
    hull = shape.convex_hull
    if hull.area < LEAST_AREA:
        return shapely.Polygon()
    if shape.length > _MOST_WINDINGS * hull.length or _crossings(shape) > _MOST_CROSSINGS:
        notes.count("Rings too tangled to repair, skipped", owner)
        return shapely.Polygon()
    notes.count("Rings that cross or repeat themselves, repaired", owner)
    outline = list(shape.exterior.coords)
    if steep and len(outline) == 5 and not shape.interiors:
        # Two swapped corners; the bow tie as written would let sight through half the wall.
        return hull
    outer, *others = sorted(map(_filled, _loops(outline)), key=lambda loop: -loop.area)
    for loop in others:
        is_hole = outer.area - LEAST_AREA > loop.area and outer.intersection(loop).area > 0
        outer = polygonal(outer.difference(loop) if is_hole else outer.union(loop))
    for hole in shape.interiors:
        outer = polygonal(outer.difference(_filled(list(hole.coords))))
    return outer


def _crossings(shape: shapely.Polygon) -> int:
    corners = shapely.get_coordinates(shape.exterior)
    edges = shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))
    return shapely.STRtree(edges).query(edges, "crosses").shape[1] // 2


def _filled(ring: list[tuple[float, ...]]) -> shapely.Geometry:
    return polygonal(shapely.make_valid(shapely.Polygon(ring)))


def _loops(ring: list[tuple[float, ...]]) -> list[list[tuple[float, ...]]]:
    """Split a ring that is several closed rings end to end, as where holes were appended."""
    loops, start = [], 0
    for index, point in enumerate(ring):
        if index >= start + 3 and point == ring[start]:
            loops.append(ring[start : index + 1])
            start = index + 1
    # What is left starts where the last loop closed, as when a ring passes its start again.
    rest = ring[max(start - 1, 0) :]
    return [*loops, rest] if len(rest) > 3 else loops
