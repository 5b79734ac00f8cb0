"""A short run of the sweep, and proof that it can fail."""

from dataclasses import replace
from fractions import Fraction

import pytest

from explorer.results.readouts import readouts_for
from explorer.state.families import FAMILIES
from explorer.state.link import to_link
from explorer.state.settings import Settings
from explorer.state.tabs import TAB_NAMES
from tests.explorer.scenes import scene, settings_of, snapshot
from tests.sweep import run

#: Two rounds. The first holds nearly singular banks.
SEEDS = range(run.ROUND, 3 * run.ROUND)


def test_the_seeds_hold_every_family_on_every_tab():
    cases = [run.settings_for(*case) for case in run.cases_of(SEEDS)]
    pairs = {(settings.tab, settings.family) for settings in cases}
    assert pairs == {(tab, family) for tab in TAB_NAMES for family in FAMILIES}


def test_a_seed_keeps_its_case_when_a_tab_is_added():
    assert run.cases_of(range(119, 121), ["new", "duals", "atoms"]) == [
        (119, "new"),
        (119, "duals"),
        (120, "atoms"),
    ]
    assert to_link(run.settings_for(228, "inside")) == (
        "v=1&family=gaussian&weights=2.67&alpha=0.36&beta=0.59&L=23&K=2340&section=paper"
        "&tab=inside&x=0.92"
    )


@pytest.mark.slow
@pytest.mark.parametrize("tab", TAB_NAMES)
def test_the_screen_says_what_an_independent_computation_says(tab):
    tally = run.sweep(SEEDS, [tab])
    assert tally.faults == []
    assert tally.checked.total() > 10 * tally.skipped.total() + 100


@pytest.mark.slow
@pytest.mark.parametrize(
    "link",
    [
        pytest.param("tab=iterations&alpha=0.05&beta=0.05&K=800", marks=pytest.mark.slow),
        pytest.param("tab=iterations&K=200000&steps=200", marks=pytest.mark.slow),
        pytest.param("alpha=0.05&beta=0.05&K=200000", marks=pytest.mark.slow),
        pytest.param("alpha=0.97&K=2000000", marks=pytest.mark.slow),
        "alpha=0.995",
        "alpha=0.01&beta=0.01",
        "alpha=0.01&beta=0.01&tab=atoms",
        "alpha=0.01&beta=90&tab=why",
        "family=hann&weights=0.1&alpha=3&beta=0.3&K=60",
        "family=eb&weights=0,0&alpha=0.3&beta=2.01&K=60",
    ],
)
def test_the_advice_at_a_limit_helps(link):
    tally = run.audit_screen(settings_of(link))
    assert tally.faults == []
    assert tally.checked["advice can be followed"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "tab"),
    [
        (50110, "inside"),
        (50305, "frameset"),
        (50330, "tune"),
        (50470, "tune"),
        (50476, "sound"),
        (50602, "sound"),
        (50808, "why"),
        (50890, "tune"),
        (60556, "sound"),
        (60857, "sound"),
        (70006, "sound"),
        (70021, "duals"),
        (70321, "sound"),
        (70755, "sound"),
        (71049, "sound"),
        (80220, "duals"),
        (90696, "inside"),
    ],
)
def test_rare_screens_are_true(seed, tab):
    assert run.audit_screen(run.settings_for(seed, tab), seed).faults == []


@pytest.mark.parametrize(("weight", "support"), [(-0.01, "[−0.61, 0]"), (0.015, "[0, 0.61]")])
def test_the_dual_of_a_steep_exponential_spans_one_step(weight, support):
    # There γ_L is a multiple of 1/g, whose values differ by more than 1e17.
    shown = readouts_for(settings_of(f"weights={weight}&alpha=0.61&beta=1.29").design, None)
    assert shown.values["support"] == support


def test_where_there_is_probably_no_frame_the_banner_says_only_that():
    found = snapshot("tab=atoms&family=eb&weights=0,0&alpha=2/9&beta=15/4").final_scene()
    [warning] = found.problems
    assert "no frame" in warning


def test_atoms_does_not_advise_a_K_that_it_ignores():
    link = "family=blackman&weights=4.48&alpha=0.64&beta=1.49&L=2&tab=atoms"
    [moved] = (text for text in scene(link).problems if "the grid's β" in text)
    assert "K" not in moved


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tab", "plot", "falsehood"),
    [
        ("duals", "decay", "γ_L equals γ° from L = 0 on."),
        ("duals", "error", "Relative error: γ_L 0.5."),
        ("duals", "error", "Relative errors: γ_L 0.5."),
        ("duals", "difference", "The two agree everywhere."),
        ("duals", "difference", "Summed over all periods, they vanish."),
        ("duals", "decay", "Use L = 3."),
        ("duals", "decay", "Use a lucky charm."),
        ("atoms", "dots", "Redundancy 0.123."),
        ("why", "overlap", "A = B: the frame is tight."),
        ("frameset", "map", "proved to be no frame. Why not?"),
        ("inside", "modulus", "On the line ω = 0.75: zero at x = 0.01."),
        ("iterations", "iterate", "Frame algorithm, step 3: error 0.5."),
        ("sound", "residual", "Overall: −30.0 dB for γ°."),
    ],
)
def test_a_false_sentence_is_caught(tab, plot, falsehood, monkeypatch):
    settings, honest = (
        Settings(tab=tab, start=Fraction(1, 2), duration=Fraction(1, 20)),
        run.scene_of,
    )

    def lying(settings, seed):
        scene = honest(settings, seed)
        drawing = replace(scene.drawings[plot], finding=falsehood)
        return replace(scene, drawings={**scene.drawings, plot: drawing})

    assert run.audit_screen(settings).faults == []
    monkeypatch.setattr(run, "scene_of", lying)
    faults = run.audit_screen(settings).faults
    assert faults
    assert not any("Traceback" in fault for fault in faults)
