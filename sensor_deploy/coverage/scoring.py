"""Exact figures for a network of sensors, and the exact gain of changing one of them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..building.model import Region
from ..stepping import Work
from .demands import Demand
from .problem import Problem
from .regions import counting, intersect, may_overlap, seen_at_least, subtract, unite
from .sensors import Sensor


class Figures(NamedTuple):
    """Shares from 0 to 1. They are all the same where there are no zones."""

    coverage: float
    score: float
    """The weighted share of the requirements that is met."""
    credit: float
    """The score, with part marks for floor that is seen but not often enough."""


class Scorer:
    """Scores networks. It works a patch at a time, and skips the patches that did not change."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._densities = {problem.requirements.density, *(d.density for d in problem.demands)}
        self._last: dict[int, tuple[list[Sensor], Floats]] = {}
        self._intrudes: dict[Sensor, bool] = {}

    def intrudes(self, sensor: Sensor) -> bool:
        """Return whether a sensor that a search placed sees a privacy zone."""
        if sensor.locked or not self._problem.private_floor:
            return False
        if sensor not in self._intrudes:
            self._intrudes[sensor] = bool(self._problem.intrusion(sensor))
        return self._intrudes[sensor]

    def looking(self, sensor: Sensor) -> Work[None]:
        """Work out a sensor's regions in short steps, so that they are at hand afterwards."""
        for density in sorted(self._densities):
            yield from self._problem.looking(sensor, density)

    def figures(self, sensors: Sequence[Sensor]) -> Work[Figures]:
        """Return the network's figures. A sensor that intrudes counts for nothing."""
        watchers = defaultdict(list)
        for sensor in sensors:
            if not self.intrudes(sensor):
                yield from self.looking(sensor)
                for patch in self._problem.region(sensor, min(self._densities)):
                    watchers[patch].append(sensor)
            yield
        total = np.zeros(3)
        for patch, watching in sorted(watchers.items()):
            if patch not in self._last or self._last[patch][0] != watching:
                self._last[patch] = watching, self._on_patch(patch, watching)
                yield
            total += self._last[patch][1]
        return Figures(*np.minimum(total, 1).tolist())

    def growing(self, first: Sequence[Sensor], added: Sequence[Sensor]) -> Work[list[Figures]]:
        """Return the figures of the `first` sensors, and after each that is `added` in turn."""
        problem = self._problem
        general = Demand(problem.building.floor, problem.requirements.density, 1, 0)
        demands = problem.demands if problem.requirements.zones else []
        levels: list[list[Region]] = [[{} for _ in range(d.seen_by)] for d in (general, *demands)]
        history = [Figures(0, 0, 0)]
        for sensor in (*first, *added):
            for demand, seen in zip((general, *demands), levels, strict=True):
                region = problem.region(sensor, demand.density)
                region = region if demand is general else intersect(region, demand.floor)
                more = [region, *(intersect(level, region) for level in seen[:-1])]
                seen[:] = map(unite, zip(seen, more, strict=True))
                yield
            coverage = problem.share(levels[0][0])
            worth = sum(
                (self._worth(*pair) for pair in zip(demands, levels[1:], strict=True)), np.zeros(2)
            )
            score, credit = np.minimum(worth, 1).tolist() if demands else (coverage, coverage)
            history.append(Figures(coverage, score, credit))
        return history[len(first) :]

    def worth_beside(self, others: Sequence[Sensor]) -> Callable[[Sensor], float]:
        """Return a function that gives the credit which a sensor adds to the `others`.

        It looks only at the others that overlap the sensor, and keeps what it has united.
        """
        problem = self._problem
        others = [other for other in others if not self.intrudes(other)]
        levels: dict[tuple[int, tuple[int, ...]], list[Region]] = {}

        def worth(sensor: Sensor) -> float:
            total = 0.0
            for number, demand in enumerate([] if self.intrudes(sensor) else problem.demands):
                seen = problem.region(sensor, demand.density)
                regions = [problem.region(other, demand.density) for other in others]
                near = tuple(i for i, region in enumerate(regions) if may_overlap(seen, region))
                if (number, near) not in levels:
                    united = seen_at_least([regions[i] for i in near], demand.seen_by)
                    levels[number, near] = united
                seen = intersect(seen, demand.floor) if problem.requirements.zones else seen
                for times, level in enumerate(levels[number, near], start=1):
                    total += demand.credit(times) * problem.building.area(subtract(seen, level))
                    seen = intersect(seen, level) if times < demand.seen_by else {}
            return total

        return worth

    def unmet(self, sensors: Sequence[Sensor]) -> Work[Region]:
        """Return the floor where some demand is not met."""
        parts = []
        for demand in self._problem.demands:
            regions = [self._problem.region(sensor, demand.density) for sensor in sensors]
            levels = yield from counting(regions, demand.seen_by)
            parts.append(subtract(demand.floor, levels[-1]))
        return unite(parts)

    def _on_patch(self, patch: int, sensors: list[Sensor]) -> Floats:
        problem = self._problem
        seen = {}
        for density in self._densities:
            regions = (problem.region(sensor, density) for sensor in sensors)
            seen[density] = [{patch: region[patch]} for region in regions if patch in region]
        coverage = problem.share(unite(seen[problem.requirements.density]))
        if not problem.requirements.zones:
            return np.full(3, coverage)
        worth = np.zeros(2)
        for demand in problem.demands:
            if patch in demand.floor:
                worth += self._worth(demand, demand.levels(seen[demand.density]))
        return np.array([coverage, *worth])

    def _worth(self, demand: Demand, levels: Sequence[Region]) -> Floats:
        """Return the score and the credit of a demand's floor, given its `levels`."""
        areas = [self._problem.building.area(level) for level in levels]
        credit = sum(demand.credit(times) * area for times, area in enumerate(areas, start=1))
        return np.array([demand.weight * areas[-1], credit])
