"""The plot of the window g."""

import math

import numpy as np

from explorer.results.cache import stage
from explorer.results.curves import FRAMED, as_function, centred, peak, round_up
from explorer.results.scene import Columns, Drawing, curve, linear_span, points
from explorer.results.system import System
from numerics import Polyline, Window

# Steps of the search for where the window can be seen.
_SCAN = 800


@stage("the window")
def window_drawing(window: Window) -> Drawing:
    """g as a function on ℝ, in the layer "g"."""
    if isinstance(window, Polyline):
        return _polyline(window)
    start, end = window.extent
    if math.isinf(window.support[1] - window.support[0]):
        x = np.linspace(start, end, _SCAN + 1)
        sizes = np.abs(window(x))
        start, end = x[sizes >= FRAMED * sizes.max()][[0, -1]]
    reach = 1.1 * round_up(max(abs(start), abs(end), np.ptp(window.extent) / _SCAN))
    layer = _curve(window, reach)
    return Drawing({"g": layer}, (-reach, reach), linear_span(layer))


def periodised_drawing(system: System, most: int) -> Drawing:
    """g as the vector in ℂ^K."""
    layer, half = as_function(centred(system.g), system.grid, most), float(system.grid.period) / 2
    return Drawing({"g": layer}, (-half, half), linear_span(layer), "Summed over all periods.")


def _polyline(window: Polyline) -> Drawing:
    """Through its own corners, so that no spike is missed, with room to drag them up and down."""
    reach = 1.1 * round_up(window.length / 2)
    corners = curve(np.r_[0, window.heights, 0], -window.length / 2, float(window.spacing))
    layer = points(np.r_[-4 * reach, corners["x"], 4 * reach], np.r_[0, corners["y"], 0])
    room = 0.25 * peak(layer)
    y = float(layer["y"].min()) - room, float(layer["y"].max()) + room
    return Drawing({"g": layer}, (-reach, reach), y)


def _curve(window: Window, reach: float) -> Columns:
    """Finely within ±reach, and coarsely as far beyond as a drag may hold the view."""
    # Corners and jumps are drawn from both sides.
    knots = np.array(window.breaks)[:, None] + np.array([-1e-9, 1e-9]) * min(reach, 1)
    tail = reach * np.geomspace(1, 4, 24)
    x = np.unique(np.r_[-tail, np.linspace(-reach, reach, 600), tail, knots[np.abs(knots) < reach]])
    return points(x, window(x))
