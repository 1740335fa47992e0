"""The text of an IFC file, plain or zipped, within limits."""

import re
import zipfile
import zlib
from pathlib import Path

from ...errors import FileError

MOST_BYTES = 500_000_000
"""Of the text, so for a zip once it is unpacked."""
MOST_ENTITIES = 10_000_000

_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_KNOWN_SCHEMAS = re.compile(rb"IFC(2X3|4)", re.IGNORECASE)


def unpack(path: Path) -> bytes:
    """Return a file's STEP text. The errors complete "Cannot read the file: "."""
    try:
        with path.open("rb") as file:
            zipped = file.read(2) == b"PK"
            file.seek(0)
            data = _from_zip(zipfile.ZipFile(file)) if zipped else file.read(MOST_BYTES + 1)
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        RuntimeError,
        ValueError,
    ):
        raise FileError(
            "its archive is damaged or locked; unpack it, or export it again."
        ) from None
    except OSError as error:
        raise FileError(f"{error.strerror}; check the path.") from None
    if len(data) > MOST_BYTES or data.count(b";") > MOST_ENTITIES:
        raise FileError(
            f"it is over the limit of {MOST_BYTES // 10**6} MB or {MOST_ENTITIES:,} entities; "
            "export the architecture alone, or a part of the building."
        )
    _check(data)
    return data


def _from_zip(archive: zipfile.ZipFile) -> bytes:
    names = [
        n
        for n in archive.namelist()
        if n.lower().endswith((".ifc", ".ifcxml")) and "__MACOSX" not in n
    ]
    if len(names) != 1:
        raise FileError(f"its archive holds {len(names)} IFC files; unpack it and open one.")
    # The size that an archive states may lie.
    with archive.open(names[0]) as file:
        return file.read(MOST_BYTES + 1)


def _check(data: bytes) -> None:
    head = data[:100_000]
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise FileError("it is ifcXML; export it as plain IFC (.ifc).")
    schema = _SCHEMA.search(head)
    if b"ISO-10303-21" not in head or not schema:
        raise FileError("it is not IFC; check that it is the right file.")
    if not _KNOWN_SCHEMAS.match(schema[1]):
        name = schema[1][:30].decode("ascii", "replace")
        raise FileError(f"its schema is {name!r}; export it as IFC 2x3, 4 or 4.3.")
    if b"END-ISO-10303-21" not in data[-10_000:]:
        raise FileError("it is cut off; export or download it again.")
