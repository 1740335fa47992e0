"""IndoorGML 1.0, 1.1 and 2.0, as real tools write it. `reader.py` lists the steps."""

from ..examples import EXAMPLE
from .reader import read_indoorgml

__all__ = ["EXAMPLE", "read_indoorgml"]
