"""Assembles the page, and joins the session, the computations and the views."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import panel as pn
from bokeh.document import Document
from bokeh.io import curdoc

from explorer.export import EXPORTS, EXPORTS_BY_KIND, Export, Snapshot
from explorer.results.readouts import describe, readouts_for
from explorer.results.scene import Readouts, Scene
from explorer.results.sound.lab import SoundLab
from explorer.runtime.loop_callbacks import LoopCallbacks
from explorer.runtime.memory import release_soon
from explorer.runtime.runner import Errands, Runner
from explorer.serving.internals import use_own_files
from explorer.session import Request, Session
from explorer.state.lesson_file import read_lesson
from explorer.state.lessons import opened, replace_tour
from explorer.state.own_window import OwnWindow
from explorer.state.settings import Settings
from explorer.state.storage import Loaded
from explorer.tabs import TABS, Tab
from explorer.views.controls.ranking import Ranking
from explorer.views.page.banner import Banner
from explorer.views.page.frame import Frame, set_template
from explorer.views.page.header import Header
from explorer.views.page.sidebar import Sidebar
from explorer.views.sheet import Sheet
from numerics import GaborError


@dataclass(frozen=True)
class _Outcome:
    settings: Settings
    readouts: Readouts | None
    pinned_readouts: Readouts | None
    #: None, with the reason in `refusal`, if nothing could be drawn.
    scene: Scene | None = None
    pinned: Scene | None = None
    refusal: str = ""


class Explorer:
    """One visitor's page."""

    def __init__(self, document: Document, loaded: Loaded, lab: SoundLab | None = None) -> None:
        self._document = document
        self._post = LoopCallbacks(document, self._updating).post
        self._drawing = Runner(self._post, lambda doing: self._banner.show_progress("plots", doing))
        self._errands = Errands(
            self._post, lambda doing: self._banner.show_progress("errand", doing)
        )
        self._session = session = Session(loaded, self._errands, lab)
        self._outcome: _Outcome | None = None
        #: Counts the jumps to a preset, a step or a file.
        self._subject = 0
        self._ranking: tuple[Tab, Ranking] | None = None

        self._sidebar, self._banner = Sidebar(session), Banner(session)
        self._header = Header(
            session,
            {label: export.note for label, export in EXPORTS.items()},
            lambda label: self._export(EXPORTS[label], session.settings),
            lambda: self._frame.open_help(),
        )
        first = TABS[session.settings.tab](session)
        self._tabs = {session.settings.tab: first}
        self._frame = Frame(
            self._header.view, self._banner.view, self._sidebar.view, first.tools, first.view
        )
        self.page = self._frame.sheet
        with self._updating():
            self._show_controls()
            self._show_messages()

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
            self._compute()
            self._show_controls()
            self._show_messages()

    def _told(self) -> None:
        with self._updating():
            self._show_messages()

    def _turned(self) -> None:
        # A new lesson's text must not stand over the last one's plots as if it meant them.
        self._outcome, self._subject = None, self._subject + 1
        for tab in self._tabs.values():
            tab.reset_zoom()

    def _compute(self) -> None:
        work, draw = partial(_outcomes, self._session.request()), partial(self._draw, self._subject)
        self._drawing.submit(work, draw, self._session.notify)

    def _show_controls(self) -> None:
        settings = self._session.settings
        if (tab := self._tabs.get(settings.tab)) is None:
            tab = self._tabs[settings.tab] = TABS[settings.tab](self._session)
            self._frame.add_tab(tab.tools, tab.view)
        for other in self._tabs.values():
            other.tools.set(hidden=other is not tab)
            other.view.set(hidden=other is not tab)
        for part in (self._sidebar, self._header, tab):
            part.show(settings)
        self._frame.show(settings, self._session.visits, focused=bool(tab.focused(settings)))
        if (tab, ranking := tab.arrange(settings)) != self._ranking:
            self._ranking = tab, ranking
            ranking.apply(tab.tools)
            ranking.apply(self._sidebar.view)

    def _show_messages(self) -> None:
        tab = self._session.settings.tab
        outcome = self._outcome if self._outcome and self._outcome.settings.tab == tab else None
        scene = outcome.scene if outcome else None
        stale = self._session.refusal or (outcome.refusal if outcome else "")
        self._banner.show(
            stale=stale,
            problems=scene.problems if scene else (),
            notes=scene.notes if scene else (),
        )
        # A tab that is opened again holds old plots until its new ones arrive.
        self._tabs[tab].mark_stale(bool(stale) or outcome is None)

    def _draw(self, subject: int, outcome: _Outcome) -> None:
        if subject != self._subject:
            return
        self._outcome = outcome
        if outcome.scene is not None:
            self._tabs[outcome.settings.tab].draw(outcome.scene, outcome.pinned)
        pin = outcome.settings.pin
        how = "drawn faint" if outcome.pinned_readouts else "but it cannot be drawn"
        pin_text = f"Pinned, {how}: {describe(pin)}." if pin else ""
        self._sidebar.show_readouts(outcome.readouts, outcome.pinned_readouts, pin_text)
        self._show_messages()

    def _save_plot(self, key: str, kind: str) -> None:
        self._export(EXPORTS_BY_KIND[kind], replace(self._session.settings, focus=key))

    def _export(self, export: Export, settings: Settings) -> None:
        tab = TABS[settings.tab]
        snapshot = Snapshot(
            replace(self._session.request(), settings=settings), tab.plots, tab.scenes
        )
        name = export.name_for(snapshot)
        download = partial(self._header.bridge.download, name)
        self._session.errand(partial(export.write, snapshot), download, f"Preparing {name}")

    def _close(self, context: object) -> None:
        self._drawing.close()
        self._errands.close()
        self._session.close()
        for tab in self._tabs.values():
            tab.close()
        release_soon()


def _outcomes(request: Request) -> Iterator[_Outcome]:
    settings, scenes = request.settings, TABS[request.settings.tab].scenes
    pinned = request.pinned_scene(scenes)
    beside = readouts_for(settings.pin, pinned)
    try:
        for scene in scenes(request):
            yield _Outcome(settings, readouts_for(settings.design, scene), beside, scene, pinned)
    except GaborError as refusal:
        yield _Outcome(settings, readouts_for(settings.design, None), beside, refusal=str(refusal))


def use_lesson(path: str | Path) -> None:
    """Serve this file's steps in place of the tour, or raise a GaborError that says why not."""
    replace_tour(read_lesson(path, {key: tab.plot_keys() for key, tab in TABS.items()}))


def create_page(
    *, lab: Callable[[], SoundLab] = SoundLab, window: OwnWindow | None = None
) -> Sheet:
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
        own = OwnWindow(window.name, window.samples)
        loaded = loaded._replace(settings=replace(loaded.settings, own=own))
    use_own_files(document)
    set_template(document, loaded.settings)
    return Explorer(document, loaded, lab()).page
