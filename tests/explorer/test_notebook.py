"""`explorer.figure`, `figures` and `dashboard`."""

import subprocess
import sys
from dataclasses import dataclass
from types import SimpleNamespace

import holoviews as hv
import numpy as np
import panel as pn
import pytest
from bokeh.models import LogScale
from bokeh.models import Plot as BokehPlot
from matplotlib import pyplot
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_hex

import explorer
from explorer.notebook.plots import load_extension
from explorer.results.frameset import scene as frame_map
from explorer.specs.plot import COLOURS
from explorer.tabs import TABS
from numerics import GaborError, Window
from tests.explorer.scenes import scene, snapshot
from tests.harness import ROOT

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LINKS = {"frameset": "family=eb&weights=0,0", "sound": "duration=0.2&L=2"}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def layers(overlay):
    return {element.group: element for element in overlay if element.group != "legend"}


def legend(figure):
    return [item.label.value for each in figure.legend for item in each.items]


def assert_holds(element, layer, columns):
    if layer.kind in ("line", "dots"):
        np.testing.assert_array_equal(element.array([0, 1]).T, [columns["x"], columns["y"]])
    elif layer.kind == "level":
        assert set(element["y"]) == {columns["y"][0]}
    elif layer.kind == "band":
        assert set(element.dimension_values("x")) == {columns["x0"][0], columns["x1"][0]}
    elif layer.kind == "image":
        # Both count their rows upward here.
        np.testing.assert_array_equal(element.dimension_values(2, flat=False), columns["image"][0])
        left, bottom, width, height = (columns[name][0] for name in ("x", "y", "dw", "dh"))
        assert element.bounds.lbrt() == pytest.approx((left, bottom, left + width, bottom + height))
    elif layer.kind == "cells":
        names = "x0", "y0", "x1", "y1", "value"
        np.testing.assert_array_equal(element.array().T, [columns[name] for name in names])
    else:
        given = {tuple(point) for path in columns.get("paths", ()) for point in path}
        for x, y in (("x", "y"), ("x0", "y0"), ("x1", "y1")):
            given |= set(zip(columns.get(x, ()), columns.get(y, ()), strict=True))
        assert {tuple(p) for path in element.split(datatype="array") for p in path} == given


@pytest.mark.parametrize("tab", TABS)
def test_every_plot_holds_the_scenes_numbers_and_renders_with_both_backends(tab, monkeypatch):
    monkeypatch.setattr(frame_map, "PASSES", (6,))
    link = f"tab={tab}&{LINKS.get(tab, 'L=2')}"
    layout, drawings = explorer.figures(link), snapshot(link).final_scene().drawings
    for plot, item in zip(TABS[tab].plots, layout, strict=True):
        drawing = drawings[plot.key]
        if not plot.layers:
            assert {name: list(item[name]) for name in drawing.table} == {
                name: [cells[place] for *_, cells in plot.rows(drawing)]
                for place, name in enumerate(drawing.table)
            }
            continue
        drawn = [each for each in plot.layers if drawing.has(each.key) and each.key != "targets"]
        assert list(layers(item)) == [layer.key for layer in drawn]
        for layer in drawn:
            assert_holds(layers(item)[layer.key], layer, drawing.layers[layer.key])

    plots = [plot for plot in TABS[tab].plots if plot.layers]
    rendered = hv.render(layout, backend="bokeh").select({"type": BokehPlot})
    figures = {figure.title.text: figure for figure in rendered}
    # Unlike hv.render, this draws the layout only once.
    sheet = hv.renderer("matplotlib").get_plot(layout).state
    printed = [axes for axes in sheet.axes if axes.get_xlabel()]
    for plot, axes in zip(plots, printed, strict=True):
        drawing = drawings[plot.key]
        figure = figures[drawing.title or plot.title]
        ranges = [(each.start, each.end) for each in (figure.x_range, figure.y_range)]
        np.testing.assert_allclose(ranges, [drawing.x, drawing.y])
        np.testing.assert_allclose([axes.get_xlim(), axes.get_ylim()], [drawing.x, drawing.y])
        assert isinstance(figure.y_scale, LogScale) == (axes.get_yscale() == "log") == plot.log_y
        labels = figure.xaxis[0].axis_label, figure.yaxis[0].axis_label
        assert labels == plot.axis_labels(drawing)
        names = list(dict.fromkeys(layer.label for layer in plot.named_layers(drawing)))
        assert legend(figure) == names
        if names:
            assert figure.legend[0] in (*figure.below, *figure.right)
            assert not axes.get_legend().get_window_extent().overlaps(axes.get_window_extent())


