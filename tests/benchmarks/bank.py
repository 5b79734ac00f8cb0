"""The filter bank beside LTFAT, librosa and SciPy, against the clock, and at ten times the size.

Times are CPU times on one thread. Each peer's result is first checked against ours.
"""

import tracemalloc
from fractions import Fraction
from functools import partial

import numpy as np
from scipy.signal import get_window
from threadpoolctl import threadpool_limits

from numerics import (
    FilterBank,
    Samples,
    TotallyPositive,
    dgt_finite,
    fir_dual,
    fir_tight,
    idgt_finite,
    latency_curve,
    latency_dual,
    sample,
    shortest_dual,
    smooth_dual,
)
from tests.benchmarks.library import DELTA, ltfatpy, peak_bytes, seconds
from tests.benchmarks.table import Row, amount

try:
    import librosa
except ImportError:
    librosa = None

LENGTH, RATE, BLOCK = 768_000, 48_000, 128
NOISE = np.random.default_rng(0).standard_normal(10 * LENGTH)
X = NOISE[:LENGTH]
KAISER = Samples(get_window(("kaiser", 8), 1536), -768)
LONG_WINDOW = FilterBank(KAISER, KAISER, 256, 384, warn=False)


def beside(work, peer, installed, ours, theirs, limit, shared=lambda ours, theirs: (ours, theirs)):
    """`shared` picks the parts of the two results that must agree."""
    if not installed:
        time_taken = amount(*seconds(ours), "s")
        return Row(work, peer, time_taken, "not installed", "", f"≤ {limit}×", None)
    np.testing.assert_allclose(*shared(ours(), theirs()), rtol=1e-10, atol=1e-9)
    return Row.at_most(work, peer, *seconds(ours, theirs, rounds=15), limit)


