"""The server's half of Play, with a stand-in for the browser and for the runner."""

import json
from fractions import Fraction

import pytest

from explorer.results.redraw import result_of
from explorer.session import Session
from explorer.state.families import FAMILIES
from explorer.state.link import Loaded
from explorer.state.settings import Settings
from explorer.state.tabs import TAB_NAMES
from explorer.tabs.page import Page
from explorer.tabs.player import Player
from explorer.views.page.header import Header


class Visitor:
    def __init__(self, settings):
        self.session = Session(Loaded(settings, ()), None)
        self.screen = Page(self.session, Header(self.session, {}, None, None))
        self.player, self.told = Player(self.screen, self), []
        self.screen.layout.pane.send = self.told.append
        self.session.on_change = self.changed
        self.changed()

    def changed(self):
        self.player.interrupt()
        self.screen.show_controls(self.session.state())

    def draw(self):
        self.screen.draw(result_of(self.session.request(), self.screen.tab.scenes))

    def submit(self, work, deliver, *rest):
        for result in work():
            deliver(result)

    def say(self, **message):
        self.screen.play.view.on(message)

    def attributes(self):
        return [dict(node.live) for node in self.screen.layout.pane.nodes]


@pytest.fixture
def page():
    page = Visitor(Settings(L=36))
    page.draw()
    return page


def test_a_run_changes_nothing_until_it_stops_and_is_then_one_step(page):
    before = page.attributes()
    page.say(play="a")
    assert (page.attributes(), page.session.settings.L) == (before, 36)
    assert len(json.loads(page.told[0]["nodes"])) == 5
    page.say(stop="a", at=2)
    assert page.session.settings.L == 38
    page.say(play="b")
    assert (page.told[1]["first"], "reel" in page.told[1]) == (2, False)
    page.say(stop="b", at=4)
    assert [page.session.settings.L, *(s.L for s in page.session.history.past)] == [40, 36]


def test_a_change_from_the_server_ends_a_run_and_its_late_stop_is_ignored(page):
    page.say(play="a")
    page.session.change(L=3)
    assert page.screen.play.view.live["data-ended"] == "a"
    page.say(stop="a", at=2)
    assert page.session.settings.L == 3


@pytest.mark.slow
def test_every_slider_can_be_played():
    page, names = Visitor(Settings()), set()
    designs = [{"family": key, "weights": family.start} for key, family in FAMILIES.items()]
    tabs = [{"tab": tab, "edit": "noise", "rebuild": "compact"} for tab in TAB_NAMES]
    for changes in (*designs, *tabs):
        page.session.go(Settings(**changes))
        for entry in page.screen.play.entries():
            if entry.is_slider:
                entry.node.on(entry.read("value"))
                motion = page.screen.play.motion()
                assert page.screen.play.entry() == entry
                assert entry.moves(motion)
                assert 2 <= len(motion.values) <= 42
                names.add(motion.name)
    assert names > {"L", "K", "alpha", "weight4", "shape", "order", "atoms", "x", "step", "level"}


@pytest.mark.slow
def test_a_run_along_the_lattice_stops_at_the_critical_density():
    page = Visitor(Settings(beta=Fraction(4, 5)))
    (alpha,) = (e for e in page.screen.play.entries() if e.is_slider and e.name == "alpha")
    alpha.node.on("1")
    assert page.screen.play.motion().values[::25] == (1, Fraction(5, 4))
    # A film of a plot on which α does not act takes that plot's own first slider.
    assert page.screen.film_motion("window").name == "weight1"
    assert page.screen.film_motion("duals").values[0] == Fraction(1, 20)
