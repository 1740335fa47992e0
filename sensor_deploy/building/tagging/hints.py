"""Hand tags and names, weighed against the shapes that bear them."""

from collections import defaultdict

import numpy as np

from ...arrays import Floats, Ints, group_indices
from ...stepping import Work
from ..planes import normals_and_areas
from .mesh import Mesh, Names
from .names import Hint, hint_of, ifc_hint_of
from .notes import Note, Notes
from .probe import HEADROOM, LEVEL, UPRIGHT, extents, joined

_SHEET = 0.1
"""The thickest panel that is a ceiling on both sides."""
_THICKEST_SLAB = 1.5
_WIDEST_DOOR = 6.0
_WIDEST_FURNITURE = 4.0


def ifc_hints(mesh: Mesh) -> Ints:
    """Return each triangle's hint from the IFC class in its object's name, or -1."""
    hints = [ifc_hint_of(names.object) for names in mesh.names]
    return np.array([-1 if hint is None else hint for hint in hints])[mesh.name_ids]


def reading_hints(mesh: Mesh, triangles: Floats, corners: Ints, notes: Notes) -> Work[Ints]:
    """Return each triangle's `Hint`: from the first of its names that fits its shape.

    Hand tags come before all names, and are not questioned. Their numbers are those of `Role`.
    """
    hints = np.where(mesh.tags, mesh.tags, ifc_hints(mesh))
    unnamed = np.flatnonzero(hints < 0)
    hints[unnamed] = Hint.NONE
    bearers: dict[tuple[int, int, str], list[Ints]] = defaultdict(list)
    for group in group_indices(mesh.name_ids[unnamed]):
        for key in _by_precedence(mesh.names[mesh.name_ids[unnamed[group[0]]]]):
            bearers[key].append(unnamed[group])
    for (*_, name), groups in sorted(bearers.items()):
        yield
        claimed = hint_of(name)
        if not claimed:
            continue
        faces = np.concatenate(groups)
        faces = faces[hints[faces] == Hint.NONE]
        if len(faces):
            hints[faces] = _checked(claimed, triangles[faces], joined(_renumbered(corners[faces])))
            if (hints[faces] == Hint.NONE).any():
                notes.add(Note.OVERRULED, name=name)
    return hints


def _by_precedence(names: Names) -> list[tuple[int, int, str]]:
    collections = [c for c in names.collections if ifc_hint_of(c) is None]
    nested = [(1, depth - len(collections), name) for depth, name in enumerate(collections)]
    return [(0, 0, names.object), *nested, (2, 0, names.material)]


def _renumbered(corners: Ints) -> Ints:
    return np.unique(corners.ravel(), return_inverse=True)[1].reshape(-1, 3)


def _checked(hint: Hint, triangles: Floats, parts: Ints) -> Ints:
    """Return the hint as far as it fits each triangle: a storey called "Floor" is no floor."""
    normals, areas = normals_and_areas(triangles)
    flatness = np.abs(normals[:, 2])
    low, high = extents(triangles, parts)
    sizes = high - low
    sides = np.bincount(parts, areas * (flatness < UPRIGHT))
    heights = sizes[:, 2] * (sides > 0.01)
    # A part with level faces both at its foot and above people's heads may hold a room.
    rise = triangles[:, 0, 2] - low[parts, 2]
    level_areas = areas * (flatness > LEVEL)
    base = np.bincount(parts, level_areas * (rise < _THICKEST_SLAB))
    roomy = (sizes[:, 2] > HEADROOM) & (base > _WIDEST_FURNITURE * sizes[:, :2].max(axis=1) / 2)
    fits = np.full(len(sizes), int(hint))
    if hint in (Hint.FLOOR, Hint.STRUCTURE):
        if heights.max() > _THICKEST_SLAB:
            fits[:] = Hint.NONE
        elif heights.any():
            fits[:] = Hint.STRUCTURE
    elif hint == Hint.CEILING:
        fits[heights > _SHEET] = Hint.STRUCTURE
    elif hint == Hint.DOOR:
        spans = np.hypot(sizes[:, 0], sizes[:, 1])
        if (spans > _WIDEST_DOOR).any() or (base > 1).any():
            fits[:] = Hint.NONE
    elif hint != Hint.IGNORE and (roomy & (base > _WIDEST_FURNITURE**2 / 2)).any():
        rooms = roomy & (hint != Hint.OBSTACLE or _holds_others(low, high))
        fits[(rooms.any() and hint == Hint.WALL) | rooms] = Hint.NONE
    return fits[parts]


def _holds_others(low: Floats, high: Floats) -> np.ndarray:
    """Return which parts are as large as all the parts together: the shell round the others."""
    whole = high.max(axis=0) - low.min(axis=0)
    return ((high - low) > 0.9 * whole).all(axis=1) & (whole[:2].min() > 2 * _WIDEST_FURNITURE)
