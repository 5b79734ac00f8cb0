"""The numbers behind the Atoms tab: a signal, taken apart and built again atom by atom.

The signals are real, so the atoms at lβ and −lβ go together and count as one.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

import numerics
from explorer.results.atoms.domain import backdrop, small_grid
from explorer.results.cache import stage
from explorer.results.curves import ROUNDING_MARGIN
from explorer.results.readouts import readouts_of
from explorer.results.scene import (
    Columns,
    Drawing,
    Note,
    Scene,
    Span,
    curve,
    level,
    linear_span,
    points,
    problem,
    readable,
)
from explorer.results.signals import SMALL
from explorer.results.system import System, check_density, sampled_window, system_of
from explorer.state.settings import Design, Settings
from numerics import Grid, Lattice, Window
from numerics.checks import EPS, Complexes, Floats, Integers
from numerics.frames.frame_operator import relative_floor
from numerics.frames.span import span_dual

#: The synthesis windows, by layer. "best" projects onto the atoms' span if they are no frame.
SYNTHESIS_NAMES = {
    "window": "g",
    "cut": "cut γ°",
    "compact": "γ_L",
    "canonical": "γ°",
    "best": "best sum",
}
# More columns or rows of dots than this cannot be told apart.
_MOST_COLUMNS, _MOST_ROWS = 48, 24
# With more atoms, the error is measured at fewer counts.
_MANY_ATOMS = 5000
_TIMES = 0.0, SMALL.duration


@dataclass(frozen=True)
class Analysis:
    grid: Grid
    signal: Floats
    #: ⟨f, atom⟩ by frequency and time.
    coefficients: Complexes
    #: The place of each in the order of size, from 0.
    ranks: Integers

    def rebuilt(self, gamma: Floats, count: int) -> Floats:
        """The sum of the `count` largest."""
        chosen = np.where(self.ranks < count, self.coefficients, 0)
        grid = self.grid
        return numerics.idgt_real(chosen, gamma, grid.a, grid.M) / math.sqrt(grid.step)

    def error(self, rebuilt: Floats) -> float:
        return float(np.linalg.norm(rebuilt - self.signal) / np.linalg.norm(self.signal))


def compute(settings: Settings) -> Scene:
    # This tab does not use K, so all values of K share their cached results.
    design = replace(settings.design, K=Design.K)
    system, name = _system(design), settings.signal
    window, grid = system.window, system.grid
    analysis, windows = analyse(window, grid, name), _synthesis_windows(design, name)
    total = analysis.ranks.size
    count = total if settings.atoms is None else min(settings.atoms, total)
    key = next(key for key in ("best", settings.rebuild, "canonical") if key in windows)
    picked = _picked(analysis, settings)
    progress = _progress(design, name, key if key in ("cut", "compact") else "")
    rebuilt = analysis.rebuilt(windows[key], count)
    error = analysis.error(rebuilt)
    shown = f"{'All ' if count == total else f'The largest {count} of '}{total} atoms"
    drawings = {
        "dots": _lattice(window, analysis, name, count, picked),
        **_atom(window, grid, name, picked),
        "sum": replace(
            _sum(analysis, rebuilt, key),
            caption=_verdict(system, key, float(progress.layers[key]["y"][-1]), settings.rebuild),
            finding=f"{shown}: relative error {readable(error)}.",
        ),
        "missing": _missing(analysis, analysis.rebuilt(windows[key], total), "missed")
        if key == "best"
        else _missing(analysis, rebuilt, "error"),
        "progress": replace(
            progress, layers={**progress.layers, "current": points([count], [max(error, EPS / 10)])}
        ),
    }
    readouts = readouts_of(replace(system, design=replace(design, K=grid.K)))
    notes = (Note("This tab has a small grid of its own.", "readouts"), *readouts.notes)
    return Scene(drawings, _problems(system), readouts=replace(readouts, notes=notes))


def _system(design: Design) -> System:
    check_density(design)
    return system_of(design, small_grid(design.window(), Lattice(design.alpha, design.beta)))


def _problems(system: System) -> tuple[str, ...]:
    grid = system.grid
    if grid.a <= grid.M:
        return system.problems
    density = readable(float(system.design.alpha * system.design.beta), 3)
    text = f"αβ = {density} is above 1: too few atoms to build every signal, so there is no frame."
    return (problem(text, "beta"),)


@stage("the transform")
def analyse(window: Window, grid: Grid, name: str) -> Analysis:
    signal, g = SMALL.sampled(name, grid), sampled_window(window, grid)[0]
    c = numerics.dgt_real(signal * math.sqrt(grid.step), g, grid.a, grid.M)
    order = np.argsort(-np.abs(c), axis=None, kind="stable")
    return Analysis(grid, signal, c, np.argsort(order).reshape(c.shape))


@stage("the duals")
def _synthesis_windows(design: Design, name: str) -> dict[str, Floats]:
    system = _system(design)
    grid, analysis = system.grid, analyse(system.window, system.grid, name)
    g = system.g / (np.abs(system.g).max() or 1)
    # No other factor does better for this signal, so g fails by its shape alone.
    blurred = analysis.rebuilt(g, analysis.ranks.size)
    blurred, g = (vector / (np.abs(blurred).max() or 1) for vector in (blurred, g))
    found = {"window": g * (blurred @ analysis.signal) / (blurred @ blurred or 1), **system.duals()}
    if system.canonical is None:
        return {"window": found["window"], "best": span_dual(system.g, grid.a, grid.M)}
    return found


def _picked(analysis: Analysis, settings: Settings) -> tuple[int, int]:
    """l and k of the dot nearest the chosen place, or of the largest."""
    grid, (rows, columns) = analysis.grid, analysis.ranks.shape
    if not settings.pick:
        return divmod(int(analysis.ranks.argmin()), columns)
    time, frequency = settings.pick
    return min(round(frequency / grid.lattice.beta), rows - 1), round(time / grid.alpha) % columns


def _lattice(
    window: Window, analysis: Analysis, name: str, count: int, picked: tuple[int, int]
) -> Drawing:
    grid, sizes = analysis.grid, np.abs(analysis.coefficients)
    alpha, beta = float(grid.alpha), float(grid.lattice.beta)
    whole = (-0.4, SMALL.duration + 0.4), (-0.2, SMALL.bandwidth)
    times = _near(picked[1] * alpha, whole[0], _MOST_COLUMNS * alpha)
    frequencies = _near(picked[0] * beta, whole[1], _MOST_ROWS * beta)
    row, column = np.meshgrid(
        *(
            np.arange(max(math.ceil(low / step), 0), math.floor(high / step) + 1)
            for (low, high), step in ((frequencies, beta), (times, alpha))
        )
    )
    x, y = column * alpha, row * beta
    places = np.minimum(row, len(sizes) - 1), column % sizes.shape[1]
    # The area of a dot is its coefficient, and all shrink where they stand close together.
    room = min(1, 22 / len(x), 12 / x.shape[1])
    share = np.maximum(np.sqrt(sizes[places] / (sizes.max() or 1)) * room, 0.2)
    used = analysis.ranks[places] < count
    layers = {
        "image": backdrop(window, name),
        "waiting": {**points(x[~used], y[~used]), "share": share[~used]},
        "used": {**points(x[used], y[used]), "share": share[used]},
        "picked": points([picked[1] * alpha], [picked[0] * beta]),
    }
    finding = f"Redundancy {readable(grid.M / grid.a, 3)}."
    if (times, frequencies) != whole:
        finding += " The dots are many, so only those round the picked one are drawn."
    return Drawing(layers, times, frequencies, finding, labels={} if count else {"waiting": "atom"})


def _near(place: float, whole: Span, most: float) -> Span:
    """The whole span, or a part of it at most that long round the place."""
    if whole[1] - whole[0] <= most:
        return whole
    start = min(max(place - most / 2, whole[0]), whole[1] - most)
    return start, start + most


@stage()
def _atom(window: Window, grid: Grid, name: str, picked: tuple[int, int]) -> dict[str, Drawing]:
    """The real wave whose inner product with the signal is the size of the coefficient.

    It is drawn at the signal's height, and so is its product with the signal.
    """
    analysis, (row, column) = analyse(window, grid, name), picked
    c, g = analysis.coefficients[picked], sampled_window(window, grid)[0]
    # Finer samples of the same atom, for a smooth curve.
    fine = max(round(900 * float(grid.step) / SMALL.duration), 1)
    finer = Grid(grid.alpha, fine * grid.a, fine * grid.M, fine * grid.K)
    signal = SMALL.sampled(name, finer)
    envelope = np.roll(numerics.discretize(window, finer) if fine > 1 else g, column * finer.a)
    envelope = envelope / (np.abs(envelope).max() or 1)
    wave = envelope * np.cos(2 * np.pi * row * np.arange(finer.K) / finer.M + np.angle(c))
    height = float(np.abs(signal).max())
    vectors = {"signal": signal, "envelope": height * envelope, "atom": height * wave}
    time, frequency = float(column * grid.alpha), float(row * grid.lattice.beta)
    finding = (
        f"Time {time:.3g}, frequency {frequency:.3g}: the inner product has size "
        f"{readable(abs(c))}, number {analysis.ranks[picked] + 1} of {analysis.ranks.size}."
    )
    layers = {key: _shown(vector, finer) for key, vector in vectors.items()}
    x, product = _shown(signal * wave, finer).values()
    parts = {"positive": np.maximum(product, 0), "negative": np.minimum(product, 0)}
    areas = {key: points(np.r_[x[0], x, x[-1]], np.r_[0, part, 0]) for key, part in parts.items()}
    y = -1.1 * height, 1.1 * height
    return {"atom": Drawing(layers, _TIMES, y, finding), "product": Drawing(areas, _TIMES, y)}


def _shown(values: Floats, grid: Grid) -> Columns:
    return curve(values[: math.ceil(SMALL.duration / grid.step) + 1], 0, float(grid.step), 1000)


def _sum(analysis: Analysis, rebuilt: Floats, key: str) -> Drawing:
    vectors = {"signal": analysis.signal, key: rebuilt}
    layers = {name: _shown(vector, analysis.grid) for name, vector in vectors.items()}
    reach = max(map(abs, linear_span(*layers.values())))
    return Drawing(layers, _TIMES, (-reach, reach))


def _missing(analysis: Analysis, rebuilt: Floats, label: str) -> Drawing:
    """The signal minus the sum, on the signal's scale, so that it is seen to shrink."""
    layer = _shown(analysis.signal - rebuilt, analysis.grid)
    reach = max(*map(abs, linear_span(layer)), 1.1 * float(np.abs(analysis.signal).max()))
    return Drawing({"missing": layer}, _TIMES, (-reach, reach), axis_labels=("time x", label))


