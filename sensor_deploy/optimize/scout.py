"""Finding candidates: all over the building, near blind spots, and near the promising ones."""

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints
from ..coverage.samples import running_sums
from ..stepping import Work
from .candidates import Aim, Candidate, Spot
from .refine import moved_spots
from .tally import Tally
from .task import Task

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
        """Add mounts that have not been tried."""
        chosen, self._unvisited = self._unvisited[:count], self._unvisited[count:]
        yield from self._enlist((yield from self._spots(chosen)))

    def near_blind_spots(self, count: int, unattainable: bool = False) -> Work[None]:
        """Add mounts near floor that the network, or even the whole pool, does not cover."""
        tally = self._tally
        lacking = (tally.values * ~tally.within_reach() if unattainable else tally.values).sum(
            axis=0
        )
        if lacking.any():
            samples = self._task.rng.choice(len(lacking), count, p=lacking / lacking.sum())
            points = self._tally.ranking.samples.points(samples)
            yield from self._enlist((yield from self.spots_near(points)), points)

    def near_picks(self, count: int, stride: float) -> Work[None]:
        """Add mounts around the candidates that swaps often chose, so that runners-up improve."""
        pool, rng = self._tally.pool, self._task.rng
        shares = np.sqrt(pool.picks)
        if shares.any():
            chosen = rng.choice(len(pool), count, p=shares / shares.sum())
            moves = rng.normal(0, stride, (count, 2)) * rng.choice([0.2, 1], (count, 1))
            starts = [pool.candidates[index].spot for index in chosen]
            spots = yield from moved_spots(self._task, self._tally.ranking, starts, moves)
            yield from self._enlist(spots)

    def spots_near(self, points: Floats) -> Work[list[Spot]]:
        """Return a mount for each point of the target plane, more often a near one."""
        problem, mounts = self._task.problem, self._task.mounts
        rise = max(problem.rules.min_height - problem.requirements.target_height, 0)
        most = min(len(mounts.points), _NEAREST_MOUNTS)
        nearest = mounts.tree.query(points + np.array([0, 0, rise]), k=most)[1].reshape(-1, most)
        ranks = (most ** self._task.rng.random(len(points))).astype(int) - 1
        return (yield from self._spots(nearest[np.arange(len(points)), ranks]))

    def aims_at(self, spot: Spot, point: Floats) -> dict[str, Sequence[Aim]]:
        """Return each model's aim from a mount straight at a point."""
        x, y, z = (point - spot.position).tolist()
        aim = math.degrees(math.atan2(y, x)) % 360, math.degrees(math.atan2(-z, math.hypot(x, y)))
        problem = self._task.problem
        return {n: [aim] if problem.model(n).aimed else aims for n, aims in self._aims.items()}

    def _spots(self, indices: Ints) -> Work[list[Spot]]:
        mounts, spots = self._task.mounts, []
        for first in range(0, len(indices), _CHUNK):
            chunk = indices[first : first + _CHUNK]
            spots += self._tally.ranking.spots(mounts.points[chunk], mounts.normals[chunk])
            yield
        return spots

    def _enlist(self, spots: list[Spot], toward: Floats | None = None) -> Work[None]:
        found = []
        for number, spot in enumerate(spots):
            direct = self.aims_at(spot, toward[number]) if toward is not None else {}
            aims = {n: list(dict.fromkeys([*direct.get(n, ()), *a])) for n, a in self._aims.items()}
            candidates = self._tally.ranking.candidates(spot, aims)
            for name in aims:
                own = [candidate for candidate in candidates if candidate.model == name]
                found += self._promising(own, direct.get(name, ()))
            yield
        yield from self._tally.pool.extend(found)

    def _promising(self, candidates: list[Candidate], kept: Sequence[Aim]) -> list[Candidate]:
        """Drop the aims that mostly face a wall."""
        if len(candidates) < 2:
            return candidates
        worth = [candidate.runs.total(self._worth) for candidate in candidates]
        least = _PROMISING * max(worth)
        return [c for c, w in zip(candidates, worth, strict=True) if w >= least or c.aim in kept]
