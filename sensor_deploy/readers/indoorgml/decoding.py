"""Opening an IndoorGML file."""

from pathlib import Path

from ...building.notes import Notes
from ...errors import FileError
from ..xml_text import decode_xml
from . import limits


def read_text(path: Path, notes: Notes) -> str:
    """Return a file's text, or refuse what cannot be IndoorGML."""
    try:
        limits.check_limit(path.stat().st_size, limits.FILE_BYTES, "bytes")
        if not path.is_file():
            raise FileError("it is not a file; give the path of an IndoorGML file.")
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FileError(f"{cause}; check the path and its permissions.") from None
    if data.startswith((b"PK\3\4", b"\x1f\x8b")):
        raise FileError("it is a compressed archive; unpack it and open the file inside.")
    text = decode_xml(data, notes)
    if not text:
        raise FileError("it is empty; export or download it again.")
    return text
