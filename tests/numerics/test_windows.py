import dataclasses
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.signal import windows as scipy_windows

from numerics import (
    Asymmetric,
    Classic,
    ExponentialBSpline,
    GaborError,
    Gaussian,
    Grid,
    Hermite,
    Lattice,
    NoDualError,
    NoFrameError,
    Polyline,
    Sech,
    TotallyPositive,
    compact_dual,
    discretize,
    sample,
    zak,
)
from tests import oracle
from tests.numerics.cases import (
    ALL_WINDOWS,
    EPS,
    FAMILIES,
    WINDOWS,
    random_weights,
    reference,
    window_of,
)


@pytest.mark.parametrize("case", reference("windows"), ids=lambda case: ",".join(case["weights"]))
def test_every_reference_value_is_matched_even_deep_in_the_tails(case):
    np.testing.assert_allclose(window_of(case)(case["x"]), case["values"], rtol=1e-13, atol=0)


@pytest.mark.parametrize("seed", range(40))
def test_random_windows_match_the_oracle(seed):
    rng = np.random.default_rng(seed)
    family, weights = random_weights(rng)
    x = np.r_[0, 1, rng.uniform(-8, 8, 8), rng.uniform(0, len(weights), 8)]
    expected = oracle.window_values(family, weights, x)
    np.testing.assert_allclose(FAMILIES[family](weights)(x), expected, rtol=1e-12, atol=1e-150)


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
class TestListsOfWeights:
    def test_it_is_immutable_and_compares_by_value(self, window):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(window, dataclasses.fields(window)[0].name, (1.0,))
        assert len({window, type(window)(list(window.weights))}) == 1

    def test_the_order_of_the_weights_does_not_matter(self, window):
        x = np.linspace(-3, 3, 25)
        assert type(window)(window.weights[::-1])(x).tolist() == window(x).tolist()


@pytest.mark.parametrize("window", ALL_WINDOWS, ids=repr)
class TestContract:
    def test_any_shape_goes_through(self, window):
        x = np.linspace(-2, 3, 12)
        assert window(x.reshape(3, 4)).tolist() == window(x).reshape(3, 4).tolist()
        assert np.shape(window(0.5)) == np.shape(window.fourier(0.5)) == ()
        assert window([]).shape == window.fourier([]).shape == (0,)
        assert window([-1e300, 1e300]).tolist() == [0, 0]

    def test_it_is_non_zero_exactly_on_its_support(self, window):
        x = np.linspace(-4.05, 4.05, 40)
        start, end = window.support
        assert ((window(x) != 0) == ((x > start) & (x < end))).all()

    def test_it_is_below_rounding_outside_its_extent(self, window):
        start, end = window.extent
        assert np.abs(window([start - 1e-9, end + 1e-9])).max() < 1e-17

    def test_the_zak_transform_is_its_defining_sum(self, window):
        x, omega = np.array([0, 0.3, 0.75, -1.1, 2.6]), np.array([0, 0.2, 2 / 3, -3])
        j = np.arange(-90, 90)
        direct = window(x[:, None] + 0.75 * j) @ np.exp(-2j * np.pi * 0.75 * np.outer(j, omega))
        np.testing.assert_allclose(zak(window, 0.75, x, omega), direct, atol=1e-13)

    def test_the_fourier_transform_is_the_integral(self, window):
        nodes, weights = np.polynomial.legendre.leggauss(24)
        x = (np.arange(-200, 200)[:, None] + (nodes + 1) / 2).ravel() / 4
        omega = np.array([0, 1e-9, 0.3, -1, 2.5])
        integral = np.exp(-2j * np.pi * np.outer(omega, x)) @ (
            window(x) * np.tile(weights / 8, 400)
        )
        np.testing.assert_allclose(window.fourier(omega), integral, atol=1e-13 * max(abs(integral)))

    @pytest.mark.parametrize("grid", [Grid(0.5, 3, 4, 12), Grid(1, 7, 9, 126), Grid(1, 1, 1, 1)])
    def test_discretize_is_the_direct_periodic_sum(self, window, grid):
        index = np.arange(grid.K) + grid.K * np.arange(-60, 60)[:, None]
        terms = np.sqrt(float(grid.step)) * window(index * float(grid.alpha) / grid.a)
        # The terms of an odd window can cancel, so the error is relative to their sizes.
        allowed = 20 * EPS * np.linalg.norm(np.abs(terms).sum(axis=0))
        for found in discretize(window, grid), sample(window, grid.step).periodised(grid.K):
            assert np.linalg.norm(found - terms.sum(axis=0)) < allowed

    def test_sample_gives_its_first_index(self, window):
        values, first = sample(window, 0.25)
        assert values.tolist() == (0.5 * window((first + np.arange(len(values))) / 4)).tolist()


