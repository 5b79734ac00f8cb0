import dataclasses
from fractions import Fraction

import numpy as np
import pytest

from numerics import ExponentialBSpline, GaborError, Grid, TotallyPositive, discretize, sample
from tests import oracle
from tests.numerics.cases import (
    EPS,
    FAMILIES,
    WINDOWS,
    random_weights,
    reference,
    relative_error,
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
class TestContract:
    def test_any_shape_goes_through(self, window):
        x = np.linspace(-2, 3, 12)
        assert window(x.reshape(3, 4)).tolist() == window(x).reshape(3, 4).tolist()
        assert np.shape(window(0.5)) == ()
        assert window([]).shape == (0,)
        assert window([-1e300, 1e300]).tolist() == [0, 0]

    def test_it_is_immutable_and_compares_by_value(self, window):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(window, dataclasses.fields(window)[0].name, (1.0,))
        assert len({window, type(window)(list(window.weights))}) == 1

    def test_the_order_of_the_weights_does_not_matter(self, window):
        x = np.linspace(-3, 3, 25)
        assert type(window)(window.weights[::-1])(x).tolist() == window(x).tolist()

    def test_it_is_positive_exactly_on_its_support(self, window):
        x = np.linspace(-4.05, 4.05, 40)
        start, end = window.support
        assert ((window(x) > 0) == ((x > start) & (x < end))).all()

    def test_the_fourier_transform_is_the_integral(self, window):
        nodes, weights = np.polynomial.legendre.leggauss(24)
        x = (np.arange(-50, 50)[:, None] + (nodes + 1) / 2).ravel()
        omega = np.array([0, 1e-9, 0.3, -1, 2.5])
        integral = np.exp(-2j * np.pi * np.outer(omega, x)) @ (
            window(x) * np.tile(weights / 2, 100)
        )
        np.testing.assert_allclose(window.fourier(omega), integral, atol=1e-13 * abs(integral[0]))

    @pytest.mark.parametrize("grid", [Grid(0.5, 3, 4, 12), Grid(1, 7, 9, 126), Grid(1, 1, 1, 1)])
    def test_discretize_is_the_direct_periodic_sum(self, window, grid):
        index = np.arange(grid.K) + grid.K * np.arange(-60, 60)[:, None]
        direct = np.sqrt(float(grid.step)) * window(index * float(grid.alpha) / grid.a).sum(axis=0)
        assert relative_error(discretize(window, grid), direct) < 20 * EPS
        assert relative_error(sample(window, grid.step).periodised(grid.K), direct) < 20 * EPS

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
