"""The bytes that the server sends for a first load, and for a move."""

from playwright.sync_api import sync_playwright

from tests.benchmarks.table import Row
from tests.harness import App, Server, launch
from tests.relay import Relay

MOST_BYTES = {"first load": 1_600_000, "a move of α, the largest": 80_000}
MARKER = "decay.current"


def traffic(browser, relay):
    """The bytes of a first load, and of the largest of several moves of α."""
    app, drawn = App(browser, relay.url), [[]]

    def is_redrawn():
        now = app.data(MARKER)["y"].tolist()
        assert now not in ([], drawn[-1])
        drawn.append(now)

    def count():
        """The bytes since the last count, once the plots are new and no more come."""
        app.eventually(is_redrawn)
        seen = None
        while seen != (seen := len(relay.sizes)):
            app.page.wait_for_timeout(700)
        total = sum(relay.sizes)
        relay.sizes.clear()
        return total

    load, moves = count(), []
    for alpha in ("0.65", "0.5", "0.31", "0.73", "0.8", "0.91"):
        app.slider("alpha").fill(alpha)
        moves.append(count())
    app.context.close()
    return load, max(moves)


def run():
    with Server() as server, Relay(server) as relay, sync_playwright() as driver:
        counts = traffic(launch(driver), relay)
        assert server.failures() == [], server.log()
    for (work, most), count in zip(MOST_BYTES.items(), counts, strict=True):
        size, target = f"{count / 1000:,.0f} kB", f"≤ {most // 1000:,} kB"
        yield Row(work, "", size, "", "", target, count <= most)
