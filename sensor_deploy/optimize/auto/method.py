"""The default method: a greedy start, swaps, Voronoi moves and continuous refinement."""

import math

from ...errors import SettingsError
from ..layout import Bound
from ..search import MOST_SENSORS
from ..task import Task, Update, Updates
from .bound import score_bound
from .fewest import fewest
from .planner import prepare_planner
from .swaps import fill

_CYCLES = 8
_RIVALS = 16
"""A small network gets more cycles, since one wrong choice costs it more."""


def auto(task: Task) -> Updates[None]:
    """Find the best network of a size or within a budget, or the cheapest for a target."""
    if task.search.target is not None:
        yield from fewest(task, task.search.target / 100)
        return
    budget = task.search.budget or task.search.sensors or 0
    prices = [task.price(name) for name in task.offered]
    if not min(prices) <= budget <= MOST_SENSORS * min(prices):
        raise SettingsError(
            f"The budget of {budget:g} must buy from 1 to {MOST_SENSORS} sensors, and the "
            f"cheapest model costs {min(prices):g}; change the budget or the costs."
        )
    yield Update(0, "Trying mounts")
    planner = yield from prepare_planner(task, math.ceil(budget * len(prices) / sum(prices)))
    yield from planner.adopt(task.given(), budget)
    # A layout from the first few mounts gives an early answer to whoever stops the run.
    yield from planner.scout.anywhere(int(0.2 * planner.first_mounts))
    yield from fill(task, planner.tally, budget)
    yield Update(0.05, "Trying mounts", planner.sensors())
    yield from planner.scout.anywhere(int(0.8 * planner.first_mounts))
    yield from fill(task, planner.tally, budget)
    yield Update(0.25, "Swapping and refining")
    cycles = _CYCLES + _RIVALS // max(planner.size, 2)
    for cycle in range(cycles):
        if not planner.tally.values.any():
            break
        yield from planner.cycle(budget, detour=0 < cycle < cycles - 1)
        yield Update(0.25 + 0.6 * (cycle + 1) / cycles, "Swapping and refining", planner.sensors())
    yield Update(0.85, "Polishing on exact coverage")
    polished = yield from planner.polish()
    yield Update(0.95, "Bounding what is possible", polished)
    if len(planner.pool):
        task.bound = Bound((yield from score_bound(planner.tally, budget)), len(planner.pool))
