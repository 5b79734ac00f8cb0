"""Any plot of the page as a HoloViews object."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any
from urllib.parse import parse_qsl

import holoviews as hv

from explorer.export import caption
from explorer.export.panels import plot_named
from explorer.notebook.elements import frames_of
from explorer.notebook.extension import load_extension
from explorer.notebook.styles import Look
from explorer.notebook.windows import AnyWindow, Over, WindowMaker
from explorer.results.motion import with_steady_axes
from explorer.results.redraw import Request, Result, result_of
from explorer.results.scene import Scene
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import UPLOAD_IS_GONE
from explorer.specs import spec_of
from explorer.specs.plot import Plot
from explorer.state.entry import EntryError
from explorer.state.lessons import opened
from explorer.state.link import query_of
from explorer.state.motion import MOST_POSITIONS, Motion
from explorer.state.settings import KINDS, Settings
from numerics import GaborError

_SERIAL_NUMBERS = count(1)


def figure(key: str, link: str = "", *, over: Over | None = None, window: AnyWindow = None) -> Any:
    """The plot with this key, such as "decay", at the settings of a link to the page.

    It is an Overlay, or a Table. With `over={"L": range(21)}` it is a HoloMap along that setting.
    `window` replaces the link's window. If it is a function or a class of named numbers, `over`
    can move those too. `figure(key, a) * figure(key, b)` overlays two designs.
    """
    tab, plot = plot_named(key)
    return _figures([plot], replace(settings_of(link), tab=tab), over, window)[0]


def figures(link: str = "", *, over: Over | None = None, window: AnyWindow = None) -> Any:
    """All the plots of the link's tab, as a Layout. The arguments are those of `figure`."""
    settings = settings_of(link)
    layout = hv.Layout(_figures(spec_of(settings.tab).plots, settings, over, window)).cols(2)
    size = 130 if len(layout) > 1 else 200
    layout.opts(backend="bokeh", shared_axes=False)
    return layout.opts(
        backend="matplotlib", sublabel_format="", fig_size=size, hspace=0.55, vspace=0.6
    )


def settings_of(link: str, window: AnyWindow = None) -> Settings:
    """A damaged link gives its good values and a warning, as on the page."""
    if not isinstance(link, str):
        raise TypeError(f"A link is text, such as 'alpha=1/2&L=5', not {type(link).__name__}.")
    settings, problems = opened(parse_qsl(query_of(link), keep_blank_values=True))
    if problems:
        message = f"The link is damaged. Its good values are in use. {' '.join(problems)}"
        warnings.warn(message, stacklevel=3)
    return WindowMaker(window).applied(settings)


def _figures(
    plots: Sequence[Plot], settings: Settings, over: Over | None, window: AnyWindow
) -> list[Any]:
    maker, lab = WindowMaker(window), SoundLab()
    motions = [] if over is None else maker.motions(over, settings, MOST_POSITIONS, stacklevel=4)
    if over is not None and len(motions) != 1:
        raise EntryError('over takes one setting with its values, as in over={"L": range(21)}.')
    scenes, keys = spec_of(settings.tab).scenes, [plot.key for plot in plots]

    def result_at(*values: Any) -> Result:
        try:
            moved = maker.at(settings, motions, values)
        except EntryError as refusal:
            if not values:
                raise
            return Result(settings, Scene({}), str(refusal))
        return result_of(Request(moved, lab, None), scenes, keys)

    if motion := next(iter(motions), None):
        steps = [replace(result_at(value), label=motion.label(value)) for value in motion.values]
        run = with_steady_axes(steps)
    else:
        run = (result_at(),)
    if not (good := next((result for result in run if not result.refusal), None)):
        raise GaborError(run[0].refusal)
    for message in _warnings(run, plots):
        warnings.warn(message, stacklevel=3)
    load_extension()

    def convert(plot: Plot) -> Any:
        drawn = [(result.drawing(plot.key), result.pinned_drawing(plot.key)) for result in run]
        look = Look(_design_name(good.settings, plot, motion, maker), in_grid=len(plots) > 1)
        frames = frames_of(plot, drawn, look)
        if motion is None:
            return frames[0]
        along = hv.Dimension(motion.name, label=motion.symbol)
        return hv.HoloMap(list(zip(_map_keys(motion), frames, strict=True)), along, sort=False)

    return list(map(convert, plots))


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


def _design_name(settings: Settings, plot: Plot, motion: Motion | None, maker: WindowMaker) -> str:
    """The settings that act on the plot and differ from their defaults, written as in a link."""
    moving = "weights" if motion and motion.name in maker.numbers else motion and motion.setting
    acting = plot.depends_on(settings) - {moving or "tab"}
    changed = settings.differences(Settings()) & acting
    parts = {name: f"{name}={KINDS[name].write(getattr(settings, name))}" for name in KINDS}
    if own := settings.design.own:
        # Two windows of one class may have nothing else to tell them apart.
        parts |= {"family": f"{own.name} {next(_SERIAL_NUMBERS)}", "weights": ""}
    return " ".join(filter(None, (text for name, text in parts.items() if name in changed)))
