"""An order of the unknowns in which a network's normal matrix is block-tridiagonal, but for a narrow border.

Breadth-first levels, begun at a far end, as in Cuthill and McKee's ordering: an observation only ever joins unknowns
of one level or of two neighbouring ones.
"""

from itertools import pairwise
from typing import TypeAlias

import numpy as np

from freestation.adjust import wording
from freestation.findings import InputError

Indices: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.intp]]"

# Narrower levels are joined, since each block costs a dozen NumPy calls.
_NARROWEST = 40
# An unknown with more neighbours would put them all into one level, so it goes to the border instead.
_MOST_NEIGHBOURS, _MOST_HUBS = 250, 300
# The blocks' cells: about 250 MB with their factors and inverse.
_MOST_CELLS = 8_000_000


class BlockOrdering:
    """The order for the `columns`, which hold each observation's unknowns in a row, padded with `count`.

    `blocks` are the unknowns of each diagonal block, and `hubs` those of the border. A matrix of this pattern is kept
    flat: each diagonal block, followed by the one below it, and a last cell for whatever lies outside.
    """

    def __init__(self, columns: Indices, count: int) -> None:
        self.count = count
        neighbours = _neighbours(columns, count)
        degrees = np.array([len(each) for each in neighbours], dtype=np.intp)
        crowded = np.argsort(-degrees, kind="stable")[:_MOST_HUBS]
        self.hubs = crowded[degrees[crowded] > _MOST_NEIGHBOURS]
        self.blocks = _blocks(neighbours, self.hubs.tolist())
        self.widths = np.array([*map(len, self.blocks), 0], dtype=np.intp)
        self.starts = np.concatenate([[0], np.cumsum(self.widths[:-1] * (self.widths[:-1] + self.widths[1:]))])
        self.size = int(self.starts[-1])
        if self.size > _MOST_CELLS:
            raise InputError(wording.TOO_LARGE, "too-large")
        # The cell of a row and a column is that column's origin, plus the row's rank times the column's width.
        self._block_of = np.full(count + 1, -1)
        self._ranks, self._origins = np.zeros((2, count + 1), dtype=np.intp)
        first = 0
        for number, block in enumerate(self.blocks):
            indexes = np.arange(len(block))
            self._block_of[block], self._ranks[block] = number, first + indexes
            self._origins[block] = self.starts[number] + indexes - first * len(block)
            first += len(block)

    def cells(self, columns: Indices, *, lower: bool = False) -> Indices:
        """Find the flat cell of every pair in each row of unknowns. With `lower`, those above the blocks have none."""
        blocks = self._block_of[columns]
        row_block, column_block = blocks[:, :, None], blocks[:, None, :]
        cells = self._origins[columns][:, None, :] + self._ranks[columns][:, :, None] * self.widths[column_block]
        cells = np.where(column_block < 0, self.size, cells)
        # A cell above the diagonal blocks is kept as its mirror image below them.
        return np.where(row_block < column_block, self.size if lower else cells.swapaxes(1, 2), cells)


def _neighbours(columns: Indices, count: int) -> list[list[int]]:
    # Each pair of unknowns becomes one number, so that sorting brings its repeats together.
    pairs = np.sort((columns[:, :, None].astype(np.int64) * (count + 1) + columns[:, None, :]).ravel())
    first, second = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], count + 1)
    real = (first < count) & (second < count)
    bounds = np.searchsorted(first[real], np.arange(count + 1)).tolist()
    others = second[real].tolist()
    return [others[start:end] for start, end in pairwise(bounds)]


def _blocks(neighbours: list[list[int]], hubs: list[int]) -> list[Indices]:
    barred, placed = set(hubs), set(hubs)
    blocks: list[list[int]] = []
    for root in range(len(neighbours)):
        if root not in placed:
            farthest = _levels(neighbours, root, barred)[-1]
            for level in _levels(neighbours, farthest[0], barred):
                placed.update(level)
                if blocks and len(blocks[-1]) < _NARROWEST:
                    blocks[-1] += level
                else:
                    blocks.append(level)
    return [np.array(block, dtype=np.intp) for block in blocks]


def _levels(neighbours: list[list[int]], root: int, barred: set[int]) -> list[list[int]]:
    seen, levels = {root}, [[root]]
    while following := {other for unknown in levels[-1] for other in neighbours[unknown]} - seen - barred:
        seen |= following
        levels.append(sorted(following))
    return levels
