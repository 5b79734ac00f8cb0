import io
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose
from scipy.signal import ShortTimeFFT, freqz, get_window, welch

from explorer.export.bank import to_bank
from explorer.results.sound.baselines import baselines
from explorer.results.sound.edits import edit_coefficients
from explorer.results.sound.grid import as_pinned, sampling_of
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.latency import choice_at
from explorer.results.sound.upload import open_sound
from explorer.state.families import FAMILIES
from explorer.state.lessons import presets
from explorer.state.own_window import OwnWindow
from explorer.state.settings import DUALS, Design
from explorer.state.sound import in_step, read_samples, with_hop, with_length
from numerics import GaborError, Samples
from numerics.bank import FilterBank
from tests.explorer.scenes import assert_drawable, scene, settings_of, snapshot

BANK = "tab=sound&hop=128&M=512&rate=16000"
ONE_SIDED = "weights=-0.15,-0.15,-0.15,-0.15&alpha=1/2&L=2"


def lab_for(samples):
    file = io.BytesIO()
    np.save(file, samples)
    return open_sound("signal.npy", file.getvalue())[0]


def final(link, lab=None):
    return snapshot(link, lab).final_scene()


def noise(length):
    return np.random.default_rng(length).uniform(0.2, 0.9, length)


def decibels(found, dual):
    return found.drawings["residual"].layers[dual]["y"]


def number(cell):
    return float(cell.split()[0].replace("−", "-"))


@pytest.mark.parametrize("length", [1, 100, 5119, 10230])
@pytest.mark.parametrize("link", ["", "family=eb&weights=0,0&alpha=0.7&beta=1.1&L=1&rate=8000"])
def test_any_length_comes_back_at_that_length_ends_included(length, link):
    samples = noise(length)
    lab = lab_for(samples)
    found = scene(f"tab=sound&{link}", lab)
    assert_drawable(found)
    assert max(decibels(found, dual).max() for dual in ("compact", "canonical")) < -270
    result = soundfile.read(io.BytesIO(lab.wav(settings_of(link), "result")))[0]
    assert_allclose(result, samples, atol=2**-15, strict=True)


@pytest.mark.parametrize(
    ("link", "a", "M"),
    [
        # Without a hop and M: the grids of the first release.
        ("", 294, 441),
        ("alpha=0.7&beta=0.83&scale=7", 215, 370),
        ("family=eb&L=0&alpha=275/2048&beta=1&scale=128&duration=0.2", 756, 5628),
        ("hop=127&M=509&duration=0.1", 127, 509),
        ("hop=100&duration=0.1", 100, 150),
        ("M=300&duration=0.1", 200, 300),
    ],
)
def test_typed_sizes_are_exact_and_a_link_without_them_keeps_its_grid(link, a, M):
    found = scene(f"tab=sound&{link}")
    assert (found.sampling.a, found.sampling.M) == (a, M)
    assert decibels(found, "compact").max() < -250
    moved = found.sampling.lattice.beta != settings_of(link).beta
    assert ("asked" in "".join(found.readouts.notes)) == moved


def test_an_edit_in_a_link_without_hop_and_M_keeps_the_size_of_the_first_release():
    link = "duration=0.5&edit=threshold&level=0&hear=canonical"
    residual, sound = (
        SoundLab().samples(settings_of(link), key) for key in ("residual", "original")
    )
    level = 20 * np.log10(np.linalg.norm(residual) / np.linalg.norm(sound))
    assert level == pytest.approx(-14.9, abs=0.06)


def test_lost_digits_of_gamma_L_are_stated_here_too():
    link = "family=eb&weights=0,0,0,0&alpha=0.25&L=10&hop=20&M=39"
    found = scene(f"tab=sound&{link}", lab_for(noise(50)))
    assert "may be right to only" in " ".join(found.readouts.notes)
    # It has a dual, so it is a frame, though γ° is out of reach.
    assert found.drawings["residual"].has("compact")
    assert found.problems[0].startswith("This is a frame, but")


