"""The fewest sensors, or the cheapest network, that reaches a target."""

import math
from itertools import count

from ...arrays import as_point
from ...coverage.sensors import Sensor
from ...stepping import Work
from ...wording import ROUNDING
from ..layout import Bound
from ..search import MOST_SENSORS
from ..task import Task, Update, Updates
from .bound import cost_bound, score_bound
from .curve import chart, trim
from .exchange import GROUP_SIZE, exchange
from .gaps import explain_gaps, sensor_for_a_gap
from .planner import Planner, prepare_planner
from .swaps import anneal, choose

_PROBES = 24
_MOST_CYCLES = 50
"""After so many in all, each further count gets two."""
_PATIENCE = 8
_PERSISTENCE = 0.7
"""Attempts end when their number, times the shortfall in sensors' shares, passes this."""
_CLOSE = 0.012
_WORTH_POLISHING = 1e-3
_NEGLIGIBLE = 1e-3
"""Of an average sensor's share: where the target is out of reach, less is not worth a sensor."""


def fewest(task: Task, goal: float) -> Updates[None]:
    """Grow a network until it reaches the goal, then shrink it for as long as it still can."""
    yield Update(0, "Trying mounts")
    if task.search.is_reached_by((yield from chart(task, []))):
        task.notes.append("The locked sensors reach the target already.")
        yield Update(1, "Done", [])
        return
    size = yield from _estimate_size(task, goal)
    # The last few tenths of a percent hide in slivers.
    planner = yield from prepare_planner(task, size, fineness=3 if goal > 0.99 else 1)
    yield from planner.adopt(task.given())
    yield from planner.scout.anywhere(planner.first_mounts)
    yield from _grow(planner, goal)
    best = yield from _complete(planner, goal)
    if not task.search.is_reached_by((yield from chart(task, best))):
        task.notes.append((yield from explain_gaps(task, best)))
        return
    network = list(planner.tally.network)
    progress = 0.3
    while cheaper := (yield from _undercut(planner, goal, task.problem.cost(best), progress)):
        best, network = cheaper, list(planner.tally.network)
        progress += (0.8 - progress) / 4
    yield from planner.tally.resetting(network)
    best = yield from _make_the_most_of(planner, best)
    yield Update(0.9, "Bounding what is possible")
    cost = task.problem.cost(best)
    least = min((yield from cost_bound(planner.tally, goal)), cost)
    task.bound = Bound((yield from score_bound(planner.tally, cost)), len(planner.pool), least)
    trim(task, task.curve[len(task.locked + best)])
    for _ in range(2):
        extra = yield from choose(task, planner.tally)
        if extra is not None and planner.tally.gain(extra) > 0:
            planner.tally.add(extra)
            best = [*best, extra.sensor]
            yield from chart(task, best)


def _estimate_size(task: Task, goal: float) -> Work[int]:
    """Guess the number of sensors from what a few random ones are worth alone."""
    worth, total = task.scorer.worth_beside([]), 0.0
    for number, mount in enumerate(task.mounts.random(_PROBES, task.rng)):
        name = task.offered[number % len(task.offered)]
        aims = task.problem.model(name).aims()
        total += worth(Sensor("", name, as_point(mount), *aims[task.rng.integers(len(aims))]))
        yield
    return min(math.ceil(goal * _PROBES / max(total, 1e-9)), 400) if total else 20


