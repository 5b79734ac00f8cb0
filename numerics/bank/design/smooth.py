"""The dual on a given interval that is small and smooth, so that an edit stays in its band."""

import math
import numbers
import reprlib
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from numerics.bank.design.conditions import DAMPING, Conditions
from numerics.bank.design.least_norm import checked_interval, least_norm_dual, no_dual_on, outward
from numerics.bank.inputs import SamplesLike, scalar
from numerics.checks import EPS, Floats
from numerics.errors import GaborError, LimitError, NoDualError
from numerics.limits import MAX_WORK
from numerics.pauses import pause
from numerics.sampling import Samples

# Past this M/knee, ‖γ‖² is lost in the rounding of the penalty.
_STIFFEST = 2**14
# The size of the objective's block against the conditions', which then give the first pivots.
_OBJECTIVE_SCALE = 1e-8
_REFINEMENTS = 8


def smooth_dual(
    g: SamplesLike, a: int, M: int, first: int, last: int, *, knee: float = 5, work: int = MAX_WORK
) -> Samples:
    """The dual on first..last of least ‖γ‖² + (M/(2π·knee))⁴·‖Δ²γ‖².

    Δ² is the second difference of γ continued by zeros. The dual of least norm jumps where a
    short interval ends, which spreads an edit over distant frequencies. This one weights its
    spectrum by about 1 + (f/knee)⁴, with f in channels, for a little more noise gain.

    Parameters
    ----------
    g : real `Samples`, or a plain array that starts at index 0. It may be longer than M.
    a, M : the hop, and the number of channels.
    first, last : the ends of the interval, both included.
    knee : in channels. A smaller one is smoother, and `inf` gives the dual of least norm.
    work : give up after about this many nanoseconds of arithmetic.

    Returns
    -------
    `Samples` from `first`, of shape (last − first + 1,), with a measured defect of at most 1e-12.

    Raises
    ------
    NoFrameError or NoDualError, as `fir_dual` does.

    Examples
    --------
    >>> smooth_dual([1, 1, 1, 1], 1, 4, 0, 3, knee=0.1).values.round(3).tolist()
    [0.045, 0.08, 0.08, 0.045]
    """
    conditions, low, high = checked_interval(g, a, M, first, last, work)
    weight = _penalty_weight(knee, conditions.M)
    # The objective is quadratic, so ends below √eps change it by less than rounding.
    gamma = outward(conditions, low, high, partial(_smooth, conditions, weight), math.sqrt(EPS))
    if gamma is None:
        if least_norm_dual(conditions, low, high) is None:
            raise no_dual_on(conditions, low, high)
        raise NoDualError(
            f"Rounding spoils the smooth dual of g on {conditions.shown(low, high)}. Use a larger "
            "knee, a longer interval, or fir_dual."
        )
    return conditions.restore(gamma.between(low, high))


def _penalty_weight(knee: float, M: int) -> float:
    knee = scalar(knee)
    if isinstance(knee, bool) or not isinstance(knee, numbers.Real) or not knee > 0:
        raise GaborError(
            f"knee = {reprlib.repr(knee)} is not a positive number of channels. Use one such as 5."
        )
    if _STIFFEST * knee < M:
        raise LimitError(
            f"knee = {float(knee):g} with M = {M} weights smoothness by more than double "
            f"precision holds. Use knee = {1.05 * M / _STIFFEST:.2g} or more."
        )
    return float(M / (2 * math.pi * knee)) ** 4


def _smooth(conditions: Conditions, weight: float, first: int, last: int) -> Samples | None:
    """Solve the KKT system by sparse LU, with the conditions damped as for the least norm."""
    size = last + 1 - first
    _charge(conditions, size)
    matrix, target = conditions.sparse_system(first, last)
    scale = _OBJECTIVE_SCALE / (1 + 6 * weight)
    bands = scale * np.array([weight, -4 * weight, 1 + 6 * weight, -4 * weight, weight])
    objective = sparse.dia_array((np.tile(bands, (size, 1)).T, range(-2, 3)), (size, size))
    slack = DAMPING**2 / scale
    pause()
    factors = splu(
        sparse.block_array(
            [[objective, matrix.T], [matrix, -slack * sparse.eye_array(len(target))]], format="csc"
        ),
        permc_spec="MMD_ATA",
    )

    def residual(gamma: Floats, multipliers: Floats) -> Floats:
        # Differences of a smooth γ keep digits that the product with `objective` would cancel.
        gradient = scale * (gamma + weight * np.diff(np.pad(gamma, 2), 4))
        missed = target - matrix @ gamma + slack * multipliers
        return np.concatenate([-gradient - matrix.T @ multipliers, missed])

    solution = np.zeros(size + len(target))
    for _ in range(_REFINEMENTS):
        pause()
        step = factors.solve(residual(solution[:size], solution[size:]))
        solution += step
        if np.abs(step[:size]).max() <= 1e-12 * np.abs(solution[:size]).max():
            break
    gamma = solution[:size]
    # Rounding in place of a zero would count towards the latency.
    gamma[np.abs(gamma) < EPS * np.abs(gamma).max()] = 0
    return conditions.if_dual(Samples(gamma, first))


def _charge(conditions: Conditions, size: int) -> None:
    """A fit to measured times. The factors fill in along the shorter side of hops × a."""
    a, periods = conditions.a, conditions.width // conditions.M + 1
    front = min(size // a + periods, 4 * a * periods)
    each = 4000 + 200 * periods + 100 * min(conditions.width, size) // a + 4 * front * (100 + front)
    conditions.charge(size * each, size * front, size)
