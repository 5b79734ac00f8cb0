"""`enclose_bounds` against direct sums, closed forms and mpmath.

ENCLOSURE_CASES=1000 makes the random tests a long run.
"""

import math
import os
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest

from numerics import (
    Asymmetric,
    Classic,
    ExponentialBSpline,
    GaborError,
    Gaussian,
    Hermite,
    Lattice,
    Polyline,
    Sech,
    TotallyPositive,
    Window,
    enclose_bounds,
    lattice_bounds,
)
from numerics.frame_set import band_bounds, extremes
from numerics.frame_set.band_bounds import BandedMatrices
from numerics.frame_set.dense_bounds import DenseMatrices
from numerics.frame_set.enclosure import matrices_for
from numerics.frame_set.entries import MARGIN, Entries
from numerics.frame_set.extremes import find_extreme
from tests.numerics.cases import (
    ALL_WINDOWS,
    EPS,
    HAT,
    PAPER_WINDOW,
    WINDOWS,
    Outsider,
    random_window,
)
from tests.numerics.test_theorems import THEOREMS, Draw, unproved
from tests.oracle import window_values
from tests.sweep.on_line import fibres, scanned_bounds

CASES = int(os.environ.get("ENCLOSURE_CASES", 24))
BOX = ExponentialBSpline([0])
NOISE = np.random.default_rng(0).standard_normal(700)
HARD_WINDOWS = [
    ExponentialBSpline([-1000, 3]),
    ExponentialBSpline([-60]),
    ExponentialBSpline([40, -40, 0, 1e-9]),
    ExponentialBSpline([6] * 9),
    TotallyPositive([1, -1e-4]),
    TotallyPositive([-0.002, 0.3, 0.3 + 1e-12]),
    TotallyPositive([0.2] * 9 + [-0.1] * 3),
    Classic("kaiser", 2, 0),
    Classic("kaiser", 2, 1.5),
    Classic("kaiser", 2, 100),
    Classic("hamming", math.pi),
    Asymmetric(0.01, 2),
    Gaussian(0.05),
    Hermite(50, 0.7),
    Polyline(NOISE, 3),
    Polyline(np.hanning(1000) + 0.2, 2),
]
BUILT_IN = [w for w in ALL_WINDOWS if not isinstance(w, Outsider)] + HARD_WINDOWS


def short(value):
    return str(value)[:50]


def holds(ends, value, slack=0.0):
    return ends[0] * (1 - slack) <= value <= ends[1] * (1 + slack)


def is_closed(found, rtol=0.01):
    return all(0 < low <= high <= (1 + rtol) * low for low, high in (found.A, found.B))


def check_derivative_bounds(window, rng):
    """Chords cannot be steeper than the slope's bound, nor g further from them than Kh²/8."""
    first, last = window.extent
    length, breaks = last - first, np.array([-math.inf, *window.breaks, math.inf])
    middles = np.r_[rng.uniform(first - length / 8, last + length / 8, 500), breaks[1:-1].repeat(9)]
    middles += length * rng.standard_normal(len(middles)) * 10 ** rng.uniform(-8, -2, len(middles))
    radii, piece = length * 10 ** rng.uniform(-6, 0, len(middles)), breaks.searchsorted(middles)
    start = np.maximum(middles - radii, breaks[piece - 1] + 1e-12)
    end = np.minimum(middles + radii, breaks[piece] - 1e-12)
    start, end = start[start < end], end[start < end]
    slope, curvature = window.derivative_bounds(start, end)
    values = window(np.linspace(start, end, 33))
    step = (end - start) / 32
    noise = 1e-14 * (np.abs(values).max(axis=0) + length * slope) + 1e-300
    assert (np.abs(np.diff(values, axis=0)) <= slope * step * (1 + 1e-9) + noise).all()
    chords = np.linspace(values[0], values[-1], 33)
    assert (np.abs(values - chords) <= curvature * (end - start) ** 2 / 8 + noise).all()
    if not isinstance(window, Polyline):
        assert (np.abs(np.diff(values, 2, axis=0)) <= curvature * step**2 + 4 * noise).all()
    for edge, outward in ((first, -length), (last, length)):
        if edge not in window.support:
            sizes = np.abs(window(edge + outward * np.arange(129) / 64))
            assert (np.diff(sizes) <= 0).all()
            assert (sizes[64:] <= sizes[:65] / 2).all()


