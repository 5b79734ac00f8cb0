"""What every tab has: its own controls, a grid of plots, and the results that fill them."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest
from typing import ClassVar

import panel as pn

from explorer.results.redraw import Scenes
from explorer.results.scene import Drawing, Scene
from explorer.session import PageState, Session
from explorer.specs.plot import Plot, unless_rebuilt_with_L
from explorer.specs.tab import Changes, TabSpec
from explorer.state.lessons import Lesson, preset_for
from explorer.state.settings import Settings
from explorer.views.controls.inputs import Control, button
from explorer.views.controls.play import open_step
from explorer.views.controls.ranking import Ranking, control_names
from explorer.views.markup import rich
from explorer.views.nodes import HtmlPane, Node
from explorer.views.page.sidebar import SHARED, choose_aim
from explorer.views.plots.card import Card
from explorer.views.plots.live_plot import LivePlot

# The number of plots that a presentation shows at once.
_PRESENTED = 2
# This many controls rank before the presets and the readouts.
_LEADING = 5
# By the attribute of a Tab, the field of TabSpec that it stands for.
_PARTS = {name: name for name in ("plots", "strips", "first", "warns_on_line")} | {
    "scenes": "compute"
}


def idle_rebuild_controls(settings: Settings) -> Collection[str]:
    """The idle controls of a tab that shows only the window chosen by `rebuild`."""
    is_too_sparse = settings.alpha * settings.beta > 1
    return (*unless_rebuilt_with_L(settings), *("rebuild",) * is_too_sparse)


class Tab(ABC):
    """The widgets for a `TabSpec`. A subclass may instead state the spec's parts one by one."""

    spec: ClassVar[TabSpec] = TabSpec()
    plots: ClassVar[tuple[Plot, ...]]
    strips: ClassVar[Mapping[str, str]]
    first: ClassVar[tuple[str, ...]]
    scenes: ClassVar[Scenes]

    columns: ClassVar[int] = 3
    #: CSS grid areas of the plots that take more than one cell.
    areas: ClassVar[dict[str, str]] = {}
    #: By plot, the names of the controls to show with it, the tab's own and the sidebar's, with
    #: spaces between and the most important first. A plot that is left out has them all.
    acts: ClassVar[dict[str, str]] = {}

    def __init_subclass__(cls) -> None:
        stated = {part: getattr(cls, name) for name, part in _PARTS.items() if name in vars(cls)}
        spec = cls.spec = replace(cls.spec, **stated)
        cls.plots, cls.strips, cls.first = spec.plots, spec.strips, spec.first
        cls.scenes = spec.scenes

    def __init__(self, session: Session) -> None:
        self.session = session
        #: What was last arranged, and what was last drawn.
        self.state = replace(session.state(), visits=-1)
        self.scene: Scene | None = None
        self.live: dict[str, LivePlot] = {}
        self._cards = self.build_cards()
        for card in self._cards:
            card.on_title = partial(self._focus, card.plot.key)
            card.on_aim = partial(choose_aim, session)
            card.on_save = partial(self._save, card.plot.key)
        self._grid = Node("div.cards", *self._cards)
        self._unfocus = button("unfocus", lambda: session.change(focus=""), "grid")
        self._chips = Node("nav.chips", self._unfocus, *(card.chip for card in self._cards))
        self._absent = Node("p.absent")
        self.view = Node("div.tab", self._grid, self._absent, self._chips)
        #: By key, the title of each empty card that has given up its place, and why it is empty.
        self._empty: dict[str, tuple[str, str]] = {}
        tools = self.build_tools()
        self._controls = [tool for tool in tools if isinstance(tool, Control)]
        views = (tool.view if isinstance(tool, Control) else tool for tool in tools)
        self.tools = Node("div.tools", *views)
        self._own = tuple(control_names(self.tools))
        #: The plots that the last preset named. They come first where only a few fit.
        self._preset_plots: tuple[str, ...] = ()
        for key in self.spec.clicks:
            self.live[key].on_click(partial(self._clicked, key))

    @classmethod
    def plot_keys(cls) -> list[str]:
        """The keys of the plots, and of the cards that hold no figure."""
        return list(dict.fromkeys((*(plot.key for plot in cls.plots), *cls.acts, *cls.first)))

    @property
    def pane(self) -> HtmlPane:
        return self.view.pane

    @abstractmethod
    def build_tools(self) -> Sequence[Control | Node]:
        """The controls above the plots."""

    def idle_controls(self, settings: Settings) -> Collection[str]:
        """The names of the controls that do nothing at these settings, and are hidden."""
        return ()

    def idle_plots(self, settings: Settings) -> Collection[str]:
        """The keys of the plots that have no place at these settings, and are hidden."""
        return ()

    def build_cards(self) -> list[Card]:
        self.live = {
            plot.key: LivePlot(plot, bare_x=plot.key in self.strips.values())
            for plot in self.plots
            if plot.layers
        }
        cards = []
        for plot in self.plots:
            figures = [self.live[plot.key].figure] if plot.layers else []
            if plot.key in self.strips:
                figures.insert(0, self.live[self.strips[plot.key]].figure)
                figures[0].x_range = figures[1].x_range
            if plot.key not in self.strips.values():
                cards.append(Card(plot, *figures, area=self.areas.get(plot.key, "auto")))
        return cards

    def show(self, settings: Settings) -> None:
        for control in self._controls:
            control.show(settings)
        for plot in self.live.values():
            plot.present(settings.mode == "present")

    def focused(self, settings: Settings) -> str:
        """The key of the card that is shown alone, if one is."""
        key = self._card_of(settings.focus)
        return key if key in self._available(settings) else ""

    def changes_with(self, name: str, value: str) -> Changes:
        """The other settings that change when this value is chosen from a list."""
        return self.spec.choices[name](self.session.settings, self.scene, value)

    def arrange(self, state: PageState) -> Ranking:
        """Show the plots that the settings ask for, and say which controls go with them."""
        settings, before, self.state = state.settings, self.state, state
        # A preset's plots come first, but not after a single change, which may be part of a drag.
        if state.visits != before.visits or len(settings.differences(before.settings)) > 1:
            preset = preset_for(settings)
            self._preset_plots = tuple(map(self._card_of, preset.plots)) if preset else ()
        return self._ranking(settings, self._place_cards(settings), open_step(settings))

    def _place_cards(self, settings: Settings) -> list[str]:
        """Show and hide the cards. Returns the keys of those that are shown."""
        step = open_step(settings)
        available, focus = self._available(settings), self.focused(settings)
        named = [key for key in map(self._card_of, step.plots if step else ()) if key in available]
        filled = [key for key in available if key not in self._empty] or available
        few = filled[:_PRESENTED] if settings.mode == "present" else filled
        shown = [focus] if focus else list(dict.fromkeys(named)) or few
        is_whole = len(shown) == len(filled) > 1 and not named
        preset = preset_for(settings) if is_whole else None
        marked = named or [self._card_of(key) for key in (preset.plots if preset else ())]
        for card in self._cards:
            key = card.plot.key
            card.set(
                hidden=key not in shown,
                data_marked=str(key in marked).lower(),
                data_place=shown.index(key) if key in shown else 0,
            )
            card.chip.set(hidden=key in shown or key not in filled)
        # Four plots make a square, and not a row of three over one alone.
        columns = min(self.columns, 2 if len(shown) == 4 else len(shown))
        self._grid.set(
            style=f"--columns: {columns}; --shown: {len(shown)}", data_whole=str(is_whole).lower()
        )
        self._unfocus.set(hidden=not focus)
        self._chips.set(hidden=bool(named or set(filled) <= set(shown)) and not focus)
        absent = [] if focus or named else [key for key in available if key not in filled]
        self._absent.set(hidden=not absent, html=_absence_html(self._empty[key] for key in absent))
        return shown

    def _available(self, settings: Settings) -> list[str]:
        keys = *self._preset_plots, *self.first, *(card.plot.key for card in self._cards)
        idle = self.idle_plots(settings)
        return [key for key in dict.fromkeys(keys) if key not in idle]

    def _card_of(self, key: str) -> str:
        return next((card for card, strip in self.strips.items() if strip == key), key)

    def _acting_on(self, keys: Sequence[str]) -> list[str]:
        """The first control of each of these plots, then the second of each, and so on."""
        lists = [
            self.acts[key].split() if key in self.acts else (*self._own, *SHARED) for key in keys
        ]
        return list(dict.fromkeys(filter(None, chain(*zip_longest(*lists)))))

    def _ranking(self, settings: Settings, shown: list[str], step: Lesson | None) -> Ranking:
        marked = step.controls if step else ()
        # `near` act on the plots in view, and `acting` on any of the tab's plots.
        near, acting = self._acting_on(shown), self._acting_on(self._available(settings))
        unused = (
            {*SHARED, *self._own} - {*near} if self.focused(settings) else {*SHARED} - {*acting}
        )
        hidden = unused - {*marked} | {*self.idle_controls(settings)}
        near = [name for name in near if name not in hidden]
        # With a pin, the readouts hold the comparison and say what the faint curves are.
        pinned = (*near[:2], "preset", "readouts") if settings.pin else ()
        order = (
            *marked,
            *pinned,
            *near[:_LEADING],
            "preset",
            "readouts",
            "strips",
            *near,
            *acting,
            *self._own,
        )
        return Ranking(tuple(dict.fromkeys(order)), hidden, marked)

    def _clicked(self, key: str, x: float, y: float) -> None:
        click = self.spec.clicks[key]
        if self.scene and (changes := click(self.session.request(), self.scene, x, y)):
            self.session.change(**changes)

    def _focus(self, key: str) -> None:
        self.session.change(focus="" if self.focused(self.session.settings) == key else key)

    def _save(self, key: str, kind: str) -> None:
        self.session.on_save(key, kind)

    def draw(self, scene: Scene, pinned: Scene | None) -> None:
        self.scene = scene
        if pinned is not None:
            self._prepare_for_pin()
        for key, plot in self.live.items():
            plot.draw(
                scene.drawings.get(key, Drawing()), pinned.drawings.get(key) if pinned else None
            )
        for card in self._cards:
            card.describe(scene.drawings.get(card.plot.key, Drawing()))
        self._grid.set(data_drawn="true")
        self._set_aside_empty_cards(scene)

    def _set_aside_empty_cards(self, scene: Scene) -> None:
        """A card that empties during a drag keeps its place, so that no plot jumps."""
        self._empty = {
            plot.key: (drawing.title or plot.title, drawing.finding)
            for plot in self.plots
            if (drawing := scene.drawings.get(plot.key)) and drawing.is_empty
            if plot.key in self._empty or not self.state.is_dragging
        }
        self._place_cards(self.state.settings)

    def _prepare_for_pin(self) -> None:
        if unprepared := [plot for plot in self.live.values() if not plot.can_show_pin]:
            # Unfrozen, Bokeh walks the whole page for every model that is added.
            with pn.io.hold(freeze=True):
                for plot in unprepared:
                    plot.add_pin_layers()

    def reset_zoom(self) -> None:
        for plot in self.live.values():
            plot.view.reset()

    def mark_stale(self, stale: bool) -> None:
        self._grid.set(data_stale=str(stale).lower())

    def close(self) -> None:  # noqa: B027
        """Release anything that would outlive the page."""


def _absence_html(titles_and_reasons: Iterable[tuple[str, str]]) -> str:
    by_reason: dict[str, list[str]] = {}
    for title, reason in titles_and_reasons:
        by_reason.setdefault(reason, []).append(f"“{title}”")
    lines = (f"Not drawn: {', '.join(titles)}. {reason}" for reason, titles in by_reason.items())
    return "<br>".join(map(rich, lines))
