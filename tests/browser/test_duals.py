"""The controls, and the plots that follow them."""

from fractions import Fraction as F

import numpy as np
from playwright.sync_api import expect

from tests.browser.expected import shows


def test_the_papers_example_and_its_printed_figure(visit):
    app = visit()
    shows(app)
    assert app.readout("‖γL − γ°‖") == ["4.0e-9"]
    app.sees("Fitted rate ρ = 0.947")
    assert app.data("error.cut")["y"].max() > 1e4 * app.data("error.compact")["y"].max()
    last_plot = app.page.locator("section.card").last.bounding_box()
    assert last_plot["y"] + last_plot["height"] <= 900

    app.reach("switch", "LTFAT").check()
    shows(app, section="ltfat")
    assert app.readout("‖γL − γ°‖") == ["6.9e-8"]


def test_every_control_redraws_what_the_library_returns(visit):
    app, now = visit(), {}

    def then(**changes):
        now.update(changes)
        shows(app, **now)

    for name, changes in [
        ("L", {"L": 19}),
        ("K", {"K": 840}),
        ("beta", {"beta": F(99, 100)}),
        ("alpha", {"alpha": F(66, 100)}),
        ("weight 2", {"weights": (-1, F(99, 100), F(1, 3), F(1, 5))}),
    ]:
        app.slider(name).press("ArrowLeft")
        then(**changes)
    app.sees("β = 0.99 asked")
    for label, text, changes in [
        ("α, time", "1/2", {"alpha": F(1, 2)}),
        ("β, freq", "1,25", {"beta": F(5, 4)}),
        ("L, dual", "3", {"L": 3}),
        ("K, samples", "1200", {"K": 1200}),
        ("Weights", "[−1 1/2]", {"weights": (-1, F(1, 2))}),
    ]:
        app.type(label, text)
        then(**changes)
    app.press("Add a weight")
    then(weights=(-1, F(1, 2), F(1, 4)))
    app.press("Remove this weight")
    then(weights=(F(1, 2), F(1, 4)))
    app.choose("Test signal", "Plucked string")
    then(signal="string")
    app.reach("switch", "g beside the duals").check()
    then(show_g="yes")
    expect(app.page.get_by_role("switch", name="LTFAT")).to_be_visible()
    app.choose("Family", "Exponential B-spline")
    then(family="eb", weights=(-1, 0, 1))
    app.choose("Family", "Kaiser")
    app.type("Shape", "5")
    app.slider("length").press("ArrowLeft")
    then(family="kaiser", weights=(F(299, 100), 5))
    app.type("Length", "-1")
    app.sees("Use length = 0.01 or more")
    expect(app.page.get_by_role("switch", name="LTFAT")).to_be_hidden()
    app.choose("Family", "Totally positive")
    then(family="tp", weights=(F(1, 2), F(1, 4)))
    app.type("Weights", "0.01, -1")
    then(weights=(F(1, 100), -1))
    app.slider("weight 1").press("ArrowLeft")
    then(weights=(F(-1, 100), -1))
    app.choose("Preset", "The paper's example")
    shows(app)


def test_a_click_and_the_search_set_L(visit):
    app = visit()
    shows(app)
    app.page.mouse.click(*app.pixel("decay", 7, 1e-9))
    shows(app, L=7)
    app.press("Find the smallest L")
    shows(app, L=15)


def test_plots_follow_a_drag_keep_their_zoom_and_end_on_the_last_value(visit):
    app = visit()
    shows(app)
    app.zoom("duals", (-3, 3), (3, -2))
    zoomed = app.x_range("duals")
    np.testing.assert_allclose(zoomed, [-3, 3], atol=0.3)

    box = app.slider("L").bounding_box()
    left, right, y = box["x"], box["x"] + box["width"], box["y"] + box["height"] / 2
    app.page.mouse.move((left + right) / 2, y)
    app.page.mouse.down()
    app.page.mouse.move(right, y, steps=30)
    shows(app, L=40)  # The button is still down.
    app.page.mouse.move(left, y, steps=60)
    app.page.mouse.up()
    shows(app, L=0)
    expect(app.slider("L")).to_have_value("0")
    assert app.x_range("duals") == zoomed
    app.page.mouse.move(*app.pixel("duals", 0, 0))
    app.page.locator("section.card").nth(1).locator(".bk-tool-icon-reset").click()
    app.eventually(lambda: np.testing.assert_array_less(6, app.x_range("duals")[1]))


def test_bad_values_say_why_and_the_next_good_one_recovers(visit):
    app = visit()
    plots = app.page.locator(".cards")
    for label, text, reason, good in [
        ("Weights", "0,5 1,5", "decimal mark or a separator", "-1, 1, 1/3, 1/5"),
        ("Weights", "-1, 0", "δ = 0", "-1, 1, 1/3, 1/5"),
        ("L, dual", "1e9", "Use L = 500 or less", "20"),
    ]:
        app.type(label, text)
        app.sees(reason)
        expect(plots).to_have_attribute("data-stale", "true")
        expect(app.field(label)).to_have_value(text)
        shows(app)
        app.type(label, good)
        expect(plots).to_have_attribute("data-stale", "false")

    app.type("β, freq", "2")
    app.sees("There is no dual here")
    assert len(app.data("window.g")["y"]) > 0
    assert len(app.data("duals.compact")["y"]) == 0
    app.type("β, freq", "3/2")
    app.sees("Critical density")
    app.type("β, freq", "1")
    shows(app)


def test_slow_work_shows_progress_and_gives_way(visit):
    app = visit()
    app.type("K, samples", "2000000")
    app.sees("Computing")
    app.type("K, samples", "600")
    shows(app, K=600)
    expect(app.page.get_by_text("Computing")).to_have_count(0)
