"""The shortest dual whose noise gain is nearly that of γ°."""

import math
import numbers
import reprlib
from bisect import bisect_left

import numpy as np

from numerics.bank.design.conditions import EXACT, Conditions, window_sums
from numerics.bank.design.least_norm import require_finite_dual
from numerics.bank.inputs import SamplesLike
from numerics.checks import Floats, Integers
from numerics.errors import GaborError, LimitError, NoDualError
from numerics.limits import MAX_WORK
from numerics.sampling import Samples

# Energies that differ by less than this share are equal: mirror images differ only by rounding.
_TIE = 1e-11
# Combs are solved in ever denser subsets, so that most intervals are ruled out cheaply.
_STRIDES = (1024, 128, 32, 8, 4, 2, 1)


def shortest_dual(
    g: SamplesLike, a: int, M: int, *, excess: float = 0.1, work: int = MAX_WORK
) -> Samples:
    """`fir_dual` on a shortest interval where 20·log10(‖γ‖/‖γ°‖) ≤ excess.

    Ties go to the least norm, then to the least latency.

    Parameters
    ----------
    g : real `Samples`, or a plain array that starts at index 0. It may be longer than M.
    a, M : the hop, and the number of channels.
    excess : the dB of noise gain allowed over γ°'s. `inf` gives the shortest dual of all.
    work : give up after about this many nanoseconds of arithmetic.

    Returns
    -------
    `Samples` on that interval, with a measured defect of at most 1e-12.

    Raises
    ------
    NoFrameError if there is no frame, or NoDualError with the longest interval tried.

    Examples
    --------
    >>> gamma = shortest_dual([1, 2, 2, 1], 2, 4, excess=1)
    >>> gamma.first, gamma.values.round(12).tolist()
    (1, [0.125, 0.125])
    """
    if isinstance(excess, bool) or not isinstance(excess, numbers.Real) or not excess >= 0:
        raise GaborError(
            f"excess = {reprlib.repr(excess)} is not a number of dB from 0 up. "
            "Use one such as 0.1, or inf for the shortest dual of all."
        )
    conditions = Conditions(g, a, M, work)
    require_finite_dual(
        conditions,
        f"on {conditions.shown(0, conditions.width - 1)}, or on any other finite interval",
    )
    search = _Search(conditions, float(excess))
    try:
        # The defect adds the worst comb of each condition, so it can exceed every comb's own.
        for tolerance in (EXACT, EXACT / 2, EXACT / 4, EXACT / 16):
            interval = search.shortest(tolerance)
            if interval is None:
                break
            gamma = conditions.solve(*interval)
            if conditions.defect_bound(gamma) <= EXACT:
                return conditions.restore(gamma)
        cause = "The frame is too near singular for double precision"
    except LimitError:
        cause = "Going on is past the work limit"
    quiet = f" within {float(excess):g} dB of γ° and" * (excess < math.inf)
    raise NoDualError(
        f"No dual of g{quiet} with a defect of at most {EXACT:g} was found for a = {conditions.a} "
        f"and M = {conditions.M}. {cause}. Use a smaller a{' or a larger excess' * bool(quiet)}. "
        f"The longest interval tried is {conditions.shown(*search.longest)}."
    )