def beside_ltfat():
    bank, a, M = LONG_WINDOW, LONG_WINDOW.a, LONG_WINDOW.M
    g, c, full = np.fft.ifftshift(KAISER.values), bank.analyse(X), dgt_finite(X, KAISER, a, M)
    periodic = ltfatpy and ltfatpy.dgtreal(X, g, a, M)[0]

    # LTFAT's signal wraps round, so the two differ near its ends.
    def inner_frames(ours, theirs):
        return ours[: M // 2 + 1, -bank.first_frame :][:, 10:2990], theirs[:, 10:2990]

    def inner_samples(ours, theirs):
        return ours[2000:-2000], theirs[2000:-2000]

    for name, ours in (
        ("analyse", partial(bank.analyse, X)),
        ("dgt_finite", lambda: dgt_finite(X, KAISER, a, M).values),
    ):
        labels = f"`{name}`, Kaiser 1536, a = {a}, M = {M}", "ltfatpy's `dgtreal`", ltfatpy
        yield beside(*labels, ours, lambda: ltfatpy.dgtreal(X, g, a, M)[0], 1.5, inner_frames)
    for name, ours in (
        ("synthesise", partial(bank.synthesise, c, LENGTH)),
        ("idgt_finite", partial(idgt_finite, full, KAISER, a, LENGTH)),
    ):
        labels = f"`{name}`, Kaiser 1536, a = {a}, M = {M}", "ltfatpy's `idgtreal`", ltfatpy
        yield beside(
            *labels, ours, lambda: ltfatpy.idgtreal(periodic, g, a, M)[0], 2, inner_samples
        )


def hann_bank(M=1024, phase="time"):
    g = Samples(get_window("hann", M), -M // 2)
    return FilterBank(g, fir_dual(g, M // 4, M, g.first, g.last), M // 4, M, phase=phase)


def round_trip(bank, x):
    return bank.synthesise(bank.analyse(x), len(x))


def beside_the_usual_tools():
    bank, work = hann_bank(), "there and back, Hann 1024, a = 256"
    stft, ours = bank.to_scipy(RATE), partial(round_trip, bank, X)

    def by_librosa():
        c = librosa.stft(X, n_fft=1024, hop_length=256)
        return librosa.istft(c, n_fft=1024, hop_length=256, length=LENGTH)

    yield beside(work, "librosa", librosa, ours, by_librosa, 1)
    by_frame = partial(round_trip, hann_bank(phase="frame"), X)
    yield beside(f'{work}, `phase="frame"`', "librosa", librosa, by_frame, by_librosa, 1)
    yield beside(work, "SciPy", True, ours, lambda: stft.istft(stft.stft(X), k1=LENGTH), 1)


def streamed(bank, x):
    stream = bank.stream(lambda c: c * 0.5)
    for block in x.reshape(-1, BLOCK):
        stream.push(block)


def against_the_clock():
    tp = sample(TotallyPositive(DELTA), Fraction(2, 3) / 128)
    for name, bank in (
        ("Hann 1024, a = 256", hann_bank()),
        ("Hann 256, a = 64", hann_bank(256)),
        ("Kaiser 1536, a = 256", LONG_WINDOW),
        (
            f"TP window of {len(tp.values):,}, a = 128",
            FilterBank(tp, shortest_dual(tp, 128, 512), 128, 512),
        ),
    ):
        taken = seconds(partial(streamed, bank, X), rounds=3)[0]
        work = f"stream with an edit, blocks of {BLOCK}, {name}"
        yield Row.faster(work, "real time at 48 kHz", taken, LENGTH / RATE, 20)
    kaiser = get_window(("kaiser", 8), 3072), 512, 1024
    for work, call in {
        "`fir_dual` on 7 M, Kaiser 3072, a = 512": partial(fir_dual, *kaiser, -2048, 5119),
        "`shortest_dual`, Kaiser 3072, a = 512": partial(shortest_dual, *kaiser),
        "`fir_tight`, Kaiser 3072, a = 512": partial(fir_tight, *kaiser),
        "`latency_curve`, TP window, a = 128": partial(latency_curve, tp, 128, 512),
        "`latency_dual`, TP window, a = 128": partial(latency_dual, tp, 128, 512, tp.last + 512),
    }.items():
        yield Row.at_most(work, "one second", *seconds(call, rounds=3), 1, 1)


def smoothing():
    def kaiser(scale, length):
        """A Kaiser window 3 M long with a = M/2, and an interval centred on it."""
        g, first = get_window(("kaiser", 8), 768 * scale), 384 * scale - length // 2
        return partial(smooth_dual, g, 128 * scale, 256 * scale, first, first + length - 1)

    base, scaled, longer = seconds(kaiser(1, 2500), kaiser(10, 25_000), kaiser(1, 25_000), rounds=5)
    work = "`smooth_dual` of 2,500 samples, Kaiser 768, a = 128"
    yield Row.at_most(work, "0.1 s", base, 0.1, 1)
    yield Row.at_most("`smooth_dual`, with g, a and M ten times as large", work, scaled, base, 15)
    yield Row.at_most("`smooth_dual`, ten times the interval alone", work, longer, base, 15)


def beside_itself():
    bank = LONG_WINDOW
    for name, call, arguments in (
        ("analyse", bank.analyse, [[x] for x in (NOISE, X)]),
        ("synthesise", bank.synthesise, [[bank.analyse(x), len(x)] for x in (NOISE, X)]),
    ):
        calls = [partial(call, *given) for given in arguments]
        work, smaller = f"`{name}`, {len(NOISE):,} samples", f"{LENGTH:,}"
        yield Row.at_most(f"{work}: time", smaller, *seconds(*calls, rounds=9), 12)
        yield Row.at_most(f"{work}: memory", smaller, *map(peak_bytes, calls), 12, "bytes")


def held_after(duration):
    """The bytes that a stream holds after that many seconds of sound, pushed a tenth at a time."""
    tracemalloc.start()
    try:
        stream = LONG_WINDOW.stream(lambda c: c * 0.5)
        for _ in range(10 * duration):
            stream.push(X[: RATE // 10])
        return tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()


def over_an_hour():
    hour, minute = held_after(3600), held_after(60)
    figures = (f"{size / 1024:.0f} kB" for size in (hour, minute))
    work, ratio = "a stream's memory after an hour at 48 kHz", hour / minute
    yield Row(work, "after a minute", *figures, f"{ratio:.2f}×", "≤ 1.1×", ratio <= 1.1)


def run():
    with threadpool_limits(1):
        yield from beside_ltfat()
        yield from beside_the_usual_tools()
        yield from against_the_clock()
        yield from smoothing()
        yield from beside_itself()
        yield from over_an_hour()
