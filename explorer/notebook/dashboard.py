"""The Duals plots under ordinary Panel widgets: a model for an app of your own on `numerics`.

A widget changes the settings, `compute` turns them into a scene by calling `numerics`, and a
stream hands each drawing of that scene to a DynamicMap.
"""

import html
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import holoviews as hv
import panel as pn

from explorer.notebook.elements import REASON, converted
from explorer.notebook.extension import load_extension
from explorer.notebook.plots import settings_of
from explorer.notebook.styles import Look
from explorer.notebook.windows import AnyWindow, WindowMaker
from explorer.results.duals.scene import compute
from explorer.results.readouts import readouts_for
from explorer.results.scene import Drawing, Readouts
from explorer.specs.duals import SPEC
from explorer.specs.plot import Plot
from explorer.state.entry import EntryError, format_list, parse_list, quoted
from explorer.state.families import FAMILIES
from explorer.state.own_window import FILE
from explorer.state.resources import help_tables
from explorer.state.settings import KINDS, Settings
from explorer.views.markup import rich
from numerics import GaborError

#: The least and the greatest value of each of the window's numbers that gets a slider.
Spans = Mapping[str, tuple[float, float]]
_DECIMAL_SLIDER = partial(pn.widgets.EditableFloatSlider, format="0.0[00000]")


def dashboard(
    link: str = "", *, window: AnyWindow = None, sliders: Spans | None = None
) -> pn.Column:
    """Widgets for the window, α, β, L and K over the Duals plots and the readouts.

    `window` replaces the link's window. If it is a function or a class of named numbers,
    `sliders={"width": (1, 3)}` gives those numbers widgets.
    """
    settings, maker = replace(settings_of(link), tab="duals", pin=None), WindowMaker(window)
    numbers, widgets = _number_widgets(maker, sliders), _widgets(settings)
    if window is not None:
        del widgets["family"], widgets["weights"]
    maker.applied(settings, _values(numbers))
    load_extension()
    message = pn.pane.HTML(min_height=60, sizing_mode="stretch_width")
    table = pn.pane.HTML(styles={"flex-basis": "100%"})
    pipes = {plot: hv.streams.Pipe(data=Drawing()) for plot in SPEC.plots}

    def update(*events: object) -> None:
        try:
            current = maker.applied(_entered(settings, _values(widgets)), _values(numbers))
            *_, scene = compute(current)
        except GaborError as refusal:
            kept = "The plots and the readouts show the last good settings." * bool(table.object)
            message.object = _alert(f"{refusal} {kept}")
            return
        readouts = readouts_for(current.design, scene)
        notes = " ".join((*scene.notes, *(readouts.notes if readouts else ())))
        message.object = _alert(" ".join(scene.problems)) + rich(notes)
        table.object = _table(readouts)
        for plot, pipe in pipes.items():
            if _differs(drawing := scene.drawings.get(plot.key, Drawing()), pipe.data):
                pipe.send(drawing)

    def start_family(event: Any) -> None:
        widgets["weights"].label = _weights_label(event.new)
        start = format_list(FAMILIES[event.new].start)
        # A new text calls `update` by itself.
        if widgets["weights"].value == start:
            update()
        widgets["weights"].value = start

    for widget in (*numbers.values(), *widgets.values()):
        widget.param.watch(start_family if widget is widgets.get("family") else update, "value")
    update()
    controls = pn.FlexBox(*numbers.values(), *widgets.values())
    cards = pn.FlexBox(table, *(_card(plot, pipe) for plot, pipe in pipes.items()))
    return pn.Column(controls, message, cards, sizing_mode="stretch_width")


def _card(plot: Plot, pipe: hv.streams.Pipe) -> pn.Column:
    """One plot, over the sentence that is computed from it."""
    labels = {layer.key: layer.label or layer.key for layer in plot.layers}
    look = Look(in_grid=True, labels={**labels, REASON: ""}, has_moving_axes=True)

    def overlay(data: Drawing) -> Any:
        # A DynamicMap does not follow the ranges of dimensions, but it follows these limits.
        return converted(plot, data, None, look).opts(backend="bokeh", xlim=data.x, ylim=data.y)

    live = hv.DynamicMap(overlay, streams=[pipe])
    finding = pn.bind(lambda data: rich(data.finding if data.layers else ""), pipe.param.data)
    return pn.Column(
        pn.pane.HoloViews(live, backend="bokeh", linked_axes=False),
        pn.pane.HTML(finding, width=420, height=36),
    )


