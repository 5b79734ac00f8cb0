import math
from fractions import Fraction

import numpy as np
import pytest

from numerics import Asymmetric, Classic, GaborError, Gaussian, Grid, Hermite, Lattice, Samples
from numerics.checks import simplest_between
from tests.numerics.cases import HAT


def test_a_float_means_the_simplest_fraction_that_rounds_to_it():
    for p in range(1, 40):
        for q in range(1, 40):
            assert Lattice(p / q, 1).alpha == Fraction(p, q)
    for value in (math.pi, 1 - 1e-12, 1 + 1e-14):
        assert float(Lattice(value, 1).alpha) == value


def test_a_float_within_rounding_of_a_simple_fraction_means_it():
    assert Lattice(0.1 + 0.2, np.float32(0.3)) == Lattice(Fraction(3, 10), Fraction(3, 10))
    assert HAT.verdict(Lattice(math.nextafter(2, 0), 0.1)).is_frame is False
    assert HAT.verdict(Lattice(0.1, (2**0.5) ** 2)).is_frame is False


@pytest.mark.parametrize("kind", [float, np.float32])
def test_floats_that_are_rounded_apart_prove_nothing_false(kind):
    for s in map(kind, [13**0.5, *np.random.default_rng(0).uniform(0.1, 10, 200)]):
        assert Gaussian(1).verdict(Lattice(s, 1 / s)).is_frame is False
        assert Hermite(1, 1).verdict(Lattice(s, 1 / (2 * s))).is_frame is False
        assert Lattice(5 / s / 6, s).density == Fraction(5, 6)
        beta = 1.8 + s / 25
        assert HAT.verdict(Lattice(1 / beta / 2, beta)).is_frame is False


def test_a_length_that_is_rounded_apart_from_the_lattice_proves_nothing_false():
    for s in np.random.default_rng(0).uniform(0.1, 10, 100).tolist():
        assert Classic("hann", s).verdict(Lattice(s / 9, 4 / s)).is_frame is False
        assert Asymmetric(s, 1 / s).verdict(Lattice(s + 1 / s, 0.01)).is_frame is False


def test_fractions_stay_exact():
    just_under = 1 - Fraction(1, 10**17)
    assert Gaussian(1).verdict(Lattice(just_under, 1.0)).is_frame
    assert Classic("hann", 2).verdict(Lattice(2 * just_under, 0.25)).is_frame
    assert Lattice(Fraction(13**0.5), 1 / 13**0.5).alpha == Fraction(13**0.5)


def test_simplest_between_beats_every_smaller_denominator():
    rng = np.random.default_rng(0)
    for low, width in zip(rng.uniform(-3, 3, 50), rng.uniform(1e-4, 0.3, 50), strict=True):
        low, high = Fraction(low), Fraction(low + width)
        found = simplest_between(low, high)
        assert low <= found <= high
        assert all(math.ceil(low * q) > high * q for q in range(1, found.denominator))


@pytest.mark.parametrize("bad", [0, -1, math.nan, math.inf, "1", None, True, 1j])
def test_a_lattice_needs_positive_numbers(bad):
    with pytest.raises(GaborError, match="beta = "):
        Lattice(1, bad)


def test_a_grid_knows_its_step_and_lattice():
    grid = Grid(2 / 3, 20, 30, 900)
    assert (grid.step, grid.period, grid.lattice) == (Fraction(1, 30), 30, Lattice(2 / 3, 1))


def test_a_wrong_length_names_the_next_right_one():
    with pytest.raises(GaborError, match="K = 960"):
        Grid(1, 20, 30, 901)


@pytest.mark.parametrize(
    ("asked", "sizes"),
    [((2 / 3, 1, 900), (20, 30)), ((1, 1, 100), (10, 10)), ((2 / 3, 1, 90000), (200, 300))],
)
def test_a_request_that_fits_is_left_alone(asked, sizes):
    assert Grid.nearest(*asked) == Grid(asked[0], *sizes, asked[2])


def test_nearest_moves_beta_and_K_only_a_little():
    rng = np.random.default_rng(1)
    moves = []
    for _ in range(400):
        alpha, density, K = rng.uniform(0.25, 2.8), rng.uniform(0.1, 0.95), rng.integers(900, 4097)
        grid = Grid.nearest(alpha, density / alpha, K)
        assert float(grid.alpha) == alpha
        assert abs(grid.K / K - 1) <= 0.15
        assert 0.5 <= grid.a / (alpha * math.sqrt(K)) <= 2
        moves.append(abs(grid.a / grid.M / density - 1))
    assert np.median(moves) < 0.002
    assert max(moves) < 0.025


def test_K_gives_way_only_where_beta_would_move_by_over_a_percent():
    rng, gave_way = np.random.default_rng(2), 0
    for _ in range(300):
        alpha = Fraction(int(rng.integers(20, 301)), 100)
        beta = Fraction(int(rng.integers(5, 100 / alpha)), 100)
        K = 60 * int(rng.integers(2, 20))
        nearest, faithful = Grid.nearest(alpha, beta, K), Grid.faithful(alpha, beta, K)
        assert faithful.alpha == alpha
        assert abs(faithful.lattice.beta / beta - 1) <= Fraction(1, 100)
        assert (faithful == nearest) == (abs(nearest.lattice.beta / beta - 1) <= Fraction(1, 100))
        gave_way += faithful != nearest
    assert gave_way > 20


def test_K_gives_way_no_further_than_is_allowed():
    assert Grid.nearest(1, 0.99, 121) == Grid(1, 11, 12, 132)
    assert Grid.faithful(1, 0.99, 121, allowed=lambda grid: grid.K < 2000) == Grid(1, 11, 12, 132)


@pytest.mark.parametrize("beta", [0.99, 0.9999, 1 - 1e-12, 1, 1 + 1e-12, 1.01])
@pytest.mark.parametrize("K", [64, 900, 2**21])
def test_nothing_moves_across_the_critical_density(beta, K):
    for_signal = Grid.for_signal(Lattice(1, beta), 300, K)
    for grid in (Grid.nearest(1, beta, K), Grid.faithful(1, beta, K), for_signal):
        assert np.sign(grid.a - grid.M) == np.sign(beta - 1)


@pytest.mark.parametrize("length", [1, 100, 5119, 10230, 441000])
def test_an_awkward_hop_does_not_blow_up_the_padding(length):
    grid = Grid.for_signal(Lattice(Fraction(275, 2048), 1), 2048, length)
    assert length <= grid.K <= 1.15 * length + 20000 < math.lcm(275, 2048)
    assert grid.a / grid.M == pytest.approx(275 / 2048, rel=0.005)


def test_samples_are_cut_padded_and_folded():
    samples = Samples(np.array([1.0, 2, 3, 4]), -1)
    assert samples.between(-3, 0).values.tolist() == [0, 0, 1, 2]
    assert samples.between(2, 4).values.tolist() == [4, 0, 0]
    assert (
        samples.between(5, 6).values.tolist() == samples.between(-9, -8).values.tolist() == [0, 0]
    )
    assert samples.periodised(3).tolist() == [2, 3, 5]
