"""The planes that may be floor."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints, group_indices
from ...stepping import Work
from ..model import HEADROOM
from ..notes import Notes
from ..plan_geometry import CRACK, grow, outline, tidy
from ..plan_sampling import scatter
from ..planes import PLANE_TOLERANCE, Patch, floor_patches, normals_and_areas, polygons_of
from ..topology import row_ids
from .probe import LEVEL, Probe, extents, joined
from .warnings import Note

WALKABLE = 0.78
"""The height of the normal of the steepest way up: a stair that is modelled as a slope."""
LEAST_AREA = 0.1

_UNEVEN = 0.03
_MANY_TILES = 8
_SAMPLES_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class Level:
    """The faces on one plane."""

    patch: Patch
    faces: Ints


def flattened(triangles: Floats, corners: Ints, movable: Bools, notes: Notes) -> Floats:
    """Make nearly level surfaces level, or every triangle of a scanned floor is a plane."""
    normals, areas = normals_and_areas(triangles)
    faces = np.flatnonzero(movable & (np.abs(normals[:, 2]) > LEVEL - 0.01))
    if not len(faces):
        return triangles
    labels = joined(corners[faces])
    low, high = extents(triangles[faces], labels)
    spread, totals = high[:, 2] - low[:, 2], np.bincount(labels, areas[faces])
    uneven = (spread > PLANE_TOLERANCE / 10) & (spread <= _UNEVEN) & (totals > 1)
    notes.add(Note.FLATTENED, count=int((uneven & (spread > 2 * PLANE_TOLERANCE)).sum()))
    means = np.bincount(labels, areas[faces] * triangles[faces, :, 2].mean(axis=1)) / totals
    heights = np.full(corners.max() + 1, np.nan)
    heights[corners[faces[uneven[labels]]]] = means[labels[uneven[labels]], None]
    moved = triangles.copy()
    moved[..., 2] = np.where(np.isnan(heights[corners]), triangles[..., 2], heights[corners])
    return moved


def finding_candidates(probe: Probe, allowed: Bools) -> Work[Ints]:
    """Return the allowed faces that belong to a flat surface on which a person could stand."""
    faces = np.flatnonzero(allowed & (probe.flatness > WALKABLE))
    if not len(faces):
        return faces
    normals = normals_and_areas(probe.triangles[faces])[0]
    slopes = np.round(normals[:, :2] * np.sign(normals[:, 2:]) * 200).astype(int)
    facing = np.repeat(row_ids(slopes), 3)
    labels = joined(row_ids(np.column_stack([probe.corners[faces].ravel(), facing])).reshape(-1, 3))
    areas = np.bincount(labels, probe.areas[faces])
    yield

    counts = np.where(areas < LEAST_AREA, 0, np.clip(2 * areas, 4, 200)).astype(int)
    order = np.argsort(labels, kind="stable")
    owners = np.repeat(np.arange(len(areas)), counts)
    shares = (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners] + 0.5) / counts[owners]
    reach = np.cumsum(areas)[owners] - areas[owners] * shares
    picks = faces[order[np.searchsorted(np.cumsum(probe.areas[faces[order]]), reach)]]
    points = scatter(probe.triangles, picks)
    usable = np.zeros(len(areas), dtype=bool)
    for start in range(0, len(points), _SAMPLES_AT_ONCE):
        some = slice(start, start + _SAMPLES_AT_ONCE)
        heights = probe.overhead(points[some]).heights
        # Terrain and curved roofs have thousands of small facets, all under the sky.
        facet = (probe.flatness[picks[some]] < 1 - 1e-7) & (areas[owners[some]] < 2)
        usable[owners[some][(heights >= HEADROOM) & ~(facet & np.isinf(heights))]] = True
        yield
    return faces[usable[labels]]


def finding_levels(probe: Probe, faces: Ints) -> Work[list[Level]]:
    """Group faces by plane."""
    is_level = probe.high[faces, 2] - probe.low[faces, 2] < PLANE_TOLERANCE / 5
    is_level &= probe.flatness[faces] > LEVEL
    level, sloped = faces[is_level], faces[~is_level]
    level = level[np.argsort(probe.low[level, 2], kind="stable")]
    breaks = np.flatnonzero(np.diff(probe.low[level, 2]) > PLANE_TOLERANCE) + 1
    levels = []
    for group in np.split(level, breaks) if len(level) else ():
        height = float(probe.triangles[group[probe.areas[group].argmax()], :, 2].mean())
        plan = outline(probe.triangles[group, :, :2])
        if len(polygons_of(plan)) > _MANY_TILES:
            plan = tidy(grow(grow(plan, CRACK), -CRACK))
        levels.append(Level(Patch(np.array([0.0, 0.0, 1.0]), height, plan), group))
        yield
    for group in group_indices(probe.parts[sloped]):
        patches, labels = floor_patches(probe.triangles[sloped[group]])
        levels += [Level(patch, sloped[group][labels == n]) for n, patch in enumerate(patches)]
        yield
    return [level for level in levels if not level.patch.plan.is_empty]
