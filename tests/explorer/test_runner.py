"""Jobs wait on events, so no test here depends on how fast anything runs."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from explorer.runtime import runner
from explorer.runtime.scheduler import checkpoint
from numerics import GaborError


class Page:
    def __init__(self):
        self.shown, self.refused, self.progress = [], [], []
        self.runner = runner.Runner(lambda function: function(), self.progress.append)

    def submit(self, work):
        self.runner.submit(work, self.shown.append, self.refused.append)

    async def until(self, condition):
        async with asyncio.timeout(30):
            while not condition():
                await asyncio.sleep(0.001)


def run(scenario):
    # On a thread of its own, since Playwright may hold this one's event loop.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, scenario(Page())).result()


def test_quick_work_finishes_and_only_the_newest_request_waits(monkeypatch):
    monkeypatch.setattr(runner, "PATIENCE", 60)
    go_on = threading.Event()

    async def scenario(page):
        page.submit(lambda: [go_on.wait() and "first"])
        for value in range(100):
            page.submit(lambda value=value: [value])
        go_on.set()
        await page.until(lambda: 99 in page.shown)
        assert (page.shown, page.progress) == (["first", 99], [])

    run(scenario)


def test_slow_work_shows_progress_and_stops_for_a_newer_request(monkeypatch):
    monkeypatch.setattr(runner, "PATIENCE", 0.01)
    stopped = threading.Event()

    def endless():
        try:
            while True:
                checkpoint("for ever")
        finally:
            stopped.set()

    async def scenario(page):
        page.submit(endless)
        await page.until(lambda: "Computing for ever…" in page.progress)
        page.submit(lambda: ["new"])
        await page.until(lambda: stopped.is_set() and page.progress[-1] == "")
        assert (page.shown, page.refused) == (["new"], [])

    run(scenario)


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (GaborError("Use 3."), "Use 3."),
        (ValueError("zero-size array"), "unforeseen"),
        (KeyError("x"), "unforeseen"),
    ],
)
def test_a_failure_becomes_a_message(error, message):
    def fail():
        raise error

    async def scenario(page):
        page.submit(fail)
        await page.until(lambda: page.refused)
        assert message in page.refused[0]

    run(scenario)


def test_errands_all_arrive_in_order_and_say_that_they_run(monkeypatch):
    monkeypatch.setattr(runner, "PATIENCE", 0.001)
    go_on = threading.Event()

    def slow():
        while not go_on.wait(0.001):
            checkpoint()
        yield "pdf"

    def fail():
        raise GaborError("No plot.")

    async def scenario(page):
        errands = runner.Errands(lambda function: function(), page.progress.append)
        for work, doing in ((slow, "Exporting"), (fail, ""), (lambda: ["npz"], "")):
            errands.submit(work, page.shown.append, page.refused.append, doing)
            await asyncio.sleep(0.01)
        assert page.progress[0] == "Exporting…"
        assert page.progress[-1] == "Exporting… 2 more waiting."
        go_on.set()
        await page.until(lambda: page.progress[-1] == "")
        assert (page.shown, page.refused) == (["pdf", "npz"], ["No plot."])

    run(scenario)


def test_an_errand_past_the_limit_is_refused_aloud():
    async def scenario(page):
        errands = runner.Errands(lambda function: function(), page.progress.append)
        for place in range(runner.MOST_ERRANDS + 2):
            errands.submit(lambda place=place: [place], page.shown.append, page.refused.append)
        await page.until(lambda: page.progress[-1] == "")
        assert page.shown == list(range(runner.MOST_ERRANDS + 1))
        assert len(page.refused) == 1
        assert "waiting already" in page.refused[0]

    run(scenario)


def test_an_addition_that_can_wait_is_dropped_at_once_but_not_its_results(monkeypatch):
    monkeypatch.setattr(runner, "PATIENCE", 60)

    def with_addition():
        yield "plots"
        while True:
            checkpoint(can_wait=True)

    async def scenario(page):
        page.submit(with_addition)
        page.submit(lambda: ["newer"])
        await page.until(lambda: "newer" in page.shown)
        assert (page.shown, page.progress) == (["plots", "newer"], [])

    run(scenario)
