"""γ_L on a set of combs, for one L."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from numerics.checks import Floats, Integers
from numerics.dual.banded import absorb, meet
from numerics.dual.combs import CombSet, Side, meeting_columns, meeting_problem
from numerics.windows import Section, SplineBasis

# Columns eliminated by one QR: more would save calls, but multiply more zeros.
_STRIDE = 10


class Solution(NamedTuple):
    #: values[comb, i] = γ_L(α(first_row + i + phase)).
    values: Floats
    first_row: int
    #: The largest ℓ¹ residual, which bounds the duality defect on the combs in the maximum norm.
    defect: float
    #: Near zero where the section is singular; see `banded.meet`.
    independence: float


class _Stretch:
    """Consecutive rows of every comb in dense blocks, and the values of γ_L on them."""

    def __init__(self, side: Side, starts: Integers, columns: list[int]) -> None:
        self._sign, self._watch_rank, self._columns = side.sign, side.watch_rank, columns
        self.blocks, self._rows, self._used = side.blocks(starts, columns)
        self.weights = np.zeros(self._rows.shape)
        self._unfolders: list[Floats] = []

    def sweep(self, size: int) -> Floats:
        """Eliminate all columns of the stretch, and return the triangle left over."""
        carry = np.zeros((len(self.blocks), size, size))
        for i, count in enumerate(np.diff(self._columns).tolist()):
            carry, unfolder = absorb(carry, self.blocks[:, i], count, watch_rank=self._watch_rank)
            self._unfolders.append(unfolder)
        return carry

    def unfold(self, carried: Floats) -> None:
        """Turn weights on the triangle's rows into weights on the stretch's own."""
        size = carried.shape[1]
        for i in reversed(range(len(self._unfolders))):
            unfolded = np.einsum("brc,bc->br", self._unfolders[i], carried)
            carried, self.weights[:, i] = unfolded[:, :size], unfolded[:, size:]

    def write(self, values: Floats, first_row: int, sums: Floats, zero_column: int) -> None:
        """Put the weights into `values`, and add their part of Pᵀγ to `sums`."""
        comb = np.nonzero(self._used)[0]
        values[comb, self._sign * self._rows[self._used] - first_row] = self.weights[self._used]
        parts = (self.weights[:, :, None] @ self.blocks)[:, :, 0]
        if self._sign < 0:
            sums, zero_column = sums[:, ::-1], sums.shape[1] - 1 - zero_column
        for i, column in enumerate(self._columns[:-1]):
            touched = sums[:, zero_column + column :][:, : parts.shape[2]]
            touched += parts[:, i, : touched.shape[1]]


def solve(basis: SplineBasis, density: Fraction, section: Section, combs: CombSet) -> Solution:
    """The least-norm solution of the duality conditions on each comb."""
    sides = [Side(sign, basis, density, section, combs) for sign in (1, -1)]
    columns = [[*range(side.edge, side.inner, _STRIDE), side.inner] for side in sides]
    starts = [
        side.first_rows(c, open_edge=side.open) for side, c in zip(sides, columns, strict=True)
    ]
    left, right = map(_Stretch, sides, starts, columns)
    meeting = meeting_columns(basis)
    middle = _Stretch(
        sides[0],
        np.column_stack([starts[0][:, -1], 1 - starts[1][:, -1]]),
        # A row in a gap between the shifts of a short window has its lead one column later.
        [meeting.start, meeting.stop + 1],
    )

    target, order = meeting_problem(basis, section)
    size = basis.band - 1
    on_left, middle.weights[:, 0], on_right, independence = meet(
        left.sweep(size), middle.blocks[:, 0, :, : len(meeting)], right.sweep(size), target, order
    )
    left.unfold(on_left)
    right.unfold(on_right)

    first_row, last_row = int(starts[0][:, 0].min()), -int(starts[1][:, 0].min())
    values = np.zeros((len(on_left), last_row - first_row + 1))
    sums = np.zeros((len(on_left), section.k2 - section.k1 + 1))
    for stretch in (left, middle, right):
        stretch.write(values, first_row, sums, -section.k1)
    sums[:, meeting.start - section.k1 : meeting.stop - section.k1] -= target
    return Solution(
        values, first_row, float(np.abs(sums).sum(axis=1).max()), float(independence.min())
    )
