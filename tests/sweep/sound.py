"""Checks of the Sound tab, by direct sums on ℓ²(ℤ)."""

import math
import re

import numpy as np

from explorer.results.sound.duals import NAMES
from explorer.results.sound.grid import frames_of
from explorer.results.sound.lab import SoundLab
from tests.sweep import dense
from tests.sweep.audit import NUMBER, number
from tests.sweep.dense import EPS, between

_MOST_PRODUCTS = 10**7


def check(case):
    audit, scene, settings, lab = case.audit, case.scene, case.settings, SoundLab()
    pairs, a, M = lab.pairs(settings), scene.sampling.a, scene.sampling.M
    g = dense.sampled(case.window, settings.alpha / a)
    gap = np.abs(between(pairs.g, g[1], g[1] + len(g[0]) - 1) - g[0]).max()
    audit.holds("samples of g", gap <= 1e-13 * g[0].max(), gap)
    for hop, channels, asked, used in audit.read(
        r"With a hop of # and M = #: β = # asked, # used\."
    ):
        audit.holds("hop and M", (int(hop), int(channels)) == (a, M), hop, channels)
        audit.figure("β asked", asked, float(settings.beta), 9)
        audit.figure("β used", used, a / float(settings.alpha * M), 6)
    for (beta,) in audit.read(r"the grid's β = #"):
        audit.figure("β used", beta, a / float(settings.alpha * M), 6)
    for hop, channels in audit.read(r"This is no frame: a hop of # with M = # gives[^.]*\."):
        audit.holds("no frame on ℓ²(ℤ)", int(hop) == a > M == int(channels), hop, channels)
    columns = scene.table["This bank"], scene.table["Hann"]
    _column(audit, columns[0], pairs.g, pairs.duals.get(pairs.heard), a, M, scene.rate)
    hann = np.sin(np.pi * np.arange(M) / M) ** 2
    weight = M * np.bincount(np.arange(M) % a, hann**2, a)[np.arange(M) % a]
    dual = (hann / weight, 0) if a < M else None
    # The first sample of a periodic Hann window is zero, but counts by custom.
    _column(audit, columns[1], (hann, 0), dual, a, M, scene.rate, length=M)
    _comparison(audit, *columns)
    if (least := pairs.duals.get("canonical")) is not None:
        gain = _noise_gain(pairs.g, least, a, M)
        for (shown,) in audit.read(
            r"This frame is nearly singular: even γ° raises noise by # dB\."
        ):
            audit.figure("noise gain", shown, gain)
        for _, _, shown in audit.read(r"From # ms on, a dual is within # dB of the # dB of γ°\."):
            audit.figure("noise gain", shown, gain, 9, 0.0051)
        others = (dual for key, dual in pairs.duals.items() if key != "cut")
        lowest = min(_noise_gain(pairs.g, dual, a, M) for dual in others)
        audit.holds("γ° has least norm", gain <= lowest + 1e-4, gain, lowest)
    if "defect" in case.values:
        compact = pairs.duals["compact"]
        audit.figure("defect", case.values["defect"], *_defect(pairs.g, compact, a, M))
        if least is not None:
            ends = min(least.first, compact.first), max(least.last, compact.last)
            distance = np.linalg.norm(between(least, *ends) - between(compact, *ends))
            audit.figure("distance", case.values["distance"], distance)
            for _ in audit.read(r"γ_L equals γ° to rounding\."):
                audit.holds(
                    "duals agree", distance < 1e-14 * np.linalg.norm(least.values), distance
                )
    signal = lab.samples(settings, "original")
    for length, rate in audit.read(r"Built-in sound: # samples at # Hz, an excerpt of \d+ s\."):
        audit.holds("excerpt", int(length) == round(settings.duration * int(rate)), length)
    for (listed,) in audit.read(r"Overall: (.*)\.$"):
        keys = {name: key for key, name in NAMES.items()} | {"each dual": next(iter(pairs.duals))}
        for shown, name in (entry.split(" dB for ") for entry in listed.split(", ")):
            _residual(case, shown, signal, pairs.g, pairs.duals[keys[name]])


def _ends(sequence):
    return sequence[1] + np.flatnonzero(sequence[0])[[0, -1]]


def _noise_gain(g, gamma, a, M):
    return 20 * math.log10(np.linalg.norm(g[0]) * np.linalg.norm(gamma[0]) * M / a)


