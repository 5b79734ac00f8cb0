"""How fast γ_L approaches the canonical dual γ°."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import EPS, Floats, finite_array, whole_number
from numerics.dual.combs import Combs
from numerics.dual.compact import CompactDual, compact_dual
from numerics.dual.ladder import Ladder, highest_rung
from numerics.errors import GaborError, NoDualError
from numerics.frames import FrameBounds, canonical_dual, frame_bounds
from numerics.lattice import Grid
from numerics.limits import MAX_L, MAX_WORK
from numerics.sampling import discretize
from numerics.windows import Window


class DecayFit(NamedTuple):
    """error ≈ scale · exp(−rate · L), fitted on `Ls`."""

    rate: float
    scale: float
    Ls: range


def dual_decay(window: Window, grid: Grid, max_L: int, *, section: str = "paper") -> Floats:
    """‖P_K S(γ_L − γ°)‖₂ for L = 0..max_L.

    A γ_L that is too large to reconstruct in double precision still has its distance listed.
    A distance near 1/eps may also stand for a γ_L that does not exist.
    """
    lowest = compact_dual(window, grid.lattice, 0, section)
    given = f"{grid.lattice} with a = {grid.a} and K = {grid.K}"
    max_L = whole_number("max_L", max_L, 0, _longest_curve(lowest, grid), given=given)
    ladder = Ladder(lowest, Combs.regular(grid.a), grid.M)
    root_step = math.sqrt(grid.step)
    canonical = canonical_dual(discretize(window, grid), grid.a, grid.M) / root_step
    errors = [
        np.linalg.norm(ladder.duals(Ls).periodised(grid.K) - canonical, axis=1)
        for Ls in ladder.batches(max_L, grid.K)
    ]
    return root_step * np.concatenate(errors)


def smallest_L(
    window: Window, grid: Grid, tolerance: float, *, section: str = "paper", max_L: int = 500
) -> int:
    """The smallest L whose γ_L is a dual with ‖P_K S(γ_L − γ°)‖₂ ≤ tolerance."""
    max_L = whole_number("max_L", max_L, 0, MAX_L)
    if not isinstance(tolerance, int | float) or not 0 < tolerance < math.inf:
        raise GaborError(f"tolerance = {tolerance!r} is not a positive number. Use 1e-8, say.")
    max_L = min(max_L, _longest_curve(compact_dual(window, grid.lattice, 0, section), grid))
    g = discretize(window, grid)
    floor = rounding_floor(canonical_dual(g, grid.a, grid.M), frame_bounds(g, grid.a, grid.M))
    searched, limit = 0, min(32, max_L)
    while True:
        errors = dual_decay(window, grid, limit, section=section)
        for L in range(searched, limit + 1):
            if errors[L] <= tolerance and _is_dual(window, grid, L, section):
                return L
        at_floor = errors[-8:].max() <= floor
        if at_floor or limit == max_L:
            cause = "rounding stops the error" if at_floor else f"up to L = {max_L} the error stays"
            raise GaborError(
                f"No L meets tolerance = {tolerance:g}: {cause} at {errors.min():.1e}. "
                f"Use tolerance = {2 * errors.min():.0e} or more."
            )
        searched, limit = limit + 1, min(4 * limit, max_L)


def rounding_floor(canonical: ArrayLike, bounds: FrameBounds) -> float:
    """About the distance below which two computed duals cannot be told apart."""
    norm = float(np.linalg.norm(finite_array("canonical", canonical, ndim=None)))
    return EPS * (4 + math.sqrt(bounds.condition)) * norm


def decay_rate(errors: ArrayLike, floor: float) -> DecayFit | None:
    """Fit the rate ρ to the later part of the curve above the floor; None if it does not fall."""
    values = finite_array("errors", errors, ndim=1, real=True)
    settled = np.flatnonzero(values <= 30 * floor)
    stop = int(settled[0]) if settled.size else len(values)
    Ls = range(stop // 4, stop)
    if len(Ls) < 2:
        return None
    slope, intercept = np.polyfit(Ls, np.log(values[Ls.start : stop]), 1)
    return DecayFit(float(-slope), math.exp(min(intercept, 700)), Ls) if slope < 0 else None


def _longest_curve(lowest: CompactDual, grid: Grid) -> int:
    return min(highest_rung(lowest, grid.a), MAX_WORK // (5 * grid.K))


def _is_dual(window: Window, grid: Grid, L: int, section: str) -> bool:
    try:
        discretize(compact_dual(window, grid.lattice, L, section), grid)
    except NoDualError:
        return False
    return True
