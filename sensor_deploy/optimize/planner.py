"""The working state of the `auto` method, and the cycle that improves its network."""

import math
from collections.abc import Sequence

import numpy as np

from ..coverage.sensors import Sensor
from ..stepping import Work
from .candidates import Ranking, prepare_ranking
from .cells import voronoi_cell
from .pool import Pool
from .refine import exact_judge, refine, sampled_judge
from .scout import Scout
from .swaps import P, anneal, fill
from .tally import Tally
from .task import Task, positions_of
from .voronoi import INITIAL_STEP


class Planner:
    """Holds the pool and the network. `size` is about how many sensors there will be.

    All effort is counted in work, never in seconds, so that a seed reproduces a run.
    """

    def __init__(self, task: Task, ranking: Ranking, size: int) -> None:
        self.task, self.ranking, self.size = task, ranking, size
        self.pool = Pool(ranking.weights.shape)
        self.tally = Tally(ranking, self.pool, positions_of(task.locked))
        self.scout = Scout(task, self.tally)
        self._stress = np.zeros(ranking.weights.shape)
        self._stride = math.sqrt(task.problem.building.floor_area / (size + len(task.locked))) / 8

    @property
    def mounts_wanted(self) -> int:
        """How many mounts the pool should start with."""
        return P["minmounts"] + P["mounts"] * self.size

    def sensors(self) -> list[Sensor]:
        """Return the network as sensors."""
        return [candidate.sensor for candidate in self.tally.network]

    def adopt(self, sensors: Sequence[Sensor], budget: float = math.inf) -> Work[None]:
        """Add sensors to the network, on their nearest mounts, as far as the budget goes."""
        for sensor in sensors:
            (spot,) = self.ranking.spots(*self.task.mounts.project(positions_of([sensor])))
            for found in self.ranking.candidates(spot, {sensor.model: [(sensor.pan, sensor.tilt)]}):
                affordable = self.tally.cost + found.cost <= budget
                if affordable and not self.task.scorer.intrudes(found.sensor):
                    self.tally.add(found)
            yield

    def cycle(self, budget: float, detour: bool) -> Work[None]:
        """Find new candidates, then swap, move and refine. The network never gets worse.

        A detour first evicts some sensors from their places, so that a quite different layout
        gets refined and can compete.
        """
        tally = self.tally
        home, credit = list(tally.network), tally.credit
        yield from self.pool.extend(home)
        yield from self.scout.near_blind_spots(P["blind"] * (self.size + 6))
        yield from self.scout.near_picks(P["near"] * (self.size + 6), self._stride)
        if detour:
            yield from self._evict()
        yield from fill(self.task, tally, budget)
        yield from self.swap(budget)
        yield from self._voronoi_moves()
        network = sorted(tally.network, key=lambda candidate: candidate.spot.floor)
        judge = sampled_judge(self.task, tally)
        yield from refine(
            self.task, self.ranking, network, judge, self._each(P["rounds"]), self._stride
        )
        self.pool.suspended[:] = False
        yield from self.pool.extend(tally.network)
        if detour:
            yield from self.swap(budget)
        if tally.credit < credit:
            yield from tally.resetting(home)

    def insist(self, budget: float) -> Work[None]:
        """Make floor count for more each time it stays blind, and improve the network for that.

        Near full coverage the last gaps are too small to outweigh any upheaval by themselves.
        """
        tally, weights = self.tally, self.ranking.weights
        home, credit = list(tally.network), tally.credit
        for _ in range(P.get("ins", 3)):
            blind = tally.values > 0
            self._stress = self._stress * P.get("decay", 0.9) + blind * P.get(
                "stress", 0.05
            ) / self.size / max(weights[blind].sum(), 1e-9)
            stressed = weights * (1 + self._stress)
            tally.reweigh(stressed / stressed.sum())
            yield from self.scout.near_blind_spots(P["blind"] * (self.size + 6))
            yield from anneal(self.task, tally, budget, 3)
            network = list(tally.network)
            yield from refine(
                self.task, self.ranking, network, sampled_judge(self.task, tally), 6, self._stride
            )
            yield from self.pool.extend(tally.network)
        tally.reweigh(weights)
        yield from self.cycle(budget, False)
        if tally.credit < credit:
            yield from tally.resetting(home)

    def swap(self, budget: float) -> Work[None]:
        """Relocate sensors by swaps with the pool."""
        yield from anneal(self.task, self.tally, budget, self._each(P["sweeps"]))

    def polish(self) -> Work[list[Sensor]]:
        """Return the network refined on exact coverage. The tally stays as it is."""
        network = list(self.tally.network)
        judge, rounds = exact_judge(self.task, self.tally), self._each(P["polish"])
        yield from refine(self.task, self.ranking, network, judge, rounds, self._stride / 4)
        return [candidate.sensor for candidate in network]

    def _each(self, turns: int) -> int:
        """Return how many turns each sensor gets: more in a small network, where they are cheap."""
        return math.ceil(turns * (1 + 4 / max(len(self.tally.network), 2)))

    def _evict(self) -> Work[None]:
        network, pool = list(self.tally.network), self.pool
        for index in self.task.rng.permutation(len(network))[: math.ceil(P["ban"] * len(network))]:
            self.tally.remove(network[index])
            distances = np.linalg.norm(pool.positions - network[index].spot.position, axis=1)
            storey = np.abs(pool.floors - network[index].spot.floor) < 1
            pool.suspended |= storey & (distances < P["radius"] * self._stride)
            yield

    def _voronoi_moves(self) -> Work[None]:
        """Try each sensor some way toward the farthest vertex of its cell."""
        task, network = self.task, list(self.tally.network)
        positions = positions_of(self.sensors() + task.locked)
        judge = sampled_judge(task, self.tally)
        for index, position in enumerate(positions[: len(network)]):
            cell = voronoi_cell(positions, index, task.problem.building.bounds)
            step = INITIAL_STEP * task.rng.random() ** 2
            goal = position + step * (cell.farthest_from(position) - position)
            (spot,) = self.ranking.spots(*task.mounts.project(goal[None]))
            yield from judge(network, index, spot, network[index].aim)


def prepare_planner(task: Task, size: int, fineness: int = 1) -> Work[Planner]:
    """Sample the floor finely enough for about `size` sensors, and count in the locked ones."""
    points = fineness * (P["grid"] + 450 * (size + len(task.locked)))
    planner = Planner(task, (yield from prepare_ranking(task, min(points, 500_000))), size)
    for sensor in task.locked:
        planner.tally.count(planner.ranking.runs_of(sensor), 1)
        yield
    return planner
