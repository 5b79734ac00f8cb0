"""Figures whose panels are chosen by key from any tabs: of one design, or comparing several.

A comparison is made of ordinary plots with one line for each design, which print and notebooks
draw like any others.
"""

import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from explorer.export.caption import Drawn, Shown, joint_caption, notes
from explorer.results.redraw import Request, result_of
from explorer.results.scene import Columns, Drawing, Note, hull, points, problem
from explorer.results.sound.duals import layer_of
from explorer.specs import spec_of
from explorer.specs.plot import Layer, Paint, Plot
from explorer.state.entry import EntryError, quoted
from explorer.state.settings import Settings
from explorer.state.tabs import TAB_NAMES
from numerics import GaborError

#: A colour (Okabe–Ito, with Tol's wine for its yellow) and dashes for each design. Either tells
#: it from the others.
_STROKES = (
    ("#0072B2", ()),
    ("#D55E00", (8, 3)),
    ("#009E73", (2, 3)),
    ("#CC79A7", (9, 3, 2, 3)),
    ("#000000", (4, 4)),
    ("#E69F00", (15, 3)),
    ("#56B4E9", (8, 2, 2, 2, 2, 2)),
    ("#882255", (2, 6)),
)
_LONGEST_LABEL = 60
#: The layers that can be a plot's main curve, the first choice first. In any other plot it is the
#: line that the settings choose, or else the topmost.
_MAIN = {
    "duals": "compact canonical",
    "decay": "periodic exact cut",
    "singular": "smallest",
    "spectra": "g",
    "subject": "canonical",
    "taps": "g",
    "response": "g",
    "overlap": "sum",
    "along": "curve",
}
#: In place of titles that name curves which a comparison leaves out, or that need a neighbour.
_TITLES = {
    "duals": "Dual window",
    "difference": "Difference",
    "error": "Reconstruction error",
    "subject": "Canonical dual",
    "pair": "Synthesis window",
    "taps": "Window in time",
    "response": "Frequency response",
    "residual": "Error in the sound",
}


@dataclass(frozen=True)
class DesignLine(Layer):
    """The line of one design, in the same colour and dashes in every panel."""

    place: int = 0

    def paint(self, thickness: float = 1, *, faint: bool = False) -> Paint:
        colour, lengths = _STROKES[self.place]
        dashes = tuple(length * thickness for length in lengths)
        return super().paint(thickness)._replace(colour=colour, outline=colour, dashes=dashes)


class Panels(NamedTuple):
    drawn: list[Drawn]
    caption: str
    #: The doubts and problems among the caption's sentences.
    warnings: list[str]
    #: The rows of the one legend, if the panels have none of their own.
    legend: tuple[Layer, ...] = ()


def plot_named(key: str) -> tuple[str, Plot]:
    """Return the plot with this key, after the key of its tab."""
    homes = {plot.key: (tab, plot) for tab in TAB_NAMES for plot in spec_of(tab).plots}
    if not isinstance(key, str) or key not in homes:
        guess = "".join(f" Did you mean {near}?" for near in get_close_matches(str(key), homes, 1))
        raise EntryError(f"{quoted(str(key))} is not a plot.{guess} Use one of {', '.join(homes)}.")
    return homes[key]


def panels_of(request: Request, keys: Sequence[str]) -> Panels:
    """Gather whole plots of one design."""
    homes = _homes(keys)
    if table := next((plot for _, plot in homes if not plot.layers), None):
        raise EntryError(f"{table.key} is a table, which is not printed. Choose other plots.")
    shown = _shown(request, homes)
    drawn, warnings = [entry for _, entry in shown], _warnings(request.settings, shown)
    _check_not_empty(drawn, warnings)
    return Panels(drawn, joint_caption(request.settings, shown), warnings)


def compared(designs: Sequence[tuple[str, Request]], keys: Sequence[str]) -> Panels:
    """Gather each labelled design's main curve in each plot."""
    homes, legend = _homes(keys), _legend([label for label, _ in designs])
    for _, plot in homes:
        if plot.scale or not (plot.key in _MAIN or any(x.kind == "line" for x in plot.layers)):
            raise EntryError(
                f"“{plot.title}” ({plot.key}) has no curve to compare. "
                "Choose plots such as window, duals, decay or response."
            )
    found, captions, warnings = {}, [], []
    for line, (_, request) in zip(legend, designs, strict=True):
        settings = replace(request.settings, pin=None)
        shown = _shown(replace(request, settings=settings), homes)
        found[line] = settings, [drawing for _, (_, drawing, _) in shown]
        captions.append(f"{line.label}: {joint_caption(settings, shown)}")
        warnings += [f"{line.label}: {text}" for text in _warnings(settings, shown)]
    drawn = []
    for place, (_, plot) in enumerate(homes):
        drawings = {line: (settings, each[place]) for line, (settings, each) in found.items()}
        panel, left_out = _panel(plot, drawings)
        drawn.append(panel)
        captions += left_out
        warnings += left_out
    _check_not_empty(drawn, warnings)
    return Panels(drawn, "\n".join(captions), warnings, legend)


def _homes(keys: Sequence[str]) -> list[tuple[str, Plot]]:
    homes = [plot_named(key) for key in keys]
    if not homes or len(set(keys)) < len(keys):
        raise EntryError("Name at least one plot, and each only once, as in duals and decay.")
    return homes


