"""Each claim of the first course's presets, against a closed form or a direct sum."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from explorer.results.system import system_of
from explorer.session import Session
from explorer.state.families import FAMILIES
from explorer.state.lessons import preset_for, presets, presets_by_reader
from explorer.state.link import Loaded
from explorer.state.resources import help_tables
from explorer.views.page.banner import Banner
from tests.explorer.scenes import scene
from tests.explorer.test_lessons import preset

NAMES = [
    "Uncertainty",
    "Painless frame",
    "The box as a basis",
    "Tight frame",
    "Wexler–Raz",
    "Balian–Low",
]


def layers(settings, plot):
    return scene(settings).drawings[plot].layers


def spreads(settings, window="g"):
    ellipse = layers(settings, "spreads")[window]
    return np.array([ellipse["x"].max(), ellipse["y"].max()])


def test_the_course_comes_first_and_help_uses_its_names():
    course, *others = presets_by_reader().values()
    assert len(course) + sum(map(len, others)) == len(presets())
    labels = [entry["label"] for entry in help_tables()["formulas"].values()]
    for name in NAMES:
        assert any(name.lower() in lesson.title.lower() for lesson in course), name
        assert any(label.startswith(name) for label in labels), name


def test_a_gaussian_trades_time_for_frequency_and_other_families_spread_more():
    for width in (0.3, 1, 3):
        found = spreads(preset("Uncertainty", f"weights={width}"))
        assert_allclose(found, np.array([width, 1 / width]) / math.sqrt(4 * math.pi), rtol=1e-6)
    for key in FAMILIES.keys() - {"gaussian", "file"}:
        other = replace(preset("Uncertainty"), family=key, weights=FAMILIES[key].start)
        assert 4 * math.pi * spreads(other).prod() > 1.0001, key
        assert float(scene(other).drawings["spreads"].finding.split()[-3]) > 1, key
        assert preset_for(other).title == "Uncertainty"


@pytest.mark.parametrize("alpha", [0.3, 1, 1.37, 1.9])
def test_in_the_painless_frame_the_overlap_gives_the_bounds_and_the_dual(alpha):
    settings = preset("A painless", f"alpha={alpha}")
    system = system_of(settings)
    grid = system.grid
    x = float(grid.step) * np.fft.fftfreq(grid.K, 1 / grid.K)
    copies = x[:, None] % alpha + alpha * np.arange(-9, 9)
    overlap = (np.cos(np.pi * copies / 2) ** 4 * (abs(copies) < 1)).sum(axis=1)
    overlap /= float(grid.lattice.beta)
    assert_allclose(system.bounds, (overlap.min(), overlap.max()), rtol=1e-9)
    assert_allclose(system.canonical, system.g / overlap, rtol=1e-8, atol=1e-12)


def test_the_painless_frame_ends_with_a_gap():
    assert system_of(preset("A painless", "alpha=2.1")).bounds.A == 0


def test_the_box_as_a_basis_opens_without_a_warning():
    found, session = scene(preset("The box")), Session(Loaded(preset("The box"), ()), None)
    banner = Banner(session)
    banner.show(session.state(), stale="", problems=found.problems, notes=found.notes)
    shown = "".join(node.live.get("html", "") for node in banner.view.walk())
    assert "this window gives a basis" in shown
    assert "role='alert'" not in shown


def test_the_box_is_an_orthonormal_basis_that_spreads_without_end_in_frequency():
    system = system_of(preset("The box", "K=64"))
    grid, n = system.grid, np.arange(system.grid.K)
    atoms = np.array(
        [
            np.roll(system.g, shift) * np.exp(2j * np.pi * m * n / grid.M)
            for shift in range(0, grid.K, grid.a)
            for m in range(grid.M)
        ]
    )
    assert_allclose(atoms @ atoms.conj().T, np.eye(grid.K), atol=1e-12)
    # The variance is proportional to the sampling rate, which goes as √K.
    low, middle, high = (spreads(preset("The box", f"K={K}"))[1] for K in (100, 1600, 25600))
    assert_allclose([middle / low, high / middle], 2, rtol=0.05)


def test_the_sine_window_is_its_own_dual_until_alpha_moves():
    tight = system_of(preset("A tight"))
    assert_allclose(tight.bounds, 2)
    assert_allclose(tight.canonical, tight.g / 2, atol=1e-15)
    assert system_of(preset("A tight", "alpha=1.2")).bounds.condition > 1.3


@pytest.mark.parametrize(
    ("key", "L"), [("window", 0), ("canonical", 0), ("compact", 0), ("compact", 9)]
)
def test_only_a_dual_leaves_one_wexler_raz_dot(key, L):
    dots = layers(preset("Wexler", f"rebuild={key}&L={L}"), "biorthogonal")[key]
    assert len(dots["x"]) > 20 if key == "window" else dots["size"] == ["1"]


def test_towards_the_critical_density_A_falls_and_the_dual_spreads_both_ways():
    way = [preset("Balian", f"alpha={alpha}") for alpha in (0.8, 0.9, 0.95, 0.98)]
    lower = [system_of(settings).bounds.A for settings in way]
    assert (np.diff(lower) < 0).all()
    assert lower[-1] < lower[0] / 5
    assert (np.diff([spreads(settings, "canonical") for settings in way], axis=0) > 0).all()
