"""All the views of one page, and what they show of a session and its results."""

from explorer.results.motion import Position
from explorer.results.readouts import describe
from explorer.session import Session
from explorer.tabs import TABS, Tab
from explorer.views.controls.ranking import Ranking
from explorer.views.page.banner import Banner
from explorer.views.page.frame import Frame
from explorer.views.page.header import Header
from explorer.views.page.sidebar import Sidebar


class Screen:
    """It needs no server, so that a lesson file can record the same views."""

    def __init__(self, session: Session, header: Header) -> None:
        self.session, self.header = session, header
        self.sidebar, self.banner = Sidebar(session), Banner(session)
        first = TABS[session.settings.tab](session)
        self.tabs = {session.settings.tab: first}
        self.frame = Frame(
            header.view, self.banner.view, self.sidebar.view, first.tools, first.view
        )
        #: What the plots show, unless that belongs to an earlier subject.
        self.drawn: Position | None = None
        self._ranking: tuple[Tab, Ranking] | None = None

    @property
    def tab(self) -> Tab:
        """The open one."""
        return self.tabs[self.session.settings.tab]

    def begin_subject(self) -> None:
        # A new lesson's text must not stand over the last one's plots as if it meant them.
        self.drawn = None
        for tab in self.tabs.values():
            tab.reset_zoom()

    def show_controls(self) -> None:
        settings = self.session.settings
        if (tab := self.tabs.get(settings.tab)) is None:
            tab = self.tabs[settings.tab] = TABS[settings.tab](self.session)
            self.frame.add_tab(tab.tools, tab.view)
        for other in self.tabs.values():
            other.tools.set(hidden=other is not tab)
            other.view.set(hidden=other is not tab)
        for part in (self.sidebar, self.header, tab):
            part.show(settings)
        self.frame.show(settings, self.session.visits, focused=bool(tab.focused(settings)))
        if (tab, ranking := tab.arrange(settings)) != self._ranking:
            self._ranking = tab, ranking
            ranking.apply(tab.tools)
            ranking.apply(self.sidebar.view)

    def show_messages(self) -> None:
        tab = self.session.settings.tab
        drawn = self.drawn if self.drawn and self.drawn.settings.tab == tab else None
        stale = self.session.refusal or (drawn.refusal if drawn else "")
        self.banner.show(
            stale=stale,
            problems=drawn.scene.problems if drawn else (),
            notes=drawn.scene.notes if drawn else (),
            readouts=drawn.readouts if drawn else None,
        )
        # A tab that is opened again holds old plots until its new ones arrive.
        self.tab.mark_stale(bool(stale) or drawn is None)

    def draw(self, position: Position) -> None:
        before, self.drawn, tab = self.drawn, position, self.tabs[position.settings.tab]
        if not position.refusal:
            for plot in tab.live.values():
                plot.view.holds = before is not None and self.session.is_dragging
                plot.view.shrinks = before is None or before.settings != position.settings
            tab.draw(position.scene, position.pinned)
        pin = position.settings.pin
        how = "drawn faint" if position.pinned_readouts else "but it cannot be drawn"
        pin_text = f"Pinned, {how}: {describe(pin)}." if pin else ""
        self.sidebar.show_readouts(position.readouts, position.pinned_readouts, pin_text)
        self.show_messages()
