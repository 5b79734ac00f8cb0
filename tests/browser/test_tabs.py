"""The Atoms, Why, Inside and Iterations tabs, and the presets."""

from fractions import Fraction

import numpy as np
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import numerics as gabor
from explorer.state.lessons import presets, tour
from explorer.state.tabs import TAB_NAMES
from tests.browser.expected import PAPER

WINDOW = PAPER["family"](PAPER["weights"])


def wait_for_lesson(app, lesson):
    app.sees(lesson.text[-40:].replace("_", ""))
    expect(app.page.locator(".cards:visible")).to_have_attribute("data-stale", "false")


def test_a_preset_of_each_tab_draws_and_the_tour_can_be_left(visit):
    app = visit()
    for tab, preset in {preset.settings.tab: preset for preset in presets()}.items():
        app.choose("Preset", preset.title)
        wait_for_lesson(app, preset)
        expect(app.page.get_by_role("tab", selected=True)).to_have_text(TAB_NAMES[tab])
    app.press("Tour")
    wait_for_lesson(app, tour()[0])
    app.press("Leave the tour")
    expect(app.page.get_by_text("Tour, 1")).to_have_count(0)


def test_the_inside_tab_follows_x(visit):
    app = visit("tab=inside&L=3")
    app.type("x, as a share", "1/2")
    dual = gabor.compact_dual(WINDOW, gabor.Lattice(PAPER["alpha"], 1), 3)
    rows = np.array(gabor.section_indices(dual, Fraction(1, 3))[0])
    app.eventually(lambda: assert_allclose(app.data("row.row")["x"], (1 + 2 * rows) / 3))
    assert_allclose(app.data("row.row")["y"], dual((1 + 2 * rows) / 3), atol=1e-12)


def test_divergence_is_drawn(visit):
    app = visit("tab=iterations&source=gaussian")
    app.type("Steps", "100")
    app.type("At step", "100")
    app.sees("it has overflowed")
    janssen, vector = (app.data(f"errors.schulz-{form}")["y"] for form in ("janssen", "vector"))
    assert_allclose(janssen[21:41] / janssen[20:40], 2, rtol=0.05)
    assert np.isfinite(janssen).all()
    assert vector[5:].max() < 1e-13


def test_a_dot_is_picked_and_the_slider_ends_on_all_atoms(visit):
    app = visit("tab=atoms&alpha=1&beta=1/2")
    app.sees("The largest 12 of")
    app.page.mouse.click(*app.pixel("dots", 3.1, 2.45))
    app.sees("Time 3, frequency 2.5")
    for key in ("ArrowRight", "ArrowDown", "ArrowDown"):
        app.page.keyboard.press(key)
    app.sees("Time 4, frequency 1.5")
    # A slider keeps the arrow keys while it has the focus, and gives them up to a click.
    app.slider("atoms").press("ArrowRight")
    app.sees("The largest 13 of")
    app.sees("Time 4, frequency 1.5")
    app.page.mouse.click(*app.pixel("dots", 0, 0))
    app.sees("Time 0, frequency 0:")
    for key in ("ArrowLeft", "ArrowUp"):
        app.page.keyboard.press(key)
    app.sees("Time 0, frequency 0.5")
    app.slider("atoms").press("End")
    app.eventually(lambda: assert_allclose(app.data("missing.missing")["y"], 0, atol=1e-13))
    app.choose("Rebuild with", "g itself")
    app.sees("it is no dual")

    app.open_tab("Why")
    app.sees("g is no dual, at any scale")
    assert np.ptp(app.data("partition.window")["y"]) > 0.05
    app.choose("Rebuild with", "γ°")
    app.sees("The sum is flat at 1")
    assert_allclose(app.data("partition.canonical")["y"], 1)
    assert len(app.data("biorthogonal.canonical")["x"]) == 1
