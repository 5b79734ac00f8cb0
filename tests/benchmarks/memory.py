"""The memory that closed tabs leave behind."""

import asyncio

import psutil

from explorer.state.settings import labels
from tests.benchmarks.client import Client
from tests.benchmarks.table import Row
from tests.harness import Server

TABS, WARM_UP = 200, 50
# Bokeh frees a session at most this many seconds after its tab has closed.
CLEAN_UP = 30


async def memory_after(server, count):
    tabs = list(labels("tab"))
    for place in range(count):
        (await Client().open(f"{server.url}?tab={tabs[place % len(tabs)]}")).close()
    await asyncio.sleep(CLEAN_UP)
    return psutil.Process(server.process.pid).memory_info().rss


def run():
    with Server() as server:
        # The first tabs load and compute what all later ones share.
        before, after = (asyncio.run(memory_after(server, count)) for count in (WARM_UP, TABS))
        work, beside = f"memory after {TABS} more closed tabs", f"after the first {WARM_UP}"
        yield Row.at_most(work, beside, after, before, 1.1, "bytes")
        assert server.failures() == [], server.log()