def test_two_overlaid_designs_are_told_apart_on_axes_that_hold_both():
    links = "L=2", "weights=-1,1&alpha=4/5&L=2"
    both = explorer.figure("duals", links[0]) * explorer.figure("duals", links[1])
    figure = hv.render(both, backend="bokeh")
    items = {item.label.value: item.renderers[0].glyph for item in figure.legend[0].items}
    first, second = items["γ_L (L=2)"], items["γ_L (weights=-1,1 alpha=4/5 L=2)"]
    assert first.line_color == second.line_color == COLOURS["compact"]
    assert (bool(first.line_dash), bool(second.line_dash)) == (False, True)
    assert figure.legend[0] in figure.right
    tops = [scene(link).drawings["duals"].y[1] for link in links]
    assert figure.y_range.end == max(tops) > min(tops)

    axes = hv.render(both, backend="matplotlib").axes[0]
    lines = [line for line in axes.lines if to_hex(line.get_color()).upper() == COLOURS["compact"]]
    assert [line.is_dashed() for line in lines] == [False, True]
    bands = [each.get_facecolor()[0] for each in axes.collections if type(each) is PatchCollection]
    assert [to_hex(colour).upper() for colour in bands] == [COLOURS["compact"]] * 2
    assert 0.2 > bands[0][3] > bands[1][3]


def test_a_holomap_has_each_values_plot_and_a_legend_that_follows():
    along = explorer.figure("duals", over={"L": np.arange(3)})
    assert (along.keys(), along.kdims[0].name) == ([0, 1, 2], "L")
    rendered, printed = (hv.renderer(name).get_plot(along) for name in ("bokeh", "matplotlib"))
    for L in (0, 2, 1):
        drawing = scene(f"L={L}").drawings["duals"]
        np.testing.assert_array_equal(
            layers(along[L])["compact"]["y"], drawing.layers["compact"]["y"]
        )
        rendered.update((L,))
        printed.update((L,))
        names = [layer.label for layer in TABS["duals"].plots[1].named_layers(drawing)]
        assert legend(rendered.state) == names
        assert printed.state.axes[0].get_title().endswith(f"L: {L}")


def test_the_pages_warnings_are_python_warnings_and_an_empty_plot_says_why():
    with pytest.warns(UserWarning, match="At β = 2: There is no frame") as caught:
        along = explorer.figure("decay", "L=2", over={"beta": [1, 2.0]})
    assert caught[0].filename == __file__
    assert "no dual" in layers(along[2.0])["reason"]["text"][0].replace("\n", " ")
    for backend in ("bokeh", "matplotlib"):
        hv.renderer(backend).get_plot(along).update((2.0,))
    with pytest.warns(UserWarning, match="β = 0.8317 asked"):
        explorer.figure("duals", "beta=0.8317&L=2")
    with pytest.warns(UserWarning, match="The link is damaged"):
        explorer.figure("window", "alpha=x")
    # The window is not in doubt where there is no frame.
    explorer.figure("window", "beta=2")


@dataclass
class Ramp(Window):
    """Not hashable, as a dataclass that is not frozen."""

    slope: float

    @property
    def support(self):
        return -1, 1

    def __call__(self, x):
        return np.maximum(1 - np.abs(x), 0) * (1 + self.slope * x)


