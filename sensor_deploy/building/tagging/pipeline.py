"""The steps from a mesh to a building."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...formats.options import ReadOptions
from ..model import Building, Role
from ..planes import normals_and_areas
from .mesh import Mesh
from .steps import finish


@dataclass(frozen=True, eq=False)
class Tagged:
    """A building, and how it relates to the mesh that it came from."""

    building: Building
    origins: Ints
    """For each triangle of the building, the triangle of the mesh that it is, or is part of."""
    scale: Floats
    """Metres a mesh unit, along each axis."""


def tagging(
    mesh: Mesh, options: ReadOptions, *, unit: float = 1.0, name: str = ""
) -> Generator[None, None, Tagged]:
    """Tag a mesh in short steps."""
    yield
    scale = options.scale or unit
    scales = np.array([scale, scale, options.height_scale or scale])
    triangles = mesh.triangles * scales
    normals, areas = normals_and_areas(triangles)
    low = triangles[:, :, 2].max(axis=1) < triangles[:, :, 2].min() + 0.5
    shaped = np.where(abs(normals[:, 2]) < 0.5, Role.WALL, np.where(low, Role.FLOOR, Role.CEILING))
    named = [Role.__members__.get(names.object.upper(), 0) for names in mesh.names]
    roles = np.where(mesh.tags, mesh.tags, np.array(named)[mesh.name_ids])
    roles = np.where(roles, roles, shaped)
    kept = np.flatnonzero((areas > 1e-12) & (roles != Role.IGNORE))
    building = Building.from_triangles(
        triangles[kept],
        roles[kept],
        mountable=~mesh.no_mount[kept],
        name=name,
        source={"scale": scale},
    )
    return Tagged(building, kept, scales)


def tag_mesh(mesh: Mesh, options: ReadOptions | None = None) -> Building:
    """Tag a mesh in one go."""
    return finish(tagging(mesh, options or ReadOptions())).building
