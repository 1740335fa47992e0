"""A building with sensor models, mount rules and requirements: all that a method needs to know."""

import math
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Bools, Floats
from ..building.legality import Survey, Surveyor
from ..building.model import HEADROOM, Building, Region
from ..building.mounts import Mounts, find_mounts
from ..building.ray_caster import RayCaster
from ..building.rules import MountRules
from ..errors import BuildingError, SettingsError
from ..stepping import Work, finish
from .demands import Demand, lay_demands
from .entrances import entrance_zones
from .field import Field
from .occluders import Occluders, find_occluders
from .regions import intersect, unite
from .requirements import Need, Requirements, Zone
from .sensors import Sensor, SensorModel
from .targets import Target, targets_at
from .visibility import Visibility
from .walkable import finding_walkable
from .zones import NoMountZone, zone_floor

PRIVATE_HEIGHTS = (0.0, 0.9, 1.8)
"""A privacy zone is hidden at a person's feet, waist and head."""

_REMEMBERED_REGIONS = 16_384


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
    levels: dict[float, Visibility] = field(default_factory=dict)
    """For the zones that have a height of their own."""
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
        for sensor in self.start:
            self.optics(sensor)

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

    def optics(self, sensor: Sensor) -> SensorModel:
        """Return a sensor's model, as it is zoomed and turned."""
        return self.model(sensor.model).set_to(sensor.hfov, sensor.turned)

    def preparing(self) -> Work[None]:
        """Do, in short steps, the set-up that the first region would otherwise do at once."""
        if self._prepared.occluders is None:
            self._prepared.occluders = yield from find_occluders(self.building)
        if self.requirements.floor == "walkable":
            yield from finding_walkable(self.building)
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
    def caster(self) -> RayCaster:
        """Casts quick rays, for what needs no exact figure."""
        return RayCaster(self.building.triangles)

    @cached_property
    def floor(self) -> Region:
        """The floor to which coverage refers: all of it, or the walkable part."""
        if self.requirements.floor == "all":
            return self.building.floor
        if walkable := finish(finding_walkable(self.building)):
            return walkable
        raise BuildingError(
            f"No floor has {HEADROOM:g} m of free height above it; check the scale, "
            "or cover all floor."
        )

    @cached_property
    def floor_area(self) -> float:
        """The square metres of `floor`."""
        return self.building.area(self.floor)

    @cached_property
    def zones(self) -> tuple[Zone, ...]:
        """The zones of the requirements, then those of their entrances."""
        return (*self.requirements.zones, *entrance_zones(self.building, self.requirements))

    @cached_property
    def zone_floors(self) -> list[Region]:
        """The floor of each zone. A privacy zone keeps its floor under furniture."""
        floors = [zone_floor(self.building, zone) for zone in self.zones]
        if self.requirements.floor == "all":
            return floors
        pairs = zip(self.zones, floors, strict=True)
        return [own if z.kind == "privacy" else intersect(own, self.floor) for z, own in pairs]

    @cached_property
    def demands(self) -> list[Demand]:
        """What is to be covered."""
        zones = list(zip(self.zones, self.zone_floors, strict=True))
        return lay_demands(self.building, self.floor, self.requirements, zones)

    @cached_property
    def private_floor(self) -> Region:
        """The floor of the privacy zones."""
        zones = zip(self.zones, self.zone_floors, strict=True)
        return unite(floor for zone, floor in zones if zone.kind == "privacy")

    @property
    def private_heights(self) -> list[float]:
        """The heights above the floor at which the privacy zones are checked."""
        return sorted({*PRIVATE_HEIGHTS, self.requirements.target_height})

    @cached_property
    def targets(self) -> list[Target]:
        """The planes to be seen: the floor at the target height."""
        return targets_at(self.building, self.floor, self.requirements.target_height)

    def field_of(self, sensor: Sensor, density: float) -> Field:
        """Return the space that the sensor would see if nothing were in the way."""
        return self.optics(sensor).field(sensor.pan, sensor.tilt, density)

    def region(self, sensor: Sensor, density: float | None = None) -> Region:
        """Return the floor that the sensor sees at `density`, by default the general one."""
        need = self.requirements.need_of()
        return self.seen(sensor, need if density is None else Need(density, need.height))

    def seen(self, sensor: Sensor, need: Need) -> Region:
        """Return the floor that the sensor sees as needed.

        Where the need is a zone's own, this is complete only on the zones that have it.
        """
        return finish(self.looking(sensor, need))

    def looking(self, sensor: Sensor, need: Need) -> Work[Region]:
        """Do the work of `seen` in short steps."""
        key = (
            sensor.model,
            sensor.position,
            sensor.pan,
            sensor.tilt,
            sensor.hfov,
            sensor.turned,
            need,
        )
        regions = self._prepared.regions
        if key not in regions:
            regions[key] = yield from self._working_out(sensor, need)
            if len(regions) > _REMEMBERED_REGIONS:
                regions.popitem(last=False)
        regions.move_to_end(key)
        return regions[key]

    def sharp_part(self, sensor: Sensor, density: float) -> Work[Region]:
        """Return what `region` does, quickly for each further density of one sensor."""
        seen = yield from self.looking(sensor, Need(0.0, self.requirements.target_height))
        field = self.field_of(sensor, density)
        return self._visibility.within(np.array(sensor.position), field, seen) if density else seen

    def _working_out(self, sensor: Sensor, need: Need) -> Work[Region]:
        position = np.array(sensor.position)
        if need.facing is None:
            seen = self.field_of(sensor, need.density)
            return (yield from self._visibility_at(need.height).looking(position, seen))
        reach = min(
            self.optics(sensor).reach_at(need.density),
            math.dist(*self.building.bounds) + math.dist(position, self.building.bounds[0]),
        )
        floor, patches = self._zoned[need], self.building.patches
        faced = {
            key: need.facing.footprint(position, patches[key].raised(need.height), reach)
            for key in floor
        }
        if not (faced := intersect(floor, faced)):
            return {}
        return intersect(faced, (yield from self.looking(sensor, Need(need.density, need.height))))

    @cached_property
    def _zoned(self) -> dict[Need, Region]:
        """The floor of the `cover` zones, by their needs."""
        floors: dict[Need, Region] = {}
        for zone, floor in zip(self.zones, self.zone_floors, strict=True):
            if zone.kind == "cover":
                need = self.requirements.need_of(zone)
                floors[need] = unite([floors.get(need, {}), floor])
        return floors

    def _visibility_at(self, height: float) -> Visibility:
        if height == self.requirements.target_height:
            return self._visibility
        levels = self._prepared.levels
        if height not in levels:
            floor = unite(own for need, own in self._zoned.items() if need.height == height)
            targets = targets_at(self.building, floor, height)
            levels[height] = Visibility(self.occluders, self.building.patches, targets)
        return levels[height]

    def intrusion(self, sensor: Sensor) -> Region:
        """Return the floor of the privacy zones on or above which the sensor sees anything."""
        position, seen = np.array(sensor.position), self.field_of(sensor, 0.0)
        return unite(finish(level.looking(position, seen)) for level in self._private_levels)

    def coverage(self, sensors: Sequence[Sensor]) -> float:
        """Return the share of the floor that the sensors see, from 0 to 1."""
        return self.share(unite(map(self.region, sensors)))

    def share(self, region: Region) -> float:
        """Return a region's share of the floor."""
        return min(self.building.area(region) / self.floor_area, 1.0)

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
