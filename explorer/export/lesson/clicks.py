"""The clicks that a lesson file can answer: a modest set of places on a step's plot."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from explorer.results.redraw import Request, Result, result_of
from explorer.results.scene import Drawing
from explorer.runtime.scheduler import checkpoint, report_progress
from explorer.specs.plot import Plot
from explorer.specs.tab import TabSpec
from explorer.state.entry import EntryError
from explorer.state.lessons import Lesson
from explorer.state.settings import Settings
from explorer.state.sound import changed

MOST_ANSWERS = 120
#: Columns and rows of the places that cover a plot, and how many of its lines get their own.
_GRID, _LINES = (8, 5), 6
#: How far above and below a line, as a share of the plot's height.
_BESIDE = 0.02

Place = tuple[float, float]


@dataclass(frozen=True)
class Answer:
    plot: str
    x: float
    y: float
    result: Result


def answers_to_clicks(
    spec: TabSpec, step: Lesson, request: Request, first: Result, plots: Iterable[Plot]
) -> list[Answer]:
    """The results of the clicks on these plots that the step allows. `first` is the request's."""
    asked = dict[Settings, tuple[str, Place]]()
    for plot in plots:
        if (click := spec.clicks.get(plot.key)) and first.drawing(plot.key).layers:
            for place in _places(plot, first.drawing(plot.key)):
                with suppress(EntryError):
                    settings = changed(first.settings, click(request, first.scene, *place))
                    if settings != first.settings and step.holds(settings):
                        asked.setdefault(settings, (plot.key, place))
    answers: list[Answer] = []
    for settings, (key, (x, y)) in list(asked.items())[:MOST_ANSWERS]:
        report_progress(f"click {len(answers) + 1} of {min(len(asked), MOST_ANSWERS)}")
        checkpoint()
        result = result_of(replace(request, settings=settings), spec.scenes)
        answers.append(Answer(key, x, y, result))
    return answers


def marked_place(plot: Plot, drawing: Drawing) -> Place:
    """The topmost layer of a single dot, which marks the present choice; else the middle."""
    for layer in reversed(plot.layers):
        if (
            layer.kind == "dots"
            and len((dots := drawing.layers.get(layer.key, {})).get("x", ())) == 1
        ):
            return float(dots["x"][0]), float(dots["y"][0])
    return float(np.mean(drawing.x)), float(np.mean(drawing.y))


def _places(plot: Plot, drawing: Drawing) -> list[Place]:
    """A lattice's dots; or a grid, and places on and beside the mark and the widest lines."""
    layers = [layer for layer in plot.layers if drawing.has(layer.key)]
    dots = [
        (float(x), float(y))
        for layer in layers
        if layer.sized
        for x, y in zip(*(drawing.layers[layer.key][axis] for axis in "xy"), strict=True)
    ]
    if dots:
        spread = np.linspace(0, len(dots) - 1, min(len(dots), MOST_ANSWERS)).round().astype(int)
        return [dots[place] for place in spread]
    paths = [
        np.asarray(path, float)
        for layer in layers
        if layer.kind == "paths"
        for path in drawing.layers[layer.key]["paths"]
    ]
    paths.sort(key=lambda path: -np.ptp(path[:, 0]))
    middles = [(path[len(path) // 2] + path[(len(path) - 1) // 2]) / 2 for path in paths[:_LINES]]
    middles += [marked_place(plot, drawing)] if paths else []
    step = _BESIDE * np.ptp(drawing.y)
    near = [(x, y + side * step) for x, y in middles for side in (0, 1, -1)]
    centres = (
        (np.geomspace if is_log else np.linspace)(*span, 2 * count + 1)[1::2]
        for span, count, is_log in zip(
            (drawing.x, drawing.y), _GRID, (plot.log_x, plot.log_y), strict=True
        )
    )
    return [(float(x), float(y)) for x, y in (*near, *product(*centres))]
