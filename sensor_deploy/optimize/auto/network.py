"""A network of candidates, and how often it sees each floor sample."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Bools, Floats
from ...coverage.demands import credit_share
from ...coverage.samples import Runs
from ...stepping import Work
from ..search import MOST_SENSORS
from .candidates import Candidate, Ranking, Spot
from .pool import Pool

ELBOW_ROOM = 0.25
"""Metres between sensors. Redundancy would otherwise put two at one spot."""

_STRIDE = 4 * MOST_SENSORS


class Tally:
    """Keeps `credit` and every sample's marginal value up to date as sensors come and go."""

    def __init__(self, ranking: Ranking, pool: Pool, taken: Floats) -> None:
        self.ranking, self.pool, self._taken = ranking, pool, taken
        self.network: list[Candidate] = []
        self.credit = 0.0
        self._weights = ranking.weights.ravel()
        # Each layer counts from a base of its own, so that one table serves them all.
        self._shares = np.zeros((len(ranking.layers), _STRIDE))
        for shares, (_, seen_by) in zip(self._shares, ranking.layers, strict=True):
            shares[:seen_by] = [credit_share(times + 1, seen_by) for times in range(seen_by)]
        self._counts = np.repeat(np.arange(len(ranking.layers)) * _STRIDE, ranking.weights.shape[1])
        self.values: Floats = ranking.weights * self._shares[:, :1]
        """What seeing each sample once more would add, by layer."""

    @property
    def cost(self) -> float:
        """What the network costs."""
        return sum(candidate.cost for candidate in self.network)

    @property
    def counts(self) -> np.ndarray:
        """How often each sample is seen, by layer."""
        return (self._counts % _STRIDE).reshape(self.values.shape)

    def add(self, candidate: Candidate) -> float:
        """Put a candidate into the network, and return what it gains."""
        self.network.append(candidate)
        return self.count(candidate.runs, 1)

    def remove(self, candidate: Candidate) -> float:
        """Take a candidate out of the network, and return what that loses."""
        self.network.remove(candidate)
        return -self.count(candidate.runs, -1)

    def resetting(self, network: Sequence[Candidate]) -> Work[None]:
        """Make it the given network."""
        missing = list(network)
        for candidate in list(self.network):
            if candidate in missing:
                missing.remove(candidate)
            else:
                self.remove(candidate)
                yield
        for candidate in missing:
            self.add(candidate)
            yield

    def reweigh(self, weights: Floats) -> None:
        """Use other weights than the ranking's from now on."""
        self._weights = weights.ravel()
        earned = np.cumsum(self._shares, axis=1) - self._shares
        self.credit = float(self._weights @ earned.take(self._counts))
        self.values = weights * self._shares.take(self._counts).reshape(weights.shape)
        self.pool.touch(0, weights.shape[1])

    def crowds(self, spot: Spot, among: Sequence[Candidate] | None = None) -> bool:
        """Return whether a sensor hangs too near a spot: one of the network, or of `among`."""
        others = self.network if among is None else among
        positions = np.concatenate([self._taken, *(c.spot.position[None] for c in others)])
        return bool((np.linalg.norm(positions - spot.position, axis=1) < ELBOW_ROOM).any())

    def score(self) -> float:
        """Return the weighted share of the samples that are seen as often as they need."""
        return float(self._weights @ (self.values == 0).ravel())

    def within_reach(self) -> Bools:
        """Return which samples the network and the pool together see often enough."""
        seen = self.counts + self.pool.sightings((~self.pool.intruding).astype(float))
        return seen > self.ranking.needed - 0.5

    def attainable(self) -> float:
        """Return the score that the whole pool would reach."""
        return min(float(self._weights @ self.within_reach().ravel()) + 1e-9, 1.0)

    def gain(self, candidate: Candidate) -> float:
        """Return what adding a candidate would gain."""
        if not len(candidate.runs.starts):
            return 0.0
        edges = np.column_stack(candidate.runs).ravel()
        return float(np.add.reduceat(self.values.ravel()[: edges[-1]], edges[:-1])[::2].sum())

    def loss(self, candidate: Candidate) -> float:
        """Return what removing a member of the network would lose."""
        indices = candidate.runs.indices()
        return float(self._weights[indices] @ self._shares.take(self._counts[indices] - 1))

    def gains(self) -> Floats:
        """Return what adding each of the pool's candidates would gain."""
        return self.pool.gains(self.values)

    def count(self, runs: Runs, change: int) -> float:
        """Count the samples as seen once more or once less, and return the change in credit."""
        indices = runs.indices()
        if not len(indices):
            return 0.0
        values = self.values.ravel()
        counts = self._counts[indices] + change
        self._counts[indices] = counts
        updated = self._weights[indices] * self._shares.take(counts)
        difference = float(values[indices].sum() if change > 0 else -updated.sum())
        values[indices] = updated
        self.credit += difference
        samples = runs.starts % self.values.shape[1]
        self.pool.touch(int(samples.min()), int(samples.max()))
        return difference