def test_a_link_with_hop_and_M_gives_the_same_bank_at_any_rate_scale_and_length():
    banks = [
        lab_for(noise(length)).pairs(settings_of(f"hop=128&M=512&{other}")).bank()
        for length, other in ((50, "rate=8000"), (9000, "rate=96000&scale=3&beta=1/7"))
    ]
    for one, other in zip(*((bank.g, bank.gamma) for bank in banks), strict=True):
        assert one.first == other.first
        assert np.array_equal(one.values, other.values)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_has_a_dual_of_each_kind_that_gives_the_sound_back(family):
    lab, samples = lab_for(noise(700)), noise(700)
    link = f"tab=sound&family={family}&hop=16&M=47&alpha=1/2&L=40"
    knee = scene(link, lab).latencies.knee
    for dual in DUALS:
        settings = settings_of(f"{link}&hear={dual}&latency={knee}")
        found = scene(settings, lab)
        assert_drawable(found)
        assert found.problems == ()
        error = np.linalg.norm(lab.samples(settings, "residual")) / np.linalg.norm(samples)
        assert error <= 1.1 * number(found.table["This bank"]["defect"]) + 1e-14
        assert error < 1e-11 or dual == "cut"


def test_the_table_tells_the_delay_and_the_noise_that_can_be_measured():
    settings = settings_of(f"{BANK}&{ONE_SIDED}&hear=latency&latency=180")
    lab = lab_for(noise(4000))
    bank, cells = lab.pairs(settings).bank(), scene(settings, lab).table["This bank"]
    assert (cells["delay"], cells["delay_ms"]) == ("180", "11.2")
    assert np.abs(bank.stream().push(np.eye(1, 1000, 300)[0])).argmax() == 480
    # A tight frame lets a/M of the noise through, against coefficients at the sound's own level.
    noisy = replace(settings, edit="noise", level=Fraction(0))
    white = lab_for(np.random.default_rng(1).standard_normal(60_000))
    ratio = white.samples(noisy, "residual").var() * 512 / 128
    assert 10 * np.log10(ratio) == pytest.approx(number(cells["noise_gain"]), abs=0.15)


@pytest.mark.parametrize(("hop", "latency"), [(128, 255), (100, 340), (256, 384), (128, 600)])
def test_the_sine_column_is_scipys_transform_at_the_same_latency(hop, latency):
    link = f"tab=sound&hop={hop}&M=512&{ONE_SIDED}&hear=latency&latency={latency}"
    table = final(link, lab_for(noise(50))).table
    length = min(int(table["This bank"]["delay"]) + 1, 512)
    stft = ShortTimeFFT(get_window("cosine", length, fftbins=False), hop, 1, mfft=512)
    gain = 20 * np.log10(np.linalg.norm(stft.win) * np.linalg.norm(stft.dual_win) / hop)
    assert number(table["Sine"]["noise_gain"]) == pytest.approx(gain, abs=0.006)
    assert int(table["Sine"]["delay"]) == length - 1
    assert ("Mauler–Martin" in table) == (length < 512)


@pytest.mark.parametrize(("a", "latency"), [(128, 255), (64, 127), (100, 300), (256, 256), (7, 6)])
def test_the_textbook_pairs_give_a_sound_back_no_later_than_asked(a, latency):
    x = noise(2000)
    for g, gamma in baselines(a, 512, latency).values():
        bank = FilterBank(g, gamma, a, 512)
        assert latency - 1 <= bank.latency <= latency
        assert_allclose(bank.stream().push(x)[bank.latency :], x[: -bank.latency], atol=1e-12)


