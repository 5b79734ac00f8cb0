"""The page over a network that fails. tests/benchmarks/connection.py has the times."""

import io
import json

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from tests.harness import PAINTED, App
from tests.relay import Relay

SILENT = "The server is not answering"


@pytest.fixture
def through_relay(browser, server):
    apps, logged = [], len(server.log())
    with Relay(server) as relay:

        def open_page(query):
            apps.append(App(browser, f"{relay.url}?{query}"))
            return apps[-1], relay

        yield open_page
        for app in apps:
            app.context.close()
    assert server.failures(logged) == []


def shows(app, L):
    app.eventually(lambda: np.testing.assert_equal(app.data("decay.current")["x"], [L]))


def after(app, mishap):
    """Wait for the page that follows the mishap."""
    with app.page.expect_event("load"):
        mishap()
    app.page.wait_for_function(PAINTED)


def test_a_stall_is_named_and_passes_without_a_reload_and_reloads_do_not_loop(through_relay):
    app, relay = through_relay("L=4")
    loads, cards = [], app.page.locator(".cards")
    app.page.on("load", loads.append)
    shows(app, L=4)
    relay.flowing.clear()
    app.slider("L").fill("7")
    app.sees(SILENT)
    expect(cards).to_have_css("filter", "grayscale(1)")
    relay.flowing.set()
    shows(app, L=7)
    expect(app.page.get_by_text(SILENT)).to_be_hidden()
    expect(cards).to_have_css("filter", "none")
    assert loads == []

    for _ in range(3):
        after(app, relay.drop)
    relay.drop()
    app.sees("keeps failing")
    assert len(loads) == 3
    after(app, lambda: app.press("Reload"))
    shows(app, L=7)


def test_a_dropped_page_comes_back_with_its_settings_files_and_last_entry(through_relay):
    def saved():
        return json.loads(app.export("Settings")[1])

    # Long enough for several chunks.
    sound, windows = io.BytesIO(), np.hanning(35)[1:-1] ** np.array([[1], [2]])
    soundfile.write(sound, np.sin(np.arange(60_000) / 5) / 2, 8000, format="WAV")
    app, relay = through_relay("tab=sound&family=file&weights=2&alpha=1/2&beta=1/2")
    for name, window in zip(("pinned.txt", "live.txt"), windows, strict=True):
        app.upload("Window file", name, "\n".join(map(str, window)).encode())
        app.sees(f"“{name}”")
        if name == "pinned.txt":
            app.press("Pin")
    app.upload("Upload a signal", "talk.wav", sound.getvalue())
    app.sees("“talk.wav”: 60000 samples")
    app.upload("Upload a signal", "talk.wav", b"")
    app.sees("was not loaded")
    app.type("Start", "5")
    app.sees("“talk.wav”: 20000 samples")
    # The file that comes back is the one in use, and not the last of its name.
    for count in (3, 4):
        app.upload("Upload a signal", "talk.wav", b"v\n" + b"0.5\n" * count)
        app.sees(f"“talk.wav”: {count} samples")
    for _ in range(2):
        app.page.keyboard.press("Control+z")
    app.sees("“talk.wav”: 20000 samples")
    app.open_tab("Duals")
    app.page.wait_for_url(lambda url: "tab=sound" not in url)
    expected = saved()
    expected["settings"]["L"] = "3"
    assert expected["pinned_window"]["samples"] == windows[0].tolist()

    def drop_with_an_entry_under_way():
        relay.abandon()
        app.slider("L").fill("3")
        relay.drop()

    after(app, drop_with_an_entry_under_way)
    app.page.wait_for_url("**L=3**")
    assert saved() == expected
    app.open_tab("Sound")
    app.sees("“talk.wav”: 20000 samples")

    app.press("Built-in sound")
    app.page.wait_for_url(lambda url: "upload=yes" not in url)
    after(app, relay.drop)
    app.sees("“live.txt”")
    app.sees("Built-in sound: ")
    expect(app.page.get_by_text("talk.wav")).to_have_count(0)
    assert saved()["window"] == expected["window"]
