"""The dual of least norm for a given latency, and its noise gain as a function of that latency."""

from bisect import bisect_left
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from numerics.bank.design.conditions import EXACT, Conditions, window_sums
from numerics.bank.design.least_norm import least_norm_dual
from numerics.bank.inputs import SamplesLike, index, nonzero_part
from numerics.checks import Floats, Integers
from numerics.errors import LimitError, NoDualError
from numerics.limits import MAX_WORK
from numerics.sampling import Samples

# The curve ends this many dB above γ°: a noisier dual is of no use, and rounding spoils it.
_MOST_EXCESS = 40
# A relative change of energy that is ignored: 0.002 dB.
_NEGLIGIBLE = 5e-4
# The combs on which an interval is tried, and the most times that its far end is moved.
_PROBES = 4
_ROUNDS = 4


class LatencyCurve(NamedTuple):
    """The least noise gain, in dB, at each latency in samples."""

    latency: Integers
    noise_gain: Floats


def latency_curve(g: SamplesLike, a: int, M: int, *, work: int = MAX_WORK) -> LatencyCurve:
    """The noise gain of `latency_dual` at every latency where there is a choice to make.

    The curve runs from the least latency whose dual is within 40 dB of γ°, to where it meets γ°.
    Rounding can end it some dB sooner.

    Parameters
    ----------
    g : real `Samples`, or a plain array that starts at index 0.
    a, M : the hop, and the number of channels.
    work : give up after about this many nanoseconds of arithmetic.

    Returns
    -------
    `latency`, rising in steps of one sample, and `noise_gain` in dB, both of shape (points,).

    Examples
    --------
    >>> latency, noise_gain = latency_curve([1, 2, 2, 1], 2, 4)
    >>> latency.tolist(), abs(noise_gain).round(2).tolist()
    ([1, 2, 3], [4.95, 0.51, 0.0])
    """
    curve = _curve(Conditions(g, a, M, work))[0]
    return curve._replace(noise_gain=np.minimum.accumulate(curve.noise_gain))


