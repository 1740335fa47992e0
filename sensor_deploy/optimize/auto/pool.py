"""The pool of candidates, arranged so that one product gives what each of them would gain."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...arrays import Bools, Floats, Ints, dot, group_indices
from ...coverage.samples import running_sums
from ...stepping import Work
from .candidates import Candidate, Spot

_BLOCK_SIZE = 6000


class _Block:
    """Candidates that see much the same stretch of samples, such as one storey's.

    A run's total is the difference of two running sums, so a row of the matrix has -1 where a
    run starts and +1 where it ends, however long the run is.
    """

    def __init__(self, members: Ints, candidates: Sequence[Candidate], shape: tuple[int, ...]):
        self.members = members
        runs = [candidates[member].runs for member in members.tolist()]
        ends = np.column_stack([np.concatenate(side) for side in zip(*runs, strict=True)]).ravel()
        layers, samples = np.divmod(ends, shape[1])
        self.first, self.last = int(samples.min()), int(samples.max())
        width = self.last - self.first + 1
        columns = (layers * width + samples - self.first).astype(np.int32)
        pointers = np.cumsum([0, *(2 * len(each.starts) for each in runs)], dtype=np.int32)
        signs = np.tile([-1.0, 1.0], len(columns) // 2)
        self.matrix = sparse.csr_array((signs, columns, pointers), (len(runs), shape[0] * width))

    def totals(self, values: Floats) -> Floats:
        """Return each member's total of `values`."""
        return self.matrix @ running_sums(values[:, self.first : self.last]).ravel()


class Pool:
    """Candidates that see something. `shape` is that of the ranking's weights."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.candidates: list[Candidate] = []
        self.costs: Floats = np.empty(0)
        self._shape = shape
        self.cheapest = self.dearest = 0.0
        self._positions: Floats = np.empty((0, 3))
        self._floors: Floats = np.empty(0)
        self.intruding = np.empty(0, dtype=bool)
        """Those that were found to see a privacy zone."""
        self.suspended = np.empty(0, dtype=bool)
        """Those that may not be chosen for now."""
        self.picks = np.empty(0)
        """How often each was chosen."""
        self._blocks: list[_Block] = []
        self._gains: Floats = np.empty(0)
        self._stale: set[int] = set()

    def __len__(self) -> int:
        return len(self.candidates)

    def extend(self, candidates: Sequence[Candidate]) -> Work[None]:
        """Add candidates and arrange the blocks anew."""
        known = set(self.candidates)
        for candidate in dict.fromkeys(candidates):
            if len(candidate.runs.starts) and candidate not in known:
                self.candidates.append(candidate)
        if len(self.candidates) == len(known):
            return
        self.costs = np.array([candidate.cost for candidate in self.candidates])
        self.cheapest, self.dearest = float(self.costs.min()), float(self.costs.max())
        self.intruding, self.suspended, self.picks = (
            np.pad(old, (0, len(self) - len(old)))
            for old in (self.intruding, self.suspended, self.picks)
        )
        self._positions = np.array([candidate.spot.position for candidate in self.candidates])
        self._floors = floors = np.array([candidate.spot.floor for candidate in self.candidates])
        self._blocks = []
        for level in group_indices(np.floor((floors - floors.min()) / 2.5 + 0.1).astype(int)):
            for members in np.array_split(level, -(-len(level) // _BLOCK_SIZE)):
                self._blocks.append(_Block(members, self.candidates, self._shape))
                yield
        self._gains = np.zeros(len(self))
        self.touch(0, self._shape[1])

    def near(self, spot: Spot, distance: float) -> Bools:
        """Return which candidates are within a distance of a spot, on its storey."""
        offsets = self._positions - spot.position
        return (dot(offsets, offsets) < distance**2) & (np.abs(self._floors - spot.floor) < 1)

    def touch(self, first: int, last: int) -> None:
        """Note that the values of a stretch of samples have changed."""
        for number, block in enumerate(self._blocks):
            if block.first <= last and first <= block.last:
                self._stale.add(number)

    def gains(self, values: Floats) -> Floats:
        """Return each candidate's total of `values`, recomputing only what was touched."""
        for block in (self._blocks[number] for number in self._stale):
            self._gains[block.members] = block.totals(values)
        self._stale.clear()
        return self._gains

    def totals(self, values: Floats) -> Floats:
        """Return each candidate's total of any values, leaving `gains` as they are."""
        totals = np.zeros(len(self))
        for block in self._blocks:
            totals[block.members] = block.totals(values)
        return totals

    def seeing(self, sample: int) -> Bools:
        """Return which candidates see a sample of the flattened layers."""
        layer, index = divmod(sample, self._shape[1])
        found = np.zeros(len(self), dtype=bool)
        for block in self._blocks:
            if block.first <= index < block.last:
                sums = np.zeros((self._shape[0], block.last - block.first + 1))
                sums[layer, index - block.first + 1 :] = 1
                found[block.members] = block.matrix @ sums.ravel() > 0.5
        return found

    def sightings(self, amounts: Floats) -> Floats:
        """Return how often each sample is seen, given how much of each candidate there is."""
        seen = np.zeros(self._shape)
        for block in self._blocks:
            changes = (block.matrix.T @ amounts[block.members]).reshape(self._shape[0], -1)
            seen[:, block.first : block.last] -= np.cumsum(changes[:, :-1], axis=1)
        return seen
