import math
from fractions import Fraction

import numpy as np
import pytest

from numerics import (
    Classic,
    Gaussian,
    Grid,
    Lattice,
    NoDualError,
    TotallyPositive,
    canonical_dual,
    decay_rate,
    discretize,
    dual_decay,
    dual_decay_on_line,
    frame_bounds,
    predicted_rate,
    rate_prediction,
    rounding_floor,
)
from tests import oracle
from tests.numerics.cases import FAMILIES, HAT, PAPER_WINDOW, Outsider, random_frame


def long_fit(window, lattice, max_L):
    """The fit on a fine grid whose period holds every γ_L."""
    p, q = lattice.density.as_integer_ratio()
    fine = math.ceil(24 / p)
    grid = Grid(lattice.alpha, p * fine, q * fine, p * q * fine * math.ceil(4 * max_L / p))
    g = discretize(window, grid)
    floor = rounding_floor(canonical_dual(g, grid.a, grid.M), frame_bounds(g, grid.a, grid.M))
    return decay_rate(dual_decay(window, grid, max_L), floor)


def test_the_prediction_is_within_3_percent_of_a_long_fit():
    rng, compared = np.random.default_rng(1), []
    for _ in range(90):
        family, weights, grid = random_frame(rng)
        window = FAMILIES[family](weights).for_line()
        rate = predicted_rate(window, grid.lattice)
        fit = long_fit(window, grid.lattice, int(min(34 / rate + 20, 300)))
        if rate == math.inf:
            assert fit is None
        elif fit and len(fit.Ls) >= 7:
            assert fit.rate == pytest.approx(rate, rel=0.03)
            compared.append(family)
    assert compared.count("tp") > 20
    assert compared.count("eb") > 10


def test_a_rate_too_fast_to_fit_is_that_of_the_oracles_tail():
    delta, alpha, beta = [Fraction(-1, 10), Fraction(1, 5)], Fraction(1, 2), Fraction(1, 2)
    window = TotallyPositive(delta)
    values = oracle.dual_on_comb("tp", delta, alpha, beta, 12, Fraction(0))[1]
    middle = len(values) // 2
    tail = math.log(abs(values[middle + 16] / values[middle + 32])) / 4
    assert tail > 5
    assert predicted_rate(window, Grid(alpha, 1, 4, 4)) == pytest.approx(tail, rel=1e-6)


@pytest.mark.parametrize(
    "window",
    [Classic("hann", 2.5), Classic("hamming", 2), Outsider([-1, 0, 1, 1.5], [0, 1, -0.2, 0])],
)
def test_any_window_of_finite_length_has_a_rate(window):
    lattice = Lattice(0.6, 1)
    fit = decay_rate(dual_decay_on_line(window, lattice, 60), 1e-14)
    assert predicted_rate(window, lattice) == pytest.approx(fit.rate, rel=0.03)


@pytest.mark.parametrize(
    ("window", "lattice"),
    [
        (HAT, Lattice(1, 2 / 3)),
        (HAT, Lattice(1, 1 / 2)),
        (HAT, Lattice(1, 0.5 + 2**-0.5 / 10)),
        (TotallyPositive([1]), Lattice(1 / 2, 1)),
        (Classic("hamming", 1), Lattice(1 / 2, 1)),
    ],
    ids=str,
)
def test_the_rate_is_infinite_where_the_canonical_dual_is_reached(window, lattice):
    assert rate_prediction(window, lattice) == (math.inf, lattice)
    assert dual_decay_on_line(window, lattice, 6)[-1] < 1e-14


def test_a_grid_has_the_rate_of_its_own_combs():
    window, grid = TotallyPositive([1]), Grid(1 / 2, 15, 30, 900)
    fit = decay_rate(dual_decay(window, grid, 30), 1e-15)
    assert predicted_rate(window, grid) == pytest.approx(fit.rate, rel=0.01)


def test_a_short_fit_of_a_slow_curve_has_not_settled():
    grid = Grid(0.06, 4, 34, 68 * 500)
    rate, errors = predicted_rate(HAT, grid), dual_decay(HAT, grid, 400)
    assert rate == pytest.approx(0.055, abs=0.001)
    assert not decay_rate(errors[:41], 1e-13).has_settled(rate)
    assert decay_rate(errors, 1e-13).has_settled(rate)


def test_a_fine_fraction_gets_a_named_neighbour():
    lattice = Lattice(0.67, 1.13)
    rate, used = rate_prediction(PAPER_WINDOW, lattice)
    assert used != lattice
    assert used.beta == lattice.beta
    assert abs(used.alpha / lattice.alpha - 1) < 1e-3
    fit = decay_rate(dual_decay_on_line(PAPER_WINDOW, Lattice(0.67, 1.13), 25), 1e-14)
    assert rate == pytest.approx(fit.rate, rel=0.03)


def test_there_is_no_rate_without_a_frame_or_a_compact_dual():
    assert predicted_rate(HAT, Lattice(15 / 56, 14 / 5)) < 1e-4
    with pytest.raises(NoDualError):
        predicted_rate(Gaussian(1), Lattice(1 / 2, 1))
