"""What a declared coordinate system says of the order of the axes, and of Mercator's stretch."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...building.options import AXES

EQUATOR_RADIUS = 6_378_137.0
ECCENTRICITY_SQUARED = 0.00669438

_WEB_MERCATOR = (3857, 3785, 900913, 102100, 102113)
_WORLD_MERCATOR = 3395
# Ranges of EPSG codes, with both ends.
_NORTHING_FIRST = (
    *((2096, 2098), (2105, 2133), (2176, 2180), (2193, 2193), (2326, 2461), (3006, 3024)),
    *((3034, 3035), (3038, 3051), (3059, 3059), (3301, 3301), (3346, 3346), (3844, 3844)),
    *((3873, 3885), (4491, 4554), (5105, 5130), (5173, 5188), (5343, 5349), (6669, 6687)),
    *((22171, 22177), (22181, 22187), (28402, 28432), (31254, 31259), (31466, 31469)),
)
_EASTING_FIRST = (
    *((2056, 2056), (2154, 2154), (3067, 3067), (21781, 21781), (23028, 23038), (25828, 25838)),
    *((26901, 26923), (27700, 27700), (28348, 28358), (28992, 28992), (31370, 31370)),
    *((32601, 32660), (32701, 32760)),
)


@dataclass(frozen=True)
class ReferenceSystem:
    """`name` is what the file declares, or what the user gives in its place."""

    name: str

    @property
    def code(self) -> int | None:
        """Its EPSG code, if it has one.

        >>> [ReferenceSystem(n).code for n in ("urn:ogc:def:crs:EPSG:6.6:4979", "CRS84", "3857")]
        [4979, None, 3857]
        """
        found = re.search(r"(?:^|(?:EPSG|ESRI)\b.*?)(?<![\d.])(\d{4,6})(?![\d.])", self.name, re.I)
        return int(found[1]) if found else None

    @property
    def is_mercator(self) -> bool:
        """Whether its metres are true only at the equator."""
        return self.code in (*_WEB_MERCATOR, _WORLD_MERCATOR)

    @property
    def latitude_first(self) -> bool:
        """Whether that is the declared order of degrees, as in every geographic EPSG system."""
        return self.name == AXES[1] or self.code is not None

    @property
    def northing_first(self) -> bool:
        """Whether that is the order of a map's axes."""
        return self.name == AXES[1] or self._among(_NORTHING_FIRST)

    @property
    def is_known(self) -> bool:
        """Whether nothing has to be assumed of it, as a map. Codes of the 4000s are no maps."""
        known = self.is_mercator or self._among((*_NORTHING_FIRST, *_EASTING_FIRST, (4001, 4999)))
        return known or self.name in ("", *AXES) or self.code is None

    def true_metres(self, northing: float) -> Floats:
        """Return the metres in a unit of easting and of northing, in a Mercator system."""
        mercator = math.atan(math.sinh(min(max(northing / EQUATOR_RADIUS, -10), 10)))
        latitude = mercator
        if self.code == _WORLD_MERCATOR:
            latitude += ECCENTRICITY_SQUARED / 2 * math.sin(2 * mercator)
        bulge = 1 - ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
        east = math.cos(latitude) / math.sqrt(bulge)
        conformal = self.code == _WORLD_MERCATOR
        return np.array([east, east if conformal else east * (1 - ECCENTRICITY_SQUARED) / bulge])

    def _among(self, ranges: tuple[tuple[int, int], ...]) -> bool:
        return self.code is not None and any(low <= self.code <= high for low, high in ranges)
