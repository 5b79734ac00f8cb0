import math
from fractions import Fraction

import numpy as np
import pytest

from numerics import (
    Classic,
    ExponentialBSpline,
    GaborError,
    Grid,
    Lattice,
    NoDualError,
    TotallyPositive,
    canonical_dual,
    canonical_samples,
    compact_dual,
    decay_rate,
    discretize,
    dual_decay,
    dual_decay_on_line,
    equal_from,
    sample,
    smallest_L,
)
from tests.numerics.cases import PAPER_GRID, PAPER_WINDOW, WINDOWS, relative_error


def test_the_papers_curve_and_rate():
    errors = dual_decay(PAPER_WINDOW, PAPER_GRID, 150)
    np.testing.assert_allclose(errors[[0, 10, 20]], [0.672950, 5.13736e-5, 4.01020e-9], rtol=2e-6)
    assert errors[40:].max() < 2e-14
    assert decay_rate(errors, 2e-14).rate == pytest.approx(0.947, abs=0.001)


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
@pytest.mark.parametrize(
    "grid",
    [Grid(0.6, 6, 9, 36), Grid(0.75, 5, 7, 140), Grid(0.5, 1, 5, 50), Grid(0.5, 6, 8, 48)],
    ids=lambda grid: str(grid.lattice),
)
def test_the_curve_equals_one_solve_for_each_L(window, grid):
    canonical = canonical_dual(discretize(window, grid), grid.a, grid.M)
    one_by_one = [
        np.linalg.norm(discretize(compact_dual(window, grid.lattice, L), grid) - canonical)
        for L in range(7)
    ]
    np.testing.assert_allclose(dual_decay(window, grid, 6), one_by_one, rtol=1e-10, atol=1e-13)
    assert dual_decay(window, grid, 0)[0] == pytest.approx(one_by_one[0], rel=1e-10, abs=1e-13)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("window", "lattice"),
    [
        (PAPER_WINDOW, Lattice(2 / 3, 1)),
        (ExponentialBSpline([2, -1, 0.5]), Lattice(0.8, 15 / 16)),
        (TotallyPositive([-1, 0.5]), Lattice(1, 1 / math.sqrt(2))),
    ],
)
def test_the_distance_on_the_line_is_the_integral(window, lattice):
    step = lattice.alpha / 6000
    limit = sample(compact_dual(window, lattice, 14), step)
    sums = [
        np.linalg.norm(
            sample(compact_dual(window, lattice, L), step).between(limit.first, limit.last).values
            - limit.values
        )
        for L in range(4)
    ]
    np.testing.assert_allclose(dual_decay_on_line(window, lattice, 3), sums, rtol=2e-3)


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
def test_the_line_loses_nothing_by_ending_its_sweep_early(window, monkeypatch):
    lattice = Lattice(Fraction(4, 5), 1)
    early = dual_decay_on_line(window, lattice, 40)
    monkeypatch.setattr("numerics.dual.line._STEADY", 0)
    np.testing.assert_allclose(early, dual_decay_on_line(window, lattice, 40), 1e-4, 1e-13)


def test_a_canonical_dual_at_hand_is_what_the_curve_is_measured_from():
    gamma_3 = discretize(compact_dual(PAPER_WINDOW, PAPER_GRID.lattice, 3), PAPER_GRID)
    errors = dual_decay(PAPER_WINDOW, PAPER_GRID, 5, canonical=gamma_3)
    assert np.flatnonzero(errors < 1e-13).tolist() == [3]
    with pytest.raises(GaborError, match="canonical has 899 samples and the grid has K = 900"):
        dual_decay(PAPER_WINDOW, PAPER_GRID, 5, canonical=gamma_3[1:])


def test_the_line_refuses_a_reference_that_has_not_settled():
    with pytest.raises(GaborError, match="has not settled by L = 12"):
        dual_decay_on_line(TotallyPositive([-5, 5]), Lattice(1, 0.95), 5, reach=12)


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
def test_the_unwrapped_canonical_dual_is_the_limit_of_the_compact_ones(window):
    grid = Grid(Fraction(3, 4), 6, 8, 24)
    found = canonical_samples(window, grid)
    limit = sample(compact_dual(window, grid.lattice, 120), grid.step)
    assert relative_error(found.between(limit.first, limit.last).values, limit.values) < 1e-13


