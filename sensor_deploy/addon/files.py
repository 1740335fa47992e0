"""Open a .blend, or import a mesh file, as a building."""

import codecs
import ctypes
import io
import logging
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from pathlib import Path

import bpy

from ..building.model import Building
from ..errors import FileError, SettingsError
from ..formats.options import ReadOptions
from .file_checks import check_content
from .scene import read_scene
from .stored.record import READ_OPTIONS

MAX_BYTES = 2**30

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
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_mesh_file(path: str | Path, options: ReadOptions | None = None) -> Building:
    """Load a file in place of the current one, without running its scripts, and read it."""
    path, options = Path(path), options or ReadOptions()
    try:
        with _prepared(path) as (prepared, warnings), _silenced():
            _load(prepared)
    except RuntimeError as error:
        cause = str(error).strip().splitlines()[-1].removeprefix("Error: ").rstrip(".")
        raise FileError(
            f"Blender cannot read {path.name} ({cause}); check that the file is whole, "
            "or export it again."
        ) from None
    if path.suffix.lower() != ".blend" and not any(mesh.polygons for mesh in bpy.data.meshes):
        raise FileError(f"{path.name} holds no faces; check that it is the right file.")
    stored = bpy.context.scene.get(READ_OPTIONS)
    stored = stored.to_dict() if hasattr(stored, "to_dict") else {}
    building = read_scene(
        bpy.context,
        options.scale or stored.get("scale"),
        height_scale=options.height_scale
        or (None if options.scale else stored.get("height_scale")),
        doors=options.doors or stored.get("doors", "open"),
    )
    if options.doors and options.doors != (doors := building.source.get("doors", options.doors)):
        raise SettingsError(
            f"The building in {path.name} was imported with its doors {doors}, which is now part "
            f"of its meshes; to have them {options.doors}, read the file that it came from."
        )
    return replace(building, name=path.stem, warnings=(*warnings, *building.warnings))


@contextmanager
def _prepared(path: Path) -> Iterator[tuple[Path, list[str]]]:
    """Check a file; give the path of a version that Blender reads correctly, and warnings."""
    suffix = path.suffix.lower()
    if suffix not in (".blend", *_IMPORTERS):
        raise FileError(
            f"{path.name} is not a kind of mesh file that can be read; "
            f"export it as one of .blend, {', '.join(_IMPORTERS)}."
        )
    try:
        if path.stat().st_size > MAX_BYTES:
            raise FileError(
                f"{path.name} is larger than {MAX_BYTES >> 30} GB; export the building alone, "
                "without furniture and textures."
            )
        with path.open("rb") as file:
            data = file.read(64 if suffix == ".blend" else MAX_BYTES)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}; check the path.") from None
    if not data.strip():
        raise FileError(f"{path.name} is empty; export or download it again.")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None or suffix not in (".obj", ".stl", ".ply"):
        yield path.resolve(), check_content(path, data)
        return
    # After a byte-order mark Blender skips the first line, which may shift every vertex by one.
    data = data.decode(encoding, errors="replace").encode()
    warnings = check_content(path, data)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / path.name).write_bytes(data)
        yield Path(folder) / path.name, warnings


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
