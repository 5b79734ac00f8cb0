"""How soon the page names a failing network, and how soon it is back with its upload."""

import io
import time

import numpy as np
import soundfile
from playwright.sync_api import sync_playwright

from tests.benchmarks.table import Row, amount
from tests.harness import App, Server, launch
from tests.relay import Relay

SILENT, SOUND = "The server is not answering", "“talk.wav”: 441000 samples"
SLOW_BYTES_PER_SECOND = 100_000


def within(work, limit, start, reloads=()):
    seconds = time.perf_counter() - start
    detail = "".join(f"reloaded after {at - start:.1f} s" for at in reloads if at > start)
    return Row(work, "", amount(seconds, "s"), "", detail, f"≤ {limit} s", seconds <= limit)


def is_back(app, start):
    app.sees(f"“talk.wav”: {441_000 - 44100 * start} samples")


def mishaps(app, relay, server):
    loads, wav = [], io.BytesIO()
    app.page.on(
        "request", lambda r: r.is_navigation_request() and loads.append(time.perf_counter())
    )
    soundfile.write(wav, np.random.default_rng(0).uniform(-1, 1, 441_000), 44100, format="WAV")

    relay.bytes_per_second = SLOW_BYTES_PER_SECOND
    app.upload("Upload a signal", "talk.wav", wav.getvalue())
    app.sees(SOUND)
    app.export("Reconstructed sound")
    relay.bytes_per_second = None
    work = "reloads during an upload and a download of 0.9 MB at 100 kB/s"
    yield Row(work, "", str(len(loads)), "", "", "0", not loads)

    relay.flowing.clear()
    start = time.perf_counter()
    app.type("Start", "1")
    app.sees(SILENT)
    yield within("a stall is named", 5, start)

    app.page.wait_for_timeout(6000)
    relay.abandon()
    relay.flowing.set()
    start = time.perf_counter()
    is_back(app, 1)
    yield within("back after a stall that its connection did not survive", 10, start, loads)

    server.__exit__()
    app.type("Start", "2")
    app.sees(SILENT)
    server.__enter__()
    start = time.perf_counter()
    is_back(app, 2)
    yield within("back after a restart", 10, start, loads)


def run():
    with Server() as server, Relay(server) as relay, sync_playwright() as driver:
        yield from mishaps(App(launch(driver), f"{relay.url}?tab=sound"), relay, server)