def test_where_the_textbook_pair_is_better_the_verdict_says_so():
    # The box has the sine pair's latency, length and noise gain, and leaks far more.
    link = "tab=sound&family=kaiser&weights=511/256,0&alpha=1&hop=256&M=512&hear=canonical"
    found = final(link, lab_for(noise(50)))
    assert found.drawings["bank"].finding.endswith("loses in erased band and leakage.")
    short = final(f"{BANK}&family=hamming&weights=1&alpha=1/2&hear=canonical", lab_for(noise(50)))
    assert "is better: it wins in noise gain" in short.drawings["bank"].finding
    assert "none" not in str(found.table) + str(short.table)


def test_smoothing_keeps_the_samples_and_an_erased_band_stays_emptier():
    link = "tab=sound&rate=16000&family=hann&alpha=1&weights=2&hop=256&M=512&hear=shortest"
    lab, left, banks = lab_for(np.random.default_rng(0).standard_normal(100_000)), [], []
    for smooth in ("no", "yes"):
        settings = settings_of(f"{link}&smooth={smooth}&edit=erase&box=0,9,2000,6000")
        # Segments that kept step with the hop would weight some of its samples more than others.
        power = welch(lab.samples(settings, "result")[999:-999], 1, ("kaiser", 20), 256, 219)[1]
        left.append(10 * np.log10(power[48:81].mean() / 2))
        told = number(final(settings, lab).table["This bank"]["erased_band"])
        assert told == pytest.approx(left[-1], abs=1)
        banks.append(lab.pairs(settings).bank())
    assert left[1] < left[0] - 20
    assert banks[1].latency == banks[0].latency
    assert banks[1].defect < 1e-12


def test_the_wiener_gain_gives_each_column_the_sdr_of_scipys_transform():
    link = f"{BANK}&family=sine&weights=2&alpha=1/2&hear=latency&latency=255&edit=wiener&level=0"
    settings, lab = settings_of(f"{link}&duration=1&pin=hann:2:1/2:1/2:2:900:paper"), SoundLab()
    settings = replace(settings, beta=Fraction(1, 2))
    table = final(settings, lab).table
    x, noisy = (lab.samples(settings, key) for key in ("original", "noisy"))
    assert np.linalg.norm(noisy - x) == pytest.approx(np.linalg.norm(x))
    pairs = {
        "This bank": lab.pairs(settings),
        "Pinned": lab.pairs(settings.with_design(settings.pin)),
    }
    banks = {name: pair.bank() for name, pair in pairs.items()}
    banks |= {name: FilterBank(*pair, 128, 512) for name, pair in baselines(128, 512, 255).items()}
    assert set(banks) == set(table)
    for name, bank in banks.items():
        window, dual = (bank.g.values, bank.gamma.between(bank.g.first, bank.g.last).values)
        stft = ShortTimeFFT(window, 128, 1, mfft=512, dual_win=512 * dual)
        clean = np.abs(stft.stft(x)) ** 2
        gain = clean / (clean + np.mean(x**2) * window @ window)
        error = stft.istft(gain * stft.stft(noisy), k1=len(x)) - x
        # SciPy's frames lie elsewhere, which is worth a few hundredths of a dB.
        expected = 10 * np.log10(x @ x / (error @ error))
        assert number(table[name]["sdr"]) == pytest.approx(expected, abs=0.1)


def test_the_plots_of_the_pair_hold_its_samples_and_their_response():
    link = f"{BANK}&family=asymmetric&weights=3,1&alpha=1&hear=latency&latency=255&smooth=yes"
    lab = lab_for(noise(50))
    bank, drawings = lab.pairs(settings_of(link)).bank(), final(link, lab).drawings
    taps, response = drawings["taps"].layers, drawings["response"].layers
    for key, window in (("g", bank.g), ("chosen", bank.gamma)):
        places = np.rint(16 * taps[key]["x"]).astype(int)
        values = window.between(places[0], places[-1]).values
        assert_allclose(taps[key]["y"], values / values.max(), atol=1e-15)
        levels = np.abs(freqz(window.values, worN=response[key]["x"], fs=16000)[1])
        assert_allclose(response[key]["y"], 20 * np.log10(levels / window.values.sum()), atol=1e-6)
    (start,), (end,) = taps["latency"].values()
    for key in ("chosen", "baseline_dual"):
        assert_allclose(taps[key]["x"][taps[key]["y"] != 0][[0, -1]], [start, end])


