"""A move changes the thing moved: the test signal and the axes stay, and the support is true."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import numerics
from explorer.results.duals import support
from explorer.results.motion import run_of
from explorer.results.readouts import readouts_for
from explorer.results.system import system_of
from explorer.state.motion import read_motion
from explorer.state.settings import labels
from explorer.views.plots.live_plot import LivePlot
from tests.explorer.scenes import assert_drawable, scene, settings_of, snapshot

GAUSSIAN = "family=gaussian&beta=1"


@pytest.mark.parametrize("signal", labels("signal"))
def test_the_signal_is_one_function_of_time_on_every_grid(signal):
    links = "alpha=1/2", "alpha=1/4", "alpha=1/2&K=3600&weights=0.5"
    plots = [scene(f"{GAUSSIAN}&signal={signal}&{link}&focus=error").drawings for link in links]
    whole_times = []
    for drawings in plots:
        x, y = drawings["signal"].layers["signal"].values()
        whole_times.append(y[np.isclose(2 * x, np.rint(2 * x))])
        assert np.abs(y).max() < drawings["signal"].y[1]
        assert (drawings["spectrogram"].x, drawings["spectrogram"].y) == ((0, 16), (0, 8))
        assert not drawings["spectrogram"].finding
    assert np.abs(whole_times[0]).max() > 0.1
    assert_allclose(whole_times[1:], [whole_times[0]] * 2, atol=1e-12)


def test_halving_alpha_only_adds_columns_to_the_mosaic():
    coarse, fine = (
        scene(f"{GAUSSIAN}&alpha={alpha}&mosaic=yes")
        .drawings["spectrogram"]
        .layers["image"]["image"][0]
        for alpha in ("1/2", "1/4")
    )
    fine = fine[:, ::2] - fine[:, ::2].max()
    assert_allclose(fine[coarse > -60], coarse[coarse > -60], atol=0.05)


def test_a_grid_that_cannot_hold_the_signal_says_what_it_loses():
    drawings = scene("weights=-1,1&alpha=1&K=121").drawings
    for plot in ("spectrogram", "error"):
        assert (
            "ends at time 11 of 16 and folds back frequencies above 5.5" in drawings[plot].finding
        )
    missed = scene("family=gaussian&weights=50&alpha=50&beta=0.01&K=16&signal=impulse")
    assert_drawable(missed)
    assert "No sample of this grid falls on the test signal" in missed.drawings["error"].finding


@pytest.mark.parametrize("link", ["", "family=gaussian", "family=eb&alpha=1/2"])
def test_raising_L_leaves_the_axes_alone_and_arrows_mark_what_runs_past_them(link):
    plots = [scene(f"{link}&L={L}").drawings for L in (5, 12, 40)]
    for key in ("duals", "difference"):
        assert len({drawings[key].x for drawings in plots}) == 1
        for drawing in (drawings[key] for drawings in plots):
            (start,), (end,) = drawing.layers["support"].values()
            arrows = drawing.layers.get("beyond", {"paths": []})["paths"]
            sides = [-1] * (start < drawing.x[0]) + [1] * (end > drawing.x[1])
            assert [np.sign(arrow[0, 0]) for arrow in arrows] == sides
    x, y = plots[-1]["duals"].layers["canonical"].values()
    reach = np.abs(x[np.abs(y) > 0.01 * np.abs(y).max()]).max()
    assert reach < plots[-1]["duals"].x[1] < 1.7 * reach
    assert plots[-1]["duals"].has("beyond")


def test_leaving_the_critical_density_does_not_throw_the_axis():
    ends = [scene(f"weights=-1,1&alpha=1&K=121&beta={b}").drawings["duals"].x[1] for b in (1, 0.95)]
    assert ends[1] < 1.7 * ends[0]


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        ("family=hann&weights=1&alpha=1/2&beta=1", "[−0.5, 0.5]"),
        ("family=hamming&weights=1&alpha=1/2&beta=1", "[−0.5, 0.5]"),
        ("family=hann&weights=0.93&alpha=0.41&beta=1", "[−0.465, 0.465]"),
        ("family=eb&weights=0&alpha=1/2&beta=1", "[0, 1]"),
        ("family=eb&weights=0,0&alpha=1&beta=2/3", "[−1, 3]"),
        ("weights=1&alpha=1/2", "[−1, 1]"),
    ],
)
def test_the_support_is_where_gamma_L_is_really_not_zero(link, expected):
    settings = settings_of(link)
    shown, drawing = readouts_for(settings, None), scene(settings).drawings["duals"]
    assert shown.values["support"] == expected
    assert "wraps" not in " ".join(shown.notes)
    (start,), (end,) = drawing.layers["support"].values()
    assert drawing.x[1] < 2 * max(-start, end)
    dual = numerics.compact_dual(
        settings.window(), numerics.Lattice(settings.alpha, settings.beta), 20
    )
    x = np.arange(-15, 15, float(settings.alpha) / 97) + 1e-3
    assert_allclose(x[np.abs(dual(x)) > 1e-13][[0, -1]], (start, end), atol=0.011)
    assert dual.support[1] > 20


def test_a_gamma_L_that_only_seems_to_end_keeps_its_support():
    # These tails sink under rounding, but do not end.
    assert readouts_for(settings_of("L=100"), None).values["support"] == "[−110, 104]"
    # No sample falls on the thin pieces where copies of this box that are 1/β apart meet.
    design = settings_of("family=kaiser&weights=1.01,0&alpha=0.6&beta=1&L=0&K=225").design
    system = system_of(design)
    assert np.count_nonzero(system.compact.samples.values) == system.grid.M
    x = np.arange(0.0005, 3, 0.001)
    dual = numerics.compact_dual(system.window, system.grid.lattice, 0)
    assert support.interval(system)[1] == pytest.approx(x[np.abs(dual(x)) > 1e-13][-1], abs=0.001)


def test_readouts_of_what_does_not_exist_are_left_out_and_the_rest_come_unrounded():
    shown = readouts_for(settings_of("family=gaussian"), None)
    assert set(shown.values) == {"lattice", "redundancy", "A", "B", "condition"}
    numbers = readouts_for(settings_of(""), None).numbers
    assert numbers["condition"] == numbers["B"] / numbers["A"]
    assert numbers["distance"] == pytest.approx(4.0102e-9, rel=1e-4)


def test_g_can_be_drawn_beside_the_duals_and_the_cut_left_out():
    drawings = scene("family=hann&show_g=yes&show_cut=no&L=0").drawings
    x, y = drawings["duals"].layers["g"].values()
    assert_allclose(y, (np.abs(x) < 1) * np.cos(np.pi * x / 2) ** 2, atol=1e-14)
    assert "cut" not in drawings["error"].layers
    assert "cut" not in drawings["error"].caption + drawings["error"].finding


def test_the_samples_on_the_zak_transform_hit_its_zero_where_there_is_no_basis():
    for K, is_hit in ((121, False), (100, True)):
        layers = scene(f"tab=inside&weights=-1,1&alpha=1&K={K}").drawings["modulus"].layers
        gaps = np.hypot(*(layers["samples"][axis] - layers["zero"][axis] for axis in "xy"))
        assert (len(gaps), gaps.min() < 1e-9) == (K, is_hit)


def test_the_error_plot_marks_the_step_on_the_chosen_methods_curve():
    layers = scene("tab=iterations&method=frame&step=7").drawings["errors"].layers
    assert (*layers["current"]["x"], *layers["current"]["y"]) == (7, layers["frame"]["y"][7])
    assert layers["step"]["x0"] == [7]


def test_arrows_follow_the_ranges_that_a_drag_holds_and_that_a_run_shares():
    wide, narrow = (snapshot(f"weights=-1,1&alpha={alpha}&L=4") for alpha in ("0.95", "0.5"))
    own = narrow.final_scene().drawings["duals"]
    assert own.has("beyond")

    live = LivePlot(next(plot for plot in wide.plots if plot.key == "duals"))
    live.view.holds, live.view.shrinks = True, False
    for shot in (wide, narrow):
        live.draw(shot.final_scene().drawings["duals"], None)
    (start,), (end,) = own.layers["support"].values()
    assert live.view.spans[0][0] < start < end < live.view.spans[0][1]
    assert live.figure.select_one({"name": "duals.beyond"}).data["xs"] == []

    motion = read_motion("alpha=0.95, 0.5", wide.settings)
    first, last = (at.drawing("duals") for at in run_of(motion, wide.request, wide.scenes))
    assert (first.has("beyond"), last.has("beyond")) == (True, False)


PAINLESS = "tab=why&family=hann&weights=2&beta=2/5&L=0"


def ends_early(columns, view):
    """Whether a line stops inside the view, at a height that can be told from zero."""
    x, y = (np.asarray(columns[axis]) for axis in "xy")
    is_seen = np.abs(y[[0, -1]]) > 1e-3 * np.abs(y).max()
    return bool((is_seen & [x[0] > view[0], x[-1] < view[1]]).any())


@pytest.mark.parametrize(
    ("link", "key", "layers"),
    [
        (PAINLESS, "overlap", ["sum"]),
        (PAINLESS, "partition", ["canonical"]),
        (f"{PAINLESS}&pin=hann:2:2.3:2/5:0:900:paper", "overlap", ["sum", "sum.pin"]),
        ("tab=iterations&source=gaussian&steps=64&step=60", "iterate", ["schulz-janssen"]),
    ],
)
def test_a_curve_with_no_end_crosses_the_view_however_wide_a_drag_has_left_it(link, key, layers):
    shot = snapshot(f"{link}&alpha=1" if "why" in link else link)
    drawing, pinned = shot.final_scene().drawings[key], shot.pinned_scene()
    live = LivePlot(next(plot for plot in shot.plots if plot.key == key))
    live.add_pin_layers()
    live.view.holds, widest = True, 0
    for times in (1, 1.6, 2.9, 3.5):
        live.view.spans = tuple(times * end for end in drawing.x), drawing.y
        live.draw(drawing, pinned.drawings[key] if pinned else None)
        view = live.view.spans[0]
        widest = max(widest, view[1] / drawing.x[1])
        for layer in layers:
            assert not ends_early(live.figure.select_one({"name": f"{key}.{layer}"}).data, view)
    assert widest > 2.8


def test_each_picture_of_a_run_can_be_read_on_axes_that_do_not_depend_on_its_order():
    shot = snapshot(PAINLESS)
    values = [f"{alpha:.2f}" for alpha in np.arange(0.05, 2.5, 0.15)]
    axes = []
    for order in (values, values[::-1], np.random.default_rng(0).permutation(values)):
        motion = read_motion(f"alpha={', '.join(order)}", shot.settings)
        run = run_of(motion, shot.request, shot.scenes, ["overlap"])
        axes.append({at.value: (at.drawing("overlap").x, at.drawing("overlap").y) for at in run})
    assert axes[0] == axes[1] == axes[2]
    for at in run:
        drawing = at.drawing("overlap")
        assert 0.45 < drawing.layers["sum"]["y"].max() / drawing.y[1] < 1
        assert not ends_early(drawing.layers["sum"], drawing.x)
    # The ripple appears past α = 2/3, and is watched on one axis.
    assert len({y for alpha, (_, y) in axes[0].items() if alpha > 0.6}) == 1


def test_the_ranges_of_a_run_stay_when_it_stops_on_a_picture_with_other_axis_labels():
    first, last = (snapshot(f"tab=atoms&atoms=all&alpha=1&beta={beta}") for beta in (1.5, 0.8))
    before, after = (shot.final_scene().drawings["missing"] for shot in (first, last))
    assert before.axis_labels != after.axis_labels
    live = LivePlot(next(plot for plot in first.plots if plot.key == "missing"))
    live.draw(before, None)
    live.adopt(spans := (after.x, (1.2 * after.y[0], 1.2 * after.y[1])))
    live.view.holds = True
    live.draw(after, None)
    assert live.view.spans == spans
