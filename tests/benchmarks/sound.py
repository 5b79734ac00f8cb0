"""From choosing a ten-second recording to its spectrogram, in the browser."""

import io
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import soundfile
from playwright.sync_api import sync_playwright

from tests.benchmarks.table import Row, amount
from tests.harness import App, Server, launch

RATE = 44100
DRAWN = """seconds => {
    const {dw} = Bokeh.documents[0].get_model_by_name("sonogram.image").data
    return Math.abs(dw[0] - seconds) < 0.1
}"""


def upload(app, seconds):
    file = io.BytesIO()
    noise = np.random.default_rng(0).uniform(-1, 1, (round(seconds * RATE), 2))
    soundfile.write(file, noise, RATE, "PCM_16", format="WAV")
    start = time.perf_counter()
    app.upload("Upload a signal", "noise.wav", file.getvalue())
    app.page.wait_for_function(DRAWN, arg=seconds, polling="raf")
    return time.perf_counter() - start


def measure(browser, seconds):
    """The wait and the server's peak memory, on a new server, so that nothing is cached."""
    with Server() as server, ThreadPoolExecutor(1) as pool:
        app = App(browser, f"{server.url}?tab=sound")
        app.page.wait_for_function(DRAWN, arg=3)
        process, waits = psutil.Process(server.process.pid), []

        def watch():
            peak = 0
            while not waits:
                peak = max(peak, process.memory_info().rss)
                time.sleep(0.01)
            return peak

        peak = pool.submit(watch)
        try:
            waits.append(upload(app, seconds))
        finally:
            waits.append(None)
        app.context.close()
        return waits[0], peak.result()


def run():
    with sync_playwright() as driver:
        browser = launch(driver)
        runs = [(*measure(browser, 10), *measure(browser, 1)) for _ in range(3)]
    wait, peak, short_wait, short_peak = map(statistics.median, zip(*runs, strict=True))
    for work, ours, theirs, unit, limit in (
        ("upload to picture", wait, short_wait, "s", 2),
        ("server's peak memory", peak, short_peak, "bytes", 500 * 2**20),
    ):
        figures = amount(ours, unit), amount(theirs, unit), f"{ours / theirs:.2f}×"
        target = f"< {amount(limit, unit)}"
        yield Row(f"{work}, 10 s of stereo", "1 s of it", *figures, target, ours < limit)
