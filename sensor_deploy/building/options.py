"""How a building file is to be read."""

import re
from dataclasses import dataclass

from ..checks import check_choice, check_number

DOORS = ("open", "closed")
GLAZING = ("opaque", "clear")
AXES = ("east-north", "north-east")


@dataclass(frozen=True)
class ReadOptions:
    """Reading options. A reader records the values that it used in `Building.source`."""

    scale: float | None = None
    """Metres a file unit; inferred where it is None."""
    height_scale: float | None = None
    """Metres a file unit of height, where that differs from `scale`."""
    storey_height: float = 3.0
    """Metres to which cells without a height are extruded."""
    doors: str | None = None
    """One of `DOORS`. Where it is None, as a .blend was saved, or else open."""
    glazing: str | None = None
    """One of `GLAZING`. Where it is None, as a .blend was saved, or else opaque."""
    crs: str | None = None
    """In place of the coordinate system that IndoorGML declares: an EPSG code, or one of `AXES`."""

    def __post_init__(self) -> None:
        if self.scale is not None:
            check_number("The scale", self.scale, 0, above=True)
        if self.height_scale is not None:
            check_number("The height scale", self.height_scale, 0, above=True)
        check_number("The storey height", self.storey_height, 0, 1000, above=True)
        if self.doors is not None:
            check_choice("Doors", self.doors, DOORS)
        if self.glazing is not None:
            check_choice("Glazing", self.glazing, GLAZING)
        if self.crs is not None and not re.fullmatch(r"(?i)(EPSG:)?\d{4,6}", str(self.crs)):
            check_choice("The coordinate system, unless an EPSG code,", self.crs, AXES)
