"""What travels to the browser is smaller than the result, and looks the same."""

import numpy as np
import pytest

from explorer.results.scene import image, points
from explorer.specs.plot import IMAGE, SHADES, WINDOW, ColourScale, Plot
from explorer.views.plots.glyphs import packed

X = np.linspace(0, 1, 500)


@pytest.mark.parametrize(
    ("y", "log_y", "dtype"),
    [
        (np.sin(9 * X), False, np.float32),
        (10 ** (-16 * X), True, np.float32),
        (1e60 * X, False, float),
        (10 ** (-60 * X), True, float),
        (47 + 1e-3 * X, False, float),
    ],
)
def test_single_precision_is_used_only_where_it_cannot_be_seen(y, log_y, dtype):
    sent = packed(Plot("window", "", "", (WINDOW,), log_y), WINDOW, points(X, y))["y"]
    assert sent.dtype == dtype
    np.testing.assert_allclose(sent, y, rtol=1e-7)


def test_a_pixel_is_within_half_a_shade_of_its_value():
    plot = Plot("spectrogram", "", "", (IMAGE,), scale=ColourScale("magma", -80, 0, ""))
    values = np.linspace(-90, 5, 400).reshape(20, 20)
    (sent,) = packed(plot, IMAGE, image(values, (0, 1), (0, 1)))["image"]
    assert sent.dtype == np.uint8
    middles = -80 + (sent + 0.5) * 80 / SHADES
    assert np.abs(middles - values.clip(-80, 0)).max() <= 40 / SHADES + 1e-5
