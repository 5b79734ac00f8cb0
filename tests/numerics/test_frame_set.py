import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

from numerics import (
    Classic,
    ExponentialBSpline,
    Gaussian,
    Grid,
    Hermite,
    Lattice,
    NoFrameError,
    Sech,
    TotallyPositive,
    best_lattice,
    discretize,
    frame_bounds,
    lattice_bounds,
    simplest_lattice,
)
from numerics.frame_set.estimates import search_lattices
from tests.numerics.cases import HAT, PAPER_WINDOW, WINDOWS
from tests.numerics.test_theorems import unproved
from tests.sweep.on_line import scanned_bounds

BOX = ExponentialBSpline([0])


@pytest.mark.parametrize("k", [2, 3, 4, 7, 20, 99])
def test_the_hat_has_its_closed_form(k):
    found = lattice_bounds(HAT, Lattice(1, Fraction(k, k + 1)))
    assert found == pytest.approx((2 * (k * k - 1) / k**3, (k + 1) / k), rel=1e-6)


HOLES = [(2, Fraction(1, k), Fraction(2 * k - 1, 2)) for k in (3, 5)]
HOLES += [
    (N, Fraction(top, 7 * beta), beta) for N in (2, 3, 4) for beta in (2, 3) for top in (2, 5)
]


@pytest.mark.parametrize(("N", "alpha", "beta"), HOLES)
def test_the_search_finds_the_known_holes_of_b_splines(N, alpha, beta):
    assert lattice_bounds(unproved(ExponentialBSpline([0] * N)), Lattice(alpha, beta)).A == 0


@pytest.mark.parametrize("beta", [1.9, 2.2, 2.6])
def test_there_are_frames_between_the_holes(beta):
    assert 1 < lattice_bounds(HAT, Lattice(1 / 4, beta)).condition < 1e7


@pytest.mark.parametrize("window", [w for w in WINDOWS if len(w.weights) > 1], ids=repr)
def test_a_fine_long_grid_has_nearly_the_same_bounds_and_never_worse(window):
    grid = Grid(0.6, 120, 160, 480 * 48)
    A, B = frame_bounds(discretize(window, grid), grid.a, grid.M)
    found = lattice_bounds(window, grid.lattice)
    assert A * (1 - 5e-3) < found.A <= A * (1 + 1e-6)
    assert B * (1 - 1e-4) <= found.B < B * (1 + 5e-3)


def test_a_jump_does_not_count():
    # With β ≤ 1 the frame operator multiplies by Σ g(x − αk)²/β.
    found = lattice_bounds(ExponentialBSpline([1]), Lattice(1, 0.5))
    assert found == pytest.approx((2, 2 * math.e**2), rel=1e-3)


@pytest.mark.slow
def test_an_irrational_density_lies_between_its_rational_neighbours():
    low, middle, high = (
        lattice_bounds(PAPER_WINDOW, Lattice(1, beta)).A for beta in (0.72, math.sqrt(0.5), 0.7)
    )
    assert low < middle < high


@pytest.mark.parametrize("lattice", [Lattice(1, 1), Lattice(2, 0.75), Lattice(1, 1.001)], ids=str)
def test_proved_failures_have_a_zero_lower_bound(lattice):
    found = lattice_bounds(PAPER_WINDOW, lattice)
    assert found.A == 0 < found.B


def test_a_proved_failure_holds_at_an_irrational_density():
    found = lattice_bounds(HAT, Lattice(2, math.pi / 10), quick=True)
    assert found.A == 0 < found.B


def test_the_box_beside_a_hole_is_computed_where_it_is():
    lattice = Lattice(0.2, 3.89)
    A, B = found = lattice_bounds(BOX, lattice)
    assert found.lattice == pickle.loads(pickle.dumps(found)).lattice == lattice
    assert round(A, 4) == 0.0124
    assert scanned_bounds(BOX, lattice, 1, [0]) == pytest.approx((A, B), rel=1e-3)


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize(("alpha", "beta"), [("176/585", "13/4"), ("4/13", "13/4")])
def test_a_zero_at_one_rational_frequency_is_found(alpha, beta, quick):
    lattice = Lattice(Fraction(alpha), Fraction(beta))
    assert scanned_bounds(BOX, lattice, 1, [1 / 3])[0] < 1e-25
    assert lattice_bounds(unproved(BOX), lattice, quick=quick).A == 0


