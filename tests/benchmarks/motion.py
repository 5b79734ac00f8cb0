"""The lesson file of the tour, and Play: alone, and in a class of thirty."""

import asyncio
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from explorer.state.lessons import tour
from tests.benchmarks.client import Client
from tests.benchmarks.page import HAS_DATA, SETTLED, STOPWATCH
from tests.benchmarks.table import Row, amount
from tests.harness import FROM_CHECKOUT, App, Server, launch

#: The step of the tour whose slider is timed, and a source that each of its values changes.
STEP, SOURCE = 3, "decay.current"
PRESSES, VISITORS = 15, 30
# Stamps the press of Play, and the painting of each new picture.
PAINTS = """name => {
    window.paints = []
    addEventListener("click", () => { window.pressed = performance.now() }, true)
    const source = Bokeh.documents[0].get_model_by_name(name)
    let painted = source.data
    const figure = Bokeh.documents[0].get_model_by_name(name.split(".")[0])
    Bokeh.index.find_one(figure).repainted.connect(() => {
        if (painted !== (painted = source.data)) paints.push(performance.now())
    })
}"""


class Visitor(Client):
    def _index(self, value, pane):
        if isinstance(value, dict) and value.get("fixed", {}).get("class") == "player":
            self._inputs["player"] = pane, value["id"]
        super()._index(value, pane)

    async def play(self):
        """Press Play, and wait for the reel."""
        self.enter("player", {"type": "map", "entries": [["play", "first"]]})
        while '"reel"' not in json.dumps((await self._read())[0]):
            pass


def within(work, figure, limit, unit, beside=""):
    return Row(
        work, beside, amount(figure, unit), "", "", f"≤ {amount(limit, unit)}", figure <= limit
    )


def key_presses(browser, url):
    app = App(browser, url, (1280, 720))
    app.page.wait_for_function(HAS_DATA, arg=SOURCE)
    app.page.evaluate(STOPWATCH, SOURCE)
    app.slider("L").focus()
    times = []
    for _ in range(PRESSES):
        app.page.keyboard.press("ArrowRight")
        app.page.wait_for_function(SETTLED, polling=100)
        times.append(app.page.evaluate("stamps.paint - stamps.key") / 1000)
    app.context.close()
    return statistics.median(times)


def played(browser, url, source, slider=""):
    """The seconds to the first picture, and the pictures a second after it."""
    app = App(browser, url, (1280, 720))
    app.page.wait_for_function(HAS_DATA, arg=source)
    if slider:
        app.slider(slider).press("ArrowLeft")
    app.page.wait_for_timeout(1500)
    app.page.evaluate(PAINTS, source)
    app.page.locator(".player button").click()
    app.page.wait_for_selector(".player[data-state='playing']")
    app.page.wait_for_selector(".player:not([data-state])")
    pressed, paints = app.page.evaluate("[pressed, paints]")
    app.context.close()
    # The last painting may be the server's, after the run.
    return (paints[0] - pressed) / 1000, 1000 * (len(paints) - 2) / (paints[-2] - paints[0])


async def classroom(url):
    """Each has a window of their own. One more visitor moves a slider meanwhile."""
    links = (f"{url}?weights=-1,1,1/3,{0.2 + place / 1000:g}" for place in range(VISITORS + 1))
    mover, *visitors = [await Visitor().open(link, SOURCE) for link in links]
    await asyncio.sleep(1)

    async def move(L):
        start = time.perf_counter()
        mover.enter("L", str(L))
        await mover.receive(SOURCE)
        return time.perf_counter() - start

    async def press(visitor):
        start = time.perf_counter()
        await visitor.play()
        return time.perf_counter() - start

    alone = [await move(L) for L in range(21, 31)]
    runs, among = asyncio.gather(*map(press, visitors)), []
    while not runs.done():
        among.append(await move(len(among) % 20))
        await asyncio.sleep(0.2)
    for client in (mover, *visitors):
        client.close()
    return statistics.median(alone), np.percentile(among, 95), max(runs.result())


def run():
    step = next(step for step in tour() if step.id == STEP)
    with tempfile.TemporaryDirectory() as folder, Server() as server:
        path, start = Path(folder, "tour.html"), time.perf_counter()
        subprocess.run([*FROM_CHECKOUT[:3], "--export", "lesson", "--output", path], check=True)
        yield within("writing the tour as a lesson file", time.perf_counter() - start, 60, "s")
        yield within("its size", path.stat().st_size, 8 * 10**6, "bytes")
        with sync_playwright() as driver:
            browser = launch(driver)
            in_file = key_presses(browser, f"{path.as_uri()}#{tour().index(step) + 1}")
            live = key_presses(browser, f"{server.url}?tour={STEP}&mode=present")
            yield Row.at_most("key press in the lesson file", "the live page", in_file, live, 0.5)
            for slider, source in (
                ("", SOURCE),
                ("alpha", "duals.compact"),
                ("weight 1", "window.g"),
            ):
                wait, _ = played(browser, server.url, source, slider)
                yield within(f"Play along {slider or 'L'}, to its first picture", wait, 1, "s")
            longest = next(step for step in tour() if step.play and step.play.name == "x")
            _, rate = played(browser, f"{server.url}?tour={longest.id}&mode=present", "row.row")
            yield Row(
                "Play in a step of two plots", "", f"{rate:.1f}/s", "", "", "≥ 20/s", rate >= 20
            )
        alone, among, slowest = asyncio.run(classroom(server.url))
        figures = (
            amount(among, "s"),
            amount(alone, "s"),
            f"the last run starts after {slowest:.1f} s",
        )
        yield Row(
            f"a move while {VISITORS} press Play", "alone", *figures, "< 1 s", bool(among < 1)
        )
        assert server.failures() == [], server.log()
