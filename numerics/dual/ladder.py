"""γ_L for every L from one pair of sweeps.

Raising L by one adds a cell on each side. If a shift by 1/β maps the set of combs onto itself,
all cells hold the same rows, permuted among the combs. So a comb's triangle for L + 1 is another
comb's triangle for L with one more cell absorbed, and the cost is linear in the largest L.
"""

import math
from collections.abc import Sequence

import numpy as np

from numerics.checks import EPS, Array, Floats, Integers, largest_fitting
from numerics.dual.banded import meet
from numerics.dual.combs import CombSet, Side, meeting_columns, meeting_problem
from numerics.dual.compact import SINGULAR, CompactDual
from numerics.dual.sweeps import Sweeps
from numerics.errors import LimitError, NoDualError
from numerics.lattice import Lattice
from numerics.limits import MAX_L, MAX_WORK
from numerics.released import renamed
from numerics.sampling import Samples

# The tails of γ_L are dropped where they fall this far below its middle.
_NEGLIGIBLE = 1e-19
_BATCH = 2**21


def ladder_work(lowest: CompactDual, combs: int, max_L: int) -> int:
    """The cost of γ_0..γ_max_L on that many combs, in the units of MAX_WORK."""
    band = lowest.basis.band
    cells = lowest.section.k2 - lowest.section.k1 + 2 * max_L
    # One cell's unfolding matrix. The sweep's cost is overstated, so that it bounds memory too.
    entries = (math.ceil(1 / lowest.lattice.density) + band) * band
    sweep = cells * (40_000 + combs * (500 + 100 * entries))
    return sweep + (max_L + 1) * cells * combs * (entries + 10) // 2


def largest_L(lowest: CompactDual, combs: int) -> int:
    """The largest L that a ladder on that many combs reaches within the work limit."""
    most = largest_fitting(MAX_L, lambda L: ladder_work(lowest, combs, L) <= MAX_WORK)
    if most < 0:
        raise LimitError(
            f"The error curve at {lowest.lattice}, on {combs} points per α, is past the work "
            "limit even for L = 0. Use a smaller a or αβ."
        )
    return most


class Ladder:
    """γ_0, γ_1, ... on `combs`, sorted by phase, such that a shift by 1/β is one by `shift` points.

    The combs' points are numbered in order along the line, from 0 at the first comb's j = 0.
    A sweep stops when its triangles change by less than the relative `tolerance`.
    """

    def __init__(
        self, lowest: CompactDual, combs: CombSet, shift: int, tolerance: float = 16 * EPS
    ) -> None:
        self._lowest, self._shift = lowest, shift
        self._count = count = len(combs.numerators)
        basis, section = lowest.basis, lowest.section
        sides = [Side(sign, basis, lowest.lattice.density, section, combs) for sign in (1, -1)]
        self._sweeps = Sweeps(sides, count, shift, basis.band - 1, tolerance)
        self._target, self._order = meeting_problem(basis, section)

        meeting = meeting_columns(basis)
        low, high = (side.first_rows([side.inner], open_edge=False) for side in sides)
        middle = sides[0].blocks(np.hstack([low, 1 - high]), [meeting.start, meeting.stop + 1])
        blocks, rows, used = (part[:, 0] for part in middle)
        self._middle = blocks[:, :, : len(meeting)]
        # At L = 0 a sweep may be empty, and an open edge then removes a row of the middle block.
        low, high = (side.first_rows([side.edge], open_edge=side.open) for side in sides)
        self._in_lowest = ((rows >= low) & (-rows >= high))[:, :, None]
        comb, slot = np.nonzero(used)
        along = np.argsort(rows[used] * count + comb)
        self._comb, self._slot = comb[along], slot[along]
        self._first = int((rows[:, 0] * count + np.arange(count)).min())
        #: The smallest independence met so far; see `banded.meet`.
        self.independence = 1.0

    def points(self, L: int) -> int:
        """At most how many values γ_L has."""
        return self._lowest.rows * self._count + 2 * (L + 1) * self._shift

    def batches(self, max_L: int, width: int) -> list[range]:
        """0..max_L in batches that fit in memory, at `width` or more values for each L."""
        size = max(min(_BATCH // max(self.points(max_L), width), 64), 1)
        return [range(start, min(start + size, max_L + 1)) for start in range(0, max_L + 1, size)]

    def duals(self, Ls: Sequence[int]) -> tuple[Samples, Array]:
        """The values of γ_L, a row for each of the rising Ls, and which are singular (all 0)."""
        wanted = np.array(Ls)
        # From this L on the triangles are constant, so the middle of γ_L is solved only once.
        # A larger L inserts identical cells between the middle and the edges.
        steady = self._sweeps.reach(Ls[-1])
        capped = np.minimum(wanted, steady)
        distinct, which = np.unique(capped, return_inverse=True)
        with np.errstate(all="ignore"):
            centre, weights, singular, negligible = self._meet(distinct)
            shared, states = self._sweeps.unfold_steady(
                weights[..., -1], Ls[-1] - steady, negligible
            )
            gained = np.minimum(wanted - capped, states.shape[2] - 1)
            weights = np.where(gained > 0, states[..., gained], weights[..., which])
            outer, starts = self._sweeps.unfold(weights, capped, negligible)
        gained *= self._shift
        before, after = (gained + np.maximum(outer.shape[1] - starts, 0)).max(axis=1).tolist()
        values = np.zeros((len(Ls), before + centre.shape[1] + after))
        end = before + centre.shape[1]
        values[:, before:end] = centre[which]
        for side, half in enumerate([values[:, :before][:, ::-1], values[:, end:]]):
            rows = zip(half, outer[side].T, starts[side].tolist(), gained.tolist(), strict=True)
            for row, unfolded, start, steady_points in rows:
                own = unfolded[start:]
                if steady_points:
                    row[:steady_points] = shared[side, :steady_points]
                row[steady_points : steady_points + len(own)] = own
        return Samples(values, self._first - before), singular[which]

    def _meet(self, Ls: Integers) -> tuple[Floats, Floats, Array, float]:
        """The middle of γ_L, the weights to unfold, which L are singular, and where to stop."""
        middle = np.tile(self._middle, (len(Ls), 1, 1))
        if Ls[0] == 0:
            middle[: self._count] *= self._in_lowest
        left, right = (self._sweeps.triangles(side, Ls) for side in (0, 1))
        *parts, independence = meet(left, middle, right, self._target, self._order)
        on_left, on_middle, on_right = (
            part.reshape(len(Ls), self._count, part.shape[1]) for part in parts
        )
        centre = on_middle[:, self._comb, self._slot]
        weights = np.concatenate([on_left, on_right], axis=1)
        sizes = np.maximum(
            abs(centre).max(axis=1, initial=0), abs(weights).max(axis=(1, 2), initial=0)
        )
        independence = independence.reshape(len(Ls), -1).min(axis=1)
        singular = ~((independence >= SINGULAR) & (sizes < 1e150))
        centre[singular] = weights[singular] = 0
        if not singular[-1]:
            self.independence = min(self.independence, float(independence[-1]))
        negligible = _NEGLIGIBLE * sizes[~singular].min(initial=np.inf)
        return centre, weights.transpose(1, 2, 0), singular, negligible


def all_singular(lattice: Lattice, max_L: int) -> NoDualError:
    return NoDualError(
        f"The section P_L(x) at {lattice} is singular in double precision for every L up to "
        f"{max_L}, so γ_L has no distance to measure. Use a larger L, a denser lattice, or a "
        "window about as wide as √(α/β)."
    )


__getattr__ = renamed(__name__, highest_rung="largest_L")
