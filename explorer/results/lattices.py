"""The grid that stands for a design's lattice, and what to say where the two disagree."""

from collections.abc import Callable
from fractions import Fraction

import numerics
from explorer.results import budget
from explorer.results.cache import stage
from explorer.results.scene import Note
from explorer.state.entry import format_number
from explorer.state.families import FAMILIES
from explorer.state.own_window import FILE
from explorer.state.settings import PAGE_MAX_K, Design
from numerics import Grid, Lattice, Window


def window_of(design: Design) -> Window:
    """One object for all lattices, so that what a window works out about itself is kept."""
    if design.family == FILE:
        return design.window()
    return _window(FAMILIES[design.family].build, design.weights)


@stage()
def _window(build: Callable[..., Window], weights: tuple[Fraction, ...]) -> Window:
    return build(weights)


def grid_for(design: Design) -> Grid:
    """K gives way to keep β within 1%, as far as the cap on work allows. L never moves it."""
    return _grid(window_of(design), design.alpha, design.beta, design.K)


@stage()
def _grid(window: Window, alpha: Fraction, beta: Fraction, K: int) -> Grid:
    def allowed(grid: Grid) -> bool:
        fits = grid.K <= PAGE_MAX_K and budget.transform_fits(grid)
        return fits and budget.system_fits(window, grid, 0, "paper")

    return Grid.faithful(alpha, beta, K, allowed=allowed)


def mismatch(window: Window, asked: Lattice, used: Lattice, *, has_dual: bool) -> str:
    """What to say first if the grid has moved β off a failure or onto one; else nothing."""
    if used == asked:
        return ""
    verdict, beta = window.verdict(asked), format_number(asked.beta)
    moved = f"the grid's β = {distinct(used.beta, asked.beta)}"
    if verdict.is_frame is False:
        return (
            f"The lattice asked for, α = {format_number(asked.alpha)} and β = {beta}, is no frame. "
            f"{verdict.reason} All that follows is for {moved} instead."
        )
    is_frame = window.verdict(used).is_frame
    if used.density < 1 and (has_dual if is_frame is None else is_frame):
        return ""
    request = f"The β = {beta} that was asked for is proved to give a frame."
    if not verdict.is_frame:
        request = f"No theorem here decides the β = {beta} that was asked for."
    return f"All that follows is for {moved}. {request}"


def distinct(value: Fraction, other: Fraction) -> str:
    """A short form of `value` that cannot be taken for `other`."""
    if value.denominator < 10:
        return format_number(value)
    digits = next(
        (n for n in range(6, 17) if f"{float(value):.{n}g}" != f"{float(other):.{n}g}"), 17
    )
    return f"{float(value):.{digits}g}"


@stage()
def critical_density(window: Window, grid: Grid) -> str:
    """Say which duals there are at αβ = 1. A basis on ℝ and in ℂ^K gets a remark, not a warning."""
    is_basis, rule = numerics.critical_verdict(window, grid)
    is_frame = window.verdict(grid.lattice).is_frame
    if is_basis and is_frame:
        return Note("At αβ = 1 this window gives a basis, whose only dual is γ°.", "beta")
    on_line = {
        False: "no frame on ℝ and no γ_L",
        True: "no γ_L, though this window still gives a basis on ℝ",
        None: "no γ_L",
    }[is_frame]
    outcome = "a basis of ℂ^K, and γ° comes from its Zak transform" if is_basis else "not a basis"
    return f"Critical density, αβ = 1: there is {on_line}. The sampled system is {outcome}. {rule}"
