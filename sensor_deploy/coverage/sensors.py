"""Sensor models and placed sensors. A model's one job is to give the field that it sees."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Bools, Floats, Point, as_point
from ..checks import check_number
from ..errors import SettingsError
from .field import BELOW, Field


@dataclass(frozen=True)
class Sensor:
    """A placed sensor. `pan` runs anticlockwise from +X and `tilt` down from level, in degrees."""

    name: str
    model: str
    position: Point
    pan: float = 0.0
    tilt: float = 0.0
    locked: bool = False
    """An existing camera, which no method moves."""

    def __post_init__(self) -> None:
        if np.shape(self.position) != (3,):
            raise SettingsError(f"The position of {self.name!r} needs three numbers: x, y and z.")
        for value in self.position:
            check_number(f"A coordinate of {self.name!r}", value, -1e9, 1e9)
        check_number(f"The pan of {self.name!r}", self.pan)
        check_number(f"The tilt of {self.name!r}", self.tilt, -90, 90)
        object.__setattr__(self, "position", as_point(self.position))


@dataclass(frozen=True, kw_only=True)
class SensorModel:
    """What all models share. Use `Omni`, `Fisheye` or `Directional`."""

    kind: ClassVar[str]
    aimed: ClassVar[bool] = False
    """Whether pan and tilt matter."""

    range: float | None = None
    """The greatest 3D distance in metres, or None for no limit."""
    resolution: tuple[int, int] | None = None
    """Width and height in pixels."""
    cost: float = 1.0

    def __post_init__(self) -> None:
        if self.range is not None:
            check_number("The range", self.range, 0, above=True)
        check_number("The cost", self.cost, 0, above=True)
        if self.resolution is None and self.kind == "omni":
            return
        if not isinstance(self.resolution, tuple | list) or len(self.resolution) != 2:
            raise SettingsError("The resolution needs a width and a height, as in [1920, 1080].")
        for pixels in self.resolution:
            check_number("The resolution", pixels, 1, whole=True)
        object.__setattr__(self, "resolution", tuple(self.resolution))

    @property
    def reach(self) -> float:
        """The range, with infinity for no limit."""
        return math.inf if self.range is None else self.range

    def field(self, pan: float, tilt: float, density: float = 0.0) -> Field:
        """Return the space seen at `density` pixels a metre or more, if nothing is in the way."""
        raise NotImplementedError

    def sees(self, offsets: Floats, axes: Floats, densities: Floats | None = None) -> Bools:
        """Return which points are in the field at each aim, as (aims, points).

        `offsets` is (3, points), `axes` are the aims' `camera_axes`, and `densities` are what each
        point needs. A point that is NaN is never seen. All may have further axes in front.
        """
        seen = self._frames(offsets, axes, densities)
        if self.range is not None:
            seen = seen & (_squares(offsets) <= self.range**2)
        return seen if self.aimed else seen.repeat(axes.shape[-3], axis=-2)

    def _frames(self, offsets: Floats, axes: Floats, densities: Floats | None) -> Bools:
        raise NotImplementedError

    def reach_at(self, density: float) -> float:
        """Return a distance beyond which nothing is seen at that density."""
        return self.field(0, 0, density).reach

    def aims(self) -> list[tuple[float, float]]:
        """Return the pans and tilts that a search should try first."""
        return [(0.0, 0.0)]


@dataclass(frozen=True, kw_only=True)
class Omni(SensorModel):
    """The paper's sensor: it sees the half space below it.

    With a resolution it is a panorama whose width spans 360 degrees. Without one it is ideal,
    and meets any pixel density.
    """

    kind = "omni"

    def field(self, pan: float, tilt: float, density: float = 0.0) -> Field:
        if not density or self.resolution is None:
            return Field(BELOW, self.reach)
        return Field(BELOW, min(self.reach, self.resolution[0] / math.tau / density))

    def _frames(self, offsets: Floats, axes: Floats, densities: Floats | None) -> Bools:
        if densities is None or self.resolution is None:
            return _rises(offsets) < 0
        sharp = np.sqrt(_squares(offsets)) * densities <= self.resolution[0] / math.tau
        return (_rises(offsets) < 0) & sharp


@dataclass(frozen=True, kw_only=True)
class Fisheye(SensorModel):
    """A 180 degree equisolid lens, ``r = 2 f sin(angle / 2)``, that looks straight down.

    Its image circle fills the shorter side. Pixel density is the radial one, which is the lower
    of the two: ``f cos(angle / 2) / distance``.
    """

    kind = "fisheye"
    resolution: tuple[int, int] = (2992, 2992)

    @property
    def focal_pixels(self) -> float:
        """The focal length in pixels."""
        return min(self.resolution) / (2 * math.sqrt(2))

    def field(self, pan: float, tilt: float, density: float = 0.0) -> Field:
        return Field(BELOW, self.reach, self.focal_pixels / density if density else math.inf)

    def _frames(self, offsets: Floats, axes: Floats, densities: Floats | None) -> Bools:
        if densities is None:
            return _rises(offsets) < 0
        squares = _squares(offsets)
        half_cosines = (1 - _rises(offsets) / np.sqrt(squares)) / 2  # Squared, as is all below.
        return (_rises(offsets) < 0) & (
            squares * densities**2 <= self.focal_pixels**2 * half_cosines
        )


@dataclass(frozen=True, kw_only=True)
class Directional(SensorModel):
    """A pinhole with square pixels and no roll. `hfov` is its horizontal angle in degrees."""

    kind = "directional"
    aimed = True
    hfov: float = 90.0
    resolution: tuple[int, int] = (1920, 1080)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("The field of view", self.hfov, 1, 170)

    @property
    def focal_pixels(self) -> float:
        """The focal length in pixels."""
        return self.resolution[0] / 2 / math.tan(math.radians(self.hfov) / 2)

    @property
    def vfov(self) -> float:
        """The vertical angle in degrees."""
        return math.degrees(2 * math.atan(self.resolution[1] / 2 / self.focal_pixels))

    def field(self, pan: float, tilt: float, density: float = 0.0) -> Field:
        wide, high = (pixels / 2 / self.focal_pixels for pixels in self.resolution)
        sides = [[wide, 1, 0, 0], [wide, -1, 0, 0], [high, 0, 1, 0], [high, 0, -1, 0]]
        if density:
            sides.append([-1, 0, 0, self.focal_pixels / density])
        planes = np.array(sides)
        planes[:, :3] = planes[:, :3] @ camera_axes(pan, tilt)
        return Field(planes, self.reach)

    def _frames(self, offsets: Floats, axes: Floats, densities: Floats | None) -> Bools:
        width, height = self.resolution
        ahead = axes[..., 0, :] @ offsets
        seen = np.abs(axes[..., 1, :] * (2 * self.focal_pixels / width) @ offsets) <= ahead
        seen &= np.abs(axes[..., 2, :] * (2 * self.focal_pixels / height) @ offsets) <= ahead
        return seen if densities is None else seen & (ahead * densities <= self.focal_pixels)

    def reach_at(self, density: float) -> float:
        to_corner = math.hypot(self.focal_pixels, *(pixels / 2 for pixels in self.resolution))
        return min(self.reach, to_corner / density if density else math.inf)

    def aims(self) -> list[tuple[float, float]]:
        pans = np.linspace(0, 360, 4 * math.ceil(180 / max(self.hfov, 20)), endpoint=False)
        # The picture's top edge just under the horizon, for the far floor; or lower, for the near.
        far = self.vfov / 2 + 3
        return [(float(pan), tilt) for tilt in (far, min(far + 15, 90)) for pan in pans]


def camera_axes(pan: float | Floats, tilt: float | Floats) -> Floats:
    """Return a camera's forward, right and up directions as rows; for arrays, (n, 3, 3)."""
    cos_pan, sin_pan = np.cos(np.radians(pan)), np.sin(np.radians(pan))
    cos_tilt, sin_tilt = np.cos(np.radians(tilt)), np.sin(np.radians(tilt))
    axes = [
        [cos_tilt * cos_pan, cos_tilt * sin_pan, -sin_tilt],
        [sin_pan, -cos_pan, 0 * cos_pan],
        [sin_tilt * cos_pan, sin_tilt * sin_pan, cos_tilt],
    ]
    return np.moveaxis(np.array(axes), (0, 1), (-2, -1)).copy()


def _squares(offsets: Floats) -> Floats:
    return np.einsum("...ij,...ij->...j", offsets, offsets)[..., None, :]


def _rises(offsets: Floats) -> Floats:
    return offsets[..., 2:, :]


def lens_hfov(focal_length: float, sensor_width: float) -> float:
    """Return the horizontal field of view of a lens on a sensor, both in millimetres.

    >>> round(lens_hfov(18, 36))
    90
    """
    check_number("The focal length", focal_length, 0, above=True)
    check_number("The sensor width", sensor_width, 0, above=True)
    return math.degrees(2 * math.atan(sensor_width / 2 / focal_length))


MODEL_KINDS: Mapping[str, type[SensorModel]] = {
    model.kind: model for model in (Omni, Fisheye, Directional)
}

PRESETS: Mapping[str, SensorModel] = {
    "omni": Omni(),
    "fisheye-12mp": Fisheye(resolution=(4000, 3000)),
    "wide-2mp": Directional(hfov=110, resolution=(1920, 1080)),
    "standard-4mp": Directional(hfov=90, resolution=(2560, 1440)),
    "narrow-8mp": Directional(hfov=45, resolution=(3840, 2160)),
}
"""Generic models. Each costs 1, since prices are the user's to give."""
