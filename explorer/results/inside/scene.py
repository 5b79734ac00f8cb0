"""The numbers behind the Inside tab."""

from fractions import Fraction

import numpy as np

import numerics
from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.curves import framing_reach, most_points, with_flat_tails
from explorer.results.duals import support
from explorer.results.inside import zak
from explorer.results.scene import (
    Columns,
    Drawing,
    L_span,
    Scene,
    curve,
    decibels,
    image,
    level,
    linear_span,
    log_span,
    points,
    readable,
)
from explorer.results.system import NO_COMPACT, System, compact_on_grid, system_of
from explorer.state.settings import Settings
from numerics import CompactDual, GaborError, Grid, Lattice, LimitError, TotallyPositive, Window
from numerics.checks import largest_fitting
from numerics.dual.pregramian import SINGULAR_VALUE_FLOOR, norm_bound

#: The pre-Gramian is coloured down to 10 to minus this, of its largest entry.
DECADES = 16
_MOST_ROWS, _MOST_COLUMNS = 700, 300
_BOUND_DECOMPOSITIONS = 12
# If all singular values lie this many times above rounding, the plot leaves the floor out.
_FAR_ABOVE = 1e6
_NO_SECTION = Drawing.lacking("There is no section P_L here")
_NO_FINITE_SECTION = "No finite section gives a dual of this window, so there is none to show."
_NOT_HERE = "This plot does not apply to a window that has no γ_L."
_ENTRY = "Entry (j, k) is g(x + αj − k/β)."


def compute(settings: Settings) -> Scene:
    system = system_of(settings.design)
    # All but the spectra is about functions on ℝ, where the value at a jump does not count.
    window, lattice = system.window.for_line(), system.grid.lattice
    x = settings.x * lattice.alpha
    found = attempt(numerics.compact_dual, window, lattice, settings.L, settings.rule)
    dual = None if isinstance(found, GaborError) else found
    if system.only_cuts:
        row = singular = Drawing(finding=_NO_FINITE_SECTION, caption=_NOT_HERE)
    else:
        row = _row(system.for_line(), x, dual, most_points(settings))
        end = max(settings.L, 20)
        values = attempt(_singular_values, window, lattice, x, settings.rule, end)
        if isinstance(values, GaborError):
            values = Drawing(finding=str(values)) if dual else _NO_SECTION
        singular = values
    drawings = {
        "pregramian": _pre_gramian(window, lattice, x, dual),
        "row": row,
        "singular": singular,
        **zak.drawings(window, system.grid),
        "spectra": _spectra(system, most_points(settings)),
    }
    return Scene(drawings, system.problems, system.notes)


@stage("the pre-Gramian")
def _pre_gramian(
    window: Window, lattice: Lattice, x: Fraction, dual: CompactDual | None
) -> Drawing:
    density = float(lattice.density)
    rows, columns = range(int(-8 / density), int(8 / density) + 1), range(-8, 9)
    layers, finding, caption = {}, _NO_SECTION.finding, _ENTRY
    if dual is not None:
        rows, columns = numerics.section_indices(dual, x)
        left, right, low, high = columns[0] - 0.5, columns[-1] + 0.5, rows[0] - 0.5, rows[-1] + 0.5
        layers["section"] = points([left, right, right, left, left], [low, low, high, high, low])
        layers["column"] = points([0, 0], [low, high])
        finding = f"P_L(x) is {len(rows)} × {len(columns)} at x = {float(x):.3g}."
        caption = ""
    shown_rows, shown_columns = _around(rows, _MOST_ROWS), _around(columns, _MOST_COLUMNS)
    lacks_rows = shown_rows.start > rows.start or shown_rows.stop < rows.stop
    if dual is not None and (lacks_rows or len(columns) > _MOST_COLUMNS):
        finding, caption = f"{finding} Only the middle is drawn.", _ENTRY
    entries = numerics.pre_gramian(window, lattice, x, shown_rows, shown_columns)
    across, down = ((axis.start - 0.5, axis.stop - 0.5) for axis in (shown_columns, shown_rows))
    sizes = np.abs(entries)
    picture = image(decibels(sizes / (sizes.max() or 1), -20 * DECADES) / 20, across, down)
    return Drawing({"image": picture, **layers}, across, down, finding, caption=caption)


