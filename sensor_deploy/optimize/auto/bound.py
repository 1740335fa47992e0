"""Bounds from the linear relaxation of choosing among the candidates.

Put a price on each sample, no more than its worth. A network then scores at most the worth left
above those prices, plus what its sensors would earn at them. That holds for any prices, so a
search for good ones can stop at any time.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...stepping import Work
from .network import Tally

_ITERATIONS = 100
_PRICE_STEP = 0.7
_SPENDING_STEP = 2.0


def score_bound(tally: Tally, budget: float) -> Work[float]:
    """Return a score that no choice of candidates within the budget exceeds."""
    bound = 1.0
    # Where next to nothing is left to gain, no bound could say more.
    if len(tally.pool) and tally.score() < 0.9995:
        for unpriced, rate in _pricings(tally, budget):
            bound = min(bound, unpriced + rate * budget)
            yield
    return bound


def cost_bound(tally: Tally, goal: float) -> Work[float]:
    """Return a cost below which no choice of candidates reaches the goal."""
    pool, bound, guess = tally.pool, 0.0, tally.cost
    for _ in range(2 if guess else 0):
        guess *= 0.9
        for unpriced, rate in _pricings(tally, guess):
            bound = max(bound, (goal - unpriced) / max(rate, 1e-12))
            yield
        guess = max(bound, guess / 2)
    if pool.cheapest == pool.dearest > 0:
        bound = math.ceil(bound / pool.cheapest - 1e-6) * pool.cheapest
    return bound


def _pricings(tally: Tally, budget: float) -> Iterator[tuple[float, float]]:
    """Yield, for ever better prices, the worth left unpriced and the most that money can earn.

    Prices fall where a fractional network sees more than enough, and that network shifts its
    money toward the candidates that earn most.
    """
    pool, weights, needed = tally.pool, tally.ranking.weights, tally.ranking.needed
    network = set(tally.network)
    chosen = np.array([candidate in network for candidate in pool.candidates])
    fixed = tally.counts.astype(float)
    for candidate in tally.network:
        fixed.ravel()[candidate.runs.indices()] -= 1
    spending = chosen + 0.5 * budget / pool.costs.sum()
    shares, former = np.full(weights.shape, 0.5), None
    for _ in range(_ITERATIONS):
        spending *= budget / spending.sum()
        seen = (fixed + pool.sightings(spending / pool.costs)) / needed
        expected, former = seen if former is None else 2 * seen - former, seen
        shares = np.clip(shares * np.exp(_PRICE_STEP * np.clip(1 - expected, -1, 1)), 1e-5, 1)
        prices = weights * shares / needed
        rates = pool.totals(prices) / pool.costs
        yield float((weights * (1 - shares) + prices * fixed).sum()), float(rates.max())
        spending *= np.exp(_SPENDING_STEP * (rates / max(rates.max(), 1e-12) - 1))
        spending = np.maximum(spending, 1e-7)
