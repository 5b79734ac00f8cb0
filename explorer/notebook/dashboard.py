"""The Duals plots under ordinary Panel widgets: a model for an app of your own on `numerics`.

A widget changes the settings, `compute` turns them into a scene by calling `numerics`, and a
stream hands each drawing of that scene to a DynamicMap.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import holoviews as hv
import panel as pn

from explorer.notebook.elements import converted
from explorer.notebook.plots import load_extension, settings_of
from explorer.notebook.styles import Look
from explorer.results.duals.scene import compute
from explorer.results.readouts import readouts_for
from explorer.results.scene import Drawing
from explorer.specs.duals import SPEC
from explorer.specs.plot import Plot
from explorer.state.entry import format_list, parse_list
from explorer.state.families import FAMILIES
from explorer.state.own_window import FILE
from explorer.state.settings import KINDS, Settings
from explorer.views.markup import rich
from numerics import GaborError


def dashboard(link: str = "") -> pn.Column:
    """Widgets for the window, α, β, L and K over the Duals plots, starting from a link."""
    settings = replace(settings_of(link), tab="duals", pin=None)
    load_extension()
    widgets = _widgets(settings)
    message = pn.pane.HTML(min_height=60, sizing_mode="stretch_width")
    pipes = {plot: hv.streams.Pipe(data=Drawing()) for plot in SPEC.plots}

    def update(*events: object) -> None:
        try:
            current = _entered(settings, {name: each.value for name, each in widgets.items()})
            *_, scene = compute(current)
        except GaborError as refusal:
            message.object = _alert(f"{refusal} The plots show the last good settings.")
            return
        readouts = readouts_for(current.design, scene)
        notes = " ".join((*scene.notes, *(readouts.notes if readouts else ())))
        message.object = _alert(" ".join(scene.problems)) + rich(notes)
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

    for name, widget in widgets.items():
        widget.param.watch(start_family if name == "family" else update, "value")
    update()
    cards = [_card(plot, pipe) for plot, pipe in pipes.items()]
    return pn.Column(
        pn.FlexBox(*widgets.values()), message, pn.FlexBox(*cards), sizing_mode="stretch_width"
    )


def _card(plot: Plot, pipe: hv.streams.Pipe) -> pn.Column:
    """One plot, over the sentence that is computed from it."""
    look = Look(in_grid=True, renamed=[layer.key for layer in plot.layers])
    live = hv.DynamicMap(lambda data: converted(plot, data, None, look), streams=[pipe])
    finding = pn.bind(lambda data: rich(data.finding if data.layers else ""), pipe.param.data)
    return pn.Column(
        pn.pane.HoloViews(live, backend="bokeh", linked_axes=False),
        pn.pane.HTML(finding, width=420, height=36),
    )


def _differs(new: Drawing, old: Drawing) -> bool:
    """A layer that has not changed comes from the cache, and so is the same object."""
    ids = [{key: id(layer) for key, layer in each.layers.items()} for each in (new, old)]
    return replace(new, layers={}) != replace(old, layers={}) or ids[0] != ids[1]


def _widgets(settings: Settings) -> dict[str, Any]:
    families = {
        f.label: key for key, f in FAMILIES.items() if key != FILE or key == settings.family
    }
    step = partial(pn.widgets.EditableFloatSlider, start=0.05, end=2, step=0.01, format="0.0[00]")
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
    values["weights"] = parse_list(values["weights"])
    return replace(start, **values)


def _weights_label(key: str) -> str:
    family = FAMILIES[key]
    return family.symbol or ", ".join(each.name for each in family.parameters) or "weights"


def _alert(text: str) -> str:
    return f"<p role='alert' style='color: #c0392b'><b>{rich(text)}</b></p>" if text else ""