def test_a_very_wide_window_periodises_to_its_mean():
    grid = Grid(1, 10, 20, 100)
    flat = np.sqrt(0.1) / 10
    np.testing.assert_allclose(discretize(TotallyPositive([-1e9, 1e9]), grid), flat, rtol=1e-14)


@pytest.mark.parametrize(
    ("family", "weights", "cause"),
    [
        (TotallyPositive, [1, 0], "Weight 2 is δ = 0"),
        (TotallyPositive, [], "non-empty"),
        (TotallyPositive, [1e-300], "outside the range"),
        (TotallyPositive, [np.nan], "NaN"),
        (TotallyPositive, ["1"], "not an array of numbers"),
        (TotallyPositive, [Fraction(10**400)], "not an array of numbers"),
        (TotallyPositive, [1] * 17, "16 or fewer"),
        (ExponentialBSpline, [1j], "complex"),
        (ExponentialBSpline, [200, 200], "overflow"),
        (ExponentialBSpline, [-1e6], "too steep"),
    ],
)
def test_bad_weights_are_refused_with_the_cause(family, weights, cause):
    with pytest.raises(GaborError, match=cause):
        family(weights)


@pytest.mark.parametrize("count", [8, 33])
def test_the_classic_windows_are_scipys(count):
    x = np.linspace(-1.25, 1.25, count)
    for name in ("hann", "hamming", "blackman"):
        expected = getattr(scipy_windows, name)(count)
        np.testing.assert_allclose(Classic(name, 2.5)(x), expected, rtol=0, atol=1e-15)
    for shape in (0, 8, 100):
        expected = scipy_windows.kaiser(count, shape)
        np.testing.assert_allclose(Classic("kaiser", 2.5, shape)(x), expected, rtol=1e-12)
    # SciPy samples the sine window at the middles of its cells.
    middles = x * (count - 1) / count
    np.testing.assert_allclose(Classic("sine", 2.5)(middles), scipy_windows.cosine(count), 1e-14)


def test_the_gaussian_and_the_sech_are_their_formulas():
    x = np.linspace(-9, 9, 19)
    np.testing.assert_allclose(Gaussian(2)(x), np.exp(-np.pi * x**2 / 4) / 2, rtol=1e-13)
    np.testing.assert_allclose(Sech(2)(x), 1 / np.cosh(np.pi * x / 2) / 2, rtol=1e-13)
    assert len({Gaussian(2), Gaussian(2.0), Sech(2)}) == 2


def test_totally_positive_windows_approach_the_sech():
    x = np.linspace(-3, 3, 61)
    weights = np.outer(1 / (np.pi * np.arange(1, 16, 2)), [1, -1])
    gaps = [abs(TotallyPositive(weights[:n].ravel())(x) - Sech(1)(x)).max() for n in (2, 4, 8)]
    assert gaps[2] < 0.6 * gaps[1] < 0.36 * gaps[0]


@pytest.mark.parametrize("window", [Gaussian(1), Sech(1)], ids=repr)
def test_a_bell_gives_frames_but_no_compact_dual(window):
    assert window.verdict(Lattice(0.99, 1)).is_frame
    with pytest.raises(NoDualError, match="finitely many zeros"):
        compact_dual(window, Lattice(0.5, 1), 3)
    with pytest.raises(NoFrameError):
        compact_dual(window, Lattice(1, 1), 3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("hanning", 2), "Use one of 'hann'"),
        (("hann", 0), "not a positive number"),
        (("hann", 2, 8), "has no shape"),
        (("kaiser", 2), "needs a shape"),
        (("kaiser", 2, np.nan), "needs a shape"),
    ],
)
def test_a_bad_classic_window_is_refused_with_the_cause(arguments, cause):
    with pytest.raises(GaborError, match=cause):
        Classic(*arguments)


