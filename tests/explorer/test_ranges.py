"""Axes hold still during a drag."""

import pytest

from explorer.results.scene import Drawing, points
from explorer.specs.plot import WINDOW, Plot
from explorer.views.plots.live_plot import LivePlot


def shown(live, y, *, holds=True, labels=None):
    live.view.holds = holds
    layers = {"g": points([0, 1], y)} if y else {}
    live.draw(Drawing(layers, (0, 1), y or (0.1, 1), axis_labels=labels), None)
    return tuple(live.view.corners.data_source.data["y"])


def test_axes_hold_while_the_data_fit_and_are_not_small():
    live = LivePlot(Plot("window", "x", "y", (WINDOW,)))
    assert shown(live, (0, 10)) == (0, 10)
    assert shown(live, (1, 4.5)) == (0, 10)
    shown(live, None)
    assert shown(live, (0, 9)) == (0, 10)
    # One step of growth serves the next few moves too.
    assert shown(live, (0, 11)) == shown(live, (0, 13)) == pytest.approx((0, 13.2))
    assert shown(live, (0, 3)) == (0, 3)


def test_axes_are_framed_anew_by_anything_but_a_drag():
    live = LivePlot(Plot("window", "x", "y", (WINDOW,)))
    shown(live, (0, 10))
    assert shown(live, (0, 9), holds=False) == (0, 9)
    assert shown(live, (0, 8), labels=("x", "another quantity")) == (0, 8)
    live.view.reset()
    assert shown(live, (0, 7), labels=("x", "another quantity")) == (0, 7)


def test_a_logarithmic_axis_counts_decades():
    live = LivePlot(Plot("window", "x", "y", (WINDOW,), log_y=True))
    shown(live, (1e-16, 1))
    assert shown(live, (1e-16, 1e-10)) == (1e-16, 1)
    assert shown(live, (1e-16, 1e-13)) == (1e-16, 1e-13)
    assert shown(live, (1e-16, 1e-11)) == pytest.approx((1e-16, 1e-10), rel=1e-9, abs=0)
