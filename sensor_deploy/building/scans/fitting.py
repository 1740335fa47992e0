"""The planes of a scan's floors, ceilings and walls."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from ...arrays import UP, Bools, Floats, Ints
from ...stepping import Work
from ..model import Role

_NEIGHBOURS = 24
_POINTS_A_STEP = 10_000
_TOLERANCES = (0.04, 0.1)
_ALIGNED = 0.9
"""The cosine within which a point's own normal agrees with a plane's."""
_LEAST_PLANE = 0.5
_LOWEST_CEILING = 1.9
_STEP = 0.22
_THICKEST_SLAB = 0.7
_SEEDS = 24
_MOST_WALLS = 400


@dataclass(frozen=True, eq=False)
class Plane:
    """``normal @ point == offset``. Its `core` are the points that clearly lie on it."""

    normal: Floats
    offset: float
    core: Ints
    role: Role


@dataclass(frozen=True, eq=False)
class Cloud:
    """Points with the area that each stands for, and the normal of the surface round it."""

    points: Floats
    areas: Floats
    normals: Floats
    tolerance: float
    """Metres within which a point lies on a plane, for all the noise."""


def surveying(points: Floats, areas: Floats) -> Work[Cloud]:
    """Estimate each point's normal from its neighbours, and the noise from their scatter."""
    tree, normals, scatter = KDTree(points), [], []
    for first in range(0, len(points), _POINTS_A_STEP):
        yield
        near = points[
            tree.query(points[first : first + _POINTS_A_STEP], min(_NEIGHBOURS, len(points)))[1]
        ]
        near -= near.mean(axis=1, keepdims=True)
        variances, axes = np.linalg.eigh(near.swapaxes(1, 2) @ near / near.shape[1])
        normals.append(axes[..., 0])
        scatter.append(variances[:, 0])
    noise = np.sqrt(max(np.median(np.concatenate(scatter)), 0))
    return Cloud(points, areas, np.concatenate(normals), float(np.clip(3.5 * noise, *_TOLERANCES)))


def levelling(cloud: Cloud) -> Floats:
    """Return the rotation, to multiply points from the right, that makes the floor level."""
    lying = np.abs(cloud.normals[:, 2]) > 0.95
    if not lying.any():
        return np.eye(3)
    normals = cloud.normals[lying] * np.sign(cloud.normals[lying, 2:])
    up = np.median(normals, axis=0)
    points, areas = cloud.points[lying], cloud.areas[lying]
    # The largest level surface gives the tilt far better than the normals do.
    for _ in range(3):
        up /= np.linalg.norm(up)
        heights = points @ up
        on_it = np.abs(heights - _commonest(heights, areas, cloud.tolerance)) < cloud.tolerance
        if on_it.sum() > 10:
            up = np.linalg.eigh(np.cov(points[on_it].T))[1][:, 0]
            up *= np.sign(up[2])
    # A tilt that stays within the noise from end to end is none.
    if up[2] < 0.95 or np.ptp(points[:, :2] @ up[:2]) < cloud.tolerance / 2:
        return np.eye(3)
    return Rotation.align_vectors([UP], [up])[0].as_matrix().T


def finding_planes(cloud: Cloud, allowed: Bools, tags: Ints) -> Work[list[Plane]]:
    """Return the floors, the ceilings and the walls among the `allowed` points."""
    levels = _with_roles(cloud, _levels(cloud, allowed), tags)
    floors = [plane.offset for plane in levels if plane.role == Role.FLOOR]
    if not floors:
        return []
    return levels + (yield from _finding_walls(cloud, allowed, np.array(floors)))


def _levels(cloud: Cloud, allowed: Bools) -> list[tuple[float, Ints]]:
    waiting = np.flatnonzero(allowed & (np.abs(cloud.normals[:, 2]) > _ALIGNED))
    found = []
    while len(waiting):
        heights = cloud.points[waiting, 2]
        height = _commonest(heights, cloud.areas[waiting], cloud.tolerance)
        core = waiting[np.abs(heights - height) <= cloud.tolerance]
        if cloud.areas[core].sum() < _LEAST_PLANE:
            break
        found.append((float(np.median(cloud.points[core, 2])), core))
        waiting = waiting[np.abs(heights - height) > 1.5 * cloud.tolerance]
    return sorted(found, key=lambda level: level[0])


