"""The figures under the controls."""

import math
from fractions import Fraction

from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.duals import support
from explorer.results.duals.cut_error import cut_error
from explorer.results.lattices import distinct
from explorer.results.scene import Note, Readouts, Scene, readable
from explorer.results.system import System, system_of
from explorer.state.entry import format_number
from explorer.state.families import FAMILIES
from explorer.state.settings import Design
from numerics import FrameBounds, Grid, Lattice, TotallyPositive, Window
from numerics.checks import EPS

# Past this condition number, γ_L has fewer than 11 good digits.
_ILL_CONDITIONED = 1e5
_AT_THE_FLOOR = Note(
    "The distance is at the rounding floor, so its digits mean nothing.", "difference decay"
)


def readouts_for(design: Design | None, scene: Scene | None) -> Readouts | None:
    """The scene's own if it has them; None where there is no design or it cannot be computed."""
    if scene is not None and scene.readouts is not None:
        return scene.readouts
    system = attempt(system_of, design) if design else None
    return readouts_of(system) if isinstance(system, System) else None


def frame_numbers(grid: Grid, bounds: FrameBounds) -> dict[str, float]:
    return {"redundancy": grid.M / grid.a, **bounds._asdict(), "condition": bounds.condition}


def frame_readouts(grid: Grid, bounds: FrameBounds) -> dict[str, str]:
    figures = {key: readable(number, 4) for key, number in frame_numbers(grid, bounds).items()}
    return {"lattice": f"{grid.a}, {grid.M}, {grid.K}", **figures}


def readouts_of(system: System) -> Readouts:
    """A figure of something that does not exist is left out."""
    grid, compact, distance = system.grid, system.compact, system.distance
    values, span = frame_readouts(grid, system.bounds), None
    numbers = {} if distance is None else {"distance": distance}
    if compact:
        # The support is that of the function on ℝ, even where a sample falls on a jump of g.
        span = support.interval(system.for_line()) or compact.support
        values["support"], numbers["defect"] = support.written(span), compact.defect
    values |= {key: readable(number) for key, number in numbers.items()}
    notes = [_moved_by_grid(system)]
    if compact:
        notes.append(Note(FAMILIES[system.design.family].caution(grid.lattice.beta), "beta"))
        notes.append(lost_digits(system.window, grid, system.design.L, system.design.rule))
    if system.only_cuts and (error := cut_error(system)) is not None:
        text = f"There is no γ_L. The cut γ° has a duality defect of {readable(error)}."
        notes.append(Note(text, "L"))
    if distance is not None and distance <= system.floor:
        notes.append(_AT_THE_FLOOR)
    if span and (length := span[1] - span[0]) > grid.period:
        text = (
            f"γ_L ({length:.4g} long) wraps round the period of ℂ^K ({float(grid.period):.4g}). "
            "It is still an exact dual."
        )
        notes.append(Note(text, "L"))
    return Readouts(
        values, tuple(filter(None, notes)), frame_numbers(grid, system.bounds) | numbers
    )


@stage()
def lost_digits(window: Window, grid: Grid, L: int, rule: str) -> str:
    # The estimate takes two solves, and these windows' spline basis is well conditioned.
    if isinstance(window, TotallyPositive):
        return ""
    condition = budget.planned_dual(window, grid.lattice, L, rule).condition_on(grid)
    if condition < _ILL_CONDITIONED:
        return ""
    digits = max(math.floor(-math.log10(EPS * condition)), 0)
    return Note(
        f"The section is ill-conditioned (about {readable(condition, 1)}), so γ_L may be right to "
        f"only {digits} digits. It is still a dual.",
        "L",
        "doubt",
    )


def _moved_by_grid(system: System) -> str:
    """Give the values asked for and the values used, where the grid differs from the request."""
    design, grid = system.design, system.grid
    moves = {}
    if grid.lattice.beta != design.beta:
        used = distinct(grid.lattice.beta, design.beta)
        moves["beta"] = f"β = {format_number(design.beta)} asked, {used} used"
    if grid.K != design.K:
        moves["K"] = f"K = {design.K} asked, {grid.K} used"
    note = f"To fit a grid: {'; '.join(moves.values())}." if moves else ""
    asked = Lattice(design.alpha, design.beta)
    if grid.lattice != asked and system.window.verdict(asked).is_frame is False:
        note += " The lattice asked for is no frame; these figures are for the one used."
    return Note(note, " ".join(moves), "doubt" if "beta" in moves else "remark")


def describe(design: Design) -> str:
    return (
        f"{design.describe_window()}, "
        f"α = {format_number(design.alpha)}, β = {format_number(design.beta)}, "
        f"L = {design.L}, K = {design.K}{'' if design.rule == 'paper' else ', LTFAT section'}"
    )


def short(value: Fraction) -> str:
    return format_number(value) if value.denominator < 10 else f"{float(value):.6g}"
