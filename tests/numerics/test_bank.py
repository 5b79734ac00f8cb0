"""The filter bank and its stream, against direct sums."""

import io
import tracemalloc
import warnings

import numpy as np
import pytest
from scipy.signal import get_window, welch

from numerics import (
    Coefficients,
    GaborError,
    LimitError,
    Samples,
    canonical_dual,
    dgt_finite,
    idgt_finite,
)
from numerics.bank import BankWarning, FilterBank, polyphase
from numerics.bank.design.canonical import cut_canonical_dual
from numerics.bank.design.least_norm import fir_dual
from numerics.bank.design.shortest import shortest_dual
from numerics.bank.measures import lobes
from tests.numerics.cases import HAT

KAISER = get_window(("kaiser", 8), 72)
BANK = FilterBank(KAISER, shortest_dual(KAISER, 12, 24), 12, 24)
LATTICES = [(1, 1), (1, 2), (1, 7), (2, 3), (4, 4), (4, 8), (5, 9), (6, 9), (7, 3), (8, 4), (3, 1)]


def atoms(window, a, M, frames, length):
    """window[l − na] e^(2πi ml/M), by m, n and l."""
    shifted = np.array([window.between(-n * a, length - 1 - n * a).values for n in frames])
    turns = np.outer(range(M), range(length)) % M / M
    return np.exp(2j * np.pi * turns)[:, None] * shifted


def noise(rng, shape, kind=float):
    return rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if kind is complex else 0)


def random_window(rng, kind=float):
    """Of any length and anywhere, often with zeros at its ends."""
    values = np.pad(noise(rng, rng.integers(1, 25), kind), rng.choice([0, 0, 1, 9], 2))
    return Samples(values, int(rng.integers(-40, 40)))


def in_blocks(stream, x, rng, most):
    results, done = [], 0
    while done < x.shape[-1]:
        block = x[..., done : done + rng.integers(most + 1)].copy()
        results.append(stream.push(block))
        assert results[-1].shape == block.shape
        done += block.shape[-1]
        block[:] = np.nan
    return np.concatenate(results, axis=-1)


@pytest.fixture
def rng():
    return np.random.default_rng(11)


@pytest.mark.parametrize(("a", "M"), LATTICES)
@pytest.mark.parametrize("batch", [40, 400, polyphase._BATCH])
def test_the_finite_transforms_are_the_direct_sums(rng, monkeypatch, a, M, batch):
    monkeypatch.setattr(polyphase, "_BATCH", batch)
    for kinds in np.ndindex(2, 2):
        signal_kind, window_kind = ((float, complex)[kind] for kind in kinds)
        for length in (1, 13, 200):
            f, g = noise(rng, length, signal_kind), random_window(rng, window_kind)
            c = dgt_finite(f, g, a, M)
            frames = range(c.first - 1, c.first + c.values.shape[1] + 1)
            direct = atoms(g, a, M, frames, length).conj() @ f
            np.testing.assert_allclose(np.pad(c.values, ((0, 0), (1, 1))), direct, atol=1e-12)
            assert c.real == (kinds == (0, 0))

            any_c = Coefficients(noise(rng, direct.shape, complex), frames[0], signal_kind is float)
            gamma = random_window(rng, window_kind)
            waves = atoms(Samples(np.ones(2000), -1000), 0, M, frames, length + 9)
            periods = np.einsum("mn,mnl->nl", any_c.values, waves)
            shifted = atoms(gamma, a, 1, frames, length + 9)[0]
            expected = ((periods.real if any_c.real else periods) * shifted).sum(axis=0)
            found = idgt_finite(any_c, gamma, a, length + 9)
            np.testing.assert_allclose(found, expected, atol=1e-12)
            assert np.isrealobj(found) == (kinds == (0, 0))


