"""The scale of a mesh, from the height of its rooms."""

import numpy as np

from ...arrays import Floats, least_of_each
from ...formats.options import ReadOptions
from ..planes import normals_and_areas
from ..rays import FaceIndex
from .plans import by_area, scatter
from .probe import HEADROOM, LEVEL

# Room heights that can mean only one unit. Feet and inches overlap with tall halls in metres.
_PLAIN_UNITS = (("millimetres", 0.001, 1800, 30_000), ("centimetres", 0.01, 200, 1500))
_TALLEST_ROOM = 30.0
_LARGEST_FACES = 4000


def choose_scale(triangles: Floats, options: ReadOptions, unit: float) -> tuple[Floats, list[str]]:
    """Return the metres in a unit along each axis, and warnings. `unit` is the scene's."""
    height = _room_height(triangles)
    scale, inferred = options.scale or unit, ""
    if options.scale is None and options.height_scale is None and unit == 1:
        plain = (entry for entry in _PLAIN_UNITS if entry[2] <= height <= entry[3])
        inferred, scale, _, _ = next(plain, ("", 1.0, 0, 0))
    scales = np.array([scale, scale, options.height_scale or scale])
    size, height = size_of(triangles * scales), height * scales[2]
    if inferred:
        return scales, [
            f"The model seems to be in {inferred}, which makes it {size}; "
            "set the scale if that is wrong."
        ]
    if height and not HEADROOM <= height <= _TALLEST_ROOM:
        return scales, [
            f"The model is {size}, with rooms about {height:.3g} m high; "
            "if that is wrong, set the scale and check that Z is up."
        ]
    return scales, []


def size_of(triangles: Floats) -> str:
    """Return the size of the box round a model, in words."""
    sides = np.ptp(triangles.reshape(-1, 3), axis=0)
    return " x ".join(f"{side:,.1f}" if side >= 1 else f"{side:.2g}" for side in sides) + " m"


def _room_height(triangles: Floats) -> float:
    """Return the usual gap between level faces, or the model's height if it has no ceilings."""
    normals, areas = normals_and_areas(triangles)
    whole = float(np.ptp(triangles[..., 2]))
    level = np.flatnonzero((np.abs(normals[:, 2]) > LEVEL) & (areas > 0))
    level = level[np.argsort(-areas[level], kind="stable")[:_LARGEST_FACES]]
    if not len(level):
        return whole
    points = scatter(triangles, level[by_area(areas[level], 300)])
    point, _, drop = FaceIndex(triangles[level]).plumb(points)
    above = drop < -whole / 1000
    gaps = -drop[above][least_of_each(point[above], -drop[above])]
    # Most gaps may be the insides of slabs and furniture; the rooms are the tall ones.
    tall = float(np.quantile(gaps, 0.9)) if len(gaps) > 15 else 0.0
    heights = np.ptp(triangles[..., 2], axis=1)
    walls = float(np.median(heights[by_area(areas * (np.abs(normals[:, 2]) < 0.1) + 1e-300, 99)]))
    return tall if tall > max(walls / 2, whole / 200) else whole
