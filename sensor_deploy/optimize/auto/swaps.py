"""Choosing among the pool: the greedy start, and relocation by swaps."""

import math

import numpy as np

from ...stepping import Work
from ..task import Task
from .candidates import Candidate
from .network import ELBOW_ROOM, Tally

_HEAT = 0.03
_COOLING = 0.1
_SWAPPED_AT_ONCE = (1, 1, 2, 2, 3)


def choose(
    task: Task, tally: Tally, money: float = math.inf, noise: float = 0, thrift: float = 1
) -> Work[Candidate | None]:
    """Return an affordable candidate with about the greatest gain, if there is any.

    `noise` is how much gain may be given up by chance. `thrift` runs from 0, for the greatest
    gain, to 1, for the greatest gain for the money.
    """
    pool = tally.pool
    if not len(pool) or money < pool.cheapest:
        return None
    merits = tally.gains()
    if pool.dearest > pool.cheapest:
        merits = merits * (pool.cheapest / pool.costs) ** thrift
    merits = np.where(pool.intruding | pool.suspended | (pool.costs > money), -np.inf, merits)
    while (best := merits.max()) > -np.inf:
        near = np.flatnonzero(merits >= best - 6 * noise)
        index = near[(merits[near] + noise * task.rng.gumbel(size=len(near))).argmax()]
        candidate = pool.candidates[index]
        if tally.crowds(candidate.spot):
            merits[pool.near(candidate.spot, ELBOW_ROOM / 2)] = -np.inf
        else:
            # Samples miss slivers and the air above the floor, so privacy gets the exact check.
            pool.intruding[index] = task.scorer.intrudes(candidate.sensor)
            if not pool.intruding[index]:
                pool.picks[index] += 1
                return candidate
            merits[index] = -np.inf
        yield
    return None


def fill(
    task: Task, tally: Tally, budget: float, noise: float = 0, thrift: float = 1
) -> Work[None]:
    """Add candidates one by one until the budget is spent, or buys nothing more."""
    while candidate := (yield from choose(task, tally, budget - tally.cost + 1e-9, noise, thrift)):
        if tally.add(candidate) <= 0 and task.search.sensors is None:
            tally.remove(candidate)
            return
        yield


def anneal(task: Task, tally: Tally, budget: float, sweeps: int) -> Work[None]:
    """Swap a few neighbours at a time for the best of the pool, accepting less loss as it cools.

    It ends on the best network that it saw, which may be the first.
    """
    rng = task.rng
    if not tally.network:
        return
    worth = float(np.mean([tally.loss(candidate) for candidate in tally.network]))
    # Near full coverage, what is left to gain sets the scale, and not what a sensor is worth.
    hottest = _HEAT * min(worth, 3 * (1 - tally.credit) + worth / 20) + 1e-12
    best_credit, best = tally.credit, list(tally.network)
    for sweep in range(sweeps):
        temperature = hottest * _COOLING ** (sweep / max(sweeps - 1, 1))
        # Going storey by storey leaves the gains elsewhere untouched, and so cheap.
        for centre in sorted(tally.network, key=lambda c: (round(c.spot.floor), rng.random())):
            before, credit = list(tally.network), tally.credit
            for candidate in around(centre, before, rng.choice(_SWAPPED_AT_ONCE), rng):
                tally.remove(candidate)
            yield from fill(task, tally, budget, temperature, rng.random())
            if tally.credit - credit < temperature * math.log(1 - rng.random()):
                yield from tally.resetting(before)
            elif tally.credit > best_credit:
                best_credit, best = tally.credit, list(tally.network)
    if best_credit > tally.credit:
        yield from tally.resetting(best)


def around(
    centre: Candidate, network: list[Candidate], count: int, rng: np.random.Generator
) -> list[Candidate]:
    """Return `count` of the network, mostly the nearest to `centre` on its own storey."""
    offsets = np.array([c.spot.position for c in network]).reshape(-1, 3) - centre.spot.position
    storeys = np.array([c.spot.floor for c in network]) - centre.spot.floor
    distances = np.linalg.norm(offsets, axis=1) + 20 * np.abs(storeys)
    order = np.argsort(distances * rng.lognormal(0, 0.6, len(network)), kind="stable")
    return [network[index] for index in order[:count]]
