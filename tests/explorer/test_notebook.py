"""`explorer.figure`, `figures` and `dashboard`."""

import io
import subprocess
import sys
import warnings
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
from PIL import Image, ImageSequence

import explorer
from explorer.notebook import extension
from explorer.notebook.styles import lettered
from explorer.results.frameset import scene as frame_map
from explorer.specs.plot import COLOURS
from explorer.tabs import TABS
from numerics import GaborError, Gaussian, Polyline, Window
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
    return [item.label.value for each in figure.legend for item in each.items if item.visible]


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
    elif layer.kind == "cells" and not layer.is_scaled:
        boxes = [(*box.min(0), *box.max(0)) for box in element.split(datatype="array")]
        np.testing.assert_array_equal(
            np.transpose(boxes), [columns[n] for n in ("x0", "y0", "x1", "y1")]
        )
    elif layer.kind == "cells":
        names = "x0", "y0", "x1", "y1", "value"
        np.testing.assert_array_equal(element.array().T, [columns[name] for name in names])
    else:
        given = {tuple(point) for path in columns.get("paths", ()) for point in path}
        for x, y in (("x", "y"), ("x0", "y0"), ("x1", "y1")):
            given |= set(zip(columns.get(x, ()), columns.get(y, ()), strict=True))
        assert {tuple(p) for path in element.split(datatype="array") for p in path} == given


@pytest.mark.slow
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
        figure = figures[lettered(drawing.title or plot.title)]
        ranges = [(each.start, each.end) for each in (figure.x_range, figure.y_range)]
        np.testing.assert_allclose(ranges, [drawing.x, drawing.y])
        np.testing.assert_allclose([axes.get_xlim(), axes.get_ylim()], [drawing.x, drawing.y])
        assert (
            isinstance(figure.y_scale, LogScale)
            == (axes.get_yscale() == "log")
            == plot.fitted(drawing).log_y
        )
        labels = figure.xaxis[0].axis_label, figure.yaxis[0].axis_label
        assert labels == tuple(map(lettered, plot.axis_labels(drawing)))
        names = list(dict.fromkeys(lettered(layer.label) for layer in plot.named_layers(drawing)))
        assert legend(figure) == names
        if names:
            assert figure.legend[0] in (*figure.below, *figure.right)
            assert not axes.get_legend().get_window_extent().overlaps(axes.get_window_extent())


def test_two_overlaid_designs_are_told_apart_on_axes_that_hold_both():
    links = "L=2", "weights=-1,1&alpha=4/5&L=2"
    both = explorer.figure("duals", links[0]) * explorer.figure("duals", links[1])
    figure = hv.render(both, backend="bokeh")
    items = {item.label.value: item.renderers[0].glyph for item in figure.legend[0].items}
    first, second = items["γʟ (L=2)"], items["γʟ (weights=-1,1 alpha=4/5 L=2)"]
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
        names = [lettered(layer.label) for layer in TABS["duals"].plots[1].named_layers(drawing)]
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
        ("decay", {"over": {3: [1]}}, "names with their values"),
        ("decay", {"over": [("L", [1])]}, "names with their values"),
        ("decay", {"over": {}}, "one setting"),
        ("decay", {"over": {"L": np.array(3)}}, "list of values"),
        ("decay", {"over": {"L": [[1, 2]]}}, "not a number"),
        ("decay", {"over": {"L": [10**5000]}}, "will not do"),
        ("decay", {"over": {"slope": [10**5000]}, "window": Ramp}, "will not do"),
        ("decay", {"over": {"slope": [np.nan]}, "window": Ramp}, "not a number"),
        ("decay", {"over": {"slop": [1]}, "window": Ramp}, "the window's slope"),
        ("decay", {"window": Ramp}, "slope has no value"),
        ("decay", {"window": lambda: np.hanning(9)}, "returned array"),
        ("decay", {"window": lambda width=0: Gaussian(1 / width)}, "width=0.*ZeroDivision"),
        (["decay"], {}, "not a plot"),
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
    assert_shows("L=3&alpha=1/2", "compact", "γʟ")
    for name, bad, cause in (("δ", "1,,<b>", "&lt;b&gt;"), ("L", 900, "L\u00a0=\u00a0500 or less")):
        good, widgets[name].value = widgets[name].value, bad
        assert cause in message.object
        assert_shows("L=3&alpha=1/2", "compact", "γʟ")
        widgets[name].value = good
        assert "alert" not in message.object
    widgets["Window"].value = "gaussian"
    assert (widgets["δ"].label, widgets["δ"].value) == ("width", "1")
    assert_shows("L=3&alpha=1/2&family=gaussian", "canonical", "γ°")
    assert "γʟ" not in legend(duals)


def test_the_dashboard_moves_a_windows_own_numbers_and_shows_the_readouts():
    def hat(width=2.0):
        return Polyline([1], 1 / (1 / width))

    dashboard = explorer.dashboard("L=3&alpha=1/2&K=400", window=hat, sliders={"width": (0, 3)})
    widgets = {widget.label: widget for widget in dashboard[0]}
    message, table = dashboard[1], dashboard[2][0]
    assert list(widgets) == ["width", "α", "β", "L", "K"]
    # A hat of length 1 at β = 1 is painless: the sum of its squared shifts runs from 1/2 to 1.
    widgets["width"].value = 1
    assert "B/A<br><b>2</b>" in table.object
    widgets["width"].value = 0
    assert "hat(width=0) gives no window" in message.object
    assert "B/A<br><b>2</b>" in table.object
    widgets["width"].value = None
    assert "has no value" in message.object
    for sliders in ({"height": (1, 2)}, {"width": (3, 1)}, {"width": 2}, ["width"]):
        with pytest.raises(GaborError, match=r"height|\(1, 3\)"):
            explorer.dashboard(window=hat, sliders=sliders)


