"""What is known of a drawing before any pen is taken for walls."""

from dataclasses import dataclass

import numpy as np
import shapely

from ....building.planes import polygons_of
from ....stepping import Work
from ..drawing import Marks
from .doors import Doors, chords_of
from .segments import Ink, waver_of
from .swings import LEAF_WIDTHS, find_swings


@dataclass(frozen=True, eq=False)
class Evidence:
    """The doors, and an index of all the lines."""

    doors: Doors
    jambs: np.ndarray
    """The points at which doors with a leaf may meet a wall."""
    symbols: shapely.STRtree
    """The sectors that those doors sweep."""
    ink: Ink
    waver: float

    @classmethod
    def gathering(cls, marks: Marks) -> Work["Evidence"]:
        """Find the doors among marks."""
        swings = find_swings(marks, LEAF_WIDTHS)
        yield
        doors = chords_of(swings)
        ends = [chord for chords, has_leaf in doors if has_leaf for chord in chords]
        sectors = [swing.symbol for swing in swings if any(swing.leaves)]
        symbols = shapely.STRtree(polygons_of(shapely.union_all(sectors)))
        jambs = shapely.points(np.reshape(ends, (-1, 2)))
        return cls(doors, jambs, symbols, Ink(marks), waver_of(marks))
