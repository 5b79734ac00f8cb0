"""A readout as the Tune tab shows it: in a sentence, on an axis, and as a colour."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.results.scene import Span
from explorer.results.sound.units import written
from explorer.state.motion import Motion
from explorer.state.readouts import Readout

# The colours span at most this factor from the best value, or else this many margins.
_COLOUR_FACTOR, _COLOUR_MARGINS = 1e3, 60
# An axis of B/A or A ends this far from the best value, since both run off near a hole.
_AXIS_FACTOR = 1e5


def said(readout: Readout, value: float) -> str:
    """Write a value as the readouts do, with its unit."""
    return written(readout, value) + " samples" * (readout.unit == "samples")


def stated(readout: Readout, value: float) -> str:
    return f"{readout.name} = {said(readout, value)}"


def place_words(motions: Sequence[Motion], values: Sequence[Any]) -> str:
    return ", ".join(motion.label(value) for motion, value in zip(motions, values, strict=True))


def axis_label(readout: Readout) -> str:
    return f"{readout.name} ({readout.unit})" if readout.unit else readout.name


def has_log_axis(readout: Readout) -> bool:
    # A latency can be 0 or less.
    return readout.is_log and readout.unit != "samples"


def fits_axis(readout: Readout, value: float) -> bool:
    return math.isfinite(value) and (value > 0 or not has_log_axis(readout))


def axis_span(readout: Readout, values: Iterable[float], held: Iterable[float]) -> Span:
    """A range for the values. It may cut off the worst of them, but none of those `held`."""
    shown, kept = ([v for v in each if fits_axis(readout, v)] for each in (values, held))
    if readout.key in ("A", "condition") and shown:
        worst = min(map(readout.cost, shown)) + math.log(_AXIS_FACTOR)
        shown = [value for value in shown if readout.cost(value) <= worst]
    ends = np.array([min(shown + kept, default=1), max(shown + kept, default=1)], float)
    ends = np.log(ends) if has_log_axis(readout) else ends
    # A flat curve stays flat, and is not blown up to its rounding errors.
    margin = max(0.06 * (ends[1] - ends[0]), 5 * readout.margin - (ends[1] - ends[0]) / 2)
    ends += -margin, margin
    low, high = np.exp(ends) if has_log_axis(readout) else ends
    return float(low), float(high)


def on_axis(readout: Readout, value: float, span: Span) -> float:
    """Where a value is drawn. One that the axis cannot hold, such as ∞, is just inside its edge."""
    if fits_axis(readout, value):
        return value
    inner = np.geomspace(*span, 41) if has_log_axis(readout) else np.linspace(*span, 41)
    return float(inner[-2] if value > 0 else inner[1])


class Colours:
    """Maps a readout's values to shares from 0 for the best to 1 for the worst."""

    def __init__(self, readout: Readout, values: Iterable[float], own: Iterable[float]) -> None:
        """The scale may cut off the worst values, but reaches well past the design's `own`."""
        self._readout = readout
        costs = [cost for cost in map(readout.cost, values) if math.isfinite(cost)] or [0.0]
        most = math.log(_COLOUR_FACTOR) if readout.is_log else _COLOUR_MARGINS * readout.margin
        if readout.key in ("distance", "defect"):
            most = math.inf
        most = max([most, *(2 * (readout.cost(value) - min(costs)) for value in own)])
        self._best, self._is_cut = min(costs), max(costs) > min(costs) + most
        self._width = max(min(max(costs) - self._best, most), 5 * readout.margin)

    def share(self, value: float) -> float:
        return min(max((self._readout.cost(value) - self._best) / self._width, 0), 1)

    def ticks(self) -> tuple[str, ...]:
        """The values at the shares 0, 1/2 and 1."""
        readout, is_less = self._readout, self._readout.better == "less"
        # Two digits will do for a colour, unless the ends are close.
        is_wide = readout.is_log and self._width > 1
        brief = replace(readout, digits=min(readout.digits, 2)) if is_wide else readout
        levels = (self._best + np.array([0, 0.5, 1]) * self._width) * (1 if is_less else -1)
        best, middle, worst = (
            written(brief, value).removesuffix(f" {readout.unit}")
            for value in (np.exp(levels) if readout.is_log else levels)
        )
        return best, middle, f"{'≥' if is_less else '≤'} {worst}" if self._is_cut else worst
