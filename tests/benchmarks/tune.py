"""The Tune tab and Improve for B/A on the default design, and a key with the strips on."""

import json
import os
import subprocess
import sys

from playwright.sync_api import sync_playwright

from tests.benchmarks.page import key_presses
from tests.benchmarks.table import Row, amount
from tests.harness import ROOT, Server, launch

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


def run():
    duals, *times, ratio = map(min, zip(*(timings() for _ in range(3)), strict=True))
    names = "Tune, coarse pictures", "Tune, sharp pictures", f"Improve, to B/A = {ratio:.2f}"
    for name, ours, limit in zip(names, times, (0.5, 5, 3), strict=True):
        figures = amount(ours, "s"), amount(duals, "s"), f"{ours / duals:.0f}×"
        yield Row(
            name, "a first Duals scene", *figures, f"≤ {limit} s", ours <= limit and ratio < 4.5
        )
    with sync_playwright() as driver:
        browser = launch(driver)
        for slider in ("alpha", "weight 1"):
            rounds = {"": [], "aim=condition": []}
            # A server for each, since the one would find the other's results cached.
            for query in 2 * list(rounds):
                with Server() as server:
                    url = f"{server.url}?{query}"
                    rounds[query].append(key_presses(browser, url, "duals.compact", slider))
            without, ours = map(min, rounds.values())
            yield Row.at_most(f"key press on {slider}, with strips", "without", ours, without, 1.1)
