import io
import re

import numpy as np
import pytest
import soundfile

from explorer.results.sound import edit_coefficients, open_sound
from numerics import GaborError
from tests.explorer.scenes import assert_drawable, scene, settings_of


def lab_for(samples):
    file = io.BytesIO()
    np.save(file, samples)
    return open_sound("signal.npy", file.getvalue())[0]


def decibels(found, dual):
    return found.drawings["residual"].layers[dual]["y"]


@pytest.mark.parametrize("length", [1, 100, 5119, 10230])
@pytest.mark.parametrize("link", ["", "family=eb&weights=0,0&alpha=0.7&beta=1.1&L=1&rate=8000"])
def test_any_length_comes_back_at_that_length_ends_included(length, link):
    samples = np.random.default_rng(length).uniform(0.2, 0.9, length)
    lab = lab_for(samples)
    found = scene(f"tab=sound&{link}", lab)
    assert_drawable(found)
    assert max(decibels(found, dual).max() for dual in ("compact", "canonical")) < -270
    result = soundfile.read(io.BytesIO(lab.wav(settings_of(link), "result")))[0]
    np.testing.assert_allclose(result, samples, atol=2**-15, strict=True)


def test_a_hop_and_channel_count_with_a_huge_multiple_do_not_blow_up_the_padding():
    link = "tab=sound&alpha=275/2048&beta=1&scale=128&rate=16000"
    found = scene(link, lab_for(np.ones(10230)))
    padding = int(re.search(r"padded with (\d+) zeros", " ".join(found.notes))[1])
    assert padding < 275 * 2048 // 20
    assert "asked" in found.readouts.notes[0]


@pytest.mark.parametrize("samples", [np.zeros(500), np.full(500, 1e300), np.full(500, 1e-300)])
def test_silence_and_extreme_sizes_can_be_drawn(samples):
    assert_drawable(scene("tab=sound&edit=quantise", lab_for(samples)))


def test_a_tone_shows_at_its_frequency_in_hertz():
    tone = np.sin(2 * np.pi * 1500 * np.arange(8000) / 8000)
    image = scene("tab=sound&rate=8000", lab_for(tone)).drawings["sonogram"].layers["image"]
    rows = image["image"][0]
    peak = image["y"][0] + (rows[:, 20].argmax() + 0.5) * image["dh"][0] / len(rows)
    assert peak == pytest.approx(1500, abs=50)


def test_each_edit_has_the_size_that_was_asked_for():
    c = 3 * np.exp(1j * np.arange(40_000.0)).reshape(200, 200)
    noise = edit_coefficients(c, "noise", -20) - c
    assert np.sqrt(np.mean(np.abs(noise) ** 2)) == pytest.approx(0.3, rel=0.02)
    steps = edit_coefficients(c, "quantise", -20).view(float) / 0.3
    np.testing.assert_allclose(steps, np.rint(c.view(float) / 0.3), atol=1e-9)
    assert edit_coefficients(np.array([1, -7j]), "threshold", -6).tolist() == [0, -7j]


@pytest.mark.parametrize(
    ("link", "reason"),
    [("start=9", "the sound ends at"), ("beta=2", "nothing to hear"), ("rate=10", "cannot play")],
)
def test_what_cannot_be_played_says_why(link, reason):
    with pytest.raises(GaborError, match=reason):
        lab_for(np.ones(50)).wav(settings_of(link), "result", to_play=True)
