"""The duality conditions of a sampled window, solved comb by comb on an interval.

γ is a dual of g exactly if M Σ_j γ[r + aj] g[r + aj − kM] = δ_k for each comb r = 0..a−1 and
every k. A comb is a polyphase component: the samples r + aj. Each is a small least-norm problem of
its own, with a row for each k and a column for each j. Its energy is its squared norm.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from numerics.bank.design.canonical import covering_window, cut_canonical_dual
from numerics.bank.inputs import SamplesLike, hop_and_channels
from numerics.bank.measures import defect
from numerics.bank.polyphase import in_rows
from numerics.checks import EPS, Floats, Integers, whole_number
from numerics.errors import LimitError
from numerics.limits import MAX_VALUES, MAX_WORK
from numerics.pauses import pause
from numerics.sampling import Samples

#: The largest defect of a window that is returned as a finite dual.
EXACT = 1e-12
#: The Tikhonov parameter, against the longest row. Singular values below it are lost in rounding,
#: and are not inverted. Sampled windows with exponential tails have many.
DAMPING = 3e-14
# A solution that misses by more than this has no dual on any part of its interval.
_NEAR_MISS = 1e-6
# Combs are solved in batches of about this many matrix entries, which bounds the memory.
_BATCH = 2**18


class Costs(NamedTuple):
    """For each comb, the squared norm of its solution and the ℓ¹ norm of its residual."""

    energy: Floats
    error: Floats


class Conditions:
    """The conditions for one window and lattice, and the work that is left for solving them.

    Inside, g starts at index 0 and is scaled so that a tight frame's dual has an energy of 1:
    10·log10 of a solution's energy is its noise gain.
    """

    def __init__(self, g: SamplesLike, a: int, M: int, work: int = MAX_WORK) -> None:
        self.a, self.M = a, M = hop_and_channels(a, M)
        given = covering_window(g, a, M)
        self.origin, self.width = given.first, len(given.values)
        self._norm = float(linalg.norm(given.values))
        self.g = given.values / self._norm * a
        #: The norm of the largest comb of g, which no row of the conditions exceeds.
        self._row_norm = float(np.sqrt(Samples(self.g**2, 0).periodised(a).max()))
        #: The index of the middle of g's energy, near which its duals are largest too.
        self.centre = int(np.searchsorted(np.cumsum(self.g**2), a * a / 2))
        #: The work that is left, in the units of MAX_WORK.
        self.work = whole_number("work", work, 1, 1000 * MAX_WORK)

    @cached_property
    def canonical(self) -> Samples:
        """γ°, in the scale and indices of the solutions."""
        gamma = cut_canonical_dual(self.g, self.a, self.M, work=max(self.work, 0))
        return Samples(self.M * gamma.values, gamma.first)

    def shown(self, first: int, last: int) -> str:
        """An interval in the caller's indices."""
        return f"{first + self.origin}..{last + self.origin}"

    def restore(self, gamma: Samples) -> Samples:
        """A solution in the caller's scale and indices."""
        return Samples(gamma.values * (self.a / self.M) / self._norm, gamma.first + self.origin)

    def solve(self, first: int, last: int) -> Samples:
        """The solution of least norm on first..last, or the least-squares one if none is exact."""
        return self._by_combs(first, last, partial(_least_norm, row_norm=self._row_norm))

    def dual(self, first: int, last: int) -> Samples | None:
        """The solution of least norm on first..last if it is a dual, or else None.

        Rounding can spoil a comb of large norm on a long interval, but not on a part of it.
        Such a comb is solved again on each part, so that a longer interval loses no dual.
        """
        gamma = self.solve(first, last)
        miss = self.defect_bound(gamma)
        for tolerance in (EXACT, EXACT / 2, EXACT / 4, EXACT / 32, 0):
            if not EXACT < miss < _NEAR_MISS:
                break
            gamma = self._by_combs(first, last, partial(self._on_best_parts, tolerance))
            miss = self.defect_bound(gamma)
        return gamma if miss <= EXACT else None

    def _by_combs(
        self, first: int, last: int, solver: Callable[[Floats, Floats], Floats]
    ) -> Samples:
        hops, longer = divmod(last + 1 - first, self.a)
        self._charge_combs(0, 1, hops + 1)
        table = np.zeros((hops + 1, self.a))
        combs = np.arange(self.a)
        for chosen, count in ((combs[:longer], hops + 1), (combs[longer:], hops)):
            for part, matrices, targets in self._systems(first + chosen, count):
                table[:count, chosen[part]] = solver(matrices, targets).T
        return Samples(table.ravel()[: last + 1 - first], first)

    def _on_best_parts(self, tolerance: float, matrices: Floats, targets: Floats) -> Floats:
        """For each comb, the least norm over all runs of its columns with an error in tolerance.

        Where no run is that exact, it is the one with the least error.
        """
        best = _least_norm(matrices, targets, self._row_norm)
        _, rows, hops = matrices.shape
        errors = _costs(matrices, targets, best[..., None])[1, :, 0]
        for comb in np.flatnonzero(errors > max(tolerance, EXACT / 256)):
            pause()
            self._charge_combs(2 * hops, rows, hops, nested=True)
            matrix, target = matrices[comb, None], targets[comb, None]
            runs = [best[comb, :, None]]
            for start in range(hops):
                found = _nested_solutions(matrix[..., start:], target, self._row_norm, refine=True)
                runs.append(np.pad(found[0], ((start, 0), (0, 0))))
            solutions = np.concatenate(runs, axis=1)
            energy, error = _costs(matrix, target, solutions[None])[:, 0]
            exact = error <= max(tolerance, error.min())
            best[comb] = solutions[:, np.where(exact, energy, np.inf).argmin()]
        return best

    def defect_bound(self, gamma: Samples) -> float:
        """The defect of a solution, plus what rounding can hide in measuring it."""
        scaled = Samples(gamma.values / self.M, gamma.first)
        terms = defect(
            np.abs(self.g), scaled._replace(values=np.abs(scaled.values)), self.a, self.M
        )
        return defect(self.g, scaled, self.a, self.M) + EPS * terms

    def sparse_system(self, first: int, last: int) -> tuple[sparse.csc_array, Floats]:
        """All conditions on first..last as one matrix and target, scaled to rows of norm ≤ 1."""
        a, M = self.a, self.M
        times = np.arange(first, last + 1)
        periods = in_rows(self.g, M)
        entries = periods.T[times % M] / self._row_norm
        columns, period = np.nonzero(entries)
        shifts = times[columns] // M - period
        used, rows = np.unique(shifts * a + times[columns] % a, return_inverse=True)
        shape = len(used), len(times)
        matrix = sparse.csc_array((entries[columns, period], (rows, columns)), shape)
        return matrix, (used // a == 0) / self._row_norm

    def costs(self, starts: Integers, hops: int) -> Costs:
        """The costs of the combs that begin at `starts` and have `hops` samples each."""
        table = np.zeros((2, len(starts), 1))
        table[1] = 1
        for part, matrices, targets in self._systems(starts, hops):
            table[:, part] = _costs(
                matrices, targets, _least_norm(matrices, targets, self._row_norm)[..., None]
            )
        return Costs(*table[..., 0])

    def costs_by_start(self, starts: Integers, hops: int) -> Costs:
        """As `costs`, to about four digits, with column i for a comb less its first i samples."""
        table = np.empty((2, len(starts), hops))
        for part, matrices, targets in self._systems(starts, hops, nested=True):
            backward = np.ascontiguousarray(matrices[..., ::-1])
            table[:, part] = _costs(
                backward, targets, _nested_solutions(backward, targets, self._row_norm)
            )
        return Costs(*table[..., ::-1])

    def _systems(
        self, starts: Integers, hops: int, *, nested: bool = False
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """Batches of the combs, with their matrices (combs, k, j) and targets (combs, k)."""
        if not len(starts) or not hops:
            return
        a, M = self.a, self.M
        span = (hops - 1) * a
        # Row 0 is the last shift of g that meets a comb. One more row than can meet it is empty,
        # and takes the target if the comb does not meet g itself.
        rows = (self.width - 1 + span) // M + 2
        self._charge_combs(len(starts), rows, hops, nested=nested)
        zero_row, offsets = np.divmod(starts + span, M)
        zero_row = np.where((zero_row >= 0) & (zero_row < rows), zero_row, rows - 1)
        padded = Samples(self.g, 0).between(-span, rows * M).values
        steps = tuple(padded.itemsize * step for step in (1, M, a))
        view = np.ndarray((M, rows, hops), float, padded, 0, steps)
        size = max(_BATCH // ((rows + nested * hops) * hops), 1)
        for i in range(0, len(starts), size):
            pause()
            part = slice(i, i + size)
            yield part, view[offsets[part]], 1.0 * (zero_row[part, None] == np.arange(rows))

    def _charge_combs(self, combs: int, rows: int, columns: int, *, nested: bool = False) -> None:
        small = min(rows, columns)
        if nested:
            rows += columns
            each = rows * columns * (25 + columns // 6)
        else:
            each = 120 * small**2 + rows * columns * (30 + small // 2)
        self.charge(combs * (3000 + each), max(rows, self.a) * columns, columns * self.a)

    def charge(self, work: int, values: int, length: int) -> None:
        """Count a step towards a dual of `length` samples, or refuse it for its work or memory."""
        self.work -= 200_000 + work
        if self.work < 0 or values > MAX_VALUES // 2:
            raise LimitError(
                f"A dual of {length} samples for a window of {self.width}, with "
                f"a = {self.a} and M = {self.M}, is past the work limit. Use a shorter interval "
                "or window, or an a further below M."
            )


def _least_norm(matrices: Floats, targets: Floats, row_norm: float) -> Floats:
    """For each matrix A, the x that minimises ‖Ax − target‖² + μ²‖x‖² for a μ near rounding."""
    U, sigma, Vt = np.linalg.svd(matrices, full_matrices=False)
    wanted = np.vecmat(targets, U)
    gains = sigma / (sigma**2 + (DAMPING * row_norm) ** 2)
    # A share of the target that is only rounding would be amplified by a small singular value.
    significant = sigma > np.sqrt(EPS) * row_norm
    noise = 4 * EPS * row_norm * np.linalg.norm(significant * gains * wanted, axis=1, keepdims=True)
    x = np.vecmat(np.where(significant | (np.abs(wanted) > noise), gains * wanted, 0), Vt)
    x += np.vecmat(significant * gains * np.vecmat(targets - np.matvec(matrices, x), U), Vt)
    # Rounding in place of a zero would count towards the latency. If the norm is large, though,
    # entries this small can still be needed to meet the conditions.
    cleaned = np.where(np.abs(x) < 4 * EPS * np.abs(x).max(axis=1, keepdims=True), 0, x)
    harm = np.abs(np.matvec(matrices, x - cleaned)).sum(axis=1, keepdims=True)
    return np.where(harm <= EXACT / 32, cleaned, x)


def _nested_solutions(
    matrices: Floats, targets: Floats, row_norm: float, *, refine: bool = False
) -> Floats:
    """Column i solves the problem of `_least_norm` on the first i + 1 columns: one QR for all."""
    count, rows, hops = matrices.shape
    stack = np.zeros((count, rows + hops, hops + 1))
    stack[:, :rows, :hops], stack[:, :rows, hops] = matrices, targets
    stack[:, rows + np.arange(hops), np.arange(hops)] = DAMPING * row_norm
    leading = np.tri(hops).T
    if not refine:
        R = np.asarray(np.linalg.qr(stack, mode="r"))[:, :hops]
        return np.linalg.solve(R[..., :hops], R[..., hops:] * leading)
    Q, R = np.linalg.qr(stack[..., :hops])
    solutions = np.zeros((count, hops, hops))
    for _ in range(2):
        missed = targets[..., None] - matrices @ solutions
        solutions += np.linalg.solve(R, Q[:, :rows].mT @ missed * leading)
    return solutions


def _costs(matrices: Floats, targets: Floats, solutions: Floats) -> Floats:
    residuals = np.abs(matrices @ solutions - targets[..., None]).sum(axis=1)
    rounding = EPS * np.vecmat(np.abs(matrices).sum(axis=1), np.abs(solutions))
    return np.array([(solutions**2).sum(axis=1), residuals + rounding])


def window_sums(values: Floats, size: int) -> Floats:
    """The sums of each `size` neighbours. They avoid subtraction, so `values` may hold inf."""
    count = len(values) + 1 - size
    if size == 0:
        return np.zeros(count)
    blocks = np.pad(values, (0, size - len(values) % size)).reshape(-1, size)
    from_here = np.cumsum(blocks[:, ::-1], axis=1)[:, ::-1].ravel()
    before_here = np.pad(np.cumsum(blocks[:, :-1], axis=1), ((0, 0), (1, 0))).ravel()
    return from_here[:count] + before_here[size : size + count]
