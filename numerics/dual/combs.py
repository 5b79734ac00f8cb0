"""Combs (polyphase components) x + αℤ, and their rows of P. Index arithmetic is exact."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from numerics.checks import Array, Floats, Integers
from numerics.released import renamed
from numerics.windows import Section, SplineBasis

_MOST_KEPT = 2**14


class CombSet(NamedTuple):
    """Several combs α(j + t), j ∈ ℤ, with phases t = numerators/denominators in [0, 1)."""

    numerators: Array
    denominators: Array

    @classmethod
    def regular(cls, count: int) -> "CombSet":
        """The phases 0, 1/count, 2/count, ..."""
        return cls(np.arange(count), np.full(count, count))

    @classmethod
    def at(cls, phases: Sequence[Fraction]) -> "CombSet":
        return cls(
            np.array([phase.numerator for phase in phases], dtype=object),
            np.array([phase.denominator for phase in phases], dtype=object),
        )

    def part(self, which: slice) -> "CombSet":
        return CombSet(self.numerators[which], self.denominators[which])


class Side:
    """The combs' rows as seen from one edge of the section, with indices growing inward.

    From the right (`sign` = −1), row j and column l are those of the left view at −j and −l.
    A row's lead is the column of its first non-zero entry. Positions are integers, in a unit of
    which `_cell` make up the distance between two columns.
    """

    def __init__(
        self, sign: int, basis: SplineBasis, density: Fraction, section: Section, combs: CombSet
    ) -> None:
        self.sign, self._basis = sign, basis
        self.watch_rank = not basis.positive
        meeting = meeting_columns(basis)
        #: The outermost column, and the first one that the sweep does not eliminate.
        self.edge = section.k1 if sign > 0 else -section.k2
        self.inner = meeting[0] if sign > 0 else -meeting[-1]
        #: Whether a row exactly on the edge is left out.
        self.open = not (section.includes_start if sign > 0 else section.includes_end)
        self._jump = int(basis.jumps[sign > 0])

        offset = 1 + sign * basis.shift - (basis.width if sign > 0 else 0)
        ticks = math.lcm(density.denominator, Fraction(offset).denominator)
        reach = 4 * (section.k2 - section.k1 + 2 * basis.band + abs(int(basis.shift)) + 20)
        fits = ticks * int(combs.denominators.max()) * reach < 2**53
        numerators, denominators = (part.astype(np.int64 if fits else object) for part in combs)
        self._cell = (ticks * denominators)[:, None]
        self._stride = (int(ticks * density) * denominators)[:, None]
        self._origin = (
            sign * int(ticks * density) * numerators + int(ticks * offset) * denominators
        )[:, None]

    def first_rows(self, columns: Sequence[int], *, open_edge: bool) -> Integers:
        """For each comb and column, the first row whose lead is that column or a later one.

        With `open_edge`, a row exactly on the start of the first column's cell is passed over.
        """
        bounds = np.array(columns) * self._cell + self._jump
        bounds[:, 0] += int(open_edge and not self._jump)
        return (-((self._origin - bounds) // self._stride)).astype(np.int64)

    def blocks(self, starts: Integers, columns: Sequence[int]) -> tuple[Array, Array, Array]:
        """Cut the band into dense blocks, padded with empty rows to one height.

        Block i holds the rows from starts[:, i] up to starts[:, i + 1], and the columns from
        columns[i] on. Returns the blocks (combs, blocks, height, width), each slot's row index,
        and whether the slot holds a row.
        """
        band = self._basis.band
        height = int(np.diff(starts).max(initial=1))
        rows = starts[:, :-1, None] + np.arange(height)
        used = rows < starts[:, 1:, None]
        comb, block, slot = np.nonzero(used)
        cell = self._cell[comb, 0]
        position = self._origin[comb, 0] + rows[used] * self._stride[comb, 0]
        lead = (position - self._jump) // cell
        # On a sample grid, most rows are repeats.
        gaps, repeat = np.unique(
            (((lead + 1) * cell - position) / cell).astype(float), return_inverse=True
        )
        dense = np.zeros((*rows.shape, int(np.diff(columns).max(initial=1)) + band - 1))
        first = np.ravel_multi_index((comb, block, slot), rows.shape) * dense.shape[-1]
        first += lead.astype(np.int64) - np.array(columns)[block]
        rows_at = _kept_rows if len(gaps) * band <= _MOST_KEPT else _kept_rows.__wrapped__
        entries = rows_at(self._basis, gaps.tobytes(), self.sign > 0)
        dense.reshape(-1)[first[:, None] + np.arange(band)] = entries[repeat]
        return dense, rows, used


@lru_cache(maxsize=8)
def _kept_rows(basis: SplineBasis, gaps: bytes, from_end: bool) -> Floats:
    """Cached, since γ_L and the ladder on one grid need the basis at the same few points."""
    return basis.rows(np.frombuffer(gaps), from_end)


def meeting_columns(basis: SplineBasis) -> range:
    """The columns that neither sweep eliminates: those where t ≠ 0, padded to about the band."""
    margin = max(basis.band - len(basis.target), 0) // 2
    return range(basis.first_target - margin, basis.first_target + len(basis.target) + margin)


def meeting_problem(basis: SplineBasis, section: Section) -> tuple[Floats, Integers]:
    """The target on the meeting columns, and their order: nearest to an edge first."""
    columns = np.array(meeting_columns(basis))
    target = np.zeros(len(columns))
    start = basis.first_target - columns[0]
    target[start : start + len(basis.target)] = basis.target
    depth = np.minimum(columns - section.k1, section.k2 - columns)
    return target, np.argsort(depth, kind="stable")


__getattr__ = renamed(__name__, Combs="CombSet")
