"""The cap on the work of one request, far below the library's, since a server is shared.

Work is estimated before anything is allocated, in the library's units of about a nanosecond.
"""

from collections.abc import Callable

import numerics
from explorer.results.cache import attempt, stage
from numerics import GaborError, Grid, Lattice, LimitError, Window
from numerics.checks import largest_fitting
from numerics.dual.ladder import ladder_work
from numerics.frames.blocks import Blocks

#: For the bounds, both duals and the defect together.
SYSTEM_WORK = 6 * 10**9
#: For each further plot that is costly in itself.
PLOT_WORK = 15 * 10**8
MOST_COEFFICIENTS = 2**24

#: γ_L before anything is solved, which tells what solving would cost.
planned_dual = stage()(numerics.compact_dual)


@stage()
def check_system(window: Window, grid: Grid, L: int, rule: str) -> None:
    """Refuse a design that is too much work, and name a K or an L that is not."""
    if system_fits(window, grid, L, rule):
        return
    advice = "a simpler αβ such as 2/3, or a shorter window"
    if system_fits(window, grid, 0, rule):
        most = largest_fitting(L, lambda smaller: system_fits(window, grid, smaller, rule))
        advice = f"L = {most} or less"
    elif K := smaller_K(grid, lambda smaller: system_fits(window, smaller, L, rule)):
        advice = f"K = {K}"
    raise LimitError(
        f"L = {L} with a = {grid.a}, M = {grid.M} and K = {grid.K} is, for this window, "
        f"more work than one request may take. Use {advice}."
    )


def smaller_K(grid: Grid, fits: Callable[[Grid], bool]) -> int | None:
    """Find the largest power of 2 under the grid's K whose own grid fits, if there is one."""
    for K in (2**power for power in reversed(range(6, grid.K.bit_length() - 1))):
        smaller = attempt(Grid.faithful, grid.alpha, grid.lattice.beta, K)
        if isinstance(smaller, Grid) and fits(smaller):
            return K
    return None


def affordable_L(window: Window, grid: Grid, rule: str, wanted: int) -> int:
    """How far the error curve can go, up to `wanted`; −1 if not even L = 0 fits."""
    lowest = planned_dual(window, grid.lattice, 0, rule)
    return largest_fitting(
        wanted, lambda L: ladder_work(lowest, grid.a, L) + 4 * grid.K * L <= PLOT_WORK
    )


def affordable_reach(window: Window, lattice: Lattice, rule: str) -> int:
    """The largest L that may stand in for γ° in the error curve on ℝ."""
    lowest = planned_dual(window, lattice, 0, rule)
    combs = 2 * max(lattice.density.numerator, 32)
    return largest_fitting(1000, lambda L: ladder_work(lowest, combs, L) <= PLOT_WORK)


def affordable_defects(grid: Grid) -> int:
    """How many duality defects one plot may measure."""
    return PLOT_WORK // _blocks(grid).work


def affordable_steps(grid: Grid) -> int:
    """How many steps each of the five iterative methods may take."""
    return SYSTEM_WORK // (5 * (_blocks(grid).work * grid.M // grid.a + 300_000))


def longest_period(grid: Grid) -> int:
    return min(PLOT_WORK * grid.K // _blocks(grid).work, 2**21)


def transform_fits(grid: Grid) -> bool:
    count = grid.K // grid.a * grid.M
    return count <= MOST_COEFFICIENTS and count * _blocks(grid).p <= SYSTEM_WORK


def _blocks(grid: Grid) -> Blocks:
    return Blocks(grid.a, grid.M, grid.K, real=True)


def system_fits(window: Window, grid: Grid, L: int, rule: str, *, times: int = 1) -> bool:
    dual = attempt(planned_dual, window, grid.lattice, L, rule)
    if isinstance(dual, LimitError):
        return False
    solving = 0 if isinstance(dual, GaborError) else grid.a * dual.work_per_comb
    fits_memory = isinstance(dual, GaborError) or grid.a * dual.rows <= MOST_COEFFICIENTS // 2
    return fits_memory and times * (3 * _blocks(grid).work + solving) <= SYSTEM_WORK
