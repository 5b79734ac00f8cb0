"""The plot of the least noise gain at each latency, with a mark for each dual and textbook pair."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explorer.results import budget
from explorer.results.cache import attempt, is_cached, stage
from explorer.results.scene import Columns, Drawing, points
from explorer.results.sound.baselines import MAULER_MARTIN, SINE
from explorer.results.sound.duals import Pairs, layer_of, sampled_window
from explorer.results.sound.grid import Sampling
from explorer.results.sound.measures import Measures
from explorer.results.sound.units import in_decibels, milliseconds
from numerics import LimitError
from numerics.bank.design.latency import LatencyCurve, latency_curve

#: The dB over γ°'s noise gain that counts as nearly as good.
_NEARLY = 1
# The y axis reaches at least this many dB over the curve's end, if the curve does.
_HEADROOM = 12
# The least ratio of the x axis's ends. On a narrower axis the ticks are not round numbers.
_NARROWEST = 7
_MOST_POINTS = 600
# The curve factors a matrix of γ°'s length in hops for each sample of the hop.
_SLOW = 10**9
# How near a click must be to a mark, as a share of the plot's width.
_NEAR_MARK = 0.02


class Latencies(NamedTuple):
    """In samples."""

    least: int
    #: The least whose dual is nearly as good as γ°.
    knee: int


def latencies(pairs: Pairs) -> Latencies | None:
    """The least latency and a good one, if there is a curve."""
    curve = attempt(_curve, pairs.sampling) if "canonical" in pairs.duals else None
    if not isinstance(curve, LatencyCurve):
        return None
    near = curve.noise_gain <= pairs.bank("canonical").noise_gain + _NEARLY
    return Latencies(int(curve.latency[0]), int(curve.latency[near.argmax()]))


def curve_is_slow(pairs: Pairs) -> bool:
    """Whether the other plots should not wait for it."""
    hops = (
        len(pairs.duals["canonical"].values) / pairs.sampling.a if "canonical" in pairs.duals else 0
    )
    return pairs.sampling.a * hops**3 > _SLOW and not is_cached(_curve, pairs.sampling)


def latency_drawing(
    pairs: Pairs, textbook: Mapping[str, Measures], rate: int, *, with_curve: bool = True
) -> Drawing:
    if "canonical" not in pairs.duals:
        return Drawing.lacking("There is no γ° for a stream")

    def at(latency: ArrayLike, gain: ArrayLike) -> Columns:
        # The axis is logarithmic, and only a hop of 1 can have no latency at all.
        return points(np.maximum(np.atleast_1d(latency), 0.5) * 1000 / rate, np.atleast_1d(gain))

    # A cut γ° is no dual, and could lie under the curve.
    banks = {key: pairs.bank(key) for key in pairs.duals if key != "cut"}
    layers = {layer_of(key): at(bank.latency, bank.noise_gain) for key, bank in banks.items()}
    if pairs.heard in banks:
        layers["heard"] = layers[layer_of(pairs.heard)]
    for key, name in (("sine", SINE), ("mauler_martin", MAULER_MARTIN)):
        if name in textbook:
            layers[key] = at(textbook[name]["delay"], textbook[name]["noise_gain"])
    top = max(float(layer["y"][0]) for layer in layers.values())
    curve = attempt(_curve, pairs.sampling) if with_curve else None
    finding = "No finite dual was found that is exact to rounding, so there is no curve."
    if curve is None:
        finding = "The curve is being computed."
    elif isinstance(curve, LimitError):
        finding = "The curve is more work than one request may take."
    if isinstance(curve, LatencyCurve) and (choice := latencies(pairs)):
        latency, gain = curve
        kept = np.unique(np.geomspace(1, len(gain), _MOST_POINTS).round().astype(int) - 1)
        end = max(latency[-1], *(bank.latency for bank in banks.values()))
        layers["least"] = at(np.append(latency[kept], end), np.append(gain[kept], gain[-1]))
        top = max(top, min(gain[0], gain[-1] + _HEADROOM))
        finding = (
            f"From {milliseconds(choice.knee, rate)} on, a dual is within {_NEARLY} dB of the "
            f"{in_decibels(banks['canonical'].noise_gain, 2)} of γ°."
        )
    x = np.concatenate([layer["x"] for layer in layers.values()])
    top = max(top, 1.0)
    margin = max(1.25, math.sqrt(_NARROWEST * x.min() / x.max()))
    spans = (x.min() / margin, x.max() * margin), (-0.08 * top, 1.1 * top)
    return Drawing(layers, *spans, finding, labels={"chosen": pairs.label()})


def choice_at(
    drawing: Drawing, choice: Latencies | None, rate: int, x: float, y: float
) -> dict[str, str | int]:
    """The settings that a click chooses: the dual whose mark it hits, or else its latency."""
    width, height = np.log(drawing.x[1] / drawing.x[0]), drawing.y[1] - drawing.y[0]
    distances = {
        key: np.hypot(np.log(mark["x"][0] / x) / width, (mark["y"][0] - y) / height / 2)
        for key, mark in drawing.layers.items()
        if key in ("compact", "canonical")
    }
    if distances and distances[nearest := min(distances, key=distances.__getitem__)] < _NEAR_MARK:
        return {"hear": nearest}
    if choice is None:
        return {}
    latency = round(min(x, drawing.x[1]) * rate / 1000)
    return {"hear": "latency", "latency": max(latency, choice.least)}


@stage("noise gain against latency")
def _curve(sampling: Sampling) -> LatencyCurve:
    return latency_curve(sampled_window(sampling), sampling.a, sampling.M, work=budget.PLOT_WORK)