def latency_dual(g: SamplesLike, a: int, M: int, latency: int, *, work: int = MAX_WORK) -> Samples:
    """The dual of least norm whose filter bank has at most this latency.

    It starts at g's last non-zero index minus `latency`, or later. A long future costs no
    latency. On either side, it stops where going on would save less than about 0.02 dB.

    Parameters
    ----------
    g : real `Samples`, or a plain array that starts at index 0.
    a, M, latency : the hop, the number of channels, and the delay allowed, in samples.
    work : give up after about this many nanoseconds of arithmetic.

    Returns
    -------
    `Samples` with a measured defect of at most 1e-12.

    Raises
    ------
    NoFrameError if there is no frame, or NoDualError with a latency that works.

    Examples
    --------
    >>> gamma = latency_dual([1, 2, 2, 1], 2, 4, latency=1)
    >>> gamma.first, gamma.values.round(12).tolist()
    (2, [0.125, 0.25])
    """
    latency = index("latency", latency)
    conditions = Conditions(g, a, M, work)
    curve, (earliest, last) = _curve(conditions)
    first = max(conditions.width - 1 - latency, earliest)
    # With nearly dependent conditions, as for a Gaussian, a later start can give a smaller norm.
    allowed = curve.noise_gain[curve.latency <= latency]
    if len(allowed) and allowed[-1] - allowed.min() > 10 * np.log10(1 + _NEGLIGIBLE):
        first = conditions.width - 1 - int(curve.latency[allowed.argmin()])
    gamma = least_norm_dual(conditions, first, last) if first <= last else None
    if gamma is None and latency >= 0:
        # A dual that is too noisy for the curve may need more future than any on it.
        more = _hops_to_add(conditions, (last + 1 - earliest) // conditions.a)
        with suppress(LimitError):
            gamma = least_norm_dual(conditions, first, max(first, last) + more * conditions.a)
    if gamma is None:
        raise NoDualError(
            f"No dual of g with a defect of at most {EXACT:g} was found for a latency of "
            f"{latency} samples. Use a latency of {curve.latency[0]} or more."
        )
    return conditions.restore(nonzero_part("gamma", gamma))


def _curve(conditions: Conditions) -> tuple[LatencyCurve, tuple[int, int]]:
    """The curve, and an interval that is long enough for every comb and every point of it."""
    a, canonical = conditions.a, conditions.canonical
    least = float(canonical.values @ canonical.values)
    first, last = _search_interval(conditions)
    loudest, rounds = least * 10 ** (_MOST_EXCESS / 10), _ROUNDS
    while True:
        hops = (last + 1 - first) // a
        by_comb = _energies(conditions, first + np.arange(a), hops)
        energy = window_sums(by_comb.T.ravel(), a)
        if energy[0] <= least * (1 + 4 * _NEGLIGIBLE):
            energy = energy[np.logical_and.accumulate(energy <= loudest)]
            if not rounds or not (more := _missing_future(conditions, first, by_comb, energy)):
                break
            last, rounds = last + more * a, rounds - 1
            continue
        if first < canonical.first and last > canonical.last:
            raise NoDualError(
                f"At a = {a} and M = {conditions.M}, rounding spoils the finite duals of g, up to "
                f"those on {conditions.shown(first, last)}. Use a smaller hop."
            )
        first, last = first - (hops // 8 + 1) * a, last + (hops // 8 + 1) * a
    start = int(np.sum(energy <= energy[0] + least * _NEGLIGIBLE / 10)) - 1
    latency = conditions.width - 1 - first - np.arange(start, len(energy))
    return LatencyCurve(latency[::-1], 10 * np.log10(energy[start:][::-1])), (first, last)


def _missing_future(conditions: Conditions, first: int, by_comb: Floats, curve: Floats) -> int:
    """The hops to add at the far end, if a much longer future lengthens or lowers the curve.

    It tries the comb at which the curve ends, the one of most energy there, and a few others.
    """
    a, hops = by_comb.shape
    # The curve's last point sums the a starts before `end`, and the start at `end` stops it.
    end = len(curve) - 1 + a
    loudest = end - a + int(by_comb.T.ravel()[end - a : end].argmax())
    combs = np.unique([end % a, loudest % a, *_spread(a, 2 * _PROBES)])
    starts = combs[:, None] + a * np.arange(end // a + 1)

    def energies(more: int) -> Floats:
        found = _energies(conditions, first + combs, hops + more) if more else by_comb[combs]
        return np.pad(found, ((0, 0), (0, 1)), constant_values=np.inf)[:, : starts.shape[1]]

    most = _hops_to_add(conditions, hops)
    best = energies(most)
    counts = (starts <= end) & (best <= curve[0] * 10 ** (_MOST_EXCESS / 10))

    def suffices(more: int) -> bool:
        return not (energies(more) > best * (1 + 10 * _NEGLIGIBLE))[counts].any()

    if suffices(0):
        return 0
    return bisect_left(range(most), True, 1, key=suffices) + _cycle(conditions) - 1


def _cycle(conditions: Conditions) -> int:
    """The hops that give a comb one more free sample. Its energy can stay level for that long."""
    spare = conditions.M - conditions.a
    return -(-conditions.M // spare) if spare else 1


def _hops_to_add(conditions: Conditions, hops: int) -> int:
    """Enough to give a late comb more samples than conditions, if a dual of `hops` exists."""
    cycle = _cycle(conditions)
    return min(hops, cycle * (conditions.width // conditions.M + 1)) + min(cycle, hops)


def _spread(a: int, count: int) -> Integers:
    """Up to `count` combs, evenly spaced."""
    return np.unique((2 * np.arange(count) + 1) * a // (2 * count))


def _energies(conditions: Conditions, starts: Integers, hops: int) -> Floats:
    """Each comb's energy with its first i samples left out, in column i; inf where no dual is."""
    energy, error = conditions.costs_by_start(starts, hops)
    # A margin, so that the dual itself passes at every point of the curve.
    return np.where(error <= EXACT / 4, energy, np.inf)


def _search_interval(conditions: Conditions) -> tuple[int, int]:
    """An interval of whole hops past which a few sample combs gain nothing."""
    a, canonical = conditions.a, conditions.canonical
    squares = Samples(canonical.values**2, canonical.first)
    shares = np.cumsum(squares.values) / squares.values.sum()
    bulk = canonical.first + np.searchsorted(shares, [_NEGLIGIBLE / 10, 1 - _NEGLIGIBLE / 100])
    centre = conditions.centre
    past, future = max(int(centre - bulk[0]) // a, 0) + 1, max(int(bulk[1] - centre) // a, 0) + 1
    combs = _spread(a, _PROBES)
    floor = squares.periodised(a)[(centre + combs) % a, None]
    most = (len(canonical.values) + conditions.width) // a

    def probed(past: int, future: int) -> Floats:
        return _energies(conditions, centre - past * a + combs, past + future)

    energy = probed(past, future)
    while not np.isfinite(energy[:, 0]).all() and past + future < 2 * most:
        past, future = past + past // 4 + 1, future + future // 4 + 1
        energy = probed(past, future)
    # A few rounds only: with a Gaussian, every longer future lowers the energy a little.
    for _ in range(_ROUNDS):
        better = probed(past, _longer(future))
        on_curve = better <= floor * 10 ** (_MOST_EXCESS / 10)
        padded = np.pad(energy, ((0, 0), (0, _longer(future) - future)), constant_values=np.inf)
        if not (padded > better * (1 + 3 * _NEGLIGIBLE))[on_curve].any():
            break
        future, energy = _longer(future), better
    while energy[:, 0].sum() > floor.sum() * (1 + _NEGLIGIBLE) and past < most:
        past = _longer(past)
        energy = probed(past, future)
    return centre - past * a, centre + future * a - 1


def _longer(hops: int) -> int:
    return hops + hops // 2 + 2