@pytest.mark.parametrize("link", ["hear=canonical", "", "hear=shortest&hop=64&M=64"])
def test_where_only_the_periodic_dual_exists_it_plays_and_says_so(link):
    settings = settings_of(f"weights=-1,1&alpha=1&beta=1&tab=sound&duration=0.3&start=0.4&{link}")
    lab = SoundLab()
    sound, result = (
        soundfile.read(io.BytesIO(lab.wav(settings, key)))[0] for key in ("original", "result")
    )
    assert_allclose(result, sound, atol=2**-15)
    assert np.abs(lab.samples(settings, "residual")).max() < 1e-11
    found = scene(settings, lab)
    assert_drawable(found)
    assert "periodic γ°" in found.problems[-1]
    with pytest.raises(GaborError, match="Export the sound as WAV"):
        to_bank(snapshot(settings, lab))


def test_without_a_dual_the_whole_sound_stays_in_view():
    drawings = scene("tab=sound&hop=600&M=512").drawings
    assert drawings["residual"].spans_with(None)[0] == drawings["sonogram"].x == (0, 3)


def test_the_cut_is_drawn_only_where_it_is_heard():
    link, lab = f"{BANK}&{ONE_SIDED}", lab_for(noise(50))
    drawn = [scene(f"{link}&hear={dual}", lab).drawings["residual"].has("cut") for dual in DUALS]
    assert drawn == [dual == "cut" for dual in DUALS]


@pytest.mark.parametrize("count", [400, 401])
@pytest.mark.parametrize("sizes", ["", "hop=160&M=512", "hop=150&M=301", "hop=100", "M=512"])
def test_a_window_from_a_file_is_used_and_exported_as_it_is(count, sizes):
    samples = np.rint(32767 * np.hanning(count) * np.linspace(0.5, 1, count))
    own = OwnWindow.from_samples("window.wav", samples)
    settings = settings_of(f"tab=sound&alpha=1/2&beta=1/2&L=4&{sizes}").with_own(own)
    x, lab = noise(900), lab_for(noise(900))
    for dual in ("compact", "shortest"):
        shot = snapshot(replace(settings, hear=dual), lab)
        assert lab.pairs(shot.settings).heard == dual
        saved = np.load(io.BytesIO(to_bank(shot)))
        assert np.array_equal(saved["g"], samples)
        assert (saved["a"], saved["M"]) == (settings.hop or saved["a"], settings.M or saved["M"])
        g, gamma = (Samples(saved[key], int(saved[f"{key}_first"])) for key in ("g", "gamma"))
        bank = FilterBank(g, gamma, saved["a"], saved["M"])
        assert_allclose(bank.synthesise(bank.analyse(x), len(x)), x, atol=1e-8)


def test_with_a_file_the_hop_and_M_follow_the_lattice_and_the_lattice_follows_them():
    own = OwnWindow.from_samples("window.txt", np.ones(511))
    start = settings_of(BANK)
    loaded = in_step(start, start.with_own(own))
    assert (loaded.hop, loaded.M, loaded.alpha, loaded.beta) == (128, 512, 0.5, 0.5)
    for change, sizes in (({"alpha": Fraction(1)}, (256, 512)), ({"beta": 1}, (128, 256))):
        moved = in_step(loaded, replace(loaded, **change))
        assert (moved.hop, moved.M) == sizes
    typed = in_step(loaded, replace(loaded, **with_hop(loaded, 64, 128, 512)))
    assert (typed.alpha, typed.beta) == (0.25, 0.5)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("sizes", ["", "hop=128&M=512"])
