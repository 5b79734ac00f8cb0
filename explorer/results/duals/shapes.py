"""The plots of the two duals, and of their difference."""

import math
from dataclasses import replace

import numpy as np

import numerics
from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.curves import (
    as_function,
    beside,
    centred,
    dwarfs,
    framing_reach,
    most_points,
    peak,
    rescaled_window,
    round_up,
    span_around,
    visible_reach,
    whole_decades,
    with_flat_tails,
)
from explorer.results.duals import support
from explorer.results.duals.decay import curve_end
from explorer.results.scene import Drawing, Span, level, log_span, readable
from explorer.results.system import DUAL_NAMES, NO_DUAL, System
from explorer.state.settings import Settings
from numerics import Grid, Samples, Window
from numerics.dual.decay import equal_from

# Curves reach this many times as far as the view, which a drag may hold wider than is asked.
_BEYOND = 4


def drawings(system: System, pinned: System | None, settings: Settings) -> dict[str, Drawing]:
    grid, most = system.grid, most_points(settings)
    wrapped = settings.axis == "period" or (
        system.canonical is not None and system.canonical_on_line() is None
    )
    with_g, g = settings.show_g == "yes", centred(system.g)
    if wrapped:
        near = far = float(grid.period) / 2
        shown = _in_period(system)
    else:
        # Curves that are compared share their axes, so each must reach as far as the other.
        compared = [each.for_line() for each in (system, pinned) if each]
        system = compared[0]
        near = max(framing_reach(each.grid, *_on_line(each).values()) for each in compared)
        if with_g:
            g = numerics.sample(system.window, grid.step)
            near = max(near, framing_reach(grid, g))
        far = max(near, *map(_tail_reach, compared))
        last = min(math.ceil(max(_BEYOND * near, far) / grid.step), budget.MOST_COEFFICIENTS // 2)
        shown = {key: samples.between(-last, last) for key, samples in _on_line(system).items()}
        g = g.between(-last, last)
    if not shown:
        return {"duals": NO_DUAL, "difference": NO_DUAL}

    interval = support.interval(system)
    if wrapped and interval and not -near < interval[0] < interval[1] < near:
        interval = None
    if settings.tight == "yes" and "canonical" in shown:
        tight = _tight(system, shown["canonical"], wrapped=wrapped)
        shown |= {} if tight is None else {"tight": tight}
    if with_g:
        shown["g"] = g
    duals = _together(system, shown, interval, (-near, near), most, wrapped=wrapped)
    if system.only_cuts:
        difference = _tails(system, shown["canonical"], interval, (-far, far), most)
    elif "compact" in shown and "canonical" in shown:
        difference = _difference(system, shown, (-far, far), most)
    else:
        return {
            "duals": support.shaded(duals, interval),
            "difference": system.without_distance or Drawing(),
        }
    return {
        "duals": support.shaded(duals, interval),
        "difference": support.shaded(difference, interval, is_log=True),
    }


def _on_line(system: System) -> dict[str, Samples]:
    compact = system.compact.samples if system.compact else None
    sequences = {"canonical": system.canonical_on_line(), "compact": compact}
    return {key: samples for key, samples in sequences.items() if samples is not None}


def _in_period(system: System) -> dict[str, Samples]:
    compact = system.compact.periodised if system.compact else None
    vectors = {"canonical": system.canonical, "compact": compact}
    return {key: centred(vector) for key, vector in vectors.items() if vector is not None}


def _tail_reach(system: System) -> float:
    """Half the width of a logarithmic plot, which is the same for every L on the slider.

    It ends where γ° sinks into rounding, or where the largest of those L takes the interval.
    """
    whole, grid, L = system.canonical_on_line(), system.grid, system.design.L
    if whole is None or system.interval is None:
        return 0
    share = min(10 * system.floor / float(np.linalg.norm(whole.values)), 1)
    widest = max(map(abs, system.interval)) + (curve_end(L) - L) / grid.lattice.beta
    return 1.1 * round_up(min(visible_reach(whole, share) * float(grid.step), widest))


def _tight(system: System, canonical: Samples, *, wrapped: bool) -> Samples | None:
    """The tight window. It dies away as fast as γ°, so a period that holds γ° holds it too."""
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
    interval: Span | None,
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
    subject, labels = layers[key], {}
    if interval:
        name = "kept by the cut" if system.only_cuts else "support of γ_L"
        labels["support"] = f"{name}, {support.written(interval)}"
    findings = ["One period of ℂ^K, with any wrap-around."] if wrapped else []
    if "compact" in layers and dwarfs(layers["compact"], subject):
        sizes = readable(peak(layers["compact"])), readable(peak(subject))
        findings.append("γ_L runs off the plot: it reaches {}, and γ° only {}.".format(*sizes))
    elif interval and not wrapped and (tail := _tail(system)):
        findings.append(f"Outside the shading, γ° still reaches {readable(tail)}.")
    if "tight" in layers and (tight := beside(layers["tight"], subject)) is not layers["tight"]:
        findings.append(f"The tight window's true peak is {readable(peak(layers['tight']))}.")
        layers["tight"], labels["tight"] = tight, "tight, rescaled"
    if "g" in layers:
        window = rescaled_window(layers["g"], subject, DUAL_NAMES[key])
        layers, labels = {**layers, **window.layers}, {**labels, **window.labels}
        findings.append(window.finding)
    title, caption = _words(set(shown), is_shaded=bool(interval))
    y = span_around(subject, *layers.values())
    return Drawing(layers, x, y, " ".join(findings).strip(), title, caption, labels=labels)


def _tail(system: System) -> float:
    """The largest |γ°| that the cut loses, which a linear plot may hide; 0 if only rounding."""
    whole, cut = system.canonical_on_line(), system.cut()
    if whole is None or cut is None:
        return 0
    lost = float(np.abs(whole.values - cut.between(whole.first, whole.last).values).max())
    is_rounding = equal_from([lost], system.floor) is not None
    return 0 if is_rounding else lost / math.sqrt(system.grid.step)


def _words(shown: set[str], *, is_shaded: bool) -> tuple[str, str]:
    """The title and caption of the duals' plot."""
    if "compact" not in shown:
        cut = " L cuts it to the shaded interval." if is_shaded else ""
        return "Canonical dual γ°", f"The smallest window that undoes the measuring.{cut}"
    ends = "is zero outside the shaded interval" if is_shaded else "wraps round this period"
    if "canonical" not in shown:
        return "Dual γ_L", f"γ_L undoes the measuring, and {ends}."
    return "", f"Either one undoes the measuring. γ_L {ends}."


def _sizes(system: System, values: Samples, canonical: Samples, x: Span, most: int) -> Drawing:
    """The drawing that shows |values| on a logarithmic scale, over the rounding of γ°."""
    root_step = math.sqrt(system.grid.step)
    # The floor of the norm, spread over the samples that carry γ°.
    floor = system.floor * np.abs(canonical.values).max() / np.linalg.norm(canonical.values)
    sizes = Samples(np.maximum(np.abs(values.values), floor / 100), values.first)
    curve, line = as_function(sizes, system.grid, most), level(floor / root_step)
    y = whole_decades(log_span(line["y"][0], curve))
    return Drawing({"difference": curve, "floor": line}, x, y)


def _difference(system: System, shown: dict[str, Samples], x: Span, most: int) -> Drawing:
    canonical = shown["canonical"]
    gap = shown["compact"].values - canonical.values
    # Just above the floor, a true difference is still seen on the plot.
    is_equal = np.linalg.norm(gap) <= system.floor
    return replace(
        _sizes(system, Samples(gap, canonical.first), canonical, x, most),
        finding=f"Largest difference {readable(np.abs(gap).max() / math.sqrt(system.grid.step))}.",
        caption="Here the two differ by rounding alone." if is_equal else "",
    )


def _tails(
    system: System, canonical: Samples, interval: Span | None, x: Span, most: int
) -> Drawing:
    lost = " The cut loses all that is outside the shaded interval." if interval else ""
    return replace(
        _sizes(system, canonical, canonical, x, most),
        title="The tails of γ°",
        caption=f"|γ°| on a logarithmic scale.{lost}",
        axis_labels=("time x", "size of γ°"),
        labels={"difference": "|γ°|", "support": "kept by the cut"},
    )