@pytest.mark.parametrize(
    ("window", "beta"),
    [
        (PAPER_WINDOW, 1.3),
        (TotallyPositive([-0.4]), 2.1),
        (TotallyPositive([2] * 7), 2.5),
        (ExponentialBSpline([-1, 0.5, 2]), 2.37),
        (ExponentialBSpline([0] * 4), 3.02),
        (Classic("hamming", 2), 1.21),
        (Gaussian(1), 1.7),
        (Sech(2), 0.9),
    ],
    ids=str,
)
def test_bands_give_what_dense_matrices_give(window, beta):
    density = Fraction(37, 59) if len(window.weights) > 1 else Fraction(7, 601)
    lattice = Lattice(density / Fraction(str(beta)), beta)
    found, (A, B) = lattice_bounds(window, lattice), scanned_bounds(window, lattice, 4)
    assert found.lattice == lattice
    assert 0.97 * A < found.A < 1.002 * A
    assert 0.999 * B < found.B < 1.002 * B


@pytest.mark.parametrize(
    ("window", "alpha", "beta"),
    [(HAT, "1/3", "5/2"), (HAT, "5/21", "21/10"), (BOX, "5/21", "21/10")],
    ids=str,
)
def test_a_lattice_beside_a_hole_is_computed_where_it_is(window, alpha, beta):
    hole = Lattice(Fraction(alpha), Fraction(beta))
    assert window.verdict(hole).is_frame is False
    asked = Lattice(hole.alpha - Fraction(1, 10**9), hole.beta)
    found = lattice_bounds(window, asked, quick=True)
    assert 0 < found.A < 0.01 * found.B
    assert found.lattice == asked


def test_a_window_too_wide_for_any_boxes_has_the_bounds_of_its_spectrum():
    assert lattice_bounds(Gaussian(100), Lattice(0.37, 1.13)) == pytest.approx((0, 1 / 0.37))


@pytest.mark.parametrize(
    ("window", "lattice", "valley"),
    [
        (Classic("hann", 5.7), Lattice(0.14, 2.75), (0.16, 0.2)),
        (Classic("sine", 2.55), Lattice(0.26, 3.75), (0.1173, 0.1174)),
    ],
    ids=str,
)
def test_the_deepest_of_several_narrow_valleys_is_found(window, lattice, valley):
    scanned = scanned_bounds(window, lattice, 2, np.linspace(*valley, 9))[0]
    assert lattice_bounds(window, lattice).A <= scanned < 1e-6


def test_the_best_lattice_is_judged_at_its_own_density():
    # At αβ = 1/2, which stands in for 0.501, the hat fails for every β in this range.
    best = search_lattices(HAT, 0.501, (0.23, 0.28))[0]
    assert best.density == Fraction(501, 1000)
    assert lattice_bounds(HAT, best).A > 0


def test_the_best_lattice_says_when_it_stops_at_an_edge():
    with pytest.warns(UserWarning, match="edge of alphas"):
        best_lattice(Gaussian(0.01), 0.5)
    wider = best_lattice(Gaussian(0.01), 0.5, alphas=(0.001, 0.1))
    assert wider.alpha == pytest.approx(0.01 * math.sqrt(0.5), rel=0.03)


@pytest.mark.parametrize(("window", "density"), [(Hermite(1, 1), 1 / 2), (HAT, 1), (HAT, 3)])
def test_the_density_that_is_advised_has_a_best_lattice(window, density):
    with pytest.raises(NoFrameError, match="such as") as refusal:
        best_lattice(window, density, alphas=(0.1, 4))
    advised = Fraction(str(refusal.value).split()[-1].rstrip("."))
    assert advised < density
    assert lattice_bounds(window, best_lattice(window, advised, alphas=(0.1, 4))).A > 0


def test_the_simplest_lattice_lies_in_its_rectangle_and_on_its_side():
    rng = np.random.default_rng(0)
    for alpha, beta, width, height in rng.uniform(
        [0.05, 0.05, 1e-4, 1e-4], [3, 3, 0.3, 0.3], (300, 4)
    ):
        found = simplest_lattice((alpha, alpha + width), (beta, beta + height))
        assert alpha - 1e-9 <= found.alpha <= alpha + width + 1e-9
        assert beta - 1e-9 <= found.beta <= beta + height + 1e-9
        assert found.density < 1 or (alpha + width / 2) * (beta + height / 2) >= 1
    assert simplest_lattice((0.2, 0.23), (1.97, 2.04)).beta == 2


@pytest.mark.slow
@pytest.mark.parametrize("window", [HAT, TotallyPositive([-0.5, 0.5, 0.2])], ids=repr)
def test_the_best_lattice_beats_a_scan(window):
    best = best_lattice(window, 2 / 3, alphas=(0.1, 4))
    assert best.density == Fraction(2, 3)
    scan = [Lattice(Fraction(i, 20), Fraction(40, 3 * i)) for i in range(4, 60)]
    least = min(lattice_bounds(window, lattice).condition for lattice in scan)
    assert lattice_bounds(window, best).condition <= 1.01 * least
