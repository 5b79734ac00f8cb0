"""The Duals tab's results, and its plots of the window and the duals."""

import math
from collections.abc import Iterator

import numpy as np

import numerics
from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.curves import (
    VISIBLE,
    as_function,
    beside,
    centred,
    dwarfs,
    most_points,
    peak,
    span_around,
    visible_reach,
    whole_decades,
    with_flat_tails,
)
from explorer.results.duals import cut_error, decay, reconstruction
from explorer.results.scene import (
    Columns,
    Drawing,
    Scene,
    Span,
    band,
    level,
    linear_span,
    log_span,
    points,
    readable,
)
from explorer.results.system import DUAL_NAMES as DUAL_NAMES
from explorer.results.system import NO_DUAL, System, system_of
from explorer.state.settings import Settings
from numerics import Grid, Samples, Window
from numerics.dual.decay import equal_from

# Steps of the search for where the window can be seen.
_SCAN = 200
_LTFAT = (
    "LTFAT cuts a narrower section than the paper describes. For the paper's example that gives "
    "the printed distance of 7e-8, where the described section gives 4.0e-9."
)


def compute(settings: Settings) -> Iterator[Scene]:
    system, most = system_of(settings.design), most_points(settings)
    found = attempt(system_of, settings.pin) if settings.pin else None
    pinned = found if isinstance(found, System) else None
    wrapped = settings.axis == "period"
    drawings = {
        "window": _periodised_window(system, most) if wrapped else _window(system.window),
        **_duals(system, pinned, settings),
        **reconstruction.drawings(system, settings.signal, most),
    }
    notes = (*system.notes, *([_LTFAT] if system.design.rule == "ltfat" else []))
    only_cuts = system.only_cuts or (pinned is not None and pinned.only_cuts)
    for drawing in [cut_error.drawing(system, pinned)] if only_cuts else decay.drawings(system):
        yield Scene({**drawings, "decay": drawing}, system.problems, notes)


def search(settings: Settings) -> tuple[int, str]:
    """The smallest L that meets the tolerance, and a sentence that says so."""
    system, tolerance = system_of(settings.design), float(settings.tolerance)
    if system.only_cuts:
        L, measure = cut_error.smallest_L(system, tolerance), "a reconstruction error"
    else:
        L, measure = decay.smallest_L(settings), "‖γ_L − γ°‖"
        if decay.seems_met_before(system, L, tolerance):
            return L, (
                f"L = {L} is the smallest found with {measure} ≤ {tolerance:g}. The curve "
                "gets there sooner, but only where γ_L has lost too many digits to be trusted."
            )
    return L, f"L = {L} is the smallest with {measure} ≤ {tolerance:g}."


_band = stage()(band)


@stage("the window")
def _window(window: Window) -> Drawing:
    start, end = window.extent
    x = np.linspace(start, end, _SCAN + 1)
    sizes = np.abs(window(x))
    seen = x[sizes >= VISIBLE * sizes.max()]
    reach = 1.05 * (max(abs(seen[0]), abs(seen[-1])) + (end - start) / _SCAN)
    if math.isfinite(window.support[1] - window.support[0]):
        reach = 1.1 * max(map(abs, window.support))
    # Corners and jumps are drawn from both sides.
    knots = np.array(window.breaks)[:, None] + np.array([-1e-9, 1e-9]) * min(reach, 1)
    x = np.union1d(np.linspace(-reach, reach, 600), knots[np.abs(knots) < reach])
    layer = points(x, window(x))
    return Drawing({"g": layer}, (-reach, reach), linear_span(layer))


def _periodised_window(system: System, most: int) -> Drawing:
    layer, half = as_function(centred(system.g), system.grid, most), float(system.grid.period) / 2
    return Drawing({"g": layer}, (-half, half), linear_span(layer), "Summed over all periods.")


def _on_line(system: System) -> dict[str, Samples]:
    compact = system.compact.samples if system.compact else None
    sequences = {"canonical": system.canonical_on_line(), "compact": compact}
    return {key: samples for key, samples in sequences.items() if samples is not None}


def _in_period(system: System) -> dict[str, Samples]:
    compact = system.compact.periodised if system.compact else None
    vectors = {"canonical": system.canonical, "compact": compact}
    return {key: centred(vector) for key, vector in vectors.items() if vector is not None}


def _reach(system: System) -> float:
    """How far from x = 0 there is something to see of the duals."""
    step = float(system.grid.step)
    visible = [step * visible_reach(samples) for samples in _on_line(system).values()]
    return 1.3 * max([*map(abs, system.interval or ()), *visible], default=step)


