"""All the views of one page, and what they show of a session and its results."""

from collections.abc import Iterable

from explorer.results.readouts import describe
from explorer.results.redraw import Result
from explorer.results.tune.choices import aim_of
from explorer.results.tune.strips import Strips
from explorer.session import PageState, Session
from explorer.specs.plot import Plot
from explorer.state.motion import Motion
from explorer.tabs import TABS, Tab
from explorer.views.controls.inputs import Slider
from explorer.views.controls.play import PlayButton, open_step
from explorer.views.controls.ranking import Ranking
from explorer.views.controls.strips import has_strips
from explorer.views.page.banner import Banner
from explorer.views.page.header import Header
from explorer.views.page.layout import PageLayout
from explorer.views.page.sidebar import Sidebar
from explorer.views.plots.card import Card


class Page:
    """The views need no server, so that a lesson file can record them. They use the session to
    ask for changes, and show the state that they are given."""

    def __init__(self, session: Session, header: Header) -> None:
        self.session, self.header, self.state = session, header, session.state()
        self.sidebar, self.banner = Sidebar(session), Banner(session)
        first = TABS[session.settings.tab](session)
        self.tabs = {session.settings.tab: first}
        self.play = PlayButton(session.settings)
        for controls in (self.sidebar.view, first.tools):
            self.play.add_controls(controls)
        self.sidebar.view.children += (self.play.view,)
        self.layout = PageLayout(
            header.view, self.banner.view, self.sidebar.view, first.tools, first.view
        )
        #: What the plots show, unless that belongs to an earlier subject.
        self.drawn: Result | None = None
        self._ranking: tuple[Tab, Ranking] | None = None

    @property
    def tab(self) -> Tab:
        """The open tab."""
        return self.tabs[self.state.settings.tab]

    def begin_subject(self) -> None:
        # A new lesson's text must not stand over the last one's plots as if it meant them.
        self.drawn = None
        self.play.forget_touch()
        for tab in self.tabs.values():
            tab.reset_zoom()

    def show_controls(self, state: PageState) -> None:
        self.state, settings = state, state.settings
        if (tab := self.tabs.get(settings.tab)) is None:
            tab = self.tabs[settings.tab] = TABS[settings.tab](self.session)
            self.layout.add_tab(tab.tools, tab.view)
            self.play.add_controls(tab.tools)
        for other in self.tabs.values():
            other.tools.set(hidden=other is not tab)
            other.view.set(hidden=other is not tab)
        self.sidebar.show(settings)
        self.header.show(settings, state)
        tab.show(settings)
        self.layout.show(settings, state.visits, focused=bool(tab.focused(settings)))
        if (tab, ranking := tab.arrange(state)) != self._ranking:
            self._ranking = tab, ranking
            ranking.apply(tab.tools)
            ranking.apply(self.sidebar.view)
        self.play.show(settings)
        self.sidebar.strips.show(settings)

    def sliders(self) -> dict[str, Slider]:
        """The sliders that can be seen, by the name of what each moves."""
        nodes = (entry.node for entry in self.play.entries())
        return {node.setting: node for node in nodes if isinstance(node, Slider)}

    def draw_strips(self, strips: Strips) -> None:
        self.sidebar.strips.draw(strips, self.sliders())
        self.sidebar.strips.show(self.state.settings)

    def film_motion(self, key: str) -> Motion | None:
        """What moves in a film of the plot with this key."""
        acting = self.tab.acts.get(key, "").split() or [e.control for e in self.play.entries()]
        return self.play.motion_for(acting)

    def cards(self) -> list[Card]:
        return [node for node in self.tab.view.walk() if isinstance(node, Card)]

    def plots_of(self, cards: Iterable[Card]) -> list[Plot]:
        """The plots that have a figure on one of the cards."""
        keys = {card.plot.key for card in cards}
        keys |= {strip for key, strip in self.tab.strips.items() if key in keys}
        return [live.plot for key, live in self.tab.live.items() if key in keys]

    def plots_in_view(self) -> list[Plot]:
        """The plots that a drag can show. An empty card may come back, unless others were named."""
        settings = self.state.settings
        step = open_step(settings)
        are_named = self.tab.focused(settings) or (step and step.plots)
        return self.plots_of(c for c in self.cards() if not (are_named and c.live["hidden"]))

    def show_messages(self, state: PageState) -> None:
        self.state, tab = state, state.settings.tab
        drawn = self.drawn if self.drawn and self.drawn.settings.tab == tab else None
        stale = state.refusal or (drawn.refusal if drawn else "")
        self.banner.show(
            state,
            stale=stale,
            problems=drawn.scene.problems if drawn else (),
            notes=drawn.scene.notes if drawn else (),
            readouts=drawn.readouts if drawn else None,
        )
        # A tab that is opened again holds old plots until its new ones arrive.
        self.tab.mark_stale(bool(stale) or drawn is None)

    def draw(self, result: Result, *, keeps_last_good: bool = True) -> None:
        """Where the settings were refused, the plots keep their data or show only the reason."""
        before, self.drawn, tab = self.drawn, result, self.tabs[result.settings.tab]
        if not result.refusal:
            for plot in tab.live.values():
                plot.view.holds = before is not None and self.state.is_dragging
                plot.view.shrinks = before is None or before.settings != result.settings
            tab.draw(result.scene, result.pinned)
        elif not keeps_last_good:
            for card in self.cards():
                card.describe(result.drawing(card.plot.key))
        pin = result.settings.pin
        how = "drawn faint" if result.pinned_readouts else "but it cannot be drawn"
        pin_text = f"Pinned, {how}: {describe(pin)}." if pin else ""
        aim = aim_of(result.settings).key if has_strips(result.settings) else ""
        self.sidebar.show_readouts(result.readouts, result.pinned_readouts, pin_text, aim)
        self.show_messages(self.state)