def _around(indices: range, most: int) -> range:
    """The indices with a margin, or the `most` of them nearest 0."""
    margin = len(indices) // 8 + 2
    if len(indices) + 2 * margin <= most:
        return range(indices.start - margin, indices.stop + margin)
    return range(max(indices.start - margin, -most // 2), min(indices.stop + margin, most // 2))


def _row(system: System, x: Fraction, dual: CompactDual | None, most: int) -> Drawing:
    if dual is None or system.compact is None:
        return NO_COMPACT
    comb = float(x) + float(dual.lattice.alpha) * np.array(numerics.section_indices(dual, x)[0])
    values = attempt(dual, comb)
    if isinstance(values, GaborError):
        return Drawing(finding=str(values))
    layers = {
        "compact": _whole(system.window, system.grid, dual.L, system.design.rule, most),
        "row": points(comb, values),
    }
    reach = framing_reach(system.grid, system.compact.samples)
    finding = _norm_and_bound(dual) if isinstance(dual.window, TotallyPositive) else ""
    drawing = Drawing(layers, (-reach, reach), linear_span(*layers.values()), finding)
    return support.shaded(drawing, support.interval(system))


@stage()
def _whole(window: Window, grid: Grid, L: int, rule: str, most: int) -> Columns:
    samples = compact_on_grid(window, grid, L, rule).samples
    return with_flat_tails(samples, grid, float(np.abs(samples.values).max()), most)


@stage("the bound on γ_L")
def _norm_and_bound(dual: CompactDual) -> str:
    columns = dual.section.k2 - dual.section.k1 + 1
    fits = _BOUND_DECOMPOSITIONS * dual.rows * columns**2 <= budget.PLOT_WORK
    found = attempt(norm_bound, dual) if fits else None
    if found is None or isinstance(found, GaborError):
        return "The section is too large to estimate the paper's bound on ‖γ_L‖."
    norm = f"‖γ_L‖ = {readable(found.norm, 3)}"
    if found.sigma == 0:
        return f"{norm}. The paper's bound √α·β/σ is out of reach: σ is under rounding level."
    return (
        f"{norm} ≤ √α·β/σ ≈ {readable(found.bound, 3)}, the paper's bound. "
        f"σ ≈ {readable(found.sigma)} is the least singular value over x (estimate), not A."
    )


@stage("the singular values")
def _singular_values(window: Window, lattice: Lattice, x: Fraction, rule: str, end: int) -> Drawing:
    def spread(top: int) -> range:
        return range(0, top + 1, -(-max(top, 1) // 20))

    def fits(top: int) -> bool:
        dual = numerics.compact_dual(window, lattice, top, rule)
        rows, columns = map(len, numerics.section_indices(dual, x))
        return rows * columns * (len(spread(top)) * columns // 2 + 500) <= budget.PLOT_WORK

    top = largest_fitting(end, fits)
    if top < 0:
        raise LimitError(
            "The section is too large to decompose. Use a smaller αβ or fewer weights."
        )
    Ls = spread(top)
    smallest, largest = numerics.section_singular_values(window, lattice, x, Ls, section=rule).T
    floor = SINGULAR_VALUE_FLOOR * (largest.max() or 1)
    lost = smallest < floor
    layers = {
        "largest": points(Ls, np.maximum(largest, floor)),
        "smallest": points(np.array(Ls)[~lost], smallest[~lost]),
        "lost": points(np.array(Ls)[lost], np.full(lost.sum(), floor)),
        "floor": level(floor),
    }
    finding = f"The smallest comes down to {readable(smallest.min())}."
    if lost.any():
        finding = f"For {lost.sum()} of these {len(Ls)} L the smallest is under rounding level."
    if top < end:
        finding += f" The work cap ends the plot at L = {top}."
    low, high = log_span(floor, layers["largest"])
    if smallest.min() > _FAR_ABOVE * floor:
        del layers["floor"]
        low = smallest.min() / 10
    return Drawing(layers, L_span(end), (low, high), finding)


def _spectra(system: System, most: int) -> Drawing:
    grid = system.grid
    vectors = {"g": system.g, **system.duals()}
    vectors.pop("cut", None)
    top = min(1 / float(grid.step) / 2, 12 * max(float(grid.lattice.beta), 1 / float(grid.alpha)))
    layers = {}
    for key, vector in vectors.items():
        spectrum = np.abs(np.fft.rfft(vector))[: int(top * grid.period) + 2]
        layers[key] = curve(
            decibels(spectrum / (spectrum.max() or 1), -300), 0, 1 / float(grid.period), most
        )
    # The y range ignores a spectrum's exact zeros, which would leave little room for its lobes.
    lowest = min(
        float(np.percentile([0, *layer["y"][layer["y"] > -280]], 2)) for layer in layers.values()
    )
    return Drawing(layers, (0, top), (max(lowest - 10, -300), 5))
