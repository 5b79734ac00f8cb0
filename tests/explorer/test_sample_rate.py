"""The sample rate: `fs` for the built-in sound, and `rate` for a table."""

import io

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from explorer.export.bank import to_bank
from explorer.results.readouts import value_of
from explorer.results.signals import built_in_sound
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import open_sound
from tests.explorer.scenes import settings_of, snapshot

BANK = "tab=sound&family=hann&hop=128&M=512&duration=0.1"


def wav(rate):
    file = io.BytesIO()
    soundfile.write(file, np.sin(np.arange(2000)) / 2, rate, format="WAV")
    return file.getvalue()


@pytest.mark.parametrize("rate", [4000, 8000, 16000, 96000])
def test_the_built_in_sound_is_the_same_sound_at_any_rate_with_nothing_folded_back(rate):
    sound = built_in_sound(rate)
    expected = resample_poly(built_in_sound(), rate, 44100, window=("kaiser", 12))
    assert len(sound) == 3 * rate
    assert np.abs(sound).max() == pytest.approx(0.8)
    # The two filters differ near the Nyquist frequency. A folded whistle would cross the rest.
    kept = 3 * min(rate, 44100) // 4
    ours, theirs = (np.fft.rfft(x * np.hanning(3 * rate))[:kept] for x in (sound, expected))
    gain = np.linalg.norm(ours) / np.linalg.norm(theirs)
    assert np.linalg.norm(ours - gain * theirs) < 1e-4 * np.linalg.norm(ours)


def test_the_bank_its_table_and_its_exports_follow_fs():
    shot, usual = snapshot(f"{BANK}&fs=16000"), settings_of(BANK)
    scene, lab = shot.final_scene(), SoundLab()
    assert scene.drawings["bank"].caption.startswith("Hop 8 ms, channels 31.2 Hz apart")
    assert scene.drawings["sonogram"].y == (0, 8000)
    ratio = value_of("lobe", shot.settings, lab) / value_of("lobe", usual, lab)
    assert ratio == pytest.approx(16000 / 44100)
    assert np.load(io.BytesIO(to_bank(shot)))["rate"] == 16000
    samples, rate = soundfile.read(io.BytesIO(lab.wav(shot.settings, "result")))
    assert (len(samples), rate) == (1600, 16000)


@pytest.mark.parametrize(
    ("link", "file", "said"),
    [
        ("rate=16000", None, ["rate = 16000 has no effect, since the built-in sound follows fs."]),
        ("rate=16000&fs=16000", None, []),
        ("rate=16000", wav(8000), ["rate = 16000 has no effect, since this file states its own."]),
        ("fs=16000", wav(8000), ["fs = 16000 has no effect on a file."]),
        ("rate=16000", b"v\n1\n-2\n0.5\n", []),
    ],
    ids=range(5),
)
def test_a_rate_that_has_no_effect_is_named(link, file, said):
    lab = open_sound("mine", file)[0] if file else None
    notes = snapshot(f"{BANK}&{link}", lab).final_scene().notes
    assert [note for note in notes if "no effect" in note] == said
