"""IndoorGML 1.0, 1.1 and 2.0, as real tools write it. `reader.py` lists the steps."""

from pathlib import Path

from .reader import read_indoorgml

__all__ = ["EXAMPLE", "read_indoorgml"]

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel and the add-on's zip carry the assets inside the package; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent

EXAMPLE = _ROOT / "assets" / "convention-hall.gml"
"""The bundled convention hall."""
