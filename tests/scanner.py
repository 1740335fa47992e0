"""Scans of a furnished flat, as a phone would make them: one rough skin with no names."""

import numpy as np
from houses import read, unnamed
from scipy.spatial.transform import Rotation
from shapes import box, room

SIZE = (9.0, 6.0, 2.7)
PARTITION = [((4, 0, 0), (4.2, 2, 2.7)), ((4, 3, 0), (4.2, 6, 2.7)), ((4, 2, 2.1), (4.2, 3, 2.7))]
FURNITURE = [
    ((0, 3.5, 0), (2, 5, 0.5)),
    ((1, 0, 0), (3, 0.6, 2.0)),
    ((6, 5.1, 0), (8, 6, 0.8)),
    ((5.5, 2, 0.68), (7.5, 3, 0.76)),
]
"""A bed, a wardrobe, a sofa and a table's top."""
FLOOR_AREA = 9 * 6 - 0.2 * 5 - 2 * 1.5 - 2 * 0.6 - 2 * 0.9


def clean():
    """The same flat as a drawn model."""
    return read(unnamed(room(SIZE[:2], SIZE[2]), *(box(*part) for part in PARTITION + FURNITURE)))


def _skin(low, high, step):
    """Yield the six sides of a box as grids of points."""
    for axis in range(3):
        for level in (low[axis], high[axis]):
            ticks = [
                [level] if n == axis else np.linspace(a, b, max(round((b - a) / step), 1) + 1)
                for n, (a, b) in enumerate(zip(low, high, strict=True))
            ]
            yield np.stack(np.meshgrid(*ticks, indexing="ij"), axis=-1).squeeze(axis)


def _triangles(grid):
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.concatenate([np.stack(t, axis=2).reshape(-1, 3, 3) for t in ((a, b, c), (a, c, d))])


def scan(step=0.08, noise=0.02, holes=6, tilt=1.0, furnished=True, seed=0):
    """Return triangles. `noise` is the most that a point strays, and `tilt` is in degrees."""
    rng = np.random.default_rng(seed)
    boxes = [((0, 0, 0), SIZE), *PARTITION, *(FURNITURE if furnished else [])]
    parts = []
    for number, corners in enumerate(boxes):
        part = np.concatenate([_triangles(grid) for grid in _skin(*corners, step)])
        middles = part.mean(axis=1)
        seen = np.ones(len(part), dtype=bool)
        for other, (low, high) in enumerate(boxes[1:], 1):
            hidden = ((middles > np.subtract(low, 1e-6)) & (middles < np.add(high, 1e-6))).all(1)
            seen &= ~hidden | (other == number)
        if number:
            seen &= ((middles > 1e-6) & (middles < np.subtract(SIZE, 1e-6))).all(axis=1)
        parts.append(part[seen])
    triangles = np.concatenate(parts)
    for centre in triangles[rng.choice(len(triangles), holes), 0]:
        triangles = triangles[np.linalg.norm(triangles[:, 0] - centre, axis=1) > 0.25]
    keys = np.round(triangles.reshape(-1, 3) * 1000).astype(np.int64) @ [10**10, 10**5, 1]
    points = np.unique(keys, return_inverse=True)[1]
    strays = rng.uniform(-noise, noise, (points.max() + 1, 3))
    turn = Rotation.from_euler("zx", [25, tilt], degrees=True).as_matrix()
    return (triangles + strays[points].reshape(-1, 3, 3)) @ turn.T
