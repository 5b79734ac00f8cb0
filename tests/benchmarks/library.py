"""The library beside the paper's printed algorithm, LTFAT, and itself at ten times the size.

Every call builds its own window, and starts without the spline tables of the call before.
"""

import math
import time
import tracemalloc
from fractions import Fraction
from functools import partial
from statistics import median

import numpy as np
from threadpoolctl import threadpool_limits

from numerics import (
    Grid,
    TotallyPositive,
    canonical_dual,
    compact_dual,
    dgt_real,
    discretize,
    dual_decay,
    dual_decay_on_line,
    formulas,
    predicted_rate,
)
from numerics.windows import totally_positive
from tests.benchmarks.table import Row, amount

try:
    import ltfatpy
except ImportError:
    ltfatpy = None

DELTA = (-1, 1, 1 / 3, 1 / 5)
PAPER = Grid(Fraction(2, 3), 20, 30, 900)
LONG, LONGER = (Grid(PAPER.alpha, 200, 300, K) for K in (90_000, 900_000))
PRINTED = "printed algorithm with `pinv`"


def printed_dual(L, grid=PAPER):
    """P_K S γ_L as the paper prints it, with one pseudoinverse for each x = 0, α/a, 2α/a, ...

    So that the time goes into `pinv`, the window is evaluated once for all the sections.
    """
    a, M = grid.a, grid.M
    m = sum(weight > 0 for weight in DELTA)
    n, r = len(DELTA) - m, M // (M - a)
    k1, k2 = -(r + 1) * m - L, (r + 1) * n + L
    # In samples, x + αj is x + aj and 1/β is M.
    reach = (k2 - k1 + 1) * M
    g = formulas.tp_recurrence(DELTA, np.arange(-reach, reach + 1) * float(grid.step))
    gamma = np.zeros(grid.K)
    for x in range(a):
        i1, i2 = ((k1 + m - 1) * M - x) // a + 1, -((x - (k2 - n + 1) * M) // a) - 1
        points = x + a * np.arange(i1, i2 + 1)
        section = g[points[:, None] - M * np.arange(k1, k2 + 1) + reach]
        np.add.at(gamma, points % grid.K, np.linalg.pinv(section)[-k1])
    return float(grid.lattice.beta) * math.sqrt(grid.step) * gamma


def printed_decay(max_L):
    canonical = canonical_dual(window(PAPER), PAPER.a, PAPER.M)
    return np.array([np.linalg.norm(printed_dual(L) - canonical) for L in range(max_L + 1)])


def window(grid):
    return discretize(TotallyPositive(DELTA), grid)


def dual(L, grid=PAPER):
    return discretize(compact_dual(TotallyPositive(DELTA), grid.lattice, L), grid)


def decay(max_L, grid=PAPER):
    return dual_decay(TotallyPositive(DELTA), grid, max_L)


def seconds(*calls, rounds=41):
    """Each call's median CPU time. They take turns, so that a busy moment slows them alike."""
    times = [[] for _ in calls]
    for _ in range(rounds + 1):
        for call, record in zip(calls, times, strict=True):
            totally_positive._spline_basis.cache_clear()
            start = time.process_time()
            call()
            record.append(time.process_time() - start)
    return [median(record[1:]) for record in times]


def peak_bytes(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def race(ours, theirs, *, agreement, rounds=41):
    """The two times, once it is clear that both calls compute the same thing."""
    np.testing.assert_allclose(ours(), theirs(), rtol=0, atol=agreement)
    return seconds(ours, theirs, rounds=rounds)


def beside_the_paper():
    # On these nearly singular sections `pinv` is itself good to only about 1e-7.
    times = race(partial(decay, 40), partial(printed_decay, 40), agreement=1e-6, rounds=5)
    yield Row.faster("`dual_decay`, L = 0..40", PRINTED, *times, 25)
    times = race(partial(dual, 20), partial(printed_dual, 20), agreement=1e-6)
    yield Row.faster("one γ_20", PRINTED, *times, 3)


def beside_ltfat():
    g, f, a, M = window(LONG), signal(LONG), LONG.a, LONG.M
    pairs = {
        ("canonical_dual", "gabdual"): (
            lambda: canonical_dual(g, a, M),
            lambda: ltfatpy.gabdual(g, a, M),
        ),
        ("dgt_real", "dgtreal"): (
            lambda: dgt_real(f, g, a, M),
            lambda: ltfatpy.dgtreal(f, g, a, M)[0],
        ),
    }
    for (name, peer), (ours, theirs) in pairs.items():
        labels = f"`{name}`, K = {LONG.K:,}", f"ltfatpy's `{peer}`"
        if ltfatpy is None:
            yield Row(*labels, amount(*seconds(ours), "s"), "not installed", "", "≤ 1.5×", None)
        else:
            yield Row.at_most(*labels, *race(ours, theirs, agreement=1e-12), 1.5)


def signal(grid):
    return np.random.default_rng(0).standard_normal(grid.K)


def beside_the_curve():
    def line():
        return dual_decay_on_line(TotallyPositive(DELTA), PAPER.lattice, 40)

    def rate():
        return predicted_rate(TotallyPositive(DELTA), PAPER.lattice)

    curve, on_line, predicting = seconds(partial(decay, 40), line, rate)
    yield Row.at_most("`dual_decay_on_line`, L = 0..40", "`dual_decay`", on_line, curve, 1.5)
    yield Row.at_most("`predicted_rate`", "`dual_decay`, L = 0..40", predicting, curve, 0.5)


def beside_itself():
    for name, call in (("one γ_L", dual), ("`dual_decay`", decay)):
        yield from tenfold(f"{name}, L = 400", "L = 40", partial(call, 400), partial(call, 40))
    long, longer = calls_on(LONG), calls_on(LONGER)
    for name in long:
        yield from tenfold(f"{name}, K = {LONGER.K:,}", f"K = {LONG.K:,}", longer[name], long[name])


def calls_on(grid):
    g = window(grid)
    return {
        "g and γ_20": lambda: (window(grid), dual(20, grid)),
        "`dual_decay` to L = 40": partial(decay, 40, grid),
        "`canonical_dual`": partial(canonical_dual, g, grid.a, grid.M),
        "`dgt_real`": partial(dgt_real, signal(grid), g, grid.a, grid.M),
    }


def tenfold(work, beside, large, small):
    yield Row.at_most(f"{work}: time", beside, *seconds(large, small, rounds=7), 15)
    yield Row.at_most(f"{work}: memory", beside, peak_bytes(large), peak_bytes(small), 15, "bytes")


def run():
    with threadpool_limits(1):
        yield from beside_the_paper()
        yield from beside_ltfat()
        yield from beside_the_curve()
        yield from beside_itself()
