"""The words on the page: that there are some for everything, and that they are true."""

import re
from dataclasses import replace

import numpy as np
import pytest

from explorer.results.system import system_of
from explorer.state.lessons import preset_for, presets, tour
from explorer.state.resources import help_tables
from explorer.state.settings import Settings
from explorer.tabs import TABS
from explorer.views.markup import rich
from numerics import Lattice, enclose_bounds
from tests.explorer.scenes import assert_drawable, scene, settings_of, snapshot


def changed(settings, changes):
    """The settings with those of a link laid over them."""
    names = {part.split("=")[0] for part in changes.split("&") if part}
    return replace(settings, **{name: getattr(settings_of(changes), name) for name in names})


def preset(title, changes=""):
    (found,) = (lesson.settings for lesson in presets() if lesson.title.startswith(title))
    return changed(found, changes)


@pytest.mark.slow
@pytest.mark.parametrize("lesson", [*presets(), *tour()], ids=lambda lesson: lesson.title)
def test_every_lesson_can_be_drawn(lesson):
    found = scene(lesson.settings)
    assert_drawable(found)
    assert set(lesson.plots) <= set(TABS[lesson.settings.tab].plot_keys())
    assert all(found.drawings[key].layers for key in lesson.plots if key != "bank")


def test_the_cut_gaussian_dual_never_gets_where_the_pinned_gamma_L_is():
    settings = preset("The Gaussian")
    cut = scene(settings).drawings["decay"].layers["cut"]["y"]
    assert (np.diff(cut) < 0).all()
    assert cut.min() > 1e-10
    assert system_of(settings.pin).compact.defect < 1e-14


def test_each_pair_of_weights_brings_the_window_nearer_to_the_sech():
    x, sech = np.linspace(-8, 8, 161), preset("Approaching").pin.window()
    lists = ["1,-1,1/3,-1/3" + more for more in ("", ",1/5,-1/5", ",1/5,-1/5,1/7,-1/7")]
    gaps = [np.abs(settings_of(f"weights={w}").window()(x) - sech(x)).max() for w in lists]
    assert gaps[0] > 1.2 * gaps[1] > 1.44 * gaps[2]


def test_the_long_hann_window_has_a_dual_and_a_longer_one_has_none():
    assert system_of(preset("A Hann")).compact.defect < 1e-14
    assert system_of(replace(preset("A Hann"), weights=(4,))).canonical is None


def test_most_drawn_windows_have_a_dual_and_the_page_names_one_that_has_none():
    heights = np.random.default_rng(1).uniform(-1, 1, (9, 5)).round(2)
    drawn = [preset("Draw", f"weights=2,{','.join(map(str, row))}") for row in heights]
    assert sum(system_of(settings).bounds.condition < 1e4 for settings in drawn) >= 5
    assert scene(preset("Draw")).problems == ()
    assert "no frame" in " ".join(scene(preset("Draw", "weights=0.4,1")).problems)


def test_the_default_is_the_first_preset_and_each_preset_finds_its_own_text():
    assert presets()[0].settings == Settings()
    assert [preset_for(lesson.settings) for lesson in presets()] == list(presets())
    assert preset_for(settings_of("beta=1/2")) is None
    assert {lesson.settings.tab for lesson in presets()} == set(TABS)


#: The words by which a text asks for a change, and the setting that then changes.
ASKED = {
    "family": "family",
    **dict.fromkeys(("width", "length", "weight", "point", "pairs"), "weights"),
    **{"α": "alpha", "β": "beta", "λ": "relax", "Smooth": "smooth", "box": "box"},
    **{name: name for name in ("L", "K", "x", "atoms")},
}


def test_a_presets_text_stays_while_the_reader_does_what_it_asks():
    verbs = "[Dd]rag|[Mm]ove|[Tt]ype|[Rr]aise|[Ll]ower|Choose|Switch|Add"
    pattern = rf"\b(?:{verbs}) (?:[\w']+ ){{0,2}}?({'|'.join(ASKED)})\b"
    asked = [(p, ASKED[word]) for p in presets() for word in re.findall(pattern, p.text)]
    assert len(asked) > 15
    assert [(p.title, name) for p, name in asked if name in p.fixed] == []


def test_the_cut_dual_fails_where_gamma_L_does_not():
    layers = scene(preset("Cutting")).drawings["error"].layers
    assert layers["compact"]["y"].max() < 1e-14 < 1e-4 < layers["cut"]["y"].max()


def test_the_hats_duals_coincide_and_then_part():
    hat = system_of(preset("The hat function"))
    assert hat.bounds == pytest.approx((3 / 4, 3 / 2))
    assert hat.distance < 1e-15 < 1e-8 < system_of(preset("The hat", "alpha=0.4")).distance


@pytest.mark.slow
def test_the_second_hermite_function_is_a_checked_frame_beside_a_hole():
    settings = preset("A frame that no theorem")
    window = settings.window()
    proved = [window.verdict(Lattice(1, beta)).is_frame for beta in (0.33, 1 / 3, 0.5, 0.9)]
    assert proved == [True, None, None, None]
    assert (
        "checked by computer to be a frame"
        in snapshot(settings).final_scene().drawings["map"].finding
    )
    near = enclose_bounds(window, Lattice(0.7, 5 / 7))
    assert 0 < near.A[0] < 1e-3 * near.B[0]
    assert enclose_bounds(window, Lattice(0.5**0.5, 0.5**0.5)).is_nearly_zero


def test_near_the_critical_density_the_support_is_long():
    near = system_of(preset("Close to"))
    assert np.ptp(near.compact.support) > 80
    assert near.bounds.condition > system_of(Settings()).bounds.condition


def test_past_two_over_B_only_conjugate_gradients_survive():
    layers = (
        scene(preset("Iterations on a stand-in", "relax=1.5&steps=100")).drawings["errors"].layers
    )
    methods = ["frame", "cg", "schulz-operator", "schulz-vector", "schulz-janssen"]
    assert [method for method in methods if layers[method]["y"][-1] < 1] == ["cg"]


def test_the_duals_sound_different_at_first_and_alike_for_a_large_L():
    def levels(changes):
        layers = scene(preset("Hear", f"{changes}&hear=cut")).drawings["residual"].layers
        return [np.median(layers[key]["y"]) for key in ("canonical", "compact", "cut")]

    assert np.diff(levels("L=0")).min() > 3
    assert np.ptp(levels("L=20")) < 0.1


def test_every_control_and_readout_has_one_sentence_of_help():
    words = help_tables()
    groups = "controls", "readouts", "further_readouts"
    for entry in (entry for group in groups for entry in words[group].values()):
        assert entry["help"].endswith(".")
        assert ". " not in entry["help"]
    assert set(words["plots"]) == {key for tab in TABS.values() for key in tab.plot_keys()}


def test_text_is_never_markup():
    assert rich("<b title='x'>γ_L&") == "&lt;b title=&#x27;x&#x27;&gt;γ<sub>L</sub>&amp;"
