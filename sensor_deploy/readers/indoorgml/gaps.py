"""Holes in a cell's shell, through which sight would pass as if no wall stood there."""

from collections import Counter
from dataclasses import replace

import numpy as np
import shapely

from ...arrays import Bools, Floats
from ...building.model import Role
from ...building.notes import Notes
from ...building.planes import polygons_of
from ...building.rays import FaceIndex
from .cells import Cell
from .faces import Face, triangles_of
from .shells import of_role

_SEAM = 0.05
"""Metres by which faces may miss each other and still count as joined."""
_SHORTEST_EDGE = 0.1
_LONGEST_EDGE = 0.5
_NOTABLE_RIM = 1.0
"""Metres of open edge, in plan, that are worth a warning."""
_MOST_EDGES = 5000


def with_missing_walls(cell: Cell, notes: Notes) -> Cell:
    """Return the cell with the walls that its solid lacks, and warn of any other hole.

    A hole that stops short of the ceiling may be a doorway or a window, and is left open.
    """
    if cell.extruded or cell.kind in ("door", "window", "hatch") or _is_closed(cell):
        return cell
    edges = _open_edges(cell.faces)
    ceiling = min((face.box[0, 2] for face in of_role(cell.faces, Role.CEILING)), default=cell.top)
    walls: list[Face] = []
    while 0 < len(edges) <= _MOST_EDGES and (runs := _runs(edges)).max() > _SHORTEST_EDGE:
        rim = _rim_in_line_with(edges, int(runs.argmax()))
        found = _wall_within(edges[rim], cell.faces + walls)
        walls += [wall for wall in found if wall.box[1, 2] > ceiling - _SEAM]
        # An upright edge at a corner is in line with two walls.
        edges = edges[~rim | (runs <= _SHORTEST_EDGE)]
    if walls:
        notes.count("Solids that lack a wall, closed with one", cell.name)
        cell = replace(cell, faces=cell.faces + walls)
    # A hole within a floor or a ceiling is a well, and meant to be open.
    whole = [_without_holes(face) if face.lying else face for face in cell.faces]
    if _runs(_open_edges(whole)).sum() > _NOTABLE_RIM:
        notes.count("Solids with holes that sight may pass through, left open", cell.name)
    return cell


def _is_closed(cell: Cell) -> bool:
    """Return whether the file gives every edge twice, which spares most cells a closer look."""
    rings = [
        list(map(tuple, ring.tolist())) for rings in cell.feature.shape.polygons for ring in rings
    ]
    uses = Counter(frozenset((ring[n - 1], ring[n])) for ring in rings for n in range(len(ring)))
    return all(count == 2 or len(edge) == 1 for edge, count in uses.items())


def _without_holes(face: Face) -> Face:
    outlines = shapely.get_exterior_ring(polygons_of(face.shape))
    return replace(face, shape=shapely.union_all(shapely.polygons(outlines)))


def _open_edges(faces: list[Face]) -> Floats:
    """Return the stretches of edge, (n, 2, 3), that no other face meets."""
    triangles, face_of = triangles_of(faces)
    edges, owners = [], []
    for index, face in enumerate(faces):
        # One edge of a floor may run along several walls, of which only one is missing.
        outline = face.shape.segmentize(max(_LONGEST_EDGE, face.shape.length / 500))
        rings = shapely.get_rings(shapely.get_parts(outline))
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        points = face.lift(corners)
        edges.append(np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]])
        owners.append(np.full(len(edges[-1]), index))
    every, owner = np.concatenate(edges), np.concatenate(owners)
    if not len(triangles):
        return every[:0]
    edge, triangle, _ = FaceIndex(triangles).within(every.mean(axis=1), _SEAM)
    return np.delete(every, edge[face_of[triangle] != owner[edge]], axis=0)


def _runs(edges: Floats) -> Floats:
    """Return the edges' lengths in plan."""
    return np.hypot(*(edges[:, 1, :2] - edges[:, 0, :2]).T)


def _rim_in_line_with(edges: Floats, first: int) -> Bools:
    """Return the edges that make one stretch, seen from above, with the `first`."""
    along = (edges[first, 1, :2] - edges[first, 0, :2]) / _runs(edges)[first]
    offsets = edges[..., :2] - edges[first, 0, :2]
    members = np.flatnonzero((np.abs(offsets @ (along[1], -along[0])) < _SEAM).all(axis=1))
    spans = np.sort(offsets[members] @ along, axis=1)
    order = np.argsort(spans[:, 0], kind="stable")
    members, (starts, ends) = members[order], spans[order].T
    # An edge counts as met if its middle is, so up to half of one may be missing from the rim.
    slack = _SEAM + (ends - starts).max() / 2
    stretches = np.cumsum(np.append(0, starts[1:] > np.maximum.accumulate(ends)[:-1] + slack))
    return np.isin(np.arange(len(edges)), members[stretches == stretches[members == first]])


def _wall_within(rim: Floats, faces: list[Face]) -> list[Face]:
    """Return the upright face that a rim bounds, less the faces that are there already."""
    start, end = rim[_runs(rim).argmax()] * (1, 1, 0)
    along = (end - start) / np.linalg.norm(end - start)
    axes, normal = np.array([along, (0, 0, 1)]), np.array([along[1], -along[0], 0])
    shape = shapely.multipoints((rim.reshape(-1, 3) - start) @ axes.T).convex_hull
    for face in faces:
        if shape.area and np.abs((face.points - start) @ normal).max() < _SEAM:
            seen = shapely.transform(face.shape, lambda uv, f=face: (f.lift(uv) - start) @ axes.T)
            shape = shape.difference(shapely.make_valid(seen))
    parts = [part for part in polygons_of(shape) if part.area > _SEAM * part.length / 2]
    return [Face(normal, start, axes, part) for part in parts]
