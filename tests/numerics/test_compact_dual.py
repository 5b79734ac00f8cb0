import math
from fractions import Fraction

import numpy as np
import pytest

from numerics import (
    ExponentialBSpline,
    GaborError,
    Grid,
    Lattice,
    NoDualError,
    NoFrameError,
    TotallyPositive,
    canonical_dual,
    compact_dual,
    discretize,
    duality_defect,
    frame_bounds,
    sample,
)
from tests import oracle
from tests.numerics.cases import (
    EPS,
    FAMILIES,
    HAT,
    PAPER_GRID,
    PAPER_WINDOW,
    WINDOWS,
    random_comb,
    random_frame,
    reference,
    relative_error,
    window_of,
)


@pytest.mark.parametrize("case", reference("duals"), ids=lambda case: ",".join(case["weights"]))
def test_every_reference_dual_is_matched(case):
    grid = Grid(Fraction(case["alpha"]), case["a"], case["M"], case["K"])
    found = discretize(compact_dual(window_of(case), grid.lattice, case["L"]), grid)
    assert relative_error(found, case["samples"]) < 1e-13


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(80))
def test_random_duals_match_the_oracle_or_are_too_large_to_be_duals(seed):
    family, weights, lattice, L, x = random_comb(seed)
    points, expected = oracle.dual_on_comb(family, weights, lattice.alpha, lattice.beta, L, x)
    dual = compact_dual(FAMILIES[family](weights), lattice, L)
    outside = [points[0] - lattice.alpha, points[-1] + lattice.alpha]
    try:
        found = dual([*points, *outside])
    except NoDualError:
        assert np.abs(expected).sum() * abs(dual.window.fourier(0)) > 1e6
    else:
        assert relative_error(found[:-2], expected) < 1e-10
        assert found[-2:].tolist() == [0, 0]


def test_the_defect_stays_near_rounding_wherever_the_dual_is_moderate():
    rng, checked = np.random.default_rng(7), 0
    for _ in range(300):
        family, weights, grid = random_frame(rng)
        window = FAMILIES[family](weights)
        g = discretize(window, grid)
        try:
            canonical = canonical_dual(g, grid.a, grid.M)
            gamma = discretize(compact_dual(window, grid.lattice, int(rng.integers(12))), grid)
        except (NoFrameError, NoDualError):
            continue
        defect = duality_defect(g, gamma, grid.a, grid.M)
        assert defect < 1e-8
        if np.linalg.norm(gamma) <= 10 * np.linalg.norm(canonical):
            assert defect <= 1e-13 * math.sqrt(frame_bounds(g, grid.a, grid.M).condition)
            checked += 1
    assert checked > 240


@pytest.mark.slow
@pytest.mark.parametrize("window", WINDOWS, ids=repr)
@pytest.mark.parametrize(
    "lattice", [Lattice(1 / math.sqrt(2), math.pi / 3), Lattice(0.5, 1.5)], ids=str
)
@pytest.mark.parametrize("x", [0.0, 0.123456789, 1 / math.e])
def test_wexler_raz_holds_off_the_grid_and_for_irrational_densities(window, lattice, x):
    alpha, beta = float(lattice.alpha), float(lattice.beta)
    dual = compact_dual(window, lattice, 3)
    j, k = np.arange(-80, 80), np.arange(-60, 61)
    points = [
        [float(Fraction(x) + lattice.alpha * int(i) - int(n) / lattice.beta) for n in k] for i in j
    ]
    sums = dual(x + alpha * j) @ window(points)
    np.testing.assert_allclose(sums, beta * (k == 0), atol=2e-13)


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
@pytest.mark.parametrize("step", [Fraction(1, 30), Fraction(4, 7), Fraction(2)])
def test_float_points_on_a_jump_agree_with_exact_samples(window, step):
    dual = compact_dual(window, PAPER_GRID.lattice, 1)
    values, first = sample(dual, step)
    index = first + np.arange(-3, len(values) + 3)
    found = math.sqrt(step) * dual(index * float(step))
    np.testing.assert_allclose(found, np.pad(values, 3), atol=1e-13)


def test_the_support_is_the_papers():
    dual = compact_dual(PAPER_WINDOW, PAPER_GRID.lattice, 0)
    assert dual.support == (-10, 4)
    assert dual([-10.01, 4.01, 1e200]).tolist() == [0, 0, 0]
    assert dual(3.9) != 0
    assert dual(np.zeros((2, 3))).shape == (2, 3)


