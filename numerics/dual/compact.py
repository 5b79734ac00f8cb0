"""γ_L as a function on ℝ."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import (
    EPS,
    Floats,
    finite_array,
    show,
    simplest_between,
    simplest_fraction,
    whole_number,
)
from numerics.dual.combs import CombSet, meeting_columns
from numerics.dual.solve import solve
from numerics.errors import FrameHoleError, GaborError, LimitError, NoDualError, NoFrameError
from numerics.lattice import Grid, Lattice
from numerics.limits import MAX_DEFECT, MAX_DENSITY, MAX_L, MAX_VALUES, MAX_WORK
from numerics.sampling import Function, Samples
from numerics.windows import Section, SplineBasis, Window
from numerics.windows.base import check_window

# Combs are solved in batches of about this many matrix entries, which bounds the memory.
_BATCH = 2**19
#: The least `Solution.independence`. The relative error is about eps/independence.
SINGULAR = 1e-10
_PROBES = 16
# The entries of a section are off by about this many eps.
_SHAKE = 2


@dataclass(frozen=True)
class CompactDual(Function):
    """γ_L; make one with `compact_dual`.

    Every evaluation measures its own duality defect, and raises NoDualError in place of
    returning values that are not those of a dual.
    """

    window: Window
    lattice: Lattice
    L: int
    section: Section

    @property
    def support(self) -> tuple[float, float]:
        return float(self.section.start), float(self.section.end)

    @cached_property
    def basis(self) -> SplineBasis:
        return self.window.spline_basis(self.lattice)

    @property
    def rows(self) -> int:
        """The most rows that P_L(x) has for any x."""
        return math.floor((self.section.end - self.section.start) / self.lattice.alpha) + 1

    @property
    def work_per_comb(self) -> int:
        """The cost of γ_L(x + αℤ) for one x, in the units of MAX_WORK."""
        return self.rows * (600 + 12 * self.basis.band**2)

    @cached_property
    def condition(self) -> float:
        """An estimate of how much the section magnifies the rounding of its entries.

        γ_L is off by about eps · condition, relative in norm. It is found by solving again, on
        16 combs, with each entry moved at random by a few roundings.
        """
        return self._condition(CombSet(2 * np.arange(_PROBES) + 1, np.full(_PROBES, 2 * _PROBES)))

    @property
    def lost_digits(self) -> float:
        """log₁₀ of `condition`: about how many of its 16 digits γ_L has lost."""
        return math.log10(self.condition)

    def condition_on(self, grid: Grid) -> float:
        """`condition` for the samples on this grid, from at most 64 of its combs."""
        count = (grid.step / self.lattice.alpha).denominator
        return self._condition(CombSet.regular(count).part(slice(0, count, -(-count // 64))))

    def _condition(self, combs: CombSet) -> float:
        self._check_work(2 * len(combs.numerators))
        values, random = self.on_combs(combs)[0], np.random.default_rng(0)

        def shaken_rows(gaps: Floats, from_end: bool) -> Floats:
            entries = self.basis.rows(gaps, from_end)
            return entries * (1 + _SHAKE * EPS * random.standard_normal(entries.shape))

        shaken = self._table(replace(self.basis, rows=shaken_rows), combs, checked=False)
        scale = np.abs(values).max()
        change = np.linalg.norm((shaken - values) / scale) / np.linalg.norm(values / scale)
        return float(np.clip(np.nan_to_num(change, nan=1), EPS, 1) / EPS)

    def __call__(self, x: ArrayLike) -> Floats:
        """γ_L(x). An x within rounding of a simple multiple of α is taken as that multiple."""
        points = finite_array("x", x, ndim=None, real=True)
        values = np.zeros(points.shape)
        alpha = float(self.lattice.alpha)
        near = (points > self.support[0] - alpha) & (points < self.support[1] + alpha)
        if not near.any():
            return values
        hops = points[near] / alpha
        # Points of one comb share a solve. The one nearest 0 gives the most accurate phase.
        by_size = np.argsort(np.abs(hops))
        resolution = 8 * EPS * max(np.abs(hops).max(), 1)
        keys = np.rint(hops[by_size] % 1 / resolution)
        _, chosen, members = np.unique(keys, return_index=True, return_inverse=True)
        self._check_work(len(chosen))
        phases = [_phase(hop) for hop in hops[by_size[chosen]].tolist()]
        comb = np.empty_like(members)
        comb[by_size] = members
        table, first_row = self.on_combs(CombSet.at(phases))
        row = np.rint(hops - np.array(phases, dtype=float)[comb]).astype(int) - first_row
        values[near] = np.pad(table, ((0, 0), (0, 1)))[comb, np.clip(row, -1, table.shape[1])]
        return values

    def sampled(self, step: Fraction) -> Samples:
        first, last = self.sample_range(step)
        stride, count = (step / self.lattice.alpha).as_integer_ratio()
        if stride > 1 or count > last - first:
            return super().sampled(step)
        self._check_work(count)
        table, first_row = self.on_combs(CombSet.regular(count))
        start, stop = self.section.rows(Fraction(0), step)
        values = table.T.ravel()[start - first_row * count : stop + 1 - first_row * count]
        return Samples(math.sqrt(step) * values, start)

    def on_combs(self, combs: CombSet) -> tuple[Floats, int]:
        """A table of γ_L(α(first_row + i + phase)) by comb and i, and first_row."""
        return self._table(self.basis, combs, checked=True), self._first_row

    def comb_norms(self, combs: CombSet) -> Floats:
        """‖γ_L(x + αℤ)‖ for each comb, unchecked: huge or NaN where the section is singular."""
        self._check_work(len(combs.numerators))
        with np.errstate(over="ignore"):
            return np.asarray(np.linalg.norm(self._table(self.basis, combs, checked=False), axis=1))

    @property
    def _first_row(self) -> int:
        return math.floor(self.section.start / self.lattice.alpha)

    def _table(self, basis: SplineBasis, combs: CombSet, *, checked: bool) -> Floats:
        count = len(combs.numerators)
        table = np.zeros((count, self.rows + 1))
        size = max(_BATCH // (self.rows * (self.basis.band + 10)), 1)
        for start in range(0, count, size):
            batch = slice(start, start + size)
            with np.errstate(all="ignore"):
                found = solve(basis, self.lattice.density, self.section, combs.part(batch))
            if checked and not (found.defect <= MAX_DEFECT and found.independence >= SINGULAR):
                raise self.refusal(found.defect)
            offset = found.first_row - self._first_row
            table[batch, offset : offset + found.values.shape[1]] = found.values
        return table

    def refusal(self, defect: float) -> NoDualError:
        outcome = (
            f"would reconstruct with a relative error of {defect:.0e}"
            if MAX_DEFECT < defect < 1
            else "would not be γ_L"
        )
        return NoDualError(
            f"There is no usable γ_L for L = {self.L} at {self.lattice}: the section P_L(x) is "
            f"singular in double precision, and the result {outcome}. Try a larger L, such as "
            f"{min(2 * self.L + 10, MAX_L)}; if that fails too, use a denser lattice or a window "
            "about as wide as √(α/β)."
        )

    def _check_work(self, combs: int) -> None:
        most = min(MAX_WORK // self.work_per_comb, MAX_VALUES // self.rows)
        if combs > most:
            raise LimitError(
                f"γ_L with L = {self.L} at {self.lattice} is wanted at {combs} different "
                f"x modulo α, past the work limit. Use at most {most}, such as a grid with "
                f"a ≤ {most}, or a smaller L."
            )


def compact_dual(window: Window, lattice: Lattice, L: int, section: str = "paper") -> CompactDual:
    """γ_L(x + αj) = β · (P_L(x)⁺)_{0,j}: a dual window on ℝ with compact support.

    Nothing is solved until γ_L is evaluated, so a singular section raises NoDualError only then.

    Parameters
    ----------
    window : Window
        Totally positive of finite type, or any window with a finite support.
    lattice : Lattice
        With αβ < 1.
    L : int
        From 0. Each step widens the support by 1/β on both sides, and brings γ_L nearer to γ°.
    section : "paper" or "ltfat"
        "ltfat" takes the narrower section of LTFAT's routine for totally positive windows.

    References
    ----------
    Kloos, Stöckler and Gröchenig, *Implementation of discretized Gabor frames and their duals*.

    Examples
    --------
    >>> from numerics import TotallyPositive
    >>> compact_dual(TotallyPositive([-1, 1]), Lattice(1 / 2, 1), 2).support
    (-5.0, 5.0)
    """
    check_window(window)
    L = whole_number("L", L, 0, MAX_L)
    if section not in window.sections:
        raise GaborError(
            f"section = {section!r} is not offered for {type(window).__name__} windows. "
            f"Use {' or '.join(map(repr, window.sections))}."
        )
    _check_lattice(window, lattice)
    dual = CompactDual(window, lattice, L, window.section(lattice, L, section))
    if dual.rows > MAX_VALUES // 64 or dual.work_per_comb > MAX_WORK // 8:
        raise LimitError(
            f"L = {L} at {lattice} gives a section of {dual.rows} rows, past the work limit. "
            "Use a smaller L, with αβ between 0.01 and 0.99 and β at most 10."
        )
    meeting = meeting_columns(dual.basis)
    missing = max(dual.section.k1 - meeting[0], meeting[-1] - dual.section.k2)
    if missing > 0:
        raise NoDualError(
            f"The {section!r} section with L = {L} has too few columns to give a dual. "
            f"Use L = {L + missing} or more."
        )
    return dual


def _check_lattice(window: Window, lattice: Lattice) -> None:
    density = lattice.density
    verdict = window.verdict(lattice)
    if verdict.is_frame is False:
        raise (FrameHoleError if density < 1 else NoFrameError)(
            f"There is no frame on ℝ at {lattice}, and so no γ_L. {verdict.reason} "
            f"Try {_safe_lattice(window, lattice)}."
        )
    if density == 1:
        raise NoDualError(
            f"There is no γ_L at αβ = 1: its section would be infinitely wide. "
            f"Use a smaller β, such as {show(lattice.beta * 2 / 3)}."
        )
    if density > MAX_DENSITY:
        raise LimitError(
            f"αβ = {show(density)} is too near 1: the support of γ_L grows like 1/(1 − αβ). "
            f"The limit is {float(MAX_DENSITY)}, where it is slow. Use αβ = 0.99 or less."
        )


def _safe_lattice(window: Window, lattice: Lattice) -> Lattice:
    """A lattice to suggest: a near one that is a proved frame, or else a painless one."""
    alpha = min(lattice.alpha, Fraction(1))
    near = Lattice(alpha, min(Fraction(2, 3) / alpha, Fraction(1)))
    length = float(window.support[1] - window.support[0])
    if window.verdict(near).is_frame:
        return near
    if math.isinf(length):
        denser = [Lattice(near.alpha / n, near.beta) for n in (1, 2, 3, 5, 10, 100)]
    else:
        denser = [Lattice(length / n, 1 / simplest_fraction(length)) for n in (2, 3)]
    # A proved frame if there is one, or else a lattice that is not proved to fail.
    return min(denser, key=lambda each: (True, None, False).index(window.verdict(each).is_frame))


def _phase(hop: float) -> Fraction:
    """x/α modulo 1, as the simplest fraction within rounding: γ_L jumps at such points."""
    exact, slack = Fraction(hop), Fraction(2 * EPS * max(abs(hop), 0.25))
    return simplest_between(exact - slack, exact + slack) % 1
