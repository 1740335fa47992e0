"""The candidates in play, arranged so that a change recomputes only the gains near it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...arrays import Floats, Ints
from . import effort
from .candidates import Candidates, running_sums
from .context import Context

_BLOCK_SIZE = 2500
_SKETCH_EVERY = 7


@dataclass(eq=False)
class _Block:
    """Candidates that see only the samples from `first` to `last`, such as one storey's."""

    members: Ints
    first: int
    last: int
    runs: sparse.csr_array
    stale: bool = True


class Pool:
    """Candidates with their gains, and with how near each has come to being chosen."""

    def __init__(self, context: Context, candidates: Candidates) -> None:
        self.candidates, self._meter = candidates, context.meter
        self.positions = candidates.placements.positions
        self.prices: Floats = context.prices[candidates.placements.options]
        self.cheapest = float(self.prices.min(initial=np.inf))
        self.dearest = float(self.prices.max(initial=0))
        self.regrets: Floats = np.full(len(candidates), np.inf)
        """The least by which each has fallen short of the best gain, in any choice so far."""
        self._gains = np.zeros(len(candidates))
        self._samples: dict[int, Ints] = {}
        self._sketches: dict[int, int] = {}
        self._blocks = _blocks_of(candidates.runs)
        self._meter.spend(8 * effort.MATRIX_ENTRY * candidates.runs.nnz + 20 * effort.CHOICE)

    def __len__(self) -> int:
        return len(self.candidates)

    def samples_of(self, index: int) -> Ints:
        """Return the samples that a candidate sees."""
        if index not in self._samples:
            self._samples[index] = self.candidates.samples_of(index)
        return self._samples[index]

    def overlaps(self, index: int, others: Sequence[int]) -> Floats:
        """Return a rough count of the samples that a candidate shares with each of some others."""
        own = self._sketch(index)
        return np.array([(own & self._sketch(other)).bit_count() for other in others], dtype=float)

    def _sketch(self, index: int) -> int:
        """Return a bit for each of a few of the samples, set where the candidate sees it."""
        if index not in self._sketches:
            seen = np.zeros(self.candidates.runs.shape[1], dtype=bool)
            seen[self.samples_of(index)] = True
            self._sketches[index] = int.from_bytes(np.packbits(seen[::_SKETCH_EVERY]).tobytes())
        return self._sketches[index]

    def touch(self, first: int, last: int) -> None:
        """Note that the values of a stretch of samples have changed."""
        for block in self._blocks:
            block.stale |= block.first <= last and first <= block.last

    def gains(self, values: Floats) -> Floats:
        """Return each candidate's total of `values`."""
        work = effort.CHOICE + 4 * effort.MATRIX_ENTRY * len(self)
        for block in self._blocks:
            if block.stale:
                sums = running_sums(values[block.first : block.last])
                self._gains[block.members], block.stale = block.runs @ sums, False
                work += effort.MATRIX_ENTRY * (block.runs.nnz + 3 * len(sums))
        self._meter.spend(work)
        return self._gains


def _blocks_of(runs: sparse.csr_array) -> list[_Block]:
    seeing = np.flatnonzero(np.diff(runs.indptr))
    if not len(seeing):
        return []
    middles = runs.indices[(runs.indptr[seeing] + runs.indptr[seeing + 1]) // 2]
    blocks = []
    for members in np.array_split(
        seeing[np.argsort(middles, kind="stable")], -(-len(seeing) // _BLOCK_SIZE)
    ):
        rows = runs[members]
        first, last = int(rows.indices.min()), int(rows.indices.max())
        shifted = (rows.data, rows.indices - first, rows.indptr)
        blocks.append(
            _Block(
                members, first, last, sparse.csr_array(shifted, (len(members), last - first + 1))
            )
        )
    return blocks
