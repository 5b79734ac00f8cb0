"""g and γ in time and in frequency, with the nearest textbook pair behind them."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from explorer.results.cache import stage
from explorer.results.scene import (
    Columns,
    Drawing,
    band,
    curve,
    decibels,
    linear_span,
    points,
)
from explorer.results.sound.baselines import MAULER_MARTIN, SINE, Pair, baselines
from explorer.results.sound.duals import (
    DualChoice,
    Pairs,
    dual_of,
    layer_of,
    sampled_window,
)
from explorer.results.sound.grid import Sampling
from explorer.results.sound.measures import Measures, centre_of, spectrum
from explorer.results.sound.units import hertz, in_decibels, milliseconds
from numerics import Samples
from numerics.bank.design.canonical import cut_tails

# Below this share of its peak, a curve cannot be told from the axis.
_VISIBLE = 3e-3
_MOST_POINTS = 1000
# A response is drawn lobe by lobe from the first of these channels to the second.
_NEAREST, _DETAILED = 0.1, 8
_PEAKS_AN_OCTAVE = 3
_LEVELS = (-140.0, 6.0)


def pair_drawings(
    pairs: Pairs, measured: Measures, rate: int, *, with_baseline: bool
) -> dict[str, Drawing]:
    """The plots "taps" and "response"."""
    latency, baseline, name = pairs.latency, None, SINE
    if with_baseline and latency is not None:
        textbook = baselines(pairs.sampling.a, pairs.sampling.M, latency)
        name = MAULER_MARTIN if MAULER_MARTIN in textbook else SINE
        baseline = textbook.get(name)
    labels = {"chosen": "γ", "baseline": f"{name}: g", "baseline_dual": "its γ"}
    taps = replace(_in_time(pairs, baseline, rate), labels=labels)
    response = replace(_in_frequency(pairs, baseline, measured, rate), labels=labels)
    if latency is None:
        taps = replace(taps, title="g in time", caption="The analysis window, scaled to its peak.")
        response = replace(response, title="Response of g")
    return {"taps": taps, "response": response}


def _in_time(pairs: Pairs, baseline: Pair | None, rate: int) -> Drawing:
    windows, latency, end = {"g": pairs.g}, pairs.latency, cut_tails(pairs.g, 0).last
    if latency is not None:
        windows[layer_of(pairs.heard)] = pairs.duals[pairs.heard]
    if baseline:
        g, gamma = baseline
        # At equal latency both pairs end together; a shorter pair is centred on g instead.
        is_equal = latency is not None and latency < pairs.sampling.M
        shift = end - g.last if is_equal else round(centre_of(pairs.g) - centre_of(g))
        windows["baseline"] = Samples(g.values, g.first + shift)
        windows["baseline_dual"] = Samples(gamma.values, gamma.first + shift)
    seen = [cut_tails(window, _VISIBLE) for window in windows.values()]
    first, last = min(part.first for part in seen), max(part.last for part in seen)
    margin = (last - first) // 25 + 1
    first, last, step = first - margin, last + margin, 1000 / rate
    layers = {
        key: curve(_to_peak(window).between(first, last).values, first * step, step, _MOST_POINTS)
        for key, window in windows.items()
    }
    y, finding = linear_span(*layers.values()), ""
    if latency is not None and latency >= 0:
        finding = f"The latency, {milliseconds(latency, rate)}, runs from γ's start to g's end"
        if first <= end - latency and end <= last:
            layers["latency"] = band(((end - latency) * step, end * step))
            finding += "."
        else:
            finding += ", and counts tails too faint to see."
    return Drawing(layers, (first * step, last * step), y, finding)


def _to_peak(window: Samples) -> Samples:
    return Samples(window.values / np.abs(window.values).max(), window.first)


def _in_frequency(pairs: Pairs, baseline: Pair | None, measured: Measures, rate: int) -> Drawing:
    M = pairs.sampling.M
    responses = {"g": _own_response(pairs.sampling, None)}
    if pairs.heard in pairs.duals:
        responses[layer_of(pairs.heard)] = _own_response(pairs.sampling, pairs.choice)
    if baseline:
        responses["baseline"], responses["baseline_dual"] = (_response(w, M) for w in baseline)
    layers = {key: points(line["x"] * rate, line["y"]) for key, line in responses.items()}
    finding = ""
    if "leakage" in measured:
        finding = (
            f"From two channels ({hertz(2 / M, rate)}) on, g is at most "
            f"{in_decibels(measured['leakage'])}"
        )
        dual = measured.get("dual_leakage")
        finding += "." if dual is None else f", and γ at most {in_decibels(dual)}."
    return Drawing(layers, (_NEAREST * rate / M, rate / 2), _LEVELS, finding)


@stage("the responses")
def _own_response(sampling: Sampling, choice: DualChoice | None) -> Columns:
    """That of g, or of the dual chosen."""
    window = sampled_window(sampling) if choice is None else dual_of(sampling, choice)
    return _response(window, sampling.M)


def _response(window: Samples, M: int) -> Columns:
    """In cycles a sample and dB. Far out, where lobes would blur, only their peaks are kept."""
    levels = spectrum(window, M)
    last = len(levels) - 1
    channel = 2 * last // M
    turn = min(_DETAILED * channel, last)
    near = np.geomspace(max(int(_NEAREST * channel), 1), turn, _MOST_POINTS // 2)
    count = math.ceil(_PEAKS_AN_OCTAVE * math.log2(last / turn))
    edges = np.geomspace(turn, last, count + 1).round().astype(int)
    peaks = [low + levels[low : high + 1].argmax() for low, high in pairwise(edges)]
    kept = np.unique(np.concatenate([near.round(), peaks]).astype(int))
    return points(kept / (2 * last), decibels(levels[kept], 2 * _LEVELS[0]))
