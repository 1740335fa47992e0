"""What all the parts of one `auto` run share."""

import math
from collections.abc import Sequence

import numpy as np

from ...coverage.sensors import Sensor
from ...stepping import Work
from ..task import Task, positions_of
from .candidates import Option, Placements
from .effort import DILIGENCE, Meter, allowance
from .privacy import PrivacyGuard
from .sight import RayCaster

_EXACT_SHARE = 0.08
_FINEST = 2.5
_MORE_FOR_AIMING = 1.3


class Context:
    """The task, with its rays, its count of work, and what may be hung."""

    def __init__(self, task: Task) -> None:
        problem = task.problem
        self.task, self.rng = task, task.rng
        self.meter = Meter(allowance(25))
        self.diligence = DILIGENCE[task.search.effort]
        self.caster = RayCaster(problem.building, self.meter)
        names = dict.fromkeys([*task.offered, *(sensor.model for sensor in problem.start)])
        self.options = [Option(name, problem.model(name), task.price(name)) for name in names]
        self.offered = np.arange(len(set(task.offered)))
        """The options that may be added; the others are those of the starting sensors."""
        self.prices = np.array([option.price for option in self.options], dtype=float)
        self.aimed = np.array([option.model.aimed for option in self.options])
        self.aims = bool(self.aimed[self.offered].any())
        """Whether any offered model must be aimed."""
        self.privacy = PrivacyGuard(task, self.caster, self.options)
        # The last few tenths of a percent hide in slivers.
        blind = max(100 - (task.search.target or 0), 0.1)
        self.fineness = min(max(math.sqrt(5 / blind), 1.0), _FINEST)
        """How many times the usual number of samples are laid."""
        self._region_work = _region_work(task)
        self._looked: set[Sensor] = set()
        self.published: list[Sensor] | None = None
        """The run's latest iteration."""

    def plan_for(self, sensors: int) -> None:
        """Allow the work that a network of this size deserves."""
        aiming = _MORE_FOR_AIMING if self.aims else 1
        self.meter.allow(allowance(sensors) * self.diligence * aiming * self.fineness**0.5)

    def placements_of(self, sensors: Sequence[Sensor], mounted: bool = True) -> Placements:
        """Return the sensors on their nearest legal mounts, or else where they are."""
        positions = positions_of(sensors)
        normals = np.zeros_like(positions)
        if mounted and sensors:
            positions, normals = self.task.mounts.project(positions)
        names = [option.name for option in self.options]
        options = np.array([names.index(sensor.model) for sensor in sensors], dtype=int)
        aims = np.array([(sensor.pan, sensor.tilt) for sensor in sensors]).reshape(-1, 2)
        return Placements(positions, normals, options, aims)

    def affords(self, sensors: Sequence[Sensor]) -> bool:
        """Return whether exact figures for these would keep within their share of the work."""
        work = self._region_work * len(self._looked.union(sensors))
        return work <= _EXACT_SHARE * self.meter.spent

    def looking(self, sensors: Sequence[Sensor]) -> Work[None]:
        """Work out the exact regions of the sensors, and count that as work."""
        for sensor in sensors:
            if sensor not in self._looked:
                self._looked.add(sensor)
                yield from self.task.scorer.looking(sensor)
                self.meter.spend(self._region_work)


def _region_work(task: Task) -> float:
    problem = task.problem
    a_storey = len(problem.occluders.sizes) / len(problem.building.storeys)
    return len(problem.demands) * (3e-3 + 5e-6 * a_storey)
