"""The Tune tab and Improve for B/A on the default design, and a key with the strips on."""

import asyncio
import json
import os
import subprocess
import sys
import time

import numpy as np
from playwright.sync_api import sync_playwright

from tests.benchmarks.client import Client
from tests.benchmarks.page import key_press, timed_page
from tests.benchmarks.table import Row, amount
from tests.harness import ROOT, Server, launch

VISITORS = 30
_TIMING = """
import time
from explorer.results.duals.scene import compute as duals
from explorer.results.readouts import value_of
from explorer.results.redraw import Request
from explorer.results.sound.lab import SoundLab
from explorer.results.tune.choices import freed, tunable
from explorer.results.tune.report import improved
from explorer.results.tune.scene import compute
from explorer.state.settings import Settings

settings, lab = Settings(tab="tune"), SoundLab()
start = time.process_time()
list(duals(settings))
times = [time.process_time() - start]
start = time.process_time()
pictures = [time.process_time() - start for _ in compute(Request(settings, lab, None))]
spans, start = tunable(settings, lab), time.process_time()
found = improved(settings, lab, {name: spans[name] for name in freed(settings, list(spans))})
times += [pictures[0], pictures[-1], time.process_time() - start]
print([*times, value_of("condition", found.settings, lab)])
"""


def timings():
    """In a new process, so that nothing is cached."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", _TIMING]
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))


async def classroom(url):
    """Visitors on Tune move at once, each to another design, and one more moves α on Duals."""
    mover = await Client().open(url, "duals.compact")
    visitors = [await Client().open(f"{url}?tab=tune", "along.designs") for _ in range(VISITORS)]
    await asyncio.gather(*(visitor.drain(1) for visitor in visitors))

    async def moved(client, slider, value, source):
        start = time.perf_counter()
        client.enter(slider, str(value))
        await client.receive(source)
        return time.perf_counter() - start

    firsts = asyncio.gather(
        *(
            moved(visitor, "weight 3", (40 + place) / 100, "along.designs")
            for place, visitor in enumerate(visitors)
        )
    )
    among = []
    while not firsts.done() or len(among) < 40:
        among.append(await moved(mover, "alpha", 0.3 + len(among) % 60 / 100, "duals.compact"))
        await asyncio.sleep(0.2)
    for client in (mover, *visitors):
        client.close()
    return np.percentile(among, 95), max(firsts.result())


def key_times(browser, slider):
    """Median seconds without strips and with them, in turns, since the machine's speed drifts."""
    # A server for each, since the one would find the other's results cached.
    with Server() as plain, Server() as aimed:
        urls = plain.url, f"{aimed.url}?aim=condition"
        apps, times = [timed_page(browser, url, "duals.compact", slider) for url in urls], ([], [])
        for _ in range(10):
            for app, own in zip(apps, times, strict=True):
                # The first press of a turn meets no strips that are being computed.
                own += [key_press(app) for _ in range(6)][1:]
            time.sleep(1.5)
        for app in apps:
            app.context.close()
    return np.median(times, axis=1).tolist()


def run():
    duals, *times, ratio = map(min, zip(*(timings() for _ in range(3)), strict=True))
    names = "Tune, coarse pictures", "Tune, sharp pictures", f"Improve, to B/A = {ratio:.2f}"
    for name, ours, limit in zip(names, times, (0.5, 5, 3), strict=True):
        figures = amount(ours, "s"), amount(duals, "s"), f"{ours / duals:.0f}×"
        yield Row(
            name, "a first Duals scene", *figures, f"≤ {limit} s", ours <= limit and ratio < 4.5
        )
    with Server() as server:
        among, slowest = asyncio.run(classroom(server.url))
        result = f"the last gets its coarse pictures after {slowest:.1f} s"
        yield Row(
            f"a move while {VISITORS} tune",
            "",
            amount(among, "s"),
            "",
            result,
            "< 1 s",
            bool(among < 1),
        )
    with sync_playwright() as driver:
        browser = launch(driver)
        for slider in ("alpha", "weight 1"):
            without, ours = key_times(browser, slider)
            yield Row.at_most(f"key press on {slider}, with strips", "without", ours, without, 1.1)
