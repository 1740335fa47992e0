"""Candidates: sensors on legal mounts, with the floor samples that they see."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, as_point
from ...coverage.field import Field
from ...coverage.occluders import SKIN
from ...coverage.regions import unite
from ...coverage.samples import FINE_ROWS, Runs, Samples, running_sums, sample_floor
from ...coverage.scanner import Scanner, ranking_quads
from ...coverage.sensors import Sensor
from ...stepping import Work
from ..task import Task

Aim = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Spot:
    """A legal mount."""

    position: Floats
    normal: Floats
    """Of the surface that carries it."""
    floor: float
    """The height of the floor below."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A sensor that might be chosen. Its `runs` index the flattened layers of a `Ranking`."""

    spot: Spot
    model: str
    aim: Aim
    cost: float
    runs: Runs

    @cached_property
    def sensor(self) -> Sensor:
        """The sensor, still unnamed."""
        return Sensor("", self.model, as_point(self.spot.position), *self.aim)


class Ranking:
    """The demands on floor samples, in one layer for each density and redundancy.

    Make one with `prepare_ranking`.
    """

    def __init__(self, task: Task, samples: Samples, scanner: Scanner) -> None:
        problem, self._price = task.problem, task.price
        self.problem, self.samples, self._scanner = problem, samples, scanner
        self.layers = sorted({(demand.density, demand.seen_by) for demand in problem.demands})
        self.needed = np.array([[seen_by] for _, seen_by in self.layers])
        self.weights = np.zeros((len(self.layers), len(samples.areas)))
        """What each sample adds to the score."""
        # Samples on a zone's very edge show through the wall that stands there.
        inner = {patch: plan.buffer(-10 * SKIN) for patch, plan in problem.private_floor.items()}
        self._private = running_sums(samples.inside(inner).astype(float))
        self._fields: dict[tuple[str, Aim, float], Field] = {}

    def weighing(self) -> Work[None]:
        """Fill in the weights."""
        for demand in self.problem.demands:
            layer = self.weights[self.layers.index((demand.density, demand.seen_by))]
            for patch, plan in demand.floor.items():
                inside = self.samples.inside({patch: plan})
                layer[inside] += demand.weight * self.samples.areas[inside]
                yield
        self.weights /= max(self.weights.sum(), 1e-300)

    def spots(self, positions: Floats, normals: Floats) -> list[Spot]:
        """Look up the floor below each position."""
        floors = positions[:, 2] - np.nan_to_num(self.problem.surveyor.floor_below(positions)[0])
        return [Spot(*row) for row in zip(positions, normals, floors.tolist(), strict=True)]

    def candidates(self, spot: Spot, aims: Mapping[str, Sequence[Aim]]) -> list[Candidate]:
        """Return a candidate for each model and aim, but for those that see a private sample."""
        problem, found = self.problem, []
        least = 0.0 if problem.private_floor else self.layers[0][0]
        reach = max(self._field(name, aims[name][0], least).reach for name in aims)
        level = spot.floor + problem.requirements.target_height
        upward = any(problem.model(name).aimed for name in aims)
        visible = self._scanner.visible(spot.position, reach, level, upward)
        for name in aims:
            seen = {}
            for density in {least, *(density for density, _ in self.layers)}:
                fields = [self._field(name, aim, density) for aim in aims[name]]
                seen[density] = self._scanner.in_fields(visible, spot.position, fields)
            for number, aim in enumerate(aims[name]):
                if not (problem.private_floor and seen[least][number].total(self._private)):
                    layers = [seen[density][number] for density, _ in self.layers]
                    found.append(
                        Candidate(spot, name, aim, self._price(name), self._flatten(layers))
                    )
        return found

    def runs_of(self, sensor: Sensor) -> Runs:
        """Return the samples in a sensor's exact regions. It may hang anywhere."""
        inside = [self.samples.inside(self.problem.region(sensor, d)) for d, _ in self.layers]
        edges = np.flatnonzero(np.diff(np.concatenate(inside), prepend=False, append=False))
        return Runs(edges[::2], edges[1::2])

    def _field(self, model: str, aim: Aim, density: float) -> Field:
        key = (model, aim, density)
        if key not in self._fields:
            if len(self._fields) > 10_000:
                self._fields.clear()
            self._fields[key] = self.problem.model(model).field(*aim, density)
        return self._fields[key]

    def _flatten(self, layers: list[Runs]) -> Runs:
        if len(layers) == 1:
            return layers[0]
        size = len(self.samples.areas)
        shifted = ([ends + number * size for ends in runs] for number, runs in enumerate(layers))
        return Runs(*map(np.concatenate, zip(*shifted, strict=True)))


def prepare_ranking(task: Task, points: float) -> Work[Ranking]:
    """Sample the floor as finely as a square grid of that many points would."""
    problem = task.problem
    spacing = math.sqrt(problem.building.floor_area / points)
    # A small zone could fall between the rows.
    floors = (demand.floor for demand in problem.demands)
    small = unite(f for f in floors if problem.building.area(f) < (FINE_ROWS * spacing) ** 2)
    samples = yield from sample_floor(problem.targets, spacing, small)
    quads = yield from ranking_quads(problem.occluders)
    ranking = Ranking(task, samples, Scanner(samples, problem.targets, quads))
    yield from ranking.weighing()
    return ranking
