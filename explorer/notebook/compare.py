"""Several designs in the same plots, as a HoloViews Layout."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import holoviews as hv

from explorer.export.panels import compared
from explorer.notebook.elements import converted
from explorer.notebook.extension import load_extension
from explorer.notebook.plots import settings_of
from explorer.notebook.styles import Look, panel_options, styled
from explorer.notebook.windows import AnyWindow
from explorer.results.redraw import Request
from explorer.results.scene import points
from explorer.results.sound.lab import SoundLab
from explorer.state.entry import EntryError


def compare(designs: Mapping[str, str | tuple[str, AnyWindow]], plots: str | Iterable[str]) -> Any:
    """A Layout of the plots with these keys, each with the main curve of every design.

    `designs` maps up to eight labels to a link, or to a (link, window) pair.
    """
    given = dict(designs) if isinstance(designs, Mapping) else {}
    pairs = [each if isinstance(each, tuple | list) else (each, None) for each in given.values()]
    if not pairs or any(len(pair) != 2 for pair in pairs) or not isinstance(plots, Iterable):
        raise EntryError(
            'Call it as compare({"short": "L=2", "mine": ("L=9", window)}, ["duals", "decay"]).'
        )
    requests, lab = [], SoundLab()
    for label, (link, window) in zip(given, pairs, strict=True):
        requests.append((str(label), Request(settings_of(link, window), lab, None)))
    keys = plots.replace(",", " ").split() if isinstance(plots, str) else list(plots)
    panels = compared(requests, keys)
    for message in panels.warnings:
        warnings.warn(message, stacklevel=2)
    load_extension()
    labels, overlays = {line.key: line.label for line in panels.legend}, []
    look = Look(labels=labels, in_grid=True)
    # A design that is not in the last panel still needs an element there, for its row.
    absent = dict.fromkeys(labels, points([float("nan")], [float("nan")]))
    for place, (plot, drawing, _) in enumerate(panels.drawn, 1):
        filled = replace(drawing, layers={**absent, **drawing.layers})
        overlay = converted(replace(plot, layers=panels.legend), filled, None, look)
        overlays.append(styled(overlay, panel_options(has_legend=place == len(panels.drawn))))
    layout = hv.Layout(overlays).cols(2).opts(backend="bokeh", shared_axes=False)
    letters = "({alpha})" * (len(overlays) > 1)
    sizes = {"fig_size": 100, "hspace": 0.3, "vspace": 0.4, "sublabel_size": 11}
    return layout.opts(
        backend="matplotlib", sublabel_format=letters, sublabel_position=(-0.2, 1.0), **sizes
    )
