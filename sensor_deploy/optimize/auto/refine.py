"""Continuous refinement: each sensor feels its way along its surface, and turns.

The same pattern search runs on floor samples, where it is cheap, and on exact coverage.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, cross
from ...building.mounts import level_directions
from ...stepping import Work
from ..task import Task
from .candidates import Aim, Candidate, Ranking, Spot
from .network import Tally

_DEGREES_A_METRE = 6.0
_CHUNK = 32
_WORTHWHILE = 1e-9

Judge = Callable[[list[Candidate], int, Spot, Aim], Work[Candidate | None]]
"""Given a network, a member's index and a spot and aim for it, returns a better one or None."""


@dataclass
class _Probe:
    """A move along the surface (level, then across) and a turn (pan, then tilt), in metres."""

    size: float
    direction: Floats
    reversed: bool = False


def refine(
    task: Task, ranking: Ranking, network: list[Candidate], judge: Judge, rounds: int, size: float
) -> Work[None]:
    """Improve the network in place, by one trial a sensor a round, starting at `size` metres."""
    aimed = [task.problem.model(candidate.model).aimed for candidate in network]
    probes = [_Probe(size, _direction(task.rng, turns)) for turns in aimed]
    for _ in range(rounds if network else 0):
        moves = np.array([probe.size * probe.direction for probe in probes])
        starts = [candidate.spot for candidate in network]
        spots = yield from moved_spots(task, ranking, starts, moves[:, :2])
        for index, (probe, spot) in enumerate(zip(probes, spots, strict=True)):
            old, better = network[index], None
            aim = _turned(old.aim, moves[index, 2:] * _DEGREES_A_METRE)
            if aim != old.aim or np.abs(spot.position - old.spot.position).max() > 1e-6:
                better = yield from judge(network, index, spot, aim)
            if better is not None:
                network[index] = better
                probe.size, probe.reversed = probe.size * 1.5, True
            elif probe.reversed:
                probes[index] = _Probe(probe.size * 0.6, _direction(task.rng, aimed[index]))
            else:
                probe.direction, probe.reversed = -probe.direction, True
            yield


def sampled_judge(task: Task, tally: Tally) -> Judge:
    """Return a judge that ranks by samples, tries turns besides, and keeps the tally in step."""

    def judge(network: list[Candidate], index: int, spot: Spot, aim: Aim) -> Work[Candidate | None]:
        old = network[index]
        # Once the shadows are cast, another aim costs next to nothing.
        aims = list(dict.fromkeys([aim, *aims_around(task, old, 7)]))
        trials = tally.ranking.candidates(spot, {old.model: aims})
        yield
        present = tally.remove(old)
        gain, best = max(((tally.gain(t), t) for t in trials), key=lambda t: t[0], default=(0, old))
        improves = gain > present + _WORTHWHILE and not tally.crowds(spot)
        improves = improves and not task.scorer.intrudes(best.sensor)
        tally.add(best if improves else old)
        return best if improves else None

    return judge


def exact_judge(task: Task, tally: Tally) -> Judge:
    """Return a judge that uses exact coverage. Its candidates keep their former samples."""

    def judge(network: list[Candidate], index: int, spot: Spot, aim: Aim) -> Work[Candidate | None]:
        others = network[:index] + network[index + 1 :]
        if tally.crowds(spot, others):
            return None
        worth = task.scorer.worth_beside(task.locked + [other.sensor for other in others])
        present = worth(network[index].sensor)
        yield
        trial = replace(network[index], spot=spot, aim=aim)
        task.evaluations += 1
        return trial if worth(trial.sensor) > present + _WORTHWHILE else None

    return judge


def aims_around(task: Task, candidate: Candidate, count: int) -> list[Aim]:
    """Return the candidate's aim and, if its model can be aimed, `count` random turns from it."""
    if not task.problem.model(candidate.model).aimed:
        return [candidate.aim]
    turns = task.rng.normal(size=(count, 2)) * task.rng.choice([1, 3, 10], (count, 1)) * (1, 0.5)
    return [candidate.aim, *(_turned(candidate.aim, turn) for turn in turns)]


def _direction(rng: np.random.Generator, aimed: bool) -> Floats:
    # The best mounts lie on edges, and only moves along the axes can follow those.
    direction = rng.normal(size=4) * (1, 1, aimed, aimed / 2)
    if rng.random() < 0.6:
        direction *= np.arange(4) == rng.choice([0, 0, 1, 2, 3] if aimed else [0, 0, 1])
    return direction / np.linalg.norm(direction)


def _turned(aim: Aim, turn: Floats) -> Aim:
    return float((aim[0] + turn[0]) % 360), float(min(max(aim[1] + turn[1], -90), 90))


def moved_spots(task: Task, ranking: Ranking, spots: list[Spot], moves: Floats) -> Work[list[Spot]]:
    """Return the mounts moved along their surfaces, level and across, as far as is legal."""
    moved = []
    for first in range(0, len(spots), _CHUNK):
        chunk = slice(first, first + _CHUNK)
        moved += ranking.spots(*_slide(task, spots[chunk], moves[chunk]))
        yield
    return moved


def _slide(task: Task, spots: list[Spot], moves: Floats) -> tuple[Floats, Floats]:
    starts, normals = np.array([s.position for s in spots]), np.array([s.normal for s in spots])
    level = level_directions(normals)
    goals = starts + moves[:, :1] * level + moves[:, 1:] * cross(level, normals)
    ends = task.mounts.slide(starts, normals, goals)
    # A mount that is stuck at an edge may carry on along the next surface.
    stuck = np.linalg.norm(ends - starts, axis=1) < 0.2 * np.linalg.norm(moves, axis=1)
    if stuck.any():
        aside = (
            task.rng.normal(size=(stuck.sum(), 3)) * np.linalg.norm(moves[stuck], axis=1)[:, None]
        )
        ends[stuck], normals[stuck] = task.mounts.project(starts[stuck] + aside / 2)
    return ends, normals