@pytest.mark.parametrize(
    "window", [Polyline(np.array([1, -1 / 3]), Fraction(7, 3)), Hermite(3.0, 1), Asymmetric(3, 0.1)]
)
def test_a_window_is_frozen_and_its_repr_rebuilds_it(window):
    assert len({window, eval(repr(window))}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(window, dataclasses.fields(window)[0].name, 1)


def test_a_polyline_of_one_height_is_the_hat():
    x, lattice = np.linspace(-1.5, 1.5, 31), Lattice(0.4, 1.25)
    hat, spline = Polyline([1], 2), ExponentialBSpline([0, 0])
    np.testing.assert_allclose(hat(x), spline(x + 1), atol=1e-15)
    duals = [compact_dual(window, lattice, 2) for window in (hat, spline)]
    np.testing.assert_allclose(duals[0](x + 0.01), duals[1](x + 1.01), atol=1e-12)
    assert hat.verdict(Lattice(0.1, 3)).is_frame is False


def test_the_longest_polyline_is_its_heights_joined_up():
    heights = np.random.default_rng(0).standard_normal(2**16)
    window, x = Polyline(heights, 2**16 + 1), np.arange(2**16) - (2**16 - 1) / 2
    assert window(x).tolist() == heights.tolist()
    np.testing.assert_allclose(window(x[1:] - 0.5), (heights[1:] + heights[:-1]) / 2, atol=1e-15)
    omega = np.array([0, 0.013, -0.4, 2.7])
    direct = np.sinc(omega) ** 2 * (np.exp(-2j * np.pi * np.outer(omega, x)) @ heights)
    np.testing.assert_allclose(window.fourier(omega), direct, rtol=1e-9)
    assert Polyline(np.ones(2**16), 2**16 + 1).breaks == (x[0] - 1, x[0], x[-1], x[-1] + 1)
    assert len(window.breaks) == 258


@pytest.mark.parametrize("order", [0, 1, 6, 50])
def test_a_hermite_window_is_its_formula_with_the_gaussians_norm(order):
    window, x = Hermite(order, 2), np.linspace(-12, 12.3, 28)
    with mpmath.workdps(40):
        scale = 2 * mpmath.sqrt(2**order * mpmath.factorial(order))
        u = [mpmath.sqrt(2 * mpmath.pi) * point / 2 for point in x]
        exact = [float(mpmath.hermite(order, t) * mpmath.exp(-t * t / 2) / scale) for t in u]
    np.testing.assert_allclose(window(x), exact, rtol=1e-12)
    norms = [np.linalg.norm(sample(f, 0.05).values) for f in (window, Gaussian(2))]
    assert norms[0] == pytest.approx(norms[1], rel=1e-14)


def test_the_asymmetric_window_is_mauler_and_martins():
    long, short = (scipy_windows.cosine(count) for count in (48, 16))
    found = Asymmetric(24, 8)(np.arange(-24, 8) + 0.5)
    np.testing.assert_allclose(found, np.r_[long[:24], short[8:]], rtol=1e-14)


@pytest.mark.parametrize(
    ("family", "arguments", "cause"),
    [
        (Polyline, ([0, 0], 1), "All heights are 0"),
        (Polyline, ([1j], 1), "complex"),
        (Polyline, ([1, np.inf], 1), "NaN or infinity"),
        (Polyline, ([], 1), "non-empty"),
        (Polyline, ([1e200], 1), "Scale the heights"),
        (Polyline, (np.ones(2**16 + 1), 1), "65536 or fewer"),
        (Polyline, ([1], 0), "length = 0"),
        (Hermite, (1.5, 1), "not a whole number"),
        (Hermite, (51, 1), "50 or less"),
        (Asymmetric, (1, 0), "fall = 0"),
    ],
)
def test_bad_parameters_are_refused_with_the_cause(family, arguments, cause):
    with pytest.raises(GaborError, match=cause):
        family(*arguments)
