"""Normal equations of a large network, for surveys and GNSS vectors alike.

Block Cholesky on the levels, with the border eliminated by its Schur complement. The inverse is computed only within
the blocks (Takahashi's recurrence), which is all that ellipses and redundancy numbers need.
"""

from functools import cached_property

import numpy as np

from freestation.adjust.ordering import BlockOrdering, Indices
from freestation.points import Floats

# Added to a diagonal of ones, so that a part which nothing holds is found and does not break the factorisation.
_RIDGES = (1e-13, 1e-11, 1e-8)
_LOOSE = 1e-5
_MOST_PROBES = 16
_ROWS_AT_ONCE = 2000
# For a block of no more unknowns, further calls of NumPy cost more than they save.
_INVERTED_WHOLE = 32


class Normals:
    """AᵀA of a design that is already divided by its sigmas. Row i has `design[i]` in the unknowns `columns[i]`.

    Vectors of unknowns have one more entry at their end, which stands for the padding and is 0.
    """

    def __init__(self, ordering: BlockOrdering, columns: Indices, design: Floats) -> None:
        self.ordering, self.columns, self.design = ordering, columns, design
        diagonal = _sums(columns.ravel(), np.square(design).ravel(), ordering.count + 1)
        self._scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        self._scale[-1] = 0.0
        scaled = design * self._scale[columns]
        products = scaled[:, :, None] * scaled[:, None, :]
        flat = _sums(ordering.cells(columns, lower=True).ravel(), products.ravel(), ordering.size + 1)
        border = self._border(products)
        for self._ridge in _RIDGES:
            try:
                self._factorise(flat, border)
                return
            except np.linalg.LinAlgError:
                if self._ridge == _RIDGES[-1]:
                    raise

    def solve(self, misclosures: Floats) -> Floats:
        """The corrections that fit these weighted misclosures best."""
        right = _sums(self.columns.ravel(), (self.design * misclosures[:, None]).ravel(), self.ordering.count + 1)
        return self.times(right[:, None])[:, 0]

    def times(self, right: Floats) -> Floats:
        """The cofactor matrix times each column."""
        return self._scale[:, None] * self._scaled_times(self._scale[:, None] * right)

    def cofactors(self, columns: Indices) -> Floats:
        """The cofactor block of each row of unknowns, all of which must share an observation."""
        blocks = self._inverse[self.ordering.cells(columns)]
        for start in range(0, len(columns) if len(self.ordering.hubs) else 0, _ROWS_AT_ONCE):
            spread = self._spread[columns[start : start + _ROWS_AT_ONCE]]
            blocks[start : start + _ROWS_AT_ONCE] += spread @ spread.swapaxes(1, 2)
        scale = self._scale[columns]
        return blocks * scale[:, :, None] * scale[:, None, :]

    @property
    def log_determinant(self) -> float:
        roots = [inverse.diagonal() for inverse, _ in self._factors]
        return -2 * float(np.log(np.concatenate([self._scale[:-1], self._hub_roots, *roots])).sum())

    def loose(self) -> Indices:
        """The unknowns that can move without changing any observation. Only the ridge resists such a move."""
        probe = np.sin(np.arange(1.0, self.ordering.count + 2)[:, None] ** 2 * [1.0, 2.0, 3.0])
        # A free move survives every round. That of a long, weak chain dies away, though it may take several.
        for _ in range(_MOST_PROBES):
            probe = self._ridge * self._scaled_times(probe)
            if np.abs(probe).max() <= _LOOSE:
                break
        return np.flatnonzero(np.abs(probe).max(axis=1) > _LOOSE)

    def _border(self, products: Floats) -> Floats:
        hubs, rows = self.ordering.hubs, self.ordering.count + 1
        number = np.full(rows, -1)
        number[hubs] = np.arange(len(hubs))
        row, side = np.nonzero(number[self.columns] >= 0)
        cells = self.columns[row] * len(hubs) + number[self.columns[row, side]][:, None]
        return _sums(cells.ravel(), products[row, side].ravel(), rows * len(hubs)).reshape(rows, len(hubs))

    def _panel(self, flat: Floats, number: int) -> tuple[Floats, Floats]:
        """Views of a diagonal block and of the one below it."""
        starts, width = self.ordering.starts, self.ordering.widths[number]
        panel = flat[starts[number] : starts[number + 1]].reshape(-1, width)
        return panel[:width], panel[width:]

    def _factorise(self, flat: Floats, border: Floats) -> None:
        # For each block: the inverse of its Cholesky factor, and the factor's block below that.
        self._factors: list[tuple[Floats, Floats]] = []
        for number in range(len(self.ordering.blocks)):
            own, below = self._panel(flat, number)
            pivot = own.copy()
            pivot.flat[:: len(own) + 1] += self._ridge
            if number:
                pivot -= self._factors[-1][1] @ self._factors[-1][1].T
            inverse = _inverse_factor(pivot)
            self._factors.append((inverse, below @ inverse.T))
        # The border's share of the inverse is this times its transpose.
        self._spread, self._hub_roots, hubs = border, np.ones(0), self.ordering.hubs
        if len(hubs):
            reach = self._inner_times(border)
            complement = border[hubs] - border.T @ reach + self._ridge * np.eye(len(hubs))
            reach[hubs] = -np.eye(len(hubs))
            inverse = _inverse_factor(complement)
            self._spread, self._hub_roots = reach @ inverse.T, inverse.diagonal()

    def _scaled_times(self, right: Floats) -> Floats:
        inner = self._inner_times(right)
        return inner + self._spread @ (self._spread.T @ right) if len(self.ordering.hubs) else inner

    def _inner_times(self, right: Floats) -> Floats:
        halfway, carried = [], np.zeros((1, 1))
        for block, (inverse, below) in zip(self.ordering.blocks, self._factors, strict=True):
            halfway.append(inverse @ (right[block] - carried))
            carried = below @ halfway[-1]
        result, later = np.zeros(right.shape), np.zeros((0, right.shape[1]))
        for block, (inverse, below), part in zip(
            self.ordering.blocks[::-1], self._factors[::-1], halfway[::-1], strict=True
        ):
            later = result[block] = inverse.T @ (part - below.T @ later)
        return result

    @cached_property
    def _inverse(self) -> Floats:
        flat, later = np.zeros(self.ordering.size + 1), np.zeros((0, 0))
        for number, (inverse, below) in reversed(list(enumerate(self._factors))):
            own, beside = self._panel(flat, number)
            gain = below @ inverse
            beside[:] = -later @ gain
            later = own[:] = inverse.T @ inverse - gain.T @ beside
        return flat


def _inverse_factor(matrix: Floats) -> Floats:
    """The inverse of its Cholesky factor."""
    return _triangular_inverse(np.asarray(np.linalg.cholesky(matrix), dtype=float))


def _triangular_inverse(lower: Floats) -> Floats:
    """By halves. NumPy's own inverse does not know of the zeros, and takes four times the work."""
    if len(lower) <= _INVERTED_WHOLE:
        return np.asarray(np.linalg.inv(lower), dtype=float)
    half, inverse = len(lower) // 2, np.zeros(lower.shape)
    first = inverse[:half, :half] = _triangular_inverse(lower[:half, :half])
    second = inverse[half:, half:] = _triangular_inverse(lower[half:, half:])
    inverse[half:, :half] = -second @ lower[half:, :half] @ first
    return inverse


def _sums(indexes: Indices, values: Floats, count: int) -> Floats:
    return np.bincount(indexes, values, count).astype(float, copy=False)
