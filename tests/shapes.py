"""Small buildings for tests. A part is a list of (triangle, role)."""

from itertools import pairwise

import numpy as np
import shapely

from sensor_deploy.building.model import Building, Role
from sensor_deploy.building.planes import triangulate


def face(corners, role):
    """A convex polygon."""
    return [((corners[0], b, c), role) for b, c in pairwise(corners[1:])]


def sheet(plan, z, role):
    """A level shapely polygon."""
    return [(tuple((x, y, z) for x, y in corners), role) for corners in triangulate(plan)]


def wall(a, b, bottom, top, role=Role.WALL):
    return face([(*a, bottom), (*b, bottom), (*b, top), (*a, top)], role)


def sides(plan, bottom, top, role):
    rings = [list(ring.coords) for ring in shapely.get_rings(plan)]
    return [
        t for r in rings for i in range(1, len(r)) for t in wall(r[i - 1], r[i], bottom, top, role)
    ]


def prism(plan, bottom, top, role=Role.OBSTACLE):
    return sheet(plan, bottom, role) + sides(plan, bottom, top, role) + sheet(plan, top, role)


def box(low, high, role=Role.OBSTACLE):
    return prism(shapely.box(*low[:2], *high[:2]), low[2], high[2], role)


def room(plan, height=3.0, z=0.0):
    """A closed room over a shapely polygon or a (width, depth)."""
    plan = shapely.box(0, 0, *plan) if isinstance(plan, tuple) else plan
    return (
        sheet(plan, z, Role.FLOOR)
        + sides(plan, z, z + height, Role.WALL)
        + sheet(plan, z + height, Role.CEILING)
    )


def build(*parts, **options):
    triangles, roles = zip(*(item for part in parts for item in part), strict=True)
    return Building.from_triangles(triangles, roles, **options)


def read_obj(path):
    """A Y-up OBJ file of convex faces whose objects are named for their roles."""
    vertices, faces, role = [], [], None
    for kind, *fields in map(str.split, filter(str.strip, path.read_text().splitlines())):
        if kind == "o":
            role = Role[fields[0].upper()]
        elif kind == "v":
            vertices.append(np.array(fields, dtype=float)[[0, 2, 1]] * (1, -1, 1))
        elif kind == "f":
            faces += face([vertices[int(index) - 1] for index in fields], role)
    return build(faces, name=path.stem)


def cluttered(seed):
    """Two storeys with a stair well, a ramp, a mezzanine, walls at any angle and obstacles."""
    rng = np.random.default_rng(seed)
    plan, well = shapely.box(0, 0, 16, 12), shapely.box(11, 1, 15, 4)
    parts = [
        sheet(plan, 0, Role.FLOOR),
        sides(plan, 0, 9, Role.WALL),
        sheet(plan - well, 5.5, Role.CEILING),
        sheet(plan - well, 5.8, Role.FLOOR),
        sheet(plan, 9, Role.CEILING),
        sheet(shapely.box(0, 0, 3, 12), 2.5, Role.FLOOR),
        face([(3, 10, 2.5), (12, 10, 0), (12, 12, 0), (3, 12, 2.5)], Role.FLOOR),
    ]
    for level in (0, 5.8):
        for _ in range(4):
            a, b = rng.uniform((0, 0), (16, 12), (2, 2))
            bottom, top = [(0, 3.2), (0, 1.2), (2.1, 3.2)][rng.integers(3)]
            parts.append(wall(a, (a + b) / 2, level + bottom, level + top))
        for _ in range(3):
            x, y, z = rng.uniform((0, 0, 0), (14, 10, 2)).round(1)
            parts.append(box((x, y, level + z), (x + 2, y + 0.7, level + z + 0.5)))
        column = shapely.Point(rng.uniform((4, 5), (15, 9))).buffer(0.4, quad_segs=3)
        parts.append(prism(column, level, level + 3.2))
        parts.append(face(rng.uniform((0, 0, level), (16, 12, level + 3), (3, 3)), Role.OBSTACLE))
    return build(*parts)


def lump(centre, rng, rings=12):
    """A knobbly ball with a few holes: neither convex, closed nor consistently wound."""
    up, around = np.meshgrid(np.linspace(0, np.pi, rings), np.linspace(0, 2 * np.pi, 2 * rings))
    ways = np.stack([np.sin(up) * np.cos(around), np.sin(up) * np.sin(around), np.cos(up)], axis=-1)
    grid = centre + ways * rng.uniform(0.3, 0.5, (*up.shape, 1))
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    triangles = np.concatenate(
        [np.stack(t, axis=2).reshape(-1, 3, 3) for t in ((a, b, c), (a, d, c))]
    )
    return [(triangle, Role.OBSTACLE) for triangle in triangles if rng.random() > 0.1]


def furnished(seed):
    """Two rooms with a doorway between them, tables on thin legs, slatted shelves and lumps."""
    rng = np.random.default_rng(seed)
    width, depth = rng.uniform((9, 5), (14, 8))
    x, y = rng.uniform((3, 1), (width - 3, depth - 2))
    parts = [room((width, depth)), wall((x, 0), (x, y), 0, 3), wall((x, y + 1), (x, depth), 0, 3)]
    for x, y in rng.uniform(0.2, (width - 1.8, depth - 1), (4, 2)):
        parts.append(box((x, y, 0.7), (x + 1.6, y + 0.8, 0.74)))
        legs = [(x + u, y + v) for u in (0, 1.55) for v in (0, 0.75)]
        parts += [box((u, v, 0.01), (u + 0.05, v + 0.05, 0.7)) for u, v in legs]
    for x, y in rng.uniform(0.2, (width - 1.2, depth - 0.6), (2, 2)):
        slats = [(x + u, z) for u in np.arange(0, 1, 0.1) for z in (0.3, 0.8, 1.3)]
        parts += [box((u, y, z), (u + 0.04, y + 0.4, z + 0.02)) for u, z in slats]
    parts += [lump(rng.uniform((1, 1, 0.5), (width - 1, depth - 1, 0.9)), rng, 6) for _ in range(2)]
    return build(*parts)