@pytest.mark.parametrize("window", BUILT_IN, ids=short)
def test_each_family_bounds_its_derivatives(window):
    assert window.states_derivative_bounds
    check_derivative_bounds(window, np.random.default_rng(0))


def test_random_windows_bound_their_derivatives():
    rng = np.random.default_rng(0)
    for _ in range(2 * CASES):
        check_derivative_bounds(random_window(rng), rng)


@pytest.mark.parametrize("window", [*WINDOWS, *HARD_WINDOWS[:7]], ids=short)
def test_the_margin_covers_the_rounding_of_values(window):
    x = np.random.default_rng(0).uniform(*window.extent, 12) * np.repeat([1, 0.1, 0.001], 4)
    exact = window_values("tp" if hasattr(window, "delta") else "eb", window.weights, x)
    allowed = MARGIN / 4 * exact + 8 * EPS * np.abs(x) * window.derivative_bounds(x, x)[0]
    assert (np.abs(window(x) - exact) <= allowed + 1e-150 * exact.max()).all()


def singular_values(window, lattice, share, omega):
    x = share * float(lattice.alpha) / lattice.density.numerator
    return np.linalg.svd(fibres(window, lattice, x, [omega])[0], compute_uv=False)


def check_boxes(window, lattice, matrices, rng, rtol, work):
    """Each box's bound holds inside it, and the other end is reached where it is said to be."""
    for side, pick in ((-1, 0), (1, -1)):
        found = find_extreme(matrices, side, rtol, matrices.spent + work)
        noise = 1e-14 * singular_values(window, lattice, 0.3, 0.1)[0]
        sides = np.diff(found.boxes.reshape(-1, 2, 2))[..., 0]
        assert sides.prod(axis=1).sum() == pytest.approx(0.5)
        wide = np.flatnonzero(sides[:, 0] > 1e-9)
        tightest = wide[np.argsort(side * found.bounds[wide])[:10]]
        for box in np.r_[tightest.repeat(3), rng.choice(wide, 20)]:
            place = found.boxes[box, ::2] + sides[box] * rng.beta(0.5, 0.5, 2).clip(1e-4, 1 - 1e-4)
            value = singular_values(window, lattice, *place)[pick]
            assert side * value >= side * found.bounds[box] - noise, (window, lattice, side, place)
        share, omega = found.place
        # The direct sums round x + αj, and must still land on either side of a jump.
        shares = share + np.array([-1e-12, 1e-12]) * lattice.density.denominator
        beside = [singular_values(window, lattice, each, omega)[pick] for each in shares]
        if isinstance(window, TotallyPositive) and side < 0:
            # Its B is also bounded through ĝ(0), which is reached at ω = 0 for some x.
            beside.append(math.sqrt(lattice.beta / lattice.alpha))
        reached = side * (found.at_most if side > 0 else found.at_least)
        assert min(side * np.array(beside)) <= reached + 1e-7 * abs(reached) + 1e5 * noise


def random_case(seed):
    rng = np.random.default_rng(seed)
    window = HARD_WINDOWS[rng.integers(len(HARD_WINDOWS))] if seed % 4 == 0 else random_window(rng)
    q = int(rng.integers(1, rng.choice([5, 13, 30])))
    density = Fraction(int(rng.integers(1, q + 1)), q)
    beta = Fraction(int(rng.integers(1, 4 * (bottom := int(rng.choice([2, 3, 10, 97]))))), bottom)
    return window, Lattice(density / beta, beta), rng


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(CASES))
def test_every_box_holds_what_direct_sums_give(seed):
    window, lattice, rng = random_case(seed)
    entries = Entries(window, lattice)
    forms = [matrices_for(window, lattice, 1e9), DenseMatrices(entries)]
    if isinstance(forms[0], DenseMatrices) and entries.slots < 100:
        forms[0] = BandedMatrices(entries, np.ones(1))
    for matrices in forms:
        check_boxes(window, lattice, matrices, rng, rng.choice([1e-3, 0.1, 10]), 2e7)