def test_a_new_hop_keeps_the_samples_of_the_window_and_of_the_pin(family, sizes):
    before = settings_of(f"tab=sound&family={family}&alpha=1/2&beta=1/2&L=0&{sizes}")
    before = replace(before, pin=Design("hann", (Fraction(3),), Fraction(1, 2), Fraction(1)))

    def samplings(settings):
        pin = as_pinned(replace(settings.with_design(settings.pin), pin=settings.design))
        return [sampling_of(one, 16000, 1000) for one in (settings, pin)]

    was = samplings(before)
    after = in_step(before, replace(before, **with_hop(before, 10, was[0].a, was[0].M)))
    now = samplings(after)
    assert [one.a for one in now] == [10, 10]
    assert (now[0].step, now[0].M) == (was[0].step, was[0].M)
    if family != "file":
        assert (now[1].step, now[1].M) == (was[1].step, was[1].M)


def test_lengths_are_typed_in_samples_or_milliseconds():
    assert [read_samples(text, 16000) for text in ("128", "8 ms", "0,5ms", "2^9")] == [
        128,
        128,
        8,
        512,
    ]
    assert read_samples("8 MS", 44100, math.floor) == 352
    for text in ("ms", "8 s", "eight ms"):
        with pytest.raises(GaborError, match="not a number"):
            read_samples(text, 16000)
    before = settings_of(f"{BANK}&family=asymmetric&weights=1.37,0.5")
    after = in_step(before, replace(before, **with_length(before, 374, 128, 512)))
    g = SoundLab().pairs(after).g
    assert (g.first, g.last, after.hop, after.M) == (-273, 99, 128, 512)
    with pytest.raises(GaborError, match="Use window = 23936 or less"):
        with_length(before, 10**6, 128, 512)
    with pytest.raises(GaborError, match="no length"):
        with_length(settings_of(BANK), 512, 128, 512)


def test_a_window_without_sidelobes_is_judged_by_its_leakage():
    found = final(f"tab=sound&hop=256&M=512&{ONE_SIDED}", lab_for(noise(50)))
    cells = found.table["This bank"]
    # |ĝ(ω)| = |1 + 2πiδω|⁻⁴, and β = 1 puts the second channel at ω = 2.
    assert number(cells["leakage"]) == pytest.approx(
        -80 * np.log10(abs(1 + 0.6j * np.pi)), abs=0.06
    )
    assert "sidelobe" not in cells
    assert number(cells["leakage"]) < number(found.table["Sine"]["leakage"]) - 1
    assert "leakage" in found.drawings["bank"].finding.split("loses in")[0]


def test_no_dual_lies_under_the_curve_and_a_click_chooses_the_one_on_it():
    link, lab = f"{BANK}&{ONE_SIDED}", lab_for(noise(50))
    found = scene(f"{link}&hear=shortest", lab)
    drawing = found.drawings["latency"]
    curve = drawing.layers["least"]

    def click(x, y):
        return choice_at(drawing, found.latencies, 16000, x, y)

    for key in ("compact", "canonical", "chosen"):
        (x,), (y,) = drawing.layers[key].values()
        assert y >= np.interp(x, *curve.values()) - 0.01
        assert key == "chosen" or click(x, y) == {"hear": key}
    for x in (0.001, *curve["x"][[0, 20, 200]]):
        chosen = replace(settings_of(link), **click(x, 5))
        (at,), (gain,) = scene(chosen, lab).drawings["latency"].layers["heard"].values()
        assert at == pytest.approx(max(x, curve["x"][0]))
        assert gain == pytest.approx(np.interp(at, *curve.values()), abs=0.02)


