"""How a building file is to be read."""

from dataclasses import dataclass

from ..checks import check_choice, check_number

DOORS = ("open", "closed")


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

    def __post_init__(self) -> None:
        if self.scale is not None:
            check_number("The scale", self.scale, 0, above=True)
        if self.height_scale is not None:
            check_number("The height scale", self.height_scale, 0, above=True)
        check_number("The storey height", self.storey_height, 0, 1000, above=True)
        if self.doors is not None:
            check_choice("Doors", self.doors, DOORS)
