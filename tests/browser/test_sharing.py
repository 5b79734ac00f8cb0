"""Pins, history, links, settings files and downloads."""

import io
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from explorer.export import EXPORTS
from explorer.state.settings import Settings
from tests.browser.expected import shows
from tests.harness import App

PINNED = Settings().design


def test_a_pin_stays_behind_the_live_design_and_history_walks_back(visit):
    app = visit()
    shows(app)
    pinned = app.data("decay.periodic")["y"]
    app.press("Pin")
    app.type("Weights", "-1, 1")
    shows(app, weights=(-1, 1), pin=PINNED)
    np.testing.assert_array_equal(app.data("decay.periodic.pin")["y"], pinned)
    for name in ("window.g", "duals.compact", "difference.difference", "error.cut"):
        assert len(app.data(f"{name}.pin")["y"]) > 0
    live, beside = app.readout("Lower bound A")
    assert live != beside == "0.00862"

    app.press("Undo")
    shows(app, pin=PINNED)
    app.press("Redo")
    shows(app, weights=(-1, 1), pin=PINNED)
    app.press("Reset")
    shows(app)
    assert len(app.data("window.g.pin")["y"]) == 0


def test_the_copied_link_and_a_reload_restore_the_page(visit):
    app = visit()
    app.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.press("Pin")
    app.type("Weights", "-2, 1/2")
    app.choose("Test signal", "Noise")
    shows(app, weights=(-2, 0.5), signal="noise", pin=PINNED)
    app.press("Copy link")
    app.sees("The link is on the clipboard")
    link = app.page.evaluate("navigator.clipboard.readText()")
    assert link == app.page.url
    assert "weights=-2,1/2" in link
    app.page.reload()
    app.sees("Pinned, drawn faint")
    shows(app, weights=(-2, 0.5), signal="noise", pin=PINNED)


def test_a_damaged_link_keeps_its_good_values_and_shows_markup_as_text(visit):
    app = visit(urlencode({"v": 1, "alpha": "<img src=x onerror=f()>", "L": 5, "<b>": 1}))
    shows(app, L=5)
    app.sees("alpha keeps its default: “<img src=x onerror=f()>” is not a number")
    app.sees("“<b>” is not a setting")
    expect(app.page.locator(".banner img, .banner b")).to_have_count(0)


@pytest.fixture
def with_two_steps(browser, installed, tmp_path):
    """A page whose lesson is short, since the whole tour takes half a minute to record."""
    step = '[[step]]\ntitle = "L = {0}"\ntext = "Look."\nlink = "L={0}"\nplot = "duals"\n'
    (lesson := tmp_path / "lesson.toml").write_text(step.format(1) + step.format(2))
    with installed("--lesson", lesson) as server:
        app = App(browser, f"{server.url}?L=5")
        yield app
        app.context.close()
        assert app.faults == server.failures() == []


def test_every_export_downloads_and_saved_settings_load(with_two_steps, browser, tmp_path):
    app = with_two_steps
    shows(app, L=5)
    files = dict(map(app.export, EXPORTS))
    assert len(files) == len(EXPORTS)
    # One reel lists the steps, and each step has its own.
    assert files["gabor-lesson.html"].count(b"class='reel'") == 1 + 2
    errors = np.load(io.BytesIO(files["gabor-duals.npz"]))["error_by_L"]
    np.testing.assert_allclose(errors, app.data("decay.periodic")["y"])

    app.press("Reset")
    shows(app)
    app.upload("Load", "settings.json", files["gabor-settings.json"])
    shows(app, L=5)
    app.upload("Load", "settings.json", b"{")
    app.sees("The file is not JSON")

    (tmp_path / "tab.html").write_bytes(files["gabor-duals.html"])
    offline = App(browser, (tmp_path / "tab.html").as_uri())
    expect(offline.page.locator(".bk-Figure")).to_have_count(7)
    offline.context.close()
    assert offline.faults == []
