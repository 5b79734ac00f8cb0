"""What the presets and the step for tuning claim."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import explorer
from explorer.results.readouts import value_of
from explorer.results.sound.lab import SoundLab
from explorer.state.lessons import presets, tour
from explorer.state.link import to_link
from tests.explorer.scenes import snapshot


def lesson(start):
    (found,) = (each for each in (*presets(), *tour()) if each.title.startswith(start))
    return found


def test_the_better_window_beats_the_papers_by_what_the_text_says():
    preset = lesson("A better window")
    ours, papers = preset.settings, preset.settings.with_design(preset.settings.pin)
    assert replace(papers.design, L=20) == presets()[0].settings.design
    assert (ours.alpha, ours.beta, ours.tolerance) == (papers.alpha, papers.beta, Fraction("1e-6"))
    (ratio, L), (old_ratio, old_L) = (
        [value_of(key, settings, SoundLab()) for key in ("condition", "needed_L")]
        for settings in (ours, papers)
    )
    assert [L, old_L] == [ours.L, papers.L]
    assert f"B/A = {old_ratio:.0f} and need L = {old_L:.0f}" in preset.text
    assert f"gives {ratio:.1f} and needs L = {L:.0f}" in preset.text


@pytest.mark.slow
def test_the_front_has_the_supports_that_the_text_names():
    preset = lesson("B/A against the length")
    front = snapshot(preset.settings).final_scene().drawings["tradeoff"].layers["front_dots"]
    ratios = {support: front["y"][np.isclose(front["x"], support)][0] for support in (10, 5, 2.5)}
    assert f"10 comes with B/A = {ratios[10]:.2f}, one of 5 with {ratios[5]:.2f}" in preset.text
    assert f"2.5 with {ratios[2.5]:.0f}." in preset.text
    betas = [beta for beta, _ in front["places"]]
    assert np.corrcoef(np.array(betas, float), np.log(front["x"]))[0, 1] < -0.9


@pytest.mark.slow
def test_the_speech_bank_has_the_least_noise_gain_within_its_limits():
    preset = lesson("Speech at 16 kHz")
    over = {"knee": np.arange(10, 121) / 10}
    keys = ["noise_gain", "erased_band", "delay"]
    table = explorer.measure(to_link(preset.settings), over=over, readouts=keys)
    assert set(table.delay / preset.settings.fs) == {0.008}
    assert table.noise_gain.is_monotonic_decreasing
    assert table.erased_band.is_monotonic_increasing
    best = table.loc[table[table.erased_band < -80].noise_gain.idxmin()]
    assert best.knee == float(preset.settings.knee)
    assert f"knee of {best.knee} has the least noise gain, {best.noise_gain:.2f} dB" in preset.text


def test_the_steps_goal_lies_in_the_valley_between_narrow_and_wide():
    step = lesson("Tune it")
    ratios = [
        value_of("condition", replace(step.settings, weights=(Fraction(width),)), SoundLab())
        for width in ("0.8", "1.4", step.settings.weights[0])
    ]
    assert list(map(step.goal.is_met_by, ratios)) == [False, True, False]
