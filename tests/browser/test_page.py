"""Help, looks, the keyboard, the browser's Back, and one plot alone."""

import io
import re
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect

from explorer.state.lessons import presets, tour
from explorer.state.resources import help_tables
from tests.browser.expected import shows
from tests.browser.geometry import measured, step_faults

PLOT = "Bokeh.documents[0].get_model_by_name('duals')"


def check_help_and_looks(app):
    app.sees("New here? Press Tour.")
    app.press("Help")
    formulas = app.page.locator(".formula mjx-container > svg")
    expect(formulas).to_have_count(len(help_tables()["formulas"]))
    expect(app.page.locator("[data-mjx-error]")).to_have_count(0)
    app.page.keyboard.press("Escape")

    app.press("Presentation")
    app.page.wait_for_function(f"{PLOT}.renderers.at(-1).glyph.line_width.value > 3")
    app.press("Toggle theme")
    app.page.wait_for_url("**theme=dark&mode=present")
    x, y = app.pixel("duals", -20, 3)
    spot = {"x": x, "y": y, "width": 9, "height": 9}

    def is_dark():
        assert (
            Image.open(io.BytesIO(app.page.screenshot(clip=spot))).convert("L").getextrema()[0] < 70
        )

    app.eventually(is_dark)


def check_the_keyboard(app):
    keyboard = app.page.keyboard

    def tab_to(target):
        for _ in range(80):
            keyboard.press("Tab")
            if target.evaluate("element => element.matches(':focus')"):
                return
        pytest.fail(f"{target} cannot be reached")

    tab_to(app.page.get_by_role("tab", name="Duals"))
    keyboard.press("ArrowRight")
    expect(app.page.get_by_role("tab").nth(1)).to_be_focused()
    tab_to(app.page.get_by_role("button", name="Share"))
    keyboard.press("Enter")
    keyboard.press("Tab")
    expect(app.page.get_by_role("button", name="Copy link")).to_be_focused()
    keyboard.press("Escape")
    tab_to(remove := app.page.get_by_role("button", name="Remove this weight").first)
    expect(remove).to_have_css("opacity", "1")
    tab_to(app.slider("L"))
    keyboard.press("Home")
    shows(app, L=0)
    for keys, L in (("Control+z", "20"), ("Control+Shift+Z", "0")):
        keyboard.press(keys)
        expect(app.field("L, dual")).to_have_value(L)

    app.field("α, time").press_sequentially("9")
    keyboard.press("Control+z")
    expect(app.field("α, time")).to_have_value("2/3")
    app.type("β, freq", "1/2")
    app.page.wait_for_url("**beta=1/2&L=0*")


def test_the_keyboard_help_and_looks(visit):
    app = visit()
    check_the_keyboard(app)
    app.press("Reset")
    check_help_and_looks(app)


def test_back_returns_to_the_last_step_tab_and_preset_and_a_changed_step_goes_quiet(visit):
    place, step = next((place, step) for place, step in enumerate(tour()) if step.id == 3)
    app = visit("tour=3")
    app.sees(step.title)
    assert step_faults(measured(app), step) == []
    app.slider("L").fill("7")
    app.page.wait_for_url("**L=7*")
    app.sees(step.title)
    app.press("All controls")
    app.type("β, freq", "1/2")
    app.sees("You have changed “β, freq. step”")
    expect(app.page.get_by_text(step.title)).to_have_count(0)
    app.press("Return to this step")
    app.sees(step.title)

    # With a slider in focus, the key must not move that too.
    app.slider("L").press("PageUp")
    app.sees(tour()[place - 1].title)
    app.press("Leave the tour")
    app.choose("Preset", presets()[0].title)
    app.open_tab("Iterations")
    app.page.wait_for_url("**tab=iterations*")

    app.page.go_back()
    app.sees("New here?")
    app.page.go_back()
    expect(app.field("L, dual")).to_have_value(str(tour()[place - 1].settings.L))
    app.page.go_back()
    app.sees(step.title)
    expect(app.field("L, dual")).to_have_value(str(step.settings.L))
    for _ in range(2):
        app.page.go_forward()
    app.sees("New here?")


def test_one_plot_is_shown_alone_saved_and_copied_as_a_step(visit):
    app = visit("L=5")
    app.context.grant_permissions(["clipboard-read", "clipboard-write"])
    everything = measured(app)["seen"]
    card = app.page.get_by_role("region", name="Window g")
    card.get_by_role("button", name="Save this plot").click()
    with app.page.expect_download() as download:
        card.get_by_role("button", name="PNG").click()
    assert download.value.suggested_filename == "gabor-window.png"
    width, height = Image.open(Path(download.value.path())).size
    assert width / height == pytest.approx(16 / 9, rel=0.01)

    card.get_by_role("button", name="Window g").click()
    app.page.wait_for_url("**focus=window*")
    alone = measured(app)
    assert alone["seen"]["plots"] == ["window"]
    assert alone["figures"][0]["right"] - alone["figures"][0]["left"] > 1000
    assert "weights" in alone["seen"]["controls"]
    assert {"L", "signal"} <= set(everything["controls"]) - set(alone["seen"]["controls"])

    app.press("Copy as a lesson step")
    app.sees("The step is on the clipboard")
    copied = app.page.evaluate("navigator.clipboard.readText()")
    assert re.match(r'\[\[step]]\n.*link = "v=1&[^"]*L=5[^"]*"\nplot = "window"', copied, re.S)
    app.page.keyboard.press("Escape")
    expect(app.page.locator(".card:visible")).to_have_count(len(everything["plots"]))
