"""`enclose_bounds` on random lattices that no theorem decides, beside the search of release 0.3."""

import json
import os
import subprocess
import sys
import tempfile
import time
from fractions import Fraction

import numpy as np

from numerics import Lattice, enclose_bounds
from tests.benchmarks.table import Row
from tests.harness import ROOT
from tests.numerics.cases import random_window

RELEASE = "0e14e2d"
COUNT = int(os.environ.get("ENCLOSURE_LATTICES", 200))
_SEARCH = """
import json, sys, time
from fractions import Fraction
from numerics import *
times = []
for window, alpha, beta in json.load(sys.stdin):
    window, start = globals()[window[0]](**window[1]), time.process_time()
    lattice_bounds(window, Lattice(Fraction(alpha), Fraction(beta)))
    times.append(time.process_time() - start)
print(times)
"""


def short_fraction(rng):
    q = int(rng.integers(2, 51))
    density, beta = Fraction(int(rng.integers(1, q)), q), Fraction(int(rng.integers(4, 91)), 20)
    return Lattice(density / beta, beta)


def two_decimals(rng):
    return Lattice(*(Fraction(int(rng.integers(10, top)), 100) for top in (300, 450)))


def timed_cases(draw):
    """Cases that may have B/A ≤ 1e8, so a case that stays open counts unless it is shown worse."""
    rng, cases = np.random.default_rng(0), []
    while len(cases) < COUNT:
        window, lattice = random_window(rng), draw(rng)
        if window.verdict(lattice).is_frame is None:
            fields = {name: getattr(window, name) for name in window.__dataclass_fields__}
            start = time.process_time()
            found = enclose_bounds(window, lattice)
            seconds = time.process_time() - start
            if found.B[0] <= 1e8 * found.A[1]:
                is_closed = all(high <= 1.01 * low for low, high in (found.A, found.B))
                case = (type(window).__name__, fields), str(lattice.alpha), str(lattice.beta)
                cases.append((case, seconds, is_closed))
    return zip(*cases, strict=True)


def released_times(cases):
    archive = subprocess.check_output(["git", "archive", RELEASE, "numerics"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        command = [sys.executable, "-c", _SEARCH]
        return json.loads(
            subprocess.check_output(command, input=json.dumps(cases), cwd=folder, text=True)
        )


def run():
    for name, draw in (("q ≤ 50", short_fraction), ("two decimals", two_decimals)):
        cases, seconds, closed = timed_cases(draw)
        share = np.mean(np.array(closed) & (np.array(seconds) <= 1))
        figures = f"{share:.1%}", f"{COUNT} lattices", ""
        yield Row(f"Enclosed to 1% in 1 s, {name}", "all", *figures, "≥ 95%", share >= 0.95)
        ours, theirs = np.median(seconds), np.median(released_times(cases))
        yield Row.at_most(f"Median enclosure, {name}", "search of 0.3", ours, theirs, 3)
