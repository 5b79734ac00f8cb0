"""The Why tab, against sums over the functions themselves and against dense matrices."""

import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import numerics
from explorer.results.system import system_of
from explorer.results.why import weakest
from explorer.state.families import FAMILIES
from explorer.state.settings import labels
from tests.explorer.scenes import assert_drawable, scene, settings_of
from tests.explorer.test_atoms import all_atoms

SHIFTS = np.arange(-45, 46)[:, None]
#: Smooth, jumping, changing sign, odd, lopsided and from a file; each has died away in its period.
WINDOWS = [
    "weights=-1/2,1/2,1/4",
    "family=gaussian&weights=1.5",
    "family=hamming&weights=2",
    "family=eb&weights=-1",
    "family=drawn&weights=3,-0.2,1,0.6,-0.1",
    "family=hermite&weights=1,1",
    "family=asymmetric",
    "family=file",
]


def drawn(link):
    settings = settings_of(f"tab=why&{link}")
    return scene(settings).drawings, system_of(settings.design).for_line()


def shifted(function, x, alpha):
    """By shift and x, a hair to the right of any jump."""
    return function(x - alpha * SHIFTS + 1e-13)


@pytest.mark.parametrize("window", WINDOWS)
def test_the_sums_and_the_dots_for_g_are_those_of_the_function(window):
    plots, system = drawn(f"{window}&alpha=1/2&beta=3/4&rebuild=window")
    g, alpha, beta = system.window, 1 / 2, 3 / 4
    x, total = plots["overlap"].layers["sum"].values()
    assert_allclose(total, (shifted(g, x, alpha) ** 2).sum(axis=0) / beta, atol=1e-9)
    (A,), (B,) = (plots["overlap"].layers[key]["y"] for key in "AB")
    assert system.bounds == (A, B)
    assert A - 1e-12 <= total.min() <= total.max() <= B + 1e-12

    copy = plots["overlap"].layers["copy"]
    assert_allclose(copy["y"], g(copy["x"] + 1e-13) ** 2 / beta, atol=1e-9)
    for path in plots["overlap"].layers["copies"]["paths"]:
        shift = alpha * round(
            (path[path[:, 1].argmax(), 0] - copy["x"][copy["y"].argmax()]) / alpha
        )
        candidates = g(path[:, 0] - shift - alpha * np.arange(-3, 4)[:, None] + 1e-12) ** 2 / beta
        assert np.abs(candidates - path[:, 1]).max(axis=1).min() < 1e-4 * copy["y"].max()

    cell = np.arange(system.grid.a) * float(system.grid.step)
    scale = beta / (shifted(g, cell, alpha) ** 2).sum(axis=0).mean()

    def condition(x, k):
        return scale / beta * (shifted(g, x, alpha) * shifted(g, x - k / beta, alpha)).sum(axis=0)

    x, total = plots["partition"].layers["window"].values()
    assert_allclose(total, condition(x, 0), atol=1e-9)
    for path in plots["partition"].layers["others"]["paths"]:
        others = np.array([condition(path[:, 0], k) for k in (*range(-6, 0), *range(1, 7))])
        assert np.abs(others - path[:, 1]).max(axis=1).min() < 2e-3

    dots, zeros = (plots["biorthogonal"].layers[key] for key in ("window", "zero"))
    assert len(dots["x"]) + len(zeros["x"]) == 63

    def inner_product(k, row):
        return abs(np.mean(condition(cell, k) * np.exp(-2j * np.pi * row * cell / alpha)))

    expected = list(map(inner_product, dots["x"], dots["y"]))
    assert_allclose(np.array(dots["size"], float), expected, rtol=0.05, atol=1e-11)
    assert_allclose(list(map(inner_product, zeros["x"], zeros["y"])), 0, atol=1e-11)
    assert (np.diff(dots["share"][np.argsort(expected)]) > -1e-3).all()


@pytest.mark.parametrize("rebuild", labels("rebuild"))
def test_only_a_dual_makes_the_sum_flat_and_leaves_one_dot(rebuild):
    plots, system = drawn(f"weights=-1/2,1/2&alpha=3/4&beta=1&L=0&rebuild={rebuild}")
    partition, is_dual = plots["partition"], rebuild in ("compact", "canonical")
    others = np.vstack(partition.layers["others"]["paths"])[:, 1]
    assert ("is flat at 1; for k ≠ 0, at 0." in partition.finding) == is_dual
    assert (len(plots["biorthogonal"].layers[rebuild]["x"]) == 1) == is_dual
    assert (
        ("no dual" in partition.caption) == ("no dual" in plots["biorthogonal"].caption) != is_dual
    )
    if is_dual:
        gamma = numerics.compact_dual(
            system.window, system.grid.lattice, 60 * (rebuild != "compact")
        )
        assert_allclose(partition.layers[rebuild]["y"], 1, atol=1e-13)
        assert not others.any()
        x, y = partition.layers["copy"].values()
        assert_allclose(y, gamma(x) * system.window(x), atol=1e-9)
        x, y = plots["pair"].layers[rebuild].values()
        assert_allclose(y, gamma(x), atol=1e-5)


