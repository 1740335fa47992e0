"""Choosing among the pool: the greedy start, and relocation by swaps."""

import math

import numpy as np

from ...stepping import Work
from .context import Context
from .network import ELBOW_ROOM, Network

_COOLING = 0.2
_SWAPPED_AT_ONCE = (1, 1, 2, 2, 3)
_NOTHING = 1e-12


def choose(
    context: Context, network: Network, money: float = math.inf, noise: float = 0, thrift: float = 1
) -> int | None:
    """Return an affordable candidate with about the greatest gain, if there is any.

    `noise` is how much gain may be given up by chance. `thrift` runs from 0, for the greatest
    gain, to 1, for the greatest gain for the money.
    """
    pool = network.pool
    if money < pool.cheapest or not len(pool):
        return None
    merits = network.gains()
    if pool.dearest > pool.cheapest:
        merits = merits * (pool.cheapest / pool.prices) ** thrift
        merits[pool.prices > money] = -np.inf
    while (best := merits.max()) > -np.inf:
        shortfalls = best - merits
        near = np.flatnonzero(shortfalls <= 5 * noise)
        index = int(near[(noise * context.rng.gumbel(size=len(near)) - shortfalls[near]).argmax()])
        if not network.crowds(pool.positions[index]):
            np.minimum(pool.regrets, shortfalls, out=pool.regrets)
            return index
        gaps = np.abs(pool.positions - pool.positions[index]).max(axis=1)
        merits = np.where(gaps < ELBOW_ROOM / 2, -np.inf, merits)
    return None


def fill(
    context: Context, network: Network, budget: float, noise: float = 0, thrift: float = 1
) -> Work[None]:
    """Add candidates one by one until the budget is spent, or buys nothing more."""
    while (
        index := choose(context, network, budget * (1 + 1e-9) - network.cost, noise, thrift)
    ) is not None:
        if network.add(index) <= _NOTHING and context.task.search.sensors is None:
            network.remove(index)
            return
        yield


def anneal(
    context: Context, network: Network, budget: float, sweeps: int, heat: float
) -> Work[None]:
    """Swap a few neighbours at a time for the best of the pool, accepting less loss as it cools.

    `heat` is the first temperature, as a share of what a sensor is worth. With none, each member
    in turn gives way to the best candidate, if that is better.
    """
    rng = context.rng
    if not network.members:
        return
    worth = float(np.mean([network.loss(index) for index in network.members]))
    # Near full coverage, what is left to gain sets the scale, and not what a sensor is worth.
    hottest = heat * min(worth, 1 / len(network.members), 3 * (1 - network.credit) + worth / 20)
    for sweep in range(sweeps):
        temperature = hottest * _COOLING ** (sweep / max(sweeps - 1, 1))
        # Going through the samples in order leaves the gains elsewhere untouched, and so cheap.
        for centre in sorted(network.members, key=lambda i: network.pool.samples_of(i)[:1].sum()):
            before, credit = list(network.members), network.credit
            count = _SWAPPED_AT_ONCE[rng.integers(len(_SWAPPED_AT_ONCE))] if heat else 1
            for index in _around(network, centre, count, rng):
                network.remove(index)
            yield from fill(context, network, budget, temperature, rng.random())
            if network.credit - credit < temperature * math.log(1 - rng.random()):
                network.become(before)


def _around(network: Network, centre: int, count: int, rng: np.random.Generator) -> list[int]:
    """Return `count` members: mostly the nearest to `centre`, or those that see the same floor."""
    if count == 1 and centre in network.members:
        return [centre]
    positions = network.pool.positions
    offsets = (positions[network.members] - positions[centre]) * (1, 1, 4)
    remoteness = (offsets * offsets).sum(axis=1) * rng.lognormal(0, 1.2, len(offsets))
    if rng.random() < 0.3:
        shared = network.pool.overlaps(centre, network.members) * rng.lognormal(
            0, 0.5, len(offsets)
        )
        remoteness = np.where(shared > 0, -shared, remoteness)
    return [network.members[place] for place in np.argsort(remoteness, kind="stable")[:count]]
