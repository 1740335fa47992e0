"""The doors that a mesh names: their outlines, and their reveals."""

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from ...arrays import Bools, Floats, Ints, group_indices
from ...stepping import Work
from ..doors import DoorOutline
from ..planes import normals_and_areas
from ..topology import components, weld
from .mesh import Mesh
from .names import ifc_label
from .probe import extents

_DEEPEST_REVEAL = 0.5
_FRAME = 0.1
_LOWEST_DOOR = 1.5


def outlining_doors(mesh: Mesh, triangles: Floats, door_faces: Ints) -> Work[list[DoorOutline]]:
    """Return an outline for each door. One object may hold several, which then stand apart."""
    outlines = []
    for faces in (door_faces[group] for group in group_indices(mesh.object_ids[door_faces])):
        yield
        names, corners = mesh.names[mesh.name_ids[faces[0]]], triangles[faces]
        parts = np.unique(components(weld(corners)[1]), return_inverse=True)[1]
        low, high = extents(corners, parts)
        touching = (low[:, None] <= high + _FRAME / 2).all(axis=2)
        doors = connected_components(touching & touching.T, directed=False)[1]
        for group in group_indices(doors[parts]):
            if np.ptp(corners[group, :, 2]) > _LOWEST_DOOR:
                leaf = corners[group]
                outlines.append(
                    DoorOutline(
                        ifc_label(names.object),
                        leaf.reshape(-1, 3),
                        _direction_of(leaf),
                        names.external,
                    )
                )
    return outlines


def _direction_of(leaf: Floats) -> Floats:
    """Return the way that a door's largest upright face runs."""
    normals, areas = normals_and_areas(leaf)
    x, y, _ = normals[(areas * np.hypot(*normals[:, :2].T) ** 4).argmax()]
    return np.array([-y, x]) / max(np.hypot(x, y), 1e-12)


def finding_reveals(triangles: Floats, door_faces: Ints, object_ids: Ints) -> Work[Bools]:
    """Return the triangles that lie wholly in the opening of a door.

    A sensor there would be in the leaf's way, or half out of doors.
    """
    reveals = np.zeros(len(triangles), dtype=bool)
    low, high = triangles.min(axis=1), triangles.max(axis=1)
    order = np.argsort(low[:, 0])
    lefts = low[order, 0]
    for group in group_indices(object_ids[door_faces]):
        corners = triangles[door_faces[group]].reshape(-1, 3)
        opening = shapely.linestrings(corners[:, :2]).convex_hull.buffer(_DEEPEST_REVEAL)
        near = order[slice(*np.searchsorted(lefts, opening.bounds[::2]))]
        bottom, top = corners[:, 2].min() - _FRAME, corners[:, 2].max() + _FRAME
        near = near[(low[near, 2] >= bottom) & (high[near, 2] <= top)]
        inside = shapely.contains_xy(opening, triangles[near, :, 0], triangles[near, :, 1])
        reveals[near[inside.all(axis=1)]] = True
        yield
    return reveals