def test_a_pin_keeps_its_redundancy_and_one_line_says_which_is_better_at_what():
    link = f"{BANK}&{ONE_SIDED}&hear=shortest&beta=1/2"
    lab = lab_for(noise(50))
    shot = snapshot(f"{link}&pin=eb:0,0:1/2:1:2:900:paper", lab)
    found = shot.final_scene()
    alone = shot.pinned_scene().table["This bank"]
    assert all(
        found.table["Pinned"][key] == alone[key] for key in alone.keys() - {"sidelobe", "delay_ms"}
    )
    assert found.table["Pinned"]["M"] == "256"
    ours, pins = found.drawings["bank"].finding.split(". ")[0].split("loses in")
    for merit, key in (("latency", "delay"), ("main lobe", "lobe"), ("redundancy",) * 2):
        mine, theirs = (number(found.table[name][key]) for name in ("This bank", "Pinned"))
        assert (merit in ours, merit in pins) == (mine < theirs, theirs < mine)
    itself = settings_of(f"{BANK}&L=3")
    assert (
        "The pin and this bank are about as good"
        in final(replace(itself, pin=itself.design), lab).drawings["bank"].finding
    )


@pytest.mark.parametrize(
    ("tab", "change", "hop", "M", "beta"),
    [
        ("sound", {"hop": 64}, 64, 512, Fraction(1, 4)),
        ("sound", {"alpha": Fraction(1, 4)}, 128, 512, 1),
        ("sound", {"beta": Fraction(7, 10)}, 128, 366, Fraction(7, 10)),
        ("frameset", {"alpha": Fraction(1)}, 128, 256, Fraction(1, 2)),
        ("sound", {"scale": Fraction(1), "hop": 3, "M": 13}, 3, 13, Fraction(1, 2)),
        ("sound", {"M": 1}, 128, 1, Fraction(1, 2)),
        ("sound", {"hop": 0, "M": 0}, 0, 0, Fraction(1, 2)),
    ],
)
def test_the_lattice_and_the_sizes_follow_each_other(tab, change, hop, M, beta):
    before = settings_of(f"tab={tab}&hop=128&M=512&alpha=1/2&beta=1/2")
    after = in_step(before, replace(before, **change))
    assert (after.hop, after.M, after.beta) == (hop, M, beta)


def test_a_pin_taken_from_a_link_whose_beta_was_overruled_keeps_its_M():
    before = settings_of(BANK)
    before = replace(before, pin=before.design)
    after = in_step(before, replace(before, alpha=Fraction(1, 2)))
    # The row for M appears only where the columns differ in it.
    assert "M" not in scene(after, lab_for(noise(50))).table["Pinned"]


@pytest.mark.parametrize(
    "link",
    [
        "hop=600&M=512",
        "family=eb&weights=0,0&alpha=0.17&beta=2",
        "family=eb&weights=0,0&alpha=1/4&hop=64&M=128",
        "weights=-1,1&alpha=1&hop=64&M=64",
    ],
)
def test_a_lattice_that_is_no_frame_says_so_first(link):
    found = scene(f"tab=sound&duration=0.1&{link}")
    assert_drawable(found)
    assert "no frame" in found.problems[0]


@pytest.mark.parametrize("samples", [np.zeros(500), np.full(500, 1e300), np.full(500, 1e-300)])
@pytest.mark.parametrize("edit", ["quantise", "erase&box=0,1,0,900", "erase&box=5,6,0,1"])
def test_silence_and_extreme_sizes_can_be_drawn(samples, edit):
    assert_drawable(scene(f"tab=sound&edit={edit}", lab_for(samples)))


def brightest(image, axis):
    rows, start, size = (
        image["image"][0],
        *((image["y"], image["dh"]), (image["x"], image["dw"]))[axis],
    )
    return start[0] + (rows.mean(axis=1 - axis).argmax() + 0.5) * size[0] / rows.shape[axis]


