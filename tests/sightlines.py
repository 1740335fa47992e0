"""An independent judge of what is seen and what is legal, from Blender's own ray caster."""

import math

import bpy  # noqa: F401 (mathutils comes with it)
import numpy as np
from mathutils import Euler, Vector
from mathutils.bvhtree import BVHTree

from sensor_deploy import Role


def tree_of(triangles):
    faces = np.arange(3 * len(triangles)).reshape(-1, 3)
    return BVHTree.FromPolygons(triangles.reshape(-1, 3).tolist(), faces.tolist())


def floor_points(building, count, seed=0):
    """Random points, even by area, and their patches."""
    rng = np.random.default_rng(seed)
    faces = np.flatnonzero(building.roles == Role.FLOOR)
    a, b, c = building.triangles[faces].swapaxes(0, 1)
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    chosen = rng.choice(faces, count, p=areas / areas.sum())
    weights = rng.dirichlet([1, 1, 1], count)
    return np.einsum("ij,ijk->ik", weights, building.triangles[chosen]), building.patch_ids[chosen]


def through_a_lens(model, x, y, z, needed):
    """The definition, solved here as two linear equations in f and f k."""
    halves, edges = np.radians([model.hfov, model.vfov]) / 2, np.array(model.resolution) / 2
    f, cubic = np.linalg.solve(np.column_stack([halves, halves**3]), edges)
    aside = math.hypot(x, y)
    angle = math.atan2(aside, -z)
    radius, growth = f * angle + cubic * angle**3, f + 3 * cubic * angle**2
    lands = growth > 0 and (np.abs([x, y]) * radius / aside <= edges).all()
    return lands and min(growth, radius / math.sin(angle)) >= needed


def in_picture(model, sensor, offset, density):
    distance = np.linalg.norm(offset)
    if model.range is not None and distance > model.range:
        return False
    if model.kind == "directional":
        turn = Euler((math.radians(90 - sensor.tilt), 0, math.radians(sensor.pan - 90)))
        x, y, z = turn.to_matrix().transposed() @ Vector(offset)
        width, height = model.resolution
        if model.lens:
            return through_a_lens(model, x, y, z, density * distance)
        focal = width / 2 / math.tan(math.radians(model.hfov / 2))
        framed = abs(x) * focal <= -z * width / 2 and abs(y) * focal <= -z * height / 2
        return framed and focal >= -z * density
    if offset[2] >= 0:
        return False
    if model.kind == "fisheye":
        # The pixels that a small step away from the axis moves the image by.
        def radius(angle):
            return min(model.resolution) / 2 * math.sin(angle / 2) / math.sin(math.pi / 4)

        angle = math.acos(-offset[2] / distance)
        return (radius(angle + 1e-6) - radius(angle)) / (1e-6 * distance) >= density
    return not model.resolution or model.resolution[0] / (2 * math.pi * distance) >= density


def seen(building, model, sensor, points, density=0.0):
    """Whether the sensor sees each point."""
    tree, origin = tree_of(building.triangles), np.array(sensor.position)

    def free(offset):
        length = np.linalg.norm(offset)
        return tree.ray_cast(origin, offset / length, length - 1e-3)[0] is None

    return np.array([in_picture(model, sensor, o, density) and free(o) for o in points - origin])


def assert_legal(building, positions, offset=0.1, height=2.0, clearance=0.5):
    def tree(*roles):
        return tree_of(building.triangles[np.isin(building.roles, roles)])

    carriers, obstacles = tree(Role.WALL, Role.CEILING), tree(Role.OBSTACLE)
    shell_roles = building.roles[building.roles != Role.OBSTACLE]
    shell = tree(Role.FLOOR, Role.WALL, Role.CEILING)
    for position in positions:
        assert abs(carriers.find_nearest(position)[3] - offset) < 1e-3, position
        assert (obstacles.find_nearest(position)[3] or math.inf) > clearance - 1e-3, position
        _, _, face, drop = shell.ray_cast(position, (0, 0, -1))
        assert face is not None and shell_roles[face] == Role.FLOOR, position
        assert drop > height - 1e-3, position
