"""Absurd requests are refused before they allocate, and the stated limits work.

The cases run in one child process under a memory cap, where a large allocation fails at once.
"""

import multiprocessing
import re
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import numerics as gabor
from numerics import ExponentialBSpline, Grid, Lattice, LimitError, TotallyPositive
from tests.numerics.cases import HAT, PAPER_GRID, PAPER_WINDOW, relative_error

resource = pytest.importorskip("resource")
psutil = pytest.importorskip("psutil")

HEADROOM = 2**30
L, K, DENSITY = 10**9, 10**12, 1 - Fraction(1, 10**12)
# The hat is the quickest window to solve for, which counts at the limits.
SMALL = Grid(1, 2, 4, 16)


def ones(length):
    """A vector of any length that takes no memory."""
    return np.broadcast_to(1.0, length)


def box(length):
    """A window that gives a frame for a = 2, or a stand-in where no real one would fit."""
    return np.r_[1.0, 1.0, np.zeros(length - 2)] if length < K else ones(length)


def at(density):
    return Lattice(1, density)


def finite_round_trip(length):
    g = gabor.sample(HAT, SMALL.step)
    return gabor.idgt_finite(gabor.dgt_finite([1.0], g, 2, 4), g, 2, length)


#: name -> the absurd value, and the call that takes it.
REQUESTS = {
    "compact_dual L": (L, lambda L: gabor.compact_dual(PAPER_WINDOW, PAPER_GRID.lattice, L)(0.1)),
    "dual_decay L": (L, lambda L: gabor.dual_decay(HAT, SMALL, L)),
    "dual_decay_on_line L": (L, lambda L: gabor.dual_decay_on_line(HAT, SMALL.lattice, L)),
    "dual_decay_on_line reach": (
        L,
        lambda L: gabor.dual_decay_on_line(HAT, SMALL.lattice, 3, reach=L),
    ),
    "smallest_L L": (L, lambda L: gabor.smallest_L(HAT, SMALL, 1e-6, max_L=L)),
    "section_singular_values L": (
        L,
        lambda L: gabor.section_singular_values(HAT, Lattice(1 / 200, 1), 0, range(L, L + 1)),
    ),
    "pre_gramian rows": (
        L,
        lambda count: gabor.pre_gramian(HAT, SMALL.lattice, 0, range(count), range(1)),
    ),
    "iterate_dual steps": (
        L,
        lambda steps: gabor.iterate_dual(box(2**12), 2, 4, "frame", steps, relaxation=1e9)[0],
    ),
    "predicted_errors steps": (
        L,
        lambda steps: gabor.predicted_errors(gabor.FrameBounds(1, 2), 0.5, steps)["cg"],
    ),
    "Grid K": (K, lambda K: gabor.discretize(PAPER_WINDOW, Grid(2 / 3, 20, 30, K))),
    "Grid.nearest K": (K, lambda K: Grid.nearest(2 / 3, 1, K).K),
    "Grid.for_signal K": (K, lambda K: Grid.for_signal(PAPER_GRID.lattice, 30, K).K),
    "canonical_dual K": (K, lambda K: gabor.canonical_dual(box(K), 2, 4)),
    "frame_bounds K": (K, lambda K: gabor.frame_bounds(box(K), 32, 64)),
    "duality_defect K": (K, lambda K: gabor.duality_defect(box(K), box(K), 32, 64)),
    "dgt K": (K, lambda K: gabor.dgt([1.0], box(K), 64, 64)),
    "dgt_real K": (K, lambda K: gabor.dgt_real(ones(K), box(K), 64, 64)),
    "idgt length": (K, lambda K: gabor.idgt(np.ones((4, 8)), box(16), 2, K)),
    "idgt_real length": (K, lambda K: gabor.idgt_real(np.ones((3, 8)), box(16), 2, 4, K)),
    "idgt_finite length": (K, finite_round_trip),
    "compact_dual αβ": (DENSITY, lambda d: gabor.compact_dual(PAPER_WINDOW, at(d), 0)(0.1)),
    "dual_decay_on_line αβ": (DENSITY, lambda d: gabor.dual_decay_on_line(PAPER_WINDOW, at(d), 3)),
    "section_singular_values αβ": (
        DENSITY,
        lambda d: gabor.section_singular_values(PAPER_WINDOW, at(d), 0, range(2)),
    ),
    "best_lattice αβ": (DENSITY, lambda d: float(gabor.best_lattice(HAT, d).alpha)),
}

