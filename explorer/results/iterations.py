"""The numbers behind the Iterations tab."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

import numerics
from explorer.results import budget
from explorer.results.cache import stage
from explorer.results.curves import (
    centred,
    dwarfs,
    framing_reach,
    most_points,
    period_curve,
    rescaled_window,
    span_around,
)
from explorer.results.readouts import frame_readouts
from explorer.results.scene import (
    Columns,
    Drawing,
    Note,
    Scene,
    Span,
    band,
    level,
    linear_span,
    points,
    readable,
)
from explorer.results.system import sampled_window, system_of
from explorer.state.settings import Settings, labels
from numerics import FrameBounds, Grid, LimitError, Window, examples
from numerics.checks import EPS, Floats
from numerics.frames.frame_operator import relative_floor

_EXAMPLES = {"gaussian": examples.gaussian, "monster": examples.monster_stand_in}
_EXAMPLE_GRID = Grid(examples.a, examples.a, examples.M, examples.K)
_STAND_IN = Note(
    "This window is a stand-in: the paper does not define MONSTER. It is the Gaussian with its "
    "part in the frame operator's top eigenspace raised until B = 6."
)
# An error this far above the size of γ° has left the plot.
_CEILING = 1e4

Source = Window | str


def compute(settings: Settings) -> Scene:
    source: Source = settings.source
    grid = _EXAMPLE_GRID
    problems: tuple[str, ...] = ()
    if source == "current":
        system = system_of(settings.design)
        source, grid, problems = system.window, system.grid, system.problems
        if system.canonical is None:
            nothing = Drawing.lacking("There is no γ° to approach")
            return Scene(dict.fromkeys(("errors", "subject", "iterate"), nothing), problems)
    g, bounds, canonical = _subject(source, grid)
    _check_work(grid, settings.steps)
    reach = min(framing_reach(grid, centred(g), centred(canonical)), float(grid.period) / 2)
    span, most = (-reach, reach), most_points(settings)
    window, target = (period_curve(vector, grid, reach, most) for vector in (g, canonical))
    run = (source, grid, settings.steps, settings.relax)
    step = min(settings.step, settings.steps)
    iterates, errors = _iterate(*run, settings.method)
    drawings = {
        "errors": _marked(_errors(*run), step, errors[step]),
        "subject": _together(window, target, span),
    }
    layers = {"canonical": target}
    finding = f"{labels('method')[settings.method]}, step {step}: "
    if np.isfinite(errors[step]):
        layers[settings.method] = period_curve(iterates[step], grid, reach, most)
        finding += f"error {readable(errors[step])}."
        if dwarfs(layers[settings.method], target):
            finding += " It runs off the plot."
    else:
        finding += "it has overflowed."
    drawings["iterate"] = Drawing(layers, span, span_around(target, *layers.values()), finding)
    if not isinstance(source, str):
        return Scene(drawings, problems)
    note = f"{labels('source')[source]} has its own lattice, so the sidebar's design is not in use."
    readouts = frame_readouts(grid, bounds, Note(note, "readouts"))
    notes = (_STAND_IN,) if source == "monster" else ()
    subject = f"{labels('source')[source]}, a = {grid.a}, M = {grid.M}, K = {grid.K}."
    return Scene(drawings, (), notes, readouts, subject)


def _check_work(grid: Grid, steps: int) -> None:
    if steps <= (most := budget.affordable_steps(grid)):
        return
    ways = [f"{most} steps or fewer"] if most else []
    if K := budget.smaller_K(grid, lambda smaller: steps <= budget.affordable_steps(smaller)):
        ways.append(f"K = {K}")
    raise LimitError(
        f"{steps} steps with K = {grid.K} are more work than one request may take. "
        f"Use {', or '.join(ways) or 'a simpler αβ such as 2/3'}."
    )


def _marked(errors: Drawing, step: int, error: float) -> Drawing:
    """With a line at the step, and a dot on the chosen method's curve while that is in view."""
    marks = {"step": band((step, step))}
    if error <= errors.y[1]:
        marks["current"] = points([step], [max(error, errors.y[0])])
    return replace(errors, layers={**errors.layers, **marks}, labels={"current": f"step {step}"})


def _together(window: Columns, canonical: Columns, span: Span) -> Drawing:
    shown = rescaled_window(window, canonical, "γ°")
    layers = {**shown.layers, "canonical": canonical}
    return replace(shown, layers=layers, x=span, y=linear_span(*layers.values()))


@stage("the canonical dual")
def _subject(source: Source, grid: Grid) -> tuple[Floats, FrameBounds, Floats]:
    g = _EXAMPLES[source]() if isinstance(source, str) else sampled_window(source, grid)[0]
    return g, numerics.frame_bounds(g, grid.a, grid.M), numerics.canonical_dual(g, grid.a, grid.M)


@stage("the iterations")
def _iterate(
    source: Source, grid: Grid, steps: int, relax: Fraction, method: str
) -> tuple[Floats, Floats]:
    g, bounds, _ = _subject(source, grid)
    relaxation = _relaxation(bounds, relax)
    iterates = numerics.iterate_dual(g, grid.a, grid.M, method, steps, relaxation=relaxation)
    return iterates, numerics.iteration_errors(iterates, g, grid.a, grid.M)


def _relaxation(bounds: FrameBounds, relax: Fraction) -> float:
    return float(relax) * 2 / (bounds.A + bounds.B)


@stage()
def _errors(source: Source, grid: Grid, steps: int, relax: Fraction) -> Drawing:
    bounds = _subject(source, grid)[1]
    relaxation, size = _relaxation(bounds, relax), 1 / math.sqrt(bounds.A)
    floor = size * relative_floor(bounds)
    low, high = EPS * size / 10, _CEILING * size
    found = {method: _iterate(source, grid, steps, relax, method)[1] for method in labels("method")}
    guides = numerics.predicted_errors(bounds, relaxation, steps)
    layers = {"floor": level(floor)}
    for key, errors in (found | {f"{name}-guide": guide for name, guide in guides.items()}).items():
        # A curve ends at its first point off the plot, so it is seen to leave.
        off = (errors > high) | ((errors < low) & (key not in found))
        stop = int(off.argmax()) + 1 if off.any() else len(errors)
        shown = np.clip(errors[:stop], low if key in found else low / 1e30, high * 1e30)
        layers[key] = points(np.arange(stop), shown)
    gone = [
        f"{labels('method')[method]} at step {int((errors > high).argmax())}"
        for method, errors in found.items()
        if (errors > high).any()
    ]
    limit = f"λ < 2/B = {readable(2 / bounds.B, 4)}"
    finding = f"λ = {readable(relaxation, 4)}; all but conjugate gradients need {limit}."
    if gone:
        finding += f" Diverged: {'; '.join(gone)}."
    return Drawing(layers, (-0.02 * steps, 1.02 * steps), (low, high), finding)
