"""How far g and γ spread in time and in frequency: the standard deviations of their energy."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft

from explorer.results.curves import round_up
from explorer.results.scene import Columns, Drawing, points, readable
from explorer.results.why.sums import Pair
from explorer.state.readouts import READOUTS
from numerics import GaborError, Grid
from numerics.checks import Floats

#: On ℝ the product of the two spreads is at least this, and a Gaussian reaches it.
LEAST_PRODUCT = 1 / (4 * math.pi)
# With more of the variance than this in the outer half of the grid, the grid cuts it off.
_OUTER_SHARE = 0.2
# Samples can seem to beat the uncertainty principle, which no function does.
_LEAST_AREA = 0.9995
_TOO_COARSE = "This grid is too coarse or too short to measure the spreads."
_TURN = np.linspace(0, 2 * np.pi, 97)


class Spread(NamedTuple):
    size: float
    #: Whether much of it comes from near the ends of the grid.
    is_cut_off: bool


def time_spread(vector: Floats, grid: Grid) -> Spread:
    """Measure the spread about the centre of the energy, with time taken as periodic."""
    energy = (vector / np.abs(vector).max()) ** 2
    turn = np.angle(energy @ np.exp(2j * np.pi * np.arange(grid.K) / grid.K)) / (2 * np.pi)
    return _spread(np.roll(energy, -round(turn * grid.K)), float(grid.step))


def frequency_spread(vector: Floats, grid: Grid) -> Spread:
    return _spread(np.abs(fft.fft(vector / np.abs(vector).max())) ** 2, 1 / float(grid.period))


def _spread(energy: Floats, step: float) -> Spread:
    places = fft.fftfreq(len(energy), 1 / len(energy))
    shares = energy / energy.sum()
    parts = shares * (places - shares @ places) ** 2
    outer = parts[np.abs(places) > len(energy) / 4].sum()
    return Spread(step * math.sqrt(parts.sum()), outer > _OUTER_SHARE * parts.sum())


def area(vector: Floats, grid: Grid) -> float:
    """Measure the vector's area in time and frequency, over a Gaussian's."""
    found = _area(time_spread(vector, grid), frequency_spread(vector, grid)) if vector.any() else 0
    if found < _LEAST_AREA:
        raise GaborError(f"{_TOO_COARSE} Use a larger K.")
    return found


def _area(time: Spread, frequency: Spread) -> float:
    return time.size * frequency.size / LEAST_PRODUCT


def drawing(pair: Pair) -> Drawing:
    grid = pair.grid
    windows = {"g": ("g", pair.g)}
    if pair.key != "window":
        windows[pair.key] = pair.name, pair.gamma
    alpha, beta = float(grid.alpha), float(grid.lattice.beta)
    corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) / 2
    layers: dict[str, Columns] = {"cell": points(alpha * corners[0], beta * corners[1])}
    areas = {}
    cut_off: dict[str, list[str]] = {}
    for key, (name, vector) in windows.items():
        time, frequency = time_spread(vector, grid), frequency_spread(vector, grid)
        layers[key] = points(time.size * np.cos(_TURN), frequency.size * np.sin(_TURN))
        areas[name] = _area(time, frequency)
        axes = {"time": time, "frequency": frequency}
        if where := " and ".join(axis for axis, spread in axes.items() if spread.is_cut_off):
            cut_off.setdefault(where, []).append(name)
    digits = READOUTS["spread"].digits
    listed = ", ".join(f"{readable(area, digits)} for {name}" for name, area in areas.items())
    finding = f"Area ÷ a Gaussian's: {listed}."
    for where, names in cut_off.items():
        finding += f" The grid cuts off the spread of {' and '.join(names)} in {where}."
    if min(areas.values()) < _LEAST_AREA:
        finding = _TOO_COARSE
    right, top = (
        1.05 * round_up(max(float(layer[axis].max()) for layer in layers.values())) for axis in "xy"
    )
    return Drawing(layers, (-right, right), (-top, top), finding)
