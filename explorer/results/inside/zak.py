"""The plots of the Zak transform, and what its zeros are."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

import numerics
from explorer.results.cache import attempt, stage
from explorer.results.scene import Drawing, image, points
from numerics import GaborError, Grid, Window
from numerics.frame_set.zak_transform import zak_zero_intervals

_CELLS = 120
_MOST_LISTED = 3
# More samples than this along a side of the cell would hide the picture.
_MOST_SAMPLES = 32
_CRITICAL = "At αβ = 1, A is α times the least |Z_α g|² in this cell, so a zero rules out a frame."
# A modulus under this share of the largest is rounding.
_NOISE = 1e-13


def drawings(window: Window, grid: Grid) -> dict[str, Drawing]:
    found = attempt(_drawings, window, grid.alpha)
    if isinstance(found, GaborError):
        return dict.fromkeys(("modulus", "phase"), Drawing(finding=str(found)))
    return found | {"modulus": _critical(found["modulus"], grid)} if grid.a == grid.M else found


def _critical(modulus: Drawing, grid: Grid) -> Drawing:
    """At αβ = 1, with the points of the cell that ℂ^K samples, if they are few enough to see."""
    layers, caption = dict(modulus.layers), _CRITICAL
    if max(grid.a, grid.K // grid.a) <= _MOST_SAMPLES:
        x, omega = np.meshgrid(np.arange(grid.a), np.arange(grid.K // grid.a))
        layers["samples"] = points(x.ravel() * float(grid.step), omega.ravel() / float(grid.period))
        caption += " On K samples only the dots count."
    return replace(modulus, layers=layers, caption=caption)


@stage("the Zak transform")
def _drawings(window: Window, alpha: Fraction) -> dict[str, Drawing]:
    period, middles = float(alpha), (np.arange(_CELLS) + 0.5) / _CELLS
    values = numerics.zak(window, alpha, period * middles, middles / period).T
    zeros, intervals = numerics.zak_zeros(window, alpha), zak_zero_intervals(window, alpha)
    starts, ends = np.reshape(intervals, (-1, 2)).T
    line = np.full(len(intervals), 0.5 / period)
    marks = {
        "zero": points(zeros, [0.5 / period] * len(zeros)),
        "zeros": {"x0": starts, "y0": line, "x1": ends, "y1": line},
    }
    x, omega, size = (0, period), (0, 1 / period), np.abs(values)
    peak = size.max() or 1
    turns = any(_winding(window, alpha, zero, peak) for zero in zeros[:_MOST_LISTED])
    is_noisy = (size < _NOISE * peak).mean() > 0.01
    return {
        "modulus": Drawing(
            {"image": image(size / peak, x, omega), **marks},
            x,
            omega,
            _listed(zeros, intervals, 0.5 / period),
        ),
        "phase": Drawing(
            {"image": image(np.angle(values), x, omega), **marks},
            x,
            omega,
            "Where the modulus is at rounding level, the phase is noise." if is_noisy else "",
            caption="The phase makes a full turn round a zero, so no small change of g removes it."
            if turns
            else "",
        ),
    }


def _listed(zeros: list[float], intervals: list[tuple[float, float]], omega: float) -> str:
    places = [f"at x = {zero:.3g}" for zero in zeros]
    places += [f"to rounding for all x in [{low:.3g}, {high:.3g}]" for low, high in intervals]
    if not places:
        return f"No zero was found on the line ω = 1/(2α) = {omega:.3g}."
    more = len(places) - _MOST_LISTED
    rest = f", and {more} more" if more > 0 else ""
    return f"On the line ω = {omega:.3g}: zero {', '.join(places[:_MOST_LISTED])}{rest}."


def _winding(window: Window, alpha: Fraction, x: float, peak: float) -> int:
    """The phase's turns round a small box at (x, 1/(2α)); 0 if they cannot be counted."""
    period, side = float(alpha), np.linspace(-1, 1, 33) / _CELLS
    values = numerics.zak(window, alpha, x + period * side, (0.5 + side) / period)
    loop = np.hstack([values[:, 0], values[-1], values[::-1, -1], values[0, ::-1]])
    if np.abs(loop).min() < 100 * _NOISE * peak:
        return 0
    steps = np.angle(loop[1:] / loop[:-1])
    return round(steps.sum() / (2 * np.pi)) if np.abs(steps).max() < 3 else 0
