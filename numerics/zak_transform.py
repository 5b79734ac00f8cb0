"""The Zak transform, its zeros, and what they mean at the critical density αβ = 1."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from numerics.checks import Complexes, Real, finite_array, positive_fraction
from numerics.errors import GaborError, LimitError
from numerics.frames import frame_bounds
from numerics.lattice import Grid
from numerics.limits import MAX_VALUES
from numerics.sampling import discretize
from numerics.windows import TotallyPositive, Window


class CriticalVerdict(NamedTuple):
    """Whether the discrete system with a = M is a basis, and the rule that explains it."""

    is_basis: bool
    rule: str


def zak(window: Window, alpha: Real, x: ArrayLike, omega: ArrayLike) -> Complexes:
    """Z_α g(x, ω) = Σ_j g(x + αj) e^(−2πijαω), of shape (len(x), len(omega))."""
    period = float(positive_fraction("alpha", alpha))
    turns, inside = np.divmod(finite_array("x", x, ndim=1, real=True), period)
    angles = 2 * np.pi * period * finite_array("omega", omega, ndim=1, real=True)
    if len(inside) * len(angles) > MAX_VALUES:
        raise LimitError(
            f"{len(inside)} values of x by {len(angles)} of omega are past the limit. "
            f"Use at most {MAX_VALUES} pairs."
        )
    return window.zak_cell(inside, angles, period) * np.exp(1j * np.outer(turns, angles))


def zak_zeros(window: Window, alpha: Real) -> list[float]:
    """The x in [0, α) at which Z_α g(x, 1/(2α)) changes sign through a zero.

    On that line the transform is real and flips its sign over one period, so every continuous
    window has such a zero. None is returned where the whole line is zero to rounding.
    """
    period = float(positive_fraction("alpha", alpha))

    def on_line(x: float) -> float:
        return float(zak(window, alpha, [x], [0.5 / period])[0, 0].real)

    # The offset keeps the common zeros, at 0 and α/2, between the points of the scan.
    x = period * (np.arange(129) - 0.37) / 128
    middle, line = zak(window, alpha, x, [0, 0.5 / period]).real.T
    size = np.abs(line).max()
    if size < 1e-13 * middle.max():
        return []
    crossings = np.flatnonzero(np.sign(line[:-1]) * np.sign(line[1:]) < 0)
    roots = [brentq(on_line, x[i], x[i + 1], xtol=1e-14 * period) for i in crossings]
    # A jump changes the sign too, but is not small on either side.
    nudge = 1e-9 * period
    return sorted(
        round(root / period, 12) % 1 * period
        for root in roots
        if max(abs(on_line(root - nudge)), abs(on_line(root + nudge))) < 1e-2 * size
    )


def critical_verdict(window: Window, grid: Grid) -> CriticalVerdict:
    """At a = M the system is a basis exactly if the samples miss the Zak transform's zeros."""
    if grid.a != grid.M:
        raise GaborError(f"a = {grid.a} and M = {grid.M} are not critical. Use a = M.")
    is_basis = frame_bounds(discretize(window, grid), grid.a, grid.M).A > 0
    columns = grid.K // grid.M
    covered = isinstance(window, TotallyPositive) and len(window.weights) > 1
    even = covered and sorted(window.weights) == sorted(-weight for weight in window.weights)
    if covered and columns % 2:
        rule = f"K/M = {columns} is odd, so the sampled frequencies miss the Zak transform's zero."
    elif even and grid.M % 2:
        rule = f"g is even and M = {grid.M} is odd, so the sampled times miss the zero at α/2."
    elif even:
        rule = f"g is even, and M = {grid.M} and K/M = {columns} are both even, so a sample "
        return CriticalVerdict(is_basis, rule + "falls on the Zak transform's zero.")
    else:
        outcome = "has no zero" if is_basis else "has a zero"
        rule = f"No parity rule covers this window with M = {grid.M} and K/M = {columns}. "
        return CriticalVerdict(is_basis, rule + f"Computed, its discrete Zak transform {outcome}.")
    if not is_basis:
        rule += " That proves a basis, but its lower bound is below rounding here."
    return CriticalVerdict(is_basis, rule)