@pytest.mark.parametrize(("a", "M"), LATTICES)
@pytest.mark.parametrize("batch", [100, polyphase._BATCH])
def test_a_bank_is_the_finite_transform_of_each_channel(rng, monkeypatch, a, M, batch):
    monkeypatch.setattr(polyphase, "_BATCH", batch)
    for length in (1, 30, 300):
        g, gamma, x = random_window(rng), random_window(rng), noise(rng, (length, 3, 2)).T
        bank = FilterBank(g, gamma, a, M, warn=False)
        c = bank.analyse(x)
        y = bank.synthesise(np.ascontiguousarray(c), length)
        for channel in np.ndindex(2, 3):
            full = dgt_finite(x[channel], g, a, M)
            assert full.first == bank.first_frame
            np.testing.assert_allclose(c[channel], full.values[: M // 2 + 1], atol=1e-12)
            np.testing.assert_allclose(y[channel], idgt_finite(full, gamma, a, length), atol=1e-11)


@pytest.mark.parametrize(
    "shape", [(0,), (1,), (2,), (1000,), (2, 0), (0, 5), (2, 0, 3), (2, 1, 77)]
)
@pytest.mark.parametrize("kind", [float, np.float32, np.int16, np.uint8, bool])
def test_any_signal_comes_back_whole(rng, shape, kind):
    x = rng.uniform(0, 255, shape).astype(kind)
    c = BANK.analyse(x)
    assert c.shape[:-1] == (*shape[:-1], 13)
    y = BANK.synthesise(c, shape[-1])
    assert (y.shape, y.dtype) == (shape, float)
    np.testing.assert_allclose(y, x, rtol=0, atol=255e-14)
    stream = BANK.stream()
    y = np.concatenate([stream.push(x), stream.push(np.zeros((*shape[:-1], BANK.latency)))], -1)
    np.testing.assert_allclose(y[..., BANK.latency :], x, rtol=0, atol=255e-14)


def test_missing_frames_count_as_zero_and_spare_ones_are_ignored(rng):
    x = noise(rng, 600)
    c = BANK.analyse(x)
    np.testing.assert_allclose(BANK.synthesise(c, 50), x[:50], atol=1e-14)
    np.testing.assert_allclose(BANK.synthesise(c, 2000), np.pad(x, (0, 1400)), atol=1e-14)
    assert not BANK.synthesise(c[:, :0], 9).any()


@pytest.mark.parametrize(("a", "M"), LATTICES)
@pytest.mark.parametrize("edited", [False, True])
@pytest.mark.parametrize("phase", ["time", "frame"])
def test_a_stream_is_the_offline_result_delayed_by_the_latency(rng, a, M, edited, phase):
    for shape, length, most in (((), 150, 3), ((2,), 400, 60), ((1, 2), 12000, 9000)):
        bank = FilterBank(random_window(rng), random_window(rng), a, M, phase=phase, warn=False)
        x, batches = noise(rng, (*shape, length)), []

        def shaped(c, first):
            n = first + np.arange(c.shape[-1])
            return c * np.exp(1j * np.outer(range(M // 2 + 1), n % 5)) if edited else c

        def edit(c):
            batches.append((stream.frame, stream.frame + c.shape[-1]))  # noqa: B023
            return shaped(c, stream.frame)  # noqa: B023

        stream = bank.stream(edit if edited else None)
        flushed = np.concatenate([x, np.zeros((*shape, max(bank.latency, 0)))], axis=-1)
        found = in_blocks(stream, flushed, rng, most)
        c = shaped(bank.analyse(x), bank.first_frame)
        offline = Samples(bank.synthesise(c, length + 200), bank.latency)
        expected = offline.between(0, found.shape[-1] - 1).values
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-14 * np.abs(expected).max())
        assert not found[..., : max(bank.latency, 0)].any()
        if edited:
            starts, stops = zip(*batches, strict=True)
            assert starts == (bank.first_frame, *stops[:-1])
            assert all(start < stop for start, stop in batches)


@pytest.mark.parametrize(("a", "M"), LATTICES)
@pytest.mark.parametrize("batch", [100, polyphase._BATCH])
def test_the_frame_phase_counts_from_the_first_sample_of_each_frame(rng, monkeypatch, a, M, batch):
    monkeypatch.setattr(polyphase, "_BATCH", batch)
    for length in (1, 30, 700):
        g, gamma, x = random_window(rng), random_window(rng), noise(rng, (2, length))
        by_time, by_frame = (
            FilterBank(g, gamma, a, M, phase=phase, warn=False) for phase in ("time", "frame")
        )
        c = by_time.analyse(x)
        starts = (by_time.first_frame + np.arange(c.shape[-1])) * a + g.first
        turns = np.exp(2j * np.pi * (np.outer(range(M // 2 + 1), starts) % M) / M)
        np.testing.assert_allclose(by_frame.analyse(x), c * turns, atol=1e-12)
        c *= rng.random(c.shape)
        expected = by_time.synthesise(c, length)
        np.testing.assert_allclose(by_frame.synthesise(c * turns, length), expected, atol=1e-11)


def test_with_the_frame_phase_a_column_is_the_plain_rfft(rng):
    g, x = get_window("hann", 400), noise(rng, 4000)
    bank = FilterBank(g, shortest_dual(g, 160, 512), 160, 512, phase="frame")
    c = bank.analyse(x)
    for n in range(20):
        expected = np.fft.rfft(g * x[160 * n : 160 * n + 400], 512)
        np.testing.assert_allclose(c[:, n - bank.first_frame], expected, atol=1e-12)
    np.testing.assert_allclose(bank.synthesise(c, 4000), x, atol=1e-13)


@pytest.mark.parametrize(("a", "M"), LATTICES)
@pytest.mark.parametrize("phase", ["time", "frame"])
def test_an_analyser_and_a_synthesiser_give_each_offline_value_once_it_is_final(rng, a, M, phase):
    for length, most in ((150, 3), (9000, 6000)):
        g, gamma = random_window(rng), random_window(rng)
        bank, x = FilterBank(g, gamma, a, M, phase=phase, warn=False), noise(rng, (4, length))
        g_last = g.first + np.flatnonzero(g.values)[-1]
        analyser, synthesiser, done = bank.analyser(), bank.synthesiser(), 0
        frames, mixed = [], []
        while done < length:
            block = x[:, done : done + rng.integers(most + 1)]
            done += block.shape[1]
            frames.append(analyser.push(block))
            mixed.append(synthesiser.push(frames[-1].sum(axis=0)))
            assert analyser.frame == synthesiser.frame
            if analyser.frame > bank.first_frame:
                assert (analyser.frame - 1) * a + g_last < done <= analyser.frame * a + g_last
                given = sum(map(len, mixed))
                assert given == max(analyser.frame * a + g_last - bank.latency, 0)
        c, found, y = bank.analyse(x), np.concatenate(frames, axis=-1), np.concatenate(mixed)
        np.testing.assert_allclose(found, c[..., : found.shape[-1]], atol=1e-12)
        np.testing.assert_allclose(y, bank.synthesise(c.sum(axis=0), len(y)), atol=1e-11)


def test_a_refused_push_leaves_an_analyser_and_a_synthesiser_as_they_were(rng):
    x = noise(rng, (2, 600))
    for make, given in ((BANK.analyser, x), (BANK.synthesiser, BANK.analyse(x))):
        tried, untouched = make(), make()
        for part in np.split(given, [20, 20, 45], axis=-1):
            np.testing.assert_array_equal(tried.push(part), untouched.push(part))
            for wrong, cause in ((given[0], "channels have shape"), (given * np.nan, "NaN")):
                with pytest.raises(GaborError, match=cause):
                    tried.push(wrong)


@pytest.mark.parametrize("shape", [(128, 2), (512, 1), (3, 64, 6)])
def test_blocks_with_time_first_work_but_get_one_warning_at_the_callers_line(shape):
    for push, pushes in ((BANK.stream().push, 3), (BANK.analyser().push, 3), (BANK.analyse, 1)):
        with pytest.warns(BankWarning, match=r"time is the last axis.*\.T") as caught:
            results = [push(np.ones(shape)) for _ in range(pushes)]
        assert [warning.filename for warning in caught] == [__file__]
        assert results[-1].shape[: len(shape) - 1] == shape[:-1]


SINE = np.sin(np.pi * (np.arange(256) + 0.5) / 256)
LONG = get_window(("kaiser", 8), 768)


@pytest.mark.parametrize(
    ("g", "gamma", "cause"),
    [
        (LONG, canonical_dual(LONG, 128, 256), "period 768, as canonical_dual"),
        (SINE, SINE, "by 256. Textbook pairs rely on the 1/M"),
        (SINE**2, SINE**2, "by 192. Textbook"),
        (SINE, SINE / 256**2, "by 0.00390625. gamma is a dual of g only up to that factor"),
    ],
)
def test_a_periodic_or_misscaled_dual_works_but_gets_a_warning(g, gamma, cause):
    with pytest.warns(BankWarning, match=cause) as caught:
        bank = FilterBank(g, gamma, 128, 256)
    assert [warning.filename for warning in caught] == [__file__]
    np.testing.assert_array_equal(bank.gamma.values, gamma)
    assert bank.defect > 0.01


def test_what_was_meant_gets_no_warning(rng):
    with warnings.catch_warnings(action="error"):
        FilterBank(SINE, SINE, 128, 256, warn=False)
        FilterBank(SINE, canonical_dual(SINE, 128, 256), 128, 256)
        FilterBank(LONG, fir_dual(LONG, 128, 256, -384, 1151), 128, 256)
        FilterBank(LONG, cut_canonical_dual(LONG, 128, 256).between(0, 767), 128, 256)
        FilterBank(1e200 * SINE, 1e200 * SINE, 128, 256)
        for shape in ((2, 128), (2, 1), (8, 2), (64, 64), (128, 0)):
            BANK.stream().push(np.ones(shape))


def saved(**changes):
    entries = {"format_version": 1, "g": [1, 2, 2, 1], "g_first": -3, "gamma": [0.25, 0.125]}
    entries |= {"gamma_first": -3, "a": 2, "M": 4, **changes}
    np.savez(file := io.BytesIO(), **{k: v for k, v in entries.items() if v is not None})
    return file.getvalue()


class Unpickled:
    def __reduce__(self):
        return pytest.fail, ("The file was unpickled.",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a bank export"),
        (b"import numpy as np", "not a bank export"),
        (saved()[:-40], "damaged"),
        (saved(g=np.array([Unpickled()])), "plain numbers"),
        (saved(gamma=None, a=None), "lacks gamma, a"),
        (saved(format_version=2, g=None), "version 2.*Upgrade"),
        (saved(g=[1, np.nan]), "g holds NaN"),
        (saved(a=[2, 2]), "a = .* is not a whole number"),
        (saved(gamma="text"), "gamma = .* is not an array of numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_bank_is_refused_by_its_name(tmp_path, content, cause):
    (tmp_path / "mine.npz").write_bytes(content)
    with pytest.raises(GaborError, match=f"mine.npz .*{cause}"):
        FilterBank.load(tmp_path / "mine.npz")


def test_a_damaged_file_is_refused_or_gives_the_same_bank(rng):
    whole, refused = saved(), 0
    for place in rng.integers(len(whole), size=300):
        damaged = bytearray(whole)
        damaged[place] ^= rng.integers(1, 256)
        try:
            bank = FilterBank.load(io.BytesIO(damaged), phase="frame")
        except GaborError:
            refused += 1
        else:
            assert (bank.g.first, bank.latency, bank.defect, bank.phase) == (-3, 3, 0, "frame")
    assert 100 < refused < 300


def test_the_latency_counts_from_non_zero_samples_and_may_be_negative():
    assert FilterBank(Samples([0, 1, 2, 0, 0], 3), Samples([0, 0, 1], -4), 1, 2).latency == 7
    ahead = FilterBank([1], Samples([1], 2), 1, 1)
    assert (ahead.latency, ahead.defect) == (-2, 2)
    assert ahead.stream().push([1, 2, 3]).tolist() == [1, 2, 3]


def test_a_stream_holds_no_more_memory_as_it_runs_or_after_a_large_block(rng):
    stream, block = BANK.stream(lambda c: c), noise(rng, 500)
    tracemalloc.start()
    try:
        held = []
        for size in (500, 500, 10**5):
            for _ in range(200):
                stream.push(block)
            stream.push(np.zeros(size))
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert max(held) < held[0] + 20_000 < 100_000


def fail(c):
    c[:] = 0
    raise KeyError("the user's own")


@pytest.mark.parametrize(
    ("block", "edit", "error", "cause"),
    [
        (np.full((2, 40), np.nan), None, GaborError, r"block holds NaN at \[0, 0\]"),
        (np.ones((3, 40)), None, GaborError, r"channels have shape \(2,\)"),
        (np.ones((3, 0)), None, GaborError, r"channels have shape \(2,\)"),
        (np.ones(40), None, GaborError, r"channels have shape \(2,\)"),
        (np.full((2, 40), 1e306), None, GaborError, "overflow"),
        (np.broadcast_to(1.0, (2, 2**30)), None, LimitError, "blocks"),
        (np.ones((2, 40)), fail, KeyError, "the user's own"),
        (np.ones((2, 9000)), fail, KeyError, "the user's own"),
        (np.ones((2, 40)), lambda c: c * np.nan, GaborError, "edit's result holds NaN"),
        (np.ones((2, 40)), lambda c: c[0], GaborError, "edit's result has shape"),
        (np.ones((2, 40)), lambda c: 0, GaborError, "edit's result has shape"),
        (np.ones((2, 40)), lambda c: None, GaborError, "edit returned None"),
        (np.ones((2, 40)), lambda c: np.ma.masked_array(c, True), GaborError, "masked"),
    ],
)
def test_a_refused_block_leaves_the_stream_as_it_was(rng, block, edit, error, cause):
    x, edits = noise(rng, (2, 600)), [None]
    stream = BANK.stream(lambda c: (edits[-1] or np.positive)(c))
    untouched = BANK.stream(np.positive)
    for part in np.split(x, [130, 135, 300], axis=1):
        np.testing.assert_array_equal(stream.push(part), untouched.push(part))
        edits.append(edit)
        with pytest.raises(error, match=cause):
            stream.push(block)
        edits.pop()
        assert stream.frame == untouched.frame


def test_only_an_accepted_block_with_samples_fixes_the_channels():
    stream = BANK.stream()
    assert stream.push([]).shape == (0,)
    with pytest.raises(GaborError, match="NaN"):
        stream.push([np.nan])
    assert stream.push(np.ones((2, 5))).shape == (2, 5)


def test_an_edit_that_pushes_to_its_own_stream_is_refused():
    stream = BANK.stream(lambda c: stream.push(np.ones(50)))
    with pytest.raises(GaborError, match="own stream"):
        stream.push(np.ones(50))


def test_a_bank_keeps_windows_of_its_own():
    g = np.array([1.0, 2, 2, 1])
    bank = FilterBank(g, [0.25, 0.125], 2, 4)
    g[:] = 0
    assert bank.defect == 0
    with pytest.raises(ValueError, match="read-only"):
        bank.g.values[0] = 0
    with pytest.raises(AttributeError):
        bank.a = 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: BANK.analyse([0, np.nan]), r"x holds NaN at \[1\]"),
        (lambda: BANK.analyse([[0], [np.inf]]), r"x holds infinity at \[1, 0\]"),
        (lambda: BANK.analyse(np.ma.masked_equal([1, 2], 2)), "masked"),
        (lambda: BANK.analyse([np.ma.masked_equal([1, 2], 2)] * 2), "masked"),
        (lambda: BANK.analyse([1j]), "complex"),
        (lambda: BANK.analyse(1.0), r"shape \(\)"),
        (lambda: BANK.analyse(["1"]), "not an array of real numbers"),
        (lambda: BANK.analyse([[1], [1, 2]]), "same length"),
        (lambda: BANK.analyse(np.broadcast_to(1.0, 2**30)), "stream"),
        (lambda: FilterBank([1], [2**-20], 1, 2**20).analyse(np.ones(100)), "at most 63 frames"),
        (lambda: BANK.synthesise(np.ones((24, 5)), 9), "13 rows"),
        (lambda: BANK.synthesise(np.ones(13), 9), "frames"),
        (lambda: BANK.synthesise(np.full((13, 2), np.nan), 9), "c holds NaN"),
        (lambda: BANK.synthesise(np.ones((13, 2)), -1), "length = -1"),
        (lambda: BANK.stream(0.5), "cannot be called"),
        (lambda: BANK.to_scipy(8000), "span 162 indices.*M = 24"),
        (lambda: FilterBank([1], [1], 1, 1).to_scipy(0), "fs = 0"),
        (lambda: FilterBank([1j], [1], 1, 1), "g is complex"),
        (lambda: FilterBank([1], [0, 0], 1, 1), "gamma is zero"),
        (lambda: FilterBank([], [1], 1, 1), "g has shape"),
        (lambda: FilterBank(HAT, [1], 1, 1), r"sample\(g, step\)"),
        (lambda: FilterBank(Samples([1], 0.5), [1], 1, 1), "g.first = 0.5"),
        (lambda: FilterBank([1], [1], 0, 1), "a = 0"),
        (lambda: FilterBank([1], [1], 1, 2.5), "M = 2.5"),
        (lambda: FilterBank([1], [1], 1, 1, phase="centre"), "phase = 'centre'"),
        (lambda: BANK.analyser().push([1j]), "complex"),
        (lambda: BANK.synthesiser().push(np.ones((5, 13))), "13 rows"),
        (lambda: FilterBank([1], Samples([1], 10**12), 1, 1).synthesiser().push([[1]]), "limit"),
        (lambda: idgt_finite(np.ones((2, 2)), [1], 1, 1), "no first frame"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(GaborError, match=cause):
        call()


@pytest.mark.parametrize(("a", "M"), LATTICES)
def test_the_defect_sums_the_diagonals_of_the_error_and_bounds_it(rng, a, M):
    for gamma in (random_window(rng), Samples(noise(rng, 90), -40)):
        bank = FilterBank(random_window(rng), gamma, a, M, warn=False)
        error = bank.synthesise(bank.analyse(np.eye(300)), 300) - np.eye(300)
        diagonals = sum(np.abs(error.diagonal(k)).max() for k in range(-200, 200))
        assert bank.defect == pytest.approx(diagonals, rel=1e-11)
        assert np.linalg.norm(error, 2) <= bank.defect * (1 + 1e-12)


def test_the_noise_gain_is_the_noise_that_a_tight_frame_would_not_let_through(rng):
    def let_through(bank):
        c = noise(rng, (40, 13, 400), complex) * np.linalg.norm(bank.g.values)
        return np.var(bank.synthesise(c, 4000)[:, 200:])

    sine = np.sqrt(get_window("hann", 24))
    tight = FilterBank(sine, sine / 24, 12, 24)
    assert tight.noise_gain == pytest.approx(0, abs=1e-12)
    measured = 10 * np.log10(let_through(BANK) / let_through(tight))
    assert BANK.noise_gain == pytest.approx(measured, abs=0.1)


@pytest.mark.parametrize(
    "bank",
    [
        BANK,
        FilterBank(np.hanning(64), shortest_dual(np.hanning(64), 32, 64), 32, 64),
        FilterBank(Samples(np.hamming(50), -7), Samples(np.hanning(90) / 500, 3), 13, 45),
    ],
    ids=repr,
)
def test_the_erased_band_is_what_is_left_of_filtered_noise(rng, bank):
    x, channels = noise(rng, 2**18), np.arange(bank.M // 2 + 1) / bank.M
    c = bank.analyse(x)
    c[(channels >= 1 / 8) & (channels <= 3 / 8)] = 0
    y = bank.synthesise(c, len(x))[500:-500]
    f, density = welch(y, window=("kaiser", 14), nperseg=4096, return_onesided=False)
    left = density[(f >= 3 / 16) & (f <= 5 / 16)].mean()
    assert bank.erased_band == pytest.approx(10 * np.log10(left), abs=0.15)


@pytest.mark.parametrize(
    ("g", "a", "M", "first", "last"),
    [
        (get_window("hann", 16), 4, 16, 0, 15),
        (get_window("hann", 15), 5, 15, 3, 9),
        (Samples(np.hanning(17), -8), 7, 16, -30, 30),
        (Samples(np.hamming(9), 100), 4, 16, 100, 108),
        (Samples(np.hamming(8), -3), 8, 8, -3, 4),
        (np.hamming(6), 1, 7, 4, 5),
    ],
)
def test_scipy_reconstructs_with_the_same_pair(rng, g, a, M, first, last):
    bank, x = FilterBank(g, fir_dual(g, a, M, first, last), a, M), noise(rng, 203)
    stft = bank.to_scipy(8000)
    assert (stft.hop, stft.mfft, stft.fs) == (a, M, 8000)
    np.testing.assert_array_equal(np.trim_zeros(stft.win), np.trim_zeros(bank.g.values))
    np.testing.assert_allclose(np.trim_zeros(stft.dual_win), M * np.trim_zeros(bank.gamma.values))
    np.testing.assert_allclose(stft.istft(stft.stft(x), k1=203), x, atol=1e-13)


@pytest.mark.parametrize(
    ("name", "width", "null_width", "sidelobe"),
    [("boxcar", 0.886, 2, -13.26), ("hann", 1.441, 4, -31.47), ("blackman", 1.644, 6, -58.11)],
)
def test_the_lobes_of_the_usual_windows(name, width, null_width, sidelobe):
    found = lobes(get_window(name, 512))
    assert (512 * found.width, 512 * found.null_width) == pytest.approx((width, null_width), 2e-3)
    assert found.sidelobe == pytest.approx(sidelobe, abs=0.02)


def test_a_spectrum_that_only_falls_has_no_sidelobe():
    gaussian = np.exp(-np.pi * (np.arange(-400, 401) / 100) ** 2)
    assert lobes(gaussian) == (
        pytest.approx(np.sqrt(2 * np.log(2) / np.pi) / 100, 1e-4),
        None,
        None,
    )
    assert lobes(0.9 ** np.arange(400))[1:] == (None, None)
    assert lobes([1, 1]) == (pytest.approx(0.5), None, None)
    assert lobes([3]) == (1, None, None)


def test_the_narrow_first_sidelobe_of_a_kaiser_window_is_not_missed():
    g = np.kaiser(700, 12.3)
    levels = np.abs(np.fft.rfft(g, 2**21))
    highest = levels[np.flatnonzero(np.diff(levels) > 0)[0] :].max() / levels[0]
    assert lobes(g).sidelobe == pytest.approx(20 * np.log10(highest), abs=0.02)
