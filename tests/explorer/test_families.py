"""Each family on each of three tabs, in links and in exports."""

import io
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import numerics as gabor
from explorer.export.arrays import to_npz
from explorer.export.script import to_script
from explorer.results.duals import scene as duals
from explorer.results.readouts import describe, readouts_for
from explorer.state.families import FAMILIES, Family, Proved
from explorer.state.link import from_link, to_link
from explorer.state.settings import Settings
from tests.explorer.scenes import assert_drawable, scene, settings_of

NAMED = [key for key, family in FAMILIES.items() if family.parameters and key != "file"]


@pytest.mark.parametrize("family", NAMED)
def test_a_family_draws_every_plot_that_applies_and_survives_a_link(family):
    settings = settings_of(
        f"family={family}&L=2&steps=2&K=360" + "&weights=2,1" * (family == "hermite")
    )
    assert from_link(to_link(settings)) == (settings, ())
    empty = set()
    for tab in ("duals", "inside", "iterations"):
        found = scene(f"{to_link(settings)}&tab={tab}")
        assert_drawable(found)
        assert found.problems == ()
        empty |= {key for key, drawing in found.drawings.items() if not drawing.layers}
    assert empty == ({"row", "singular"} if family in ("gaussian", "sech", "hermite") else set())


@pytest.mark.parametrize("family", ["sech", "kaiser"])
def test_the_script_rebuilds_what_the_arrays_hold(family):
    settings, made = settings_of(f"family={family}&L=2&tight=yes&K=360"), {}
    exec(to_script(settings), made)
    arrays = np.load(io.BytesIO(to_npz(settings)))
    dual = made["cut"].periodised(made["grid"].K) if family == "sech" else made["gamma_L"]
    assert_allclose(arrays["gamma_cut" if family == "sech" else "gamma_L"], dual, atol=1e-14)
    assert_allclose(arrays["g"], made["g"], atol=1e-15)
    assert_allclose(arrays["g_tight"], made["tight"], atol=1e-15)
    assert ("compact support" in str(arrays["problems"])) == (family == "sech")


def test_parameters_go_by_name():
    assert "Kaiser window, length = 3, shape = 8, α" in describe(settings_of("family=kaiser"))


@pytest.mark.parametrize(
    ("family", "weights", "words"),
    [
        ("kaiser", (3,), "takes its length and shape, but weights holds 1 number. Write"),
        ("gaussian", (-1,), "width = -1 is past the limit. Use width = 0.01 or more"),
        ("kaiser", (3, 500), "Use shape = 100 or less"),
    ],
)
def test_parameters_that_do_not_suit_are_refused_by_name(family, weights, words):
    settings = Settings(family=family, weights=tuple(map(Fraction, weights)))
    with pytest.raises(gabor.GaborError, match=words):
        scene(settings)
    assert readouts_for(settings, None) is None


def test_the_error_of_the_cut_is_that_of_a_dense_computation():
    K, a, M, L = 360, 12, 18, 2
    x = np.fft.fftfreq(K, 1 / K) / M
    g = np.exp(-np.pi * x**2) / np.sqrt(M)
    waves = np.exp(2j * np.pi * np.outer(range(M), range(K)) / M)

    def atoms(window):
        return np.vstack([waves * np.roll(window, shift) for shift in range(0, K, a)])

    analysis = atoms(g).conj()
    canonical = np.linalg.solve((atoms(g).T @ analysis).real, g)
    error = np.linalg.norm(atoms(canonical * (np.abs(x) <= L + 1)).T @ analysis - np.eye(K), 2)
    found = scene(f"family=gaussian&K={K}&L={L}")
    assert readouts_for(settings_of(f"K={K}"), None).values["lattice"] == f"{a}, {M}, {K}"
    layers = found.drawings["decay"].layers
    assert layers["cut"]["y"][L] == layers["current"]["y"][0] == pytest.approx(error, rel=1e-6)
    assert "No dual of the Gaussian has compact support" in found.notes[0]
    L, _ = duals.search(settings_of(f"family=gaussian&K={K}&tolerance=1e-6"))
    assert layers["cut"]["y"][L] <= 1e-6 < layers["cut"]["y"][:L].min()


@pytest.mark.parametrize(
    "link",
    ["family=sech&pin=tp:-1,1:2/3:1:3:900:paper", "weights=-1,1&pin=sech:1:2/3:1:3:900:paper"],
)
def test_a_cut_and_a_compact_dual_share_one_picture(link):
    drawing = scene(link).drawings["decay"]
    assert drawing.title == "Reconstruction error against L"
    assert (np.diff(drawing.layers["cut"]["y"]) < 0).all()
    assert drawing.layers["exact"]["y"].max() < 1e-14 < 1e-2 < drawing.layers["cut"]["y"][0]


def test_a_family_written_for_the_release_still_works(monkeypatch):
    with pytest.warns(UserWarning, match="proved .* is ignored.*family_verdict"):
        family = Family(
            "Splines again",
            "μ",
            gabor.ExponentialBSpline,
            gabor.ExponentialBSpline,
            (Fraction(0),),
            Fraction(0),
            2,
            0.1,
            lambda weights, top: Proved("Nothing."),
            lambda beta: f"Mind β = {beta}.",
        )
    monkeypatch.setitem(FAMILIES, "eb", family)
    settings = settings_of("family=eb&weights=0,1/7&L=1")
    assert_drawable(scene(settings))
    assert "Mind β = 1." in readouts_for(settings, None).notes
    assert "μ = (0, 1/7)" in describe(settings)


@dataclass(frozen=True)
class Dipped(gabor.Window):
    """A polyline that changes sign."""

    length: Fraction

    @property
    def support(self):
        return -float(self.length) / 2, float(self.length) / 2

    def __call__(self, x):
        return np.interp(np.abs(x) / self.support[1], [0, 0.6, 1], [1, -0.1, 0])


@pytest.mark.parametrize("tab", ["duals", "inside", "iterations"])
def test_a_family_is_one_class_and_one_entry(monkeypatch, tab):
    family = Family.named("Dipped", Dipped, *FAMILIES["hann"].parameters)
    monkeypatch.setitem(FAMILIES, "sine", family)
    found = scene(f"family=sine&weights=2.2&alpha=1/3&L=1&steps=2&K=360&tab={tab}")
    assert_drawable(found)
    assert found.problems == ()
    assert all(drawing.layers for drawing in found.drawings.values())
