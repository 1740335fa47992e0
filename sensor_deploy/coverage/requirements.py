"""What the user asks of the coverage: pixel density, target height and zones."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Point, as_point
from ..building.model import SPACE_KINDS
from ..checks import check_choice, check_number
from ..errors import SettingsError

DENSITY_LEVELS: Mapping[str, float] = {
    "detect": 25.0,
    "observe": 62.5,
    "recognise": 125.0,
    "identify": 250.0,
}
"""Pixels a metre, by the names of IEC 62676-4:2014."""

ZONE_KINDS = ("cover", "optional", "privacy", "no_mount")

Triangles = tuple[tuple[Point, ...], ...]


@dataclass(frozen=True)
class Zone:
    """A part of the building with a requirement of its own.

    It is the union of its `spaces` (names), `classes` (kinds of space), `faces` and `volume` (the
    triangles of a closed mesh). A `cover` zone is scored by its weight, density and `seen_by`; an
    `optional` one needs no coverage; a `privacy` one must not be seen; a `no_mount` one carries
    no sensor.
    """

    name: str
    kind: str = "cover"
    spaces: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    faces: Triangles = ()
    volume: Triangles = ()
    weight: float = 1.0
    density: float | None = None
    """Pixels a metre, or None for the density of the rest of the floor."""
    seen_by: int = 1

    def __post_init__(self) -> None:
        zone = f"zone {self.name!r}"
        check_choice(f"The kind of {zone}", self.kind, ZONE_KINDS)
        for kind in self.classes:
            check_choice(f"A class of {zone}", kind, SPACE_KINDS)
        check_number(f"The weight of {zone}", self.weight, 0, 1e6, above=True)
        check_number(f"The number of sensors that must see {zone}", self.seen_by, 1, 16, whole=True)
        if self.density is not None:
            check_number(f"The pixel density of {zone}", self.density, 0)
        for name in ("spaces", "classes"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name in ("faces", "volume"):
            object.__setattr__(self, name, _triangles(getattr(self, name), f"{name} of {zone}"))
        if not (self.spaces or self.classes or self.faces or self.volume):
            raise SettingsError(
                f"The {zone} is nowhere; give it spaces, classes, faces or a volume."
            )


@dataclass(frozen=True)
class Requirements:
    """The default asks that each point of the floor is seen once."""

    density: float = 0.0
    """Pixels a metre that the floor needs outside the zones."""
    target_height: float = 0.0
    """Metres above the floor of the plane that is to be covered."""
    zones: tuple[Zone, ...] = ()

    def __post_init__(self) -> None:
        check_number("The pixel density", self.density, 0)
        check_number("The target height", self.target_height, 0, 100)
        object.__setattr__(self, "zones", tuple(self.zones))

    def density_of(self, zone: Zone) -> float:
        """Return the pixels a metre that a zone needs."""
        return self.density if zone.density is None else zone.density


def parse_density(text: str | float) -> float:
    """Return the pixels a metre of a number or a named level.

    >>> parse_density("Recognize"), parse_density("80")
    (125.0, 80.0)
    """
    name = str(text).strip().lower().replace("recognize", "recognise")
    try:
        return DENSITY_LEVELS[name] if name in DENSITY_LEVELS else float(name)
    except ValueError:
        raise SettingsError(
            f"The pixel density is {text!r}; give pixels a metre, or one of: "
            f"{', '.join(DENSITY_LEVELS)}."
        ) from None


def _triangles(values: object, name: str) -> Triangles:
    try:
        corners = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        corners = np.array([np.nan])
    if corners.size and not (corners.shape[1:] == (3, 3) and np.isfinite(corners).all()):
        raise SettingsError(f"The {name} must be triangles; give each three points of x, y and z.")
    return tuple(tuple(map(as_point, triangle)) for triangle in corners.reshape(-1, 3, 3))
