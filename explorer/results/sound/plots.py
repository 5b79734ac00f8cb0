"""The Sound tab's plots over time: the spectrogram, and each dual's error."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from explorer.results.scene import Columns, Drawing, Span, decibels, level, points, spectrogram
from explorer.results.sound.duals import LABELS, Pairs, layer_of
from explorer.results.sound.edits import Analysis, erased_box, sdr
from explorer.results.sound.units import in_decibels
from explorer.results.system import NO_DUAL
from explorer.state.settings import Settings
from numerics.checks import EPS, Floats

_LOWEST, _FLOOR = 20 * math.log10(EPS / 10), 20 * math.log10(4 * EPS)
_STRETCHES = 400
_RIDGE_DOTS, _RIDGE_LEVEL = 24, 0.03


def picture(analysis: Analysis, original: Analysis, times: Span, frequencies: Span) -> Columns:
    """The cells that meet these ranges, in dB below the peak of the original."""
    (hop, spacing), shape = analysis.cell, analysis.coefficients.shape
    wider = (
        (times[0] - hop / 2, times[1] + hop / 2),
        (frequencies[0] - spacing / 2, frequencies[1] + spacing / 2),
    )
    rows, columns = (
        slice(first := min(part.start, size - 1), max(part.stop, first + 1))
        for part, size in zip(analysis.within(*wider), shape, strict=True)
    )
    origin = (analysis.origin[0] + columns.start * hop, rows.start * spacing)
    peak = float(np.abs(original.coefficients).max())
    return spectrogram(np.abs(analysis.coefficients[rows, columns]), peak, origin, analysis.cell)


def sonogram(plain: Drawing, settings: Settings, original: Analysis, shown: Analysis) -> Drawing:
    """The spectrogram with the caption and finding for its edit, and any box that is erased."""
    if settings.edit == "none":
        return plain
    if settings.edit == "wiener":
        if shown is original or not original.signal.any():
            return plain
        return replace(
            plain,
            caption="The result, analysed again, after added noise and an ideal Wiener gain.",
            finding=f"The gain takes the SDR from {in_decibels(-float(settings.level))} to "
            f"{in_decibels(sdr(shown.signal, original.signal))}.",
        )
    if settings.edit != "erase":
        size = f"{float(settings.level):g}".replace("-", "−")
        return replace(plain, finding=f"Coefficients: {settings.edit} at {size} dB.")
    if (box := erased_box(settings)) is None:
        return replace(plain, finding="Drag a box over what you want to erase.")
    boxed = replace(plain, layers={**plain.layers, "box": _outline(box)})
    if shown is original:
        return boxed
    caption, ridge = "The result, analysed again.", _ridge(original, box)
    if len(ridge["x"]):
        caption += " Dots mark the loudest of what was erased from the box."
    layers = {**boxed.layers, "erased": ridge}
    return replace(boxed, layers=layers, caption=caption, finding=_erasure(original, shown, box))


def _ridge(analysis: Analysis, box: tuple[Span, Span]) -> Columns:
    """The loudest frequency in the box at each of a few times, where that is not faint."""
    rows, columns = analysis.within(*box)
    stride = analysis.coefficients[:, columns].shape[1] // _RIDGE_DOTS + 1
    sizes = np.abs(analysis.coefficients[rows, columns][:, ::stride])
    if not sizes.any():
        return points([], [])
    loud = np.flatnonzero(sizes.max(axis=0) >= _RIDGE_LEVEL * sizes.max())
    (start, _), (hop, spacing) = analysis.origin, analysis.cell
    times = start + (columns.start + stride * loud) * hop
    return points(times, (rows.start + sizes.argmax(axis=0)[loud]) * spacing)


def _erasure(before: Analysis, after: Analysis, box: tuple[Span, Span]) -> str:
    """How much of the sound in the box is gone from the result."""
    was, left = (part.coefficients[before.within(*box)] for part in (before, after))
    if not was.size:
        return "The box holds no coefficient, so nothing is erased."
    if not (size := np.linalg.norm(was)):
        return "The box holds only silence."
    change = float(decibels(np.array(np.linalg.norm(left) / size), _LOWEST))
    way = "quieter" if change <= 0 else "louder"
    return f"In the box, the result is {in_decibels(abs(change))} {way} than the sound."


def _outline(box: tuple[Span, Span]) -> Columns:
    (start, end), (low, high) = box
    return points([start, end, end, start, start], [low, low, high, high, low])


def residuals(
    pairs: Pairs, results: Mapping[str, Floats], signal: Floats, part: slice, times: Span
) -> Drawing:
    """The level of each residual over short stretches, against the level of the whole sound."""
    if not results:
        # The spectrogram shares this x range.
        return replace(NO_DUAL, x=times)
    loudness, period = math.sqrt(np.mean(signal**2)) or 1.0, (times[1] - times[0]) / len(signal)
    layers, labels, sizes = {}, {}, {}
    for key in (key for key in LABELS if key in results):
        squares = (results[key] - signal) ** 2
        seen = squares[part]
        edges = np.arange(0, len(seen), -(-len(seen) // _STRETCHES))
        counts = np.diff(edges, append=len(seen))
        levels = decibels(np.sqrt(np.add.reduceat(seen, edges) / counts) / loudness, _LOWEST)
        middles = part.start + edges + (counts - 1) / 2
        layers[layer_of(key)] = points(times[0] + middles * period, levels)
        labels[layer_of(key)] = pairs.label(key)
        overall = float(decibels(np.sqrt(squares.mean()) / loudness, _LOWEST))
        sizes[pairs.name(key)] = in_decibels(overall)
    if len(sizes) > 1 and len(same := set(sizes.values())) == 1:
        sizes = {"each dual": same.pop()}
    finding = ", ".join(f"{size} for {name}" for name, size in sizes.items())
    levels = np.concatenate([layer["y"] for layer in layers.values()])
    # A stretch of silence has no error, and must not squeeze the rest of the curve.
    typical = min(float(np.median(layer["y"])) for layer in layers.values())
    span = (max(float(np.percentile(levels, 2)), typical - 30) - 6, float(levels.max()) + 6)
    if span[0] <= _FLOOR:
        layers["floor"], span = level(_FLOOR), (span[0], max(span[1], _FLOOR + 3))
    return Drawing(layers, times, span, f"Overall: {finding}.", labels=labels)
