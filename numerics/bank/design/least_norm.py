"""The dual of least norm on a given interval, for any sampled window."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from numerics.bank.design.conditions import EXACT, Conditions
from numerics.bank.inputs import SamplesLike, index
from numerics.bank.polyphase import in_rows
from numerics.checks import EPS
from numerics.errors import GaborError, LimitError, NoDualError
from numerics.limits import MAX_VALUES, MAX_WORK
from numerics.sampling import Samples

# A long interval is first solved on this many hops to each side of g's centre.
_FIRST_REACH = 64


def fir_dual(g: SamplesLike, a: int, M: int, first: int, last: int) -> Samples:
    """The dual window of least norm on ℓ²(ℤ) that is zero outside first..last.

    It solves M Σ_j γ[r + aj] g[r + aj − kM] = δ_k for r = 0..a−1 and all k, with a measured
    defect of at most 1e-12.

    Parameters
    ----------
    g : real `Samples`, or a plain array that starts at index 0. It may be longer than M.
    a, M : the hop, and the number of channels.
    first, last : the ends of the interval, both included.

    Returns
    -------
    `Samples` from `first`, with values of shape (last − first + 1,).

    Raises
    ------
    NoFrameError if there is no frame. NoDualError if no dual lives on the interval; it names
    one that works, or the longest one tried.

    Examples
    --------
    >>> fir_dual([1, 2, 2, 1], 2, 4, 0, 3).values.round(12).tolist()
    [0.05, 0.1, 0.1, 0.05]
    """
    conditions, low, high = checked_interval(g, a, M, first, last)
    gamma = least_norm_dual(conditions, low, high)
    if gamma is None:
        raise no_dual_on(conditions, low, high)
    return conditions.restore(gamma.between(low, high))


def checked_interval(
    g: SamplesLike, a: int, M: int, first: int, last: int, work: int = MAX_WORK
) -> tuple[Conditions, int, int]:
    """The conditions, and the ends of the interval counted from g's first non-zero sample."""
    first, last = index("first", first), index("last", last)
    if last < first:
        raise GaborError(f"last = {last} is before first = {first}. Use last = {first} or more.")
    if last - first >= MAX_VALUES:
        raise LimitError(
            f"{first}..{last} has {last + 1 - first} samples, past the limit. "
            f"Use {MAX_VALUES} or fewer."
        )
    conditions = Conditions(g, a, M, work)
    require_finite_dual(conditions, f"on {first}..{last}, or on any longer interval")
    return conditions, first - conditions.origin, last - conditions.origin


def no_dual_on(conditions: Conditions, first: int, last: int) -> NoDualError:
    """The refusal of an interval. Raises NoFrameError if no interval can work."""
    return NoDualError(
        f"No dual of g with a defect of at most {EXACT:g} lives on "
        f"{conditions.shown(first, last)}, for a = {conditions.a} and M = {conditions.M}. "
        f"{_way_out(conditions, first, last)}"
    )


def least_norm_dual(conditions: Conditions, first: int, last: int) -> Samples | None:
    """The solution on first..last if it is a dual. Ends that are below rounding may be cut."""
    return outward(conditions, first, last, conditions.dual, 64 * EPS)


def outward(
    conditions: Conditions,
    first: int,
    last: int,
    solve: Callable[[int, int], Samples | None],
    negligible: float,
) -> Samples | None:
    """`solve` on a part of first..last that doubles until the dual's cut ends are negligible."""
    middle, reach = min(max(conditions.centre, first), last), _FIRST_REACH * conditions.a
    while True:
        low, high = max(first, middle - reach), min(last, middle + reach)
        gamma = solve(low, high)
        if (low, high) == (first, last):
            return gamma
        if (
            gamma is not None
            and _end_size(gamma, low > first, high < last, conditions) <= negligible
        ):
            return gamma
        reach *= 2


def require_finite_dual(conditions: Conditions, where: str) -> None:
    """Refuse a = M if some comb of g has two non-zero samples.

    Each comb of γ is then the reciprocal of g's as a polynomial, which has infinitely many terms.
    A window whose end is below rounding is taken as endless, and may have a finite dual.
    """
    if conditions.a < conditions.M:
        return
    M = conditions.M
    combs = np.abs(in_rows(conditions.g, M))
    significant = combs > np.sqrt(EXACT) * combs.max(axis=0)
    if ((significant.sum(axis=0) > 1) & (significant == (combs > 0)).all(axis=0)).any():
        with suppress(LimitError):
            _ = conditions.canonical
        raise NoDualError(
            f"No dual of g lives {where}: at a = M = {M}, a window with two non-zero samples a "
            "multiple of M apart has only an endless dual. Use a smaller a, or "
            "cut_canonical_dual for that dual cut below rounding."
        )


def _end_size(gamma: Samples, before: bool, after: bool, conditions: Conditions) -> float:
    """The size of gamma near the ends named, against its peak; 1 for an end inside g."""
    sizes = np.abs(gamma.values) / np.abs(gamma.values).max()
    edge = max(_FIRST_REACH * conditions.a // 4, conditions.M)
    ends = [
        (before, sizes[:edge], gamma.first <= 0),
        (after, sizes[-edge:], gamma.last >= conditions.width),
    ]
    return max(end.max() if outside else 1 for cut, end, outside in ends if cut)


def _way_out(conditions: Conditions, first: int, last: int) -> str:
    """Name an interval that works, by widening this one. Raises NoFrameError if none can."""
    tried, margin = (first, last), conditions.a
    if last < 0 or first >= conditions.width:
        first = last = conditions.centre
    with suppress(LimitError):
        canonical = conditions.canonical
        conditions.work = min(conditions.work, MAX_WORK // 5)
        while True:
            low, high = first - margin, last + margin
            if least_norm_dual(conditions, low, high) is not None:
                return f"An interval that works is {conditions.shown(low, high)}."
            tried, margin = (low, high), 2 * margin
            if low < canonical.first and high > canonical.last:
                break
    return f"Use a smaller a. The longest interval tried is {conditions.shown(*tried)}."