def test_a_tone_shows_at_its_frequency_and_a_click_at_its_time():
    tone = np.sin(2 * np.pi * 1500 * np.arange(8000) / 8000)
    image = scene("tab=sound&rate=8000", lab_for(tone)).drawings["sonogram"].layers["image"]
    assert brightest(image, 0) == pytest.approx(1500, abs=50)
    late = "tab=sound&rate=8000&weights=1,1,1,1,1,1&alpha=1/2&beta=1/2&start=0.25"
    image = scene(late, lab_for(np.eye(1, 8000, 4000)[0])).drawings["sonogram"].layers["image"]
    assert brightest(image, 1) == pytest.approx(0.5, abs=0.01)


def test_erasing_takes_what_is_in_the_box_and_leaves_the_rest():
    t = np.arange(32000) / 16000
    low, high = np.sin(2 * np.pi * 500 * t), np.sin(2 * np.pi * 3000 * t)
    link = f"{BANK}&{ONE_SIDED}&hear=canonical&start=0.25&edit=erase&box=0.75,1.5,2000,4000"
    lab = lab_for(low + high)
    result = np.pad(lab.samples(settings_of(link), "result"), (4000, 0))
    for start, end, kept in ((0.25, 0.7, low + high), (0.85, 1.4, low), (1.6, 2, low + high)):
        part = (start <= t) & (t < end)
        assert_allclose(result[part], kept[part], atol=1e-3)
    assert "quieter" in scene(link, lab).drawings["sonogram"].finding


def preset(title):
    return next(lesson for lesson in presets() if lesson.title == title)


def test_the_low_latency_preset_says_what_the_table_does():
    lesson = preset("A low-latency filter bank")
    ours, *textbook = final(lesson.settings).table.values()
    assert f"{number(ours['g']) / lesson.settings.M:.0f} FFTs" in lesson.text
    for theirs in textbook:
        assert number(ours["lobe"]) < number(theirs["lobe"])
    for cell in (ours["delay"], ours["noise_gain"]):
        assert cell in lesson.text
    assert SoundLab().pairs(lesson.settings).g.last <= 0


def test_the_preset_beats_mauler_and_martin_in_noise_gain_and_erased_band():
    lesson = preset("Beat the textbook at equal latency")
    bank, found = SoundLab().pairs(lesson.settings).bank(), final(lesson.settings)

    def hann(n):
        return np.sin(np.pi * (np.arange(n) + 0.5) / n) ** 2

    g = np.sqrt(np.r_[hann(768)[:384], hann(256)[128:]])
    theirs = FilterBank(g, Samples(hann(256) / g[256:] / 512, 256), 128, 512)
    assert (bank.a, bank.M, bank.latency, theirs.latency) == (128, 512, 255, 255)
    assert max(bank.defect, theirs.defect) < 1e-12
    assert bank.noise_gain < theirs.noise_gain - 0.4
    assert bank.erased_band < theirs.erased_band - 10
    for name, one in (("This bank", bank), ("Mauler–Martin", theirs)):
        for key in ("noise_gain", "erased_band"):
            cell = found.table[name][key]
            assert number(cell) == pytest.approx(getattr(one, key), abs=0.05)
            assert cell in lesson.text
    assert found.table["Sine"]["noise_gain"] == "0.00 dB"
    assert "beats Mauler–Martin in noise gain and erased band." in found.drawings["bank"].finding
    rough = SoundLab().pairs(replace(lesson.settings, smooth="no")).bank()
    assert rough.erased_band > theirs.erased_band + 10
    starts = [pair.gamma.values[0] / pair.gamma.values.max() for pair in (bank, rough)]
    assert starts[0] < 0.01 < 0.3 < starts[1]


def test_a_latency_just_over_the_hop_is_allowed():
    link = "family=hamming&weights=3&alpha=7/4&beta=1/2&tab=sound&hop=448&M=512&hear=latency"
    found = final(f"{link}&latency=450", lab_for(noise(50)))
    assert found.problems == ()
    assert (found.table["This bank"]["delay"], found.latencies.least) == ("450", 447)