def test_a_short_window_is_painless_and_the_sine_is_tight():
    hann = drawn("family=hann&weights=2&alpha=1&beta=1/2")[0]
    assert "painless" in hann["overlap"].caption
    assert hann["overlap"].finding == "The sum runs from 1 to 2."
    x, gamma = hann["pair"].layers["canonical"].values()
    cos, sin = np.cos(np.pi * x / 2), np.sin(np.pi * x / 2)
    assert_allclose(gamma, (np.abs(x) < 1) * cos**2 / (cos**4 + sin**4) / 2, atol=1e-13)
    assert "painless" not in drawn("family=hann&weights=2.1&alpha=1&beta=1/2")[0]["overlap"].caption
    assert "0 in places" in drawn("family=hann&weights=1&alpha=3/2&beta=1/2")[0]["overlap"].caption
    sine = drawn("family=sine&weights=2&alpha=1&beta=1/2&rebuild=window")[0]
    assert sine["overlap"].finding == "The sum is flat at 2. A = B: the frame is tight."
    assert "g, scaled, is a dual" in sine["partition"].caption


@pytest.mark.parametrize(
    "link",
    [
        *(f"{window}&alpha=3/5&beta=1" for window in WINDOWS),
        "weights=-1,1&alpha=1&beta=1&K=121",
        "weights=-1,1&alpha=1&beta=1&K=100",
        "family=gaussian&alpha=1&beta=3/2",
        "family=eb&weights=0,0&alpha=1/4&beta=2",
        "family=sine&weights=2&alpha=1&beta=1/2",
    ],
)
def test_the_weakest_signal_has_nearly_the_least_eigenvalue_and_the_picture_is_its_own(link):
    plots, system = drawn(link if "K=" in link else f"{link}&K=240")
    grid, picture = system.grid, plots["weakest"].layers["image"]
    atoms = all_atoms(system.g, grid.a, grid.M).reshape(-1, grid.K)
    A, B = np.linalg.eigvalsh(atoms.T @ atoms.conj())[[0, -1]]
    f, energy = weakest.weakest_signal(system.g, grid, system.bounds)
    assert np.linalg.norm(f) == pytest.approx(1)
    assert energy == pytest.approx(np.linalg.norm(atoms.conj() @ f) ** 2, rel=1e-10, abs=1e-20)
    assert A - 1e-13 * B <= energy <= 1.15 * A + 1e-13 * B

    sizes, step = picture["image"][0], float(grid.step)
    frequencies, times = (
        picture[start][0] + picture[size][0] * (np.arange(count) + 0.5) / count
        for start, size, count in zip("yx", ("dh", "dw"), sizes.shape, strict=True)
    )
    n = np.arange(-(grid.K // 2), (grid.K + 1) // 2)
    products = f[(np.rint(times / step).astype(int) + n[:, None]) % grid.K] * system.g[n, None]
    expected = np.abs(np.exp(-2j * np.pi * step * np.outer(frequencies, n)) @ products)
    assert_allclose(sizes, expected / expected.max(), atol=2e-3)


def test_a_gaussians_weakest_signal_peaks_midway_between_the_dots():
    plot = drawn("family=gaussian&weights=1&alpha=0.9&beta=0.9")[0]["weakest"]
    picture = plot.layers["image"]
    sizes = picture["image"][0]
    row, column = (np.unravel_index(sizes.argmax(), sizes.shape) + np.full(2, 0.5)) / sizes.shape
    place = picture["x"][0] + column * picture["dw"][0], picture["y"][0] + row * picture["dh"][0]
    assert_allclose(place, 0.45, atol=0.06)
    assert "hides between the dots" in plot.caption


def test_the_spreads_are_the_closed_forms_and_the_critical_dual_is_cut_off_by_the_grid():
    for link, time, frequency in [
        ("family=gaussian&weights=2", 1 / math.sqrt(math.pi), 1 / (4 * math.sqrt(math.pi))),
        ("family=hermite&weights=1,1", *[math.sqrt(3 / (4 * math.pi))] * 2),
        ("family=eb&weights=0,0&K=3600", math.sqrt(0.1), math.sqrt(3) / (2 * math.pi)),
    ]:
        plot = drawn(f"{link}&alpha=1/2&rebuild=window")[0]["spreads"]
        assert_allclose([plot.layers["g"][axis].max() for axis in "xy"], (time, frequency), 0.005)
        shown = float(re.search(r"([\d.]+) for g", plot.finding)[1])
        assert shown == pytest.approx(4 * math.pi * time * frequency, rel=0.01)
        assert "cuts off" not in plot.finding
    box = drawn("family=eb&weights=0&alpha=1&rebuild=window")[0]["spreads"]
    assert "The grid cuts off the spread of g in frequency." in box.finding
    assert "too coarse" in drawn("family=gaussian&weights=0.01")[0]["spreads"].finding
    critical = drawn("family=gaussian&weights=1&alpha=1&K=121")[0]["spreads"]
    assert "the spread of γ° in time and frequency." in critical.finding


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_is_drawn_with_a_frame_or_without(family):
    lattices = ["1&beta=1", "0.05&beta=0.15", "3&beta=4", "0.5&beta=2&K=16"]
    for rebuild, lattice in zip(labels("rebuild"), lattices, strict=True):
        found = scene(f"tab=why&family={family}&rebuild={rebuild}&L=1&alpha={lattice}")
        assert_drawable(found)
        assert not any(drawing.is_empty for drawing in found.drawings.values())
