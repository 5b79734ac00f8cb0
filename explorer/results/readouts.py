"""The value of any readout, and the readouts that the sidebar shows, with their notes."""

import math
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.duals import support
from explorer.results.duals.cut_error import cut_error
from explorer.results.duals.scene import needed_L
from explorer.results.lattices import distinct
from explorer.results.measures import OF_DESIGN
from explorer.results.scene import Note, Readouts, Scene, readable
from explorer.results.sound.units import written
from explorer.results.system import System, system_of, window_and_grid
from explorer.state.entry import format_number
from explorer.state.families import FAMILIES
from explorer.state.readouts import READOUTS
from explorer.state.resources import help_tables
from explorer.state.settings import DESIGN_NAMES, Design, Settings
from numerics import FrameBounds, GaborError, Grid, Lattice, TotallyPositive, Window
from numerics.checks import EPS

if TYPE_CHECKING:
    from explorer.results.sound.lab import SoundLab

# Past this condition number, γ_L has fewer than 11 good digits.
_ILL_CONDITIONED = 1e5
_AT_THE_FLOOR = Note(
    "The distance is at the rounding floor, so its digits mean nothing.", "difference decay"
)


def value_of(key: str, settings: Settings, lab: "SoundLab") -> float:
    """Compute one readout alone, in its unit, or raise a GaborError that says why there is none.

    The open tab does not matter. A readout of the bank is the Sound table's, and any other is
    on the grid of the Duals tab.
    """
    if READOUTS[key].of_bank:
        return float(lab.measure(settings, key))
    if key == "needed_L":
        return float(needed_L(settings))
    return float(OF_DESIGN[key](settings.design, *window_and_grid(settings.design)))


def readouts_for(design: Design | None, scene: Scene | None) -> Readouts | None:
    """Return the scene's own readouts, or else the design's, or None if there are neither."""
    if scene is not None and scene.readouts is not None:
        return scene.readouts
    system = attempt(system_of, design) if design else None
    return readouts_of(system) if isinstance(system, System) else None


def cells_of(numbers: Mapping[str, float]) -> dict[str, str]:
    return {key: written(READOUTS[key], number) for key, number in numbers.items()}


def frame_readouts(grid: Grid, bounds: FrameBounds, note: Note) -> Readouts:
    """Give the readouts of a frame whose window is known only by its samples."""
    numbers = {"redundancy": grid.M / grid.a, **bounds._asdict(), "condition": bounds.condition}
    return Readouts(_lattice(grid) | cells_of(numbers), (note,), numbers)


def readouts_of(system: System) -> Readouts:
    """Give the sidebar's readouts, and leave out those that do not exist."""
    design, window, grid = system.design, system.window, system.grid
    keys = (key for key in help_tables()["readouts"] if key in READOUTS)
    found = {key: attempt(OF_DESIGN[key], design, window, grid) for key in keys}
    numbers = {key: value for key, value in found.items() if not isinstance(value, GaborError)}
    values = _lattice(grid) | cells_of(numbers)
    if "support" in numbers:
        values["support"] = support.written(support.on_line(window, grid, design.L, design.rule))
    return Readouts(values, _notes(system, numbers), numbers)


def _lattice(grid: Grid) -> dict[str, str]:
    return {"lattice": f"{grid.a}, {grid.M}, {grid.K}"}


def _notes(system: System, numbers: Mapping[str, float]) -> tuple[str, ...]:
    grid = system.grid
    notes = [_moved_by_grid(system)]
    if system.compact:
        notes.append(Note(FAMILIES[system.design.family].caution(grid.lattice.beta), "beta"))
        notes.append(lost_digits(system.window, grid, system.design.L, system.design.rule))
    if system.only_cuts and (error := cut_error(system)) is not None:
        text = f"There is no γ_L. The cut γ° has a duality defect of {readable(error)}."
        notes.append(Note(text, "L"))
    if numbers.get("distance", math.inf) <= system.floor:
        notes.append(_AT_THE_FLOOR)
    if (length := numbers.get("support", 0)) > grid.period:
        text = (
            f"γ_L ({length:.4g} long) wraps round the period of ℂ^K ({float(grid.period):.4g}). "
            "It is still an exact dual."
        )
        notes.append(Note(text, "L"))
    return tuple(filter(None, notes))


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


def describe(design: Design, named: Collection[str] = DESIGN_NAMES) -> str:
    """The window, and those of the settings beside it that are named."""
    parts = {
        "alpha": f"α = {format_number(design.alpha)}",
        "beta": f"β = {format_number(design.beta)}",
        "L": f"L = {design.L}",
        "K": f"K = {design.K}",
    }
    if isinstance(design, Settings):
        sizes = {"hop": design.hop, "M": design.M}
        parts |= {name: f"{name} = {size}" for name, size in sizes.items() if size}
    words = [text for name, text in parts.items() if name in named]
    words += ["LTFAT section"] * (design.rule != "paper" and "section" in named)
    return ", ".join([design.describe_window(), *words])


def short(value: Fraction) -> str:
    return format_number(value) if value.denominator < 10 else f"{float(value):.6g}"
