"""A plan's file and how it is read, kept on the collection of its building.

The file itself is kept, so that a .blend can be mended on another machine.
"""

import json
import zlib
from dataclasses import asdict

import bpy

from ...blender.meshes import BUILDING_COLLECTION
from ...building.options import ReadOptions
from ...errors import FileError
from ...readers.plans.files import PlanFile

_FILE, _NAME, _OPTIONS = (f"sensor_deploy_plan_{part}" for part in ("file", "name", "options"))

_last: dict[str, PlanFile] = {}
"""The file in use, by its stored name, with all that was found in it."""


def has_plan(scene: bpy.types.Scene) -> bool:
    """Return whether the scene's building comes from a plan."""
    collection = scene.get(BUILDING_COLLECTION)
    return collection is not None and _OPTIONS in collection


def store_file(collection: bpy.types.Collection, file: PlanFile) -> None:
    """Keep a plan's file."""
    collection[_FILE] = zlib.compress(file.data, 1)
    collection[_NAME] = name = f"{zlib.crc32(file.data):08x} {file.name}"
    _last.clear()
    _last[name] = file


def store_options(collection: bpy.types.Collection, options: ReadOptions) -> None:
    """Keep how a plan is read, with its edits."""
    collection[_OPTIONS] = json.dumps(asdict(options))


def plan_key(scene: bpy.types.Scene) -> tuple[str, str]:
    """Return something that changes whenever the scene's plan does."""
    collection = scene[BUILDING_COLLECTION]
    return collection.get(_NAME, ""), collection[_OPTIONS]


def stored_plan(scene: bpy.types.Scene) -> tuple[PlanFile, ReadOptions]:
    """Return the scene's plan."""
    name, options = plan_key(scene)
    try:
        if name not in _last:
            data = zlib.decompress(scene[BUILDING_COLLECTION][_FILE])
            _last.clear()
            _last[name] = PlanFile(name.partition(" ")[2], data)
        return _last[name], ReadOptions(**json.loads(options))
    except (KeyError, TypeError, ValueError, zlib.error):
        raise FileError("The plan in this scene is damaged; import it again.") from None
