"""Tags that a user gave to a plan's meshes, carried over when those are made anew."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from ..arrays import Floats, Ints
from .added_buildings import Record
from .meshes import (
    NO_MOUNT_ATTRIBUTE,
    RECORD,
    ROLE_ATTRIBUTE,
    STOREY_ATTRIBUTE,
    face_values,
    write_attribute,
)

_KINDS = {ROLE_ATTRIBUTE: "INT", NO_MOUNT_ATTRIBUTE: "BOOLEAN"}
_AS_MADE = "_as_made"
"""Ends the name of an attribute's copy, against which a user's tags show."""
_ON_THE_FACE = 0.002


@dataclass(frozen=True, eq=False)
class HandTags:
    """The faces of one storey on which a user has changed one attribute."""

    attribute: str
    sheet: tuple[int, int]
    """The storey, and the page that it was read from."""
    corners: Floats
    """In the plan's own units, so that they keep their place at another scale or height."""
    faces: list[tuple[int, ...]]
    values: Ints


def hand_tags(objects: Iterable[bpy.types.Object]) -> Iterator[HandTags]:
    """Yield what has been tagged on the objects since `retag`."""
    for obj in objects:
        for name in _KINDS:
            if obj.type != "MESH" or name + _AS_MADE not in obj.data.attributes:
                continue
            values = face_values(obj.data, name)
            changed = np.flatnonzero(values != face_values(obj.data, name + _AS_MADE))
            if len(changed):
                origin, size = _plan_frame(obj)
                corners = (np.array([vertex.co for vertex in obj.data.vertices]) - origin) / size
                faces = [obj.data.polygons[number].vertices[:] for number in changed]
                yield HandTags(name, _sheet_of(obj), corners, faces, values[changed])


def retag(obj: bpy.types.Object, tags: Iterable[HandTags]) -> None:
    """Give each face of a new storey the tags of the old face on which its middle lies."""
    mesh = obj.data
    for name, kind in _KINDS.items():
        write_attribute(mesh, name + _AS_MADE, kind, face_values(mesh, name))
    for old in (own for own in tags if own.sheet == _sheet_of(obj)):
        origin, size = _plan_frame(obj)
        tree = BVHTree.FromPolygons((old.corners * size + origin).tolist(), old.faces)
        reach = _ON_THE_FACE / Record.parse(obj[RECORD]).unit
        values = face_values(mesh, old.attribute)
        for face in mesh.polygons:
            _, normal, number, _ = tree.find_nearest(face.center, reach)
            # A face that only touches the old one's edge is another surface.
            if number is not None and abs(normal.dot(face.normal)) > 0.9:
                values[face.index] = old.values[number]
        write_attribute(mesh, old.attribute, _KINDS[old.attribute], values)


def _sheet_of(obj: bpy.types.Object) -> tuple[int, int]:
    storey = int(face_values(obj.data, STOREY_ATTRIBUTE).max()) - 1
    pages = Record.parse(obj[RECORD]).source.get("pages", (1,))
    return storey, pages[min(storey, len(pages) - 1)]


def _plan_frame(obj: bpy.types.Object) -> tuple[Floats, Floats]:
    """Return where the plan's origin is on a storey's floor, and its unit and storey height."""
    record = Record.parse(obj[RECORD])
    scale, height = record.source["scale"], record.source["storey_height"]
    origin = np.array([0, 0, _sheet_of(obj)[0] * height]) - record.offset
    return origin / record.unit, np.array([scale, scale, height]) / record.unit
