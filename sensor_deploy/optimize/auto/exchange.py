"""Replacing a group of sensors by a cheaper one, as a set-cover problem for HiGHS."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from ...arrays import Bools, Floats, Ints
from ...stepping import Work
from ..task import Task
from .network import Tally
from .swaps import around

GROUP_SIZE = 12
_ROUNDS = 25
_NEW_WITNESSES = 6
_MOST_COLUMNS = 400
_CORE_COLUMNS = 50
_MOST_NODES = 30
_CHEAPER = 1 - 1e-4


def exchange(task: Task, tally: Tally, goal: float) -> Work[bool]:
    """Try to cut the network's cost and still reach the goal. If that fails it stays as it was.

    A group is taken out, and HiGHS finds the cheapest candidates that see a few witnesses: samples
    that only the group saw. What that choice misses gives further witnesses. The problems stay
    small, which keeps each step short.
    """
    rng, pool, home = task.rng, tally.pool, list(tally.network)
    cost, wanted = tally.cost, tally.values == 0
    for candidate in around(home[rng.integers(len(home))], home, GROUP_SIZE, rng):
        tally.remove(candidate)
    rest, money = list(tally.network), cost - tally.cost
    needed = tally.ranking.needed - tally.counts
    merits = tally.gains() / pool.costs
    witnesses, sights = np.empty(0, dtype=int), np.empty((0, len(pool)), dtype=bool)
    for _ in range(_ROUNDS):
        missed = (tally.values * wanted).ravel()
        if not missed.any():
            break
        drawn = rng.choice(len(missed), _NEW_WITNESSES, p=missed / missed.sum())
        for witness in np.unique(drawn):
            witnesses, sights = (
                np.append(witnesses, witness),
                np.vstack([sights, pool.seeing(witness)]),
            )
            yield
        columns = _shortlist(sights & ~pool.intruding, pool.costs, merits)
        yield
        prices = pool.costs[columns] / money
        chosen = yield from _cheapest_cover(sights[:, columns], needed.ravel()[witnesses], prices)
        if chosen is None:
            break
        yield from tally.resetting(rest)
        for index in columns[chosen]:
            pool.picks[index] += 1
            pool.intruding[index] = task.scorer.intrudes(pool.candidates[index].sensor)
            if not pool.intruding[index] and not tally.crowds(pool.candidates[index].spot):
                tally.add(pool.candidates[index])
        if tally.score() >= goal:
            return True
    yield from tally.resetting(home)
    return False


def _shortlist(sights: Bools, costs: Floats, merits: Floats) -> Ints:
    """Return the candidates, less those whose witnesses another sees at no more cost."""
    sizes = sights.sum(axis=0)
    waiting = np.lexsort((-merits, costs, -sizes))
    waiting = waiting[sizes[waiting] > 0]
    bits = np.packbits(sights, axis=0).T
    kept: list[int] = []
    while len(waiting) and len(kept) < _MOST_COLUMNS:
        kept.append(waiting[0])
        sees_more = (bits[waiting] & ~bits[waiting[0]]).any(axis=1)
        waiting = waiting[sees_more | (costs[waiting] < costs[waiting[0]])]
    return np.array(kept, dtype=int)


def _cheapest_cover(sights: Bools, needed: Ints, prices: Floats) -> Work[Ints | None]:
    """Return columns that see each witness often enough and cost less than 1, if any are found."""
    if not len(prices):
        return None
    relaxed = linprog(prices, A_ub=-1.0 * sights, b_ub=-needed, bounds=(0, 1))
    yield
    if not relaxed.success or relaxed.fun > _CHEAPER:
        return None
    # Only the columns that the relaxation finds worth their price go on to branch and bound.
    core = np.argsort(relaxed.lower.marginals - relaxed.x, kind="stable")[:_CORE_COLUMNS]
    # A limit on nodes, unlike one on time, gives the same answer on every run.
    result = milp(
        prices[core],
        integrality=np.ones(len(core)),
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(1.0 * sights[:, core], lb=needed),
            LinearConstraint(prices[None, core], ub=_CHEAPER),
        ],
        options={"node_limit": _MOST_NODES},
    )
    return None if result.x is None else core[result.x > 0.5]