def _table(readouts: Readouts | None) -> str:
    """The sidebar's readouts side by side, with a dash for each that does not exist."""
    values = readouts.values if readouts else {}
    cells = (
        f"<div title='{html.escape(words['help'])}'>{rich(words['label'])}<br>"
        f"<b>{rich(values.get(key, '–'))}</b></div>"
        for key, words in help_tables()["readouts"].items()
    )
    return f"<div style='display: flex; flex-wrap: wrap; gap: 6px 24px'>{''.join(cells)}</div>"


def _number_widgets(maker: WindowMaker, spans: Spans | None) -> dict[str, Any]:
    if not isinstance(spans, Mapping | None):
        raise EntryError('sliders takes names with their ends, as in sliders={"width": (1, 3)}.')
    widgets = {}
    for given, span in (spans or {}).items():
        names = [name for name, each in maker.numbers.items() if given in (name, each.argument)]
        if not names:
            known = ", ".join(maker.numbers) or "none, unless window= is a function or a class"
            raise EntryError(f"{quoted(str(given))} is no number of the window, which has {known}.")
        is_pair = isinstance(span, tuple | list) and len(span) == 2
        are_numbers = is_pair and all(isinstance(end, Real) for end in span)
        if not (are_numbers and -math.inf < span[0] < span[1] < math.inf):
            raise EntryError(f"Give the slider {given} its least and greatest value, as in (1, 3).")
        number = maker.numbers[names[0]]
        kind: Any = int if number.is_whole else float
        low, high = map(kind, span)
        value = kind((low + high) / 2 if number.default is None else number.default)
        slider = pn.widgets.EditableIntSlider if number.is_whole else _DECIMAL_SLIDER
        step = 1 if number.is_whole else 10.0 ** math.floor(math.log10((high - low) / 50))
        value = min(max(value, low), high)
        widgets[names[0]] = slider(label=names[0], start=low, end=high, step=step, value=value)
    return widgets


def _values(widgets: Mapping[str, Any]) -> dict[str, Any]:
    return {name: widget.value for name, widget in widgets.items()}


def _differs(new: Drawing, old: Drawing) -> bool:
    """A layer that has not changed comes from the cache, and so is the same object."""
    ids = [{key: id(layer) for key, layer in each.layers.items()} for each in (new, old)]
    return replace(new, layers={}) != replace(old, layers={}) or ids[0] != ids[1]


def _widgets(settings: Settings) -> dict[str, Any]:
    families = {
        f.label: key for key, f in FAMILIES.items() if key != FILE or key == settings.family
    }
    step = partial(_DECIMAL_SLIDER, start=0.05, end=2, step=0.01, format="0.0[00]")
    whole = pn.widgets.EditableIntSlider
    return {
        "family": pn.widgets.Select(label="Window", options=families, value=settings.family),
        "weights": pn.widgets.TextInput(
            label=_weights_label(settings.family), value=format_list(settings.weights)
        ),
        "alpha": step(label="α", value=float(settings.alpha)),
        "beta": step(label="β", value=float(settings.beta)),
        "L": whole(label="L", start=0, end=40, value=settings.L),
        "K": whole(label="K", start=60, end=3000, step=60, value=settings.K),
    }


def _entered(start: Settings, values: dict[str, Any]) -> Settings:
    """Raises a GaborError for a bad value. An unmoved slider keeps its fraction, such as 2/3."""
    for name in ("alpha", "beta", "L", "K"):
        exact = getattr(start, name)
        typed = f"{values[name]:.10g}" if values[name] is not None else ""
        values[name] = exact if values[name] == float(exact) else KINDS[name].read(typed)
    if "weights" in values:
        values["weights"] = parse_list(values["weights"])
    return replace(start, **values)


def _weights_label(key: str) -> str:
    family = FAMILIES[key]
    return family.symbol or ", ".join(each.name for each in family.parameters) or "weights"


def _alert(text: str) -> str:
    return f"<p role='alert' style='color: #c0392b'><b>{rich(text)}</b></p>" if text else ""