@pytest.mark.parametrize(("section", "distance"), [("paper", 4.01020e-9), ("ltfat", 6.864e-8)])
def test_the_papers_example(section, distance):
    gamma = discretize(compact_dual(PAPER_WINDOW, PAPER_GRID.lattice, 20, section), PAPER_GRID)
    canonical = canonical_dual(discretize(PAPER_WINDOW, PAPER_GRID), 20, 30)
    assert np.linalg.norm(gamma - canonical) == pytest.approx(distance, rel=1e-4)


@pytest.mark.parametrize("delta", [[1, -1, 1], [1, 0.5], [-1, -0.5, -2], [0.5], [-1, -2, 1, 0.5]])
@pytest.mark.parametrize("grid", [Grid(0.5, 3, 9, 36), Grid(0.8, 8, 10, 40)])
def test_the_narrow_section_gives_duals(delta, grid):
    window = TotallyPositive(delta)
    gamma = discretize(compact_dual(window, grid.lattice, 1, "ltfat"), grid)
    assert duality_defect(discretize(window, grid), gamma, grid.a, grid.M) < 1e-11


def test_many_combs_are_solved_in_batches_with_the_same_result():
    dual = compact_dual(PAPER_WINDOW, PAPER_GRID.lattice, 40)
    fine, coarse = sample(dual, Fraction(1, 900)), sample(dual, Fraction(1, 30))
    thinned = fine.between(30 * coarse.first, 30 * coarse.last).values[::30]
    assert relative_error(math.sqrt(30) * thinned, coarse.values) < 1e-14


@pytest.mark.parametrize(
    ("window", "lattice", "L", "section", "cause"),
    [
        (PAPER_WINDOW, Lattice(1, 1), 2, "paper", "Zak transform has a zero"),
        (PAPER_WINDOW, Lattice(1, 1.5), 2, "paper", "above 1"),
        (TotallyPositive([1]), Lattice(1, 1), 2, "paper", "infinitely wide"),
        (HAT, Lattice(2, 0.25), 2, "paper", "not below N = 2"),
        (HAT, Lattice(0.25, 2), 2, "paper", "integer β = 2"),
        (ExponentialBSpline([-1, 0.5, 2]), Lattice(0.25, 2), 2, "paper", "linearly dependent"),
        (HAT, Lattice(1, 0.5), 2, "ltfat", "Use 'paper'"),
        (HAT, Lattice(1, 0.5), -1, "paper", "L = 0 or more"),
        (HAT, Lattice(1, 0.5), 1.5, "paper", "not a whole number"),
        (TotallyPositive([1, 1]), Lattice(1, 0.25), 0, "ltfat", "Use L = 1 or more"),
    ],
)
def test_where_there_is_no_dual_the_cause_is_named(window, lattice, L, section, cause):
    with pytest.raises(GaborError, match=cause):
        compact_dual(window, lattice, L, section)


def test_a_dual_too_large_for_floats_is_refused_and_the_suggested_L_cures_it():
    window = TotallyPositive([1.17, 1.16, 0.09, 0.21, 0.27, 1.12, 0.24])
    grid = Grid(0.9, 9, 10, 180)
    with pytest.raises(NoDualError, match="larger L, such as 12"):
        discretize(compact_dual(window, grid.lattice, 1), grid)
    gamma = discretize(compact_dual(window, grid.lattice, 12), grid)
    assert duality_defect(discretize(window, grid), gamma, 9, 10) < 1e-10


def test_a_hole_of_the_hat_has_no_dual():
    grid = Grid(15 / 56, 9, 12, 108)
    with pytest.raises(NoDualError, match="singular"):
        discretize(compact_dual(HAT, grid.lattice, 4), grid)


@pytest.mark.parametrize(
    ("family", "weights", "beta"),
    [
        ("tp", [-1, 1, Fraction(1, 4)], Fraction(1)),
        ("eb", [-1, 0, 2], Fraction(3, 4)),
        ("eb", [1, 0, 2, 2, -1], Fraction(19, 10)),
        ("eb", [1, 0, 2, -2, -1, 1, 0], Fraction(259, 100)),
    ],
)
def test_the_condition_predicts_the_error_against_the_oracle(family, weights, beta):
    grid = Grid(Fraction(2, 7) / beta, 2, 7, 14)
    dual = compact_dual(FAMILIES[family](weights), grid.lattice, 1)
    combs = [oracle.dual_on_comb(family, weights, grid.alpha, beta, 1, x) for x in (0, grid.step)]
    points, exact = (np.concatenate(part) for part in zip(*combs, strict=True))
    error = max(relative_error(dual(points), exact), EPS)
    assert 0.1 < EPS * dual.condition_on(grid) / error < 10
    assert dual.lost_digits == pytest.approx(math.log10(error / EPS), abs=1)
