"""The dual on a given interval that is small and smooth, so that an edit stays in its band."""

import math
import numbers
import reprlib
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from numerics.bank.design.conditions import DAMPING, EXACT, Conditions
from numerics.bank.design.least_norm import checked_interval, least_norm_dual, no_dual_on, outward
from numerics.bank.inputs import SamplesLike, scalar
from numerics.checks import EPS, Floats
from numerics.errors import GaborError, LimitError, NoDualError
from numerics.limits import MAX_WORK
from numerics.pauses import pause
from numerics.sampling import Samples

# Past this M/knee, ‖γ‖² is lost in the rounding of the penalty.
_STIFFEST = 2**14
# On an interval of many hops, for a window of few periods M, pivoting can quadruple the time.
_MANY_HOPS, _FEW_PERIODS = 32, 4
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
    weight = _penalty_weight(scalar(knee), conditions.M)
    # The objective is quadratic, so ends below √eps change it by less than rounding.
    gamma = outward(conditions, low, high, partial(_smooth, conditions, weight), math.sqrt(EPS))
    if gamma is None:
        least = least_norm_dual(conditions, low, high)
        if least is None:
            raise no_dual_on(conditions, low, high)
        gamma = _smoothed(conditions, weight, least)
    if gamma is None:
        raise NoDualError(
            f"Rounding spoils the smooth dual of g on {conditions.shown(low, high)}, where even "
            "the dual of least norm is barely exact. Use a longer interval, or fir_dual."
        )
    return conditions.restore(gamma.between(low, high))


def _penalty_weight(knee: float, M: int) -> float:
    if isinstance(knee, bool) or not isinstance(knee, numbers.Real) or not float(knee) > 0:
        raise GaborError(
            f"knee = {reprlib.repr(knee)} is not a positive number of channels. Use one such as 5."
        )
    if _STIFFEST * float(knee) < M:
        raise LimitError(
            f"knee = {float(knee):g} with M = {M} weights smoothness by more than double "
            f"precision holds. Use knee = {1.05 * M / _STIFFEST:.2g} or more."
        )
    return (M / (2 * math.pi * float(knee))) ** 4


def _smooth(conditions: Conditions, weight: float, first: int, last: int) -> Samples | None:
    """The smooth dual, with weak conditions damped as they are for the least norm."""
    size = last + 1 - first
    _charge(conditions, size)
    system = _KKT(*conditions.sparse_system(first, last), weight)
    fills_in = size > _MANY_HOPS * conditions.a and conditions.width <= _FEW_PERIODS * conditions.M
    values = system.solve_unpivoted() if fills_in else None
    if values is not None and (gamma := _if_dual(conditions, Samples(values, first))):
        return gamma
    return _if_dual(conditions, Samples(system.solve(DAMPING), first))


def _smoothed(conditions: Conditions, weight: float, dual: Samples) -> Samples | None:
    """The smooth dual that meets the conditions as well as a given dual does.

    The error that damping leaves grows with the objective, so a large or rough dual needs less.
    """
    matrix = conditions.sparse_system(dual.first, dual.last)[0]
    for damping in (DAMPING / 30, DAMPING / 3000, DAMPING / 300_000):
        _charge(conditions, len(dual.values))
        values = _KKT(matrix, matrix @ dual.values, weight).solve(damping)
        if (gamma := _if_dual(conditions, Samples(values, dual.first))) is not None:
            return gamma
    return None


def _if_dual(conditions: Conditions, gamma: Samples) -> Samples | None:
    # Rounding in place of a zero would count towards the latency.
    sizes = np.abs(gamma.values)
    cleaned = gamma._replace(values=np.where(sizes < EPS * sizes.max(), 0, gamma.values))
    return next(
        (found for found in (cleaned, gamma) if conditions.defect_bound(found) <= EXACT), None
    )


@dataclass(frozen=True)
class _KKT:
    """The least ‖γ‖² + weight·‖Δ²γ‖² with matrix·γ = target, as one sparse linear system."""

    matrix: sparse.csc_array
    target: Floats
    weight: float

    def solve(self, damping: float) -> Floats:
        """With ‖matrix·γ − target‖²/damping² in place of the conditions, which may be dependent."""
        # A small objective makes the conditions give the first pivots.
        scale = 1e-8 / (1 + 6 * self.weight)
        slack = damping**2 / scale
        factors = splu(self._system(scale, slack), permc_spec="MMD_ATA")
        return self._refined(factors, scale, slack)[0]

    def solve_unpivoted(self) -> Floats | None:
        """A faster way if no conditions are nearly dependent; None where it does not converge.

        With a little slack the system is quasi-definite, and can be factored in any symmetric
        order. Refinement then takes the slack out.
        """
        scale = 1 / (1 + 6 * self.weight)
        factors = splu(
            self._system(scale, 1e-10),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        gamma, converged = self._refined(factors, scale, 0)
        return gamma if converged else None

    def _system(self, scale: float, slack: float) -> sparse.csc_array:
        pause()
        rows, size = self.matrix.shape
        bands = scale * (self.weight * np.array([1, -4, 6, -4, 1]) + [0, 0, 1, 0, 0])
        objective = sparse.dia_array((np.tile(bands, (size, 1)).T, range(-2, 3)), (size, size))
        blocks = [[objective, self.matrix.T], [self.matrix, -slack * sparse.eye_array(rows)]]
        return sparse.block_array(blocks, format="csc")

    def _refined(self, factors: SuperLU, scale: float, slack: float) -> tuple[Floats, bool]:
        """γ by iterative refinement, and whether that converged."""
        rows, size = self.matrix.shape
        gamma, multipliers = np.zeros(size), np.zeros(rows)
        for _ in range(_REFINEMENTS):
            pause()
            # Differences of a smooth γ keep digits that a product with the matrix would cancel.
            gradient = scale * (gamma + self.weight * np.diff(np.pad(gamma, 2), 4))
            missed = self.target - self.matrix @ gamma + slack * multipliers
            step = factors.solve(np.concatenate([-gradient - self.matrix.T @ multipliers, missed]))
            gamma, multipliers = gamma + step[:size], multipliers + step[size:]
            if np.abs(step[:size]).max() <= 1e-12 * np.abs(gamma).max():
                return gamma, True
        return gamma, False


def _charge(conditions: Conditions, size: int) -> None:
    """A fit to measured times. The factors fill in along the shorter side of hops × a."""
    a, periods = conditions.a, conditions.width // conditions.M + 1
    front = min(size // a + periods, 4 * a * periods)
    each = 4000 + 200 * periods + 100 * min(conditions.width, size) // a + 4 * front * (100 + front)
    conditions.charge(size * each, size * front, size)