def _duals(system: System, pinned: System | None, settings: Settings) -> dict[str, Drawing]:
    """The plots of the two duals and of their difference."""
    grid, most = system.grid, most_points(settings)
    wrapped = settings.axis == "period" or (
        system.canonical is not None and system.canonical_on_line() is None
    )
    if wrapped:
        reach, shown = float(grid.period) / 2, _in_period(system)
    else:
        # Curves that are compared share their axes, so each must reach as far as the other.
        reach = max(_reach(compared.for_line()) for compared in (system, pinned) if compared)
        system = system.for_line()
        last = min(math.ceil(reach / grid.step), budget.MOST_COEFFICIENTS // 2)
        shown = {key: samples.between(-last, last) for key, samples in _on_line(system).items()}
    if not shown:
        return {"duals": Drawing(finding=NO_DUAL), "difference": Drawing(finding=NO_DUAL)}

    x, interval = (-reach, reach), system.interval
    in_view = interval is not None and -reach < interval[0] and interval[1] < reach
    shading = {"support": _band(interval)} if interval and in_view else {}
    if settings.tight == "yes" and "canonical" in shown:
        tight = _tight(system, shown["canonical"], wrapped=wrapped)
        shown |= {} if tight is None else {"tight": tight}
    duals = _together(system, shown, shading, x, most, wrapped=wrapped)
    if system.only_cuts:
        difference = _tails(system, shown["canonical"], shading, x, most)
    elif "compact" in shown and "canonical" in shown:
        difference = _difference(system, shown, shading, x, most)
    else:
        difference = Drawing(finding=system.why_no_distance)
    return {"duals": duals, "difference": difference}


def _tight(system: System, canonical: Samples, *, wrapped: bool) -> Samples | None:
    """On the line, from a period that holds γ°: the two die away at the same rate."""
    grid, whole = system.grid, None if wrapped else system.canonical_on_line()
    K = grid.K if whole is None else len(whole.values)
    found = attempt(_tight_in_period, system.window, Grid(grid.alpha, grid.a, grid.M, K))
    return found.between(canonical.first, canonical.last) if isinstance(found, Samples) else None


@stage("the tight window")
def _tight_in_period(window: Window, grid: Grid) -> Samples:
    return centred(numerics.canonical_tight(numerics.discretize(window, grid), grid.a, grid.M))


def _together(
    system: System,
    shown: dict[str, Samples],
    shading: dict[str, Columns],
    x: Span,
    most: int,
    *,
    wrapped: bool,
) -> Drawing:
    key = "canonical" if "canonical" in shown else "compact"
    heights = {name: float(np.abs(samples.values).max()) for name, samples in shown.items()}
    layers = {
        name: with_flat_tails(samples, system.grid, min(heights[name], heights[key]), most)
        for name, samples in shown.items()
    }
    subject, labels = layers[key], {"support": "kept by the cut"} if system.only_cuts else {}
    findings = ["One period of ℂ^K, with any wrap-around."] if wrapped else []
    if "compact" in layers and dwarfs(layers["compact"], subject):
        sizes = readable(peak(layers["compact"])), readable(peak(subject))
        findings.append("γ_L runs off the plot: it reaches {}, and γ° only {}.".format(*sizes))
    elif shading and not wrapped and (tail := _tail(system)):
        findings.append(f"Outside the shading, γ° still reaches {readable(tail)}.")
    if "tight" in layers and (tight := beside(layers["tight"], subject)) is not layers["tight"]:
        findings.append(f"The tight window's true peak is {readable(peak(layers['tight']))}.")
        layers["tight"], labels["tight"] = tight, "tight, rescaled"
    title, caption = _words(system, set(shown), is_shaded=bool(shading))
    y = span_around(subject, *layers.values())
    return Drawing(layers | shading, x, y, " ".join(findings), title, caption, labels=labels)


def _tail(system: System) -> float:
    """The largest |γ°| that the cut loses, which a linear plot may hide; 0 if only rounding."""
    whole, cut = system.canonical_on_line(), system.cut()
    if whole is None or cut is None:
        return 0
    lost = float(np.abs(whole.values - cut.between(whole.first, whole.last).values).max())
    return 0 if _is_rounding(lost, system) else lost / math.sqrt(system.grid.step)


def _is_rounding(distance: float, system: System) -> bool:
    return equal_from([distance], system.floor) is not None


def _words(system: System, shown: set[str], *, is_shaded: bool) -> tuple[str, str]:
    """The title and caption of the duals' plot."""
    if "compact" not in shown:
        cut = " L cuts it to the shaded interval." if is_shaded else ""
        return "Canonical dual γ°", f"The smallest window that undoes the measuring.{cut}"
    ends = "is zero outside the shaded interval" if is_shaded else "wraps round this period"
    if "canonical" not in shown:
        return "Dual γ_L", f"γ_L undoes the measuring, and {ends}."
    return "", f"Either one undoes the measuring. γ_L {ends}."


def _sizes(system: System, values: Samples, canonical: Samples, most: int) -> dict[str, Columns]:
    """The layers that show |values| on a logarithmic scale, over the rounding of γ°."""
    root_step = math.sqrt(system.grid.step)
    # The floor of the norm, spread over the samples that carry γ°.
    floor = system.floor * np.abs(canonical.values).max() / np.linalg.norm(canonical.values)
    sizes = Samples(np.maximum(np.abs(values.values), floor / 100), values.first)
    return {"difference": as_function(sizes, system.grid, most), "floor": level(floor / root_step)}


def _difference(
    system: System, shown: dict[str, Samples], shading: dict[str, Columns], x: Span, most: int
) -> Drawing:
    canonical = shown["canonical"]
    gap = shown["compact"].values - canonical.values
    layers = _sizes(system, Samples(gap, canonical.first), canonical, most)
    is_equal = _is_rounding(float(np.linalg.norm(gap)), system)
    return Drawing(
        layers | shading,
        x,
        whole_decades(log_span(layers["floor"]["y"][0], layers["difference"])),
        f"Largest difference {readable(np.abs(gap).max() / math.sqrt(system.grid.step))}.",
        caption="Here the two differ by rounding alone." if is_equal else "",
    )


def _tails(
    system: System, canonical: Samples, shading: dict[str, Columns], x: Span, most: int
) -> Drawing:
    layers = _sizes(system, canonical, canonical, most)
    lost = " The cut loses all that is outside the shaded interval." if shading else ""
    return Drawing(
        layers | shading,
        x,
        whole_decades(log_span(layers["floor"]["y"][0], layers["difference"])),
        title="The tails of γ°",
        caption=f"|γ°| on a logarithmic scale.{lost}",
        axis_labels=("time x", "size of γ°"),
        labels={"difference": "|γ°|"},
    )
