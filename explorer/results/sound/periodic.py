"""γ° on ℂ^K, which plays an excerpt where no dual on ℓ²(ℤ) is within reach."""

import math

import numpy as np

import numerics
from explorer.results import budget
from numerics import GaborError, LimitError, Samples
from numerics.checks import Complexes, Floats
from numerics.frames.blocks import Blocks
from numerics.limits import MAX_DEFECT, MAX_K


def periodic_dual(g: Samples, a: int, M: int, period: int) -> Floats:
    """For K = `period`, a multiple of lcm(a, M), or else for the next such multiple.

    At a = M, the parity of K/a decides whether the grid meets a zero of the Zak transform.
    """
    try:
        return _on_period(g, a, M, period)
    except GaborError:
        return _on_period(g, a, M, period + math.lcm(a, M))


def _on_period(g: Samples, a: int, M: int, K: int) -> Floats:
    if K > MAX_K or 3 * Blocks(a, M, K, real=True).work > budget.SYSTEM_WORK:
        raise LimitError(f"γ° on a period of {K} samples is more work than one request may take.")
    window = g.periodised(K)
    gamma = numerics.canonical_dual(window, a, M)
    if not numerics.duality_defect(window, gamma, a, M) <= MAX_DEFECT:
        raise numerics.NoFrameError(f"On a period of {K} samples, rounding spoils γ°.")
    return gamma


def synthesise_periodic(
    c: Complexes, first_frame: int, gamma: Floats, a: int, M: int, length: int
) -> Floats:
    """Frames a period apart add up to the coefficients of the periodised sound."""
    folded = np.ascontiguousarray(Samples(c, first_frame).periodised(len(gamma) // a))
    return numerics.idgt_real(folded, gamma, a, M, length)