def _defect(g, gamma, a, M):
    """Σ_k max_r |M Σ_j γ[r + aj] g[r + aj − kM] − δ_k|, its digits and its rounding."""
    (first, last), (start, end) = _ends(gamma), _ends(g)
    shifts = range(min((first - end) // M, 0), max((last - start) // M, 0) + 1)
    if len(shifts) * (last - first) > _MOST_PRODUCTS:
        return None, 2, 0
    combs, values = np.arange(first, last + 1) % a, between(gamma, first, last)
    total = size = 0
    for k in shifts:
        products = M * values * between(g, first - k * M, last - k * M)
        total += np.abs(np.bincount(combs, products, a) - (k == 0)).max()
        size += np.bincount(combs, np.abs(products), a).max()
    return total, 2, 10 * EPS * size


def _column(audit, column, g, gamma, a, M, rate, *, length=None):
    shown = {key: re.findall(NUMBER, text) for key, text in column.items()}
    counts = {"hop": a, "g": length or np.ptp(_ends(g)) + 1}
    audit.holds("a dual is listed", bool(shown["gamma"]) == (gamma is not None), column)
    if gamma is not None and shown["gamma"]:
        counts |= {"gamma": np.ptp(_ends(gamma)) + 1, "latency": _ends(g)[1] - _ends(gamma)[0]}
        audit.figure("noise gain", *shown["noise_gain"], _noise_gain(g, gamma, a, M), 9, 0.0051)
        audit.figure("defect", *shown["defect"], *_defect(g, gamma, a, M))
    for key, count in counts.items():
        audit.holds("samples", number(shown[key][0]) == count, key, shown[key], count)
        audit.figure("milliseconds", shown[key][1], 1000 * count / rate, 3)
    audit.figure("hertz", shown["M"][1], rate / M, 3)
    audit.figure("redundancy", *shown["redundancy"], M / a, 4)
    size = M * 2 ** math.ceil(math.log2(max(32 * len(g[0]) / M, 256)))
    if size > 2**19:
        audit.holds("lobes", None)
        return
    levels = np.abs(np.fft.rfft(g[0], size))
    levels = 20 * np.log10(np.maximum(levels / levels[0], EPS))
    half = (levels < -3.0103).argmax()
    width = 2 * np.interp(-3.0103, levels[[half, half - 1]], [half, half - 1]) / size if half else 1
    audit.figure("main lobe", *shown["lobe"], width * rate, 3, 0.003 * width * rate)
    rises = np.flatnonzero(np.diff(10 ** (levels[half:] / 20)) > 1e-15)
    sidelobe = levels[half + rises[0] :].max() if half and rises.size else -math.inf
    for key, level in (
        ("sidelobe", sidelobe),
        ("leakage", levels[2 * size // M :].max(initial=-999)),
    ):
        if level > -220 and M >= 4:
            audit.holds(
                key, shown[key] and abs(number(shown[key][0]) - level) < 0.12, shown[key], level
            )


def _comparison(audit, ours, hann):
    """Against the table, which has been checked."""
    rows = {
        "noise gain": ["noise_gain"],
        "main lobe": ["lobe"],
        "exactness": ["defect"],
        "length": ["g", "gamma"],
    }
    for who, merits in audit.read(r"(This bank|Hann) is better in ([^.]*)\."):
        for merit in re.split(", | and ", merits):
            costs = [
                sum(number(re.search(NUMBER, column[key])[0]) for key in rows.get(merit, [merit]))
                for column in (ours, hann)
            ]
            audit.holds("the better bank", (costs[0] < costs[1]) == (who != "Hann"), merit, costs)


def _residual(case, shown, signal, g, gamma):
    settings, a, M = case.settings, case.scene.sampling.a, case.scene.sampling.M
    (start, end), places = _ends(g), np.arange(len(signal))
    shifts = range(-(end // a) * a, len(signal) - start, a)
    if settings.edit == "noise" or len(shifts) * len(signal) > _MOST_PRODUCTS:
        case.audit.holds("residual", None)
        return
    frames = [
        np.bincount(places % M, signal * between(g, -n, len(signal) - 1 - n), M) for n in shifts
    ]
    c = np.fft.rfft(frames)
    size = np.linalg.norm(c) / math.sqrt(
        c.shape[1] * frames_of(settings, case.scene.rate, len(signal))
    )
    size *= 10 ** (float(settings.level) / 20)
    if settings.edit == "threshold":
        c = c * (np.abs(c) >= size)
    if settings.edit == "quantise":
        c = np.round(c / size) * size
    pairs = zip(shifts, M * np.fft.irfft(c, M), strict=True)
    result = sum(frame[places % M] * between(gamma, -n, len(signal) - 1 - n) for n, frame in pairs)
    error = np.linalg.norm(result - signal) / np.linalg.norm(signal)
    slack = 100 * EPS * 10 ** (_noise_gain(g, gamma, a, M) / 20) + 0.007 * error
    case.audit.figure("residual", f"{10 ** (number(shown) / 20):.6g}", error, 6, slack)
