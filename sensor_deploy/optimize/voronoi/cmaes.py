"""The paper's second baseline: CMA-ES, from the `cma` package."""

import math
import warnings
from typing import Any

import numpy as np

from ...arrays import Floats
from ..task import Task, Update, Updates
from .genome import Genome

SIGMA = 0.167
_OUTSIDE_PENALTY = 0.01


def cmaes(task: Task) -> Updates[None]:
    """Adapt a normal distribution over layouts. It starts afresh if it converges early."""
    genome, budget = Genome(task), task.search.evaluations
    best = yield from genome.evaluate(genome.start)
    yield Update(0, "Adapting the distribution", best[1])
    strategy = _strategy(genome.start, task.rng)
    while task.evaluations < budget:
        asked, losses = strategy.ask(), []
        for genes in asked[: budget - task.evaluations]:
            credit, sensors = yield from genome.evaluate(genes)
            best = (credit, sensors) if credit > best[0] else best
            # Projection makes all outside the box look alike, so the mean could drift off there.
            positions = genes.reshape(genome.shape)[:, :3]
            outside = np.square(positions - np.clip(positions, 0, 1)).sum()
            losses.append(_OUTSIDE_PENALTY * outside - credit)
        yield Update(task.evaluations / budget, "Adapting the distribution", best[1])
        if len(losses) == len(asked):
            strategy.tell(asked, losses)
            if strategy.stop():
                strategy = _strategy(task.rng.random(genome.shape), task.rng)


def _strategy(mean: Floats, rng: np.random.Generator) -> Any:
    with warnings.catch_warnings():
        # It warns that it cannot plot without matplotlib.
        warnings.simplefilter("ignore")
        import cma

    population = 3 + 4 * int(math.log(mean.size))
    options = {
        "popsize": population,
        "CMA_mu": population // 2,
        "randn": lambda *shape: rng.standard_normal(shape),
        "seed": math.nan,
        "verbose": -9,
        "signals_filename": "",
    }
    return cma.CMAEvolutionStrategy(mean.ravel(), SIGMA, options)
