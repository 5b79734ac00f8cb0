"""The ways to start the app, and what must arrive whatever else is going on."""

import sys
import urllib.request

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

import explorer
from tests.browser.expected import shows
from tests.harness import PAINTED, PATIENCE, App, Server

LESSON = """[[step]]
title = "Our own step."
text = "Look at the short dual."
link = "L=2"
"""


def test_panel_serve_works_with_threads_and_the_page_comes_back_after_a_restart(browser):
    command = [sys.executable, "-m", "panel", "serve", "explorer", "--num-threads", 2]
    with Server(command, path="/explorer") as server:
        app = App(browser, f"{server.url}?L=4")
        shows(app, L=4)
        for L in range(5, 10):
            app.slider("L").fill(str(L))
        shows(app, L=9)
        loaded = app.page.evaluate("performance.getEntriesByType('resource').map(r => r.toJSON())")
        sent, used = (
            sum(file[f"{size}BodySize"] for file in loaded) for size in ("encoded", "decoded")
        )
        assert sent < 1.2e6 < used
        assert (app.faults, server.failures()) == ([], [])
        app.page.wait_for_url("**L=9**")
    app.sees("The server is not answering")
    with server:
        expect(app.page.locator("#connection")).to_be_hidden()
        app.page.wait_for_function(PAINTED)
        shows(app, L=9)
        app.slider("L").fill("3")
        shows(app, L=3)
        assert server.failures() == []
    app.context.close()


@pytest.mark.skipif(sys.platform == "win32", reason="several processes need fork")
def test_several_processes_serve_a_lesson_and_an_input(browser, installed, tmp_path):
    lesson, sound = tmp_path / "lesson.toml", tmp_path / "talk.wav"
    lesson.write_text(LESSON)
    soundfile.write(sound, np.sin(np.arange(4000) / 5) / 2, 8000)
    with installed("--processes", 2, "--lesson", lesson, "--input", sound) as server:
        for query, text in (("tour=1", "Our own step."), ("tab=sound&upload=yes", "talk.wav")):
            app = App(browser, f"{server.url}?{query}")
            app.sees(text)
            expect(app.page.get_by_text("is gone").locator("visible=true")).to_have_count(0)
            app.context.close()
            assert app.faults == []
        assert server.failures() == []
        assert "tour=1" in server.log()


def test_the_notebook_call_gives_a_frame_with_the_running_app(browser):
    shown = explorer.show("http://elsewhere/?v=1&L=10")
    # It must answer while the caller is blocked, as a kernel is during a cell.
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert direct.open(shown.url, timeout=PATIENCE).status == 200
    page = browser.new_page()
    page.set_content(shown._repr_html_())
    expect(page.frame_locator("iframe").get_by_text("5.1e-5").first).to_be_visible()
    page.close()


def test_two_exports_at_once_both_arrive(visit):
    app, downloads = visit("L=3"), []
    app.page.on("download", lambda download: downloads.append(download))
    # In one go, so that the second is asked for before the first can end.
    app.press("Share")
    pdf, npz = (
        app.page.get_by_role("button", name=name).element_handle()
        for name in ("Figures (.pdf)", "Arrays, NumPy")
    )
    app.page.evaluate("buttons => buttons.forEach(button => button.click())", [pdf, npz])
    app.sees("Preparing gabor-duals.pdf… 1 more waiting.")

    def arrived():
        assert [file.suggested_filename for file in downloads] == [
            "gabor-duals.pdf",
            "gabor-duals.npz",
        ]

    app.eventually(arrived)
    assert downloads[0].path().read_bytes().startswith(b"%PDF")
    assert np.load(downloads[1].path())["L"] == 3
    expect(app.page.get_by_text("Preparing")).to_have_count(0)
