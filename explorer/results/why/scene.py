"""The Why tab's results: what makes a window γ a dual of g, and what makes A small."""

from dataclasses import replace

import numpy as np

from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.curves import (
    ROUNDING_MARGIN,
    VISIBLE,
    centred,
    framing_reach,
    most_points,
    period_curve,
    rescaled_window,
    round_up,
    visible_reach,
)
from explorer.results.scene import Drawing, Note, Scene, linear_span
from explorer.results.system import DUAL_NAMES, System, sampled_window, system_of
from explorer.results.why import spreads, sums, weakest
from explorer.results.why.sums import Pair
from explorer.state.settings import Settings
from numerics import GaborError, Grid, LimitError, Samples, Window
from numerics.checks import EPS
from numerics.frames.frame_operator import relative_floor

# The sums are shown over at least this many time steps, and widths of g², on each side of 0.
_LEAST_WIDTHS = 1.25
_JUMP = Note(
    "g jumps on a sample. Single points do not count on ℝ, so this tab takes the value from one "
    "side, and its A and B can differ from the readouts."
)


def compute(settings: Settings) -> Scene:
    sampled = system_of(settings.design)
    system = sampled.for_line()
    window, grid = system.window, system.grid
    if not system.g.any():
        raise GaborError("g is 0 on every sample of this grid. Use a wider window or a larger K.")
    drawings = {"overlap": _overlap(window, grid), "weakest": _weakest(window, grid)}
    pair = attempt(_pair, system, settings.rebuild)
    if isinstance(pair, GaborError):
        empty = Drawing(finding=str(pair))
        drawings |= dict.fromkeys(("partition", "pair", "biorthogonal", "spreads"), empty)
    else:
        drawings |= {
            "partition": sums.partition(pair, _reach(window, grid)),
            "pair": _shapes(pair, most_points(settings)),
            "biorthogonal": sums.biorthogonal(pair),
            "spreads": spreads.drawing(pair),
        }
    notes = [] if system is sampled else [_JUMP]
    if isinstance(pair, Pair) and pair.key != settings.rebuild:
        missing = DUAL_NAMES[settings.rebuild]
        notes.append(Note(f"There is no {missing} here, so γ is {pair.name}.", "rebuild"))
    return Scene(drawings, system.problems, tuple(notes))


def _pair(system: System, asked: str) -> Pair:
    """g with the window that is asked for or, if there is none, with the next best."""
    grid, g = system.grid, system.g
    if not budget.transform_fits(Grid(grid.alpha, grid.M, grid.a, grid.K)):
        raise LimitError("The sums are more work than one request may take. Use a smaller K.")
    # Only the cut needs γ° on the whole line, which is costly.
    duals = system.duals() if asked == "cut" else {}
    if system.canonical is not None:
        duals["canonical"] = system.canonical
    if system.compact is not None:
        duals["compact"] = system.compact.periodised
    redundancy = grid.M / grid.a
    # At this scale the sum of its products averages 1, as that of a dual does.
    duals["window"] = g / (redundancy * (g @ g))
    key = next(key for key in (asked, "canonical", "compact", "window") if key in duals)
    floor = EPS * redundancy * float(np.linalg.norm(g) * np.linalg.norm(duals[key]))
    if key in ("canonical", "cut"):
        floor += relative_floor(system.bounds)
    products = sums.adjoint_products(g, duals[key], grid)
    name = DUAL_NAMES.get(key, "g, scaled")
    return Pair(grid, g, duals[key], name, key, products, ROUNDING_MARGIN * floor)


@stage()
def _reach(window: Window, grid: Grid) -> float:
    """Half the width of the view of the sums. It follows g, and α only where that is large."""
    squares = centred(sampled_window(window, grid)[0] ** 2)
    width = int(np.ptp(np.flatnonzero(squares.values >= squares.values.max() / 10)))
    samples = max(visible_reach(squares), _LEAST_WIDTHS * max(width, grid.a))
    return round_up(float(samples * grid.step))


@stage("the overlap")
def _overlap(window: Window, grid: Grid) -> Drawing:
    return sums.overlap(window, grid, *sampled_window(window, grid), _reach(window, grid))


@stage("the weakest signal")
def _weakest(window: Window, grid: Grid) -> Drawing:
    g, bounds = sampled_window(window, grid)
    return weakest.drawing(g, grid, bounds)


def _shapes(pair: Pair, most: int) -> Drawing:
    grid, vectors = pair.grid, (centred(pair.g), centred(pair.gamma))
    reach = min(framing_reach(grid, *vectors), float(grid.period) / 2)
    g, gamma = (period_curve(vector, grid, reach, most) for vector in (pair.g, pair.gamma))
    window = rescaled_window(g, gamma, "γ")
    wraps = "One period of ℂ^K, with its wrap-around." if any(map(_wraps, vectors)) else ""
    layers = {**window.layers, pair.key: gamma}
    return replace(
        window,
        layers=layers,
        x=(-reach, reach),
        y=linear_span(*layers.values()),
        finding=f"{wraps} {window.finding}".strip(),
    )


def _wraps(period: Samples) -> bool:
    """Whether the vector can still be seen near the ends of its period."""
    sizes, near = np.abs(period.values), len(period.values) // 20 + 1
    return bool(max(sizes[:near].max(), sizes[-near:].max()) >= VISIBLE * sizes.max())
