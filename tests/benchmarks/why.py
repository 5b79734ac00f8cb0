"""The server's processor time for one move of a slider on the Why tab, beside the Duals tab.

A move is computed from an empty cache, written to the plots' sources, and serialised.
"""

import statistics
import time
from dataclasses import replace
from fractions import Fraction

from bokeh.core.serialization import Serializer
from bokeh.models import ColumnDataSource
from threadpoolctl import threadpool_limits

from explorer.results.cache import cache
from explorer.results.readouts import readouts_for
from explorer.session import Session
from explorer.state.link import Loaded
from explorer.state.settings import Settings
from explorer.tabs import TABS
from tests.benchmarks.table import Row
from tests.explorer.scenes import settings_of, snapshot

DESIGNS = {
    "paper's window": "",
    "Gaussian": "family=gaussian",
    "Hann": "family=hann",
    "K = 65536": "K=65536",
}
ALPHAS = [Fraction(hundredths, 100) for hundredths in range(40, 80, 2)]


def move_time(settings):
    tab = TABS[settings.tab](Session(Loaded(Settings(), ()), errands=None))
    sources = [s for plot in tab.live.values() for s in plot.figure.select(ColumnDataSource)]
    times = []
    for moved in (replace(settings, alpha=alpha) for alpha in ALPHAS):
        cache.clear()
        before, start = [source.data for source in sources], time.process_time()
        scene = snapshot(moved).final_scene()
        readouts_for(moved.design, scene)
        tab.draw(scene, None)
        changed = (s.data for s, data in zip(sources, before, strict=True) if s.data is not data)
        Serializer().serialize([dict(data) for data in changed])
        times.append(time.process_time() - start)
    return statistics.median(times)


def run():
    with threadpool_limits(1):
        for name, link in DESIGNS.items():
            why, duals = (move_time(settings_of(f"tab={tab}&{link}")) for tab in ("why", "duals"))
            yield Row.at_most(f"A move of α on Why, {name}", "on Duals", why, duals, 1.2)
