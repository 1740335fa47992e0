"""A building with sensor models, mount rules and requirements: all that a method needs to know."""

from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Bools, Floats
from ..building.legality import Survey, Surveyor
from ..building.model import Building, Region
from ..building.mounts import Mounts, find_mounts
from ..building.rules import MountRules
from ..errors import SettingsError
from ..stepping import Work, finish
from .demands import Demand, lay_demands
from .field import Field
from .occluders import Occluders, find_occluders
from .regions import unite
from .requirements import Requirements, Zone
from .sensors import Sensor, SensorModel
from .targets import Target, targets_at
from .visibility import Visibility
from .zones import NoMountZone, zone_floor

PRIVATE_HEIGHTS = (0.0, 0.9, 1.8)
"""A privacy zone is hidden at a person's feet, waist and head."""

_REMEMBERED_REGIONS = 4096


class Setting(Protocol):
    """What a layout records of its problem."""

    @property
    def models(self) -> Mapping[str, SensorModel]: ...
    @property
    def rules(self) -> MountRules: ...
    @property
    def requirements(self) -> Requirements: ...
    @property
    def start(self) -> tuple[Sensor, ...]: ...
    @property
    def offered(self) -> tuple[str, ...]: ...


@dataclass(eq=False)
class _Prepared:
    occluders: Occluders | None = None
    mounts: Mounts | None = None
    regions: OrderedDict[tuple[object, ...], Region] = field(default_factory=OrderedDict)


@dataclass(frozen=True, eq=False)
class Problem:
    """It is cheap to make, and worth keeping: it remembers what each sensor sees."""

    building: Building
    models: Mapping[str, SensorModel]
    rules: MountRules = field(default_factory=MountRules)
    requirements: Requirements = field(default_factory=Requirements)
    start: tuple[Sensor, ...] = ()
    """Locked sensors, and unlocked ones as a layout to start from."""
    offered: tuple[str, ...] = ()
    """The models that a search may add; all of them if it is empty."""
    _prepared: _Prepared = field(default_factory=_Prepared, init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", tuple(self.start))
        object.__setattr__(self, "offered", tuple(self.offered))
        for name in (*self.offered, *(sensor.model for sensor in self.start)):
            self.model(name)

    @classmethod
    def for_layout(cls, building: Building, layout: Setting) -> "Problem":
        """Return the problem that a layout answers."""
        return cls(
            building, layout.models, layout.rules, layout.requirements, layout.start, layout.offered
        )

    def model(self, name: str) -> SensorModel:
        """Return the model of that name."""
        if name not in self.models:
            known = ", ".join(map(repr, self.models)) or "none so far"
            raise SettingsError(f"There is no model {name!r}; define it, or use one of: {known}.")
        return self.models[name]

    def preparing(self) -> Work[None]:
        """Do, in short steps, the set-up that the first region would otherwise do at once."""
        if self._prepared.occluders is None:
            self._prepared.occluders = yield from find_occluders(self.building)
        for part in ("demands", "_visibility"):
            yield
            getattr(self, part)
        yield from self.surveyor.preparing()

    def finding_mounts(self) -> Work[Mounts]:
        """Return the legal mounts, found in short steps the first time."""
        if self._prepared.mounts is None:
            self._prepared.mounts = yield from find_mounts(self.surveyor)
        return self._prepared.mounts

    @property
    def mounts(self) -> Mounts:
        """The legal mounts."""
        return finish(self.finding_mounts())

    @property
    def occluders(self) -> Occluders:
        """What blocks sight."""
        if self._prepared.occluders is None:
            self._prepared.occluders = finish(find_occluders(self.building))
        return self._prepared.occluders

    @cached_property
    def surveyor(self) -> Surveyor:
        """Tells whether a point is a legal mount."""
        zones = [self.no_mount(zone) for zone in self.requirements.zones if zone.kind == "no_mount"]

        def forbidden(points: Floats, survey: Survey) -> Bools:
            return np.logical_or.reduce([zone.holds(points, survey) for zone in zones])

        return Surveyor(self.building, self.rules, forbidden if zones else None)

    def no_mount(self, zone: Zone) -> NoMountZone:
        """Return what tells whether a mount is in the zone."""
        return NoMountZone(self.building, zone, self.rules.offset)

    @cached_property
    def zone_floors(self) -> list[Region]:
        """The floor of each zone."""
        return [zone_floor(self.building, zone) for zone in self.requirements.zones]

    @cached_property
    def demands(self) -> list[Demand]:
        """What is to be covered."""
        return lay_demands(self.building, self.requirements, self.zone_floors)

    @cached_property
    def private_floor(self) -> Region:
        """The floor of the privacy zones."""
        zones = zip(self.requirements.zones, self.zone_floors, strict=True)
        return unite(floor for zone, floor in zones if zone.kind == "privacy")

    @property
    def private_heights(self) -> list[float]:
        """The heights above the floor at which the privacy zones are checked."""
        return sorted({*PRIVATE_HEIGHTS, self.requirements.target_height})

    @cached_property
    def targets(self) -> list[Target]:
        """The planes to be seen: the floor at the target height."""
        return targets_at(self.building, self.building.floor, self.requirements.target_height)

    def field_of(self, sensor: Sensor, density: float) -> Field:
        """Return the space that the sensor would see if nothing were in the way."""
        return self.model(sensor.model).field(sensor.pan, sensor.tilt, density)

    def region(self, sensor: Sensor, density: float | None = None) -> Region:
        """Return the floor that the sensor sees at `density`, by default the general one."""
        return finish(self.looking(sensor, density))

    def looking(self, sensor: Sensor, density: float | None = None) -> Work[Region]:
        """Do the work of `region` in short steps."""
        density = self.requirements.density if density is None else density
        key = (sensor.model, sensor.position, sensor.pan, sensor.tilt, density)
        regions = self._prepared.regions
        if key not in regions:
            position = np.array(sensor.position)
            seen = self.field_of(sensor, density)
            regions[key] = yield from self._visibility.looking(position, seen)
            if len(regions) > _REMEMBERED_REGIONS:
                regions.popitem(last=False)
        regions.move_to_end(key)
        return regions[key]

    def intrusion(self, sensor: Sensor) -> Region:
        """Return the floor of the privacy zones on or above which the sensor sees anything."""
        position, seen = np.array(sensor.position), self.field_of(sensor, 0.0)
        return unite(finish(level.looking(position, seen)) for level in self._private_levels)

    def coverage(self, sensors: Sequence[Sensor]) -> float:
        """Return the share of the floor that the sensors see, from 0 to 1."""
        return self.share(unite(map(self.region, sensors)))

    def share(self, region: Region) -> float:
        """Return a region's share of the floor."""
        return min(self.building.area(region) / self.building.floor_area, 1.0)

    def cost(self, sensors: Sequence[Sensor]) -> float:
        """Return what the sensors cost. Locked ones are there already, and cost nothing."""
        return float(sum(self.model(sensor.model).cost for sensor in sensors if not sensor.locked))

    @cached_property
    def _visibility(self) -> Visibility:
        return Visibility(self.occluders, self.building.patches, self.targets)

    @cached_property
    def _private_levels(self) -> list[Visibility]:
        building, private = self.building, self.private_floor
        heights = self.private_heights if private else []
        return [
            Visibility(self.occluders, building.patches, targets_at(building, private, height))
            for height in heights
        ]
