"""First load, and key press to last redrawn plot, beside a bare page in the same browser."""

import statistics
import sys
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.benchmarks.table import Row, amount
from tests.harness import PAINTED, App, Server, launch

LOADS, PRESSES = 7, 15
HAS_DATA = "name => window.Bokeh?.documents[0]?.get_model_by_name(name)?.data.y.length > 0"
# Stamps the key press, the arrival of new data, and the end of every plot's painting.
STOPWATCH = """name => {
    window.stamps = {}
    document.addEventListener("keydown", () => { stamps = {key: performance.now()} }, true)
    const source = Bokeh.documents[0].get_model_by_name(name)
    source.properties.data.change.connect(() => { stamps.data = performance.now() })
    for (const view of Bokeh.index.all_views())
        if (view.model.type == "Figure")
            view.repainted.connect(() => { stamps.paint = performance.now() })
}"""
HAS_CELLS = "least => Bokeh.documents[0].get_model_by_name('map.cells')?.data.x0.length >= least"
SETTLED = "() => stamps.paint > stamps.data && performance.now() - stamps.paint > 400"


def first_load(browser, url, source):
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    page = context.new_page()
    start = time.perf_counter()
    page.goto(url)
    page.wait_for_function(HAS_DATA, arg=source, polling=20)
    page.wait_for_function(PAINTED, polling=20)
    elapsed = time.perf_counter() - start
    context.close()
    return elapsed


def timed_page(browser, url, source, slider=""):
    """The page with its stopwatch set, and with the focus on this slider."""
    app = App(browser, url)
    app.page.wait_for_function(HAS_DATA, arg=source)
    app.page.evaluate(STOPWATCH, source)
    (app.slider(slider) if slider else app.page.get_by_role("slider")).focus()
    return app


def key_press(app):
    """Every press goes to a value that the server has not seen, so no result is cached."""
    app.page.keyboard.press("ArrowLeft")
    app.page.wait_for_function(SETTLED, polling=100)
    return app.page.evaluate("stamps.paint - stamps.key") / 1000


def key_presses(browser, url, source, slider=""):
    app = timed_page(browser, url, source, slider)
    times = [key_press(app) for _ in range(PRESSES)]
    app.context.close()
    return statistics.median(times)


def first_map(browser, url):
    """From a click on the tab to the map's first picture, and to its sharpest."""
    app = App(browser, url)
    start = time.perf_counter()
    app.open_tab("Frame set")
    times = []
    for cells in (1, 2000):
        app.page.wait_for_function(HAS_CELLS, arg=cells, polling=20)
        times.append(time.perf_counter() - start)
    app.context.close()
    return times


def run():
    command = [sys.executable, "-m", "panel", "serve", Path(__file__).with_name("bare_page.py")]
    with Server() as ours, Server(command, path="/bare_page") as bare, sync_playwright() as driver:
        browser = launch(driver)
        pages = ((ours.url, "duals.compact"), (bare.url, "bare.5"))
        loads = [[first_load(browser, *page) for page in pages] for _ in range(LOADS + 1)][1:]
        yield Row.at_most(
            "first load", "bare page", *map(statistics.median, zip(*loads, strict=True)), 1.5
        )
        baseline = key_presses(browser, *pages[1])
        for slider in ("L", "alpha", "weight 1"):
            ours_time = key_presses(browser, *pages[0], slider)
            yield Row.at_most(f"key press on {slider}", "bare page", ours_time, baseline, 1.5)
        coarse, sharp = first_map(browser, ours.url)
        figures = amount(coarse, "s"), amount(sharp, "s"), f"{coarse / sharp:.2f}×"
        yield Row("first picture of the map", "its sharpest", *figures, "< 1 s", coarse < 1)
