"""Warnings for inputs that a filter bank allows, but that are seldom what was meant."""

import math
import warnings
from contextlib import suppress

import numpy as np

from numerics.bank.measures import defect
from numerics.checks import Array
from numerics.errors import GaborError
from numerics.frames.frame_operator import duality_defect
from numerics.limits import MAX_DEFECT
from numerics.sampling import Samples

# Sound has up to this many channels, and comes in blocks of at least twice as many samples.
_CHANNELS = 8
# A pair with a defect below this reconstructs well enough to have been meant as dual.
_NEARLY_DUAL = 0.01


class BankWarning(UserWarning):
    """The call works as documented, but its input looks like a common mistake."""


def warn_if_time_is_first(name: str, signal: Array, *, stacklevel: int) -> None:
    if signal.ndim < 2:
        return
    channels, length = signal.shape[-2:]
    if 0 < length <= _CHANNELS and channels >= 2 * _CHANNELS:
        warnings.warn(
            f"{name} has shape {signal.shape}, which is read as {channels} channels of {length} "
            f"sample(s), since time is the last axis. Sound libraries put time first: if this is "
            f"{channels} samples, pass {name}.T, and transpose the sound that comes back.",
            BankWarning,
            stacklevel=stacklevel,
        )


def warn_if_misread(g: Samples, gamma: Samples, a: int, M: int) -> None:
    """Warn of a pair that is dual only on a period, or only up to a factor."""
    # A pair that is too large to measure gets no warning.
    with suppress(GaborError), np.errstate(all="ignore"):
        if cause := _periodic(g, gamma, a, M) or _wrong_scale(g, gamma, a, M):
            warnings.warn(cause, BankWarning, stacklevel=3)


def _periodic(g: Samples, gamma: Samples, a: int, M: int) -> str | None:
    K = len(gamma.values)
    if K % math.lcm(a, M) or len(g.values) > K or abs(g.first - gamma.first) >= K:
        return None

    def defect_on(period: int) -> float:
        return duality_defect(g.periodised(period), gamma.periodised(period), a, M)

    # Nothing wraps round a period that is twice as long as both windows' span.
    span = max(g.last, gamma.last) + 1 - min(g.first, gamma.first)
    error = defect_on(K * -(-2 * span // K))
    if not (error > MAX_DEFECT and defect_on(K) < 1e-4 * error):
        return None
    return (
        f"gamma is a dual of g only for signals of period {K}, as canonical_dual gives. A "
        f"FilterBank takes finite windows, and its relative error with these reaches {error:.2g}. "
        "Use cut_canonical_dual, shortest_dual or smooth_dual, with a g that does not wrap round."
    )


def _wrong_scale(g: Samples, gamma: Samples, a: int, M: int) -> str | None:
    gain = M / a * float(g.values @ gamma.between(g.first, g.last).values)
    if not 0 < abs(gain) < math.inf or abs(gain - 1) <= 2 * _NEARLY_DUAL:
        return None
    if gain >= max(M / 8, 2):
        cause = f"Textbook pairs rely on the 1/M = 1/{M} of an inverse FFT, which is in gamma here."
    elif defect(g, Samples(gamma.values / gain, gamma.first), a, M) <= _NEARLY_DUAL:
        cause = "gamma is a dual of g only up to that factor."
    else:
        return None
    return (
        f"This pair multiplies a signal by {gain:.6g}. {cause} Divide gamma by {gain:.6g}, "
        "or pass warn=False if that is meant."
    )
