"""Algorithm 1 of Afghantoloee and Mostafavi (2021). docs/method.md says how it is read."""

from dataclasses import dataclass, replace

import numpy as np

from ...coverage.sensors import Sensor
from ...stepping import Work
from ..task import Task, Update, Updates, positions_of
from .cells import voronoi_cell

INITIAL_STEP = 0.8
EPSILON = 1e-4
PATIENCE = 10


@dataclass(frozen=True)
class _Move:
    gain: float
    sensor: Sensor


def voronoi(task: Task) -> Updates[None]:
    """Move one sensor an iteration toward the farthest vertex of its cell."""
    sensors, iterations = task.random_start(), task.search.iterations
    yield Update(0, "Moving sensors", tuple(sensors))
    # A sensor has one entry in the queue, its latest, so the queue is a mapping.
    queue = {}
    for index in range(len(sensors)):
        queue[index] = yield from _propose(task, sensors, index, INITIAL_STEP)
    stalled = 0
    for iteration in range(1, iterations + 1):
        step = INITIAL_STEP * (iterations - iteration) / iterations
        mover = max(queue, key=lambda index: queue[index].gain)
        stalled = stalled + 1 if queue[mover].gain < EPSILON else 0
        former_neighbours = _neighbours(task, sensors, mover)
        sensors[mover] = queue[mover].sensor
        yield Update(iteration / iterations, "Moving sensors", tuple(sensors))
        if stalled == PATIENCE:
            return
        for index in sorted({mover} | former_neighbours | _neighbours(task, sensors, mover)):
            queue[index] = yield from _propose(task, sensors, index, step)


def _neighbours(task: Task, sensors: list[Sensor], index: int) -> set[int]:
    positions = positions_of(sensors + task.locked)
    cell = voronoi_cell(positions, index, task.problem.building.bounds)
    return {other for other in cell.neighbours if other < len(sensors)}


def _propose(task: Task, sensors: list[Sensor], index: int, step: float) -> Work[_Move]:
    """Return where the movement strategy takes a sensor, and the exact gain of going there."""
    network, sensor = sensors + task.locked, sensors[index]
    position = np.array(sensor.position)
    cell = voronoi_cell(positions_of(network), index, task.problem.building.bounds)
    goal = position + step * (cell.farthest_from(position) - position)
    (moved,) = task.mounted([sensor], goal[None])
    worth = task.scorer.worth_beside(network[:index] + network[index + 1 :])
    present, moves = worth(sensor), []
    for pan, tilt in task.problem.optics(sensor).aims():
        aimed = replace(moved, pan=pan, tilt=tilt)
        moves.append(_Move(worth(aimed) - present, aimed))
        task.evaluations += 1
        yield
    return max(moves, key=lambda move: move.gain)
