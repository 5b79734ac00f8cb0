"""Assembles the page, and joins the session, the computations and the views."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import panel as pn
from bokeh.document import Document
from bokeh.io import curdoc

from explorer.export import EXPORTS, EXPORTS_BY_KIND, Export, Snapshot
from explorer.export.film import FILM_KINDS, film_export
from explorer.results.redraw import Result, refinements
from explorer.results.sound.lab import SoundLab
from explorer.results.tune.strips import strips
from explorer.runtime.loop_callbacks import LoopCallbacks
from explorer.runtime.memory import release_soon
from explorer.runtime.runner import Errands, Runner
from explorer.serving.internals import use_own_files
from explorer.session import Session
from explorer.state.lesson_file import read_lesson
from explorer.state.lessons import opened, replace_tour
from explorer.state.link import Loaded
from explorer.state.own_window import OwnWindow
from explorer.state.settings import Settings
from explorer.tabs import TABS
from explorer.tabs.page import Page
from explorer.tabs.player import Player
from explorer.views.controls.strips import has_strips
from explorer.views.nodes import HtmlPane
from explorer.views.page.header import Header
from explorer.views.page.layout import set_template

# Seconds from the last plot to the start of the strips, in which the browser paints the plots.
_STRIPS_DELAY = 0.3


class Explorer:
    """One visitor's page."""

    def __init__(
        self,
        document: Document,
        loaded: Loaded,
        lab: SoundLab | None = None,
        *,
        link_names_rate: bool = False,
    ) -> None:
        self._document = document
        self._post = LoopCallbacks(document, self._updating).post
        self._drawing = Runner(self._post, partial(self._show_progress, "plots"))
        self._errands = Errands(self._post, partial(self._show_progress, "errand"))
        self._striping = Runner(self._post, lambda doing: None)
        self._strips_due: asyncio.TimerHandle | None = None
        self._session = session = Session(loaded, self._errands, lab)
        session.link_names_rate = link_names_rate
        #: Counts the jumps to a preset, a step or a file.
        self._subject = 0

        self._header = Header(
            session,
            {label: export.note for label, export in EXPORTS.items()},
            lambda label: self._export(EXPORTS[label], session.settings),
            lambda: self._views.layout.open_help(),
        )
        self._views: Page = Page(session, self._header)
        self._player = Player(self._views, self._drawing)
        self.page = self._views.layout.pane
        with self._updating():
            self._views.show_controls(self._session.state())
            self._views.show_messages(self._session.state())

        session.on_change, session.on_message = self._changed, self._told
        session.on_new_subject, session.on_save = self._turned, self._save_plot
        self._post(self._compute)
        document.on_session_destroyed(self._close)

    @contextmanager
    def _updating(self) -> Iterator[None]:
        """Whatever changes inside reaches the browser as one message."""
        with pn.io.hold(self._document):
            yield
            self.page.sync()

    def _changed(self) -> None:
        with self._updating():
            self._player.interrupt()
            self._compute()
            self._views.show_controls(self._session.state())
            self._views.show_messages(self._session.state())

    def _told(self) -> None:
        with self._updating():
            self._views.show_messages(self._session.state())

    def _turned(self) -> None:
        self._subject += 1
        self._views.begin_subject()

    def _show_progress(self, source: str, doing: str) -> None:
        self._views.banner.show_progress(source, doing)

    def _compute(self) -> None:
        request = self._session.request()
        self._drop_strips()

        def work() -> Iterator[Result | None]:
            yield from refinements(request, TABS[request.settings.tab].spec.scenes)
            if has_strips(request.settings):
                yield None

        self._drawing.submit(work, partial(self._draw, self._subject), self._session.notify)

    def _draw(self, subject: int, result: Result | None) -> None:
        """None follows the last result if the strips are wanted."""
        if result is None:
            self._drop_strips()
            loop = asyncio.get_running_loop()
            self._strips_due = loop.call_later(_STRIPS_DELAY, self._compute_strips)
        elif subject == self._subject:
            self._views.draw(result)

    def _compute_strips(self) -> None:
        spans = {name: slider.span for name, slider in self._views.sliders().items()}
        work = partial(strips, self._session.request(), spans)
        # The plots have already said why these settings are refused.
        self._striping.submit(work, self._views.draw_strips, lambda refusal: None)

    def _drop_strips(self) -> None:
        self._striping.cancel()
        if self._strips_due:
            self._strips_due.cancel()

    def _save_plot(self, key: str, kind: str) -> None:
        settings = replace(self._session.settings, focus=key)
        if kind not in FILM_KINDS:
            self._export(EXPORTS_BY_KIND[kind], settings)
        elif motion := self._views.film_motion(key):
            self._export(film_export(kind, motion), settings)
        else:
            self._session.notify("No slider acts on this plot, so it has no film. Save it as PNG.")

    def _export(self, export: Export, settings: Settings) -> None:
        tab = TABS[settings.tab].spec
        snapshot = Snapshot(
            replace(self._session.request(), settings=settings), tab.plots, tab.scenes
        )
        name = export.name_for(snapshot)
        download = partial(self._header.bridge.download, name)
        self._session.errand(partial(export.write, snapshot), download, f"Preparing {name}")

    def _close(self, context: object) -> None:
        self._drawing.close()
        self._errands.close()
        self._drop_strips()
        self._striping.close()
        self._session.close()
        for tab in self._views.tabs.values():
            tab.close()
        release_soon()


def use_lesson(path: str | Path) -> None:
    """Serve this file's steps in place of the tour, or raise a GaborError that says why not."""
    replace_tour(read_lesson(path, {key: tab.plot_keys() for key, tab in TABS.items()}))


def create_page(
    *, lab: Callable[[], SoundLab] = SoundLab, window: OwnWindow | None = None
) -> HtmlPane:
    """The page for the visitor who is being served, with the settings in their address.

    `window` is the file that the family "file" starts with.
    """
    pairs = [
        (name, value.decode("utf-8", "replace"))
        for name, values in pn.state.session_args.items()
        for value in values
        if not name.startswith("bokeh-")
    ]
    document, loaded = curdoc(), opened(pairs)
    if window:
        loaded = loaded._replace(settings=replace(loaded.settings, own=window.fresh()))
    use_own_files(document)
    set_template(document, loaded.settings)
    return Explorer(document, loaded, lab(), link_names_rate="rate" in dict(pairs)).page