#: Here the length of one argument is tied to the others, so no single value can be put back.
LONG_VECTORS = {
    "idgt": lambda: gabor.idgt(np.ones((4, 8)), ones(K), 2),
    "idgt_real": lambda: gabor.idgt_real(ones((3, K)), box(16), 2, 4),
    "dgt_finite": lambda: gabor.dgt_finite(ones(K), gabor.sample(HAT, 1), 2, 4),
    "iterate_dual": lambda: gabor.iterate_dual(ones(K), 2, 4, "cg", 1),
    "iteration_errors": lambda: gabor.iteration_errors(ones((1, K)), ones(K), 2, 4),
    "rounding_floor": lambda: gabor.rounding_floor(ones(K), gabor.FrameBounds(1, 2)),
    "window": lambda: PAPER_WINDOW(ones(K)),
    "zak": lambda: gabor.zak(PAPER_WINDOW, 1, ones(10**6), ones(10**6)),
    "sample": lambda: gabor.sample(PAPER_WINDOW, 1 / K),
    "Grid at αβ = 1 − 1/K": lambda: Grid(1, K - 1, K, K * (K - 1)),
}

TWELVE = [-1, 1, 0.5, -0.5, 0.3, 0.3, -0.2, 0.1, 0.7, -0.7, 0.25, -0.1]
PROMISED = {
    "12 TP weights": (TotallyPositive(TWELVE), PAPER_GRID, 20),
    "12 EB weights": (ExponentialBSpline(TWELVE), Grid(1, 20, 30, 900), 20),
    "L = 500": (PAPER_WINDOW, PAPER_GRID, 500),
    "K = 2^21": (PAPER_WINDOW, Grid(0.5, 512, 1024, 2**21), 20),
    "αβ = 0.99": (PAPER_WINDOW, Grid(0.99, 99, 100, 9900), 20),
}


def cap_memory():
    threadpool_limits(1)
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + HEADROOM, hard))


@pytest.fixture(scope="module")
def capped():
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, initializer=cap_memory) as child:
        yield lambda function, *arguments: child.submit(function, *arguments).result()


def refusal(call, *arguments):
    """The message, having checked that next to nothing was allocated before it."""
    tracemalloc.start()
    try:
        with pytest.raises(LimitError) as caught:
            call(*arguments)
        assert tracemalloc.get_traced_memory()[1] < 2**25
    finally:
        tracemalloc.stop()
    return str(caught.value)


def follow_advice(name):
    absurd, call = REQUESTS[name]
    advice = re.search(r"Use \D*(\d+(\.\d+)?)", refusal(call, absurd))[1]
    return bool(np.isfinite(call(float(advice) if "." in advice else int(advice))).all())


def refuse_long_vector(name):
    return refusal(LONG_VECTORS[name])


def reconstruction_error(name):
    window, grid, L = PROMISED[name]
    f = np.random.default_rng(0).standard_normal(grid.K)
    c = gabor.dgt_real(f, gabor.discretize(window, grid), grid.a, grid.M)
    gamma = gabor.discretize(gabor.compact_dual(window, grid.lattice, L), grid)
    assert np.isfinite(gabor.dual_decay(window, grid, L)).all()
    return relative_error(gabor.idgt_real(c, gamma, grid.a, grid.M), f)


def test_the_cap_is_in_force(capped):
    with pytest.raises(MemoryError):
        capped(bytearray, 2 * HEADROOM)


@pytest.mark.slow
@pytest.mark.parametrize("name", REQUESTS)
def test_an_absurd_value_is_refused_and_the_value_named_works(capped, name):
    assert capped(follow_advice, name)


@pytest.mark.parametrize("name", LONG_VECTORS)
def test_an_absurd_length_is_refused(capped, name):
    assert "Use " in capped(refuse_long_vector, name)


@pytest.mark.parametrize("name", PROMISED)
def test_the_promised_sizes_work(capped, name):
    assert capped(reconstruction_error, name) < 1e-11


def test_grids_chosen_for_a_density_next_to_one_stay_below_it():
    for grid in (Grid.nearest(1, DENSITY, 900), Grid.for_signal(at(DENSITY), 30, 900)):
        assert gabor.compact_dual(PAPER_WINDOW, grid.lattice, 0).support[1] > 0


def test_where_work_is_the_limit_the_message_names_that_lower_value():
    with pytest.raises(LimitError, match="max_L = 953 or less"):
        gabor.dual_decay(HAT, Grid(1, 2, 4, 2**22), L)
