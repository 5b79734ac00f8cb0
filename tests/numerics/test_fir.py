"""Finite duals of sampled windows, against one dense least-squares solve for all combs."""

import math
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.signal import get_window

import numerics
from numerics import (
    GaborError,
    Grid,
    LimitError,
    NoDualError,
    NoFrameError,
    Samples,
    TotallyPositive,
    canonical_samples,
    compact_dual,
    sample,
)
from numerics.bank import FilterBank
from numerics.bank.design.canonical import cut_canonical_dual, cut_tails, fir_tight
from numerics.bank.design.latency import latency_curve, latency_dual
from numerics.bank.design.least_norm import fir_dual
from numerics.bank.design.shortest import shortest_dual
from numerics.bank.design.smooth import smooth_dual
from numerics.bank.measures import defect, noise_gain
from tests.numerics.cases import HAT, PAPER_WINDOW, WINDOWS
from tests.test_docs import table

KAISER = ("kaiser", 8)
HALVES = [1, 1, 1, 1, 0.5, 0.5, 0.5, 0.5]
SOLVERS = [
    lambda *system: fir_dual(*system, -40, 140),
    shortest_dual,
    lambda *system: smooth_dual(*system, -40, 140),
    cut_canonical_dual,
    fir_tight,
    latency_curve,
    lambda *system: latency_dual(*system, 200),
]


def periodic(name, length):
    return Samples(get_window(name, length), 0)


def gammatone(M):
    return sample(TotallyPositive([-0.15] * 4), Fraction(1, M))


