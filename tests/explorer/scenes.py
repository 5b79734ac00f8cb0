"""A tab's results for a link, without a browser."""

import numpy as np

from explorer.export import Snapshot
from explorer.results.redraw import Request
from explorer.results.sound.lab import SoundLab
from explorer.state.link import from_link
from explorer.state.own_window import OwnWindow
from explorer.tabs import TABS

#: Stands for the file that a link with `family=file` does not hold.
WINDOW_FILE = OwnWindow.from_samples("kaiser.txt", np.kaiser(47, 6))


def settings_of(link):
    settings, problems = from_link(link)
    assert problems == ()
    return settings.with_own(WINDOW_FILE) if settings.family == "file" else settings


def snapshot(link, lab=None, zoom=None):
    settings = settings_of(link) if isinstance(link, str) else link
    tab = TABS[settings.tab]
    return Snapshot(Request(settings, lab or SoundLab(), zoom), tab.plots, tab.scenes)


def scene(link, lab=None, zoom=None):
    """The first one: for the map, that is the coarse picture."""
    shot = snapshot(link, lab, zoom)
    return next(shot.scenes(shot.request))


def assert_drawable(found):
    """Every plot has finite numbers and proper ranges, or says why it is empty."""
    for key, drawing in found.drawings.items():
        assert drawing.layers or drawing.finding, key
        assert "nan" not in drawing.finding.lower().replace("nant", ""), drawing.finding
        for low, high in (drawing.x, drawing.y):
            assert -np.inf < low < high < np.inf, key
        for layer, columns in drawing.layers.items():
            for name in {"x", "y", "x0", "x1", "value", "image", "dw", "dh"} & set(columns):
                assert np.isfinite(columns[name]).all(), (key, layer, name)
