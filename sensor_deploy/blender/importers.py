"""Blender's importers, run in place of the open file and kept quiet."""

import ctypes
import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import bpy

from ..building.model import Building
from ..building.options import ReadOptions
from ..errors import FileError
from .scene import read_scene

IMPORTERS = {
    ".obj": "wm.obj_import",
    ".stl": "wm.stl_import",
    ".ply": "wm.ply_import",
    ".glb": "import_scene.gltf",
    ".gltf": "import_scene.gltf",
    ".fbx": "import_scene.fbx",
    ".dae": "wm.collada_import",
    ".abc": "wm.alembic_import",
    **dict.fromkeys((".usd", ".usda", ".usdc", ".usdz"), "wm.usd_import"),
}

READ_OPTIONS = "sensor_deploy_options"
"""A custom property of the scene: how the add-on last read it."""


def load(path: Path) -> None:
    """Open a .blend without running its scripts, or import a mesh file into an empty one."""
    try:
        with _silenced():
            _load(path)
    except RuntimeError as error:
        cause = str(error).strip().splitlines()[-1].removeprefix("Error: ").rstrip(".")
        raise FileError(
            f"Blender cannot read {path.name} ({cause}); check that the file is whole, "
            "or export it again."
        ) from None
    if path.suffix.lower() != ".blend" and not any(mesh.polygons for mesh in bpy.data.meshes):
        raise FileError(f"{path.name} holds no faces; check that it is the right file.")


def read_loaded(options: ReadOptions) -> Building:
    """Read the open scene, with the options that it stores where none is given."""
    stored = bpy.context.scene.get(READ_OPTIONS)
    stored = stored.to_dict() if hasattr(stored, "to_dict") else {}
    return read_scene(
        bpy.context,
        options.scale or stored.get("scale"),
        height_scale=options.height_scale
        or (None if options.scale else stored.get("height_scale")),
        doors=options.doors or stored.get("doors", "open"),
    )


def _load(path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".blend":
        bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=False)
        return
    module, name = IMPORTERS[suffix].split(".")
    operators = getattr(bpy.ops, module)
    if name not in dir(operators):
        raise FileError(f"This Blender cannot import {suffix} files; export the model as .glb.")
    # Unlike factory settings, this keeps the user's preferences and add-ons.
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    if "FINISHED" not in getattr(operators, name)(filepath=str(path)):
        raise RuntimeError("the importer gave up")


@contextmanager
def _silenced() -> Iterator[None]:
    """Keep what Blender prints, from C as well as from Python, out of the results."""
    _flush()
    quiet = logging.root.manager.disable
    kept = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        with Path(os.devnull).open("w") as void:
            for stream in kept:
                os.dup2(void.fileno(), stream)
        # The glTF importer logs to whichever stream it saw first.
        logging.disable(logging.INFO)
        with redirect_stdout(io.StringIO()):
            yield
    finally:
        logging.disable(quiet)
        _flush()
        for stream, copy in kept.items():
            os.dup2(copy, stream)
            os.close(copy)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
