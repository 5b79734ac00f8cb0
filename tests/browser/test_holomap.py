"""A saved HoloMap shows what the page shows, in whatever order its slider is stepped."""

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
DRAWN = "() => [...(window.Bokeh?.index?.all_views() ?? [])].some(v => v.model.type == 'Figure')"
STEP = """async place => {
    const models = [...Bokeh.documents[0].all_models]
    const widget = models.find(model => /(Slider|Select)$/.test(model.type))
    widget.value = widget.options?.[place]?.[0] ?? place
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
            data: plot.renderers.map(({visible, data_source: {data}}) => ({
                text: visible ? data.text?.[0] : null,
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
        else:
            assert shown.size == 0, element.group


@pytest.mark.parametrize(
    ("link", "name", "values"),
    [
        ("weights=-1,1&K=240", *THROUGH_NO_FRAME),
        ("K=240", "L", [0, 1, 6]),
        ("K=240&L=2", "family", ["tp", "gaussian", "sech"]),
        ("tab=atoms&L=2", *THROUGH_NO_FRAME),
        ("tab=why&L=2&K=240", *THROUGH_NO_FRAME),
        ("tab=inside&L=2&K=240", *THROUGH_NO_FRAME),
        ("tab=iterations&K=240&steps=5", *THROUGH_NO_FRAME),
        ("tab=frameset&family=eb&weights=0,0", "alpha", [0.5, 1.1, 1.2]),
        ("tab=sound&duration=0.1&L=2", *THROUGH_NO_FRAME),
    ],
)
def test_each_step_has_the_pages_data_and_axes(browser, tmp_path, monkeypatch, link, name, values):
    monkeypatch.setattr(frame_map, "PASSES", (6,))
    settings = from_link(link).settings
    spec, request = spec_of(settings.tab), Request(settings, SoundLab(), None)
    run = run_of(motion_through(name, values, settings), request, spec.scenes)
    maps = explorer.figures(link, over={name: values})
    hv.save(maps, tmp_path / "map.html", resources="inline")
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.goto((tmp_path / "map.html").as_uri())
    page.wait_for_function(DRAWN)
    up = range(len(values))
    for place in (*up, *reversed(up), *random.Random(1).choices(up, k=6), up[-1], 0, up[-2]):
        seen = page.evaluate(STEP, place)
        plots = iter(seen["plots"])
        for plot, along in zip(spec.plots, maps, strict=True):
            drawing, frame = run[place].drawing(plot.key), along.values()[place]
            if plot.layers:
                assert_shows(next(plots), plot, drawing, frame)
            else:
                assert seen["table"] == [[d.name, list(frame[d])] for d in frame.dimensions()]
    page.close()
    assert faults == []
