"""Reading and writing files, with failures turned into named errors."""

import codecs
import locale
import logging
import os
import secrets
import shutil
from pathlib import Path

from .errors import FileError

PathLike = str | os.PathLike[str]

MOST_TEXT_BYTES = 64 * 2**20

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class FileInUseError(FileError):
    """A file cannot be replaced, as on Windows while a spreadsheet has it open."""


def same_file(one: PathLike, other: PathLike) -> bool:
    """Return whether two paths lead to one file, through links or where case is folded."""
    try:
        return Path(one).samefile(other)
    except OSError:
        first, second = (Path(os.path.realpath(path)) for path in (one, other))
    if first == second:
        return True
    # Neither is there yet, so ask whether their folder tells such names apart.
    if str(first).casefold() != str(second).casefold() or first.exists() or second.exists():
        return False
    probe = _sibling(first)
    try:
        probe.touch()
        return second.with_name(probe.name.upper()).exists()
    except OSError:
        return False
    finally:
        probe.unlink(missing_ok=True)


def read_text(path: PathLike) -> str:
    """Return a text file's content, whichever way an editor or a spreadsheet encoded it."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MOST_TEXT_BYTES + 1)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {_reason(error)}; check the path.") from None
    if len(data) > MOST_TEXT_BYTES:
        raise FileError(
            f"{path} is over {MOST_TEXT_BYTES >> 20} MB; check that it is the right file."
        )
    text = _decode(data, path)
    if "\0" in text:
        raise FileError(f"{path} is not a text file; save it as text in UTF-8.")
    if not text.strip():
        raise FileError(f"{path} is empty; check that it is the right file.")
    return text


def _decode(data: bytes, path: PathLike) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding or b"\0" in data:
            raise FileError(f"{path} is not a text file; save it as text in UTF-8.") from None
    # Spreadsheets save in the system's code page. A wrong guess garbles names, never numbers.
    encoding = codecs.lookup(locale.getencoding()).name
    encoding = "cp1252" if encoding in ("utf-8", "ascii") else encoding
    logging.getLogger(__name__).warning(
        "%s is not UTF-8 and was read as %s; if names look wrong, save it as UTF-8.", path, encoding
    )
    return data.decode(encoding, errors="replace")


def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Write a whole file or leave it as it was. Text is written as UTF-8."""
    content = data.encode(errors="replace") if isinstance(data, str) else data
    check_writable(path)
    try:
        if _is_device(Path(path)):
            Path(path).write_bytes(content)
            return
        target = Path(path).resolve()
        partial = _sibling(target)
        try:
            partial.write_bytes(content)
            if target.exists():
                shutil.copymode(target, partial)
            try:
                partial.replace(target)
            except PermissionError:
                raise FileInUseError(
                    f"Cannot write {path}: another program has it open; close it there."
                ) from None
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, _reason(error)) from None


def check_writable(path: PathLike) -> None:
    """Refuse a path that cannot be written, without touching what is there."""
    try:
        if _is_device(Path(path)):
            return
        target = Path(os.path.realpath(path))
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise _unwritable(path, "it is a folder")
        if not target.parent.is_dir():
            raise _unwritable(path, "its folder does not exist")
        if target.is_symlink() or (target.exists() and not os.access(target, os.W_OK)):
            raise _unwritable(path, "it is read-only or a broken link")
        probe = _sibling(target)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, _reason(error)) from None


def _is_device(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def _sibling(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(8)}.partial")


def _reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def _unwritable(path: PathLike, reason: str) -> FileError:
    return FileError(f"Cannot write {path}: {reason}; choose another path.")
