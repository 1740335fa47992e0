"""Open a .blend, or import a mesh file, as a building."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import bpy

from ..building.model import Building
from ..errors import FileError
from ..formats.options import ReadOptions
from .scene import read_scene

MAX_BYTES = 2 * 1024**3

_IMPORTERS = {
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


def read_mesh_file(path: str | Path, options: ReadOptions | None = None) -> Building:
    """Load a file in place of the current one, without running its scripts, and read it."""
    path, options = Path(path), options or ReadOptions()
    _check(path)
    try:
        with _silenced():
            _load(path.resolve())
    except RuntimeError as error:
        cause = str(error).strip().splitlines()[-1].removeprefix("Error: ").rstrip(".")
        raise FileError(
            f"Blender cannot read {path.name} ({cause}); check that the file is whole, "
            "or export it again."
        ) from None
    building = read_scene(
        bpy.context, options.scale, height_scale=options.height_scale, doors=options.doors
    )
    return replace(building, name=path.stem)


def _check(path: Path) -> None:
    if path.suffix.lower() not in (".blend", *_IMPORTERS):
        raise FileError(
            f"{path.name} is not a kind of mesh file that can be read; "
            f"export it as one of .blend, {', '.join(_IMPORTERS)}."
        )
    try:
        with path.open("rb") as file:
            size = file.seek(0, os.SEEK_END)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}; check the path.") from None
    if not size:
        raise FileError(f"{path.name} is empty; export or download it again.")
    if size > MAX_BYTES:
        raise FileError(
            f"{path.name} is larger than {MAX_BYTES // 1024**3} GB; export the building alone, "
            "without furniture and textures."
        )


def _load(path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".blend":
        bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=False)
        return
    module, name = _IMPORTERS[suffix].split(".")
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
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("w") as void:
            os.dup2(void.fileno(), 1)
            yield
    finally:
        sys.stdout.flush()
        os.dup2(kept, 1)
        os.close(kept)
