"""Which plots and controls a tab shows."""

from dataclasses import replace

import pytest

from explorer.session import Session
from explorer.state.lessons import presets
from explorer.state.link import Loaded
from explorer.state.settings import KINDS, Settings
from explorer.tabs import TABS
from explorer.views.controls.ranking import control_names
from explorer.views.page.sidebar import SHARED, Sidebar
from explorer.views.plots.card import Card
from tests.explorer.scenes import scene


def opened(tab_class, settings):
    return tab_class(Session(Loaded(settings, ()), errands=None))


def arranged(tab, settings):
    """The keys of the plots in view, in their order, and the names of the hidden controls."""
    hidden = set(tab.arrange(replace(tab.session.state(), settings=settings)).hidden)
    cards = [node for node in tab.view.walk() if isinstance(node, Card) and not node.live["hidden"]]
    return [card.plot.key for card in sorted(cards, key=lambda c: c.live["data-place"])], hidden


@pytest.mark.slow
@pytest.mark.parametrize("key", TABS)
def test_every_plot_can_be_shown_alone_with_the_controls_that_it_names(key):
    settings = Settings(tab=key)
    tab = opened(TABS[key], settings)
    known = {*control_names(tab.tools), *control_names(Sidebar(tab.session).view)}
    for plot in arranged(tab, settings)[0]:
        acting = set(tab.acts[plot].split())
        assert acting <= known | set(KINDS)
        shown, hidden = arranged(tab, replace(settings, focus=plot))
        assert shown == [plot]
        assert set(SHARED) - hidden == set(SHARED) & acting - set(tab.idle_controls(settings))


def test_a_tab_that_declares_nothing_keeps_all_its_controls():
    plain = type("Plain", (TABS["inside"],), {"acts": {}, "first": ()})
    settings = Settings(tab="inside", mode="present")
    tab, keys = opened(plain, settings), [plot.key for plot in plain.plots]
    assert arranged(tab, settings) == (keys[:2], set())
    assert arranged(tab, replace(settings, focus=keys[-1])) == (keys[-1:], set())
    assert arranged(tab, replace(settings, focus="window")) == (keys[:2], set())


@pytest.mark.slow
def test_an_empty_card_gives_up_its_place_but_not_during_a_drag():
    tab = opened(TABS["duals"], Settings(mode="present"))
    session = tab.session

    def shown(beta, *, dragging):
        session.enter(lambda: {"beta": beta}, dragging=dragging)
        tab.arrange(session.state())
        tab.draw(scene(session.settings), None)
        return arranged(tab, session.settings)[0]

    assert shown(2, dragging=True) == ["duals", "error"]
    assert shown(3, dragging=False) == ["window", "spectrogram"]
    assert any("Not drawn: “Duals" in node.live.get("html", "") for node in tab.view.walk())
    assert shown(1, dragging=True) == ["duals", "error"]


def test_a_presets_plots_come_first_and_stay_while_a_slider_moves():
    first = TABS["duals"].first
    preset = next(p for p in presets() if p.settings.tab == "duals" and set(p.plots) - set(first))
    settings = replace(preset.settings, mode="present")
    tab = opened(TABS["duals"], settings)
    for beta in (settings.beta, settings.beta / 2):
        assert arranged(tab, replace(settings, beta=beta))[0][: len(preset.plots)] == [
            *preset.plots
        ]
