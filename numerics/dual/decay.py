"""How fast γ_L approaches the canonical dual γ°."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import EPS, Floats, finite_array, finite_vector, whole_number
from numerics.dual.combs import CombSet
from numerics.dual.compact import CompactDual, compact_dual
from numerics.dual.ladder import Ladder, all_singular, largest_L
from numerics.errors import GaborError, LimitError, NoDualError
from numerics.frames.canonical import canonical_dual
from numerics.frames.frame_operator import FrameBounds, frame_bounds, relative_floor
from numerics.lattice import Grid
from numerics.limits import MAX_L, MAX_WORK
from numerics.sampling import discretize
from numerics.windows import Window

# A distance up to this multiple of the rounding floor is taken for rounding.
_NOISE = 30
# The search gives up after this many L whose rounding error could exceed the tolerance.
_MOST_DOUBTS = 8


class DecayFit(NamedTuple):
    """error ≈ scale · exp(−rate · L), fitted on `Ls`."""

    rate: float
    scale: float
    Ls: range

    def has_settled(self, predicted: float) -> bool:
        """Whether the fit is within 5% of the `predicted_rate` for the same curve."""
        return 0.95 * predicted <= self.rate <= 1.05 * predicted


def dual_decay(
    window: Window,
    grid: Grid,
    max_L: int,
    *,
    section: str = "paper",
    canonical: ArrayLike | None = None,
) -> Floats:
    """The error curve ‖P_K S(γ_L − γ°)‖₂ for L = 0..max_L.

    Parameters
    ----------
    window, grid : Window, Grid
    max_L : int
    section : "paper" or "ltfat"
        As in `compact_dual`.
    canonical : array of shape (K,), optional
        γ°, if it is at hand.

    Returns
    -------
    array of shape (max_L + 1,)
        `inf` at an L whose section is singular; if all are, NoDualError is raised. A γ_L that is
        too large to reconstruct in double precision still has its distance listed, and a
        distance near 1/eps may also stand for a γ_L that does not exist.

    Examples
    --------
    >>> from numerics import TotallyPositive
    >>> errors = dual_decay(TotallyPositive([-1, 1, 1 / 3, 1 / 5]), Grid(2 / 3, 20, 30, 900), 20)
    >>> print(*(f"{error:.0e}" for error in errors[::10]))
    7e-01 5e-05 4e-09
    """
    if canonical is not None:
        canonical = finite_vector("canonical", canonical, real=True)
        if len(canonical) != grid.K:
            raise GaborError(
                f"canonical has {len(canonical)} samples and the grid has K = {grid.K}. "
                "Use this grid's γ°, or leave the argument out."
            )
    errors = _curve(window, grid, max_L, section, canonical)
    if np.isinf(errors).all():
        raise all_singular(grid.lattice, max_L)
    return errors


def smallest_L(
    window: Window, grid: Grid, tolerance: float, *, section: str = "paper", max_L: int = 500
) -> int:
    """The smallest L whose γ_L is a dual with ‖P_K S(γ_L − γ°)‖₂ ≤ tolerance.

    Parameters
    ----------
    window, grid : Window, Grid
    tolerance : positive float
    section : "paper" or "ltfat"
        As in `compact_dual`.
    max_L : int
        Where the search gives up. It passes over any L whose section is singular, and over one
        whose lost digits could hide a larger distance if a slightly larger L leaves no doubt.

    Examples
    --------
    >>> from numerics import TotallyPositive
    >>> smallest_L(TotallyPositive([-1, 1, 1 / 3, 1 / 5]), Grid(2 / 3, 20, 30, 900), 1e-6)
    15
    """
    max_L = whole_number("max_L", max_L, 0, MAX_L)
    if not isinstance(tolerance, int | float) or not 0 < tolerance < math.inf:
        raise GaborError(f"tolerance = {tolerance!r} is not a positive number. Use 1e-8, say.")
    max_L = min(max_L, _longest_curve(compact_dual(window, grid.lattice, 0, section), grid))
    g = discretize(window, grid)
    canonical = canonical_dual(g, grid.a, grid.M)
    floor = rounding_floor(canonical, frame_bounds(g, grid.a, grid.M))
    searched, limit, doubtful = 0, min(32, max_L), []
    while True:
        errors = _curve(window, grid, limit, section, canonical)
        for L in range(searched, limit + 1):
            if errors[L] > tolerance or (doubt := _rounding_of(window, grid, L, section)) is None:
                continue
            if doubt <= max(tolerance - errors[L], _NOISE * floor):
                return L
            doubtful.append(L)
            if len(doubtful) == _MOST_DOUBTS:
                return doubtful[0]
        at_floor = errors[-8:].max() <= floor
        if doubtful and (at_floor or limit == max_L):
            return doubtful[0]
        if limit == max_L and np.isinf(errors).all():
            raise all_singular(grid.lattice, max_L)
        if at_floor or limit == max_L:
            cause = "rounding stops the error" if at_floor else f"up to L = {max_L} the error stays"
            raise GaborError(
                f"No L meets tolerance = {tolerance:g}: {cause} at {errors.min():.1e}. "
                f"Use tolerance = {2 * errors.min():.0e} or more."
            )
        searched, limit = limit + 1, min(4 * limit, max_L)


def rounding_floor(canonical: ArrayLike, bounds: FrameBounds) -> float:
    """‖γ°‖₂ · `relative_floor`: about the distance below which two duals cannot be told apart.

    Parameters
    ----------
    canonical : array of shape (K,)
        γ°.
    bounds : FrameBounds
        Those of the window.

    Examples
    --------
    >>> print(f"{rounding_floor([3.0, 4.0], FrameBounds(1, 36)):.1e}")
    1.1e-14
    """
    norm = float(np.linalg.norm(finite_array("canonical", canonical, ndim=None)))
    return relative_floor(bounds) * norm


def decay_rate(errors: ArrayLike, floor: float) -> DecayFit | None:
    """Fit ln error = ln scale − ρL to the last three quarters of the curve above rounding.

    Parameters
    ----------
    errors : array of shape (max_L + 1,)
        An error curve. Its `inf` entries are passed over.
    floor : float
        The `rounding_floor`.

    Returns
    -------
    DecayFit or None
        None if the curve does not fall, or is at rounding too soon; see `equal_from`.

    Examples
    --------
    >>> round(decay_rate(np.exp(-0.5 * np.arange(100)), 1e-15).rate, 6)
    0.5
    """
    values = _checked_curve(errors)
    settled = np.flatnonzero(values <= _NOISE * floor)
    stop = int(settled[0]) if settled.size else len(values)
    Ls = np.flatnonzero(np.isfinite(values[:stop]))
    Ls = Ls[len(Ls) // 4 :]
    if len(Ls) < 2:
        return None
    logs, offsets = np.log(values[Ls]), Ls - Ls.mean()
    slope = offsets @ (logs - logs[0]) / (offsets @ offsets)
    intercept = logs.mean() - slope * Ls.mean()
    # A level curve has a slope of rounding, with either sign.
    if slope > -1e-12:
        return None
    return DecayFit(float(-slope), math.exp(min(intercept, 700)), range(Ls[0], Ls[-1] + 1))


def equal_from(errors: ArrayLike, floor: float) -> int | None:
    """The L from which γ_L equals γ° to rounding, or None if the curve ends above that.

    They are exactly equal in the end where `predicted_rate` is `inf`.

    Parameters
    ----------
    errors : array of shape (max_L + 1,)
        An error curve.
    floor : float
        The `rounding_floor`. Up to 30 times this counts as rounding.

    Examples
    --------
    >>> equal_from([0.3, math.inf, 0.1, 2e-16, 3e-16], 1e-15)
    3
    """
    values = _checked_curve(errors)
    first = int(np.flatnonzero(values > _NOISE * floor).max(initial=-1)) + 1
    return first if first < len(values) else None


def _checked_curve(errors: ArrayLike) -> Floats:
    return finite_array("errors", errors, ndim=1, real=True, allow_inf=True)


def _curve(
    window: Window, grid: Grid, max_L: int, section: str, canonical: Floats | None
) -> Floats:
    lowest = compact_dual(window, grid.lattice, 0, section)
    given = f"{grid.lattice} with a = {grid.a} and K = {grid.K}"
    max_L = whole_number("max_L", max_L, 0, _longest_curve(lowest, grid), given=given)
    ladder = Ladder(lowest, CombSet.regular(grid.a), grid.M)
    root_step = math.sqrt(grid.step)
    if canonical is None:
        canonical = canonical_dual(discretize(window, grid), grid.a, grid.M)
    errors = []
    for Ls in ladder.batches(max_L, grid.K):
        duals, singular = ladder.duals(Ls)
        distances = np.linalg.norm(duals.periodised(grid.K) - canonical / root_step, axis=1)
        errors.append(np.where(singular, np.inf, distances))
    return root_step * np.concatenate(errors)


def _longest_curve(lowest: CompactDual, grid: Grid) -> int:
    return min(largest_L(lowest, grid.a), MAX_WORK // (5 * grid.K))


def _rounding_of(window: Window, grid: Grid, L: int, section: str) -> float | None:
    """About how far the computed γ_L lies from the exact one, or None if it is no dual."""
    try:
        dual = compact_dual(window, grid.lattice, L, section)
        error = EPS * float(np.linalg.norm(discretize(dual, grid)))
        with suppress(LimitError):  # The estimate can be more work than γ_L itself.
            error *= dual.condition_on(grid)
    except NoDualError:
        return None
    return error
