"""The processor time of the Frame set map's first picture, and of its sharpest."""

import json
import os
import subprocess
import sys

from tests.benchmarks.table import Row, amount
from tests.harness import ROOT

WINDOWS = {"paper's window": "", "hat": "family=eb&weights=0,0", "box": "family=eb&weights=0"}
_TIMING = """
import sys, time
from explorer.results.frameset.scene import compute
from explorer.state.link import from_link
settings, start = from_link(sys.argv[1])[0], time.process_time()
print([time.process_time() - start for scene in compute(settings, None)])
"""


def picture_times(link):
    """In a new process, so that nothing is cached."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", _TIMING, link]
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))


def run():
    for name, link in WINDOWS.items():
        rounds = [picture_times(link) for _ in range(3)]
        first, sharpest = (min(times[place] for times in rounds) for place in (0, -1))
        figures = amount(first, "s"), amount(sharpest, "s"), f"{first / sharpest:.2f}×"
        yield Row(f"First map, {name}", "its sharpest", *figures, "≤ 1 s", first <= 1)
