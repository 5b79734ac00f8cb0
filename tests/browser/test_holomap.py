"""A saved HoloMap shows what the page shows, in whatever order its slider is stepped.

Saving takes seconds for each plot, so one of each kind is tried. EVERY_PLOT=1 tries them all.
"""

import os
import random

import holoviews as hv
import numpy as np
import pytest

import explorer
from explorer.notebook.styles import lettered
from explorer.results.frameset import scene as frame_map
from explorer.results.motion import run_of
from explorer.results.redraw import Request
from explorer.results.sound.lab import SoundLab
from explorer.specs import spec_of
from explorer.state.link import from_link
from explorer.state.motion import motion_through
from tests.explorer.test_notebook import assert_holds

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]
# Two equal steps in a row are what a replay of differences gets wrong.
THROUGH_NO_FRAME = "alpha", [0.5, 1.1, 1.2]
DRAWN = """() => [...(window.Bokeh?.index?.all_views() ?? [])]
    .some(view => ["Figure", "DataTable"].includes(view.model.type))"""
STEP = """async ([place, value]) => {
    const models = [...Bokeh.documents[0].all_models]
    const widget = models.find(model => /(Slider|Select)$/.test(model.type))
    widget.value = widget.options ? value : place
    const replay = models.find(model => model.type.endsWith("State"))
    while (replay.values[0] != widget.value) await new Promise(done => setTimeout(done))
    const numbers = value => typeof value == "number" ? [value]
        : value instanceof Object ? [...value].flatMap(numbers) : []
    const views = [...Bokeh.index.all_views()].map(view => view.model)
    const table = views.find(model => model.type == "DataTable")
    return {
        table: table?.columns.map(column => [column.title, [...table.source.data[column.field]]]),
        plots: views.filter(model => model.type == "Figure").map(plot => ({
            title: plot.title.text,
            ranges: [plot.x_range, plot.y_range].map(range => [range.start, range.end]),
            labels: [plot.below[0].axis_label, plot.left[0].axis_label],
            legend: [...plot.below, ...plot.right].filter(part => part.type == "Legend")
                .flatMap(legend => legend.items.filter(item => item.visible))
                .map(item => item.label.value),
            bar: plot.right.find(part => part.type == "ColorBar")
                ?.major_label_overrides.values().toArray(),
            data: plot.renderers.map(({visible, data_source: {data}}) => ({
                text: visible ? data.text?.[0] : null,
                width: data.dw?.[0],
                y: visible ? numbers(data.image ?? data.ys ?? data.top ?? data.y ?? []) : [],
            })),
        })),
    }
}"""


def assert_shows(seen, plot, drawing, frame):
    assert seen["title"].startswith(lettered(drawing.title or plot.title))
    names = dict.fromkeys(lettered(layer.label) for layer in plot.named_layers(drawing))
    assert sorted(seen["legend"]) == sorted(names)
    if drawing.layers:
        np.testing.assert_allclose(seen["ranges"], [drawing.x, drawing.y])
        assert seen["labels"] == list(map(lettered, plot.axis_labels(drawing)))
    if drawing.scale_labels:
        assert seen["bar"] == list(drawing.scale_labels[1])
    layers = {layer.key: layer for layer in plot.layers}
    for element, data in zip(frame, seen["data"], strict=True):
        shown = np.array(data["y"], float)
        shown = np.unique(shown[np.isfinite(shown)])
        if element.group == "reason":
            why = "" if drawing.layers else drawing.why_empty("the warning")
            assert "".join(data["text"].split()) == "".join(why.split())
        elif drawing.has(element.group):
            assert_holds(element, layers[element.group], drawing.layers[element.group])
            values = element.dimension_values({hv.Image: 2, hv.Rectangles: 3}.get(type(element), 1))
            np.testing.assert_array_equal(shown, np.unique(values[np.isfinite(values)]))
        elif isinstance(element, hv.Image):
            assert data["width"] < 1e-5 * np.ptp(seen["ranges"][0])
        else:
            assert shown.size == 0, element.group


CASES = [
    ("decay", "weights=-1,1&K=240", *THROUGH_NO_FRAME),
    ("duals", "K=240", "L", [0, 1, 6]),
    ("difference", "K=240&L=2", "family", ["gaussian", "sech", "tp"]),
    ("dots", "tab=atoms&L=2", *THROUGH_NO_FRAME),
    ("bank", "tab=sound&duration=0.1&L=2", *THROUGH_NO_FRAME),
    ("", "tab=why&L=2&K=240", *THROUGH_NO_FRAME),
    ("", "tab=inside&L=2&K=240", *THROUGH_NO_FRAME),
    ("", "tab=iterations&K=240&steps=5", *THROUGH_NO_FRAME),
    ("", "tab=frameset&family=eb&weights=0,0", *THROUGH_NO_FRAME),
    ("", "tab=tune&K=240&aim=condition&along=alpha&across=weight1", "weight2", [0.2, 0.5, 1]),
]
EVERY_PLOT = bool(os.environ.get("EVERY_PLOT"))


@pytest.mark.parametrize("case", [case for case in CASES if case[0] or EVERY_PLOT], ids=str)
def test_each_step_has_the_pages_data_and_axes(browser, tmp_path, monkeypatch, case):
    monkeypatch.setattr(frame_map, "PASSES", (6,))
    key, link, name, values = case
    settings, over = from_link(link).settings, {name: values}
    spec, request = spec_of(settings.tab), Request(settings, SoundLab(), None)
    run = run_of(motion_through(name, values, settings), request, spec.scenes, seconds=np.inf)
    shown = [plot for plot in spec.plots if EVERY_PLOT or plot.key == key]
    saved = (
        explorer.figures(link, over=over) if EVERY_PLOT else explorer.figure(key, link, over=over)
    )
    maps = list(saved) if EVERY_PLOT else [saved]
    hv.save(saved, tmp_path / "map.html", resources="inline")
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.goto((tmp_path / "map.html").as_uri())
    page.wait_for_function(DRAWN)
    up = range(len(values))
    for place in (*up, *reversed(up), *random.Random(1).choices(up, k=6), up[-1], 0, up[-2]):
        seen = page.evaluate(STEP, [place, values[place]])
        plots = iter(seen["plots"])
        for plot, along in zip(shown, maps, strict=True):
            drawing, frame = run[place].drawing(plot.key), along.values()[place]
            if plot.layers:
                assert_shows(next(plots), plot, drawing, frame)
            else:
                assert seen["table"] == [[d.name, list(frame[d])] for d in frame.dimensions()]
    page.close()
    assert faults == []
