"""Finding candidates: all over the building, near blind spots, and near the promising ones."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ...arrays import Floats, Ints
from ...coverage.samples import running_sums
from ...stepping import Work
from ..task import Task
from .candidates import Aim, Candidate, Spot
from .network import Tally
from .refine import aims_around, moved_spots

_CHUNK = 200
_NEAREST_MOUNTS = 100
_PROMISING = 0.6


class Scout:
    """Adds candidates to a tally's pool."""

    def __init__(self, task: Task, tally: Tally) -> None:
        self._task, self._tally = task, tally
        self._aims = {name: task.problem.model(name).aims() for name in task.offered}
        self._unvisited = task.rng.permutation(len(task.mounts.points))
        self._worth = running_sums(tally.ranking.weights.ravel())

    def anywhere(self, count: int) -> Work[None]:
        """Add mounts that have not been tried, with every model and promising aim."""
        chosen, self._unvisited = self._unvisited[:count], self._unvisited[count:]
        found = []
        for spot in (yield from self._spots(chosen)):
            for candidates in self._by_model(spot, self._aims):
                # Most of the aims that see far less than the best one face a wall.
                worth = [candidate.runs.total(self._worth) for candidate in candidates]
                least = _PROMISING * max(worth, default=0)
                found += [c for c, value in zip(candidates, worth, strict=True) if value >= least]
            yield
        yield from self._tally.pool.extend(found)

    def near_blind_spots(self, count: int, unattainable: bool = False) -> Work[None]:
        """Add mounts near floor that the network, or even the whole pool, does not cover."""
        tally = self._tally
        lacking = (tally.values * ~tally.within_reach() if unattainable else tally.values).sum(
            axis=0
        )
        if not lacking.any():
            return
        samples = self._task.rng.choice(len(lacking), count, p=lacking / lacking.sum())
        points, found = tally.ranking.samples.points(samples), []
        for spot, point in zip((yield from self.spots_near(points)), points, strict=True):
            direct = self.aims_at(spot, point)
            aims = {name: list(dict.fromkeys([direct[name], *a])) for name, a in self._aims.items()}
            for candidates in self._by_model(spot, aims):
                found += candidates[:1] + sorted(candidates[1:], key=tally.gain)[-2:]
            yield
        yield from tally.pool.extend(found)

    def near_picks(self, count: int, stride: float) -> Work[None]:
        """Add variants of the candidates that swaps often chose, so that runners-up improve."""
        task, pool, ranking = self._task, self._tally.pool, self._tally.ranking
        shares = np.sqrt(pool.picks)
        if not shares.any():
            return
        picks = [
            pool.candidates[i] for i in task.rng.choice(len(pool), count, p=shares / shares.sum())
        ]
        moves = task.rng.normal(0, stride, (count, 2)) * task.rng.choice([0.2, 1], (count, 1))
        spots = yield from moved_spots(task, ranking, [pick.spot for pick in picks], moves)
        found = []
        for pick, spot in zip(picks, spots, strict=True):
            found += ranking.candidates(spot, {pick.model: aims_around(task, pick, 2)})
            yield
        yield from pool.extend(found)

    def spots_near(self, points: Floats) -> Work[list[Spot]]:
        """Return a mount for each point of the target plane, more often a near one."""
        problem, mounts = self._task.problem, self._task.mounts
        rise = max(problem.rules.min_height - problem.requirements.target_height, 0)
        most = min(len(mounts.points), _NEAREST_MOUNTS)
        nearest = mounts.tree.query(points + np.array([0, 0, rise]), k=most)[1].reshape(-1, most)
        ranks = (most ** self._task.rng.random(len(points))).astype(int) - 1
        return (yield from self._spots(nearest[np.arange(len(points)), ranks]))

    def aims_at(self, spot: Spot, point: Floats) -> dict[str, Aim]:
        """Return each model's aim from a mount straight at a point."""
        x, y, z = (point - spot.position).tolist()
        aim = math.degrees(math.atan2(y, x)) % 360, math.degrees(math.atan2(-z, math.hypot(x, y)))
        problem = self._task.problem
        return {n: aim if problem.model(n).aimed else aims[0] for n, aims in self._aims.items()}

    def _spots(self, indices: Ints) -> Work[list[Spot]]:
        mounts, spots = self._task.mounts, []
        for first in range(0, len(indices), _CHUNK):
            chunk = indices[first : first + _CHUNK]
            spots += self._tally.ranking.spots(mounts.points[chunk], mounts.normals[chunk])
            yield
        return spots

    def _by_model(self, spot: Spot, aims: Mapping[str, Sequence[Aim]]) -> list[list[Candidate]]:
        found = self._tally.ranking.candidates(spot, aims)
        return [[candidate for candidate in found if candidate.model == name] for name in aims]