def test_over_moves_a_windows_numbers_and_a_value_that_raises_is_an_empty_frame():
    def ramp(beta=2.0):
        return Ramp(1 / beta)

    with pytest.warns(UserWarning, match=r"At window.beta = 0: ramp\(beta=0\) gives no window"):
        along = explorer.figure("window", over={"window.beta": [0, 2, 4]}, window=ramp)
    assert len(layers(along[0])["g"]) == 0
    assert "ZeroDivisionError" in layers(along[0])["reason"]["text"][0]
    for beta in (2, 4):
        curve = layers(along[beta])["g"]
        np.testing.assert_allclose(curve["y"], Ramp(1 / beta)(curve["x"]))
    with pytest.warns(UserWarning, match="beta moves the setting") as caught:
        along = explorer.figure("window", over={"beta": [0.5, 1]}, window=ramp)
    assert (along.kdims[0].label, caught[0].filename) == ("β", __file__)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "name", "values"),
    [("decay", "alpha", [0.5, 1.2]), ("duals", "L", [0, 6]), ("dots", "atoms", [0, 9])],
)
def test_a_matplotlib_film_shows_the_same_picture_by_any_way(key, name, values):
    with warnings.catch_warnings(action="ignore"):
        along = explorer.figure(key, "weights=-1,1", over={name: values})
    rendered = hv.renderer("matplotlib").get_plot(along)

    def pixels():
        file = io.BytesIO()
        rendered.state.savefig(file, format="raw", dpi=50, bbox_inches="tight")
        return file.getvalue()

    fresh = pixels()
    rendered.update((values[1],))
    assert pixels() != fresh
    rendered.update((values[0],))
    assert pixels() == fresh
    if key == "dots":
        rims = [to_hex(dots.get_edgecolor()[0]) for dots in rendered.state.axes[0].collections[:3]]
        assert rims == ["#000000", "#000000", COLOURS["hole"].lower()]


@pytest.mark.slow
def test_a_gif_has_room_for_a_legend_that_its_first_frame_lacks(tmp_path):
    with pytest.warns(UserWarning, match="no frame"):
        along = explorer.figure("decay", "weights=-1,1", over={"alpha": [1.2, 0.5]})
    hv.save(along, tmp_path / "decay.gif", backend="matplotlib")
    with Image.open(tmp_path / "decay.gif") as film:
        first, last = (np.array(each.convert("L")) < 200 for each in ImageSequence.Iterator(film))
    lowest = [np.flatnonzero(ink.any(axis=1))[-1] for ink in (first, last)]
    assert lowest[0] + 20 < lowest[1] < len(first) - 2


@pytest.mark.slow
def test_in_a_layout_no_legend_lies_on_another_plot():
    links = "weights=-1,1&alpha=1/2", "weights=-1,1&alpha=4/5"
    decay, duals = (
        explorer.figure(k, links[0]) * explorer.figure(k, links[1]) for k in ("decay", "duals")
    )
    for layout in (decay + duals, (decay + duals + explorer.figure("window") + decay).cols(2)):
        sheet = hv.renderer("matplotlib").get_plot(layout).state
        sheet.canvas.draw()
        for axes in sheet.axes:
            box = axes.get_legend().get_window_extent()
            others = [other for other in sheet.axes if other is not axes]
            parts = [part for o in others for part in (o, o.title, o.yaxis.label, o.get_legend())]
            assert not any(box.overlaps(part.get_window_extent()) for part in (axes, *parts))


@pytest.mark.slow
def test_a_users_options_take_effect():
    def plot():
        return explorer.figure("decay", "L=2")

    for backend in ("bokeh", "matplotlib"):
        red = [kind(color="#ff0000", backend=backend) for kind in (hv.opts.Curve, hv.opts.Scatter)]
        changed = plot().opts(*red).redim.range(x=(2, 7), y=(1e-4, 1))
        figure = hv.render(changed, backend=backend)
        if backend == "bokeh":
            colours = {each.glyph.line_color for each in figure.renderers}
            ranges = [(each.start, each.end) for each in (figure.x_range, figure.y_range)]
        else:
            axes = figure.axes[0]
            colours = {to_hex(line.get_color()) for line in axes.lines}
            colours |= {to_hex(dots.get_facecolor()[0]) for dots in axes.collections}
            ranges = [axes.get_xlim(), axes.get_ylim()]
        assert (colours, ranges) == ({"#ff0000"}, [(2, 7), (1e-4, 1)])
    assert hv.render(plot()).width == hv.render(plot() * plot()).width == 760
    for width in (300, 500):
        assert hv.render(plot().opts(width=width)).width == width
    for each in (plot(), plot() * plot()):
        assert hv.render(each.opts(responsive=True)).sizing_mode == "stretch_width"


def test_the_extension_is_loaded_again_only_when_its_output_is_lost(monkeypatch):
    loaded, before, request = [], set(), {}
    events = SimpleNamespace(register=lambda event, callback: before.add(callback))
    shell = SimpleNamespace(kernel=None, events=events, get_parent=lambda: request)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setattr(
        hv, "extension", lambda *_, **__: loaded.append(request["metadata"]["cellId"])
    )
    monkeypatch.setattr(extension, "_holders", set())
    for cell, deleted in (("a", []), ("b", []), ("a", []), ("b", []), ("b", ["a"]), ("c", [])):
        request["metadata"] = {"cellId": cell, "deletedCells": deleted}
        for callback in before:
            callback(None)
        explorer.figure("window") * explorer.figure("window", "weights=1,2")
    assert loaded == ["a", "a", "b"]


@pytest.mark.slow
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