def _verdict(system: System, key: str, error: float, asked: str) -> str:
    """A sentence on the sum of all atoms, whose measured relative error is `error`."""
    size = f"{100 * error:.2g}%" if 1e-3 <= error < 0.995 else readable(error)
    if key == "best":
        if error <= numerics.limits.MAX_DEFECT:
            return "There is no frame, yet the atoms happen to reach this signal."
        return f"Even the best sum of all atoms is {size} off. On top is what they cannot reach."
    lead = "" if key == asked else f"There is no {SYNTHESIS_NAMES[asked]} here. "
    name = "g at its best scale" if key == "window" else SYNTHESIS_NAMES[key]
    if error <= ROUNDING_MARGIN * relative_floor(system.bounds):
        return f"{lead}With {name}, the sum of all atoms is the signal, to rounding."
    if key in ("compact", "canonical"):
        return f"{lead}With {name}, all atoms add up to the signal but for {size} lost to rounding."
    return f"With {name}, even all the atoms leave an error of {size}: it is no dual."


@stage("the sums")
def _progress(design: Design, name: str, also: str) -> Drawing:
    """The error for g and for γ° or the best sum, and for the synthesis window `also`."""
    system = _system(design)
    analysis = analyse(system.window, system.grid, name)
    total = analysis.ranks.size
    # The last few atoms can take the error down by many powers of ten.
    shares = np.r_[np.linspace(0, 1, 13) ** 1.6, 0.94, 0.98]
    shares = shares[:: 1 if total <= _MANY_ATOMS else 4]
    counts = np.unique(np.r_[np.ceil(total * shares).astype(int), total - 1])
    layers = {
        key: points(
            counts, [max(analysis.error(analysis.rebuilt(gamma, n)), EPS / 10) for n in counts]
        )
        for key, gamma in _synthesis_windows(design, name).items()
        if key in ("window", "canonical", "best", also)
    }
    ends = ", ".join(
        f"{text} {readable(layers[key]['y'][-1])}"
        for key, text in SYNTHESIS_NAMES.items()
        if key in layers
    )
    errors = np.concatenate([layer["y"] for layer in layers.values()])
    span = float(errors.min()) / 4, float(errors.max()) * 4
    if system.canonical is not None:
        span = EPS / 20, span[1]
        layers["floor"] = level(relative_floor(system.bounds))
    return Drawing(layers, (-0.03 * total, 1.03 * total), span, f"With all: {ends}.")