@pytest.mark.parametrize("tolerance", [10.0, 1e-3, 1e-8, 1e-13])
def test_smallest_L_is_the_first_to_meet_the_tolerance(tolerance):
    L = smallest_L(PAPER_WINDOW, PAPER_GRID, tolerance)
    errors = dual_decay(PAPER_WINDOW, PAPER_GRID, L)
    assert errors[L] <= tolerance
    assert (errors[:L] > tolerance).all()


def test_smallest_L_passes_over_windows_too_large_to_be_duals():
    window, grid = (
        TotallyPositive([1.17, 1.16, 0.09, 0.21, 0.27, 1.12, 0.24]),
        Grid(0.9, 9, 10, 180),
    )
    L = smallest_L(window, grid, 1e100)
    assert np.isfinite(discretize(compact_dual(window, grid.lattice, L), grid)).all()
    with pytest.raises(GaborError):
        discretize(compact_dual(window, grid.lattice, L - 1), grid)


@pytest.mark.parametrize(
    ("tolerance", "max_L", "cause"),
    [(1e-20, 500, "rounding stops"), (1e-9, 5, "up to L = 5"), (0, 5, "not a positive")],
)
def test_an_unreachable_tolerance_is_explained(tolerance, max_L, cause):
    with pytest.raises(GaborError, match=cause):
        smallest_L(PAPER_WINDOW, PAPER_GRID, tolerance, max_L=max_L)


def test_a_curve_at_the_floor_has_no_rate():
    assert decay_rate(np.full(20, 1e-16), 1e-15) is None
    assert decay_rate(np.full(20, 0.3), 1e-15) is None


def test_a_singular_section_is_marked_and_passed_over():
    window, grid = ExponentialBSpline([-4.45]), Grid(0.18, 13, 24, 1560)
    for errors in dual_decay(window, grid, 38), dual_decay_on_line(window, grid.lattice, 38):
        assert np.isinf(errors[:3]).all()
        assert np.isfinite(errors[14:]).all()
        assert decay_rate(errors, 1e-12).rate == pytest.approx(1.6, rel=0.1)
    # The oracle has 4.6e-6 at L = 31 and 2.5e-7 at 32, but rounding moves this curve threefold.
    assert smallest_L(window, grid, 1e-6) in (31, 32)
    with pytest.raises(NoDualError, match="every L up to 2"):
        dual_decay(window, grid, 2)


@pytest.mark.parametrize("window", [PAPER_WINDOW, ExponentialBSpline([0, 1]), Classic("hann", 3)])
def test_a_steady_sweep_gives_the_same_curve_as_a_solve(window):
    grid = Grid(0.5, 3, 4, 2400)
    errors = dual_decay(window, grid, 140)
    canonical = canonical_dual(discretize(window, grid), grid.a, grid.M)
    for L in (9, 17, 30, 63, 64, 140):
        distance = np.linalg.norm(
            discretize(compact_dual(window, grid.lattice, L), grid) - canonical
        )
        assert errors[L] == pytest.approx(distance, rel=1e-6, abs=2e-14 * np.linalg.norm(canonical))


def test_equal_from_is_where_the_curve_stays_at_rounding():
    assert equal_from(dual_decay(ExponentialBSpline([0, 0]), Grid(1, 2, 3, 60), 9), 1e-15) == 0
    assert equal_from([1e-16, 1, 1e-16], 1e-15) == 2
    assert equal_from(dual_decay(PAPER_WINDOW, PAPER_GRID, 20), 1e-14) is None


@pytest.mark.parametrize(
    "window", [TotallyPositive([1]), TotallyPositive([-1]), Classic("kaiser", 1, 1)], ids=repr
)
def test_only_the_samples_on_a_jump_keep_gamma_0_from_the_canonical_dual(window):
    grid, line = Grid(0.5, 15, 30, 900), window.for_line()
    assert dual_decay(window, grid, 0)[0] > 1e-3
    assert dual_decay(line, grid, 3).max() < 1e-14
    assert dual_decay_on_line(window, grid.lattice, 3).max() < 1e-14
    x = np.linspace(-2.01, 2.01, 50)
    assert line(x).tolist() == window(x).tolist()
    assert line.for_line() is line
