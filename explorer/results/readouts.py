"""The figures under the controls."""

from dataclasses import dataclass
from fractions import Fraction

from explorer.results.scene import figure
from explorer.results.system import System
from explorer.state.entry import format_list, format_number
from explorer.state.families import FAMILIES
from explorer.state.settings import Design


@dataclass(frozen=True)
class Readouts:
    #: By the keys of [readouts] in help.toml.
    values: dict[str, str]
    notes: tuple[str, ...]


def readouts_of(system: System) -> Readouts:
    grid, bounds, compact = system.grid, system.bounds, system.compact
    distance, missing = system.distance, "none"
    values = {
        "lattice": f"{grid.a}, {grid.M}, {grid.K}",
        "redundancy": figure(grid.M / grid.a, 4),
        "A": figure(bounds.A, 4),
        "B": figure(bounds.B, 4),
        "condition": figure(bounds.condition, 4),
        "support": f"[{compact.support[0]:.4g}, {compact.support[1]:.4g}]" if compact else missing,
        "distance": missing if distance is None else figure(distance),
        "defect": figure(compact.defect) if compact else missing,
    }
    notes = [moved_by_grid(system)]
    if distance is not None and distance <= system.floor:
        notes.append("The distance is at the rounding floor; the true one is smaller.")
    if compact and (length := compact.support[1] - compact.support[0]) > grid.period:
        notes.append(
            f"γ_L ({length:.4g} long) wraps round the period of ℂ^K ({float(grid.period):.4g}). "
            "It is still an exact dual."
        )
    return Readouts(values, tuple(filter(None, notes)))


def moved_by_grid(system: System, *, with_K: bool = True) -> str:
    """Asked and used values, where the grid differs from the request."""
    design, grid = system.design, system.grid
    moves = []
    if grid.lattice.beta != design.beta:
        moves.append(f"β = {format_number(design.beta)} asked, {short(grid.lattice.beta)} used")
    if with_K and grid.K != design.K:
        moves.append(f"K = {design.K} asked, {grid.K} used")
    return f"To fit a grid: {'; '.join(moves)}." if moves else ""


def describe(design: Design) -> str:
    family = FAMILIES[design.family]
    return (
        f"{family.label} window, {family.symbol} = ({format_list(design.weights)}), "
        f"α = {format_number(design.alpha)}, β = {format_number(design.beta)}, "
        f"L = {design.L}, K = {design.K}{'' if design.rule == 'paper' else ', LTFAT section'}"
    )


def short(value: Fraction) -> str:
    return format_number(value) if value.denominator < 10 else f"{float(value):.6g}"
