"""A test signal, its spectrogram, and what each dual makes of it."""

import math

import numpy as np

import numerics
from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.curves import ROUNDING_MARGIN
from explorer.results.duals import spectrogram
from explorer.results.scene import Columns, Drawing, curve, level, log_span, readable
from explorer.results.signals import LARGE
from explorer.results.system import DUAL_NAMES, NO_DUAL, System, canonical, sampled_window
from explorer.runtime.scheduler import checkpoint
from numerics import GaborError, Grid, LimitError, Window
from numerics.checks import EPS, Complexes, Floats
from numerics.frames.frame_operator import relative_floor

_TIMES = 0.0, LARGE.duration


def drawings(
    system: System, name: str, most: int, *, with_cut: bool, as_mosaic: bool = False
) -> dict[str, Drawing]:
    window, grid = system.window, system.grid
    found = attempt(_pictures, window, grid, name, most, as_mosaic)
    if isinstance(found, GaborError):
        return {"spectrogram": Drawing(finding=str(found)), "error": Drawing(finding=str(found))}
    layers, sizes = {}, {}
    for key, gamma in sorted(system.duals().items(), key=lambda item: item[0] != "compact"):
        if key == "canonical":
            layers[key], sizes[key] = _canonical_error(window, grid, name, most)
        elif with_cut or key != "cut":
            layers[key], sizes[key] = _error(window, grid, name, most, gamma)
    if not layers:
        return {**found, "error": NO_DUAL}
    floor = relative_floor(system.bounds)
    listed = ", ".join(f"{DUAL_NAMES[key]} {readable(size)}" for key, size in sizes.items())
    error = Drawing(
        layers | {"floor": level(floor)},
        _TIMES,
        (EPS / 100, max(log_span(floor, *layers.values())[1], 10)),
        f"{LARGE.shortfall(grid)} Relative error: {listed}.".strip(),
        caption=_caption({key: size > ROUNDING_MARGIN * floor for key, size in sizes.items()}),
    )
    return {**found, "error": error}


def _caption(stands_out: dict[str, bool]) -> str:
    """`stands_out` says, for each dual, whether its error is clearly above rounding."""
    duals = "True duals leave only rounding."
    if stands_out.get("compact"):
        duals = "γ_L is a dual, but magnifies rounding."
    if "cut" not in stands_out:
        return duals
    cut = "γ° cut to the support of γ_L" if "compact" in stands_out else "The cut γ°"
    if stands_out["cut"]:
        return f"{duals} {cut} is not a dual."
    return f"{duals} Here the cut γ° is too near γ° for its error to show."


@stage("the transform")
def _analysis(window: Window, grid: Grid, name: str) -> tuple[Floats, Complexes]:
    if not budget.transform_fits(grid):
        raise LimitError("The transform is more work than one request may take. Use a smaller K.")
    signal = LARGE.sampled(name, grid)
    return signal, numerics.dgt_real(signal, sampled_window(window, grid)[0], grid.a, grid.M)


@stage()
def _pictures(
    window: Window, grid: Grid, name: str, most: int, as_mosaic: bool
) -> dict[str, Drawing]:
    signal, coefficients = _analysis(window, grid, name)
    if as_mosaic or not spectrogram.is_affordable(grid):
        picture = spectrogram.mosaic(coefficients, grid)
    else:
        picture = spectrogram.drawing(signal, sampled_window(window, grid)[0], grid)
    wave = Drawing({"signal": _wave(grid, name, most)}, _TIMES, (-1.4, 1.4))
    return {"spectrogram": picture, "signal": wave}


def _in_view(vector: Floats, grid: Grid, most: int) -> Columns:
    return curve(vector[: math.ceil(LARGE.duration / grid.step) + 1], 0, float(grid.step), most)


@stage()
def _wave(grid: Grid, name: str, most: int) -> Columns:
    """Cached without the window, so that a move of a weight does not send it again."""
    return _in_view(LARGE.sampled(name, grid), grid, most)


@stage()
def _canonical_error(window: Window, grid: Grid, name: str, most: int) -> tuple[Columns, float]:
    return _error(window, grid, name, most, canonical(window, grid))


def _error(
    window: Window, grid: Grid, name: str, most: int, gamma: Floats
) -> tuple[Columns, float]:
    checkpoint("the reconstruction")
    signal, c = _analysis(window, grid, name)
    error = np.abs(numerics.idgt_real(c, gamma, grid.a, grid.M) - signal)
    layer = _in_view(np.maximum(error, EPS / 100), grid, most)
    return layer, float(np.linalg.norm(error) / np.linalg.norm(signal))
