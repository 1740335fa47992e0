"""The working state of the `auto` method, and the cycles that improve its network."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from ...coverage.sensors import Sensor
from ...stepping import Work
from ...wording import ROUNDING
from ..task import Task, positions_of
from ..voronoi.cells import voronoi_cell
from ..voronoi.method import INITIAL_STEP
from .candidate_search import Scout
from .candidates import Candidate, Ranking, Spot, prepare_ranking
from .network import Tally
from .pool import Pool
from .refine import exact_judge, refine, sampled_judge
from .swaps import anneal, fill

# All effort is counted in work, never in seconds, so that a seed reproduces a run. Each pair is
# a fixed amount and an amount a sensor.
_GRID_POINTS = (4000, 450)
_FIRST_MOUNTS = (600, 70)
_FURTHER_MOUNTS = (60, 1)
_MOUNTS_NEAR_BLIND_SPOTS = (18, 3)
_MOUNTS_NEAR_PICKS = (48, 8)
_SWAPS = (20, 5)
_TRIALS = (32, 8)

_MOST_GRID_POINTS = 500_000
_EVICTED_SHARE = 0.4
_REMEMBERED_SPOTS = 12
_STRESS_ROUNDS = 3


class Planner:
    """Holds the pool and the network. `size` is about how many sensors there will be."""

    def __init__(self, task: Task, ranking: Ranking, size: int) -> None:
        self.task, self.ranking, self.size = task, ranking, size
        self.pool = Pool(ranking.weights.shape)
        self.tally = Tally(ranking, self.pool, positions_of(task.locked))
        self.scout = Scout(task, self.tally)
        self.first_mounts = _effort(_FIRST_MOUNTS, size)
        self._stride = math.sqrt(task.problem.building.floor_area / (size + len(task.locked))) / 8
        self.cycles = 0
        self._tried: deque[Spot] = deque(maxlen=_REMEMBERED_SPOTS)
        self._stress = np.zeros(ranking.weights.shape)

    def sensors(self) -> list[Sensor]:
        """Return the network as sensors."""
        return [candidate.sensor for candidate in self.tally.network]

    def adopt(self, sensors: Sequence[Sensor], budget: float = math.inf) -> Work[None]:
        """Add sensors to the network, on their nearest mounts, as far as the budget goes."""
        for sensor in sensors:
            (spot,) = self.ranking.spots(*self.task.mounts.project(positions_of([sensor])))
            for found in self.ranking.candidates(spot, {sensor.model: [(sensor.pan, sensor.tilt)]}):
                fits = self.tally.cost + found.cost <= budget and not self.tally.crowds(spot)
                if fits and not self.task.scorer.intrudes(found.sensor):
                    self.tally.add(found)
            yield

    def cycle(self, budget: float, detour: bool = False) -> Work[None]:
        """Find new candidates, then swap, move and refine. The network never gets worse.

        A detour first evicts some sensors from their places, so that a quite different layout
        gets refined and can compete.
        """
        tally = self.tally
        self.cycles += 1
        home, credit = list(tally.network), tally.credit
        yield from self.pool.extend(home)
        yield from self.scout.anywhere(_effort(_FURTHER_MOUNTS, self.size))
        yield from self.scout.near_blind_spots(_effort(_MOUNTS_NEAR_BLIND_SPOTS, self.size))
        yield from self.scout.near_picks(_effort(_MOUNTS_NEAR_PICKS, self.size), self._stride)
        if detour:
            yield from self._evict()
        yield from fill(self.task, tally, budget)
        yield from self._swap(budget)
        yield from self._voronoi_moves()
        yield from self._refine()
        if detour:
            self._tried.extend(c.spot for c in tally.network if _is_far(c, home, self._stride))
            self.pool.suspended[:] = False
            yield from fill(self.task, tally, budget)
            yield from self._swap(budget)
        if tally.credit < credit:
            yield from tally.resetting(home)

    def insist(self, budget: float) -> Work[None]:
        """Make floor count for more each time it stays blind. The network never gets worse.

        Near full coverage the last gaps are too small to be worth any upheaval by themselves.
        """
        tally, weights = self.tally, self.ranking.weights
        home, credit = list(tally.network), tally.credit
        for _ in range(_STRESS_ROUNDS):
            blind = tally.values > 0
            # Each round adds a twentieth of a sensor's share to the gaps, however small they are.
            added = 0.05 / self.size / max(weights[blind].sum(), 1e-9)
            self._stress = 0.9 * self._stress + added * blind
            stressed = weights * (1 + self._stress)
            tally.reweigh(stressed / stressed.sum())
            yield from self.scout.near_blind_spots(_effort(_MOUNTS_NEAR_BLIND_SPOTS, self.size))
            yield from self._swap(budget, 0.5)
            yield from self._refine(0.5)
        tally.reweigh(weights)
        yield from self.cycle(budget)
        if tally.credit < credit:
            yield from tally.resetting(home)

    def polish(self) -> Work[list[Sensor]]:
        """Return the network refined on exact coverage. The tally stays as it is."""
        network, judge = list(self.tally.network), exact_judge(self.task, self.tally)
        figures = yield from self.task.scorer.figures(self.task.locked + self.sensors())
        rounds = self._rounds(_TRIALS) if figures.score < 1 - ROUNDING else 0
        yield from refine(self.task, self.ranking, network, judge, rounds, self._stride / 4)
        return [candidate.sensor for candidate in network]

    def _rounds(self, effort: tuple[int, int], share: float = 1.0) -> int:
        count = max(len(self.tally.network), 2)
        return math.ceil(share * _effort(effort, count) / count)

    def _swap(self, budget: float, share: float = 1.0) -> Work[None]:
        yield from anneal(self.task, self.tally, budget, self._rounds(_SWAPS, share))

    def _refine(self, share: float = 1.0) -> Work[None]:
        network, judge = list(self.tally.network), sampled_judge(self.task, self.tally)
        rounds = self._rounds(_TRIALS, share)
        yield from refine(self.task, self.ranking, network, judge, rounds, self._stride)
        yield from self.pool.extend(network)

    def _evict(self) -> Work[None]:
        network = list(self.tally.network)
        order = self.task.rng.permutation(len(network))
        for index in order[: math.ceil(_EVICTED_SHARE * len(network))]:
            self.tally.remove(network[index])
            self.pool.suspended |= self.pool.near(network[index].spot, 2 * self._stride)
            yield
        # Otherwise every detour would lead to the same runner-up.
        for spot in self._tried:
            if self.task.rng.random() < 0.5:
                self.pool.suspended |= self.pool.near(spot, 2 * self._stride)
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
    points = min(fineness * _effort(_GRID_POINTS, size + len(task.locked)), _MOST_GRID_POINTS)
    planner = Planner(task, (yield from prepare_ranking(task, points)), size)
    for sensor in task.locked:
        planner.tally.count(planner.ranking.runs_of(sensor), 1)
        yield
    return planner


def _is_far(candidate: Candidate, others: Sequence[Candidate], distance: float) -> bool:
    return all(math.dist(candidate.spot.position, c.spot.position) > distance for c in others)


def _effort(effort: tuple[int, int], sensors: int) -> int:
    return effort[0] + effort[1] * sensors