class _Search:
    """A bisection on the interval's length, which solves each comb at most once.

    An interval of h·a + t samples has t combs of h + 1 samples, and then a − t combs of h. Its
    excess energy over γ° is the sum of theirs, and a longer interval never has more.
    """

    def __init__(self, conditions: Conditions, excess: float) -> None:
        self._conditions, self._tolerance = conditions, EXACT
        a, canonical = conditions.a, conditions.canonical
        squares = Samples(canonical.values**2, canonical.first)
        self._floor, self._least = squares.periodised(a), float(squares.values.sum())
        self._slack = self._least * max(10 ** (min(excess, 3000) / 10) - 1, _TIE)
        self._squares = squares
        self._strides = [stride for stride in _STRIDES if stride <= max(a // 2, 1)]
        #: By hops: the energy and error of the comb from each start, or NaN while unsolved.
        self._known: dict[int, Floats] = {}
        self.longest = (0, 0)

    def shortest(self, tolerance: float) -> tuple[int, int] | None:
        """The best interval among those whose combs each have at most this error."""
        self._tolerance, a = tolerance, self._conditions.a
        most = (len(self._squares.values) + self._conditions.width) // a + 2
        fails = bisect_left(
            range(1, most), True, key=lambda h: len(self._candidate_starts(h * a)) > 0
        )
        step = 1
        while not self._exists((hops := min(fails + step, most)) * a):
            if hops == most:
                return None
            fails, step = hops, 2 * step
        hops = bisect_left(range(hops), True, fails + 1, key=lambda h: self._exists(h * a))
        length = bisect_left(range(hops * a), True, max((hops - 1) * a + 1, a), key=self._exists)
        firsts, excesses = self._feasible(self._candidate_starts(length), length, self._strides)
        best = excesses.min()
        first = int(firsts[excesses <= best + _TIE * (self._least + best)].max())
        return first, first + length - 1

    def _candidate_starts(self, length: int) -> Integers:
        """The starts from which an interval meets g, and leaves little enough of γ° outside.

        ‖γ‖² − ‖γ°‖² = ‖γ − γ°‖² for every dual, which is at least the energy of γ° outside.
        """
        squares = self._squares.between(1 - length, self._conditions.width + length - 2)
        outside = self._least - window_sums(squares.values, length)
        return squares.first + np.flatnonzero(outside <= self._slack)

    def _exists(self, length: int) -> bool:
        firsts, excesses = self._feasible(self._candidate_starts(length), length, self._strides[:2])
        if not len(firsts):
            return False
        likeliest = firsts[[excesses.argmin()]]
        return any(
            len(self._feasible(some, length, self._strides)[0]) for some in (likeliest, firsts)
        )

    def _feasible(
        self, firsts: Integers, length: int, strides: list[int]
    ) -> tuple[Integers, Floats]:
        """Those of the intervals that may hold a good enough dual, and their excess energies.

        Each round solves the combs at one stride. The rest count as having no excess, so an
        interval that drops out early would have failed, and after stride 1 all is known.
        """
        a, excesses = self._conditions.a, np.zeros(0)
        hops, longer = divmod(length, a)
        for stride in strides:
            if not len(firsts):
                break
            excesses = self._sums(firsts, longer, hops + 1, stride)
            excesses += self._sums(firsts + longer, a - longer, hops, stride)
            if length > self.longest[1] + 1 - self.longest[0]:
                first = int(firsts[len(firsts) // 2])
                self.longest = first, first + length - 1
            good = excesses <= self._slack
            firsts, excesses = firsts[good], excesses[good]
        return firsts, excesses

    def _sums(self, firsts: Integers, count: int, hops: int, stride: int) -> Floats:
        """The excess energy of `count` neighbouring combs from each first."""
        if count == 0:
            return np.zeros(len(firsts))
        conditions = self._conditions
        origin = -(hops + 1) * conditions.a
        if hops not in self._known:
            self._known[hops] = np.full((2, conditions.width + conditions.a - origin), np.nan)
        low, high = int(firsts[0]), int(firsts[-1]) + count
        starts = np.arange(low, high)
        known = self._known[hops][:, low - origin : high - origin]
        covered = starts - firsts[np.searchsorted(firsts, starts, "right") - 1] < count
        wanted = starts[covered & np.isnan(known[0]) & (starts % conditions.a % stride == 0)]
        known[:, wanted - low] = conditions.costs(wanted, hops)
        energy, error = known
        excess = np.where(
            error > self._tolerance, math.inf, energy - self._floor[starts % conditions.a]
        )
        return window_sums(np.where(np.isnan(excess), 0, excess), count)[firsts - low]