def test_any_window_replaces_the_links_and_may_be_changed_between_calls():
    window, curves = Ramp(0.5), []
    for window.slope in (0.5, -0.25):
        curves.append(layers(explorer.figure("window", "L=2", window=window))["g"])
        np.testing.assert_allclose(curves[-1]["y"], window(curves[-1]["x"]))
    assert curves[0].label != curves[1].label


@pytest.mark.parametrize(
    ("key", "arguments", "cause"),
    [
        ("dekay", {}, "Did you mean decay"),
        ("decay", {"link": "beta=1.499"}, "past the limit"),
        ("decay", {"over": {"L": [1], "K": [300]}}, "one setting"),
        ("decay", {"over": {"L": 5}}, "list of values"),
        ("decay", {"over": {"L": [-1]}}, "L=0:20"),
        ("decay", {"over": {"weight1": [1, 2]}, "window": Ramp(0)}, "window= replaces"),
        ("decay", {"window": [0, 1, 0]}, "Window"),
    ],
)
def test_a_bad_call_names_its_cause(key, arguments, cause):
    with pytest.raises((GaborError, TypeError), match=cause):
        explorer.figure(key, **arguments)


def test_the_dashboard_follows_its_widgets_and_keeps_its_plots_after_a_bad_value():
    dashboard = explorer.dashboard("L=3&alpha=2")
    widgets = {widget.label: widget for widget in dashboard[0]}
    panes = dashboard.select(pn.pane.HoloViews)
    duals, message = panes[1].get_root().select_one({"type": BokehPlot}), dashboard[1]

    def assert_shows(link, key, name):
        (renderer,) = (each for each in duals.renderers if each.visible and each.name == name)
        drawing = scene(link).drawings["duals"]
        np.testing.assert_array_equal(renderer.data_source.data["y"], drawing.layers[key]["y"])
        assert (duals.x_range.start, duals.x_range.end) == drawing.x

    assert len(panes) == len(TABS["duals"].plots)
    assert "no frame" in message.object
    widgets["α"].value = 0.5
    assert_shows("L=3&alpha=1/2", "compact", "γ_L")
    for name, bad, cause in (("δ", "1,,<b>", "&lt;b&gt;"), ("L", 900, "L\u00a0=\u00a0500 or less")):
        good, widgets[name].value = widgets[name].value, bad
        assert cause in message.object
        assert_shows("L=3&alpha=1/2", "compact", "γ_L")
        widgets[name].value = good
        assert "alert" not in message.object
    widgets["Window"].value = "gaussian"
    assert (widgets["δ"].label, widgets["δ"].value) == ("width", "1")
    assert_shows("L=3&alpha=1/2&family=gaussian", "canonical", "γ°")
    assert "γ_L" not in legend(duals)


def test_in_a_kernel_the_extension_is_loaded_once(monkeypatch):
    calls, shell = [], SimpleNamespace(kernel=None)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setattr(hv, "extension", lambda *backends, **_: calls.append(backends))
    load_extension.cache_clear()
    explorer.figure("window") * explorer.figure("window", "weights=1,2")
    assert calls == [("bokeh",)]


def test_holoviews_is_imported_on_first_use_and_the_users_choices_stay():
    program = """
import sys, explorer
assert "numpy" not in sys.modules
assert explorer.notebook.show is explorer.show and explorer.notebook.Embedded
import explorer.command.foreground, explorer.command.headless, explorer.export.printed
assert "holoviews" not in sys.modules
import holoviews as hv, matplotlib
hv.extension("matplotlib")
matplotlib.rcParams["font.size"] = 23
hv.render(explorer.figure("window"), backend="bokeh")
assert (hv.Store.current_backend, matplotlib.rcParams["font.size"]) == ("matplotlib", 23)
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
