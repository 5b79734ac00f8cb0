"""Any plot of the page as a HoloViews object."""

import math
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cache
from itertools import count
from typing import Any
from urllib.parse import parse_qsl

import holoviews as hv

from explorer.export import caption
from explorer.notebook.elements import converted
from explorer.notebook.styles import Look
from explorer.results.motion import run_of
from explorer.results.redraw import Request, Result, result_of
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import UPLOAD_IS_GONE
from explorer.specs import spec_of
from explorer.specs.plot import Plot
from explorer.state.entry import EntryError, quoted
from explorer.state.lessons import opened
from explorer.state.link import query_of
from explorer.state.motion import Motion, motion_through
from explorer.state.settings import KINDS, Settings
from explorer.state.tabs import TAB_NAMES
from numerics import GaborError, Window

Over = Mapping[str, Iterable[Any]]

_SERIAL_NUMBERS = count(1)


def figure(
    key: str, link: str = "", *, over: Over | None = None, window: Window | None = None
) -> Any:
    """The plot with this key, such as "decay", at the settings of a link to the page.

    It is an Overlay, or a Table. With `over={"L": range(21)}` it is a HoloMap along that setting.
    `window` replaces the link's window. `figure(key, a) * figure(key, b)` compares two designs.
    """
    homes = {plot.key: (tab, plot) for tab in TAB_NAMES for plot in spec_of(tab).plots}
    if key not in homes:
        guess = "".join(f" Did you mean {near}?" for near in get_close_matches(str(key), homes, 1))
        raise EntryError(f"{quoted(str(key))} is not a plot.{guess} Use one of {', '.join(homes)}.")
    tab, plot = homes[key]
    settings = replace(settings_of(link, window), tab=tab)
    return _figures([plot], settings, over)[0]


def figures(link: str = "", *, over: Over | None = None, window: Window | None = None) -> Any:
    """All the plots of the link's tab, as a Layout. The arguments are those of `figure`."""
    settings = settings_of(link, window)
    layout = hv.Layout(_figures(spec_of(settings.tab).plots, settings, over)).cols(2)
    size = 130 if len(layout) > 1 else 200
    layout.opts(backend="bokeh", shared_axes=False)
    return layout.opts(
        backend="matplotlib", sublabel_format="", fig_size=size, hspace=0.55, vspace=0.6
    )


def settings_of(link: str, window: Window | None = None) -> Settings:
    """A damaged link gives its good values and a warning, as on the page."""
    if not isinstance(link, str):
        raise TypeError(f"A link is text, such as 'alpha=1/2&L=5', not {type(link).__name__}.")
    settings, problems = opened(parse_qsl(query_of(link), keep_blank_values=True))
    if problems:
        message = f"The link is damaged. Its good values are in use. {' '.join(problems)}"
        warnings.warn(message, stacklevel=3)
    return settings if window is None else settings.with_window(window)


@cache
def load_extension() -> None:
    """In a notebook, run `hv.extension` once, with inlined scripts and the current backend."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        backends = dict.fromkeys((hv.Store.current_backend, "bokeh"))
        hv.extension(*backends, inline=True, logo=False)


def _figures(plots: Sequence[Plot], settings: Settings, over: Over | None) -> list[Any]:
    request, scenes = Request(settings, SoundLab(), None), spec_of(settings.tab).scenes
    keys, motion = [plot.key for plot in plots], _motion(over, settings)
    if motion:
        run = run_of(motion, request, scenes, keys, math.inf)
    else:
        run = (result_of(request, scenes, keys),)
    if all(result.refusal for result in run):
        raise GaborError(run[0].refusal)
    for message in _warnings(run, plots):
        warnings.warn(message, stacklevel=3)
    load_extension()

    def convert(plot: Plot) -> Any:
        drawings = [result.drawing(plot.key) for result in run]
        # An empty frame keeps the axes of the others.
        full = next((drawing for drawing in drawings if drawing.layers), drawings[0])
        drawings = [d if d.layers else replace(d, x=full.x, y=full.y) for d in drawings]
        renamed = {
            layer.key
            for layer in plot.layers
            if len({d.labels.get(layer.key) for d in drawings if d.has(layer.key)}) > 1
        }
        look = Look(_design_name(settings, plot, motion), len(plots) > 1, renamed)
        frames = [
            converted(plot, drawing, result.pinned_drawing(plot.key), look)
            for drawing, result in zip(drawings, run, strict=True)
        ]
        if motion is None:
            return frames[0]
        along = hv.Dimension(motion.name, label=motion.symbol)
        return hv.HoloMap(list(zip(_map_keys(motion), frames, strict=True)), along, sort=False)

    return list(map(convert, plots))


def _motion(over: Over | None, settings: Settings) -> Motion | None:
    if over is None:
        return None
    if not isinstance(over, Mapping) or len(over) != 1:
        raise EntryError('over takes one setting with its values, as in over={"L": range(21)}.')
    ((name, values),) = over.items()
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise EntryError(f'Give a list of values, as in over={{"{name}": [1, 2, 3]}}.')
    motion = motion_through(name, values, settings)
    own = settings.design.own
    if own and own.samples is None and motion.setting in ("weights", "family"):
        raise EntryError(
            f"{name} belongs to the link's window, which window= replaces. "
            "Move another setting, or make an hv.HoloMap of one figure for each window."
        )
    return motion


def _map_keys(motion: Motion) -> list[Any]:
    """Numbers give a slider. Anything else, such as "all" among them, gives a list of texts."""
    if all(isinstance(value, int | Fraction) for value in motion.values):
        return [value if isinstance(value, int) else float(value) for value in motion.values]
    return list(map(motion.text, motion.values))


def _warnings(run: Sequence[Result], plots: Sequence[Plot]) -> list[str]:
    """Each sentence once, with the first value at which it holds."""
    found: dict[str, str] = {}
    for at in run:
        drawn = [(plot, at.drawing(plot.key), None) for plot in plots]
        notes = caption.notes(at.settings, at.scene, drawn)
        is_gone = at.settings.tab == "sound" and at.settings.upload == "yes"
        texts = at.refusal, *(note for note in notes if note.gravity != "remark")
        for text in filter(None, (*texts, UPLOAD_IS_GONE * is_gone)):
            found.setdefault(text, f"At {at.label}: {text}" if at.label else text)
    return list(found.values())


def _design_name(settings: Settings, plot: Plot, motion: Motion | None) -> str:
    """The settings that act on the plot and differ from their defaults, written as in a link."""
    acting = plot.depends_on(settings) - {motion.name if motion else "tab"}
    changed = settings.differences(Settings()) & acting
    parts = {name: f"{name}={KINDS[name].write(getattr(settings, name))}" for name in KINDS}
    if own := settings.design.own:
        # Two windows of one class may have nothing else to tell them apart.
        parts |= {"family": f"{own.name} {next(_SERIAL_NUMBERS)}", "weights": ""}
    return " ".join(filter(None, (text for name, text in parts.items() if name in changed)))