def _grow(planner: Planner, goal: float) -> Updates[None]:
    """Add the most useful candidate until the samples reach the goal, or none is of use."""
    task, tally = planner.task, planner.tally
    attainable, idle = tally.attainable(), 0
    while attainable < goal and idle < 3:
        yield from planner.scout.near_blind_spots(planner.first_mounts // 8, unattainable=True)
        former, attainable = attainable, tally.attainable()
        idle += attainable - former < (goal - former) / 10
    least = 1e-12 if attainable >= goal else _NEGLIGIBLE / planner.size
    while tally.score() < goal - 1e-9 and len(tally.network) < MOST_SENSORS:
        best = yield from choose(task, tally)
        if best is None or tally.gain(best) < least:
            return
        tally.add(best)
        if len(tally.network) % (1 + len(tally.network) // 8) == 0:
            yield from anneal(task, tally, tally.cost, 2)
        yield from chart(task, planner.sensors())
        yield Update(0.1 + 0.2 * min(tally.score() / goal, 1), "Adding sensors", planner.sensors())


def _complete(planner: Planner, goal: float) -> Updates[list[Sensor]]:
    """Return the network, with what it takes to reach the goal exactly and not just in samples."""
    task, sensors = planner.task, planner.sensors()
    if not task.search.is_reached_by((yield from chart(task, sensors))):
        sensors = yield from planner.polish()
    while planner.tally.score() >= goal - 1e-9 and len(sensors) < MOST_SENSORS:
        if task.search.is_reached_by((yield from chart(task, sensors))):
            break
        extra = yield from sensor_for_a_gap(planner, sensors)
        if extra is None:
            break
        sensors.append(extra)
        yield from planner.adopt([extra])
    yield Update(0.3, "Adding sensors", sensors)
    return sensors


def _undercut(
    planner: Planner, goal: float, cost: float, progress: float
) -> Updates[list[Sensor] | None]:
    """Return a network that reaches the goal for less than `cost`, if one can be found."""
    task, tally = planner.task, planner.tally
    budget = cost - max(min(planner.pool.cheapest / 2, cost / 100), 1e-6 * cost)
    if budget < planner.pool.cheapest or not tally.network:
        return None
    yield Update(progress, "Looking for a cheaper network")
    yield from planner.pool.extend(tally.network)
    for _ in range(1 + len(tally.network) // GROUP_SIZE):
        yield from exchange(task, tally, goal)
    while tally.network:
        weakest = min(tally.network, key=lambda candidate: tally.loss(candidate) / candidate.cost)
        if tally.cost <= budget and tally.score() - tally.loss(weakest) < goal:
            break
        tally.remove(weakest)
        yield None
    budget = budget if tally.score() < goal else min(budget, tally.cost)
    credit, score, idle = -1.0, 0.0, 0
    for attempt in count():
        sensors = planner.sensors()
        if tally.credit > credit + 1e-9:
            credit, idle = tally.credit, 0
            score = yield from chart(task, sensors)
            if goal - _WORTH_POLISHING < score and not task.search.is_reached_by(score):
                sensors = yield from planner.polish()
                score = yield from chart(task, sensors)
            yield Update(progress, "Looking for a cheaper network", sensors)
            if task.search.is_reached_by(score):
                return sensors
        idle += 1
        # The nearer the goal, the longer it is worth trying.
        shortfall = max(goal - score, 0) * len(tally.network)
        tired = idle > _PATIENCE * (2 if shortfall < _CLOSE else 1) or planner.cycles > _MOST_CYCLES
        if attempt > 1 and (tired or attempt * shortfall > _PERSISTENCE):
            break
        if attempt % 2:
            yield from planner.insist(budget)
        else:
            yield from planner.cycle(budget, detour=attempt > 0)
    return None


def _make_the_most_of(planner: Planner, sensors: list[Sensor]) -> Updates[list[Sensor]]:
    """Return the best network for the money, since the first to pass the goal rarely is."""
    task = planner.task
    cost, score = task.problem.cost(sensors), (yield from chart(task, sensors))
    if score > 1 - ROUNDING:
        return sensors
    yield Update(0.8, "Swapping and refining")
    for detour in (True, False):
        yield from planner.cycle(cost, detour)
    polished = yield from planner.polish()
    merit = task.search.merit((yield from chart(task, polished)), task.problem.cost(polished))
    if merit <= task.search.merit(score, cost):
        return sensors
    yield Update(0.9, "Swapping and refining", polished)
    return polished