def _commonest(values: Floats, weights: Floats, width: float) -> float:
    """Return the mean of the values in the window, `width` wide, that weighs most."""
    order = np.argsort(values)
    values, sums = values[order], np.concatenate([[0], np.cumsum(weights[order])])
    ends = values.searchsorted(values + width, side="right")
    start = int((sums[ends] - sums[:-1]).argmax())
    return float(values[start : ends[start]].mean())


def _with_roles(cloud: Cloud, levels: list[tuple[float, Ints]], tags: Ints) -> list[Plane]:
    """Going up: a floor, furniture, ceilings, and just over a ceiling perhaps the next floor."""
    areas = [float(cloud.areas[core].sum()) for _, core in levels]
    large = [h for (h, _), area in zip(levels, areas, strict=True) if area >= max(areas) / 8]
    planes: list[Plane] = []
    floor = ceiling = -np.inf
    for height, core in levels:
        tagged = np.bincount(tags[core]).argmax()
        founds_a_storey = height in large and (
            floor == -np.inf
            or (height - ceiling < _THICKEST_SLAB and max(large) - height > _LOWEST_CEILING)
        )
        if tagged == Role.FLOOR or (
            not tagged and (founds_a_storey or (height in large and height - floor < _STEP))
        ):
            floor, ceiling = height, -np.inf
            planes.append(Plane(UP, height, core, Role.FLOOR))
        elif tagged == Role.CEILING or (
            floor > -np.inf
            and height - floor > _LOWEST_CEILING
            and _is_overhead(cloud, height, core)
        ):
            ceiling = height
            planes.append(Plane(UP, height, core, Role.CEILING))
    return planes


def _is_overhead(cloud: Cloud, height: float, core: Ints) -> bool:
    """Tell a ceiling from the top of a wardrobe, which has the ceiling close over it."""
    rises = cloud.points[:, 2] - height
    higher = (
        (rises > 2 * cloud.tolerance)
        & (rises < _LOWEST_CEILING)
        & (np.abs(cloud.normals[:, 2]) > _ALIGNED)
    )
    if not higher.any() or cloud.areas[core].sum() > 4:
        return True
    gaps = KDTree(cloud.points[higher, :2]).query(cloud.points[core, :2])[0]
    return bool(np.median(gaps) > 0.12)


def _finding_walls(cloud: Cloud, allowed: Bools, floors: Floats) -> Work[list[Plane]]:
    """Take upright planes, the largest first, that reach above people's heads."""
    heights = cloud.points[:, 2]
    over_floor = heights - floors[np.maximum(floors.searchsorted(heights) - 1, 0)]
    waiting = np.flatnonzero(allowed & (np.abs(cloud.normals[:, 2]) < 0.3))
    rng, misses = np.random.default_rng(0), 0
    walls: list[Plane] = []
    while misses < 3 and len(walls) < _MOST_WALLS:
        yield
        high = waiting[over_floor[waiting] > _LOWEST_CEILING]
        if not len(high):
            break
        tries = [_fitted(cloud, waiting, seed) for seed in rng.choice(high, _SEEDS)]
        wall = max(tries, key=lambda wall: cloud.areas[wall.core].sum())
        wall = _fitted(cloud, waiting, wall, rounds=3)
        if cloud.areas[wall.core].sum() < _LEAST_PLANE:
            misses += 1
            continue
        apart = np.abs(cloud.points[waiting] @ wall.normal - wall.offset) > cloud.tolerance
        waiting = waiting[apart | (np.abs(cloud.normals[waiting] @ wall.normal) < 0.6)]
        # The front of a wardrobe ends short of the ceiling.
        if np.quantile(over_floor[wall.core], 0.98) > _LOWEST_CEILING + 0.25:
            walls.append(wall)
    return walls


def _fitted(cloud: Cloud, among: Ints, start: Plane | int, rounds: int = 1) -> Plane:
    """Return the upright plane through a point, or near a plane, fitted to the points on it."""
    points, normals = cloud.points[among, :2], cloud.normals[among, :2]
    if isinstance(start, Plane):
        normal, offset = start.normal[:2], start.offset
    else:
        normal = cloud.normals[start, :2] / np.linalg.norm(cloud.normals[start, :2])
        offset = float(normal @ cloud.points[start, :2])
    for remaining in range(rounds, -1, -1):
        on_it = (np.abs(points @ normal - offset) <= cloud.tolerance) & (
            np.abs(normals @ normal) > _ALIGNED
        )
        if remaining and on_it.sum() > 5:
            normal = np.linalg.eigh(np.cov(points[on_it].T))[1][:, 0]
            offset = float(np.median(points[on_it] @ normal))
    return Plane(np.append(normal, 0), offset, among[on_it], Role.WALL)
