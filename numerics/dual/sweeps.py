"""The left and right QR sweeps for all L at once, advanced together one cell at a time."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from numerics.checks import Floats, Integers
from numerics.dual.banded import absorb
from numerics.dual.combs import Side
from numerics.pauses import pause


class Sweeps:
    """Both sides' sweeps over all combs, as one batch: the left side's combs, then the right's.

    A cell's depth is its number from the edge, starting at 1. Values come in cells of shape
    (side, point, L), with the points in order from the middle outward. The sweep is steady once
    a further cell no longer changes its triangles; the last step then serves for all later ones.
    """

    def __init__(
        self, sides: list[Side], count: int, shift: int, size: int, tolerance: float
    ) -> None:
        self._count, self._tolerance = count, tolerance
        self._watch_rank = sides[0].watch_rank
        #: How many cells each side has at L = 0.
        self.cells_at_zero = np.array([side.inner - side.edge for side in sides])
        cells, at_edge, combs, slots = zip(*(_cell_of(side, count) for side in sides), strict=True)
        self._cell, self._edge_cell = np.concatenate(cells), np.concatenate(at_edge)
        height = size + self._cell.shape[1]
        #: Where each side's points lie among the rows of all systems' unfolded weights.
        self._points = height * np.array([combs[0], count + combs[1]]) + size + np.array(slots)
        #: For each comb, the comb that a shift by 1/β towards the edge turns it into.
        comb = np.arange(count)
        self._outer = np.concatenate([(comb + shift) % count, (comb - shift) % count + count])
        #: For each system, the rows of the unfolded weights that belong to its next cell outward.
        self._onward = height * np.argsort(self._outer)[:, None] + np.arange(size)

        self._triangles = [np.zeros((2 * count, size, size))]
        self._unfolders: list[Floats] = []
        self._is_steady = False

    def reach(self, L: int) -> int:
        """Sweep far enough for L. Returns L, or the smaller one at which the sweep is steady."""
        deepest = int(self.cells_at_zero.max()) + L
        while len(self._unfolders) < deepest and not self._is_steady:
            self._extend()
        repeats_from = max(len(self._unfolders) - int(self.cells_at_zero.min()), 1)
        return min(L, repeats_from) if self._is_steady else L

    def triangles(self, side: int, Ls: Integers) -> Floats:
        """One side's final triangles, by L and then comb."""
        own = slice(side * self._count, (side + 1) * self._count)
        depths = np.minimum(self.cells_at_zero[side] + Ls, len(self._unfolders))
        return np.concatenate([self._triangles[depth][own] for depth in depths.tolist()])

    def unfold_steady(
        self, weights: Floats, cells: int, negligible: float
    ) -> tuple[Floats, Floats]:
        """Unfold weights of shape (systems, size) through at most `cells` steady cells.

        Returns the values by side and point, and the weights after 0, 1, ... cells.
        """
        states, values = [weights[:, :, None]], [np.zeros((2, 0, 1))]
        while len(states) <= cells and (len(states) % 4 or (abs(states[-1]) > negligible).any()):
            cell, state = self._unfold_cell(len(self._unfolders), states[-1])
            values.append(cell)
            states.append(state)
        return np.concatenate(values, axis=1)[:, :, 0], np.concatenate(states, axis=2)

    def unfold(self, weights: Floats, Ls: Integers, negligible: float) -> tuple[Floats, Integers]:
        """From weights of shape (systems, size, L) to values, and where each side and L starts.

        The loop runs over the depth, so that one product serves every L that has the cell.
        """
        depths = self.cells_at_zero[:, None] + Ls
        joining: dict[int, list[tuple[slice, slice]]] = defaultdict(list)
        edges = [0, *(np.flatnonzero(np.diff(Ls)) + 1).tolist(), len(Ls)]
        for side, systems in enumerate([slice(self._count), slice(self._count, None)]):
            for start, stop in pairwise(edges):
                joining[int(depths[side, start])].append((systems, slice(start, stop)))
        top, shallowest, last = max(joining), min(joining), len(self._unfolders)
        carried, cells = np.zeros(weights.shape), [np.zeros((2, 0, len(Ls)))]
        for depth in range(top, 0, -1):
            for systems, columns in joining.get(depth, ()):
                carried[systems, :, columns] = weights[systems, :, columns]
            if depth < shallowest and depth % 4 == 0 and not (abs(carried) > negligible).any():
                break
            cell, carried = self._unfold_cell(min(depth, last), carried)
            cells.append(cell)
        return np.concatenate(cells, axis=1), (top - depths) * self._points.shape[1]

    def _unfold_cell(self, depth: int, weights: Floats) -> tuple[Floats, Floats]:
        """One cell's values, and the weights for the next cell out."""
        pause()
        rows = (self._unfolders[depth - 1] @ weights).reshape(-1, weights.shape[2])
        return rows.take(self._points, axis=0), rows.take(self._onward, axis=0)

    def _extend(self) -> None:
        """Absorb one more cell, and note whether the sweep has become steady."""
        old = self._triangles[-1]
        cell = self._cell if self._unfolders else self._edge_cell
        new, unfolder = absorb(old.take(self._outer, axis=0), cell, 1, watch_rank=self._watch_rank)
        if len(self._unfolders) % 2:
            # Entry by entry, since a row far below rounding may still be growing.
            sizes = np.abs(new)
            self._is_steady = bool((np.abs(sizes - np.abs(old)) <= self._tolerance * sizes).all())
        if self._is_steady:
            signs = np.where((np.sign(new) * old).sum(axis=2) < 0, -1, 1)
            new, unfolder = old, unfolder * signs[:, None]
        self._triangles.append(new)
        self._unfolders.append(unfolder)


def _cell_of(side: Side, count: int) -> tuple[Floats, Floats, Integers, Integers]:
    """A cell's rows, the same without those an open edge cuts off, and each row's comb and slot."""
    columns = [side.inner - 1, side.inner]
    starts = side.first_rows(columns, open_edge=False)
    blocks, rows, used = (part[:, 0] for part in side.blocks(starts, columns))
    at_edge = side.first_rows(columns, open_edge=side.open)[:, :1]
    comb, slot = np.nonzero(used)
    outward = np.argsort(-(rows[used] * count + side.sign * comb))
    return blocks, blocks * (rows >= at_edge)[:, :, None], comb[outward], slot[outward]