def _legend(labels: Sequence[str]) -> tuple[Layer, ...]:
    if not 1 <= len(labels) <= len(_STROKES):
        raise EntryError(f"There are {len(labels)} designs. Compare from 1 to {len(_STROKES)}.")
    labels = [" ".join(label.split()) for label in labels]
    for label in labels:
        if (
            not (0 < len(label) <= _LONGEST_LABEL and label.isprintable())
            or labels.count(label) > 1
        ):
            raise EntryError(
                f"The label {quoted(label)} will not do. Give each design a label of its own, "
                f"of 1 to {_LONGEST_LABEL} printable characters."
            )
    return tuple(
        DesignLine(f"design{place + 1}", "line", label=label, width=1.8, place=place)
        for place, label in enumerate(labels)
    )


def _shown(request: Request, homes: Iterable[tuple[str, Plot]]) -> list[Shown]:
    results, shown = {}, []
    for tab, plot in homes:
        if tab not in results:
            on_tab = replace(request, settings=replace(request.settings, tab=tab))
            results[tab] = result_of(on_tab, spec_of(tab).scenes)
        at = results[tab]
        scene = replace(at.scene, problems=(problem(at.refusal),)) if at.refusal else at.scene
        shown.append((scene, (plot, at.drawing(plot.key), at.pinned_drawing(plot.key))))
    return shown


def _warnings(settings: Settings, shown: Sequence[Shown]) -> list[str]:
    found: list[Note] = [note for scene, entry in shown for note in notes(settings, scene, [entry])]
    return list(dict.fromkeys(note for note in found if note.gravity != "remark"))


def _check_not_empty(drawn: Sequence[Drawn], warnings: Sequence[str]) -> None:
    if not any(drawing.layers for _, drawing, _ in drawn):
        why = " ".join(warnings or [drawing.finding for _, drawing, _ in drawn])
        raise GaborError(f"These plots are empty. {why} Choose others, or other settings.")


def _panel(plot: Plot, found: Mapping[Layer, tuple[Settings, Drawing]]) -> tuple[Drawn, list[str]]:
    """Return one plot of a comparison, and a sentence for each design that it leaves out."""
    mains = {line: main for line, each in found.items() if (main := _main_layer(plot, *each))}
    drawings = {line: drawing for line, (_, drawing) in found.items()}
    # Curves of different quantities cannot share an axis, so the most common quantity is drawn.
    quantities = Counter(plot.axis_labels(drawings[line]) for line in mains)
    axes = max(quantities, key=quantities.__getitem__, default=None)
    kept = {line: main for line, main in mains.items() if plot.axis_labels(drawings[line]) == axes}
    first = drawings[next(iter(kept or drawings))]
    title = _TITLES.get(plot.key) or first.title or plot.title
    left_out = [
        f"“{line.label}” is not in “{title}”. {_why_left_out(plot, drawing, line in mains)}"
        for line, drawing in drawings.items()
        if line not in kept
    ]
    panel = replace(plot, layers=tuple(replace(line, label="") for line in found))
    if not kept:
        return (panel, Drawing(title=f"{title}\nNo design has this curve."), None), left_out
    x, y = hull(drawings[line].x for line in kept), hull(drawings[line].y for line in kept)
    layers = {
        line.key: _as_line(main, drawings[line].framed(x, y).layers[main.key])
        for line, main in kept.items()
    }
    title = _title(plot, title, kept, [line.label for line in found if line not in kept])
    drawing = replace(
        first, layers=layers, x=x, y=y, title=title, finding="", labels={}, edge_marks=None
    )
    return (panel, drawing, None), left_out


def _why_left_out(plot: Plot, drawing: Drawing, has_curve: bool) -> str:
    if has_curve:
        return "Its plot shows another quantity: {1} against {0}.".format(
            *plot.axis_labels(drawing)
        )
    return f"{drawing.lack}." if drawing.lack else drawing.finding


def _main_layer(plot: Plot, settings: Settings, drawing: Drawing) -> Layer | None:
    layers = {layer.key: layer for layer in plot.layers if drawing.has(layer.key)}
    lines = [key for key, layer in reversed(layers.items()) if layer.kind == "line"]
    chosen = {"errors": settings.method, "progress": settings.rebuild}.get(plot.key)
    chosen = layer_of(settings.hear) if plot.key == "residual" else chosen
    keys = _MAIN[plot.key].split() if plot.key in _MAIN else [chosen or "", *lines]
    main = next((layers[key] for key in keys if key in layers), None)
    return main and replace(main, label=drawing.labels.get(main.key, main.label))


def _as_line(layer: Layer, columns: Columns) -> Columns:
    """Dots, which stand at whole numbers, are joined only where none is missing between them."""
    if layer.kind == "paths":
        return points(*np.vstack([(*path, (np.nan, np.nan)) for path in columns["paths"]]).T)
    x, y = (np.asarray(columns[name], float) for name in "xy")
    gaps = np.flatnonzero((np.diff(x) > 1) & (layer.kind == "dots")) + 1
    return points(np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan))


def _title(plot: Plot, title: str, mains: Mapping[Layer, Layer], missing: Sequence[str]) -> str:
    """Name the curve if the plot has several, then the designs that show another or none."""
    usual = Counter(main.label for main in mains.values()).most_common(1)[0][0]
    if usual and len(plot.layers) > 1:
        title = f"{title}, {usual}"
    others = [f"{m.label} for {line.label}" for line, m in mains.items() if m.label != usual]
    others += [f"not shown: {', '.join(missing)}"] * bool(missing)
    return "\n".join([title, *textwrap.wrap("; ".join(others), 48)])