def test_the_whistle_preset_removes_the_whistle_and_leaves_the_notes_before_it():
    settings, t = preset("Erase a whistle").settings, np.arange(44100) / 44100
    sound, result = (SoundLab().samples(settings, key) for key in ("original", "result"))
    whistle = np.sin(np.pi * t) ** 2 * np.sin(2 * np.pi * (2000 * t + 4000 * t**2))
    assert abs(result[-44100:] @ whistle) < 1e-4 * (sound[-44100:] @ whistle)
    assert_allclose(result[:83000], sound[:83000], atol=1e-13)
    times, pitches = scene(settings).drawings["sonogram"].layers["erased"].values()
    late = times > 2.2
    assert late.sum() > 10
    assert_allclose(pitches[late], 2000 + 8000 * (times[late] - 2), atol=100)


def test_each_edit_has_the_size_that_was_asked_for():
    c = 3 * np.exp(1j * np.arange(40_000.0)).reshape(200, 200)
    added = edit_coefficients(c, "noise", -20) - c
    assert np.sqrt(np.mean(np.abs(added) ** 2)) == pytest.approx(0.3, rel=0.02)
    steps = edit_coefficients(c, "quantise", -20).view(float) / 0.3
    assert_allclose(steps, np.rint(c.view(float) / 0.3), atol=1e-9)
    assert edit_coefficients(np.array([1, -7j]), "threshold", -6).tolist() == [0, -7j]


def test_a_lab_never_plays_the_result_of_earlier_settings():
    lab, before = SoundLab(), settings_of(f"{BANK}&{ONE_SIDED}&duration=0.2&edit=noise")
    for change in (
        {},
        {"L": 0},
        {"hear": "shortest"},
        {"hear": "latency", "latency": 200},
        {"latency": 300},
        {"smooth": "yes"},
        {"knee": 20},
        {"edit": "wiener"},
        {"level": Fraction(-3)},
        {"edit": "erase", "box": (0, 1, 0, 500)},
        {"box": (0, 1, 0, 900)},
        {"M": 256},
    ):
        before = replace(before, **change)
        assert np.array_equal(lab.samples(before, "result"), SoundLab().samples(before, "result"))


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ("start=9", "the sound ends at"),
        ("beta=2", "nothing to hear"),
        ("rate=10", "cannot play"),
        ("hear=latency&latency=3", r"Use a latency of \d+"),
        ("hop=65536&M=131072&alpha=1/100", "past the limit"),
        ("hop=1&M=131072&alpha=1/100", "more work"),
    ],
)
def test_what_cannot_be_played_says_why(link, reason):
    with pytest.raises(GaborError, match=reason):
        lab_for(np.ones(50)).wav(settings_of(link), "result", to_play=True)


@pytest.mark.parametrize(
    ("size", "edit", "way", "peak"),
    [
        (1e-5, "", "up", 0.5),
        (1e-300, "", "up", 0.5),
        (1e300, "", "down", 1),
        (0.99, "edit=noise&level=20", "down", 1),
        (0.99, "edit=wiener&level=10", "down", 1),
        (1, "", None, 1),
        (0.02, "", None, 0.02),
    ],
)
def test_clips_share_one_gain_at_which_none_is_clipped_or_lost(size, edit, way, peak):
    signal = np.sin(np.arange(3000) / 4)
    lab, link = lab_for(size * signal / np.abs(signal).max()), f"tab=sound&L=2&{edit}"
    clips = ["original", "result", "residual", *["noisy"] * ("wiener" in edit)]
    exact = np.array([lab.samples(settings_of(link), clip) for clip in clips])
    played = np.array([soundfile.read(io.BytesIO(lab.wav(settings_of(link), c)))[0] for c in clips])
    gain = peak / np.abs(exact).max()
    assert_allclose(played, gain * exact, atol=1.01 * 2**-15)
    said = [note for note in final(link, lab).notes if "turned" in note]
    assert len(said) == bool(way)
    assert all(f"turned {way} by {abs(20 * math.log10(gain)):.1f} dB" in note for note in said)
