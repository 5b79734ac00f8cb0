"""The spectrogram on Duals, against sums written out."""

import numpy as np
import pytest

from explorer.results.signals import LARGE
from explorer.results.system import system_of
from numerics import dgt_real
from tests.explorer.scenes import scene, settings_of
from tests.sweep.dense import cell_centres, stft


def picture(link):
    """The drawing's sizes over the largest, its times and frequencies, and its dots."""
    layers = scene(link).drawings["spectrogram"].layers
    sizes = 10 ** (layers["image"]["image"][0].astype(float) / 20)
    return sizes, *cell_centres(layers["image"]), layers.get("lattice")


@pytest.mark.parametrize(
    "link",
    [
        "v=1",
        "signal=clicks&weights=1/4,1/2,1&alpha=0.37&beta=1.3",
        "signal=noise&family=eb&weights=0&alpha=1/2&K=2000",
        "signal=string&family=hermite&alpha=0.4",
        # A period shorter than the signal, and samples too far apart for its frequencies.
        "K=60",
    ],
)
def test_the_picture_is_the_short_time_fourier_transform(link):
    system, (sizes, times, frequencies, _) = system_of(settings_of(link).design), picture(link)
    signal = LARGE.sampled(settings_of(link).signal, system.grid)
    top = np.unravel_index(sizes.argmax(), sizes.shape)
    places = [top, *np.random.default_rng(1).integers(sizes.shape, size=(300, 2))]
    sums = [stft(signal, system.g, system.grid.step, times[x], frequencies[y]) for y, x in places]
    # The data stop at −80 dB.
    expected = np.maximum(np.divide(sums, sums[0]), 1e-4)
    np.testing.assert_allclose([sizes[y, x] for y, x in places], expected, atol=2e-6)


def test_the_coefficients_are_its_values_at_the_dots():
    # On this grid every dot is the centre of a cell.
    link = "alpha=1/2&beta=1&K=1024"
    system, (sizes, times, frequencies, dots) = system_of(settings_of(link).design), picture(link)
    grid = system.grid
    c = np.abs(dgt_real(LARGE.sampled("chirps", grid), system.g, grid.a, grid.M))[:9, :33]
    columns, rows = (
        np.abs(centres - dots[axis][:, None]).argmin(axis=1)
        for axis, centres in (("x", times), ("y", frequencies))
    )
    np.testing.assert_allclose([times[columns], frequencies[rows]], list(dots.values()), atol=1e-9)
    at_dots = sizes[rows, columns].reshape(c.shape)
    np.testing.assert_allclose(at_dots, np.maximum(c * at_dots.max() / c.max(), 1e-4), atol=2e-6)
    np.testing.assert_allclose(
        picture(f"{link}&mosaic=yes")[0], np.maximum(c / c.max(), 1e-4), atol=2e-6
    )


@pytest.mark.parametrize("link", ["v=1", "family=hann&weights=2", "alpha=1.5&beta=0.6&K=4200"])
def test_both_chirps_stand_out_at_their_frequencies(link):
    sizes, times, frequencies, _ = picture(link)
    for time in (4, 7, 10):
        column = sizes[:, np.abs(times - time).argmin()]
        # The derivatives of the two phases in signals.py.
        rising, falling = 0.2727 * time, 7.273 - 0.1364 * time
        low, between, high = (
            column[np.abs(frequencies - f).argmin()]
            for f in (rising, (rising + falling) / 2, falling)
        )
        assert low > 0.8 * column.max()
        assert high > max(0.3 * low, 5 * between)


def test_the_dots_go_where_they_would_hide_the_picture_and_a_very_fine_grid_gets_the_mosaic():
    assert len(picture("v=1")[3]["x"]) == 25 * 9
    assert picture("alpha=0.1")[3] is None
    assert (
        "lattice's points"
        in scene("alpha=0.01&beta=99&K=1000000&L=0").drawings["spectrogram"].caption
    )