def conditions(g, a, M, first, last):
    """The matrix and target of M Σ_j γ[r + aj] g[r + aj − kM] = δ_k, for all r and k at once."""
    shifts = sorted({0, *range((first - g.last) // M, (last - g.first) // M + 1)})
    combs = np.arange(first, last + 1) % a == np.arange(a)[:, None]
    rows = [M * combs * g.between(first - k * M, last - k * M).values for k in shifts]
    return np.concatenate(rows), np.repeat(np.equal(shifts, 0), a).astype(float)


def dense_dual(g, a, M, first, last):
    matrix, target = conditions(g, a, M, first, last)
    gamma = np.linalg.lstsq(matrix, target)[0]
    return gamma if np.abs(matrix @ gamma - target).max() < 1e-11 else None


def dense_defect(g, gamma, a, M):
    matrix, target = conditions(g, a, M, gamma.first, gamma.last)
    return np.abs(matrix @ gamma.values - target).reshape(-1, a).max(axis=1).sum()


def random_system(rng):
    M = int(rng.integers(2, 9))
    a = int(rng.integers(1, max(3 * M // 4, 1) + 1))
    length = int(rng.integers(a, 2 * M + 2))
    bump = np.hanning(length + 2)[1:-1]
    values = [bump, np.ones(length), bump * rng.uniform(0.5, 1.5, length)][rng.integers(3)]
    return Samples(np.pad(values, rng.integers(3, size=2)), int(rng.integers(-20, 20))), a, M


def random_frames(seed, count):
    rng = np.random.default_rng(seed)
    while count:
        system = random_system(rng)
        try:
            canonical = cut_canonical_dual(*system)
        except (NoFrameError, LimitError):
            continue
        if len(canonical.values) < 100 * system[2]:
            count -= 1
            yield *system, canonical


def named_interval(refusal):
    return map(int, re.findall(r"(-?\d+)\.\.(-?\d+)", str(refusal))[-1])


def test_a_dual_is_the_dense_solution_and_a_refusal_names_an_interval_that_works():
    rng, refused = np.random.default_rng(1), 0
    for g, a, M, _ in random_frames(0, 80):
        first = g.first + int(rng.integers(-2 * M, M))
        last = first + int(rng.integers(5 * M))
        expected = dense_dual(g, a, M, first, last)
        if expected is None:
            with pytest.raises(NoDualError, match="An interval that works") as refusal:
                fir_dual(g, a, M, first, last)
            refused += 1
            first, last = named_interval(refusal.value)
            expected = dense_dual(g, a, M, first, last)
        gamma = fir_dual(g, a, M, first, last)
        assert (gamma.first, gamma.last) == (first, last)
        np.testing.assert_allclose(gamma.values, expected, atol=1e-10 * np.abs(expected).max())
        assert dense_defect(g, gamma, a, M) <= 1e-12
    assert 10 < refused < 70


def test_a_dual_is_the_solution_in_exact_arithmetic():
    g = periodic(KAISER, 12)
    matrix, target = conditions(g, 2, 4, -4, 15)
    used = matrix.any(axis=1)
    with mpmath.workdps(60):
        A = mpmath.matrix(matrix[used].tolist())
        exact = A.T * mpmath.lu_solve(A * A.T, mpmath.matrix(target[used].tolist()))
    found = fir_dual(g, 2, 4, -4, 15).values
    np.testing.assert_allclose(found, np.array(exact.tolist(), float)[:, 0], rtol=0, atol=1e-14)


def dense_smooth_dual(g, a, M, first, last, knee):
    """Least squares over all the duals: one of them, plus the conditions' null space."""
    one, free = dense_dual(g, a, M, first, last), null_space(conditions(g, a, M, first, last)[0])
    identity = np.eye(len(one))
    second = np.diff(np.pad(identity, ((2, 2), (0, 0))), 2, axis=0)
    cost = np.vstack([identity, (M / (2 * np.pi * knee)) ** 2 * second])
    return one - free @ np.linalg.lstsq(cost @ free, cost @ one)[0]


def test_a_smooth_dual_is_the_dense_solution():
    rng, moved = np.random.default_rng(3), 0
    for g, a, M, _ in random_frames(4, 40):
        short, knee = shortest_dual(g, a, M, excess=math.inf), rng.choice([0.01, 0.3, 5])
        first, last = short.first - int(rng.integers(2 * M)), short.last + int(rng.integers(2 * M))
        expected = dense_smooth_dual(g, a, M, first, last, knee)
        gamma = smooth_dual(g, a, M, first, last, knee=knee)
        assert (gamma.first, gamma.last) == (first, last)
        np.testing.assert_allclose(gamma.values, expected, atol=1e-10 * np.abs(expected).max())
        assert dense_defect(g, gamma, a, M) <= 1e-12
        least = fir_dual(g, a, M, first, last).values
        plain = smooth_dual(g, a, M, first, last, knee=math.inf).values
        np.testing.assert_allclose(plain, least, atol=1e-10 * np.abs(least).max())
        moved += np.abs(gamma.values - least).max() > 1e-3 * np.abs(least).max()
    assert moved > 15


def test_a_smooth_dual_on_a_very_long_interval_is_cut_only_where_it_has_died_away():
    g = periodic(KAISER, 12)
    expected = Samples(dense_smooth_dual(g, 2, 4, -200, 211, 0.3), -200).between(-9999, 9999)
    found = smooth_dual(g, 2, 4, -9999, 9999, knee=0.3)
    np.testing.assert_allclose(found.values, expected.values, atol=1e-8 * expected.values.max())


def test_a_noisy_dual_of_a_window_with_long_tails_can_be_smoothed_too():
    g = cut_tails(np.exp(-np.pi * (np.arange(-500, 501) / 90) ** 2))
    least = latency_dual(g, 64, 128, latency_curve(g, 64, 128).latency[0])
    gamma = smooth_dual(g, 64, 128, least.first, least.last, knee=1)
    assert defect(g, gamma, 64, 128) <= 1e-12
    roughness = [np.linalg.norm(np.diff(np.pad(dual.values, 2), 2)) for dual in (gamma, least)]
    assert roughness[0] < roughness[1]


def test_smoothing_beats_mauler_and_martins_synthesis_window_at_their_latency():
    def sine(length):
        return np.sin(np.pi * (np.arange(length) + 0.5) / length)

    g = np.concatenate([sine(768)[:384], sine(256)[128:]])
    theirs = FilterBank(g, Samples(sine(256) ** 2 / g[256:] / 512, 256), 128, 512)
    plain, smooth = (
        FilterBank(g, dual(g, 128, 512, 256, 511), 128, 512) for dual in (fir_dual, smooth_dual)
    )
    assert theirs.latency == plain.latency == smooth.latency == 255
    assert max(theirs.defect, smooth.defect) < 1e-14
    assert plain.noise_gain < smooth.noise_gain < theirs.noise_gain - 0.4
    assert smooth.erased_band + 10 < theirs.erased_band < plain.erased_band - 20


def shortest_by_trial(g, a, M, most_norm):
    for length in range(a, 100):
        starts = range(g.first - length + 1, g.last + 1)
        duals = {first: dense_dual(g, a, M, first, first + length - 1) for first in starts}
        norms = {first: np.linalg.norm(dual) for first, dual in duals.items() if dual is not None}
        if norms and (least := min(norms.values())) <= most_norm:
            first = max(first for first, norm in norms.items() if norm <= least * (1 + 1e-11))
            return first, first + length - 1
    return None


@pytest.mark.parametrize("excess", [0.1, 2, math.inf])
def test_the_shortest_interval_is_the_one_found_by_trying_all(excess):
    for g, a, M, canonical in random_frames(2, 12):
        gamma = shortest_dual(g, a, M, excess=excess)
        most_norm = np.linalg.norm(canonical.values) * 10 ** (excess / 20)
        assert (gamma.first, gamma.last) == shortest_by_trial(g, a, M, most_norm)
        assert dense_defect(g, gamma, a, M) <= 1e-12


def test_a_tie_goes_to_the_least_latency_and_no_excess_gives_the_canonical_dual():
    assert shortest_dual(np.ones(8), 2, 8).first == 0
    assert shortest_dual(np.ones(8), 2, 8, excess=math.inf).first == 6
    g = periodic("hann", 24)
    expected = g.values / (24 * np.tile((g.values**2).reshape(2, 12).sum(axis=0), 2))
    found = shortest_dual(g, 12, 24, excess=0)
    np.testing.assert_allclose(found.between(0, 23).values, expected, atol=1e-16)


@pytest.mark.parametrize(
    ("row", "name", "length", "a"),
    [
        ("Hann, M long, a = M/2", "hann", 24, 12),
        ("Hann, M long, a = 2M/3", "hann", 24, 16),
        ("Hann, 1.5 M long, a = 2M/3", "hann", 36, 16),
        ("Hann, 2 M long, a = M/2", "hann", 48, 12),
        ("Kaiser 8, 3 M long, a = M/2", KAISER, 72, 12),
    ],
)
def test_the_duals_have_the_lengths_listed(row, name, length, a):
    g = periodic(name, length)
    gain = noise_gain(g, cut_canonical_dual(g, a, 24), a, 24)
    lengths = [len(shortest_dual(g, a, 24, excess=dB).values) / 24 for dB in (math.inf, 1, 0.1)]
    listed = table("filter-bank.md", "g | Noise gain of γ°")[row]
    assert list(listed.values()) == [f"{gain:.2f} dB", *(f"{n:.2f} M" for n in lengths)]


@pytest.mark.parametrize(
    ("row", "g"),
    [("TP, δ = (−0.15) × 4, β = 1", gammatone(48)), ("Hann, 2 M long", periodic("hann", 96))],
)
def test_each_latency_costs_the_noise_listed(row, g):
    for column, listed in table("filter-bank.md", "g | M/2")[row].items():
        latency = {"M/2": 24, "3M/4": 36, "M": 48, "2M": 96, "3M": 144}[column]
        bank = FilterBank(g, latency_dual(g, 24, 48, latency), 24, 48)
        assert bank.latency <= latency
        assert f"{bank.noise_gain:.2g} dB" == listed


@pytest.mark.parametrize(("first", "gain"), [(-16, "33"), (-24, "0.67"), (-32, "0.22")])
def test_a_dual_that_starts_earlier_is_quieter_though_the_window_never_looks_ahead(first, gain):
    g = gammatone(32)
    assert (g.last, round(len(g.values) / 32)) == (0, 8)
    assert f"{noise_gain(g, fir_dual(g, 16, 32, first, 400), 16, 32):.2g}" == gain


@pytest.mark.parametrize(
    ("g", "a", "M"),
    [
        (periodic("hann", 24), 6, 24),
        (periodic("hann", 48), 12, 24),
        (periodic(KAISER, 33), 5, 11),
        (periodic("hann", 16), 1, 8),
        (periodic("hamming", 8), 8, 8),
        (gammatone(24), 12, 24),
        (sample(PAPER_WINDOW, Fraction(1, 12)), 8, 12),
        (sample(TotallyPositive([0.09]), Fraction(6, 85)), 10, 17),
        (Samples(np.exp(-np.pi * (np.arange(-60, 61) / 12) ** 2), -60), 8, 16),
    ],
)
def test_the_latency_curve_is_the_noise_gain_of_the_best_dual_at_each_latency(g, a, M):
    curve, last = latency_curve(g, a, M), g.first + np.flatnonzero(g.values)[-1]
    canonical = cut_canonical_dual(g, a, M)
    assert (np.diff(curve.latency) == 1).all()
    assert (np.diff(curve.noise_gain) <= 0).all()
    assert curve.noise_gain[-1] == pytest.approx(noise_gain(g, canonical, a, M), abs=0.01)
    for i in np.unique(np.linspace(0, len(curve.latency) - 1, 5).astype(int)):
        gamma = latency_dual(g, a, M, curve.latency[i])
        bank = FilterBank(g, gamma, a, M)
        assert bank.latency <= curve.latency[i]
        assert bank.defect <= 1e-12
        longer = fir_dual(g, a, M, last - curve.latency[i], gamma.last + 12 * M)
        gains = bank.noise_gain, noise_gain(g, longer, a, M)
        assert gains == pytest.approx([curve.noise_gain[i]] * 2, abs=0.01)
    patient = FilterBank(g, latency_dual(g, a, M, 10**9), a, M)
    assert patient.noise_gain == pytest.approx(curve.noise_gain[-1], abs=0.01)
    with pytest.raises(NoDualError, match=f"Use a latency of {curve.latency[0]} or more"):
        latency_dual(g, a, M, -1)


def crowded_systems(seed, count):
    """Audio windows with a hop near M, whose duals are loud or need a long future."""
    rng = np.random.default_rng(seed)
    while count:
        M = int(rng.choice([8, 12, 16]))
        a, length = M - int(rng.integers(1, M // 3 + 1)), int(M * rng.uniform(1.1, 2))
        g = [np.hamming, np.hanning, np.blackman][rng.integers(3)](length + 2)[1:-1]
        try:
            curve = latency_curve(g, a, M, work=10**8)
        except (NoFrameError, LimitError):
            continue
        count -= 1
        yield g, a, M, curve


def test_no_future_however_long_gives_less_latency_or_noise_than_the_curve():
    for g, a, M, curve in crowded_systems(5, 12):
        far = 6 * M * M // (M - a)
        for latency in curve.latency[0] + np.array([-1, 0, 1, a]):
            try:
                gain = noise_gain(g, fir_dual(g, a, M, len(g) - 1 - latency, far), a, M)
            except NoDualError:
                gain = math.inf
            if latency < curve.latency[0]:
                assert gain > curve.noise_gain[-1] + 25
            else:
                assert np.interp(latency, *curve) == pytest.approx(gain, abs=0.03)


def test_the_least_latency_of_a_hamming_window_at_a_hop_near_M():
    g = np.hamming(768)
    assert latency_curve(g, 448, 512).latency[0] == 447
    bank = FilterBank(g, latency_dual(g, 448, 512, 447), 448, 512)
    assert bank.latency == 447
    patient = noise_gain(g, fir_dual(g, 448, 512, 320, 6000), 448, 512)
    assert bank.noise_gain == pytest.approx(patient, abs=0.01)


def test_a_longer_interval_never_loses_a_dual_or_raises_its_norm():
    rng = np.random.default_rng(6)
    narrow = TotallyPositive([0.06761741961935464, -0.07401269676617861, -0.02278856297916587])
    systems = [
        (np.hanning(769)[1:-1], 448, 512, 297, [2558, 10000]),
        # On the longer interval, one comb's solution of least norm misses by 3e-12.
        (cut_tails(sample(narrow, Fraction(1, 32))).values, 26, 32, 20, [176, 847]),
    ]
    for g, a, M, curve in crowded_systems(7, 25):
        loudest = latency_dual(g, a, M, curve.latency[0])
        ends = loudest.last + np.cumsum(rng.integers(1, 6 * M, 4))
        systems.append((g, a, M, loudest.first, ends))
    for g, a, M, first, ends in systems:
        duals = [fir_dual(g, a, M, first, last) for last in ends]
        assert max(defect(g, gamma, a, M) for gamma in duals) <= 1e-12
        assert np.diff([noise_gain(g, gamma, a, M) for gamma in duals]).max() < 1e-6


def test_more_latency_never_gives_a_noisier_dual_where_rounding_decides_the_conditions():
    g = np.exp(-np.pi * (np.arange(-66, 67) * 0.055) ** 2)
    curve = latency_curve(g, 2, 15)
    gains = [noise_gain(g, latency_dual(g, 2, 15, n), 2, 15) for n in curve.latency[:14]]
    assert gains == pytest.approx(curve.noise_gain[:14], abs=0.005)


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
def test_plain_samples_of_any_window_give_duals_as_good_as_the_papers(window):
    grid = Grid(Fraction(2, 3), 8, 12, 24)
    g, paper = sample(window, grid.step), sample(compact_dual(window, grid.lattice, 1), grid.step)
    gamma = fir_dual(g.values, 8, 12, paper.first - g.first, paper.last - g.first)
    assert dense_defect(g, Samples(gamma.values, paper.first), 8, 12) <= 1e-12
    assert np.linalg.norm(gamma.values) <= np.linalg.norm(paper.values) * (1 + 1e-9)
    short = shortest_dual(g, 8, 12)
    assert dense_defect(g, short, 8, 12) <= 1e-12
    assert dense_defect(g, smooth_dual(g, 8, 12, short.first, short.last, knee=0.2), 8, 12) <= 1e-12
    assert (
        noise_gain(g, short, 8, 12) <= noise_gain(g, canonical_samples(window, grid), 8, 12) + 0.1
    )


@pytest.mark.parametrize(("a", "M"), [(8, 12), (17, 24), (19, 41), (34, 62)])
@pytest.mark.parametrize("window", [PAPER_WINDOW, HAT], ids=repr)
def test_the_cut_canonical_dual_is_the_one_from_a_long_period(window, a, M):
    grid = Grid(Fraction(a, M), a, M, a * M)
    g, expected = sample(window, grid.step), canonical_samples(window, grid)
    gamma = cut_canonical_dual(g, a, M)
    found = gamma.between(expected.first, expected.last).values
    np.testing.assert_allclose(found, expected.values, atol=1e-13 * np.abs(found).max())
    assert defect(g, gamma, a, M) <= 1e-13


def test_the_cut_canonical_dual_needs_no_common_factor_and_tails_are_cut_below_rounding():
    g = periodic("hann", 8192)
    assert defect(g, cut_canonical_dual(g, 2047, 4096), 2047, 4096) <= 1e-13
    assert cut_tails(Samples(0.5 ** np.arange(99), -3)).last == 49


@pytest.mark.parametrize(
    ("g", "a", "M"),
    [
        (Samples(np.hanning(9), -3), 3, 8),
        (Samples(-np.hamming(13), 5), 4, 8),
        (periodic(KAISER, 12), 2, 4),
        (periodic("hann", 30), 17, 24),
    ],
)
def test_the_tight_window_is_the_inverse_root_of_the_dense_frame_operator_on_g(g, a, M):
    tight = fir_tight(g, a, M)
    times = np.arange(tight.first - 2 * M, tight.last + 2 * M + 1)
    shifts = range(times[0] // a - len(g.values), times[-1] // a + len(g.values))
    atoms = np.array([g.between(times[0] - n * a, times[-1] - n * a).values for n in shifts])
    values, vectors = np.linalg.eigh(M * (atoms.T @ atoms) * ((times[:, None] - times) % M == 0))
    expected = vectors @ (vectors.T @ g.between(times[0], times[-1]).values / np.sqrt(values))
    np.testing.assert_allclose(tight.between(times[0], times[-1]).values, expected, atol=1e-14)
    assert defect(tight, tight, a, M) < 1e-13


def test_a_tight_window_needs_no_period_and_is_no_longer_than_a_g_that_fits_in_M():
    tight = fir_tight(get_window("hann", 400), 160, 512)
    assert (tight.first, tight.last) == (0, 399)
    assert defect(tight, tight, 160, 512) < 1e-15
    tight = fir_tight(1e200 * get_window("hann", 2048), 441, 1024)
    assert defect(tight, tight, 441, 1024) < 1e-13


def test_a_very_long_interval_holds_the_canonical_dual():
    g = periodic(KAISER, 12)
    expected = cut_canonical_dual(g, 2, 4).between(-(10**5), 10**5).values
    np.testing.assert_allclose(fir_dual(g, 2, 4, -(10**5), 10**5).values, expected, atol=1e-15)


@pytest.mark.parametrize("scale", [1e-200, -3, 1e200])
def test_the_scale_and_place_of_a_window_carry_over_to_its_dual(scale):
    g = periodic("hann", 48)
    gamma = shortest_dual(g, 12, 24)
    moved = shortest_dual(Samples(scale * g.values, 10**12 + 5), 12, 24)
    assert moved.first == gamma.first + 10**12 + 5
    np.testing.assert_allclose(moved.values * scale, gamma.values, atol=1e-15)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "system",
    [
        *((periodic("hann", 96), a, 24) for a in (6, 12, 16, 17)),
        (periodic("hann", 24), 24, 24),
        (periodic("hann", 48), 25, 24),
        ([1, 1], 3, 4),
        ([0, 0], 1, 4),
        ([1, 0.5, 1], 1, 1),
    ],
)
def test_no_frame_is_called_so(solver, system):
    with pytest.raises(NoFrameError, match="no frame"):
        solver(*system)


def test_a_frame_may_have_no_finite_dual():
    for solver in SOLVERS[:3]:
        with pytest.raises(NoDualError, match=r"\d\.\.\d.*only an endless dual"):
            solver(HALVES, 4, 4)
    assert defect(HALVES, cut_canonical_dual(HALVES, 4, 4), 4, 4) < 1e-14
    # Cut below rounding, an exponential is still undone by one difference.
    assert len(shortest_dual(0.5 ** np.arange(70), 4, 4).values) == 8


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: fir_dual([1], 1, 1, 3, 2), GaborError, "last = 2 is before"),
        (lambda: fir_dual([1], 1, 1, 0.5, 2), GaborError, "first = 0.5"),
        (lambda: fir_dual([1], 1, 1, 0, 10**10), LimitError, "past the limit"),
        (lambda: fir_dual([1], 1, 2, 10**9, 10**9), NoDualError, r"works is -1\.\.1"),
        (lambda: fir_dual([1j], 1, 1, 0, 0), GaborError, "complex"),
        (lambda: fir_dual([np.nan], 1, 1, 0, 0), GaborError, "NaN"),
        (lambda: fir_dual(HAT, 1, 1, 0, 0), GaborError, "sample"),
        (lambda: shortest_dual([1], 1, 1, excess=-1), GaborError, "excess = -1"),
        (lambda: shortest_dual([1], 1, 1, excess=math.nan), GaborError, "excess = nan"),
        (lambda: shortest_dual(gammatone(24), 12, 24, work=10**6), GaborError, "work"),
        (lambda: shortest_dual(periodic(KAISER, 72), 22, 24, work=10**7), NoDualError, "tried is"),
        (lambda: smooth_dual([1], 1, 1, 0, 0, knee=0), GaborError, "knee = 0"),
        (lambda: smooth_dual([1], 1, 1, 0, 0, knee=math.nan), GaborError, "knee = nan"),
        (lambda: smooth_dual([1], 1, 512, 0, 0, knee=1e-9), LimitError, "knee = 0.033 or more"),
        (lambda: smooth_dual([1], 1, 2, 5, 9), NoDualError, "An interval that works"),
        (lambda: smooth_dual([1], 1, 1, 0, 99, work=10**5), LimitError, "work"),
        (lambda: fir_tight(periodic(KAISER, 12), 2, 4, work=9), LimitError, "work"),
        (lambda: latency_curve(gammatone(24), 12, 24, work=10**5), LimitError, "work"),
        (lambda: latency_dual([1], 1, 1, 0.5), GaborError, "latency = 0.5"),
    ],
)
def test_a_refusal_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_winning_back_digits_counts_as_work():
    g = numerics.sample(numerics.Classic("hamming", 4.06), 1 / 635)
    with pytest.raises(numerics.LimitError, match="limits on size and work"):
        numerics.cut_canonical_dual(g, 127, 259, work=6 * 10**9)
