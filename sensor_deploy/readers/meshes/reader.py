"""Open a .blend, or import a mesh file, as a building."""

import codecs
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ...blender.importers import IMPORTERS, load, read_loaded
from ...building.model import Building
from ...building.options import GLAZING, ReadOptions
from ...errors import FileError, SettingsError
from .checks import check_content

MAX_BYTES = 2**30

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_mesh_file(path: str | Path, options: ReadOptions | None = None) -> Building:
    """Load a file in place of the current one, without running its scripts, and read it."""
    path, options = Path(path), options or ReadOptions()
    with _prepared(path) as (prepared, warnings):
        load(prepared)
    building = read_loaded(options, metric=path.suffix.lower() in (".glb", ".gltf"))
    for key, usual in (("doors", options.doors), ("glazing", GLAZING[0])):
        wanted, found = getattr(options, key), building.source.get(key, usual)
        if wanted and wanted != found:
            raise SettingsError(
                f"The building in {path.name} was imported with its {key} {found}, which is now "
                f"part of its meshes; to have them {wanted}, read the file that it came from."
            )
    return replace(building, name=path.stem, warnings=(*warnings, *building.warnings))


@contextmanager
def _prepared(path: Path) -> Iterator[tuple[Path, list[str]]]:
    """Check a file; give the path of a version that Blender reads correctly, and warnings."""
    suffix = path.suffix.lower()
    if suffix not in (".blend", *IMPORTERS):
        raise FileError(
            f"{path.name} is not a kind of mesh file that can be read; "
            f"export it as one of .blend, {', '.join(IMPORTERS)}."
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
    mended = _mended(suffix, data)
    if mended is data:
        yield path.resolve(), check_content(path, data)
        return
    data = mended
    warnings = check_content(path, data)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / path.name).write_bytes(data)
        yield Path(folder) / path.name, warnings


def _mended(suffix: str, data: bytes) -> bytes:
    """Return a text file without what Blender would misread; the very same bytes if it is fine."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding and suffix in (".obj", ".stl", ".ply"):
        # After a byte-order mark Blender skips the first line, which may shift every vertex by one.
        data = data.decode(encoding, errors="replace").encode()
    if suffix == ".obj" and re.search(rb"(?m)^v[ \t][^\n#]*\d,\d", data):
        data = re.sub(rb"(?m)^v[nt]?[ \t][^\n]*", lambda line: line[0].replace(b",", b"."), data)
    return data
