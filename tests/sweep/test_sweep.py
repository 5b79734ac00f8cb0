"""A short run of the sweep, and proof that it can fail."""

from dataclasses import replace
from fractions import Fraction

import pytest

from explorer.state.families import FAMILIES
from explorer.state.settings import Settings
from explorer.state.tabs import TAB_NAMES
from tests.sweep import run

# The rounds before this one hold nearly singular banks, which take half a minute to solve.
SEEDS = range(2 * run.ROUND, 2 * run.ROUND + len(TAB_NAMES) * len(FAMILIES))


def test_the_seeds_hold_every_family_on_every_tab():
    pairs = {(settings.tab, settings.family) for settings in map(run.settings_for, SEEDS)}
    assert pairs == {(tab, family) for tab in TAB_NAMES for family in FAMILIES}


@pytest.mark.parametrize("tab", TAB_NAMES)
def test_the_screen_says_what_an_independent_computation_says(tab):
    tally = run.sweep(SEEDS, [tab])
    assert tally.faults == []
    assert tally.checked.total() > 10 * tally.skipped.total() + 100


@pytest.mark.parametrize(
    ("tab", "plot", "falsehood"),
    [
        ("duals", "decay", "γ_L equals γ° from L = 0 on."),
        ("atoms", "dots", "Redundancy 0.123."),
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

    monkeypatch.setattr(run, "settings_for", lambda seed: settings)
    assert run.sweep([1]).faults == []
    monkeypatch.setattr(run, "scene_of", lying)
    [fault] = run.sweep([1]).faults
    assert "Traceback" not in fault