@pytest.mark.parametrize("seed", range(CASES // 8))
def test_long_fractions_hold_what_direct_sums_give(seed):
    rng = np.random.default_rng(seed)
    window, beta = random_window(rng), Fraction(int(rng.integers(30, 400)), 100)
    lattice = Lattice(Fraction(int(rng.integers(51, 127)), 127) / beta, beta)
    check_boxes(window, lattice, matrices_for(window, lattice, 1e9), rng, 0.01, 1e8)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(CASES // 2))
def test_sections_agree_with_whole_periods(seed):
    window, lattice, rng = random_case(seed + 10**6)
    entries = Entries(window, lattice, int(rng.choice([30, 100])))
    if entries.slots >= entries.width or entries.rows > 3000:
        window, entries = HAT, Entries(HAT, lattice, 30)
    whole = matrices_for(window, lattice, 1e9)
    for side in (1, -1):
        part = find_extreme(BandedMatrices(entries, np.ones(1)), side, 0.01, 5e7)
        known = find_extreme(whole, side, 1e-4, whole.spent + 5e7)
        assert part.at_least <= known.at_most, (window, lattice, side)
        assert known.at_least <= part.at_most, (window, lattice, side)


@pytest.mark.parametrize("window", [HAT, PAPER_WINDOW, Hermite(3, 1)], ids=short)
@pytest.mark.parametrize("lattice", [Lattice(1.5, 1), Lattice(0.97, 1.25)], ids=str)
def test_a_lattice_that_is_too_sparse_still_has_its_upper_bound(window, lattice):
    found = enclose_bounds(window, lattice)
    assert (found.is_frame, found.A) == (False, (0, 0))
    assert holds(found.B, scanned_bounds(window, lattice, 12)[1], 1e-3)


def test_a_short_section_allows_for_what_lies_beyond_its_ends():
    lattice = Lattice(1 / 2, 3 / 2)
    known = find_extreme(matrices_for(HAT, lattice, 1e9), 1, 0.01, 1e9)
    part = find_extreme(BandedMatrices(Entries(HAT, lattice, 30), np.ones(1)), 1, 0.001, 1e8)
    assert 0 < part.at_least < known.at_least < known.at_most < part.at_most


@pytest.mark.parametrize("k", [2, 3, 7, 99, 9999])
def test_the_hat_has_its_closed_form(k):
    found = enclose_bounds(HAT, Lattice(1, Fraction(k, k + 1)), rtol=1e-4)
    assert holds(found.A, 2 * (k * k - 1) / k**3)
    assert holds(found.B, (k + 1) / k)
    assert is_closed(found, 1e-4)
    assert found.is_frame is found.is_guaranteed is True


@pytest.mark.parametrize("beta", [Fraction(1, 2), 0.37, 0.3719, 1 / math.e], ids=str)
def test_a_painless_frame_has_its_closed_form_at_any_fraction(beta):
    # The frame operator multiplies by Σ g(x − αk)²/β, here e^(2x) + e^(2x + 1.4) or e^(2x) alone.
    found = enclose_bounds(ExponentialBSpline([1]), Lattice(0.7, beta), work=5e8)
    assert holds(found.A, math.exp(0.6) / beta)
    assert holds(found.B, (math.exp(0.6) + math.exp(2)) / beta)
    assert found.is_frame


def hermite_2(x):
    return (4 * mp.pi * x * x - 1) * mp.exp(-mp.pi * x * x) / mp.sqrt(2)


def cubic(x):
    return sum((-1) ** k * mp.binomial(4, k) * max(x - k, 0) ** 3 for k in range(5)) / 6


def nearly_double(x):
    first, second = mp.mpf(0.5), mp.mpf(0.5 + 2**-30)
    return (mp.exp(-x / first) - mp.exp(-x / second)) / (first - second) if x > 0 else 0


@pytest.mark.parametrize(
    ("window", "formula", "alpha", "beta"),
    [
        (Hermite(2, 1), hermite_2, "3", "2/9"),
        (ExponentialBSpline([0] * 4), cubic, "8/19", "19/10"),
        (TotallyPositive([0.5, 0.5 + 2**-30]), nearly_double, "1/2", "3/2"),
        (Sech(1), lambda x: mp.sech(mp.pi * x), "2", "1/3"),
    ],
    ids=["hermite", "cubic", "nearly double", "sech"],
)
def test_both_ends_hold_against_mpmath(window, formula, alpha, beta):
    lattice = Lattice(Fraction(alpha), Fraction(beta))
    found, (p, q) = enclose_bounds(window, lattice), lattice.density.as_integer_ratio()
    assert is_closed(found)
    with mp.workdps(40):
        cell = mp.mpf(lattice.alpha.numerator) / lattice.alpha.denominator / p
        turns = range(-int(30 / (cell * p * q)) - 1, int(30 / (cell * p * q)) + 2)
        for ends, (x, omega), pick in (
            (found.A, found.least.place, min),
            (found.B, found.greatest.place, max),
        ):
            matrix = mp.matrix(q, p)
            for j, k, n in ((j, k, n) for j in range(q) for k in range(p) for n in turns):
                value = formula(cell * (mp.mpf(x) + p * j - q * k + n * p * q))
                matrix[j, k] += value * mp.expjpi(2 * n * mp.mpf(omega))
            assert holds(ends, pick(mp.svd_c(matrix, compute_uv=False)) ** 2 * cell * q)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("order", "alpha", "beta"), [(2, "3", "2/9"), (4, "23/10", "20/69"), (3, "0.53", "1.37")]
)
def test_a_hermite_function_has_the_same_bounds_with_the_steps_exchanged(order, alpha, beta):
    steps = Fraction(alpha), Fraction(beta)
    one, other = (enclose_bounds(Hermite(order, 1), Lattice(*s)) for s in (steps, steps[::-1]))
    assert is_closed(one)
    for first, second in ((one.A, other.A), (one.B, other.B)):
        assert max(first[0], second[0]) <= min(first[1], second[1])


@pytest.mark.parametrize(
    "case", [case for case, is_frame, _ in THEOREMS if not is_frame], ids=lambda case: case.__name__
)
def test_no_failure_of_the_theorems_is_called_a_frame(case):
    draw = Draw(np.random.default_rng(2))
    for _ in range(CASES // 8):
        window, lattice = case(draw)
        found = enclose_bounds(window, lattice, rtol=10, work=5e7)
        assert (found.is_frame, found.A) == (False, (0, 0))
        assert not enclose_bounds(unproved(window), lattice, rtol=10, work=5e7).is_frame


HOLES = [
    (HAT, "1/3", "5/2"),
    (HAT, "2/9", "15/4"),
    (HAT, "2/7", "2"),
    (Hermite(1, 1), "1", "1/2"),
    (Hermite(3, 1), "3/4", "1"),
    (Polyline([1, -1], 3), "2/3", "1"),
    (BOX, "176/585", "13/4"),
    (BOX, "5/21", "21/10"),
    (Classic("hann", 2), "0.37", "2"),
    (HAT, "0.39", "2"),
    (HAT, "99/200", "2"),
]


@pytest.mark.parametrize(("window", "alpha", "beta"), HOLES, ids=short)
def test_a_hole_is_found_unaided(window, alpha, beta):
    found = enclose_bounds(unproved(window), Lattice(Fraction(alpha), Fraction(beta)))
    assert found.is_frame is None
    assert found.is_nearly_zero


@pytest.mark.slow
@pytest.mark.parametrize(("window", "alpha", "beta"), HOLES[:8], ids=short)
@pytest.mark.parametrize("step", [Fraction(1, 10**9), Fraction(-1, 10**9)], ids=float)
def test_beside_a_hole_nothing_false_is_claimed(window, alpha, beta, step):
    hole = Lattice(Fraction(alpha), Fraction(beta))
    along = Lattice(hole.density / (hole.beta + step), hole.beta + step)
    found = enclose_bounds(unproved(window), along, work=3e7)
    A, B = scanned_bounds(window, along, 2, (0, 1 / 3, 1 / 2))
    assert found.A[0] <= A
    assert found.B[1] >= B
    assert not (found.is_frame and window.verdict(along).is_frame is False)
    # Off the fraction, a section of 1e4 columns moves by 1e-5, so A cannot be far from the hole's.
    found = enclose_bounds(unproved(window), Lattice(hole.alpha + step, hole.beta), work=1e8)
    assert found.A[0] < 1e-6


def test_a_gap_far_narrower_than_rounding_is_not_missed():
    # For α > 1 the box's shifts leave a gap. The fraction αβ is the same on both sides.
    for sign in (1, -1):
        alpha = 1 + sign * Fraction(1, 10**30)
        found = enclose_bounds(unproved(BOX), Lattice(alpha, 1 / (2 * alpha)), work=5e7)
        assert found.is_frame is (None if sign > 0 else True)


def test_the_box_is_a_frame_exactly_where_its_theorem_says():
    draw = Draw(np.random.default_rng(3))
    for _ in range(2 * CASES):
        beta, density = Fraction(draw.whole(1, 120), 24), draw.density(16)
        beta += Fraction(draw.whole(-1, 1), 10**20)
        lattice = Lattice(density / beta, beta)
        found = enclose_bounds(unproved(BOX), lattice, rtol=10, work=5e7)
        assert bool(found.is_frame) == BOX.verdict(lattice).is_frame, lattice


@pytest.mark.slow
@pytest.mark.parametrize(
    "window", [HAT, PAPER_WINDOW, Hermite(2, 1), Polyline(NOISE, 3)], ids=short
)
@pytest.mark.parametrize("lattice", [Lattice(0.5, 1.5), Lattice(0.53, 1.37)], ids=str)
def test_less_work_gives_wider_intervals_that_still_hold(window, lattice):
    known = enclose_bounds(window, lattice, work=5e8)
    for work in (1, 1e6, 1e7, 5e7):
        found = enclose_bounds(window, lattice, work=work)
        for wide, narrow in ((found.A, known.A), (found.B, known.B)):
            assert max(wide[0], narrow[0]) <= min(wide[1], narrow[1]) <= wide[1] < math.inf
        if matrices := matrices_for(window, lattice, work):
            find_extreme(matrices, 1, 1e-9, work)
            assert matrices.spent < 2 * work + 2e6


@pytest.mark.parametrize(
    "window",
    [HAT, ExponentialBSpline([18] * 16), PAPER_WINDOW, Gaussian(100), Gaussian(0.01)],
    ids=short,
)
@pytest.mark.parametrize(
    "steps", [(0.5, 1.5), (1e-15, 1e-15), (1e15, 1e-15), (1e-3, 999), (1e15, 1e15)]
)
def test_extreme_lattices_get_an_answer(window, steps):
    found = enclose_bounds(window, Lattice(*steps), work=1e8)
    assert 0 <= found.A[0] <= found.A[1] <= found.B[1] < math.inf
    # B is at least the mean of Σ g(x + αj)²/β, which is ‖g‖²/(αβ).
    x, step = np.linspace(*window.extent, 4001, retstep=True)
    assert found.B[1] >= 0.99 * (window(x) ** 2).sum() * step / math.prod(steps)


class Welch(Window):
    support = (-1, 1)

    def __call__(self, x):
        return np.maximum(1 - np.square(x), 0)


class BoundedWelch(Welch):
    def derivative_bounds(self, start, end):
        return 2, 2


class Notched(Gaussian):
    def __call__(self, x):
        return super().__call__(x) * np.cos(9 * np.asarray(x))


def test_a_subclass_is_guaranteed_only_if_it_bounds_its_own_derivatives():
    lattice = Lattice(0.5, 1.2)
    for window in (Welch(), BoundedWelch(), Notched(1), Outsider([0, 1, 2], [0, 1, 0])):
        found = enclose_bounds(window, lattice)
        assert found.is_guaranteed == isinstance(window, BoundedWelch)
        A, B = scanned_bounds(window, lattice, 40, np.linspace(0, 0.5, 101))
        assert holds(found.A, A, 0.002)
        assert holds(found.B, B, 0.002)
        assert is_closed(found)


def test_a_corner_that_a_subclass_does_not_declare_hides_no_hole():
    found = enclose_bounds(Outsider([0.1, 1.1, 2.1], [0, 1, 0]), Lattice(2 / 9, 15 / 4))
    assert found.is_frame is None


@pytest.mark.parametrize("bounds", [None, 2, (1, -1), (math.nan, 1), ([1, 2], 1)], ids=str)
def test_faulty_derivative_bounds_are_refused(bounds):
    window = type("Faulty", (Welch,), {"derivative_bounds": lambda self, start, end: bounds})()
    with pytest.raises(GaborError, match="derivative_bounds of Faulty"):
        enclose_bounds(window, Lattice(0.5, 1.2))


@pytest.mark.parametrize("rtol", [1e-300, 1e300])
def test_any_positive_tolerance_ends(rtol):
    assert holds(enclose_bounds(HAT, Lattice(1, 0.99), rtol=rtol, work=3e7).A, 2 * 9800 / 99**3)


@pytest.mark.parametrize("name", ["rtol", "work"])
@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf, "1"])
def test_a_bad_tolerance_or_cap_is_refused(name, value):
    with pytest.raises(GaborError, match=f"{name} = "):
        enclose_bounds(HAT, Lattice(0.5, 1), **{name: value})


@pytest.mark.parametrize(
    ("window", "alpha", "beta", "A"),
    [
        (Hermite(2, 1), "3", "2/9", 1.31e-16),
        (Hermite(4, 1), "23/10", "20/69", 1.105e-6),
        (Hermite(8, 1), "12/5", "5/24", 1.78e-4),
        (Polyline([0.6, 0.7, 0.07, 0.14, 0.82, 0.41], 2), "1/5", "5/2", 4.3e-5),
    ],
    ids=short,
)
def test_narrow_valleys_are_not_missed(window, alpha, beta, A):
    found = lattice_bounds(window, Lattice(Fraction(alpha), Fraction(beta)))
    assert pytest.approx(A, rel=0.01, abs=0) == found.A


@pytest.mark.parametrize("window", [HAT, PAPER_WINDOW], ids=short)
def test_the_released_names_of_the_search_still_give_its_numbers(window):
    lattice = Lattice(Fraction(37, 59) / Fraction(3, 2), Fraction(3, 2))
    expected = np.sqrt(1.5 * np.array(scanned_bounds(window, lattice, 4)))
    found = extremes.banded_extremes(window, lattice, 3e9, with_least=True)
    assert found == pytest.approx(expected, rel=1e-3)
    block = band_bounds.Comb(band_bounds.Profile(window, lattice.beta), 37, 59, 0.3)
    squares = [block.extreme(side, 0.2, None, 1e-7) for side in (-1, 1)]
    assert squares == pytest.approx(singular_values(window, lattice, 0.3, 0.2)[[0, -1]] ** 2, 1e-5)
    profile = band_bounds.Profile(window, lattice.beta)
    # Each weight δ gives the filter a factor 1 − exp(−1/(βδ))z, whose condition is a coth.
    factors = [1 / np.tanh(abs(1 / (3 * delta))) for delta in getattr(window, "delta", ())]
    assert profile.filter_condition == pytest.approx(np.prod(factors))
    assert np.greater(profile.work(370, 591), profile.work(37, 59)).all()
